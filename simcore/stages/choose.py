"""choose: how many chains a point with a `target_error` should have, given its fit so far."""

from collections.abc import Callable
from math import nan
from pathlib import Path

from simcore.analysis.stopping import FEWEST_TO_STOP, next_chains
from simcore.base.record import Record
from simcore.pipeline.stage import File, Stage, Task
from simcore.settings.point import Target
from simcore.stages.analyse import FITTED

CHOICE = File("choice", "choice.nc", {"chains": ("chains that the point should have", "1")})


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


CHOOSE = Stage(choose, reads=(FITTED,), writes=(CHOICE,), version=1)


def in_rounds(
    tasks: Callable[[int], list[Task]],
    least: int,
    most: int,
    chosen: Callable[[list[Task]], Record],
) -> list[Task]:
    """The `tasks` for the number of chains at which the choices come to rest."""
    number, wanted = 0, min(max(least, FEWEST_TO_STOP), most)
    while wanted > number:
        number, last = wanted, tasks(wanted)
        wanted = int(chosen(last)["chains"])
    return last


def with_shortfall(warnings: str, error: float, target: Target, cap: int) -> str:
    if not target.target_error or error <= target.target_error:
        return warnings
    reached = f"an error of {error:.1%}" if error > 0 else "no rate"
    missed = (
        f"stopped at max_configs = {cap} with {reached}, for target_error {target.target_error:g}"
    )
    return "; ".join(filter(None, [missed, warnings]))
