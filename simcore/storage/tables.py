"""Tables as CSV, NetCDF and LaTeX. Text stays text in each."""

import re
from collections.abc import Iterable
from math import floor, isfinite, log10
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype
from tabulate import tabulate
from uncertainties import ufloat

from simcore.base.record import Meanings, Record
from simcore.storage import netcdf
from simcore.storage.atomic import replacing, write_text

SMALLEST_ERROR = 1e-300  # below it, powers of ten underflow
SMALLEST_FIXED = 1e-4  # below it, a number is shown with its power of ten
CSV_BLOCK = 5000  # rows
FORMULA = re.compile(r";(?=\s*[=+\-@])")  # a spreadsheet may begin a cell at a semicolon
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    starts = range(0, max(len(frame), 1), CSV_BLOCK)
    write_csv_parts(path, (frame.iloc[start : start + CSV_BLOCK] for start in starts))


def write_csv_parts(path: Path, parts: Iterable[pd.DataFrame]) -> None:
    """As one table, of which only a part need be in memory."""
    with replacing(path) as temporary, open(temporary, "w", encoding="utf-8", newline="") as file:
        for index, part in enumerate(parts):
            safe = part.copy(deep=False)
            for name in part:
                if not is_numeric_dtype(part[name]):
                    safe[name] = part[name].map(_inert)
                elif part[name].dtype == float:
                    safe[name] = part[name].astype(object)  # Python writes them faster
            header = index == 0 and list(map(_inert, part))
            safe.to_csv(file, header=header, index=False, lineterminator="\n")


def _inert(cell: Any) -> Any:
    if not isinstance(cell, str) or NUMBER.fullmatch(cell):
        return cell
    return FORMULA.sub(";'", f";{cell}")[1:]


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
    text = tabulate(readable(frame), "keys", "latex", showindex=False, disable_numparse=True)
    # At the start of a row, TeX would take [ or * for an option of the line break before it.
    write_text(path, re.sub(r"(?m)^ (?=[\[*])", "{}", text) + "\n")


def with_uncertainty(value: float, error: float) -> str:
    """0.1412 ± 0.016 as 0.141(16). A quoted 0.81 ± 0.05 gains no digit: 0.81(5)."""
    if not (isfinite(value) and isfinite(error) and error > SMALLEST_ERROR):
        return _plain(value)
    decimals = -floor(log10(error))
    digits = 1 if decimals > 0 and all(round(x, decimals) == x for x in (value, error)) else 2
    notation = "e" if max(abs(value), error) < SMALLEST_FIXED else "f"
    return format(ufloat(value, error), f".{digits}u{notation}S")


def _plain(cell: Any) -> str:
    if pd.isna(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.6g}"
    return str(cell)


def as_text(frame: pd.DataFrame, labels: pd.DataFrame | None = None) -> str:
    """The user's `labels` stand first, as they are."""
    shown = pd.concat([labels, readable(frame)], axis=1)
    return tabulate(shown, "keys", showindex=False, disable_numparse=True)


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
