"""The columns that name a point and give its couplings."""

from dataclasses import dataclass

from simcore.base.columns import Settings, column
from simcore.theory.reduction import G


@dataclass(frozen=True)
class Description(Settings):
    name: str = column(
        "", "Labels the point, and affects no result", maxLength=100, also="label point run"
    )
    model: str = column("higgs", "With or without the Higgs field", enum=["higgs", "pure_gauge"])
    method: str = column(
        "diffusion", "What is found, and how", enum=["diffusion", "barrier", "transition"]
    )
    dynamics: str = column("hamilton", "The equations of motion", enum=["hamilton", "overdamped"])
    phase: str | None = column(None, "By default the stable one", enum=["symmetric", "broken"])
    rho: float = column(1.0, "(m_H/m_W)², so λ = ρ/2", exclusiveMinimum=0, maximum=100)
    g: float = column(G, "The gauge coupling in eqs. MH and VBT", minimum=0.01, maximum=4)
    beta_c: float | None = column(None, "The critical β, to fix v²", minimum=0.5, maximum=1000)
    beta_H_c: float | None = column(None, "The critical β_H", minimum=0.01, maximum=10)
    v2_mode: str = column("critical", "What stays fixed with β", enum=["critical", "fixed_amH"])
