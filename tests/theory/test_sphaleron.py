"""The a² term of the sphaleron's energy, from the classical solution on lattices.

That solution is stationary, so to order a² its own lattice energy is that of the lattice's saddle.
"""

from itertools import combinations

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from simcore.theory.sphaleron import artefact_coefficient

XI = np.geomspace(0.01, 60, 600)  # 2 m_W r
REACH, EDGE = 4, 6.6  # in 1/m_W: of the smooth window that the energy is summed in, and of the grid


def profiles(x):
    """f and h of the hedgehog, as functions of m_W r."""

    def slopes(xi, u):
        f, df, h, dh = u
        ddf = 2 * f * (1 - f) * (1 - 2 * f) / xi**2 - h**2 * (1 - f) / 4
        return df, ddf, dh, 2 * h * (1 - f) ** 2 / xi**2 + x * (h**2 - 1) * h - 2 * dh / xi

    def ends(near, far):
        return near[1] * XI[0] - 2 * near[0], near[3] * XI[0] - near[2], far[0] - 1, far[2] - 1

    h = np.tanh(XI / 3)
    guess = [h**2, np.gradient(h**2, XI), h, np.gradient(h, XI)]
    f, _, h, _ = solve_bvp(slopes, ends, XI, guess, tol=1e-6, max_nodes=10**5).sol(XI)
    return (lambda r: np.interp(2 * r, XI, f)), (lambda r: np.interp(2 * r, XI, h))


def size(a):
    return np.linalg.norm(a, axis=-1, keepdims=True)


def times(a, b):
    (a0, a), (b0, b) = np.split(a, [1], -1), np.split(b, [1], -1)
    return np.concatenate(
        [a0 * b0 - (a * b).sum(-1)[..., None], a0 * b + b0 * a + np.cross(a, b)], -1
    )


def energy(x, mass, f, h):
    """α_W E/2m_W at m_W a = `mass`."""
    half, axes = int(EDGE / mass) + 1, np.eye(3)
    X = np.moveaxis(np.indices((2 * half,) * 3), 0, -1) - half + 0.5
    phi = np.concatenate([0 * size(X), X / size(X)], -1) * h(mass * size(X)) * mass / 2**0.5
    U = []
    for step in axes:
        axis, angle = np.cross(X, step), 0
        for t, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            r = size(X + step * (1 + t) / 2)
            angle += weight / 2 * f(mass * r) * size(axis) / r**2
        U.append(np.concatenate([np.cos(angle), -np.sin(angle) * axis / size(axis)], -1))

    def total(density, offset):
        return (density * np.exp(-((mass * size(X + offset / 2) / REACH) ** 6))).sum()

    V = total(4 * x * (size(phi) ** 2 - mass**2 / 2) ** 2, 0)
    for m in range(3):
        V += total(size(times(U[m], np.roll(phi, -1, m)) - phi) ** 2, axes[m])
    for m, n in combinations(range(3), 2):
        one, other = times(U[m], np.roll(U[n], -1, m)), times(U[n], np.roll(U[m], -1, n))
        V += total(size(one - other) ** 2 / 2, axes[m] + axes[n])
    return V / (2 * np.pi * mass)


@pytest.mark.parametrize("x", [0.03, 0.125, 0.4])
def test_the_artefacts_coefficient_is_that_of_the_classical_solution(x):
    masses, solution = np.array([0.45, 0.55, 0.65]), profiles(x)
    _, slope, limit = np.polyfit(masses**2, [energy(x, mass, *solution) for mass in masses], 2)
    assert -slope == pytest.approx(artefact_coefficient(x), rel=0.06)
    if x == 0.125:
        assert limit == pytest.approx(1.8, abs=0.02), "Tang and Smit's B"
