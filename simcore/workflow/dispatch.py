"""Turns a round into the manifests of its jobs."""

from itertools import count

from simcore.config.plan import Plan
from simcore.tasks.units import Unit
from simcore.workflow.manifest import Call, Job
from simcore.workflow.next_round import Round
from simcore.workflow.packing import Sizes, Strand, alone, pack


def jobs_of(planned: Round, plan: Plan, sizes: Sizes, run: str, number: int) -> list[Job]:
    """Each after those that it waits for."""
    needs = {output: _needs(unit, planned) for output, unit in planned.units.items()}
    # A stage that only writes a chain's parameters beside it is run by each job that needs it.
    carried = {n.output for found in needs.values() for n in found if _is_preamble(n)}
    waits = {
        output: [n for n in found if n.output not in carried] for output, found in needs.items()
    }
    units = [unit for unit in _in_order(planned, needs) if unit.output not in carried]
    readers = planned.transient.readers(units)

    serials = count(1)

    def call(unit: Unit) -> Call:
        written = list(map(unit.path, unit.stage.writes))
        return Call(
            stage=unit.stage.name,
            arguments=unit.arguments(threads=1, checkpoint_seconds=plan.checkpoint_seconds),
            output=unit.output,
            makes=[path for path in written if path in planned.wanted],
            after=[need.output for need in needs[unit.output]],
            log=unit.log,
            seconds=alone(unit).seconds,
            forced=unit.output in planned.forced,
        )

    def job(strand: Strand) -> Job:
        first = {n.output: n for u in strand.units for n in needs[u.output] if n.output in carried}
        return Job(
            run=run,
            name=f"{number}-{next(serials)}.{strand.units[0].stage.name}",
            calls=list(map(call, [*first.values(), *strand.units])),
            memory_mb=strand.memory_mb,
            most_threads=min(strand.threads, plan.max_threads),
            transient=_transient(strand, readers),
        )

    jobs = []
    home: dict[str, str] = {}  # the mark of each unit's job
    for strand in pack(units, waits, _tied(readers, planned), sizes):
        jobs.append(made := job(strand))
        before = {home.get(need.output) for unit in strand.units for need in waits[unit.output]}
        made.after = sorted(filter(None, before))
        home |= dict.fromkeys((unit.output for unit in strand.units), made.file("done"))
    _prioritise(jobs)
    return jobs


def _is_preamble(unit: Unit) -> bool:
    return bool(unit.stage.beside) and unit.stage.local and not unit.stage.reads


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
    """A chain that reads a transient file runs in the job that writes it."""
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
    """By the longest line of work from a job to the end of the round."""
    by_mark = {job.file("done"): job for job in jobs}
    for job in reversed(jobs):
        job.priority += job.seconds
        for mark in job.after:
            by_mark[mark].priority = max(by_mark[mark].priority, job.priority)
