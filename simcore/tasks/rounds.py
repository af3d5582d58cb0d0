"""A measurement that adds chains in rounds, until its error is the one that was asked for."""

from collections.abc import Callable

from simcore.base.record import Record
from simcore.point.sampling import Target
from simcore.statistics.stopping import FEWEST_TO_STOP
from simcore.tasks.stage import File, Task

CHOICE = File("choice", "choice.nc", {"chains": ("chains that the point should have", "1")})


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
