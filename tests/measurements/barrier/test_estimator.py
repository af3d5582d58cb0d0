"""The shots, the ladder and its planner, on barriers whose rates are known."""

import numpy as np
import pytest
from scipy.special import i0

from simcore.base.record import Record
from simcore.measurements.barrier.chains import N_BINS
from simcore.measurements.barrier.path import Grid, crossover, lay
from simcore.measurements.barrier.planner import climb
from simcore.measurements.barrier.result import result
from simcore.measurements.barrier.settings import Ladder, blocks
from simcore.measurements.barrier.shots import ridge_weight, shoot
from simcore.statistics.free_energy import weights
from simcore.theory.model import Model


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


@pytest.mark.parametrize("top", [0.28, 0.4])
def test_shots_give_the_exact_rate_of_a_particle(top):
    rng, particle, n = np.random.default_rng(1), Particle(), np.linspace(-0.5, 0.5, 20000)
    density = np.exp(particle.A * np.cos(2 * np.pi * n)) / i0(particle.A)
    weight, fluxes = density * ridge_weight(n, top), []
    for particle.x in rng.choice(n, 1500, p=weight / weight.sum()).tolist():
        restore = lambda start=particle.x: setattr(particle, "x", start)  # noqa: E731
        shot = shoot(particle, particle.height, restore, top, rng)
        fluxes.append(shot.flux(top, particle.interval))
    assert weight.mean() * np.mean(fluxes) == pytest.approx(2 / i0(particle.A) ** 2, rel=0.13)


N, BETA, FLUX = 12, 8.0, 0.02
GRID = Grid(Ladder(N), Model(BETA, 0.0))
DEEP = GRID.at(7.5)
UNIT = (weights(GRID.at(0)) - weights(GRID.at(1)))[2]


def phases(model, role):
    """Σ|φ|² is a mixture of two Gaussians, and the top keeps to the lower for longer."""
    centres, logs = np.array([0.0, 3.0]), np.array([0, 0] if role == "free" else [-3, -14])
    position = GRID.position(model)
    logs = logs + centres * position + position**2 / 2
    return centres + position, np.exp(logs - np.logaddexp(*logs)), np.logaddexp(*logs)


def log_top(model):
    return phases(model, "top")[2] - phases(model, "free")[2]


def made_up(job, fault=None):
    """The record of a chain with 20 independent samples in a block."""
    (rung, chain), size = job, blocks(job.chain)
    rng = np.random.default_rng([rung.seed, chain, len(rung.role), round(1e7 * rung.v2)])
    centres, shares, _ = phases(rung.model, "free" if rung.role == "free" else "top")
    if fault == "hysteresis" and rung.role == "free":
        shares = np.eye(2)[chain % 2]
    samples = (rng.choice(centres, (size, 20), p=shares) + rng.normal(size=(size, 20))) / UNIT
    entries = rng.poisson(100 * np.exp(log_top(rung.model)), size)
    record, peak = Record(attrs={"interval": 0.4}), 0.01 if rung.role == "free" else 0.47
    peak = min(peak, 0.36) if fault == "noise" else peak
    record.add("sums", "block term", np.outer(samples.mean(axis=1), [0, 0, 1]))
    record.add(
        "covariance", "block term other", samples.var(axis=1)[:, None, None] * np.diag([0, 0, 1])
    )
    record.add("histogram", "block bin", [np.histogram([peak], N_BINS)[0]] * size)
    record.add("acceptance", "block", np.full(size, 0.01 if fault == "stuck" else 0.5))
    record.add("on_top", "block", entries / 100)
    record.add("entries", "block", entries)
    if rung.role == "shots":
        wound = rng.random((size, 8)) < (0.01 if fault == "few" else 0.4)
        record.add("flux", "block", FLUX * wound.mean(axis=1) / 0.4)
        record.add("winding", "shot", wound.ravel().astype(int))
        for name, value in {"slip": 0, "finished": 1, "origin": 0, "looks": 1, "n": 0.5}.items():
            record.add(name, "shot", np.full(wound.size, value))
        record.add("density", "row column", np.ones((N, N)))
    return record


def surveyed(fault=None, **settings):
    return climb(Ladder(N, **settings), [DEEP], lambda jobs: [made_up(j, fault) for j in jobs])


def test_the_ladder_is_unbiased_meets_its_target_and_its_errors_cover():
    surveys = [surveyed(seed=seed, target_error=0.25) for seed in range(120)]
    value, error = np.array([[s.log_rate[0], s.log_rate_err[0]] for s in surveys]).T
    pulls = (value - log_top(DEEP) - np.log(FLUX)) / error
    assert log_top(DEEP) < -13
    assert error.min() > 0.12 and error.max() <= 0.25
    assert abs(pulls.mean()) < 0.35
    assert pulls.std() == pytest.approx(1, abs=0.2)
    assert sum(bool(result(survey).attrs["warnings"]) for survey in surveys) <= 4


def test_a_smaller_target_keeps_nearly_every_chain():
    rough, fine = (set(surveyed(target_error=target).plan.jobs) for target in (0.4, 0.1))
    assert len(rough - fine) <= 0.05 * len(rough) < len(fine - rough)


@pytest.mark.parametrize(
    ("fault", "warning"),
    [("stuck", "is stuck"), ("hysteresis", "hysteresis"), ("noise", "of noise"), ("few", "wound")],
)
def test_a_faulty_ladder_says_so(fault, warning):
    assert warning in result(surveyed(fault, most_chains=40)).attrs["warnings"]


def test_points_share_rungs_and_a_first_order_transition_is_passed_round():
    near, far = (lay(Ladder(N), [GRID.at(position)]) for position in (5.5, 11.5))
    assert set(near[:-1]) < set(far)
    path = lay(Ladder(N), [Model(BETA, crossover(BETA, 0.2, True) + 0.03, 0.2)])
    assert path[0].lam == 0.5 > path[-1].lam
    assert all(m.v2 > crossover(BETA, m.lam, True) for m in path if m.lam < 0.5)
