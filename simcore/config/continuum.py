"""A row's dynamics, and for an overdamped row the three-dimensional theory that it stands for."""

from dataclasses import replace

from simcore.base.cautions import Kind
from simcore.errors import InputError
from simcore.point.continuum import Continuum, rounded
from simcore.point.sampling import Target
from simcore.tasks.measurement import Cells
from simcore.theory import three_d
from simcore.theory.condensate import expected_y_c
from simcore.theory.model import Model

OTHER_COUPLINGS = ("rho", "v2", "beta_c", "beta_H_c", "v2_mode")

READ_AS_CONTINUUM = Kind(
    "read_as_continuum",
    "rho and v2 were read as the continuum's x = {x:.4g}, y = {y:.4g}, so the lattice's own "
    "couplings differ from them",
    "set improved to false to simulate at exactly these rho and v2",
    "An overdamped row gives `rho` and `v2` in place of `x` and `y`.",
)


def settle_dynamics(cells: Cells) -> None:
    """Check `x`, `y`, `z` and `improved` against the rest, and fill in the implied `dynamics`."""
    values = cells.values
    if seeks_y := cells.asks("transition"):
        cells.require("x" in values, "x", "a value is required with method transition")
        cells.require("y" not in values, "y", "method transition finds y; leave it empty")
    else:
        cells.build(Target)
    for name, other in (("x", "y"), ("y", "x")):
        if name in values:
            cells.require(other in values or seeks_y, other, f"a value is required with {name}")
            higgs = values.get("model") != "pure_gauge"
            cells.require(higgs, name, "contradicts model pure_gauge, which has no Higgs field")
    if "x" in values:
        for name in OTHER_COUPLINGS:
            cause = f"x and y are given in place of {name}; give the one or the other"
            cells.require(values.get(name, "critical") == "critical", name, cause)
        cause = "x and y belong to the theory without a Gauss law, which is overdamped"
        cells.require(
            values.setdefault("dynamics", "overdamped") == "overdamped", "dynamics", cause
        )
    if values.setdefault("dynamics", "hamilton") == "hamilton":
        cells.require(not values.get("improved"), "improved", "needs dynamics overdamped")
        cause = (
            "Hamilton's equations are those of SU(2) alone; give x and y, which are overdamped, "
            "or give this row z = 0"
        )
        cells.require(not values.get("z"), "z", cause)
    cause = "needs the couplings as x and y; give those, or give this row z = 0"
    cells.require(not values.get("z") or "x" in values, "z", cause)


def continuum_of(cells: Cells, couplings: dict[str, float]) -> tuple[Continuum, Model]:
    """With the lattice's couplings. `couplings` holds λ and v², if the row gave those instead."""
    values = cells.values
    given = Model(values["beta"], couplings.get("v2", values.get("v2")), couplings.get("lam", 0.5))
    derived = {}
    if given.higgs:
        derived = dict(zip("xy", map(rounded, three_d.continuum_couplings(given)), strict=True))
    try:
        continuum = Continuum.taken_from({**values, **derived})
        model = continuum.model if continuum.improved or not given.higgs else given
    except InputError as error:
        raise InputError(f"{cells.where('v2' if given.higgs else 'x')}: {error}") from None
    if continuum.x and continuum.y is None:  # y is yet to be found
        y = expected_y_c(continuum.x, continuum.beta, continuum.improved, continuum.z)
        return continuum, replace(continuum, y=min(y, 1)).model
    if given.higgs and continuum.improved:
        cells.notes.append(READ_AS_CONTINUUM(x=continuum.x, y=continuum.y))
    held, place = None, continuum.place
    if place and place.first_order:
        held = values.get("phase", place.stable if cells.asks("diffusion") else None)
    cells.notes += three_d.misfits(
        values["N"], continuum.beta, continuum.x, continuum.y, held, continuum.z
    )
    return continuum, model
