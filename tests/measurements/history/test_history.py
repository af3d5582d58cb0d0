"""From couplings to Γ(T) and T*."""

import re
from math import log

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.base.cautions import as_attributes
from simcore.base.record import Record
from simcore.base.statistics.resampling import Estimate
from simcore.cli.main import main
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.measurements.barrier.planner import LadderRound
from simcore.measurements.history import gather, study
from simcore.measurements.history.crossover import susceptibility_peak
from simcore.measurements.history.stages import GATHERED
from simcore.measurements.history.thermal import Thermal
from simcore.measurements.results import Results
from simcore.storage.tables import write_netcdf
from simcore.theory import standard_model
from simcore.theory.epochs import Epoch, Theory
from simcore.theory.three_d import w_mass
from tests.support import ROOT, Project, blocks, read_csv

LATTICES = [{"N": 16, "beta": 9}]
HEADER, ROWS = "T,g3sq_over_T,x,y", ["130,0.39,0.3,-1.1", "150,0.39,0.3,-0.3", "170,0.39,0.3,0.2"]


def scan(**history):
    history = {"couplings": "standard_model", "lattices": LATTICES, **history}
    return load_plan({"history": history}).points[0].measurements[0].scan


def gathered(N, beta, T_min=128, shift=0.0):
    """The published line, raised by 50/β², with a common error of 0.4."""
    epochs = Theory.of_standard_model().stops(T_min, 168)[::-1]
    record = Record(attrs={"kind": GATHERED.kind, "N": N, "beta": beta})
    record.attrs |= {"couplings_error": 0.01, "improved": 1}
    for name, column in zip(Epoch._fields, zip(*epochs, strict=True), strict=True):
        record.add(name, "T", column)
    rates = [standard_model.published_log_rate(T) + 50 / beta**2 + shift for T in record["T"]]
    record.add("log_rate_T4", "T", rates)
    record.add("log_rate_T4_covariance", "T other_T", np.full((len(epochs),) * 2, 0.16))
    record.add("phi2", "T", np.tanh((159 - record["T"]) / 3))
    record.add("phi2_err", "T", np.full(len(epochs), 1e-3))
    return record


def results(*records):
    rows = pd.DataFrame({"name": "history_", "extra": [False] * len(records)})
    return Results(rows, lambda row: records[row].to_xarray(), [])


def test_the_standard_model_has_its_known_numbers():
    epoch = Theory.of_standard_model().at(160)
    assert epoch.sigma_over_T == pytest.approx(0.912, abs=1e-3)
    assert epoch.H_over_T == pytest.approx(1.66 * 106.75**0.5 * 160 / 1.221e19, rel=1e-3)
    assert 10.8 * np.exp(epoch.log_rate_unit) == pytest.approx(8.0e-7, abs=1.3e-7)


def test_the_continuum_of_the_published_line_freezes_where_they_say():
    frame, _ = study.freeze_out_table(results(gathered(12, 6.75), gathered(24, 13.5)))
    coarse, fine, limit = frame.itertuples()
    assert pd.isna([limit.N, limit.beta]).all()
    hubble = log(0.1015 * 1.66 * 106.75**0.5 * limit.T_star / 1.221e19)
    assert limit.T_star == pytest.approx((147.7 + hubble) / 0.83, abs=0.01)
    assert round(limit.T_star) == 132
    assert limit.T_star - coarse.T_star == pytest.approx(50 / 6.75**2 / 0.83, rel=0.02)
    assert fine.T_star_err == pytest.approx(0.4 / 0.83, rel=0.02)
    assert limit.T_star_err == pytest.approx(fine.T_star_err * 17**0.5 / 3, rel=1e-3)
    assert (limit.slope, limit.T_c) == (pytest.approx(0.83), pytest.approx(159, abs=0.3))
    assert limit.log_rate_T4_symmetric == pytest.approx(log(8e-7))
    assert limit.syst_spacing == pytest.approx(50 / (6.75 * 13.5) / 0.83, rel=0.02)
    items = frame.filter(like="syst_").to_numpy()
    assert items.shape == (3, 5) and items.min() > 0
    np.testing.assert_allclose(frame["T_star_syst"], np.linalg.norm(items, axis=1))


def test_a_lattice_off_the_line_widens_the_error_of_the_limit_and_is_told():
    def limit(shift):
        made = results(gathered(12, 6.75), gathered(16, 9, shift=shift), gathered(20, 11.25))
        return study.freeze_out_table(made)[0].iloc[-1], study.history_table(made)[0].iloc[-1]

    (sound, sound_rate), (poor, poor_rate) = limit(0), limit(2)
    assert (sound["chi2"], sound["dof"], sound["warnings"]) == (pytest.approx(0), 1, "")
    assert poor["chi2"] == pytest.approx(poor_rate["chi2"]) == pytest.approx(15.8, abs=0.3)
    widening = poor["chi2"] ** 0.5
    assert poor["T_star_err"] == pytest.approx(widening * sound["T_star_err"], rel=0.01)
    assert poor_rate["log_rate_T4_err"] == pytest.approx(widening * sound_rate["log_rate_T4_err"])
    assert "lie off a line" in poor["warnings"]


