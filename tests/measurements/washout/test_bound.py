"""From made-up ladders along the critical line to the bound on x."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import simcore
from simcore.base.cautions import as_attributes
from simcore.base.record import Record
from simcore.cli.main import main
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.measurements.results import Results
from simcore.measurements.washout import study
from simcore.measurements.washout.bubbles import HistoryChange
from simcore.measurements.washout.estimate import along_the_line
from simcore.point.langevin_step import usual_dt
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.condensate import condensate, condensate_slope, expected_y_c
from tests.support import ROOT

XS, STEEPNESS = [0.02, 0.024, 0.028, 0.033], 400


def lines(**keys):
    lattices = [{"N": 2 * beta, "beta": beta, "N_large": 4 * beta} for beta in (6, 8)]
    plan = load_plan({"washout": {"x": XS, "lattices": lattices, "z": 0, **keys}})
    return [each.line for each in plan.measurements]


def v(x):
    return 0.5 + 0.038 / x


def log_kappa(x, beta=np.inf):
    """With the a² term that the limit expects."""
    return 20 - 18 * v(x) + 2 * 2 * np.pi * 0.12 * (4 / beta) ** 2 * 4 * (v(x) / 2) ** 3


def analysis(line, N, models, xs, log_kappas):
    record, size = Record(attrs={"N": N, "findings": json.dumps([])}), len(models)
    for name in ("beta", "v2", "lam"):
        record.add(f"rung_{name}", "rung", [getattr(model, name) for model in models])
    record.add("stop_rung", "stop", np.arange(size))
    scales = [kappa_prime_per_lattice_rate(N, line.beta, m, usual_dt(m)) for m in models]
    record.add("log_Gamma", "stop", log_kappas - np.log(scales))
    record.add("log_Gamma_err", "stop", np.full(size, 0.3))
    record.add("log_Gamma_covariance", "stop other", np.full((size, size), 0.09))
    lost = {"phi2": 0, "rung_free": 0, "rung_top": STEEPNESS / (4 * N / line.beta) ** 3}
    for name, less in lost.items():
        means = [
            (v(x) ** 2 / 2 - less - condensate(0, line.beta, x)) / condensate_slope(line.beta, x)
            for x in xs
        ]
        record.add(name, "stop", means)
        record.add(f"{name}_err", "stop", np.full(size, 1e-7))
    return record


def measured(line, melts=False):
    transitions = []
    for x in XS:
        transitions.append(located := Record(attrs={"x": x, **as_attributes([])}))
        values = {"y_c": expected_y_c(x), "y_c_err": 0.001, "condensate_broken_err": 0.01}
        for name, value in values.items():
            located.add(name, "", value)
    stops = [line.anchor, *(line.model(x, expected_y_c(x)) for x in XS)]
    rates = np.array([-20, *(log_kappa(x, line.beta) for x in XS)])
    small = analysis(line, line.N, stops[:1], XS[-1:], rates[:1])
    large = analysis(line, line.N_large, stops, [XS[-1], *XS], rates + 5)
    if melts:
        large["log_Gamma"][-2:] = large["log_Gamma_covariance"][-2:] = np.nan
    record = along_the_line(line, transitions, small, large)
    record.attrs["kind"] = "critical_line"
    return record.to_xarray()


def results(**options):
    return Results(pd.DataFrame(), None, [measured(line, **options) for line in lines()])


def test_the_bound_is_where_the_true_rate_meets_each_criterion():
    plasma = (line := lines()[0]).epoch(0, 0)

    def log_decay(x):
        return log_kappa(x) + plasma.log_rate_unit - np.log(0.1015 * plasma.H_over_T)

    def change(x):
        return HistoryChange.of(line, v(x) * 0.39**0.5)

    def log_washout(x):
        return log_decay(x) - np.log(STEEPNESS * 4.1) + change(x).log_washout

    table = study.washout_table(results())[0]
    limit = table[table["beta"].isna()].set_index("survival")
    half = brentq(lambda x: log_washout(x) - np.log(np.log(2)), 0.02, 0.04, xtol=1e-6)
    assert limit.loc[0.5, "x"] == pytest.approx(half, abs=5e-5)
    reheated = v(half) * 0.39**0.5 + change(half).v_over_T
    assert limit.loc[0.5, "v_over_T"] == pytest.approx(reheated, rel=2e-3)
    hubble = brentq(lambda x: log_decay(x) + change(x).log_decay, 0.02, 0.04, xtol=1e-6)
    assert limit["x"].iloc[-1] == pytest.approx(hubble, abs=5e-5)
    assert limit["x"].is_monotonic_decreasing

    per_log = half**2 / (18 * 0.038)
    place = (1 / 0.024 - 1 / half) / (1 / 0.024 - 1 / 0.028) % 1
    on_a_lattice = 0.3**2 + (STEEPNESS * 0.001) ** 2 * (place**2 + (1 - place) ** 2)
    expected = per_log * (on_a_lattice * (64**2 + 36**2)) ** 0.5 / 28
    assert limit.loc[0.5, "x_free"] == pytest.approx(half, abs=5e-5)
    assert limit.loc[0.5, "x_free_err"] == pytest.approx(expected, rel=0.1)
    assert 0.5 * expected < limit.loc[0.5, "x_err"] < 0.9 * expected
    assert 1.5 < limit.loc[0.5, "x_syst"] / (per_log * 0.563) < 5, "the supercooling dominates"
    study.washout(results())
    assert len(study.critical_line_table(results())[0]) == 8


@pytest.mark.parametrize("z", [0, 0.33])
def test_the_change_by_the_bubbles_is_that_of_a_whole_theory(z):
    T, y_c = np.linspace(135, 142, 30), simcore.atlas.load().along("y_c", 0.03, z)
    y = y_c + 2 * np.log(T / 140)
    theory = pd.DataFrame({"T": T, "g3sq_over_T": 0.39, "x": 0.03, "y": y, "z": z})
    true = simcore.rate_of(theory)
    no_heat = theory.assign(H_over_T=true.hubble(T) / T)
    from_T_c = simcore.rate_of(no_heat, true.T_c, g_star=1e9)
    change = HistoryChange.of(lines(dy_dlnT=2, z=z)[0], from_T_c.v_over_T)
    assert change.log_washout == pytest.approx(true.log_washout - from_T_c.log_washout, abs=0.1)
    assert change.v_over_T == pytest.approx(true.v_over_T - from_T_c.v_over_T, abs=0.005)


def test_an_artefact_of_another_size_shows_in_chi2_and_leaves_the_free_line_right(monkeypatch):
    right = study.washout_table(results())[0].iloc[-3]
    usual = log_kappa
    monkeypatch.setitem(globals(), "log_kappa", lambda x, beta: usual(x) - 150 / beta**2)
    other = study.washout_table(results())[0].iloc[-3]
    assert other["x_free"] == pytest.approx(right["x"], abs=2e-5)
    assert right["chi2"] < 0.01 and other["chi2"] > 4


def test_a_bound_beyond_where_the_box_held_is_not_extrapolated():
    table = study.washout_table(results(melts=True))[0]
    beyond = table[table["survival"] == 1e-4]
    assert beyond["x"].isna().all() and beyond["warnings"].str.contains("lies outside").all()
    assert table["x"].iloc[-1] == pytest.approx(study.washout_table(results())[0]["x"].iloc[-1])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"x": [0.03, 0.1]}, "washout.x: 0.1 is greater"),
        ({"x": [0.03]}, "washout.x: .*too short"),
        ({"lattices": [{"N": 8, "beta": 8}]}, "too small to anchor"),
        ({"lattices": [{"N": 16, "beta": 8, "N_large": 12}]}, "N_large at least N"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        lines(**keys)


def test_the_shipped_configuration_is_planned():
    assert main(["plan", f"--configfile={ROOT / 'config/washout.yaml'}"]) == 0
