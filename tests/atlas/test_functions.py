"""simcore.atlas and its exports."""

import io
import re
import shutil
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest

from simcore import atlas
from simcore.atlas.export import exported
from simcore.atlas.grid import Atlas
from simcore.cli.main import main
from simcore.errors import InputError, StorageError
from simcore.storage import netcdf
from tests.atlas.toy import SYMMETRIC_RATE, TOY, rate_at, toy_record, v_of, with_slices, y_c

MATHICS = shutil.which("mathics3") or shutil.which("mathics")
PROGRAM = """
#include "sphaleron.hpp"
#include <cstdio>
int main() {
  double (*plain)(double, double) = simcore::log_kappa_prime;
  const simcore::Phase phases[] = {simcore::Phase::symmetric, simcore::Phase::broken};
  for (double x, y, z; std::scanf("%lf %lf %lf", &x, &y, &z) == 3;) {
    std::printf("%g %g ", plain(x, y), simcore::log_kappa_prime_error(x, y));
    std::printf("%g ", simcore::condensate(x, y));
    for (auto phase : phases) std::printf("%g ", simcore::log_kappa_prime(x, y, phase));
    std::printf("%g %d ", simcore::critical_y(x), simcore::is_frozen(x, y));
    std::printf("%d %d ", simcore::is_inside(x, y), simcore::has_condensate(x, y));
    std::printf("%d ", simcore::has_critical_y(x));
    std::printf("%g %g ", simcore::log_kappa_prime(x, y, z), simcore::critical_y(x, z));
    std::printf("%g\\n", simcore::condensate(x, y, simcore::Phase::broken, z));
  }
}
"""


@pytest.mark.filterwarnings("error")
def test_values_between_the_nodes_and_their_shapes():
    x, y = np.array([[0.051], [0.21]]), np.array([-0.031, -0.047, -0.06])
    value, error = atlas.log_kappa_prime(x, y, atlas=TOY)
    assert value == pytest.approx(rate_at(v_of(x, y)), abs=0.01) and error.shape == (2, 3)
    assert atlas.condensate(x, y, atlas=TOY).value == pytest.approx(v_of(x, y) ** 2 / 2, abs=1e-3)
    assert atlas.critical_y(0.033, TOY) == pytest.approx((y_c(0.033), 0.001))
    assert atlas.log_kappa_prime(0.4, 0.5, atlas=TOY) == (
        pytest.approx(SYMMETRIC_RATE),
        pytest.approx(0.1),
    )
    assert type(atlas.condensate(0.1, 0, atlas=TOY).value) is float


@pytest.mark.filterwarnings("error")
def test_both_phases_exist_at_the_line():
    line = atlas.critical_y(0.04, TOY).value
    rates = [atlas.log_kappa_prime(0.04, line, p, TOY).value for p in ("symmetric", "broken")]
    assert rates == pytest.approx([SYMMETRIC_RATE, rate_at(v_of(0.04, line))], abs=0.01)
    with pytest.warns(atlas.OutsideTheMap, match="metastable"):
        assert np.isfinite(atlas.log_kappa_prime(0.04, line - 0.005, "symmetric", TOY)).all()


@pytest.mark.parametrize(
    ("x", "y", "phase"),
    [
        (0.014, 0, None),
        (0.41, 0, None),
        (-1, 0, None),
        (np.nan, 0, None),
        (0.2, np.nan, None),
        (0.2, 0.51, None),
        (0.04, 0.02, "broken"),
        (0.04, -0.1, "symmetric"),
    ],
)
def test_nothing_is_extrapolated(x, y, phase):
    for function in (atlas.log_kappa_prime, atlas.condensate):
        with pytest.warns(atlas.OutsideTheMap, match="outside the map") as caught:
            assert np.isnan(function(x, y, phase, TOY)).all()
        assert [each.filename for each in caught] == [__file__]
    assert np.isnan(atlas.upper_bound(x, y, phase, TOY))


