"""What a spacing and a box do to the sphaleron's energy, from the classical solution."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from simcore.theory.sphaleron import artefact_coefficient, image_terms

BAR = np.array([1, -1, -1, -1])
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


def grid(N):
    return np.moveaxis(np.indices((N,) * 3), 0, -1) - (N - 1) / 2


def links(X, profile):
    """Along each, the hedgehog's A has one direction. `profile` is its size against r."""
    U = []
    for step in np.eye(3):
        axis, angle = np.cross(X, step), 0
        for t, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            r = size(X + step * (1 + t) / 2)
            angle += weight / 2 * profile(r) * size(axis) / r**2
        U.append(np.concatenate([np.cos(angle), -np.sin(angle) * axis / size(axis)], -1))
    return U


def energy(x, mass, U, phi, window=lambda offset: 1):
    """α_W E/2m_W at m_W a = `mass`."""
    axes, V = np.eye(3), np.sum(window(0) * 4 * x * (size(phi) ** 2 - mass**2 / 2) ** 2)
    for m in range(3):
        V += np.sum(window(axes[m]) * (times(U[m], np.roll(phi, -1, m)) - phi) ** 2)
    for m, n in combinations(range(3), 2):
        one, other = times(U[m], np.roll(U[n], -1, m)), times(U[n], np.roll(U[m], -1, n))
        V += np.sum(window(axes[m] + axes[n]) * (one - other) ** 2 / 2)
    return V / (2 * np.pi * mass)


def on_a_lattice(x, mass, f, h):
    """The solution is stationary, so to order a² this is the energy of the lattice's own saddle."""
    X = grid(2 * int(EDGE / mass) + 2)
    phi = np.concatenate([0 * size(X), X / size(X)], -1) * h(mass * size(X)) * mass / 2**0.5

    def window(offset):
        return np.exp(-((mass * size(X + offset / 2) / REACH) ** 6))

    return energy(x, mass, links(X, lambda r: f(mass * r)), phi, window)


def in_a_box(x, mass, N, f, h):
    """By a descent with momentum. It keeps the start's parity, and so stays on the ridge."""
    X, roll = grid(N), np.roll
    U = links(X, lambda r: (1 - f(mass * r)) * np.maximum(1 - (2 * r / N) ** 6, 0))
    phi, speeds = np.eye(4)[0] * h(mass * size(X)) * mass / 2**0.5, 0
    for _ in range(70):
        pulls = [2 * times(phi, BAR * roll(phi, -1, m)) for m in range(3)]
        for m, n in permutations(range(3), 2):
            pulls[m] += times(times(U[n], roll(U[m], -1, n)), BAR * roll(U[n], -1, m))
            pulls[m] += roll(times(times(BAR * U[n], U[m]), roll(U[n], -1, m)), 1, n)
        force = -(6 + 8 * x * (size(phi) ** 2 - mass**2 / 2)) * phi
        for m in range(3):
            force += times(U[m], roll(phi, -1, m)) + roll(times(BAR * U[m], phi), 1, m)
        turns = [W - u * (W * u).sum(-1, keepdims=True) for W, u in zip(pulls, U, strict=True)]
        speeds = 0.75 * speeds + 0.2 * np.array([*turns, force])
        U, phi = (U + speeds[:3]) / size(U + speeds[:3]), phi + speeds[3]
    return energy(x, mass, U, phi)


@pytest.mark.parametrize("x", [0.03, 0.125, 0.4])
def test_the_artefacts_coefficient_is_that_of_the_classical_solution(x):
    masses, solution = np.array([0.45, 0.55, 0.65]), profiles(x)
    energies = [on_a_lattice(x, mass, *solution) for mass in masses]
    _, slope, limit = np.polyfit(masses**2, energies, 2)
    assert -slope == pytest.approx(artefact_coefficient(x), rel=0.06)
    if x == 0.125:
        assert limit == pytest.approx(1.8, abs=0.02), "Tang and Smit's B"


@pytest.mark.slow
@pytest.mark.parametrize("x", [0.05, 0.29])
def test_its_images_are_those_of_the_classical_solution_in_a_box(x):
    """With v = 2 and a = ½ in units of g₃, so that E/T is 8π α_W E/2m_W."""
    sizes, solution = np.array([8, 10, 12, 16]), profiles(x)
    found = -8 * np.pi * np.array([in_a_box(x, 0.5, N, *solution) for N in sizes])
    expected = sum(image_terms(2, (8 * x) ** 0.5, sizes / 2))
    assert found[:-1] - found[-1] == pytest.approx(expected[:-1] - expected[-1], rel=0.2)
