"""Tables with one row a theory, against the theories that their rows were made from."""

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.atlas import load, one_row
from simcore.cli.main import main
from simcore.errors import InputError
from simcore.theory.three_d import STANDARD_MODEL_Z
from tests.support import blocks, read_csv

G3SQ = 0.394
SCAN = pd.DataFrame(
    {
        "mass": ["300", "3.50e2", "-0.50", "=1+1", "4"],
        "Tc": [150, 140, 130, 120, 100.0],
        "omega": [55, 105, 148, 200, 220.0],
        "Tn": [149.9, 139.6, 129, 114, 80.0],
        "omega_n": [57, 111, 158, 216, 238.0],
    }
)
NAMES = {"v_c": "omega", "v_n": "omega_n"}


def theory(x, slope):
    T, z = np.linspace(100, 200, 41), min(STANDARD_MODEL_Z, load().z_max)
    y = load().along("y_c", x, z) + slope / 2 * (1 - (150 / T) ** 2)
    return simcore.rate_of(pd.DataFrame({"T": T, "g3sq_over_T": G3SQ, "x": x, "y": y, "z": z}))


def v_at(rate, T):
    return T * np.sqrt(2 * G3SQ * np.interp(T, rate.table["T"], rate.table["condensate"]))


def washout(table, **columns):
    return simcore.washout_of(pd.DataFrame(table), columns=columns)


@pytest.mark.parametrize("slope", [4.1, 4.5])
@pytest.mark.parametrize("x", [0.027, 0.035, 0.05, 0.08])
def test_the_atlas_own_T_c_and_v_give_back_its_washout(x, slope):
    rate = theory(x, slope)
    (row,) = washout({"T_c": [rate.T_c], "v_c": rate.v_over_T * rate.T_c}).itertuples()
    assert row.log_washout == pytest.approx(rate.log_washout, abs=0.3)
    assert row.v_over_T == pytest.approx(rate.v_over_T) and row.T_reheat == rate.T_c
    assert row.T_n == pytest.approx(rate.T_n, abs=0.1) and row.log_washout_err > 3


@pytest.mark.parametrize("x", [0.027, 0.035, 0.06])
def test_with_T_n_the_reheating_is_computed_and_without_it_the_error_covers_that(x):
    rate = theory(x, 4.1)
    row = {"T_c": [rate.T_c], "v_c": v_at(rate, rate.T_c)}
    for more in ({"Tn": rate.T_n}, {"Tn": rate.T_n, "vn": v_at(rate, rate.T_n)}):
        (found,) = washout(row | more).itertuples()
        assert found.log_washout == pytest.approx(rate.log_washout, abs=0.3)
        assert found.T_reheat == pytest.approx(rate.T_reheat, abs=0.02)
    (plain,) = washout(row).itertuples()
    assert abs(plain.log_washout - rate.log_washout) < plain.log_washout_syst


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cooling", [None, 1, 0.999, 0.9, 0.03])
def test_every_strength_has_a_verdict_that_rises_with_it(cooling):
    ratio = np.linspace(0.06, 4, 150)
    row = {"T_c": 70.0, "v_c": 70 * ratio} | ({"Tn": 70 * cooling} if cooling else {})
    found = washout(row)
    assert np.isfinite(found[["survival", "survival_err", "v_over_T_needed"]]).all(axis=None)
    assert (np.diff(found["survival"]) > -1e-3).all() and found["survival"].iloc[-1] == 1
    needed = found["v_over_T_needed"]
    clear = abs(found["v_over_T"] - needed) > 0.08
    assert ((found["survival"] > 0.5) == (found["v_over_T"] > needed))[clear].all()
    assert "extend the table" not in "".join(found["warnings"])


@pytest.mark.parametrize("growth", [1.0, 1.02, 1.1])
def test_half_survives_at_the_v_over_T_that_is_said_to_be_needed(growth):
    v_c = np.linspace(90, 150, 200)
    found = washout({"T_c": 100, "v_c": v_c, "T_n": 99, "v_n": growth * v_c})
    half = found.iloc[np.argmin(abs(found["survival"] - 0.5))]
    assert half["v_over_T_needed"] == pytest.approx(half["v_over_T"], abs=0.005)


