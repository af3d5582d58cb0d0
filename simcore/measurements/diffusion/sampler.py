"""Hamilton steps with the clover charge Σq measured between them."""

import numpy as np
from numpy.typing import NDArray

from simcore.dynamics.hamiltonian import kick_drift, to_even_ends, to_starts
from simcore.dynamics.integrator import hamilton_sweeps
from simcore.lattice.field import Field, Fields
from simcore.lattice.kernel import Program, Sweep
from simcore.observables.leaves import charge_drift, kick_leaves
from simcore.theory.model import Model
from simcore.theory.splitting import moves


class Sampler:
    """Takes `steps` steps from one sample to the next.

    Where a scheme begins and ends with a kick, the two kicks around a sample are made as one, and
    the charge is taken halfway through it. So after `run` U and φ are those of the sample, but the
    momenta lack its closing kick, and E is at the even ends of the links, until `finish`.
    """

    def __init__(
        self, fields: Fields, model: Model, integrator: str, dt: float, steps: int
    ) -> None:
        (kind, opening), (_, second), *_ = moves(integrator, dt)
        sweeps = hamilton_sweeps(fields, model, integrator, dt, steps)
        fused = [sweep for sweep in sweeps if sweep.formula is kick_drift]
        U, E, phi, pi = fields.U, fields.E, fields.phi, fields.pi
        leaves = Field(fields.lattice, 3, 3)
        force = Field(fields.lattice, 3, 3) if kind == "kick" else None

        def sample(before: float, after: float, drift: float) -> list[Sweep]:
            """The charge between two kicks, and then a drift."""
            kick = before + after if force else 1.0
            return [
                kick_leaves(U, force, phi, pi, leaves, *model.potential, kick),
                charge_drift(U, E, phi, pi, force, leaves, before / kick, 1 / kick, drift),
            ]

        kick, drift, rest = (opening, second, fused[1:]) if force else (0, opening, fused)
        self._first = Program([to_even_ends(U, E), *sample(0, kick, drift), *rest])
        self._next = Program([*sample(kick, kick, drift), *rest])
        self._last = Program([*sample(kick, 0, 0), to_starts(U, E)])

    def run(self, samples: int, first: bool) -> NDArray[np.float64]:
        """Σq at the start of each interval. The `first` run is that of finished fields."""
        if first:
            return np.append(self._first.run(), self._next.run(samples - 1))
        return self._next.run(samples)[:, 0]

    def finish(self) -> float:
        """Σq at the end of the last interval."""
        return self._last.run().item()
