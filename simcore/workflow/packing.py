"""Packs the units of a round into jobs, so that starting a process or a submission costs little.

Units that had best run one after another form a strand. A job is a list of strands that begin with
the same stage and lie equally deep in the round, so that jobs never wait in a circle.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from math import inf, log2

from simcore.lattice.geometry import slab_count
from simcore.tasks.costs import Machine
from simcore.tasks.stage import Stage
from simcore.tasks.units import Unit, parameters

LEAST_ANALYSIS_SECONDS = 1.0  # also of a stage that gives no cost
ANALYSIS_SECONDS = 20  # of a job, whose imports are slow
LOCAL_SECONDS = 60  # a light stage has one job a round, unless it has more work than this
TRANSIENT_MB = 200  # of fields that are not kept, which one job may leave for the next
CLUSTER_SLOTS = 32  # as many jobs as may be hoped to run at once


@dataclass(frozen=True)
class Sizes:
    """Of jobs, in estimated seconds. They shrink towards the end, to keep all `slots` busy."""

    least: float
    most: float
    slots: int
    transient_mb: float = inf

    @classmethod
    def on_laptop(cls, cores: int) -> "Sizes":
        return cls(6, 120, cores, TRANSIENT_MB)

    @classmethod
    def on_cluster(cls) -> "Sizes":
        return cls(60, 600, CLUSTER_SLOTS)


@dataclass(eq=False)
class Strand:
    """Or several that were joined into a job."""

    units: list[Unit] = field(default_factory=list)
    seconds: float = 0.0
    memory_mb: float = 0.0
    transient_mb: float = 0.0
    depth: int = 0

    def join(self, other: "Strand") -> None:
        self.units += other.units
        self.seconds += other.seconds
        self.transient_mb += other.transient_mb
        self.memory_mb = max(self.memory_mb, other.memory_mb)

    @property
    def stage(self) -> Stage:
        """That which it begins with."""
        return self.units[0].stage

    @property
    def threads(self) -> int:
        return max(map(most_threads, self.units))


def most_threads(unit: Unit) -> int:
    if "threads" not in parameters(unit.stage):
        return 1
    return slab_count(unit.task.setting("N"))


def alone(unit: Unit) -> Strand:
    cost = unit.cost(Machine())
    seconds = cost.seconds
    if unit.stage.reads and not unit.stage.by_chain:
        seconds = max(seconds, LEAST_ANALYSIS_SECONDS)
    transient_mb = 0.0
    if not unit.task.keep:
        kept = replace(unit, task=replace(unit.task, keep=True))
        transient_mb = kept.cost(Machine()).disk_mb - cost.disk_mb
    return Strand([unit], seconds, cost.memory_mb, transient_mb)


def by_stage(strand: Strand) -> list[Strand]:
    """Its parts, in the order in which their stages begin."""
    parts: dict[str, Strand] = defaultdict(Strand)
    for unit in strand.units:
        parts[unit.stage.name].join(alone(unit))
    return list(parts.values())


def pack(
    units: Sequence[Unit], needs: Mapping[str, list[Unit]], tied: Mapping[str, Unit], sizes: Sizes
) -> list[Strand]:
    """`units` come after their `needs`. Those in `tied` share a strand with the unit given."""
    alike = defaultdict(list)
    for strand in _strands(units, needs, tied):
        memory = 0 if strand.stage.local else round(log2(strand.memory_mb))
        alike[strand.depth, strand.stage.name, memory].append(strand)
    return [job for kind in sorted(alike) for job in _joined(alike[kind], sizes)]


def _strands(
    units: Sequence[Unit], needs: Mapping[str, list[Unit]], tied: Mapping[str, Unit]
) -> list[Strand]:
    home: dict[str, Strand] = {}
    for unit in units:
        strand = home[tied[unit.output].output] if unit.output in tied else Strand()
        strand.join(alone(unit))
        home[unit.output] = strand

    before = {
        strand: {home[need.output] for unit in strand.units for need in needs[unit.output]}
        - {strand}
        for strand in dict.fromkeys(home.values())
    }
    _set_depths(before)
    return sorted(before, key=lambda strand: strand.depth)


def _set_depths(before: Mapping[Strand, set[Strand]]) -> None:
    """Each lies deeper than those `before` it. A light stage lies as deep as its deepest strand,
    so that one job can take all of it."""
    in_order = list(TopologicalSorter(before).static_order())
    light = {strand.stage.name: 0 for strand in in_order if strand.stage.local}
    for _ in range(len(light) + 1):
        for strand in in_order:
            earliest = 1 + max((each.depth for each in before[strand]), default=0)
            strand.depth = max(earliest, light.get(strand.stage.name, 0))
        for strand in (each for each in in_order if each.stage.local):
            light[strand.stage.name] = max(light[strand.stage.name], strand.depth)


def _joined(strands: list[Strand], sizes: Sizes) -> Iterator[Strand]:
    """The longest first. A lattice that can use threads has its job to itself."""
    yield from (strand for strand in strands if strand.threads > 1)
    rest = sorted((s for s in strands if s.threads == 1), key=lambda s: -round(s.seconds))
    least, stage = sizes.least, strands[0].stage
    if not stage.by_chain:
        least = max(least, LOCAL_SECONDS if stage.local else ANALYSIS_SECONDS)
    left, job = sum(strand.seconds for strand in rest), Strand()
    for strand in rest:
        aim = min(max(least, (job.seconds + left) / (2 * sizes.slots - 1)), sizes.most)
        if (job.seconds >= aim and left > least / 2) or job.transient_mb > sizes.transient_mb:
            yield job
            job = Strand()
        job.join(strand)
        left -= strand.seconds
    if job.units:
        yield job
