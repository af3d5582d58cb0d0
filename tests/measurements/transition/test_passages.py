"""The estimator and the search on a toy whose free energy is known, and which lags and is noisy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from simcore.base.statistics.segments import Segments
from simcore.measurements.transition.estimate import Passages
from simcore.measurements.transition.phases import Phases
from simcore.measurements.transition.planner import Outcome, first_round
from simcore.measurements.transition.route import Route, potential_weights
from simcore.measurements.transition.settings import Circuit, Search
from simcore.theory.condensate import condensate, condensate_slope, expected_y_c

N, BETA, X = 32, 8, 0.036
CIRCUIT = Circuit(N, BETA, X, y=0.0165, slowness=0.5)
Y_C, JUMP, SLOPE, CHI, MEMORY = 0.0158, 1.2, -1.25, 30.0, 0.8


def toy(circuit, trips, rng, y_c=Y_C, lag=0.001):
    """Sums that give f = 0 in the symmetric phase, and Jd − χd²/2 in the broken, with d the
    distance in y from the critical line. The two are blended on the way."""
    route, volume = Route(circuit), circuit.volume
    out, back, (x, y) = route.parts["out"], route.parts["back"], route.couplings.T
    broken = np.zeros(len(x))
    broken[route.parts["broken"]] = 1
    broken[out] = np.clip((np.arange(out.stop - out.start) / route.block - 8) / 12, 0, 1)
    broken[back] = broken[out][::-1]
    mean = broken * (JUMP - CHI * np.clip(y - y_c - SLOPE * (x - X), -0.02, 0.02))
    white = rng.standard_normal((trips, len(x) + 100)) * np.sqrt(1 - MEMORY**2)
    noise = lfilter([1], [1, -MEMORY], white)[:, 100:] * np.sqrt((1e-3 + broken * CHI) / volume)
    offset, slope = np.array([(condensate(0, BETA, v), condensate_slope(BETA, v)) for v in x]).T
    quadratic = N**3 * (mean + noise - offset) / slope
    # Σ|φ|⁴ is chosen so that ∂f/∂x = −SLOPE ∂f/∂y.
    by_x = (potential_weights(circuit, X + 1e-6, y_c) - potential_weights(circuit, X, y_c)) / 1e-6
    quartic = (-SLOPE * (mean + noise) * volume - by_x[1] * quadratic) / by_x[0]
    # On the ways it is shifted, so that the mean work is the difference of f, plus the lag.
    quiet = N**3 * (mean - offset) / slope
    work = route.steps[:, 1] @ quiet[out]
    work += route.steps[:, 0] @ (-SLOPE * mean * volume - by_x[1] * quiet)[out] / by_x[0]
    d = circuit.y - circuit.gap - y_c
    wanted = volume * (JUMP * d - CHI * d**2 / 2 + 2 * circuit.gap * condensate(0, BETA, X))
    along = route.steps[:, 0] / (route.steps[:, 0] @ route.steps[:, 0])
    quartic[:, out] += (wanted - work + lag * JUMP * volume) * along
    quartic[:, back] += (wanted - work - lag * JUMP * volume) * along[::-1]
    return np.stack([quartic, quadratic], axis=-1)


def test_the_steps_of_the_route_add_up_to_the_gap():
    circuit = replace(CIRCUIT, gap=0.004)
    ends = [potential_weights(circuit, X, circuit.y + side * 0.004) for side in (1, -1)]
    assert Route(circuit).steps.sum(axis=0) == pytest.approx(ends[1] - ends[0], abs=1e-12)


def test_the_route_is_that_of_stored_trips():
    """If this fails, raise the version of the stage `trip`."""
    assert Route(CIRCUIT).couplings.sum(axis=0) == pytest.approx(
        [109.08760344, -19.998561322], rel=1e-9
    )


@pytest.mark.parametrize("gap", [0, 0.002])
def test_the_estimates_are_unbiased(gap):
    circuit = replace(CIRCUIT, gap=gap)
    found = Passages(Route(circuit), toy(circuit, 1000, np.random.default_rng(1)))
    assert found.y_c.value == pytest.approx(Y_C, abs=3 * found.noise.error)
    assert found.noise.error < 5e-5
    assert found.lag.value == pytest.approx(0.001, rel=0.15)
    assert found.jump.value == pytest.approx(JUMP, abs=0.01)
    assert found.condensate("broken").value == pytest.approx(JUMP, abs=0.01)
    assert found.condensate("symmetric").value == pytest.approx(0, abs=0.001)
    assert found.dy_c_dx.value == pytest.approx(SLOPE, rel=0.01)


def test_the_errors_of_four_trips_are_honest():
    route, powers = Route(CIRCUIT), toy(CIRCUIT, 800, np.random.default_rng(2), lag=0)
    runs = [Passages(route, four) for four in np.split(powers, 200)]
    for truth, results in ((Y_C, [r.y_c for r in runs]), (JUMP, [r.jump for r in runs])):
        pulls = np.array([(each.value - truth) / each.error for each in results])
        assert np.sqrt(np.mean(pulls**2)) == pytest.approx(1, abs=0.17)


def test_whole_chains_tell_of_a_memory_longer_than_the_segments():
    offsets = np.random.default_rng(3).standard_normal((50, 1))
    plain = 20 * offsets.std(ddof=1) / 50**0.5
    assert Segments(np.tile(offsets, 20)).error == pytest.approx(plain, rel=0.01)


def melt(powers, circuit, trips):
    powers[trips, Route(circuit).parts["broken"].stop - 50 :, 1] = powers[0, 100, 1]
    return powers


def test_a_trip_that_melts_is_left_out():
    powers = melt(toy(CIRCUIT, 4, np.random.default_rng(4)), CIRCUIT, [2])
    assert Phases(Route(CIRCUIT), powers).kept.tolist() == [True, True, False, True]


def search(y_c, holds, **settings):
    """The rounds, in a toy whose broken phase lasts up to `holds` above y_c."""
    rng, rounds = np.random.default_rng(5), []
    now = first_round(Search(N, BETA, X, **settings))
    while now:
        powers = toy(now.circuit, now.chains, rng, y_c)
        if now.y - now.gap > y_c + holds:
            powers = melt(powers, now.circuit, slice(None))
        rounds.append(Outcome(now, powers))
        now = rounds[-1].next_round()
    return rounds


@pytest.mark.parametrize("miss", [-0.012, -0.005, 0, 0.012])
def test_a_search_recovers_from_a_bad_guess(miss):
    y_c = expected_y_c(X, BETA) + miss
    last = search(y_c, holds=0.003)[-1]
    assert not list(last.cautions())
    assert last.round.gap == 0 and abs(last.round.y - y_c) < 0.003
    assert abs(last.passages.y_c.value - y_c) < 3 * last.passages.y_c.error <= 0.0015


def test_a_search_ends_without_a_number_if_no_phase_lasts_to_y_c():
    last = search(expected_y_c(X, BETA), holds=-0.002)[-1]
    assert last.passages is None
    assert [caution.code for caution in last.cautions()] == ["phases_not_held"]


def test_a_search_that_meets_its_cap_says_so():
    last = search(Y_C, holds=0.01, target_error=1e-4, most_chains=4)[-1]
    assert [caution.code for caution in last.cautions()] == ["y_c_target_missed"]
