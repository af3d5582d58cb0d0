"""The models' couplings, against an independent implementation and against what must hold."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from simcore.errors import InputError
from simcore.models import SMEFT, Couplings, ParticleModel, StandardModel
from simcore.theory import standard_model
from simcore.theory.particle_models.naming import model_class, with_parameters
from simcore.theory.particle_models.ranges import combinations
from simcore.theory.particle_models.running import INPUT_SCALE, INPUTS, LOOP, parameters_at


@pytest.mark.parametrize(
    ("T", "expected"),
    [
        (100, (0.39642, 0.30850, -3.28109, 0.32395)),
        (130, (0.39477, 0.29707, -1.12588, 0.32626)),
        (160, (0.39347, 0.28834, -0.05748, 0.32809)),
        (1000, (0.38239, 0.22112, 1.89398, 0.34466)),
    ],
)
def test_the_standard_model_meets_an_independent_implementation(T, expected):
    found = StandardModel().track(T)
    found = np.concatenate([found.g3sq_over_T, found.x, found.y, found.z])
    assert found == pytest.approx(expected, rel=1e-5, abs=6e-6)


def test_the_gauge_coupling_runs_as_its_closed_form():
    mu = np.geomspace(10, 1e16, 9)
    exact = 1 / (1 / INPUTS.g2 + 19 / 3 * LOOP * np.log(mu / INPUT_SCALE))
    assert parameters_at(mu).g2 == pytest.approx(exact, rel=1e-6)


def vanishing_mass(model):
    T = np.linspace(150, 175, 200)
    return np.interp(0, model.track(T).y, T)


def test_the_variations_move_the_vanishing_of_the_mass_as_is_known():
    """From 161.4 to 163.2 GeV for μ from T to 4πT, and by −2.5 GeV for the gluons' screening."""
    model = StandardModel()
    moved = {name: list(map(vanishing_mass, each)) for name, each in model.variations().items()}
    assert vanishing_mass(model) == pytest.approx(162.26, abs=0.01)
    scales = [vanishing_mass(StandardModel(mu_over_T=n * np.pi)) for n in (1, 4)]
    assert scales == pytest.approx([161.4, 163.2], abs=0.06)
    assert min(moved["scale"]) <= scales[0] < scales[1] <= max(moved["scale"])
    assert moved["gluon screening"] == pytest.approx([162.26 - 2.5], abs=0.05)


def test_the_reduction_meets_the_fits_to_published_curves():
    track = StandardModel().track(T := np.linspace(130, 170, 5))
    coupling, x, y = np.transpose([standard_model.couplings(each) for each in T])
    assert track.g3sq_over_T == pytest.approx(coupling, rel=0.005)
    assert track.x == pytest.approx(x, abs=0.01)
    assert track.y == pytest.approx(y, abs=0.01)


@pytest.mark.parametrize(
    ("Lambda", "T", "x", "c6"), [(850, 131.8, 0.0385, 0.0240), (700, 115.3, -0.0984, 0.0271)]
)
def test_smeft_meets_an_independent_implementation(Lambda, T, x, c6):
    found = SMEFT(Lambda).track(T)
    assert (*found.x, *found.c6) == pytest.approx((x, c6), abs=5e-5)


def test_smeft_keeps_the_vacuum_and_decouples():
    """Towards T = 0 its terms add nothing to the potential's slope and curvature at v."""
    T, v2 = np.array([2.0]), 246.22**2
    own, standard = SMEFT(600).couplings(T), StandardModel().couplings(T)
    standard = standard.at_scale(own.mu3)
    mass, quartic = own.m3sq - standard.m3sq, (own.lambda3 - standard.lambda3) / T
    c, sextic = v2 / 2, own.c6 / T**2
    assert quartic == pytest.approx(-3 * sextic * c, rel=1e-3)
    assert mass == pytest.approx(-2 * quartic * c - 3 * sextic * c**2, rel=1e-3)
    assert SMEFT(1e9).theory().columns == pytest.approx(StandardModel().theory().columns, abs=1e-9)


@dataclass(frozen=True)
class Simple(ParticleModel):
    T_0: float
    x: float = 0.1

    def couplings(self, T):
        g3sq = 0.4 * T
        return Couplings(g3sq, 0.3 * g3sq, self.x * g3sq, 0.3 * (T**2 - self.T_0**2), mu3=g3sq)


@pytest.mark.parametrize("T_0", [30, 150, 5000])
def test_a_model_finds_its_own_range(T_0):
    cold, *_, hot = Simple(T_0).theory().epochs
    assert T_0 / 2 < cold.T < T_0 < hot.T < 2 * T_0
    assert cold.barrier > 55 and hot.y > 0.5
    assert (cold.x, cold.z, cold.c6) == pytest.approx((0.1, 0.3, 0))


def test_a_wider_range_keeps_the_values_of_a_narrower_one():
    narrow, wide = StandardModel().theory(131, 163), StandardModel().theory(50, 1000)
    assert narrow.range == (131, 163)
    assert narrow.at(150) == wide.at(150)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Simple(150, x=-0.01).theory(), "no transition.*give c6"),
        (lambda: Simple(0).theory(), "no transition: it is symmetric"),
        (lambda: Simple(np.nan).theory(), "not finite"),
        (lambda: StandardModel().theory(T_min=1), "lie within 8 to"),
        (lambda: replace(SMEFT(700), Lambda=-1), "Lambda is -1"),
        (lambda: with_parameters(SMEFT, {}), "needs a value of Lambda"),
        (lambda: with_parameters(SMEFT, {"L": 1}), "no parameter 'L'; it has: Lambda"),
        (lambda: combinations({"a": "1:2"}), "FIRST:LAST:COUNT"),
        (lambda: combinations({"a": "1:2:2.5"}), "whole COUNT"),
        (lambda: combinations({"a": "1,x"}), "give a number"),
        (lambda: combinations({"a": "1:2:999", "b": "1:2:999"}), "past the limit"),
        (lambda: model_class("absent.py"), "no such file"),
    ],
)
def test_what_cannot_be_is_told(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_ranges_make_a_grid():
    points = combinations({"a": "0.1:0.3:3", "b": "5,7", "c": "1e3"})
    assert points[:3] == [{"a": a, "b": b, "c": 1000} for a, b in ((0.1, 5), (0.1, 7), (0.2, 5))]
    assert len(points) == 6
