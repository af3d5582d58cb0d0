"""Where a chain on top of the barrier begins: a hedgehog of the sphaleron's shape.

With g = x̂·(i, j, k) about the centre of a cube, the links ḡ g₊ and the field φ = ḡ are a vacuum.
The sphaleron has those links at its core and trivial ones far away, where φ is constant.
"""

import numpy as np

from simcore.lattice.field import Fields
from simcore.lattice.site import AXES


def plant_sphaleron(fields: Fields, radius: float) -> None:
    """Replace the links, and dent φ at the centre of the lattice."""
    N = fields.lattice.N
    x = np.moveaxis(np.indices((N,) * 3), 0, -1) - (N - 1) / 2
    U = np.zeros((N, N, N, 3, 4))
    for m, step in zip(AXES, np.eye(3), strict=True):
        axis = -np.cross(x, step)  # ḡ g₊ is a turn about it, by the angle between x and x + m
        length = np.linalg.norm(axis, axis=-1, keepdims=True)
        angle = np.arctan2(length, (x * (x + step)).sum(axis=-1, keepdims=True))
        r = np.linalg.norm(x + step / 2, axis=-1, keepdims=True)
        angle *= np.exp(-((r / radius) ** 2))
        U[..., m, :] = np.concatenate([np.cos(angle), np.sin(angle) * axis / length], axis=-1)
    fields.U.set(U)
    if fields.phi:
        r = np.linalg.norm(x, axis=-1, keepdims=True)
        fields.phi.set(fields.phi.get() * np.tanh(r / radius))
