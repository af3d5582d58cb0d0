"""From made-up patches, with artefacts and noise, to an atlas of the continuum."""

from dataclasses import asdict

import numpy as np
import pytest

from simcore import atlas
from simcore.atlas.grid import Atlas
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.measurements.atlas.data import ABSOLUTE, AtlasData, Critical, Site
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.atlas.study import atlas_of
from simcore.theory.condensate import expected_y_c
from simcore.theory.three_d import improved_couplings, lattice_model


def y_c(x, a=0):
    return np.vectorize(expected_y_c)(x) + 0.001 - 0.008 * a


def v_of(x, depth):
    return 0.7 + 0.03 / x + np.sqrt((depth + 0.004) / x)


def rate_of(x, v, a=0):
    return 12 - (17 + np.log(x / 0.05)) * v + 0.5 * (v * a) ** 2 * v


def column(rng, beta, x, run):
    measured, a = AtlasData(), 4 / beta
    measured.criticals.append(Critical(beta, x, y_c(x, a) + 1e-4 * rng.standard_normal(), 1e-4))
    depths = x * np.array([0, 0.05, 0.15, 0.3, 0.5, 0.8])
    for depth in depths:
        v = v_of(x, depth) + 0.002 * rng.standard_normal()
        measured.sites.append(Site(4 * beta, beta, x, y_c(x, a) - depth, v**2 / 2, 0.002 * v))
    measured.covariance = 0.02 * np.minimum.outer(*[np.arange(1, 7)] * 2)
    rates = rng.multivariate_normal(rate_of(x, v_of(x, depths), a), measured.covariance)
    measured.rated, measured.runs = list(range(6)), [run] * 6
    measured.rates = list(rates if run == ABSOLUTE else rates + 9)
    record = measured.record()
    record.attrs |= asdict(AtlasRun("ladder", 4 * beta, beta, f"[{x}]"))
    return record


def test_the_atlas_is_the_continuum_within_its_errors():
    rng, runs = np.random.default_rng(1), {6: ABSOLUTE, 8: 0, 12: ABSOLUTE}
    collected = [
        column(rng, b, x, run) for b, run in runs.items() for x in (0.03, 0.04, 0.05, 0.06)
    ]
    made = Atlas(atlas_of(collected).record)
    x = rng.uniform(0.03, 0.06, 200)
    depth = x * rng.uniform(0.03, 0.5, 200)
    y, v = y_c(x) - depth, v_of(x, depth)
    for (value, error), truth, largest in (
        (atlas.critical_y(x, made, 0), y_c(x), 0.001),
        (atlas.condensate(x, y, atlas=made, z=0), v**2 / 2, 0.06),
        (atlas.log_kappa_prime(x, y, atlas=made, z=0), rate_of(x, v), 0.9),
    ):
        assert np.max(abs(value - truth) / error) < 3 and error.max() < largest
    artefact = rate_of(x, v, 4 / 6) - rate_of(x, v)
    assert artefact.mean() > 2.5 * error.mean(), "a missing limit would have been seen"
    assert made.x_range == pytest.approx((0.03, 0.06)) and made.record["rate_value"].size == 72


def test_a_lattices_couplings_are_found_again():
    assert improved_couplings(6, lattice_model(6, 0.3, -0.7)) == pytest.approx((0.3, -0.7), 1e-12)


def test_no_two_ladders_share_a_chain():
    entry = {"method": "ladder", "N": 12, "beta": 6, "x": [0.05, 0.06], "v": [2]}
    one, other = load_plan({"atlas": {"patches": [entry]}}).measurements
    assert one.run.ladder.seed != other.run.ladder.seed


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"v": None}, "entry 1: the method ladder needs v"),
        ({"above": [0.1]}, "takes no above"),
        ({"N": 13}, "even N"),
        ({"N": None}, "even N"),
        ({"N_large": 24}, "only a line"),
        ({"v": [1.0]}, "does not reach down to v = 1"),
        ({"method": "transition", "v": None, "x": [0.2]}, "transition ends"),
        ({"method": "hypercharge"}, "needs a z above 0"),
        ({"method": "guess"}, "guess"),
        ({"method": "condensates", "barrier_depth": 2}, "takes no barrier_depth"),
    ],
)
def test_bad_patches_are_refused(changes, message):
    entry = {"method": "ladder", "N": 12, "beta": 6, "x": [0.03], "v": [2.2]} | changes
    with pytest.raises(InputError, match=message):
        load_plan({"atlas": {"patches": [{k: v for k, v in entry.items() if v}]}})
