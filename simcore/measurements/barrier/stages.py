"""The stages of a ladder, and the tasks that lead to its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from simcore.base.columns import column, digest
from simcore.measurements.barrier import chains, result
from simcore.measurements.barrier.costs import chain_cost
from simcore.measurements.barrier.planner import LadderAnalysis, LadderRound
from simcore.measurements.barrier.settings import ChainId, Ladder, Rung
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.migrations.analyses import RELEASE_1_1, RELEASE_1_2, of_release
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Decided, if_stored
from simcore.tasks.stage import SHEET, File, Stage, Task, presentation_digest
from simcore.theory.model import Model

BLOCKS = File(
    "rung",
    "blocks-{chain}.nc",
    {
        "sums": ("means of the magnetic energy, of sum |phi|^4 and of sum |phi|^2", "1"),
        "covariance": ("covariance of the sums within the block", "1"),
        "hypercharge": ("mean of the U(1) magnetic energy: plain, and with little noise", "1"),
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
ANALYSED = File("survey", "survey.nc", result.MEANINGS)
# A first round leaves an error of about this on each rung. Later rounds spend where it pays.
FIRST_ROUND_ERROR, FIXED_SHARE, LATER_SHARE = 0.22, 0.5, 0.6
FIRST_WORK_ERROR = 0.7
LONGEST_CHAIN = 8  # over a first one


@dataclass(frozen=True)
class Climb(Ladder):
    round: str = column("", "The rungs and their numbers of chains, as JSON", table=False)
    final: bool = column(False, "Add chains only for those that melted", table=False)


def rung(
    output: Path, settings: Rung, chain: int = 0, checkpoint_seconds: float = 300, threads: int = 1
) -> None:
    """Run one chain at one rung of a ladder: the series of couplings that leads to a tiny rate."""
    checkpoints = Checkpoints(output, digest(settings.identity, chain), checkpoint_seconds)
    running = chains.start(ChainId(settings, chain), threads)
    if progress := checkpoints.load("state", running.fields):
        running.resume(progress)
    elif checkpoints.folder.exists():  # a damaged file may have left a part
        running = chains.start(ChainId(settings, chain), threads)
    while running.done < running.total:
        running.advance()
        checkpoints.tick(
            running.done / running.total,
            lambda: checkpoints.save("state", running.progress(), running.fields),
        )
    BLOCKS.write(output, running.record())
    checkpoints.finish()


def survey(rungs: list[Path], output: Path, climb: Climb) -> None:
    """Combine the chains of a ladder into rates, and choose its next chains."""
    plan = LadderRound.from_json(Ladder.taken_from(vars(climb)), climb.round)
    analysed = LadderAnalysis(plan, [BLOCKS.read(path) for path in rungs])
    ANALYSED.write(output, result.result(analysed, climb.final))


def ladder_sheet(analysis: Path, output: Path) -> None:
    """Draw the diagnostic plots of a ladder."""
    from simcore.measurements.barrier.diagnostics import ladder_sheet
    from simcore.storage.figures import save, styled

    with styled():
        save(ladder_sheet(ANALYSED.read(analysis)), output, dpi=100)


def _longest_chain(task: Task, machine: Machine) -> Cost:
    return chain_cost(ChainId(task.find(Rung), task.chains - 1), machine)


RUNG = Stage(rung, writes=(BLOCKS,), version=1, cost=_longest_chain)
ANALYSE = Stage(survey, reads=(BLOCKS,), writes=(ANALYSED,), version=3, local=True)
LADDER_DIAGNOSTICS = Stage(ladder_sheet, (ANALYSED,), (SHEET,), version=presentation_digest)


def _analysis_task(ladder: Ladder, text: str, final: bool = False) -> Task:
    sources = LadderRound.from_json(ladder, text).sources.items()
    rungs = (Task(RUNG, ladder.rung(*source), chains=n) for source, n in sources if n)
    return Task(ANALYSE, Climb(**vars(ladder), round=text, final=final), tuple(rungs))


def _taken_over(ladder: Ladder, start: Task, release: int, decided: Decided) -> Task | None:
    """Today's analysis of the last round that a release chose, if it analysed that of `start`."""
    task, last = start, None
    while analysis := if_stored(decided, of_release(release, task)):
        if not (text := analysis.attrs["next_round"]):
            return _analysis_task(ladder, task.find(Climb).round, final=True)
        last = task = _analysis_task(ladder, text)
    return last


def _first_analysis(ladder: Ladder, stops: Sequence[Model], dense: bool) -> Task:
    return _analysis_task(ladder, LadderRound.first(ladder, stops, dense).to_json())


def left_by_release_1_1(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task | None:
    """Today's analysis of the chains that it ran for this ladder, if it did."""
    return _taken_over(ladder, _first_analysis(ladder, stops, dense=True), RELEASE_1_1, decided)


def _first_or_inherited(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task:
    """Release 1.2 went on from where 1.1 had left off, or began with either kind of round."""
    if earlier := left_by_release_1_1(ladder, stops, decided):
        return _taken_over(ladder, earlier, RELEASE_1_2, decided) or earlier
    dense, lean = (_first_analysis(ladder, stops, dense) for dense in (True, False))
    return (
        _taken_over(ladder, dense, RELEASE_1_2, decided)
        or _taken_over(ladder, lean, RELEASE_1_2, decided)
        or lean
    )


def ladder_task(ladder: Ladder, stops: Sequence[Model], decided: Decided) -> Task:
    """The last analysis of the ladder through `stops`. Its file, `ANALYSED`, holds their rates."""
    task = _first_or_inherited(ladder, stops, decided)
    while text := decided(task).attrs["next_round"]:
        task = _analysis_task(ladder, text)
    return task


def ladder_cost(ladder: Ladder, stops: Sequence[Model], machine: Machine) -> Cost:
    """A rough one: the first round, repeated as often as the target is likely to need."""
    plan = LadderRound.first(ladder, stops)
    chain_ids = replace(plan, chains={}).chain_ids
    seconds, memory, disk = zip(
        *(chain_cost(chain_id, machine) for chain_id in chain_ids), strict=True
    )
    variance = len(plan.path) * FIRST_ROUND_ERROR**2
    if ladder.barrier_lift:
        variance += FIRST_WORK_ERROR**2
    wanted = variance / ladder.target_error**2
    times = max(
        1,
        min(
            FIXED_SHARE + LATER_SHARE * wanted, LONGEST_CHAIN * ladder.most_chains / len(chain_ids)
        ),
    )
    return Cost(times * sum(seconds), max(memory), times * sum(disk))