@pytest.mark.parametrize("y", [-1.2, -50])
def test_below_the_map_there_is_a_bound(y):
    with pytest.warns(atlas.OutsideTheMap, match="frozen, with ln κ′ < -29"):
        assert np.isnan(atlas.log_kappa_prime(0.2, y, atlas=TOY)).all()
    assert atlas.upper_bound(0.2, y, atlas=TOY) == -29


def test_a_crossover_has_no_critical_y():
    with pytest.warns(atlas.OutsideTheMap, match="not on the critical line"):
        assert np.isnan(atlas.critical_y(0.2, TOY)).all()


def test_bad_arguments():
    with pytest.raises(InputError, match="phase is 'hot'"):
        atlas.condensate(0.1, 0, "hot", TOY)
    with pytest.raises(InputError, match="one shape"):
        atlas.condensate([0.1, 0.2], [0, 0, 0], atlas=TOY)


def test_an_atlas_of_ones_own_is_found_in_its_results_folder(tmp_path):
    with pytest.raises(StorageError, match="does not exist"):
        atlas.load(tmp_path)
    netcdf.write(tmp_path / "atlas.nc", "atlas", TOY.record)
    assert atlas.condensate(0.1, -0.2, atlas=tmp_path) == atlas.condensate(0.1, -0.2, atlas=TOY)


def test_an_atlas_of_release_1_2_answers_without_hypercharge_only(tmp_path):
    netcdf.write(tmp_path / "atlas.nc", "atlas", toy_record())
    assert atlas.condensate(0.1, -0.2, None, tmp_path, 0) == atlas.condensate(
        0.1, -0.2, None, TOY, 0
    )
    with pytest.warns(atlas.OutsideTheMap, match="z = 0 only"):
        assert np.isnan(atlas.log_kappa_prime(0.1, -0.2, atlas=tmp_path)).all()
    with pytest.raises(InputError, match="z = 0 only"):
        exported(atlas.load(tmp_path), "csv")


def test_an_export_of_an_atlas_of_release_1_2_answers_at_its_z_and_says_so(tmp_path, capsys):
    netcdf.write(tmp_path / "atlas.nc", "atlas", toy_record())
    assert main(["export", "--format=cpp", "--atlas", str(tmp_path)]) == 0
    source, told = capsys.readouterr()
    assert "standard_z = 0.0;" in source
    assert "without hypercharge" in told


