"""Tables as other programs write them give the same values, and no cell shifts or row vanishes."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tabulate import tabulate

from simcore.base.parsing.cells import typed_rows
from simcore.config.schema import Schema, schema
from simcore.errors import InputError

POINTS = [
    {"name": "warm", "N": 16, "beta": 7.5, "configs": 12, "v2": 0.3, "topology": True},
    {"name": "near the edge", "N": 8, "beta": 11.0, "v2": -0.25, "topology": False},
    {"name": "NA", "N": 24, "beta": 14.0, "configs": 4, "v2": 0.31},
]
FRAME = pd.DataFrame(POINTS)
NAMELESS = [{"N": 16, "beta": 7.5, "v2": 0.3}, {"N": 8, "beta": 11.0, "v2": -0.25}]
STYLES = "plain simple github grid pipe orgtbl psql presto rst pretty fancy_grid latex_raw"


@pytest.fixture
def read(tmp_path):
    def read(text, keys=None):
        (tmp_path / "t.txt").write_text(text, encoding="utf-8")
        return [values for _, values in typed_rows(tmp_path / "t.txt", keys or schema("point"))]

    return read


def savetxt(**options):
    text = io.StringIO()
    header = options.get("delimiter", " ").join(NAMELESS[0])
    np.savetxt(text, pd.DataFrame(NAMELESS), header=f"a scan in beta\n{header}", **options)
    return text.getvalue()


WRITTEN = {
    "to_csv": FRAME.to_csv(),
    "to_csv, read and written again": pd.read_csv(
        io.StringIO(FRAME.to_csv()), keep_default_na=False
    ).to_csv(),
    "to_csv with NaN": FRAME.to_csv(sep="\t", na_rep="NaN"),
    "to_csv in German": FRAME.to_csv(sep=";", decimal=","),
    "to_csv with three decimals": FRAME.to_csv(sep="\t", float_format="%.3f"),
    "to_csv with spaces": FRAME.to_csv(sep=" ", na_rep="NA"),
    "names as the index": FRAME.set_index("name").rename_axis(None).to_csv(),
    "reset_index": FRAME.reset_index().to_csv(index=False),
    "to_string": FRAME.to_string(),
    "to_string with blanks": FRAME.set_axis([7, 3, 12]).to_string(na_rep=""),
    "to_markdown": FRAME.to_markdown(),
    "R's write.csv": '"","name","N","beta","configs","v2","topology"\n'
    '"1","warm",16,7.5,12,0.3,TRUE\n"2","near the edge",8,11,NA,-0.25,F\n"3","NA",24,14,4,0.31,NA',
    "R's write.table": '"name" "N" "beta" "configs" "v2" "topology"\n'
    '"4" "warm" 16 7.5 12 0.3 T\n"2" "near the edge" 8 11 NA -0.25 F\n"9" "NA" 24 14 4 0.31 NA',
    "R's row names": '"N" "beta" "configs" "v2" "topology"\n'
    '"warm" 16 7.5 12 0.3 T\n"near the edge" 8 11 NA -0.25 F\n"NA" 24 14 4 0.31 NA',
    "astropy's ECSV": "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: N, datatype: int64}\n"
    'name N beta configs v2 topology\nwarm 16 7.5 12 0.3 True\n"near the edge" 8 11.0 "" -0.25 '
    'False\nNA 24 14.0 4 0.31 ""',
    "astropy's pprint": "     name      N  beta configs   v2  topology\n"
    "------------- --- ---- ------- ----- --------\n"
    "         warm  16  7.5      12   0.3     True\n"
    "near the edge   8 11.0      -- -0.25    False\n"
    "           NA  24 14.0       4  0.31       --",
    "numbered rows": "#\tname\tN\tbeta\tconfigs\tv2\ttopology\n1\twarm\t16\t7.5\t12\t0.3\t1\n"
    "2\tnear the edge\t8\t11\t--\t-0.25\t0\n3\tNA\t24\t14\t4\t0.31\t-",
    "in a fence": f"```text\n{FRAME.to_csv(index=False)}```\n",
    **{style: tabulate(POINTS, headers="keys", tablefmt=style) for style in STYLES.split()},
}


@pytest.mark.parametrize("form", WRITTEN)
def test_what_programs_write(read, form):
    assert read(WRITTEN[form]) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        savetxt(),
        savetxt(delimiter=","),
        savetxt(delimiter="\t", fmt="%g"),
        savetxt(fmt="%9.3f"),
        savetxt(comments=""),
        "#N beta v2\n16 7.5 0.3\n# N beta v2\n8 11 -0.25\n",
        "# L beta rho\n# N beta v2\n16 7.5 0.3\n8 11 -0.25\n",
        "# L beta rho\nN beta v2\n16 7.5 0.3\n8 11 -0.25\n",
        "N, beta\nsecond try\nN,beta,v2\n16,7.5,0.3\n8,11,-0.25\n",
        "$L$ & $\\beta$ & $v^2$ \\\\ \\hline\n16 & 7.5 & 0.3 \\\\\n8 & 11 & -0.25 \\\\\n",
        "| **L** | β | `v²` | notes |\n|--|--|--|--|\n| 16 | 15/2 | .3 | a \\| b |\n|8|11|−1/4||",
        'notes,N,beta,v2\n"one,\n\n# two",16,7.5,0.3\n"""3""\nfour",8,11,-0.25\n',
        "N   beta  v2     notes\n16  7.5   0.3    run 2 of 3\n8   11    -0.25\n",
    ],
)
def test_tables_without_names(read, capsys, text):
    assert read(text) == NAMELESS
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("column", "text", "expected"),
    [
        ("g", "2/3", {"g": 2 / 3}),
        ("λ", "0.35", {"rho": 0.7}),
        ("Lambda", "1/2", {"rho": 1.0}),
        ("ρ", "0,5", {"rho": 0.5}),
        ("β_H^c", "0.35", {"beta_H_c": 0.35}),
        ("Δt", "5D-2", {"dt": 0.05}),
        *(("t.run", text, {"t_run": 2000.0}) for text in ("2d3", "2×10³", "2*10^3", "2_000")),
        *(("t_run", text, {"t_run": 2000.5}) for text in ("2,000.5", "2.000,5", "2\u202f000,5")),
        ("t_run", "2.000.000", {"t_run": 2e6}),
        ("t_run", "10³", {"t_run": 1000.0}),
        ("v2", "1.125", {"v2": 1.125}),  # 1125 is out of range
        ("n_conf", "０１２", {"configs": 12}),
        ("precision", "double", {"precision": "float64"}),
        ("topology", "1.0", {"topology": True}),
    ],
)
def test_the_usual_names_and_spellings(read, column, text, expected):
    assert read(f"N\tbeta\t{column}\n8\t6\t{text}\n") == [{"N": 8, "beta": 6, **expected}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("N\tbeta\tconfigs\n8\t6\t2.000", "column configs: '2.000' is ambiguous.* 2 or 2000\\?"),
        ("N beta t_therm\n8 6 1.500", "column t_therm: '1.500' is ambiguous.* 1.5 or 1500\\?"),
        ("N,beta,configs\n8,6,1.024", "column configs: '1.024' is ambiguous"),
        ("N,beta,g\n8,6,2/0", "'2/0' is not a finite number"),
        ("N,beta,g\n8,6,2/3/2026", "'2/3/2026' is not a finite number"),
        ("N,beta,g\n8,6,1½", "'1½' is not a finite number"),
        ("N,beta,t_run\n8,6,#####", "column t_run: '#####' is not a finite number"),
        ("N,beta,lambda\n8,6,60", "column lambda: rho = 2 lambda, and 120.0 is greater"),
        ("N,beta,rho,λ\n8,6,1,2", "row 1: duplicate column rho \\('rho' and 'λ'\\)"),
        ("name,N,beta\na,8,6\nSum,,", "row 3: the row 'Sum' has no numbers"),
        ("name,N,beta\na,8,6\nb,8,7\nTotal,16,13", "row 4: 'Total' seems to sum up"),
        ("name,N,beta\n,sites,1/a\na,8,6", "row 2: the row 'sites 1/a' has no numbers|column N"),
        ("name\tN\tbeta\na\t8\t6\nb 8 7", "row 3: 'b 8 7' is all one cell"),
        ("a,8,6\nname,N,beta\nb,8,7", "row 1: stands above the header"),
        ("# N beta\n8 6\n# beta N\n7 8", "row 3: a second header"),
        ('N,beta,notes\n8,6,"5 cm\n8,7,6 cm"\n', "row 2: unbalanced quotes"),
        ("N beta configs t_run\n8 6  300", "row 2: 3 cells for 4 columns"),
        ("# N beta configs t_run\n8.0000 6.0000 16 200\n8.0000 7.0000    300", "row 3: 3 cells"),
        (
            "name   N  beta  configs  t_run\nrun 9  8  6              300",
            "row 2: it is unclear where",
        ),
        ("N beta\n8 6 0.3\n12 7 0.3", "row 2: '0.3' in column 3 is under no heading"),
        ("rho,N,beta\n1,5,8,6", "row 2: '6' in column 4 is under no heading"),
        (",name,N,beta\na,8,6,1", "row 2: 'a' in column 1 is under no heading"),
        ("N,beta\n8,6\n8,\0\0\0", "line 3: a NUL character"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"t.txt, .*({message})"):
        read(text)


@pytest.mark.parametrize(
    ("text", "count", "message"),
    [
        ("name,N,beta\n#7,8,6\n# 8,8,7\nc,8,8", 1, "not run: row 2 (#7), row 3 (# 8)."),
        ('name,N,beta\n"#7",8,6\n# later,8,7\n# 3 more', 1, ""),
        ("N,beta,t_run\n8,6 # was 7,300", 1, "row 2: taken as part of a comment: 300"),
        ("N,beta,v2,notes\n8,6,0,25", 1, "row 2: 25 is taken as a note"),
        (",beta\n8,6\n12,7", 2, "column 1 has no heading; taken as row numbers"),
    ],
)
def test_what_is_left_out_is_named(read, capsys, text, count, message):
    assert len(read(text)) == count
    said = capsys.readouterr().err
    assert message in said if message else not said


def test_short_rows_that_do_not_line_up_fill_the_first_columns(read):
    rows = read("name N beta v2 t_run\na_long_name 8 6 0.25\nb 12 7\nc  8 6")
    assert [list(row.values())[1:] for row in rows] == [[8, 6, 0.25], [12, 7], [8, 6]]


CELLS = {"configs": [2, 1500], "t_run": [300.0, 12500.5], "g": [0.5, 0.625], "v2": [-1.0, 0.27894]}
ROWS = st.fixed_dictionaries(
    {"name": st.sampled_from(["a", "the_long_one"]), "N": st.sampled_from([8, 128])},
    optional={column: st.sampled_from(values) for column, values in CELLS.items()},
)


@given(st.lists(ROWS, min_size=1, max_size=4), st.sampled_from("<>^"), st.integers(1, 4))
def test_blank_cells_of_aligned_columns_never_shift(tmp_path_factory, rows, align, gap):
    columns = ["name", "N", *CELLS]
    table = [columns, *([str(row.get(column, "")) for column in columns] for row in rows)]
    widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
    lines = [[f"{c:{align}{w}}" for c, w in zip(cells, widths, strict=True)] for cells in table]
    path = tmp_path_factory.getbasetemp() / "aligned.txt"
    path.write_text("\n".join(map((" " * gap).join, lines)))
    assert [values for _, values in typed_rows(path, schema("point"))] == rows


def test_any_schema_can_be_read(read):
    plain = {key: {"type": "number"} for key in "Txy"}
    keys = Schema({"properties": plain | {"g3sq_over_T": {"type": "number", "also": "g3²/T"}}})
    expected = [{"T": 130.125, "g3sq_over_T": 0.39, "x": 0.3, "y": -1.229}]
    assert read("# T  g3^2/T  x  y\n130.125 0.39 0.3 -1.229", keys) == expected
    assert read(",T,g3sq_over_T,x,y\n0,130.125,0.39,0.3,-1.229", keys) == expected
