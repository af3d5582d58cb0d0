"""Symplectic integrators as alternating kicks (momenta move) and drifts (coordinates move).

The coefficients are those of Omelyan, Mryglod and Folk. The second-order scheme starts with a
drift, so that stopping it for a measurement costs no extra force evaluation.
"""

from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from simcore.errors import InputError


class Move(NamedTuple):
    kind: str  # "kick" or "drift"
    amount: float


_LAMBDA = 0.1931833275037836
_A, _B, _C, _D = 0.08398315262876693, 0.2539785108410595, 0.6822365335719091, -0.03230286765269967

# Each scheme is symmetric: these are the moves up to its middle.
_HALVES: dict[str, list[tuple[str, float]]] = {
    "leapfrog": [("kick", 0.5), ("drift", 0.5)],
    "omelyan2": [("drift", _LAMBDA), ("kick", 0.5), ("drift", 0.5 - _LAMBDA)],
    "omelyan4": [
        ("kick", _A),
        ("drift", _B),
        ("kick", _C),
        ("drift", _D),
        ("kick", 0.5 - _A - _C),
        ("drift", 0.5 - _B - _D),
    ],
}


def moves(integrator: str, dt: float, steps: int = 1) -> list[Move]:
    """The kicks and drifts of `steps` steps, with neighbours of one kind merged."""
    if integrator not in _HALVES:
        raise InputError(f"integrator is {integrator!r}; it must be one of {', '.join(_HALVES)}")
    half = [Move(*move) for move in _HALVES[integrator]]
    runs = groupby((half + half[::-1]) * steps, key=lambda move: move.kind)
    return [Move(kind, dt * sum(move.amount for move in run)) for kind, run in runs]


def forces_per_step(integrator: str) -> int:
    return (len(moves(integrator, 1)) - 1) // 2


@cache
def stability_limit(integrator: str) -> float:
    """The largest ω dt up to which a harmonic oscillator stays bounded."""
    step = np.arange(1, 4001) / 1000
    q, p = np.eye(2)[:, :, None] * np.ones_like(step)
    for kind, share in moves(integrator, 1):
        q, p = (q + share * step * p, p) if kind == "drift" else (q, p - share * step * q)
    return float(step[np.argmax(np.abs(q[0] + p[1]) > 2) - 1])
