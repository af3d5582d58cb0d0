"""A barrier whose rate is known, and records of chains on it."""

import numpy as np

from simcore.base.record import Record
from simcore.measurements.barrier.free_chain import N_BINS
from simcore.measurements.barrier.path import Grid
from simcore.measurements.barrier.settings import Ladder, blocks
from simcore.theory.model import Model

N, BETA, FLUX = 12, 8.0, 0.02
GRID = Grid(Ladder(N), Model(BETA, 0.0))
DEEP = GRID.at(7.5)
UNIT = (np.array(GRID.at(0).weights) - np.array(GRID.at(1).weights))[2]


def phases(model, role):
    """Σ|φ|² is a mixture of two Gaussians, and the top keeps to the lower for longer."""
    centres, logs = np.array([0.0, 3.0]), np.array([0, 0] if role == "free" else [-3, -14])
    position = GRID.position(model)
    logs = logs + centres * position + position**2 / 2
    return centres + position, np.exp(logs - np.logaddexp(*logs)), np.logaddexp(*logs)


def log_top(model):
    return phases(model, "top")[2] - phases(model, "free")[2]


def made_up(chain_id, fault=None):
    """The record of a chain with 20 samples in a block. They are independent, unless it is `slow`:
    it then stays in one of the `phases` for about a block, as real chains do at the crossover."""
    (rung, chain), size = chain_id, blocks(chain_id.chain)
    rng = np.random.default_rng([rung.seed, chain, len(rung.role), round(1e7 * rung.v2)])
    centres, shares, _ = phases(rung.model, "free" if rung.role == "free" else "top")
    if fault == "hysteresis" and rung.role == "free":
        shares = np.eye(2)[chain % 2]
    chosen = rng.choice(centres, (size, 20), p=shares)
    if fault == "slow":
        changes = rng.random(chosen.size) < 1 / 20
        chosen = chosen.flat[np.cumsum(changes) - changes[0]].reshape(size, 20)
    samples = (chosen + rng.normal(size=(size, 20))) / UNIT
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
