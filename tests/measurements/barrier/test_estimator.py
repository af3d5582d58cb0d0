"""The shots, the ladder and its planner, on barriers whose rates are known."""

import numpy as np
import pytest
from scipy.special import i0

from simcore.measurements.barrier.path import crossover, lay
from simcore.measurements.barrier.planner import LadderRound, climb
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.barrier.shots import ridge_weight, shoot
from simcore.theory.model import Model
from tests.measurements.barrier.toy import BETA, DEEP, FLUX, GRID, N, log_top, made_up


class Particle:
    """Brownian motion with D = 1 in the potential −A cos 2πx, and so Γ = 2/I₀(A)²."""

    A, STEP, interval, wait = 6.0, 4e-5, 1.6e-4, 0.004

    def start(self, rng, backward):
        pass

    def advance(self, rng):
        for noise in rng.standard_normal(4).tolist():
            force = -2 * np.pi * self.A * np.sin(2 * np.pi * self.x)
            self.x += force * self.STEP + (2 * self.STEP) ** 0.5 * noise

    def height(self):
        return self.x - round(self.x)


@pytest.mark.parametrize(("top", "steep"), [(0.28, False), (0.4, False), (0.35, True)])
def test_shots_give_the_exact_rate_of_a_particle(top, steep):
    rng, particle, n = np.random.default_rng(1), Particle(), np.linspace(-0.5, 0.5, 20000)
    density = np.exp(particle.A * np.cos(2 * np.pi * n)) / i0(particle.A)
    weight, fluxes = density * ridge_weight(n, top), []
    for particle.x in rng.choice(n, 1500, p=weight / weight.sum()).tolist():
        restore = lambda start=particle.x: setattr(particle, "x", start)  # noqa: E731
        shot = shoot(particle, particle.height, restore, top, rng, steep)
        fluxes.append(shot.flux(top, particle.interval))
    assert weight.mean() * np.mean(fluxes) == pytest.approx(2 / i0(particle.A) ** 2, rel=0.13)


def analysed(fault=None, **settings):
    return climb(
        Ladder(N, **settings), [DEEP], lambda chain_ids: [made_up(j, fault) for j in chain_ids]
    )


def test_the_ladder_is_unbiased_meets_its_target_and_its_errors_cover():
    analyses = [analysed(seed=seed, target_error=0.25) for seed in range(120)]
    value, error = np.array([[s.log_rate[0], s.log_rate_err[0]] for s in analyses]).T
    pulls = (value - log_top(DEEP) - np.log(FLUX)) / error
    assert log_top(DEEP) < -13
    assert error.min() > 0.12 and error.max() <= 0.25
    assert abs(pulls.mean()) < 0.35
    assert pulls.std() == pytest.approx(1, abs=0.2)
    assert sum(bool(result(analysis).attrs["warnings"]) for analysis in analyses) <= 4


@pytest.mark.slow
def test_the_errors_cover_although_the_rounds_select_them_where_chains_are_slow():
    """The scatter of 800 pulls is known to 2.5%."""
    analyses = (analysed("slow", seed=seed, target_error=0.4) for seed in range(800))
    value, error = np.array([[s.log_rate[0], s.log_rate_err[0]] for s in analyses]).T
    assert np.std((value - log_top(DEEP) - np.log(FLUX)) / error) == pytest.approx(1, abs=0.05)


def test_a_smaller_target_keeps_nearly_every_chain():
    rough, fine = (set(analysed(target_error=target).plan.chain_ids) for target in (0.4, 0.1))
    assert len(rough - fine) <= 0.05 * len(rough) < len(fine - rough)


@pytest.mark.parametrize(
    ("fault", "warning"),
    [
        ("stuck", "is stuck"),
        ("hysteresis", "hysteresis"),
        ("noise", "thermal noise"),
        ("few", "changed the vacuum"),
    ],
)
def test_a_faulty_ladder_says_so(fault, warning):
    assert warning in result(analysed(fault, most_chains=40)).attrs["warnings"]


def test_points_share_rungs_and_a_first_order_transition_is_passed_round():
    near, far = (lay(Ladder(N), [GRID.at(position)]) for position in (5.5, 11.5))
    assert set(near[:-1]) < set(far)
    path = lay(Ladder(N), [Model(BETA, crossover(Model(BETA, 0, 0.2), True) + 0.03, 0.2)])
    assert path[0].lam == 0.5 > path[-1].lam
    assert all(m.v2 > crossover(m, True) for m in path if m.lam < 0.5)


def test_a_first_round_spares_rungs():
    lean, dense = (LadderRound.first(Ladder(N), [GRID.at(6.5)], dense) for dense in (False, True))
    assert set(dense.path) - set(lean.path) == {GRID.at(-2), GRID.at(6)}
