import numpy as np
import pandas as pd
import pytest

from simcore.storage import tables
from tests.support import read_csv

NAMES = ["=1+1", "@x", "-2", "a;=b", r"\input{x} 5% & $_#", "β ü"]
FRAME = pd.DataFrame({"name": NAMES, "kappa": [-0.1, 1 / 3, np.nan, 1, 2, 3], "kappa_err": 0.05})


def test_csv_keeps_full_precision_and_holds_no_formula(tmp_path):
    tables.write_csv(tmp_path / "t.csv", FRAME)
    rows = read_csv(tmp_path / "t.csv")
    assert [row["name"] for row in rows] == ["'=1+1", "'@x", "-2", "a;'=b", *NAMES[4:]]
    assert [row["kappa"] for row in rows[:3]] == ["-0.1", repr(1 / 3), ""]


def test_a_number_stays_a_number_and_a_sum_does_not(tmp_path):
    names = ["-0.50", "+1e-3", "-.5", "-0,5", "-1+1", "-1;-2", "-e1"]
    tables.write_csv(tmp_path / "t.csv", pd.DataFrame({"name": names}))
    written = [row["name"] for row in read_csv(tmp_path / "t.csv")]
    assert written == [*names[:4], "'-1+1", "'-1;'-2", "'-e1"]


def test_netcdf_keeps_text_unchanged(tmp_path):
    tables.write_netcdf(tmp_path / "t.nc", FRAME, "row", {})
    assert tables.read_netcdf(tmp_path / "t.nc")["name"].tolist() == NAMES


def test_latex_holds_no_command_of_the_users(tmp_path):
    tables.write_latex(tmp_path / "t.tex", FRAME)
    lines = (tmp_path / "t.tex").read_text(encoding="utf-8").splitlines()
    expected = r"\textbackslash{}input\{x\} 5\% \& \$\_\# & 2.00(5) \\"
    assert expected.split() in [line.split() for line in lines]
    tables.write_latex(tmp_path / "t.tex", pd.DataFrame({"name": ["a", "[1cm]", "*"]}))
    assert all(row in (tmp_path / "t.tex").read_text() for row in ("\n{}[1cm] ", "\n{}* "))


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.1412, 0.016, "0.141(16)"),
        (1.0234, 0.0996, "1.02(10)"),
        (-4.81, 1.23, "-4.8(1.2)"),
        (0.81, 0.05, "0.81(5)"),
        (0.8123, 0.05, "0.812(50)"),
        (-2.08, 0.10, "-2.08(10)"),
        (731.4, 52.2, "731(52)"),
        (0.5, np.nan, "0.5"),
        (np.nan, np.nan, ""),
    ],
)
def test_errors_in_brackets(value, error, text):
    assert tables.with_uncertainty(value, error) == text


def test_a_tiny_rate_is_shown_with_its_power_of_ten():
    assert tables.with_uncertainty(2.07e-9, 8.5e-10) == "2.07(85)e-09"
