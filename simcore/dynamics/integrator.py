"""Hamilton evolution by the schemes of `simcore.theory.splitting`."""

from simcore.base.columns import checked
from simcore.dynamics.hamiltonian import (
    check_fields,
    drift,
    kick,
    kick_drift,
    to_even_ends,
    to_starts,
)
from simcore.errors import InputError
from simcore.lattice.field import Fields
from simcore.lattice.kernel import Program, Sweep
from simcore.theory.model import Model
from simcore.theory.splitting import moves


def hamilton_sweeps(
    fields: Fields, model: Model, integrator: str, dt: float, steps: int
) -> list[Sweep]:
    """`steps` steps, with each kick fused to the drift after it."""
    check_fields(fields, model)
    if model.z:
        raise InputError("Hamilton's equations are those of SU(2) alone; z needs Bödeker's")
    opening, fused, closing, waiting = [], [], [], None
    for kind, amount in moves(integrator, dt, steps):
        if kind == "kick":
            waiting = amount
        elif waiting is None:
            opening.append(drift(*fields.parts, amount))
        else:
            fused.append(kick_drift(*fields.parts, *model.potential, waiting, amount))
            waiting = None
    if waiting is not None:
        closing.append(kick(*fields.parts, *model.potential, waiting))
    U, E = fields.U, fields.E
    return [*opening, to_even_ends(U, E), *fused, to_starts(U, E), *closing]


def integrate(
    fields: Fields, model: Model, dt: float, steps: int, integrator: str = "omelyan2"
) -> None:
    """Advance the fields in place, measuring nothing."""
    if not (isinstance(fields, Fields) and isinstance(model, Model)):
        raise InputError("integrate takes a simcore.Fields and a simcore.Model first")
    dt, integrator = checked("dt", dt, float), checked("integrator", integrator, str)
    if steps := checked("steps", steps, int, minimum=0):
        Program(hamilton_sweeps(fields, model, integrator, dt, steps)).run()
