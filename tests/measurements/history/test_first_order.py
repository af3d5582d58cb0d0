"""A history through a first-order transition, on made-up ladders whose rate is a line in v."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import simcore
from simcore.base.cautions import as_attributes
from simcore.base.record import Record
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.measurements.history import study
from simcore.measurements.history.across_transition import across_transition
from simcore.measurements.history.approach import Approach, search_of
from simcore.measurements.history.gather import gathered
from simcore.measurements.history.ladders import holding, to_count
from simcore.measurements.history.stages import GATHERED
from simcore.measurements.results import Results
from simcore.storage.tables import write_netcdf
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.condensate import condensate, condensate_slope
from simcore.theory.first_order import BrokenPhase
from tests.support import ROOT

SINGLET = str(ROOT / "config/singlet-couplings.tsv")
JUMP, Y_C_ERROR, SYMMETRIC = 0.65, 0.0004, np.log(9.0)


def scan(beta=8, lattice=None, **history):
    lattices = [{"N": 2 * beta, "beta": beta, **(lattice or {})}]
    plan = load_plan({"history": {"couplings": SINGLET, "lattices": lattices, "z": 0, **history}})
    return plan.points[0].measurements[0].scan


def v(y, y_c):
    return BrokenPhase(0.056, JUMP, y_c - y).v


def log_kappa(y, y_c):
    return 16 - 18 * v(y, y_c)


def analysis(of, N, epochs, y_c, offset=0.0):
    """Every stop is a rung, and they share an error of 0.5."""
    models, record, size = list(map(of.model, epochs)), Record(), len(epochs)
    record.attrs = {"N": N, "findings": json.dumps([])}
    for name in ("beta", "v2", "lam"):
        record.add(f"rung_{name}", "rung", [getattr(model, name) for model in models])
    record.add("stop_rung", "stop", np.arange(size))
    scales = [kappa_prime_per_lattice_rate(N, of.beta, model, 0.08) for model in models]
    record.add("log_Gamma", "stop", [log_kappa(e.y, y_c) + offset for e in epochs] - np.log(scales))
    record.add("log_Gamma_covariance", "stop other", 0.25 + 0.01 * np.eye(size))
    record.add("log_top", "stop", np.full(size, -20.0))
    for name, lost in {"phi2": 0, "rung_free": 0, "rung_top": 0.35}.items():
        means = [
            (v(e.y, y_c) ** 2 / 2 - lost - condensate(0, of.beta, e.x))
            / condensate_slope(of.beta, e.x)
            for e in epochs
        ]
        record.add(name, "stop", means)
    record.add("phi2_err", "stop", np.full(size, 1e-4))
    return record


def count():
    record = Record(attrs=as_attributes([]))
    values = {"log_kappa_prime": SYMMETRIC, "log_kappa_prime_err": 0.1, "phi2": 0.06}
    for name, value in {**values, "phi2_err": 1e-4, "transitions": 200}.items():
        record.add(name, "", value)
    record.add("duration", "chain", np.ones(8))
    return record


def finished(of, y_c=0.002, located_y_c=None):
    """The large box counts nothing, so its rates are off by a constant."""
    located = Record(attrs={"x": search_of(of).x, **as_attributes([])})
    values = {
        "y_c": located_y_c or y_c,
        "dy_c_dx": 0,
        "condensate_jump": JUMP,
        "condensate_broken": JUMP,
    }
    for name, value in {**values, "condensate_symmetric": 0}.items():
        located.add(name, "", value)
        located.add(f"{name}_err", "", Y_C_ERROR)
    analyses = [analysis(of, of.N, [e for e in of.stops if of.model(e) in holding(of)], y_c)]
    own = gathered(of, analyses[0], [count() for _ in to_count(of, analyses[0])])
    if approach := Approach.of(of, analyses[0], located):
        analyses.append(analysis(of, approach.ladder.N, approach.epochs, y_c, offset=7))
    record = across_transition(of, own, located, analyses)
    record.attrs = {k: v for k, v in record.attrs.items() if v is not None} | {
        "kind": GATHERED.kind
    }
    return record


def rate_of(tmp_path, *records, **lattice):
    rows = pd.DataFrame(
        [{"name": "history_", "extra": False, "warnings": r.attrs["warnings"]} for r in records]
    )
    results = Results(rows, lambda row: records[row].to_xarray(), [])
    for name in ("history", "freeze_out"):
        write_netcdf(
            tmp_path / f"tables/{name}.nc", getattr(study, f"{name}_table")(results)[0], "row", {}
        )
    study.history(results)
    return simcore.load_rate(tmp_path, **lattice)


THEORY = scan().couplings


def critical_T(y_c):
    return brentq(lambda T: THEORY.at(T).y - y_c, 150, 155)


def true_log_rate(T, y_c=0.002):
    epoch = THEORY.at(T)
    return epoch.log_rate_unit + (SYMMETRIC if epoch.y > y_c else log_kappa(epoch.y, y_c))


def true_log_washout(rate, y_c=0.002):
    """Along the history that `rate` reports."""

    def integrand(T):
        return np.exp(true_log_rate(T, y_c)) / (0.1015 * THEORY.at(T).H_over_T * T)

    start = min(rate.T_reheat, critical_T(y_c)) - 1e-9
    return np.log(quad(integrand, 146, start)[0] + rate.wait_at_T_c * start * integrand(start))


@pytest.mark.parametrize(("lattice", "carried"), [({}, True), ({"N_large": 48}, False)])
def test_the_rate_is_that_of_the_right_phase_at_every_temperature(tmp_path, lattice, carried):
    rate = rate_of(tmp_path, finished(scan(lattice=lattice)))
    assert rate.transition == "first-order"
    assert rate.T_c == rate.T_reheat == pytest.approx(critical_T(0.002), abs=1e-4)
    assert rate.T_c_err == pytest.approx(Y_C_ERROR / 0.0299, rel=0.03)
    T = [*np.linspace(148, 158, 201), rate.T_c - 1e-3, rate.T_c + 1e-3]
    np.testing.assert_allclose(rate.log_rate_T4(T), list(map(true_log_rate, T)), atol=0.45)
    assert rate.v_over_T == pytest.approx((2 * JUMP * 0.3928) ** 0.5, rel=1e-3)
    assert rate.log_washout == pytest.approx(true_log_washout(rate), abs=0.2)
    assert rate.survival == 0
    atlas = simcore.rate_of(SINGLET, columns={"z": 0})  # its jump is a tenth larger
    assert rate.T_c - rate.T_n == pytest.approx(atlas.T_c - atlas.T_n, rel=0.25)
    assert rate.latent_heat == pytest.approx(0.3928**3 * JUMP * 0.0299 * rate.T_c, rel=0.03)
    assert ("extrapolated linearly in v" in rate.warnings) == carried
    assert (rate.log_error(rate.T_c) > 0.7) == carried, "the carried stretch is in the error"


def test_a_supercooled_plasma_reheats_by_its_latent_heat(tmp_path):
    rate = rate_of(tmp_path, finished(scan(T_n=151.8, g_star=200)))
    heat = 0.3928**3 * 0.031 * rate.T_c * v(THEORY.at(rate.T_reheat).y, 0.002) ** 2 / 2
    warming = rate.T_n * heat / (4 * 200 * np.pi**2 / 30)
    assert rate.T_n == 151.8 and rate.T_reheat - rate.T_n == pytest.approx(warming, rel=0.05)
    assert rate.log_rate_T4(rate.T_reheat + 0.01) == pytest.approx(true_log_rate(155), abs=0.02)
    assert rate.log_rate_T4(151.9) == pytest.approx(true_log_rate(151.9), abs=0.2)
    faster = (200 / 106.75) ** 0.5
    assert rate.hubble(150) == pytest.approx(faster * THEORY.at(150).H_over_T * 150)
    assert rate.log_washout == pytest.approx(true_log_washout(rate) - np.log(faster), abs=0.3)
    after = rate.history().query("phase == 'broken'")
    integral = np.trapezoid(after["Gamma_B_over_H"], after["Ht"])
    assert np.log(integral) == pytest.approx(rate.log_washout, abs=0.02)


def test_the_bubbles_change_no_simulation_and_the_error_of_x_reaches_the_washout(tmp_path):
    table = pd.read_csv(SINGLET, sep="\t", comment="#").assign(x_err=0.03)
    table.to_csv(tmp_path / "own.csv", index=False)
    usual, own = scan(), scan(couplings=str(tmp_path / "own.csv"), g_star=110)
    assert (own.ladder, own.on_ladder) == (usual.ladder, usual.on_ladder)
    assert search_of(own) == search_of(usual)
    sure, unsure = (rate_of(tmp_path, finished(each)) for each in (usual, own))
    assert unsure.log_washout_syst > 2 * sure.log_washout_syst and unsure.survival_err > 0.05


def test_the_continuum_is_taken_at_a_fixed_distance_from_each_lattices_own_y_c(tmp_path):
    """y_c = 0.001 + 0.4/β², and the rate depends on y − y_c alone."""
    lattices = [finished(scan(beta), 0.001 + 0.4 / beta**2) for beta in (8, 12)]
    rate = rate_of(tmp_path, *lattices)
    assert rate.T_c == pytest.approx(critical_T(0.001), abs=2e-3)
    T = [148, 151, rate.T_c - 0.1, rate.T_c, rate.T_c + 0.01, 158]
    truth = [true_log_rate(each - 2e-3, 0.001) for each in T]
    np.testing.assert_allclose(rate.log_rate_T4(T), truth, atol=0.45)
    assert rate.log_washout == pytest.approx(true_log_washout(rate, 0.001), abs=0.3)


def test_without_a_T_c_the_gap_is_refused(tmp_path):
    rate = rate_of(tmp_path, finished(scan(), located_y_c=np.nan))
    assert rate.log_rate_T4(150) == pytest.approx(true_log_rate(150))
    for T in (151.5, [150, 153, 160]):
        with pytest.raises(InputError, match="a first-order transition lies somewhere between"):
            rate(T)
    assert np.isnan([rate.T_c, rate.survival]).all()


def test_the_ladder_keeps_away_from_where_its_box_melts():
    of = scan()
    assert max(e.T for e in of.stops if of.model(e) in of.on_ladder) == 152
    assert max(e.T for e in of.stops if of.model(e) in holding(of)) == 151


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ({"T_n": 156}, r"T_n: .*156 lies above T_c: .*below T_c = 15\d"),
        ({"T_n": 149}, "T_n: .*149 lies below the end of the symmetric phase: .*above 15"),
        ({"T_n": 151.9, "T_min": 152}, "T_n: 151.9 lies outside the history's range, 152 to 162"),
        ({"T_n": 140, "couplings": "standard_model"}, "T_n: there is no first-order transition"),
        ({"lattice": {"N_large": 12}}, "N_large must be even, and at least N"),
    ],
)
def test_a_nucleation_that_cannot_be_is_refused_before_any_job(history, message):
    with pytest.raises(InputError, match=message):
        scan(**history)