def test_lattices_that_agree_by_chance_leave_a_systematic_error_and_unequal_boxes_a_warning():
    made = results(gathered(12, 6.75, shift=-50 / 6.75**2), gathered(24, 9, shift=-50 / 81))
    limit = study.freeze_out_table(made)[0].iloc[-1]
    assert limit["syst_spacing"] > 0.2
    assert limit["measured_items"] == "step"
    assert "the boxes differ in size (g3^2 L from 7.11 to 10.7)" in limit["warnings"]


def test_one_lattice_allows_for_the_artefact_of_the_standard_models_own_sphaleron():
    """Its core is smaller than at m_H = m_W, so that c is 0.19 and not 0.12."""
    row = study.freeze_out_table(results(gathered(16, 9)))[0].iloc[-1]
    epoch, a = Theory.of_standard_model().at(row["T_star"]), 4 / 9
    mass = w_mass(epoch.x, epoch.y)
    lowered = 8 * np.pi * mass * 0.19 * (mass * a) ** 2
    assert row["syst_spacing"] == pytest.approx(np.hypot(lowered, a) / 0.83, rel=0.04)


def test_a_misfit_between_the_ends_is_found():
    """Only just below the crossover is the sphaleron too large for this box."""
    history = {"couplings": "sm", "T_min": 128, "lattices": [{"N": 14, "beta": 9}]}
    notes = "; ".join(load_plan({"history": history}).points[0].notes)
    assert re.search(r"at T = 15\d to 158, the box is small for the sphaleron", notes)


def test_a_count_that_misses_its_target_says_so():
    hot, count = scan(T_min=166, T_max=168, target_error=0.1), Record(attrs=as_attributes([]))
    for name in ("log_kappa_prime", "log_kappa_prime_err", "phi2", "phi2_err"):
        count.add(name, "", 0.3)
    count.add("duration", "chain", np.ones(40))
    told = gather.gathered(hot, None, [count] * len(hot.stops)).attrs["warnings"]
    assert "at T = 168, the count of transitions stopped at 40 chains with an error of 0.3" in told


def test_a_second_box_measures_the_volume_and_is_no_second_spacing():
    frame, _ = study.freeze_out_table(results(gathered(16, 9), gathered(24, 9, shift=0.83)))
    assert frame["syst_volume"].tolist() == pytest.approx([1, 1], rel=0.02)


@pytest.mark.parametrize(("shift", "side"), [(0, "below T = 140"), (-40, "above T = 168")])
def test_a_freeze_out_outside_the_range_is_not_extrapolated(shift, side):
    T_star, (warning,) = Thermal.of(gathered(16, 9, 140, shift)).freeze_out()
    assert np.isnan(T_star.value)
    assert side in warning


@pytest.mark.parametrize(
    ("keys", "advice"), [({"T_min": 148}, "lower T_min"), ({}, "extend the table to a lower T")]
)
def test_a_lower_T_min_is_advised_only_if_the_table_goes_on(keys, advice):
    record = gathered(16, 9, 140)
    record.attrs["cut_below"] = scan(
        couplings=str(ROOT / "config/singlet-couplings.tsv"), **keys
    ).cut_below
    assert Thermal.of(record).freeze_out().cautions[0].remedy == advice


def test_no_peak_is_reported_at_the_edge():
    T = np.arange(150.0, 160, 2)
    assert np.isnan(susceptibility_peak(T, T, Estimate(-(T**2), 1e-3)).value)


def test_the_washout_example(tmp_path, monkeypatch):
    made = results(gathered(12, 6.75), gathered(24, 13.5))
    folder = tmp_path / "results/standard-model"
    for name in ("history", "freeze_out"):
        frame = getattr(study, f"{name}_table")(made)[0]
        write_netcdf(folder / f"tables/{name}.nc", frame, "row", {})
    monkeypatch.chdir(tmp_path)
    exec(*blocks("lattice-runs.md#Using the result", "python"), names := {})
    rate = names["rate"]
    assert rate(140) == pytest.approx(140**4 * np.exp(0.83 * 140 - 147.7))
    assert rate.error([140])[0] == pytest.approx(rate(140) * 0.4 * 17**0.5 / 3)
    assert simcore.load_rate(folder, N=12)(140) == pytest.approx(rate(140) * np.exp(50 / 6.75**2))
    T = np.linspace(128, 138, 2000)
    exponent = np.trapezoid(rate(T) / (0.1015 * T**4 * rate.hubble(T)), T)
    assert names["left"] == pytest.approx(np.exp(-exponent), rel=1e-3)
    assert rate(100) < rate(128) and rate.log_error(100) > rate.log_error(128)


