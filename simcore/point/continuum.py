"""The three-dimensional theory that an overdamped row stands for."""

from dataclasses import MISSING, dataclass

from simcore.base.columns import Settings, column, setting
from simcore.theory import three_d
from simcore.theory.coexistence import PhasePoint
from simcore.theory.model import Model


def rounded(value: float) -> float:
    """So that the last bit of a logarithm cannot give another address on another machine."""
    return float(f"{value:.12g}")


@dataclass(frozen=True)
class Continuum(Settings):
    """The three-dimensional theory at the spacing a = 4/g₃²β. Without `x` it is pure SU(2)."""

    beta: float = setting(MISSING, "4/(g₃²a)", exclusiveMinimum=0)
    x: float | None = column(None, "λ₃/g₃²", exclusiveMinimum=0, maximum=2)
    y: float | None = column(None, "m₃²(g₃²)/g₃⁴", minimum=-100, maximum=100)
    improved: bool = column(True, "Remove O(a) errors, if the dynamics is overdamped")
    z: float = column(0.0, "g₃′²/g₃², the U(1) coupling", minimum=0, maximum=1)

    @property
    def place(self) -> PhasePoint | None:
        """In the phase diagram, if it has x and y."""
        if self.x is None or self.y is None:
            return None
        return PhasePoint(self.x, self.y, self.beta, self.improved, self.z)

    @property
    def model(self) -> Model:
        """The lattice's couplings."""
        if self.x is None or self.y is None:
            return Model(rounded(three_d.improved_beta(self.beta)) if self.improved else self.beta)
        exact = three_d.lattice_model(self.beta, self.x, self.y, self.improved, self.z)
        return Model(*map(rounded, (exact.beta, exact.v2 or 0, exact.lam, exact.z)))