def test_a_scan_gets_its_verdicts_beside_its_own_columns(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(one_row, "PART", 2)
    SCAN.assign(survival="mine").to_csv("scan.tsv", sep="\t", index=False)
    words = "scan.tsv --columns v_c=omega v_n=omega_n --output out.csv --plot out.png"
    assert main(["rate", *words.split()]) == 0
    shown, rows = capsys.readouterr(), read_csv("out.csv")
    assert "5 of 5 theories" in shown.out and "ours is called survival_simcore" in shown.err
    assert list(rows[0])[:6] == [*SCAN, "survival"]
    assert [row["mass"] for row in rows] == ["300", "3.50e2", "-0.50", "'=1+1", "4"]
    survival, error = (
        np.array([float(row[name]) for row in rows])
        for name in ("survival_simcore", "survival_err")
    )
    assert survival[[0, 1, 3, 4]] == pytest.approx([0, 0, 1, 1], abs=1e-3)
    assert error[[0, 1, 3, 4]].max() < 0.1 and error[2] > 0.4


@pytest.mark.parametrize("mark", ["nan", "-nan", "NA", "-1", "0", "-999", "9999", "1e30", "failed"])
@pytest.mark.parametrize("heading", ["Tc", "omega", "Tn", "omega_n"])
def test_a_failed_row_keeps_its_place_and_changes_no_other(tmp_path, heading, mark):
    table = SCAN.astype(str)
    table.loc[[0, 3], heading] = mark
    table.to_csv(tmp_path / "t.csv", index=False)
    found = simcore.washout_of(tmp_path / "t.csv", columns=NAMES)
    assert found[heading].tolist() == table[heading].tolist()
    assert f"row 5, column {heading}" in found["warnings"][3] and mark in found["warnings"][3]
    expected = washout(SCAN, **NAMES)["survival"].mask(table[heading] == mark)
    np.testing.assert_allclose(found["survival"], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"Tn": 131}, "above T_c"),
        ({"omega": 1.14}, "multiply a ratio by T"),
        ({"omega": 148e3}, "Is it in GeV"),
        ({"omega_n": 100}, "v/T would fall"),
        ({"Tc": 0.13, "Tn": 0.129}, "Write its unit"),
        ({"g3sq_over_T": -0.4}, "column g3sq_over_T"),
    ],
)
def test_a_row_that_cannot_be_has_no_answer(cells, cause):
    (row,) = washout(SCAN[2:3].assign(**cells), **NAMES).itertuples()
    assert np.isnan(row.survival) and cause in row.warnings and row.Index == 2


def test_units_signs_components_and_empty_cells():
    expected = washout(SCAN, **NAMES)["log_washout"].to_numpy()
    other = SCAN.assign(h1=-0.6 * SCAN["omega"], h2=0.8 * SCAN["omega"], Tc=SCAN["Tc"] / 1000)
    found = washout(other.rename(columns={"Tc": "Tc [TeV]"}), v_c="h1,h2", v_n="omega_n")
    np.testing.assert_allclose(found["log_washout"], expected, rtol=1e-9)
    empty, lacking = (
        washout(SCAN.assign(Tn="", omega_n=""), **NAMES),
        washout(SCAN.drop(columns="Tn"), v_c="omega"),
    )
    np.testing.assert_array_equal(empty["log_washout"], lacking["log_washout"])
    assert "column Tn is empty" in empty["warnings"][0]
    assert np.isfinite(washout({"T_c": [99], "v_c": 99})["log_washout"][0])


def test_the_example_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = "theories.md#One row a theory"
    (tmp_path / "points.tsv").write_text(*blocks(page, "text"))
    assert main(blocks(page, "sh")[0].split()[1:]) == 0
    exec(*blocks(page, "python"), names := {})
    survival, error = names["found"]["survival"], names["found"]["survival_err"]
    assert survival[0] + error[0] < 0.01 and error[1] > 0.4 and survival[2] - error[2] > 0.9
    assert np.isnan(survival[3])


def test_a_faster_expansion_washes_out_less():
    row = {"T_c": [140.0], "v_c": 160.0}
    usual, faster = (washout(row | {"H_over_T": H})["log_washout"][0] for H in (2e-16, 2e-15))
    assert usual - faster == pytest.approx(np.log(10), abs=0.02)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: washout(SCAN), "needs a column v_c"),
        (lambda: washout(SCAN.drop(columns="Tn"), **NAMES), "needs a column T_n"),
        (lambda: washout(SCAN, y="Tn", **NAMES), "y has no use"),
        (lambda: simcore.rate_of(SCAN, columns=NAMES), "washout_of"),
        (lambda: washout({"T": [1, 2], "v": [1, 0], "Tc": 1.5}), "use `rate_of`"),
    ],
)
def test_a_table_of_the_wrong_kind_is_told_what_it_lacks(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
