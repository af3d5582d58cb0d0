"""What a ladder and each of its rungs depend on."""

from dataclasses import MISSING, dataclass
from typing import NamedTuple

from simcore.base.columns import Settings, column, setting
from simcore.errors import InputError
from simcore.theory.model import Model

SMALLEST_N, MOST_RUNGS = 8, 100
LEAST_CHAINS = 2  # one from each phase
USUAL_LOG_TOP = -25  # at the start of a ladder that counts nothing, where none is known
ROLES = ("free", "top", "shots", "lift")


@dataclass(frozen=True)
class Lattices(Settings):
    """What all the rungs of a ladder have in common."""

    N: int = setting(MISSING, "The lattice is N³", maximum=256)
    dynamics: str = setting("hamilton", "And so the ensemble", enum=["hamilton", "overdamped"])
    seed: int = setting(1, "Fixes the random numbers", minimum=0, maximum=2**63 - 1)
    precision: str = setting("float32", "Of the fields", enum=["float32", "float64"])
    dt: float | None = setting(None, "The step of overdamped shots", exclusiveMinimum=0)
    eta: float = setting(10.0, "How mobile φ is in overdamped shots", minimum=1)
    barrier_top: float = column(0.35, "The top is |n| above this", minimum=0.25, maximum=0.42)
    barrier_depth: float | None = column(None, "The cooling of n", minimum=1, maximum=1000)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.N % 2 or self.N < SMALLEST_N:
            cause = f"N is {self.N}; method barrier needs an even N of {SMALLEST_N} or more"
            raise InputError(cause, column="N")

    @property
    def gauss(self) -> bool:
        return self.dynamics == "hamilton"


@dataclass(frozen=True)
class Rung(Lattices):
    """The chains of one role at one point of a ladder. Without `v2` it is pure SU(2)."""

    role: str = setting("free", "What the chain does", enum=list(ROLES))
    beta: float = setting(12.0, "The inverse temperature", exclusiveMinimum=0)
    v2: float | None = setting(None, "v²")
    lam: float = setting(0.5, "λ", exclusiveMinimum=0)
    z: float = setting(0.0, "β over the U(1) field's β_Y", minimum=0)
    hypercharge_energy: bool = setting(False, "Also measure the U(1) field's energy")

    @property
    def model(self) -> Model:
        return Model(self.beta, self.v2, self.lam, self.z)

    @property
    def depth(self) -> float:
        """Cooling must remove the noise in n, which grows with N, and spare the sphaleron, whose
        size grows with β. Along a ladder in β the depth must not change."""
        scale = self.N if self.v2 is None else self.beta
        return self.barrier_depth or max(1.0, self.N * scale / 52)

    @property
    def block(self) -> int:
        """In updates. Chains slow down with β."""
        return max(200, round(16 * self.beta))


class ChainId(NamedTuple):
    rung: Rung
    chain: int


def blocks(chain: int) -> int:
    """Later chains are longer, so that a small error needs few of them."""
    return 4 << min(chain // 2, 3)


@dataclass(frozen=True)
class Ladder(Lattices):
    """How rates are measured on one lattice. What is None is chosen to suit it."""

    barrier_rho: float | None = column(None, "ρ at the crossover", minimum=0.8, maximum=100)
    target_error: float = setting(0.5, "Of ln Γ at every stop", exclusiveMinimum=0)
    most_chains: int = setting(2000, "No round goes beyond this many", minimum=1)
    anchor: float | None = setting(None, "ln P(top) at the first stop, if it is not to be counted")
    barrier_lift: bool = column(False, "Find P(top) by nonequilibrium work, not from the crossover")

    @property
    def counts(self) -> bool:
        """Whether it starts in the symmetric phase, where the top can be counted."""
        return self.anchor is None and not self.barrier_lift

    def rung(self, role: str, model: Model) -> Rung:
        couplings = vars(model) if model.higgs else {"beta": model.beta}
        own = {k: v for k, v in vars(self).items() if role == "shots" or k not in ("dt", "eta")}
        return Rung.taken_from({**own, **couplings, "role": role})