def test_a_wider_range_keeps_the_rungs():
    narrow, wide = (
        set(LadderRound.first(each.ladder, each.on_ladder).path)
        for each in (scan(T_min=144, T_max=168), scan(T_min=128, T_max=168))
    )
    assert narrow < wide


def test_a_first_order_table_is_counted_above_its_transition_and_climbed_below():
    singlet = scan(couplings=str(ROOT / "config/singlet-couplings.tsv"))
    laddered = {e.phase for e in singlet.stops if singlet.model(e) in singlet.on_ladder}
    assert laddered == {"broken"} < {e.phase for e in singlet.stops} == {"broken", "symmetric"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([HEADER, *ROWS, "170,0.39,0.3,0.1"], "row 5, column T: T = 170 is repeated"),
        ([HEADER, ROWS[0], "150,0.39,-0.3,-0.3"], "row 3, column x: x = -0.3 is not above 0"),
        (["T,x,y", "130,0.3,-1.1", "170,0.3,0.2"], "column g3sq_over_T: a value is required"),
        ([HEADER, "50,0.39,0.3,-20", "60,0.39,0.3,-14"], "row 3, column y: no symmetric phase"),
        ([HEADER, "50,0.39,0.3,-20", *ROWS], "column y: too deep a phase"),
        ([HEADER + ",H_over_T", ROWS[0] + ",1e-16", ROWS[2]], "row 3, column H_over_T: give it"),
        ([HEADER, ROWS[0]], "two temperatures"),
    ],
)
def test_a_bad_table_is_refused_with_its_row_and_cause(tmp_path, lines, message):
    (tmp_path / "t.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=message):
        scan(couplings=str(tmp_path / "t.csv"))


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ({"T_min": 90, "z": 0}, "T_min: 90 lies outside"),
        ({"T_min": 50, "z": 0.33}, "too deep a phase"),
        ({"T_min": 50}, "z: it goes from 0.318 to 0.329, and a lattice has one"),
        ({"T_min": 160, "T_max": 150}, "must lie below"),
        ({"lattices": LATTICES * 2}, "listed twice"),
        ({"lattices": [{"N": 15, "beta": 9}]}, "even N"),
        ({"lattices": [{"N": 16}]}, "'beta' is a required"),
    ],
)
def test_bad_keys_are_refused(history, message):
    with pytest.raises(InputError, match=message):
        scan(**history)


def test_a_table_is_read_as_tolerantly_as_points_and_says_what_it_lacks(tmp_path, capsys):
    lines = [HEADER, *ROWS[::-1]]
    (tmp_path / "t.csv").write_text(
        "\r\n".join(line.replace(",", ";").replace(".", ",") for line in lines), encoding="utf-16"
    )
    (tmp_path / "h.yaml").write_text("history: {couplings: t.csv, lattices: [{L: 16, beta: 9}]}")
    assert main(["plan", f"--configfile={tmp_path / 'h.yaml'}"]) == 0
    out = capsys.readouterr().out
    assert "from 130 to 170" in out
    assert "no sigma_over_T, so the Standard Model's" in out


def test_a_history_runs_through_snakemake(tmp_path):
    """Its Hubble rate is so large that baryon number freezes just below the crossover. The
    couplings are the Standard Model's at 154 and 157 GeV, on a lattice too coarse to be exact."""
    (tmp_path / "t.csv").write_text(
        f"{HEADER},H_over_T\n100,0.39,0.3,-0.22,2e-8\n101,0.39,0.3,-0.14,2e-8"
    )
    (tmp_path / "h.yaml").write_text(
        "history: {couplings: t.csv, lattices: [{N: 12, beta: 7}], target_error: 2}"
    )
    project = Project(tmp_path)
    command = [*project.command("--cores", "2")]
    output = project.call([word if word != "my.yaml" else "h.yaml" for word in command])
    rows = read_csv(project.path("tables/history.csv"))
    assert list(rows[0])[:7] == ["N", "beta", "T", "x", "y", "log_rate_T4", "log_rate_T4_err"]
    cold, hot = (float(row["log_rate_T4"]) for row in (rows[0], rows[-1]))
    assert cold < hot - 0.7
    assert hot == pytest.approx(standard_model.published_log_rate(156.8), abs=2.5)
    assert simcore.load_rate(project.path("")).log_rate_T4(100) == cold
    (end,) = read_csv(project.path("tables/freeze_out.csv"))
    assert list(end)[:5] == ["N", "beta", "T_star", "T_star_err", "T_star_syst"]
    assert bool(end["T_star"]) == (cold < log(0.1015 * 2e-8) < hot) != ("lies" in output)
    assert project.path("points/history_N12_beta7.png").exists()
