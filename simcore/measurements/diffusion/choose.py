"""choose: how many chains a point with a `target_error` should have, given its fit so far."""

from math import nan
from pathlib import Path

from simcore.base.record import Record
from simcore.measurements.diffusion.analyse import FITTED
from simcore.point.sampling import Target
from simcore.statistics.stopping import next_chains
from simcore.tasks.rounds import CHOICE
from simcore.tasks.stage import Stage


def relative_error(fit: Record) -> float:
    """Of the topological rate if that is measured. NaN if there is no positive rate."""
    name = "kappa_top" if "kappa_top" in fit.variables else "kappa"
    return float(fit[f"{name}_err"] / fit[name]) if fit[name] > 0 else nan


def choose(fit: Path, output: Path, target: Target) -> None:
    """Choose how many chains a point needs."""
    fitted, record = FITTED.read(fit), Record(attrs=target.identity)
    chains, error = fitted.attrs["chains"], relative_error(fitted)
    most = (target.max_configs or 0) // fitted.attrs["chain_length"]
    record.add("chains", "", next_chains(chains, error, target.target_error or 1, most))
    CHOICE.write(output, record)


CHOOSE = Stage(choose, reads=(FITTED,), writes=(CHOICE,), version=1, local=True)
