"""Turns a round into the manifests of its jobs."""

from collections.abc import Container
from itertools import count

from simcore.config.plan import Plan
from simcore.measurements.registry import HOMES
from simcore.tasks.units import Unit
from simcore.workflow.manifest import Call, Job
from simcore.workflow.next_round import Round
from simcore.workflow.packing import Sizes, Strand, alone, by_stage, pack


def jobs_of(
    planned: Round, plan: Plan, sizes: Sizes, run: str, number: int, sharing: Container[str] = ()
) -> list[Job]:
    """Each after those that it waits for.

    A job does one stage. But a stage in `sharing` that reads fields which are not kept runs in the
    job that makes them. Otherwise it has a job of its own for each such job, which goes first.
    """
    needs = {output: _needs(unit, planned) for output, unit in planned.units.items()}
    units = _in_order(planned, needs)
    readers = planned.transient.readers([*units, *planned.held_back])
    serials = count(1)

    def call(unit: Unit) -> Call:
        written = list(map(unit.path, unit.stage.writes))
        return Call(
            stage=unit.stage.name,
            home=HOMES[unit.stage.name],
            arguments=unit.arguments(threads=1, checkpoint_seconds=plan.checkpoint_seconds),
            output=unit.output,
            makes=[path for path in written if path in planned.wanted],
            after=[need.output for need in needs[unit.output]],
            log=unit.log,
            seconds=alone(unit).seconds,
            forced=unit.output in planned.forced,
            points=planned.points[unit.output],
            chain=unit.chain if unit.stage.by_chain else None,
        )

    def job(strand: Strand) -> Job:
        return Job(
            run=run,
            name=f"{number}-{next(serials)}",
            calls=list(map(call, strand.units)),
            memory_mb=strand.memory_mb,
            most_threads=min(strand.threads, plan.max_threads),
            transient=_transient(strand, readers),
        )

    jobs = []
    home: dict[str, str] = {}  # the mark of each unit's job
    for strand in pack(units, needs, _tied(readers, planned), sizes):
        parts = by_stage(strand)
        shared = all(part.stage.name in sharing for part in parts[1:])
        for part in [strand] if shared else parts:
            jobs.append(made := job(part))
            before = {home.get(need.output) for unit in part.units for need in needs[unit.output]}
            made.after = sorted(filter(None, before))
            home |= dict.fromkeys((unit.output for unit in part.units), made.file("done"))
    _prioritise(jobs)
    return jobs


def _needs(unit: Unit, planned: Round) -> list[Unit]:
    """The round's units that write what it reads, even if that file exists."""
    outputs = dict.fromkeys(source.output for source in unit.inputs.values())
    return [planned.units[output] for output in outputs if output in planned.units]


def _in_order(planned: Round, needs: dict[str, list[Unit]]) -> list[Unit]:
    found: dict[str, Unit] = {}

    def visit(unit: Unit) -> None:
        if unit.output not in found:
            for need in needs[unit.output]:
                visit(need)
            found[unit.output] = unit

    for unit in planned.units.values():
        visit(unit)
    return list(found.values())


def _tied(readers: dict[str, list[Unit]], planned: Round) -> dict[str, Unit]:
    """A chain that reads a transient file is packed with the unit that writes it."""
    tied = {}
    for path, units in readers.items():
        for unit in units:
            needs = _needs(unit, planned)
            if unit.stage.by_chain and [n.output for n in needs] == [unit.inputs[path].output]:
                tied[unit.output] = needs[0]
    return tied


def _transient(strand: Strand, readers: dict[str, list[Unit]]) -> dict[str, list[str]]:
    """The files that this job may delete, since no other reads them."""
    inside = {unit.output for unit in strand.units}
    paths = [path for unit in strand.units for path in unit.inputs if path in readers]
    found = {path: [unit.output for unit in readers[path]] for path in paths}
    return {path: outputs for path, outputs in found.items() if inside.issuperset(outputs)}


def _prioritise(jobs: list[Job]) -> None:
    """By the longest line of work from a job to the end of the round. A job that only frees the
    disk of another's fields goes before all others."""
    by_mark = {job.file("done"): job for job in jobs}
    for job in reversed(jobs):
        job.priority += job.seconds
        for mark in job.after:
            by_mark[mark].priority = max(by_mark[mark].priority, job.priority)
    highest = max((job.priority for job in jobs), default=0)
    for job in jobs:
        if job.transient and not any(job.transient.keys() & call.makes for call in job.calls):
            job.priority += highest
