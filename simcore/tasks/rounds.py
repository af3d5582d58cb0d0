"""A measurement that adds chains in rounds, until its error is the one that was asked for."""

from collections.abc import Callable

from simcore.base.cautions import Caution, Kind, joined
from simcore.base.record import Record
from simcore.point.sampling import Target
from simcore.statistics.stopping import FEWEST_TO_STOP
from simcore.tasks.stage import File, Task

CHOICE = File("choice", "choice.nc", {"chains": ("chains that the point should have", "1")})

TARGET_MISSED = Kind(
    "target_missed",
    "stopped at max_configs = {cap} with {reached}, for target_error {target:g}",
    "",
    "The cap on configurations came before the requested error. Raise `max_configs`.",
)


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


def shortfall(error: float, target: Target, cap: int) -> list[Caution]:
    """A warning, if the `error` that was reached is not the one that was asked for."""
    if not target.target_error or error <= target.target_error:
        return []
    reached = f"an error of {error:.1%}" if error > 0 else "no rate"
    return [TARGET_MISSED(cap=cap, reached=reached, target=target.target_error)]


def with_shortfall(warnings: str, error: float, target: Target, cap: int) -> str:
    """A cell of the column `warnings`, with the `shortfall` in front."""
    return joined([*shortfall(error, target, cap), warnings])
