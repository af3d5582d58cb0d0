"""rung, survey and ladder_sheet: the jobs of a ladder, and the tasks that lead to its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from simcore.base.columns import column, digest
from simcore.measurements.barrier import chains, result
from simcore.measurements.barrier.lifts import chain_blocks
from simcore.measurements.barrier.planner import Round, Survey
from simcore.measurements.barrier.settings import Job, Ladder, Rung
from simcore.storage.checkpoint import Checkpoints
from simcore.tasks.costs import BASE_MB, Cost, Machine, numbers_mb
from simcore.tasks.measurement import Decided, if_stored
from simcore.tasks.stage import SHEET, File, Stage, Task, presentation_digest
from simcore.theory.model import Model

BLOCKS = File(
    "rung",
    "blocks-{chain}.nc",
    {
        "sums": ("means of the magnetic energy, of sum |phi|^4 and of sum |phi|^2", "1"),
        "covariance": ("covariance of the sums within the block", "1"),
        "histogram": ("updates by |n|, in bins of 0.01", "1"),
        "acceptance": ("share of the moves that were accepted", "1"),
        "on_top": ("share of the updates on the top; a mean over the trials of a split", "1"),
        "entries": ("arrivals on the top; likewise", "1"),
        "flux": ("rate over the probability of the top", "1/a"),
        "work": ("of moving the wall of a lift", "1"),
        "wall": ("where that wall stands at the end of the block, in |n|", "1"),
        "winding": ("integer change of vacuum", "1"),
        "slip": ("largest distance of a step of n from a whole number", "1"),
        "finished": ("whether both ends of the shot settled in a vacuum", "1"),
        "origin": ("the look at which the shot began", "1"),
        "looks": ("measurements of n in the shot", "1"),
        "n": ("n along the shots, one after another", "1"),
        "density": result.MEANINGS["density"],
    },
)
SURVEYED = File("survey", "survey.nc", result.MEANINGS)
# What an update of a block costs, in steps of the Hamilton evolution; with the Gauss law, more.
UPDATE = {"free": 9, "top": 19, "shots": 50, "lift": 17}
PYTHON_SECONDS = {"free": 1e-4, "top": 2e-4, "shots": 8e-4, "lift": 2e-4}  # besides, at any N
GAUSS_FACTOR, PURE_GAUGE_FACTOR = 1.4, 0.8
BURN_IN, CHAIN_SECONDS = 1.0, 0.05  # in blocks; and to set a chain up and store it
NUMBERS, CHAIN_MB = 300, 0.05  # a site, in memory; and on the disk
# A first round leaves an error of about this on each rung. Later rounds spend where it pays.
FIRST_ROUND_ERROR, FIXED_SHARE, LATER_SHARE = 0.2, 0.5, 0.6
FIRST_LIFTS_ERROR = 0.7
LONGEST_CHAIN = 8  # over a first one


@dataclass(frozen=True)
class Climb(Ladder):
    round: str = column("", "The rungs and their numbers of chains, as JSON", table=False)
    final: bool = column(False, "Add chains only for those that melted", table=False)


def rung(
    output: Path, settings: Rung, chain: int = 0, checkpoint_seconds: float = 300, threads: int = 1
) -> None:
    """Run one chain of a ladder."""
    checkpoints = Checkpoints(output, digest(settings.identity, chain), checkpoint_seconds)
    running = chains.start(Job(settings, chain), threads)
    if progress := checkpoints.load("state", running.fields):
        running.resume(progress)
    elif checkpoints.folder.exists():  # a damaged file may have left a part
        running = chains.start(Job(settings, chain), threads)
    while running.done < running.total:
        running.advance()
        checkpoints.tick(
            running.done / running.total,
            lambda: checkpoints.save("state", running.progress(), running.fields),
        )
    BLOCKS.write(output, running.record())
    checkpoints.finish()


def survey(rungs: list[Path], output: Path, climb: Climb) -> None:
    """Estimate a ladder's rates, and choose its next jobs."""
    plan = Round.from_json(Ladder.taken_from(vars(climb)), climb.round)
    surveyed = Survey(plan, [BLOCKS.read(path) for path in rungs])
    SURVEYED.write(output, result.result(surveyed, climb.final))


