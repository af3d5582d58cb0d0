"""Failed rows and merged theories are caught, and sound tables pass in silence."""

import numpy as np
import pandas as pd
import pytest

from simcore.couplings import read_theory
from simcore.errors import InputError
from tests.support import ROOT
from tests.theory.couplings.samples import codes, in_gev, numbers, ratios, read, second_rise

CLEAN = ratios()
EXPECTED = numbers(read_theory(CLEAN))
OTHER = ratios(range(132, 173, 5), x=0.12)


def changed(frame, rows, **cells):
    frame = frame.astype(object)
    frame.loc[rows, list(cells)] = list(cells.values())
    return frame


@pytest.mark.parametrize("row", [0, 2, 8])
@pytest.mark.parametrize("mark", [0, -999, 1e30, "", "nan", "-inf", "$Failed", "1.2 + 3 I"])
@pytest.mark.parametrize("column", ["y", "x", "T", "m3sq"])
def test_a_failed_row_is_refused_by_its_number(tmp_path, column, mark, row):
    table = changed(in_gev() if column == "m3sq" else CLEAN, row, **{column: mark})
    if (column, mark) == ("T", 1e30):
        table = changed(table, row, x=mark)
    with pytest.raises(InputError, match=f"row {row + 2}, column"):
        read(tmp_path, table)


def test_a_run_of_failed_rows_is_refused():
    with pytest.raises(InputError, match="row 6, column y: 0 looks like the mark"):
        read_theory(changed(CLEAN, [5, 6], y=0))


@pytest.mark.parametrize("cells", [{"y": -0.6}, {"y": 0.5}, {"x": 0.25}, {"g3sq_over_T": 0.45}])
@pytest.mark.parametrize("row", [0, 1, 4, 7, 8])
def test_a_spike_is_named(cells, row):
    spike, *_ = read_theory(changed(CLEAN, row, **cells)).cautions
    assert spike.code == "spike"
    assert f"in row {row + 1} " in spike


def test_only_rows_in_use_are_judged():
    tails = pd.concat([ratios([50]), ratios([60], x=-0.02), CLEAN, ratios([200], y=np.nan)])
    np.testing.assert_array_equal(numbers(read_theory(tails, T_min=130, T_max=170)), EXPECTED)
    with pytest.raises(InputError, match=r"row 2, column x: x = -0\.02 is not above 0"):
        read_theory(tails, T_min=129, T_max=170)
    assert codes(read_theory(changed(CLEAN, 1, y=-0.3), T_min=145)) == []
    from_zero = pd.concat([CLEAN[:1].assign(T=0), CLEAN])
    np.testing.assert_array_equal(numbers(read_theory(from_zero, T_min=130)), EXPECTED)


LABELLED = pd.concat([CLEAN.assign(run="BM1"), OTHER.assign(run="BM2")])
SEVERAL = {
    "one after another": LABELLED,
    "sorted by T": LABELLED.sort_values("T"),
    "shuffled": LABELLED.sample(frac=1, random_state=1),
    "at the same T": pd.concat([CLEAN.assign(run="BM1"), ratios(x=0.12, run="BM2")]),
    "nearly alike": pd.concat([CLEAN.assign(run="BM1"), ratios(range(132, 170, 5), run="BM2")]),
    "apart in T": pd.concat([CLEAN.assign(run="BM1"), ratios([175, 180, 185], x=0.12, run="BM2")]),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_several_theories_need_where(tmp_path, form):
    with pytest.raises(InputError, match=r"column run has BM.*`where: \{run: BM"):
        read(tmp_path, SEVERAL[form].assign(mD=lambda frame: 0.9 * frame["T"]))
    checked = read(tmp_path, SEVERAL[form], where={"run": "BM1"})
    np.testing.assert_array_equal(numbers(checked), EXPECTED)
    assert set(codes(checked)) <= {"merged_scans"}


def test_a_grid_of_parameters_needs_each_of_them(tmp_path):
    grid = pd.concat([ratios(x=0.1 * m + a / 50, m=m, a=a) for m in (1, 2) for a in (1.0, 2.5)])
    with pytest.raises(InputError, match=r"where: \{m: 1, a: 1.0\}"):
        read(tmp_path, grid)
    assert read(tmp_path, grid, where={"M": 2, "a": 1}).theory.at(150).x == 0.22
    with pytest.raises(InputError, match="no row with m = 3; there are 1, 2"):
        read(tmp_path, grid, where={"m": 3})


@pytest.mark.parametrize(
    "second",
    [
        OTHER,
        OTHER[::-1][1:],
        ratios(x=0.12),
        ratios(range(132, 170, 5), y=lambda frame: frame["y"] + 0.01),
        ratios(range(100, 126, 5), x=0.12),
    ],
)
def test_a_second_scan_that_disagrees_is_refused_where_T_turns_back(tmp_path, second):
    with pytest.raises(InputError, match="row 11, column T: T turns back"):
        read(tmp_path, pd.concat([CLEAN, second]))


def test_steps_and_zigzags_without_a_label_are_warned_of():
    assert codes(read_theory(pd.concat([CLEAN, ratios([175, 180, 185], x=0.12)]))) == ["jump"]
    assert codes(read_theory(pd.concat([CLEAN, OTHER]).sort_values("T"))) == ["zigzag"]


SOUND = {
    "a second rise": second_rise(),
    "a coarse second rise": second_rise(step=5),
    "a narrow second rise": second_rise(step=1, width=2),
    "uneven steps": ratios([60, 100, 130, 131, 132, 150, 158, 159, 159.5, 160, 170, 400]),
    "two decimals": ratios(range(130, 171)).round(2),
    "typed": pd.DataFrame({"T": [130, 150, 160, 170], "y": [-1, -0.3, 0, 0.2]}).assign(
        x=0.3, g3sq_over_T=0.4
    ),
    "a true zero": ratios([150, 155, 160, 162.14, 165]).round({"y": 4}),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_table_raises_no_alarm_in_any_order(name):
    table = SOUND[name]
    assert codes(checked := read_theory(table)) == []
    phases = table.assign(phase=np.where(table["y"] < -0.3, "broken", "symmetric"))
    shuffled = read_theory(phases.sample(frac=1, random_state=0))
    assert shuffled.theory == checked.theory
    assert codes(shuffled) == ["merged_scans", "unread_columns"]


def test_the_singlet_example_raises_none():
    assert codes(read_theory(ROOT / "config/singlet-couplings.tsv")) == []
