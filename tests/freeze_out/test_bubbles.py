"""The wall and the critical bubble, against quadrature and a numerical bounce."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from simcore.freeze_out.bubbles import WALL_SPEED, Wall

WALL = Wall(np.array(1.7), np.array(0.07))


def potential(phi, depth):
    c = phi**2 / 2
    return -depth * c + WALL.barrier * c * (1 - phi / np.sqrt(2 * WALL.jump)) ** 2


def numerical_action(depth, B=0.0):
    """By overshooting and undershooting, for Z = 1. Then S is two thirds of the gradient energy."""
    A, top = float(WALL.barrier), float(np.sqrt(2 * WALL.jump))
    force = np.polynomial.Polynomial([0, A - depth, -3 * A / top, 2 * A / top**2])
    force += np.polynomial.Polynomial([0, B, 0, -4 * B / top**2, 0, 3 * B / top**4])

    def equations(r, state):
        phi, slope, _ = state
        return slope, force(phi) - 2 * slope / r, 4 * np.pi * r**2 * slope**2 / 3

    def overshoots(r, state):
        return state[0]

    def turns(r, state):
        return state[1]

    overshoots.terminal = turns.terminal = True
    turns.direction = 1
    *_, hill, minimum = sorted(root.real for root in force.trim().roots() if not root.imag)
    near, far = -30.0, np.log(minimum - hill)
    for _ in range(22):
        middle = (near + far) / 2
        start = [minimum - np.exp(middle), 0, 0]
        run = solve_ivp(
            equations,
            (1e-6, 1e3),
            start,
            "DOP853",
            events=(overshoots, turns),
            rtol=1e-8,
            atol=1e-12,
        )
        near, far = (middle, far) if run.t_events[0].size else (near, middle)
    return run.y[2, -1]


@pytest.mark.parametrize("share", [0.12, 0.3, 0.8])
def test_the_fitted_bounce_is_the_numerical_one(share):
    depth = share * WALL.barrier
    assert WALL.action(depth) == pytest.approx(WALL.root_Z**3 * numerical_action(depth), rel=0.02)


@pytest.mark.parametrize(("B", "share"), [(0.03, 0.25), (0.15, 0.55), (1.0, 0.85)])
def test_so_it_is_with_a_sextic_term(B, share):
    wall = WALL._replace(sextic=B)
    depth = share * wall.spinodal
    assert wall.action(depth) == pytest.approx(
        wall.root_Z**3 * numerical_action(depth, B), rel=0.07
    )
    fall = (wall.action(depth - 1e-7) - wall.action(depth + 1e-7)) / 2e-7
    assert wall.action_fall(depth) == pytest.approx(fall, rel=1e-4)
    found = wall.nucleation_depth(cooling := np.array(1e-15))
    filled = 8 * np.pi * WALL_SPEED**3 * np.exp(-wall.action(found))
    assert np.log(filled / (cooling * wall.action_fall(found)) ** 4) == pytest.approx(0, abs=0.05)


def test_the_tension_is_the_integral_through_the_wall():
    def density(phi):
        return np.sqrt(2 * max(1 - 11 / (16 * np.pi * phi), 0) * potential(phi, 0))

    tension, _ = quad(density, 11 / (16 * np.pi), np.sqrt(2 * WALL.jump))
    assert WALL.tension == pytest.approx(tension, rel=1e-6)
    depth = 1e-3 * WALL.barrier
    thin_wall = 16 * np.pi * tension**3 / (3 * (depth * WALL.jump) ** 2)
    assert WALL.action(depth) == pytest.approx(thin_wall, rel=0.02)


def test_the_barrier_gives_the_slope_of_the_condensate():
    phi = np.linspace(1.5, 2.2, 700_001)
    colder, warmer = (phi[np.argmin(potential(phi, depth))] ** 2 / 2 for depth in (2e-4, -2e-4))
    found = Wall.of(WALL.jump, (warmer - colder) / 4e-4)
    assert found.barrier == pytest.approx(WALL.barrier, rel=1e-3)


def test_bubbles_fill_space_at_the_nucleation_depth():
    """The share left in the symmetric phase is exp(−I), with I = (4π/3) v³ ∫ Γ (t − t′)³ dt′."""
    cooling = 2e-15
    depth = WALL.nucleation_depth(np.array(cooling))
    earlier = np.linspace(0.8, 1, 4001) * depth
    times = (depth - earlier) / cooling
    covered = 4 * np.pi / 3 * WALL_SPEED**3 * np.exp(-WALL.action(earlier)) * times**3
    assert 0.6 < np.trapezoid(covered, -times) < 1
    step = WALL.action(depth - 1e-7) - WALL.action(depth + 1e-7)
    assert WALL.action_fall(depth) == pytest.approx(step / 2e-7, rel=1e-6)