def ladder_sheet(survey: Path, output: Path) -> None:
    """Draw a ladder's diagnostics."""
    from simcore.drawing.style import save, styled
    from simcore.measurements.barrier.sheet import ladder_sheet

    with styled():
        save(ladder_sheet(SURVEYED.read(survey)), output, dpi=100)


def _job_cost(job: Job, machine: Machine) -> Cost:
    settings = job.rung
    update = UPDATE[settings.role] * machine.step_seconds(settings.N, settings.precision)
    if settings.gauss:
        update *= GAUSS_FACTOR
    if not settings.model.higgs:
        update *= PURE_GAUGE_FACTOR
    update += PYTHON_SECONDS[settings.role]
    seconds = CHAIN_SECONDS + (chain_blocks(*job) + BURN_IN) * settings.block * update
    return Cost(seconds, BASE_MB + numbers_mb(NUMBERS, settings.N, settings.precision), CHAIN_MB)


def _longest_job(task: Task, machine: Machine) -> Cost:
    return _job_cost(Job(task.find(Rung), task.chains - 1), machine)


RUNG = Stage(rung, writes=(BLOCKS,), version=1, cost=_longest_job)
SURVEY = Stage(survey, reads=(BLOCKS,), writes=(SURVEYED,), version=2, local=True)
FIRST_SURVEY = replace(SURVEY, version=1)  # of release 1.1. Only its files are read
LADDER_SHEET = Stage(ladder_sheet, (SURVEYED,), (SHEET,), version=presentation_digest)


def _survey_task(stage: Stage, ladder: Ladder, text: str, final: bool = False) -> Task:
    sources = Round.from_json(ladder, text).sources.items()
    rungs = (Task(RUNG, ladder.rung(*source), chains=n) for source, n in sources if n)
    return Task(stage, Climb(**vars(ladder), round=text, final=final), tuple(rungs))


def inherited_round(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task | None:
    """A survey of the last round that release 1.1 chose for this ladder, if it ran here.

    Its errors were estimated in another way, so today's rounds would ask for other chains.
    """
    text, found = Round.first(ladder, stops, dense=True).to_json(), None
    while earlier := if_stored(decided, _survey_task(FIRST_SURVEY, ladder, text)):
        if not earlier.attrs["next_round"]:
            return _survey_task(SURVEY, ladder, text, final=True)
        text = earlier.attrs["next_round"]
        found = _survey_task(SURVEY, ladder, text)
    return found


def _first_survey(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task:
    """A ladder that began here with a dense round goes on from that."""
    dense = _survey_task(SURVEY, ladder, Round.first(ladder, stops, dense=True).to_json())
    if if_stored(decided, dense):
        return dense
    return _survey_task(SURVEY, ladder, Round.first(ladder, stops).to_json())


def ladder_task(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task:
    """The last survey of the ladder through `stops`. Its file, `SURVEYED`, holds their rates."""
    task = inherited_round(ladder, stops, decided) or _first_survey(ladder, stops, decided)
    while text := decided(task).attrs["next_round"]:
        task = _survey_task(SURVEY, ladder, text)
    return task


def ladder_cost(ladder: Ladder, stops: Sequence[Model], machine: Machine) -> Cost:
    """A rough one: the first round, repeated as often as the target is likely to need."""
    plan = Round.first(ladder, stops)
    jobs = replace(plan, chains={}).jobs
    seconds, memory, disk = zip(*(_job_cost(job, machine) for job in jobs), strict=True)
    variance = len(plan.path) * FIRST_ROUND_ERROR**2
    if ladder.barrier_lift:
        variance += FIRST_LIFTS_ERROR**2
    wanted = variance / ladder.target_error**2
    times = max(
        1, min(FIXED_SHARE + LATER_SHARE * wanted, LONGEST_CHAIN * ladder.most_chains / len(jobs))
    )
    return Cost(times * sum(seconds), max(memory), times * sum(disk))
