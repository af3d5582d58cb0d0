"""Tables as CSV, NetCDF and LaTeX. Text stays text in each."""

import re
from math import floor, isfinite, log10
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype
from tabulate import tabulate

from simcore.base.record import Meanings, Record
from simcore.storage import netcdf
from simcore.storage.atomic import write_text

SMALLEST_ERROR = 1e-300  # below it, powers of ten underflow
_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ these would be options
}


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        return re.sub(r"(^|;)(?=\s*[=+\-@])", r"\1'", cell) if isinstance(cell, str) else cell

    text = [name for name in frame if not is_numeric_dtype(frame[name])]
    safe = frame.assign(**{name: frame[name].map(inert) for name in text})
    write_text(path, safe.to_csv(index=False, lineterminator="\n"))


def write_netcdf(
    path: Path,
    frame: pd.DataFrame,
    dim: str,
    attrs: dict[str, Any],
    meanings: Meanings | None = None,
) -> None:
    record = Record(attrs=attrs, meanings=meanings or {})
    for name, column in frame.items():
        if not is_numeric_dtype(column):
            record.add(name, dim, column.fillna("").to_numpy(object))
        elif is_bool_dtype(column):
            record.add(name, dim, column.astype("int8"))
        else:
            record.add(name, dim, column.astype(float) if column.hasnans else column.tolist())
    netcdf.write(path, "table", record)


def read_netcdf(path: Path) -> pd.DataFrame:
    record = netcdf.read(path, "table")
    return pd.DataFrame({name: record[name] for name in record.variables})


def write_latex(path: Path, frame: pd.DataFrame) -> None:
    shown = readable(frame)
    rows = [
        " & ".join(str(cell).translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
        for row in [shown.columns, *shown.values]
    ]
    begin = r"\begin{tabular}{" + "l" * shown.shape[1] + "}"
    lines = [begin, r"\hline", rows[0], r"\hline", *rows[1:], r"\hline", r"\end{tabular}"]
    write_text(path, "\n".join(lines) + "\n")


def with_uncertainty(value: float, error: float) -> str:
    """0.1412 ± 0.016 as 0.141(16). A quoted 0.81 ± 0.05 gains no digit: 0.81(5)."""
    if not (isfinite(value) and isfinite(error) and error > SMALLEST_ERROR):
        return _plain(value)
    if (size := max(abs(value), error)) < 1e-4:
        power = floor(log10(size))
        return f"{with_uncertainty(value / 10**power, error / 10**power)}e{power}"
    decimals = max(0, 1 - floor(log10(float(f"{error:.1e}"))))
    if decimals > 2 and all(round(x, decimals - 1) == x for x in (value, error)):
        decimals -= 1
    digits = f"{error:.1f}" if decimals == 1 else round(error * 10**decimals)
    return f"{value:.{decimals}f}({digits})"


def _plain(cell: Any) -> str:
    if pd.isna(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.6g}"
    return str(cell)


def as_text(frame: pd.DataFrame) -> str:
    return tabulate(readable(frame), "keys", showindex=False, disable_numparse=True)


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """Text for people: rounded, and each `x_err` joined to its `x`."""
    shown = {}
    for name in frame:
        if f"{name}_err" in frame:
            shown[name] = list(map(with_uncertainty, frame[name], frame[f"{name}_err"]))
        elif not name.endswith("_err"):
            coarse = re.search("pull|chi2|limit|Tc_over|residue|drift|violation", name)
            digits = "{:.2g}" if "syst" in name else "{:.3g}" if coarse else ""
            digits = "{:.1f}" if "pull" in name else digits
            shown[name] = [
                digits.format(cell) if digits and pd.notna(cell) else _plain(cell)
                for cell in frame[name]
            ]
    return pd.DataFrame(shown)
