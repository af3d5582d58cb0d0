"""Which units `--until` and `--omit-from` leave to be run.

Snakemake would apply them to the jobs of one round. Here they apply to the units of every round,
and Snakemake is told only where its own part of the graph, which presents the results, ends.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from simcore.measurements.registry import STAGES
from simcore.tasks.measurement import Measurement
from simcore.tasks.stage import SHEET, File, with_ancestors
from simcore.tasks.units import Unit


@dataclass(frozen=True)
class Selection:
    """Each set holds names of stages, and files of the store."""

    until: frozenset[str] = frozenset()
    omitted: frozenset[str] = frozenset()

    def kept(self, units: Sequence[Unit], on_the_way: bool = False) -> list[Unit]:
        """`units` come after their needs. If they are `on_the_way`, a stage of `until` may come
        in a later round, and all are needed to get there."""
        dropped: set[str] = set()
        if self.omitted:
            lineages = {task: with_ancestors([task]) for task in {unit.task for unit in units}}
            for unit in units:
                names = {*_names(unit), *(task.stage.name for task in lineages[unit.task])}
                if names & self.omitted or dropped.intersection(_needs(unit)):
                    dropped.add(unit.output)
        if self.until and not on_the_way:
            needed: set[str] = set()
            for unit in reversed(units):
                if _names(unit) & self.until or unit.output in needed:
                    needed.update(_needs(unit))
                else:
                    dropped.add(unit.output)
        return [unit for unit in units if unit.output not in dropped]


def _names(unit: Unit) -> set[str]:
    return {unit.stage.name, *map(unit.path, unit.stage.writes)}


def _needs(unit: Unit) -> Iterable[str]:
    return (source.output for source in unit.inputs.values())


@cache
def possible_stages(kind: type[Measurement]) -> frozenset[str]:
    """Its own, all that write what those read, and those that may draw its diagnostics."""
    found, before = set(kind.STAGES), 0
    while len(found) > before:
        before, read = len(found), {file for stage in found for file in stage.reads}
        found |= {stage for stage in STAGES.values() if read.intersection(stage.writes)}
    if kind.DRAWS:
        written: set[File] = {file for stage in found for file in stage.writes}
        found |= {s for s in STAGES.values() if SHEET in s.writes and written.issuperset(s.reads)}
    return frozenset(stage.name for stage in found)


def redirect(dag: Any, store: Path, until: bool, omitted: Iterable[str]) -> None:
    """Take the stages and the files of the `store` out of both options in Snakemake's graph.

    With `until`, the graph ends after the last round. It also loses the rules that would
    present what the `omitted` stages make.
    """
    for rules in (dag.untilrules, dag.omitrules):
        rules.difference_update(STAGES)
    for files in (dag.untilfiles, dag.omitfiles):
        files -= {file for file in files if store.resolve() in Path(file).resolve().parents}
    if until:
        dag.untilrules.add("settle")
    for name in omitted:
        only_draws = name in STAGES and SHEET in STAGES[name].writes
        dag.omitrules.update(["figures"] if only_draws else ["summary", "stored"])
