"""Many theories at once get what each gets alone, and a long file what a short one gets."""

import numpy as np
import pandas as pd
import pytest

from simcore.base.parsing import frame, rectangle, text
from simcore.couplings import CouplingsTable
from simcore.errors import InputError
from simcore.theory.couplings import theories
from simcore.theory.couplings.checked import checked_rows


def sound(rng):
    T = np.linspace(100, 180, rng.choice([1, 2, 3, 4, 5, 7, 20]))
    y = 2 - 2.1 * (160 / T) ** 2 + rng.choice([0, 0.3]) * np.sin(T / 15)
    columns = {"T": T, "g3sq_over_T": 0.39 + 0 * T, "x": 0.1 + 0 * T, "y": y, "model": 1 + 0 * T}
    return columns | {"lambda3": 0.039 * T, "H_over_T": 1e-18 * T}


def spoilt(rng):
    """In one way, or in none."""
    columns = sound(rng)
    name, size = rng.choice(list(columns)), columns["T"].size
    column, row, order = columns[name], rng.integers(size), np.arange(size)
    match rng.integers(12):
        case 0:
            column[row] = rng.choice([0, -1, -999, 1e30, np.nan])
        case 1:
            column[row] *= rng.uniform(0.7, 1.3)
        case 2:
            column[row:] *= rng.uniform(0.7, 1.3)
        case 3:
            column[::2] *= rng.uniform(0.9, 1.1)
        case 4:
            column *= rng.choice([-1, 1e-3, 3, 1e3, np.nan])
        case 5:
            order = rng.permutation(size)
        case 6:
            order = np.insert(order, row, row)
        case 7:
            order = order[::-1]
    if name != "lambda3":
        columns["lambda3"] = columns["x"] * columns["g3sq_over_T"] * columns["T"]
    return {name: values[order] for name, values in columns.items()}


@pytest.mark.parametrize(("low", "high"), [(0, np.inf), (120, 160)])
def test_the_screen_passes_only_what_the_checks_would(low, high, monkeypatch):
    rng = np.random.default_rng(1)
    drawn = [spoilt(rng) for _ in range(700)]
    scan = {name: np.concatenate([each[name] for each in drawn]) for name in drawn[0]}
    scan["k"] = np.repeat(np.arange(len(drawn)), [each["T"].size for each in drawn])
    table, _ = CouplingsTable.read(scan).claiming("k", "by")
    groups, examined = list(table.groups("k").values()), []
    monkeypatch.setattr(theories, "checked_rows", lambda *a: examined.append(1) or checked_rows(*a))
    found = theories.checked_theories(table, groups, low, high)
    assert 0.2 < len(examined) / len(groups) < 0.6
    assert np.isfinite(found.rows).all()
    for index, positions, told in zip(found.passed, found.positions, found.cautions, strict=True):
        alone = checked_rows(table.only(groups[index]), low, high)
        assert list(dict.fromkeys(positions)) == list(groups[index][alone.positions])
        assert told == alone.cautions
    assert sorted([*found.passed, *found.refused]) == list(range(len(groups)))
    for index, error in list(found.refused.items())[:20]:
        with pytest.raises(InputError) as refusal:
            checked_rows(table.only(groups[index]), low, high)
        assert str(refusal.value) == str(error)


def test_the_rows_of_a_theory_need_not_stand_together():
    scan = {"T": [1.0] * 5, "v": [1] * 5, "a": list("xyxxy"), "b": [1, 1, 1, 2, 1]}
    groups = CouplingsTable.read(scan).groups_by(["a", "b"])
    found = [(labels, rows.tolist()) for labels, rows in groups.items()]
    assert found == [(("x", "1"), [0, 2]), (("y", "1"), [1, 4]), (("x", "2"), [3])]


LONG = pd.DataFrame({"k": [f"p{i // 9}" for i in range(90)], "T": np.arange(90) + 100.5, "v": 2.25})
FAILED = LONG.astype(object).assign(v=[2.25] * 87 + ["225*^-2", "$Failed", "nan"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "form",
    [
        {},
        {"sep": "\t"},
        {"sep": " "},
        {"sep": ";"},
        {"index": True},
        {"lineterminator": "\r\n"},
        {"lineterminator": "\r"},
        {"sep": "\t", "index": True, "lineterminator": "\t\n"},
        {"quoting": 1},
    ],
    ids=str,
)
@pytest.mark.parametrize("comma", [False, True])
def test_a_long_file_is_read_as_a_short_one(tmp_path, monkeypatch, form, encoding, comma):
    for module in (frame, text):
        monkeypatch.setattr(module, "OPENING", 200)
    monkeypatch.setattr(rectangle, "BLOCK", 7)
    content = "# März\n" + FAILED.to_csv(**{"index": False, **form}) + "\n"
    if comma and "sep" in form:
        content = content.replace(".", ",")
    (tmp_path / "t.csv").write_bytes(content.encode(encoding))
    table = CouplingsTable.read(tmp_path / "t.csv")
    np.testing.assert_array_equal(table.given["T"], LONG["T"])
    np.testing.assert_array_equal(table.given["v"], [2.25] * 88 + [np.nan] * 2)
    assert table.frame.texts("k").tolist() == LONG["k"].tolist()
    assert table.text(88, "v") == "$Failed" and table.frame.rows[88] == 91
