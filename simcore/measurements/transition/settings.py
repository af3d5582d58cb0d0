"""What a search for the critical y, and each of its chains, depend on."""

from dataclasses import MISSING, dataclass

from simcore.base.columns import Settings, keyword, setting
from simcore.errors import InputError
from simcore.point.sampling import FINEST_TARGET
from simcore.theory.condensate import expected_y_c
from simcore.theory.model import Model
from simcore.theory.three_d import end_point, lattice_model

SMALLEST_N, SMALLEST_X = 8, 0.01
USUAL_TARGET = 0.0005  # about 0.25 in the logarithm of the broken phase's rate
FEWEST_TRIPS = 4


@dataclass(frozen=True)
class Box(Settings):
    """A lattice of the three-dimensional theory, at an x with a first-order transition."""

    N: int = setting(MISSING, "The lattice is N³", maximum=256)
    beta: float = setting(MISSING, "4/(g₃²a)", exclusiveMinimum=0)
    x: float = setting(MISSING, "λ₃/g₃²", exclusiveMinimum=0)
    improved: bool = setting(True, "Remove O(a) errors")
    seed: int = setting(1, "Fixes the random numbers", minimum=0, maximum=2**63 - 1)
    z: float = keyword(setting(0.0, "g₃′²/g₃²", minimum=0))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.x >= end_point(self.z):
            raise InputError(
                f"x = {self.x:g} has a crossover, and so no critical y: the first-order "
                f"transition ends at x = {end_point(self.z):.3g}",
                column="x",
            )
        if self.x < SMALLEST_X:
            cause = f"x is {self.x:g}; the critical y can be found from x = {SMALLEST_X:g} on"
            raise InputError(cause, column="x")
        if self.N % 2 or self.N < SMALLEST_N:
            cause = f"N is {self.N}; method transition needs an even N of {SMALLEST_N} or more"
            raise InputError(cause, column="N")

    def model(self, x: float, y: float) -> Model:
        """The lattice's couplings, at this x or another."""
        return lattice_model(self.beta, x, y, self.improved, self.z)

    def lattice_at(self, x: float) -> tuple[float, float, bool, float]:
        """What the functions of `theory.condensate` take."""
        return self.beta, x, self.improved, self.z

    def expected_y_c(self, x: float) -> float:
        return expected_y_c(x, self.beta, self.improved, self.z)

    @property
    def volume(self) -> float:
        """g₃⁶V."""
        return (4 * self.N / self.beta) ** 3


@dataclass(frozen=True)
class Search(Box):
    """How well the critical y is to be found."""

    target_error: float = setting(USUAL_TARGET, "Of y_c, absolute", minimum=FINEST_TARGET)
    most_chains: int = setting(200, "No round goes beyond this many", minimum=FEWEST_TRIPS)
    precision: str = setting("float32", "Of the fields", enum=["float32", "float64"])


@dataclass(frozen=True)
class Circuit(Box):
    """From the symmetric phase at y + gap, round the end point, to the broken at y − gap."""

    precision: str = setting("float32", "Of the fields", enum=["float32", "float64"])
    y: float = setting(0.0, "Where the transition is thought to be")
    gap: float = setting(0.0, "How far each end keeps from there", minimum=0)
    slowness: float = setting(1.0, "Multiplies the number of updates", exclusiveMinimum=0)


@dataclass(frozen=True)
class SearchRound(Search):
    """One round of a search: its circuit, and how many circuits were given up before it."""

    y: float = setting(0.0, "As in the circuit")
    gap: float = setting(0.0, "As in the circuit", minimum=0)
    slowness: float = setting(1.0, "As in the circuit", exclusiveMinimum=0)
    chains: int = setting(FEWEST_TRIPS, "The circuit's round trips", minimum=2)
    moves: int = setting(0, "Circuits before this one", minimum=0)

    @property
    def circuit(self) -> Circuit:
        return Circuit.taken_from(vars(self))
