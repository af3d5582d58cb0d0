"""The programs of docs/cosmology.md give what the page says."""

import re

import numpy as np
import pytest

from tests.support import ROOT, blocks, text

HISTORY, BOUND = blocks("cosmology.md", "python")


def test_the_history_integrates_to_the_washout(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(HISTORY, names := {})
    assert np.log(names["W"]) == pytest.approx(names["rate"].log_washout, abs=0.01)


def test_the_table_of_the_bound_is_what_its_program_prints(capsys):
    """To a third of its errors."""
    exec(BOUND, {})
    printed, page = capsys.readouterr().out, text("cosmology.md").partition("## The bound")[2]
    found, shown = (np.array(re.findall(r"([\d.]+) ± ([\d.]+)", t), float) for t in (printed, page))
    assert shown.shape == found.shape == (16, 2)
    stale = abs(shown - found) > found[:, 1:] / 3 + [[0.0001], [0.01]] * 8
    assert not stale.any(), f"put these rows into docs/cosmology.md:\n{printed}"