def test_the_map_moves_with_z_and_ends_with_its_slices():
    shifted, z = Atlas(with_slices(toy_record(), y_c_per_z=0.05)), np.array([0, 0.1, 0.4])
    assert atlas.critical_y(0.033, shifted, z).value == pytest.approx(y_c(0.033) + 0.05 * z)
    assert atlas.critical_y(0.033, shifted).value == pytest.approx(y_c(0.033) + 0.05 * 0.327)
    rates = atlas.log_kappa_prime(0.05, -0.03 + 0.05 * z, None, shifted, z).value
    assert rates == pytest.approx(rate_at(v_of(0.05, -0.03)), abs=0.01)
    for outside in (-0.01, 0.41, np.nan):
        with pytest.warns(atlas.OutsideTheMap, match="0 ≤ z ≤ 0.4"):
            assert np.isnan(atlas.log_kappa_prime(0.05, -0.03, None, shifted, outside)).all()
            assert np.isnan(atlas.critical_y(0.05, shifted, outside)).all()


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
@pytest.mark.parametrize("fast", ["", "-O1 -ffast-math", "-Ofast"])
def test_the_header_compiles_and_agrees_with_python(tmp_path, fast):
    (tmp_path / "sphaleron.hpp").write_text(exported(atlas.load(), "cpp"), encoding="ascii")
    (tmp_path / "main.cpp").write_text(PROGRAM)
    (tmp_path / "second.cpp").write_text('#include "sphaleron.hpp"\n')
    flags = ["-std=c++11", *(fast or "-Wall -Wextra -pedantic -Werror").split()]
    subprocess.run(
        ["c++", *flags, "main.cpp", "second.cpp", "-o", "main"], cwd=tmp_path, check=True
    )
    rng = np.random.default_rng(1)
    x = np.exp(rng.uniform(np.log(0.012), np.log(0.5), 4000))
    y = atlas.load().along("y_c", x, 0.327) + 0.002 * np.sinh(rng.uniform(-8.5, 6.5, x.size))
    x, y = np.append(x, [0.29, -1]), np.append(y, [50, 0])
    if not fast:
        x, y = np.append(x, [np.nan, 0.1, 0.1]), np.append(y, [0, np.nan, -np.inf])
    z = np.append([0, 0.4], rng.uniform(-0.02, 0.42, x.size - 2))
    points = "\n".join(" ".join(map(repr, row)) for row in np.transpose([x, y, z]).tolist())
    printed = subprocess.check_output(tmp_path / "main", input=points, text=True)
    with warnings.catch_warnings(action="ignore"):
        expected = [
            *atlas.log_kappa_prime(x, y),
            atlas.condensate(x, y).value,
            *(atlas.log_kappa_prime(x, y, phase).value for phase in ("symmetric", "broken")),
            atlas.critical_y(x).value,
            np.isfinite(atlas.upper_bound(x, y)),
        ]
        expected += [np.isfinite(expected[column]) for column in (0, 2, 5)]
        expected += [atlas.log_kappa_prime(x, y, z=z).value, atlas.critical_y(x, z=z).value]
        expected.append(atlas.condensate(x, y, "broken", z=z).value)
    assert 0.3 < np.isfinite(expected[0]).mean() < 0.9
    np.testing.assert_allclose(np.loadtxt(io.StringIO(printed)).T, expected, rtol=0, atol=1e-3)


def test_the_csv_holds_the_maps_own_values():
    table = pd.read_csv(io.StringIO(exported(TOY, "csv")))
    broken = table[(table["phase"] == "broken") & table["upper_bound"].isna()]
    expected = rate_at(v_of(broken["x"], broken["y"].to_numpy()))
    assert broken["log_kappa_prime"].to_numpy() == pytest.approx(expected, abs=1e-3)
    assert (table["log_kappa_prime"].isna() == table["upper_bound"].notna()).all()
    assert (table["y"] == table["y_c"]).sum() == 2 * TOY.log_x.size


def test_the_mathematica_package_has_balanced_brackets_and_no_exponents():
    text = exported(TOY, "mathematica")
    assert all(text.count(a) == text.count(b) for a, b in ("[]", "{}", "()"))
    assert text.isascii() and not any(f"{digit}e" in text for digit in range(10))


def test_each_function_of_the_mathematica_package_checks_the_name_of_its_phase():
    bodies = re.findall(r"phase_String, z_\?NumericQ\] :=\s+(\w+)", exported(TOY, "mathematica"))
    assert bodies == ["inPhase"] * 5


@pytest.mark.skipif(not MATHICS, reason="needs Mathics")
def test_the_mathematica_package_takes_a_phase_in_any_case_and_refuses_others(tmp_path):
    (tmp_path / "sphaleron.wl").write_text(exported(TOY, "mathematica"))
    y = float(y_c(0.04)) - 1e-4
    calls = [f'LogKappaPrime[0.04, {y}, "{name}"]' for name in ("Broken", "SYMMETRIC", "hot")]
    lines = ['Get["sphaleron.wl"];', *(f"Print[InputForm[{call}]];" for call in calls)]
    (tmp_path / "main.wl").write_text("\n".join(lines))
    printed = subprocess.check_output([MATHICS, "-q", "-f", "main.wl"], cwd=tmp_path, text=True)
    broken, symmetric, *refusal = printed.strip().splitlines()
    assert float(broken) == pytest.approx(rate_at(v_of(0.04, y)), abs=0.01)
    assert float(symmetric) == pytest.approx(SYMMETRIC_RATE)
    assert "The phase is hot" in refusal[0] and refusal[-1] == "$Failed"
