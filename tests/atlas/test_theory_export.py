"""`simcore export --theory`: every language gives the function that `Rate` does."""

import io
import re
import shutil
import subprocess

import numba
import numpy as np
import pytest

import simcore
from simcore.atlas import load
from simcore.atlas.export import exported
from simcore.atlas.theory_export import TheoryExport
from simcore.cli.main import main
from simcore.models import SMEFT, StandardModel
from tests.atlas.toy import theory

NAMES = ("log_rate_T4", "rate", "baryon_decay", "hubble", "log_error")
PROGRAM = r"""
#include <cstdio>
#include "rate.hpp"
int main() {
  using namespace simcore;
  for (double T; std::scanf("%lf", &T) == 1;)
    std::printf("%.17g %.17g %.17g %.17g %.17g\n",
                log_rate_T4(T), rate(T), baryon_decay(T), hubble(T), log_error(T));
}
"""


@pytest.fixture(scope="module", params=[StandardModel(), SMEFT(760)], ids=["crossover", "jump"])
def export(request):
    return TheoryExport.of("a model", simcore.rate_of(request.param, couplings_error=0))


def temperatures(rate):
    jump = np.nan_to_num(rate.T_reheat, nan=150) + np.array([-1e-9, 0, 1e-9])
    return np.concatenate([np.geomspace(1, 1e15, 700), np.linspace(100, 180, 900), jump])


def assert_agrees(found, rate):
    T = temperatures(rate)
    assert np.isfinite(found).all()
    assert found[0] == pytest.approx(rate.log_rate_T4(T), abs=0.003)
    for own, function in zip(found[1:4], (rate, rate.baryon_decay, rate.hubble), strict=True):
        assert own == pytest.approx(function(T), rel=0.005, abs=1e-280)
    assert found[4] == pytest.approx(rate.log_error(T), abs=0.03)


def test_in_python_and_numba(export):
    exec(exported(load(), "python", export), module := {})
    T = temperatures(export.rate)
    assert_agrees([module[name](T) for name in NAMES], export.rate)
    compiled = [numba.njit(module[name]) for name in NAMES]
    assert_agrees([list(map(function, T)) for function in compiled], export.rate)
    if export.rate.transition == "first-order":
        assert np.diff(module["log_rate_T4"](T[-3:])) == pytest.approx([0, 17], abs=6)


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
@pytest.mark.parametrize("flags", ["-O2 -Wall -Wextra -pedantic -Werror", "-Ofast"])
def test_in_cpp(export, flags, tmp_path):
    (tmp_path / "rate.hpp").write_text(exported(load(), "cpp", export), encoding="ascii")
    (tmp_path / "main.cpp").write_text(PROGRAM)
    command = ["c++", "-std=c++11", *flags.split(), "main.cpp", "-o", "main"]
    subprocess.run(command, cwd=tmp_path, check=True)
    given = " ".join(map(repr, temperatures(export.rate).tolist()))
    printed = subprocess.check_output([tmp_path / "main"], input=given, text=True)
    assert_agrees(np.loadtxt(io.StringIO(printed)).T, export.rate)


def test_as_a_table(export):
    text = exported(load(), "csv", export)
    table = np.genfromtxt(
        [row for row in text.splitlines() if row[0] != "#"], delimiter=",", names=True
    )
    T = temperatures(export.rate)
    found = np.interp(T, table["T"], table["log_rate_T4"])
    assert found == pytest.approx(export.rate.log_rate_T4(T), abs=0.003)
    assert table["baryon_decay"] == pytest.approx(export.rate.baryon_decay(table["T"]))


def test_the_mathematica_package_holds_the_same_segments(export):
    text, T = exported(load(), "mathematica", export), temperatures(export.rate)
    assert all(text.count(a) == text.count(b) for a, b in ("[]", "()", "{}"))
    edges, pairs = (
        np.array(re.search(start + r"([^}]*)", text)[1].replace("*^", "e").split(","), float)
        for start in (r"edges = \{", r'segments\["log_rate"\] = Partition\[\{')
    )
    index = edges.searchsorted(T)
    found = pairs[2 * index] + pairs[2 * index + 1] * (T - np.append(edges[0], edges)[index])
    assert found == pytest.approx(export.rate.log_rate_T4(T), abs=0.003)


@pytest.mark.parametrize("form", ["cpp", "python", "mathematica", "csv"])
def test_each_file_names_its_source_and_a_name_stays_a_comment(form, tmp_path, capsys):
    theory(0.03).to_csv(path := tmp_path / 'a*)\n=b,=é""".csv', index=False)
    assert main(["export", "--format", form, "--theory", str(path)]) == 0
    text = capsys.readouterr().out
    (line,) = re.findall(r"^(?://|#|  ) Theory: .*csv$", text, re.M)
    assert "*)" not in line and text.isascii() and (form != "csv" or "," not in line)
    for words in (f"simcore {simcore.__version__}", load().record.attrs["commit"], "cite"):
        assert words in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--theory sm --T-min 140", "at T = 140 baryon number is not frozen"),
        ("--theory sm --T-max 150", "at T = 150 it is not symmetric"),
        ("--theory smeft --set Lambda=700,800", "holds one theory"),
        ("--format csv --set Lambda=700", "without --theory"),
    ],
)
def test_what_cannot_be_exported_is_told(words, message, capsys):
    assert main(["export", "--format=cpp", *words.split()]) == 1
    assert message in capsys.readouterr().err
