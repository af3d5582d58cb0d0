"""However a theory is written, it is the same theory."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from simcore.cli.main import main
from simcore.couplings import CouplingsTable, checked_theory, read_theory
from simcore.errors import InputError
from tests.support import ROOT, blocks
from tests.theory.couplings.samples import codes, in_gev, numbers, ratios, read

CLEAN = ratios()
EXPECTED = numbers(read_theory(CLEAN))
CSV = CLEAN.to_csv(index=False)
BODY = CSV.partition("\n")[2]


def savetxt(header, **options):
    np.savetxt(text := io.StringIO(), CLEAN.to_numpy(), header=header, **options)
    return text.getvalue()


def braces(separator, mark="`"):
    rows = [", ".join(f"{value}{mark}" for value in row) for row in CLEAN.to_numpy()]
    return '{{"T", "g3sq_over_T", "x", "y"},' + ",".join(f"{separator}{{{r}}}" for r in rows) + "}"


def scaled(heading, factor):
    return CLEAN.assign(T=CLEAN["T"] * factor).rename(columns={"T": heading})


FORMS = {
    "descending": CLEAN[::-1],
    "a shared row": pd.concat([CLEAN[:5], CLEAN[4:]]),
    "row numbers": CLEAN.to_csv(),
    "printed": CLEAN.to_string(float_format="%.7f"),
    "markdown": CLEAN.to_markdown(index=False, floatfmt=".7f"),
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "titles": "x and y against T\nmade in 2031, at 2 loops\n# T is in GeV\n\n" + CSV,
    "two files joined": CLEAN[:4].to_csv(index=False) + CLEAN[4:].to_csv(index=False),
    "savetxt": savetxt("T g3sq_over_T x y"),
    "savetxt, commas above spaces": savetxt("T [GeV], g3sq_over_T, x, y"),
    "savetxt, spaces above commas": savetxt("T g3sq_over_T x y", delimiter=",", comments=""),
    "savetxt with a label": savetxt("my model\ncolumns: T (GeV)  g3sq/T  x(T)  y(T)"),
    "matlab's comment": savetxt("T g3sq_over_T x y", comments="% "),
    "braces below a comment": "# T g3sq_over_T x y\n{" + braces(" ").partition("},")[2],
    "a row of units": "T,g3sq_over_T,x,y\nMeV,,,\n"
    + scaled("T", 1000).to_csv(index=False, header=False),
    "braces": braces("\n "),
    "braces on one line": "(* saved *)\ndata = " + braces(" ", "`15.95*^0") + ";",
    "an empty optional column": CLEAN.assign(H_over_T=np.nan),
    "notes": CLEAN.assign(notes="a, b"),
    **{h: scaled(h, 1) for h in ("T [GeV]", "T_GeV", "T/GeV", "Temperature (GeV)", "T in GeV")},
    **{h: scaled(h, 1e-3) for h in ("T [TeV]", "T(TeV)", r"$T\,[\mathrm{TeV}]$", "T / TeV")},
    "MeV between spaces": scaled("T [MeV]", 1000).to_string(index=False, float_format="%.7f"),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_gives_the_very_same_epochs(tmp_path, form):
    checked = read(tmp_path, FORMS[form])
    np.testing.assert_array_equal(numbers(checked), EXPECTED)
    assert codes(checked) == []


@pytest.mark.parametrize("scale", [0.3, 1, 7])
def test_the_mass_is_run_to_g3sq(scale):
    np.testing.assert_allclose(numbers(read_theory(in_gev(scale))), EXPECTED, rtol=1e-11)


def test_the_running_has_its_known_size():
    """From T it raises y by 0.028 in the Standard Model, and U(1) takes back 0.0006."""
    table = in_gev(z=0)
    bare = (table["m3sq"] / table["g3sq"] ** 2)[6]
    y = read_theory(table, {"z": 0}).theory.at(160).y
    with_u1 = read_theory(table.assign(g3psq=0.3 * table["g3sq"])).theory.at(160).y
    assert y - bare == pytest.approx(0.028, abs=5e-4)
    assert y - with_u1 == pytest.approx(0.0006, abs=5e-5)


def test_columns_name_headings_and_constants(tmp_path):
    theirs = in_gev().drop(columns="mu3").rename(columns={"g3sq": "gsq", "m3sq": "m2 [TeV^2]"})
    theirs = theirs.assign(g3sq=1.2 * theirs["T"], **{"m2 [TeV^2]": theirs["m2 [TeV^2]"] / 1e6})
    checked = read(tmp_path, theirs, columns={"g3sq": "gsq", "m3sq": "m2", "mu3": "T"})
    np.testing.assert_allclose(numbers(checked), EXPECTED, rtol=1e-11)
    assert codes(checked) == ["mixed_units", "unread_columns"]
    assert "columns g3sq are not read, and no field but the doublet" in checked.cautions[1]
    fixed = read_theory(CLEAN.drop(columns="x"), columns={"x": "1/4"})
    assert {epoch.x for epoch in fixed.theory.epochs} == {0.25}


def test_a_coupling_may_be_given_twice_if_both_agree():
    both = pd.concat([in_gev(), CLEAN.drop(columns="T")], axis=1)
    np.testing.assert_array_equal(numbers(read_theory(both)), EXPECTED)
    both["y"] = both["m3sq"] / both["g3sq"] ** 2
    with pytest.raises(InputError, match=r"row 1, column y: it is -1.15\d*, but m3sq gives -1.12"):
        read_theory(both)
    np.testing.assert_allclose(numbers(read_theory(both, {"m3sq": "m3sq"})), EXPECTED)


@pytest.mark.parametrize(
    ("table", "columns", "message"),
    [
        (in_gev().drop(columns="mu3"), {}, "the scale mu3 at which it holds is required"),
        (in_gev().rename(columns={"g3sq": "gsq"}), {}, "or else g3sq; the table has T, gsq"),
        (in_gev(), {"g3sq": "gsq"}, "no column 'gsq' for g3sq"),
        (in_gev(), {"gsq": "g3sq"}, "Write our name first"),
        (in_gev().rename(columns={"m3sq": "m3sq [GeV]"}), {}, "does not suit m3sq"),
        (in_gev().assign(g3sq=0.42), {}, "row 2, column g3sq: .* Is g3sq in GeV"),
        (in_gev().assign(mu3=0.15), {}, "row 2, column mu3: 0.15 is far from T"),
        (scaled("T [K]", 1), {}, "does not suit T"),
        (scaled("T", 1e-3), {}, r"read in GeV: write the unit .* T \[TeV\]"),
        (CLEAN, {"mu3": 100}, "mu3 only serves to run m3sq"),
        (CLEAN.assign(**{"T [TeV]": 1}), {}, "duplicate column T"),
        (BODY, {}, "no header row"),
        (braces("\n")[:-1], {}, "does not close"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, table, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, table, columns=columns)


def test_doubtful_sizes_are_warned_of():
    assert codes(read_theory(scaled("T", 1000))) == ["temperature_unit"]
    assert codes(read_theory(scaled("T [GeV]", 1e-3))) == []
    assert codes(read_theory(CLEAN.assign(g3sq_over_T=1.2))) == ["gauge_coupling"]
    assert codes(read_theory(CLEAN.assign(y=-CLEAN["y"]))) == ["falling_mass"]


def test_arrays_are_tables_too(tmp_path):
    np.savez(tmp_path / "named.npz", **CLEAN, order="NLO")
    np.savez(tmp_path / "fields.npz", CLEAN.to_records(index=False))
    data = CLEAN.assign(T=CLEAN["T"] / 1000).set_index("T").to_xarray()
    data["T"].attrs["units"] = "TeV"
    data.to_netcdf(tmp_path / "one.nc")
    xr.concat([data * 1.1, data], pd.Index(["a", "b"], name="bench")).to_netcdf(tmp_path / "two.nc")
    for name in ("named.npz", "fields.npz", "one.nc"):
        np.testing.assert_array_equal(numbers(read_theory(tmp_path / name)), EXPECTED)
    chosen = read_theory(tmp_path / "two.nc", where={"bench": "b"})
    np.testing.assert_array_equal(numbers(chosen), EXPECTED)
    np.savez(tmp_path / "bare.npz", CLEAN.to_numpy())
    np.savez(tmp_path / "objects.npz", T=np.array([{}, {}]))
    (tmp_path / "text.nc").write_text(CSV)
    refused = {"two.nc": "bench", "bare.npz": "no named", "objects.npz": "Python", "text.nc": "nc"}
    for name, message in refused.items():
        with pytest.raises(InputError, match=message):
            read_theory(tmp_path / name)


def test_a_table_splits_into_theories_that_are_judged_apart():
    table = pd.concat([CLEAN.assign(k=7), ratios(x=-0.1, k=3)])
    good, bad = CouplingsTable.read(table).split("k").values()
    np.testing.assert_array_equal(numbers(checked := checked_theory(good)), EXPECTED)
    assert codes(checked) == []
    with pytest.raises(InputError, match="row 10, column x"):
        checked_theory(bad)


def test_labels_of_several_words_may_stand_between_spaces(tmp_path):
    both = pd.concat([CLEAN.assign(model="Type I"), ratios(x=0.1, model="Type II")])
    text = both.to_string(index=False, float_format="%.7f")
    np.testing.assert_array_equal(
        numbers(read(tmp_path, text, where={"model": "Type I"})), EXPECTED
    )


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my.yaml").write_text(*blocks("theories.md#On a lattice", "yaml"))
    (tmp_path / "scan.dat").write_text(*blocks("theories.md#A table of couplings", "text"))
    assert main(["plan", "--configfile", "my.yaml"]) == 0
    exec(*blocks("theories.md#Reading a table in Python", "python"), names := {})
    assert names["one"].theory.at(140).y == pytest.approx(CLEAN["y"][2], abs=1e-4)


def test_no_compiler_or_workflow_is_imported():
    code = "import sys, simcore.couplings; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "simcore.theory.couplings.checked" in loaded
    assert {"numba", "llvmlite", "snakemake", "pandas", "scipy"}.isdisjoint(loaded)
