"""average, fit and sheet: from a point's chains to its numbers and its diagnostics."""

from collections.abc import Iterator
from pathlib import Path

from simcore.base.record import Record
from simcore.errors import InputError
from simcore.measurements.diffusion.evolve import TRAJECTORIES
from simcore.measurements.diffusion.settings import Evolution, Origins, Window
from simcore.measurements.ensemble.derive import ensemble_from
from simcore.measurements.ensemble.equilibrate import TRACE
from simcore.point.ensemble import Ensemble
from simcore.tasks.costs import BASE_MB, Cost, Machine
from simcore.tasks.stage import SHEET, File, Folder, Stage, Task, presentation_digest

CURVES = {
    "chain": ("index of the independent chain", "1"),
    "lag": ("time difference", "a"),
    "lag_cool": ("time difference between cooled copies", "a"),
    "kinetic": ("kinetic energy per site", "1/a"),
    "Q2": ("mean square change of Q over all time origins", "1"),
    "Q2_canonical": ("mean of Q^2 from the start of the trajectory", "1"),
    "Q2_fixed": ("mean square change of Q over the origins up to t_b", "1"),
    "NN": ("mean square change of N_CS over all time origins", "1"),
    "NQ": ("mean product of the changes of N_CS and Q", "1"),
    "transitions": ("sum of |winding|", "1"),
    "winding2": ("sum of winding^2", "1"),
}
RATES = {
    "t_run": ("length of a trajectory", "a"),
    "dt": ("time step", "a"),
    "fit_min": ("start of the fit window", "a"),
    "fit_max": ("end of the fit window", "a"),
    "Gamma": ("diffusion rate of Q on the whole lattice", "1/a"),
    "step": ("intercept of the fitted line", "1"),
    "kappa": ("Gamma / V (alpha_W T)^4 from the clover charge, as in the paper", "1"),
    "kappa_syst": ("systematic error of kappa that is due to the fit window", "1"),
    "kappa_late": ("kappa less the tail of the transient", "1"),
    "log_rate": ("ln[Gamma / V (alpha_W T_c)^4] from the clover charge", "1"),
    "kappa_top": ("Gamma / V (alpha_W T)^4 from N_CS: the physical rate", "1"),
    "kappa_top_limit": ("95% upper limit on kappa_top", "1"),
    "kappa_q": ("renormalisation of the clover charge", "1"),
    "kappa_noise": ("the part of kappa that is operator noise", "1"),
}
AVERAGES = File("average", "average.nc", TRACE.variables | TRAJECTORIES.variables | CURVES)
FITTED = File("fit", "fit.nc", AVERAGES.variables | RATES)


def average(
    histories: Folder, trajectories: Folder, chains: int, output: Path, origins: Origins
) -> None:
    """Average Q² and the bulk observables over the trajectories of each of a point's chains."""
    from simcore.measurements.diffusion.average import average as average_chains

    def pairs() -> Iterator[tuple[Record, Record]]:
        for chain in range(chains):
            trace = TRACE.read(histories / TRACE.name.format(chain=chain))
            runs = TRAJECTORIES.read(trajectories / TRAJECTORIES.name.format(chain=chain))
            same = ensemble_from(trace.attrs) == ensemble_from(runs.attrs)
            if not (same and trace.attrs["chain"] == runs.attrs["chain"] == chain):
                raise InputError(
                    f"{histories} and {trajectories} disagree on what chain {chain} is"
                )
            yield trace, runs

    AVERAGES.write(output, Record.from_xarray(average_chains(pairs(), origins.t_b)))


def fit(average: Path, output: Path, window: Window) -> None:
    """Fit a point's rate κ to the growth of ⟨Q²⟩ with time."""
    from simcore.measurements.diffusion import result

    FITTED.write(output, Record.from_xarray(result.fit(AVERAGES.read(average).to_xarray(), window)))


def sheet(average: Path, fit: Path, output: Path) -> None:
    """Draw the diagnostic plots of a point whose rate comes from Hamilton's equations."""
    from simcore.measurements.diffusion.diagnostics import diagnostics
    from simcore.storage.figures import save, styled

    averages, fitted = AVERAGES.read(average).to_xarray(), FITTED.read(fit).to_xarray()
    with styled():
        save(diagnostics(averages, fitted), output, dpi=100)


def cost(task: Task, machine: Machine) -> Cost:
    """Of any of the three."""
    (runs,), length = task.sources(TRAJECTORIES), task.find(Ensemble).chain_length
    millions, seconds = 1e-6 * task.find(Evolution).samples, 0.5
    if task.stage is AVERAGE:  # which reads every chain
        seconds += runs.chains * (0.03 + millions * length)
    return Cost(seconds, BASE_MB + millions * (120 + 40 * length) + 0.25 * runs.chains, 0.17)


AVERAGE = Stage(average, reads=(TRACE, TRAJECTORIES), writes=(AVERAGES,), version=2, cost=cost)
FIT = Stage(fit, reads=(AVERAGES,), writes=(FITTED,), version=3, cost=cost, local=True)
DRAW = Stage(sheet, (AVERAGES, FITTED), (SHEET,), version=presentation_digest, cost=cost)
