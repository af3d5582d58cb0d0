import numpy as np
import pytest

from simcore.measurements.diffusion.departure import step_bias


def test_the_covariance_gives_the_known_bias_of_leapfrog_oscillators():
    """Leapfrog conserves p² + (1 − dt²/4) q², so ⟨q²⟩ leaves 1/β by a part dt²/8."""
    rng, dt, beta, V = np.random.default_rng(0), 0.3, 2.0, 50
    q, p = rng.normal(0, beta**-0.5, (2, 400, V))
    rows = []
    for _ in range(2000):
        rows.append([np.mean(q**2, axis=1), np.mean(p**2 + q**2, axis=1) / 2])
        p = p - dt / 2 * q
        q = q + dt * p
        p = p - dt / 2 * q
    q2, energy = np.transpose(rows, (1, 2, 0))
    t = np.arange(2000.0)
    # Free oscillators never forget, so average over the phase at which the lag catches them.
    found = np.mean([step_bias(t * s, q2, energy, beta * V) for s in np.linspace(0.5, 2, 60)])
    assert found == pytest.approx(dt**2 / 8 / beta, rel=0.25)
