"""walk, count, recount and walk_sheet: overdamped chains, their rate, and their diagnostics."""

from dataclasses import MISSING, dataclass
from pathlib import Path

from simcore.base.columns import Settings, column, digest
from simcore.base.record import Record
from simcore.base.statistics.stopping import next_chains
from simcore.measurements.ensemble.equilibrate import BULK
from simcore.measurements.overdamped.lead_in import lead_in_steps
from simcore.measurements.overdamped.settings import Counting, Walk
from simcore.measurements.overdamped.walker import Walker
from simcore.observables.cooling import cooling_steps
from simcore.storage.checkpoint import Checkpoints
from simcore.tasks.costs import (
    BASE_MB,
    CALIBRATION,
    FLOW_STEP,
    UNIT_SECONDS,
    Cost,
    Machine,
    field_factor,
    numbers_mb,
)
from simcore.tasks.rounds import CHOICE
from simcore.tasks.stage import SHEET, File, Stage, Task, presentation_digest

SERIES = {
    "tau": ("Langevin time since the burn-in", "a^2"),
    "tau_loop": ("Langevin time at which the calibration loop closed", "a^2"),
    "tau_bulk": ("Langevin time at the end of the loop that was averaged over", "a^2"),
    "N_CS": ("change of the Chern-Simons number, by calibrated cooling", "1"),
    "winding": ("integer change of vacuum in the loop", "1"),
    "residue": ("distance of the loop's charge from its integer", "1"),
}
RATES = {
    "tau_lag": ("difference of Langevin times", "a^2"),
    "NN": ("mean square change of N_CS over all time origins", "1"),
    "duration": ("Langevin time of the chain", "a^2"),
    "windings": ("sum of |winding|", "1"),
    "log_kappa_prime": ("ln of Gamma / V T^4 (2 pi T / 3 sigma) (g_3^2 / 4 pi T)^5", "1"),
    "kappa_prime_limit": ("95% upper limit on kappa_prime", "1"),
    "beta_lattice": ("beta in the lattice's weight", "1"),
}
WALKS = File("walk", "walk-{chain}.nc", BULK | SERIES)
COUNTED = File("count", "count.nc", WALKS.variables | RATES)
# In steps with the Higgs field, without noise.
STEP, COOLING = 2.7, 7.5
PYTHON_SECONDS = 6e-5  # for a cooling


def walk(
    output: Path, walk: Walk, chain: int, threads: int = 1, checkpoint_seconds: float = 300
) -> None:
    """Evolve one chain by Bödeker's equation, and record its Chern-Simons number."""
    checkpoints = Checkpoints(output, digest(walk.identity, chain), checkpoint_seconds)
    WALKS.write(output, checkpoints.complete(lambda: Walker(walk, chain, threads)))
    checkpoints.finish()


def count(walks: list[Path], output: Path, counting: Counting) -> None:
    """Fit a point's rate κ′ to the diffusion of the Chern-Simons number in overdamped chains."""
    from simcore.measurements.overdamped import counting as analysis

    COUNTED.write(output, Record.from_xarray(analysis.count(map(WALKS.read, walks), counting)))


@dataclass(frozen=True)
class Aim(Settings):
    target_error: float = column(MISSING, "Of ln κ′", table=False, exclusiveMinimum=0)
    most_chains: int = column(MISSING, "The cap on the chains", table=False, minimum=1)


def recount(count: Path, output: Path, aim: Aim) -> None:
    """Choose how many overdamped chains a point needs to meet its `target_error`."""
    counted, record = COUNTED.read(count), Record(attrs=aim.identity)
    chains, error = counted["duration"].size, float(counted["log_kappa_prime_err"])
    record.add("chains", "", next_chains(chains, error, aim.target_error, aim.most_chains))
    CHOICE.write(output, record)


def walk_sheet(count: Path, output: Path) -> None:
    """Draw the diagnostic plots of an overdamped point."""
    from simcore.measurements.overdamped.diagnostics import sheet
    from simcore.storage.figures import save, styled

    with styled():
        save(sheet(COUNTED.read(count).to_xarray()), output, dpi=100)


def cost(task: Task, machine: Machine) -> Cost:
    run = task.find(Walk)
    coolings = run.loops * run.coolings_per_loop
    moves = (coolings + run.burn_in * run.coolings_per_loop) * run.steps_per_cooling
    moves += lead_in_steps(run)
    steps = moves * STEP * field_factor(run.model) + run.loops * CALIBRATION
    steps += coolings * (COOLING + FLOW_STEP * len(cooling_steps(run.cool_depth)))
    seconds = steps * machine.step_seconds(run.N, run.precision) + coolings * PYTHON_SECONDS
    memory = BASE_MB + numbers_mb(250, run.N, run.precision) + 4e-5 * coolings
    return Cost(UNIT_SECONDS + seconds, memory, 2e-5 * coolings)


def analysis_cost(task: Task, machine: Machine) -> Cost:
    (walks,) = task.sources(WALKS)
    return Cost(0.5 + 0.02 * walks.chains, BASE_MB + 10 * cost(walks, machine).disk_mb, 0.2)


WALK = Stage(walk, writes=(WALKS,), version=1, cost=cost)
COUNT = Stage(count, reads=(WALKS,), writes=(COUNTED,), version=2, cost=analysis_cost)
RECOUNT = Stage(recount, reads=(COUNTED,), writes=(CHOICE,), version=1, local=True)
WALK_DIAGNOSTICS = Stage(walk_sheet, (COUNTED,), (SHEET,), presentation_digest, analysis_cost)


def counted(walk: Walk, counting: Counting, chains: int) -> Task:
    return Task(COUNT, counting, (Task(WALK, walk, (), chains),))
