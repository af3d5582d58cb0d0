"""A table gives the clean file's plan however it was saved, or a message that names the cause."""

import codecs
import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.base.parsing.text import read_lines
from simcore.config.load import load_plan
from simcore.errors import InputError

CLEAN = "name\tN\tbeta\tv2\tt_run\nheiß\t8\t6.5\t0.27894\t1000\nfroid é\t12\t13\t0.26273\t\n"
COMMAS = CLEAN.replace("\t", ",")
SEMICOLONS = CLEAN.replace("\t", ";").replace(".", ",")

SAVED = {
    "csv": COMMAS.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": SEMICOLONS.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r").encode(),
    "decomposed accents": CLEAN.replace("é", "e\u0301").encode(),
    "decimal commas with tabs": CLEAN.replace(".", ",").encode(),
    "quoted decimal commas": COMMAS.replace("6.5", '"6,5"').encode(),
    "header case": CLEAN.replace("name\tN\tbeta", "NAME\tn\t Beta ").replace("t_", "T ").encode(),
    "stray spaces": CLEAN.replace("\t", " \t\u00a0").encode(),
    "blank rows": CLEAN.replace("\n", "\n\n\t\t\t\t\n").encode(),
    "comments": ("# mine\n" + CLEAN.replace("1000", "1000 # long") + "#x\t8\t6\t0.2\n").encode(),
    "title": ("Scan in beta, March;;;;\n" + SEMICOLONS).encode(),
    "separator hint": ("sep=;\n" + SEMICOLONS).encode(),
    "notes": CLEAN.replace("t_run", "t_run\tNotes").replace("1000", "1000\tfirst, try").encode(),
    "trailing separators": COMMAS.replace("\n", ",,\n").encode(),
    "two files joined": CLEAN.replace("froid", "name\tN\tbeta\tv2\tt_run\nfroid").encode(),
    "number forms": CLEAN.replace("\t8\t", "\t8.0\t").replace("1000", "1E+3").encode(),
    "mathematica's numbers": CLEAN.replace("1000", "1.`16.*^3").replace("6.5", "65*^-1").encode(),
    "mathematica's list": (
        '{{"name", N, \\[Beta], "v2", "t_run"},\n {"heiß", 8, 6.5`, 0.27\\\n894`5., 10^3},\n'
        ' {"froid é", 12, 13, 2.6273*10^(-1), Null}}'
    ).encode(),
    "no last line end": CLEAN.rstrip().encode(),
}


def points(folder, content, **config):
    path = folder / "points.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_plan({"points": str(path), **config}).points


@pytest.mark.parametrize("form", SAVED)
def test_any_saved_form_gives_the_clean_plan(tmp_path, form):
    clean = points(tmp_path, CLEAN)
    assert [(p.name, p.ensemble.beta) for p in clean] == [("heiß", 6.5), ("froid é", 13)]
    assert points(tmp_path, SAVED[form]) == clean


def test_arrays_and_a_header_with_another_separator(tmp_path):
    clean = points(tmp_path, "N,beta,v2\n8,6.5,0.25\n8,13,0.25")
    assert points(tmp_path, "# N, beta, v2\n8 6.5 0.25\n8 13 0.25") == clean
    np.savez(tmp_path / "points.npz", N=8, beta=[6.5, 13], v2=[0.25, 0.25])
    assert load_plan({"points": str(tmp_path / "points.npz")}).points == clean


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["é", "°", "β", "λ₃ g₃²", "точка"])
def test_a_short_file_is_decoded_whatever_its_symbols(tmp_path, name, encoding):
    for text in (f"T,v,{name}\n1,2,3\n", f"name;N;beta\n{name};8;6,5\n", f"points: {name}.tsv"):
        (tmp_path / "t").write_bytes(data := text.encode(encoding, "replace"))
        assert read_lines(tmp_path / "t")[0] == data.decode(encoding).split("\n")


def test_another_code_page_is_not_guessed(tmp_path):
    content = "name;N;beta;v2\nточка;8;6;0,2\n".encode("cp1251")
    with pytest.raises(InputError, match=r"row 2, column name: the encoding .* is unclear"):
        points(tmp_path, content)
    assert points(tmp_path, content, encoding="cp1251")[0].name == "точка"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header row"),
        ("name,N,beta,v2\n", "no rows below the header"),
        (b"PK\x03\x04abc", "spreadsheet's own format"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
        ("name,N,beta,v2\na,8,6,0,25\n", "row 2: '25' in column 5 is under no heading"),
        ('name,N,beta,v2\n"a,8,6,0.25\nb,8,7,0.25\n', "row 2: unbalanced quotes"),
        ("name,N,beta,v2,Beta\na,8,6,0.2,7\n", "row 1: duplicate column beta"),
        ("name,N,betta,v2\na,8,6,0.2\n", "row 1: unknown column 'betta'; did you mean 'beta'"),
        ("name,N,beta,dt,v2\na,8,6,#DIV/0!,0.2\n", "column dt: '#DIV/0!' is not a finite number"),
        ("dt,name,N,beta,v2\n#N/A,a,8,6,0.2\n", "column dt: '#N/A' is not a finite number"),
        ("name;N;beta;v2;t_run\na;8;6;1;1.000\n", "row 2, column t_run: '1.000' is ambiguous"),
        ("name\tN\tbeta\tv2\tt_run\na\t8\t6\t0.2\t1,000\n", "column t_run: '1,000' is ambiguous"),
    ],
)
def test_an_unclear_file_is_refused(tmp_path, content, message):
    with pytest.raises(InputError) as refusal:
        points(tmp_path, content)
    assert "points.csv" in str(refusal.value)
    assert message in str(refusal.value)


@given(st.text("aß β'\",;|$`\\/<>=#1.", min_size=1, max_size=12), st.sampled_from("\t,;"))
def test_a_quoted_name_comes_through_unchanged(tmp_path_factory, name, delimiter):
    text = io.StringIO()
    rows = [["name", "N", "beta", "v2"], [f"x{name}x", 8, 6, 0.25]]
    csv.writer(text, delimiter=delimiter).writerows(rows)
    assert points(tmp_path_factory.getbasetemp(), text.getvalue())[0].name == f"x{name}x"
