"""docs/other-codes.md, followed word for word. `python -m tests.manual.test_other_codes` prints its
table for the atlas that is shipped."""

import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import brentq

import simcore
from simcore.cli.main import main
from simcore.theory.standard_model import FREEZE_OUT, published_log_rate
from tests.support import blocks, text

PAGE = "other-codes.md"
TEMPERATURES = (100, 120, 130, 140, 150, 160, 170, 1e6, 1e12)


def frozen_asymmetry(rate, log_rate):
    """The examples' B, as an integral over the time at which it last reached equilibrium."""
    T = np.geomspace(100, 200, 200_001)
    decay = rate.baryon_decay(T) / rate.hubble(T) * np.exp(log_rate(T) - rate.log_rate_T4(T))
    later = np.append(0, np.cumsum((decay[1:] + decay[:-1]) / 2 * np.diff(np.log(T))))
    return -np.diff(np.exp(-later)) @ (100 / T[1:]) ** 3


def comparison():
    rate, line = simcore.rate_of("standard_model"), np.vectorize(published_log_rate)
    rows = [
        f"| ln Γ/T⁴ at {name} GeV | {rate.log_rate_T4(T):.1f} ± {rate.log_error(T):.1f} "
        f"| {line(T):.1f} |"
        for T, name in zip(TEMPERATURES, [*TEMPERATURES[:-2], "10⁶", "10¹²"], strict=True)
    ]
    T_star = brentq(lambda T: line(T) - np.log(FREEZE_OUT * rate.hubble(T) / T), 120, 150)
    own, theirs = (frozen_asymmetry(rate, each) for each in (rate.log_rate_T4, line))
    rows += [
        f"| T* in GeV | {rate.T_star:.1f} ± {rate.T_star_err:.1f} | {T_star:.1f} |",
        f"| B in the example | {own:.3f} | {theirs:.3f} |",
    ]
    return "\n".join(["| | simcore | The line |", "|---|---|---|", *rows])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("exports"))
        for line in "".join(blocks(PAGE, "sh")).splitlines():
            assert main(shlex.split(line)[1:]) == 0
    return folder


@pytest.fixture(scope="module")
def expected():
    exec(blocks(PAGE, "python")[0], names := {})
    return frozen_asymmetry(names["rate"], names["rate"].log_rate_T4)


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_the_example_in_cpp(folder, expected):
    (folder / "main.cpp").write_text(*blocks(PAGE, "cpp"))
    subprocess.run(["c++", "-O1", "main.cpp", "-o", "main"], cwd=folder, check=True)
    assert float(subprocess.check_output([folder / "main"])) == pytest.approx(expected, rel=2e-4)


def test_the_example_in_numba(folder, expected, monkeypatch, capsys):
    monkeypatch.syspath_prepend(folder)
    exec(blocks(PAGE, "python")[1], {})
    del sys.modules["sphaleron"]
    assert float(capsys.readouterr().out) == pytest.approx(expected, rel=2e-4)


def test_the_comparison_is_that_of_the_shipped_atlas():
    assert comparison() in text(PAGE)


if __name__ == "__main__":
    print(comparison())
