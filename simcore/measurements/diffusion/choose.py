"""choose: how many chains a point with a `target_error` should have, given its fit so far."""

from math import nan
from pathlib import Path
from typing import Any

from simcore.base.record import Record
from simcore.base.statistics.stopping import next_chains, widening
from simcore.measurements.diffusion.analyse import FITTED
from simcore.measurements.diffusion.settings import Window
from simcore.point.sampling import Target
from simcore.tasks.rounds import CHOICE
from simcore.tasks.stage import Stage

# The rates that go with the slopes of each curve.
RATES_OF = {"Q2": ("kappa", "Gamma", "kappa_late"), "NN": ("kappa_top",)}


def errors_after_stop(fit: Record, averages: Record, window: Window) -> dict[str, float]:
    """Those of the rates, if the chains were added until a target was met."""
    from simcore.measurements.diffusion.rate import slopes

    curves = averages.to_xarray()
    errors: dict[str, float] = {}
    for curve, rates in RATES_OF.items():
        if curve in curves:
            factor = widening(slopes(curves[curve], window))
            errors |= {f"{rate}_err": factor * float(fit[f"{rate}_err"]) for rate in rates}
    return errors


def relative_error(fit: Record | dict[str, Any]) -> float:
    """Of the topological rate if that is measured. NaN if there is no positive rate."""
    names = fit.variables if isinstance(fit, Record) else fit
    name = "kappa_top" if "kappa_top" in names else "kappa"
    return float(fit[f"{name}_err"] / fit[name]) if fit[name] > 0 else nan


def choose(fit: Path, output: Path, target: Target) -> None:
    """Choose how many chains a point needs to meet its `target_error`."""
    fitted, record = FITTED.read(fit), Record(attrs=target.identity)
    chains, error = fitted.attrs["chains"], relative_error(fitted)
    most = (target.max_configs or 0) // fitted.attrs["chain_length"]
    record.add("chains", "", next_chains(chains, error, target.target_error or 1, most))
    CHOICE.write(output, record)


CHOOSE = Stage(choose, reads=(FITTED,), writes=(CHOICE,), version=1, local=True)
