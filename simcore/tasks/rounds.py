"""A measurement that adds chains in rounds, until its error is the one that was asked for."""

from abc import abstractmethod
from collections.abc import Callable

from simcore.base.cautions import Caution, Kind, joined
from simcore.base.record import Record
from simcore.base.statistics.stopping import FEWEST_TO_STOP, expected_chains
from simcore.point.ensemble import count
from simcore.point.sampling import DEFAULT_CAP, FEWEST_CHAINS, MOST_CONFIGS, Sampling, Target
from simcore.tasks.costs import Cost, Machine
from simcore.tasks.measurement import Cells, Decided, Measurement
from simcore.tasks.stage import File, Task, total_cost

CHOICE = File("choice", "choice.nc", {"chains": ("chains that the point should have", "1")})

TARGET_MISSED = Kind(
    "target_missed",
    "stopped at max_configs = {cap} with {reached}, which misses target_error {target:g}",
    "raise max_configs",
    "The limit on configurations came before the requested error.",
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


class InRounds(Measurement):
    """It has as many chains as `sampling` asks for, or as it takes to meet its `target`."""

    sampling: Sampling
    target: Target
    chain_length: int

    @property
    @abstractmethod
    def scatter(self) -> float:
        """The relative error that one chain is expected to give."""

    @abstractmethod
    def _tasks(self, chains: int, /) -> list[Task]:
        """The last tasks, with so many chains."""

    @abstractmethod
    def _choice(self, tasks: list[Task]) -> Task:
        """The task that chooses the number of chains by the results of `tasks`."""

    @property
    def chains(self) -> int:
        """The fewest."""
        configs = self.sampling.configs
        return max(min(configs, FEWEST_CHAINS), count(configs, self.chain_length))

    @property
    def likely_chains(self) -> int:
        """To meet the target."""
        if not (error := self.target.target_error):
            return self.chains
        return max(self.chains, expected_chains(self.scatter, error))

    @property
    def cap(self) -> int:
        """On configurations."""
        default = DEFAULT_CAP * self.likely_chains * self.chain_length
        return self.target.max_configs or min(default, MOST_CONFIGS)

    @property
    def most_chains(self) -> int:
        return max(self.chains, self.cap // self.chain_length)

    def check_cap(self, cells: Cells) -> None:
        if self.target.target_error and (cap := self.target.max_configs):
            least = self.chains * self.chain_length
            cells.require(cap >= least, "max_configs", f"{cap} is below the row's {least} configs")

    def tasks(self, decided: Decided) -> list[Task]:
        if not self.target.target_error:
            return self._tasks(self.chains)
        return in_rounds(
            self._tasks, self.chains, self.most_chains, lambda last: decided(self._choice(last))
        )

    def cost(self, machine: Machine) -> Cost:
        return total_cost(self._tasks(min(self.likely_chains, self.most_chains)), machine)


def shortfall(error: float, target: Target, cap: int) -> list[Caution]:
    """A warning, if the `error` that was reached is not the one that was asked for."""
    if not target.target_error or error <= target.target_error:
        return []
    reached = f"an error of {error:.1%}" if error > 0 else "no rate"
    return [TARGET_MISSED(cap=cap, reached=reached, target=target.target_error)]


def with_shortfall(warnings: str, error: float, target: Target, cap: int) -> str:
    """A cell of the column `warnings`, with the `shortfall` in front."""
    return joined([*shortfall(error, target, cap), warnings])
