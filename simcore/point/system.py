"""A lattice and its couplings, as the first settings of whatever is simulated on it."""

from dataclasses import MISSING, dataclass

from simcore.base.columns import Settings, column, keyword, setting
from simcore.theory.model import Model


@dataclass(frozen=True)
class System(Settings):
    """The lattice's size and the `Model` on it. Without `v2` it is pure SU(2)."""

    N: int = column(MISSING, "The lattice is N³", minimum=4, maximum=256, also="L Ns size")
    beta: float = column(
        MISSING, "The inverse temperature", minimum=0.5, maximum=1000, also="beta_G"
    )
    v2: float | None = column(
        None, "v², given directly", minimum=-100, maximum=100, also="vsq v_squared"
    )
    lam: float = column(0.5, "λ = ρ/2", table=False, exclusiveMinimum=0, maximum=50)
    z: float = keyword(setting(0.0, "β over the U(1) field's β_Y; 0 is without", minimum=0))

    @property
    def model(self) -> Model:
        return Model(self.beta, self.v2, self.lam, self.z)
