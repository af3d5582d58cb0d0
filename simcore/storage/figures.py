"""One look for all figures. Marker, fill and dashes tell series apart, even without colour."""

import textwrap
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simcore.storage.atomic import replacing

Drawing = tuple[Figure, str]  # with its caption

COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#8b4a8f", "#9a6b00")
MARKERS = "os^DvP<X>"
DASHES = ("-", "--", ":", "-.")
GREY, LIGHT = "0.5", "#56b4e9"
BETA, TIME, KAPPA_L, KAPPA_TOP = r"$\beta$", "$t/a$", r"$\kappa_L$", r"$\kappa_\mathrm{top}$"
PALE = "Pale bars add the systematic error of the fit window."
REDUCED_BETA, TC_OVER_T = r"$\beta/\beta_c$", "$T_c/T$"

_SETTINGS: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 12,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 5,
    "errorbar.capsize": 2,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,
    "axes.formatter.use_mathtext": True,
}


def styled() -> AbstractContextManager[None]:
    return matplotlib.rc_context(_SETTINGS)


def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else {}
    with replacing(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:], dpi=dpi, metadata=metadata)


def canvas(xlabel: str, ylabel: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(5.6, 4.0), layout="constrained")
    return figure, figure.add_subplot(xlabel=xlabel, ylabel=ylabel)


def absent(what: str) -> Drawing:
    figure = Figure(figsize=(5.6, 1.0))
    figure.text(0.5, 0.5, f"The table has no {what}.", ha="center")
    return figure, f"Not drawn: the table has no {what}."


def series(index: int, hollow: bool = False) -> dict[str, Any]:
    colour = COLOURS[index % len(COLOURS)]
    face = "white" if hollow else colour
    return {"color": colour, "marker": MARKERS[index % len(MARKERS)], "markerfacecolor": face}


def points(ax: Axes, x: Any, frame: Any, name: str, label: str | None = None, **look: Any) -> None:
    """Column `name` with the error bars of `name_err`. A pale bar adds `name_syst`, if any."""
    if frame[name].notna().any():
        look = {"linestyle": "none", "elinewidth": 0.8, **look}
        ax.errorbar(x, frame[name], frame[f"{name}_err"], label=label, **look)
        if f"{name}_syst" in frame:
            total = (frame[f"{name}_err"] ** 2 + frame[f"{name}_syst"] ** 2) ** 0.5
            low, high = frame[name] - total, frame[name] + total
            ax.vlines(x, low, high, look.get("color"), alpha=0.25, linewidth=3)


def limits(ax: Axes, x: Any, frame: Any, label: str | None, colour: str) -> None:
    """Upper limits on κ_top, as bars with an arrow down."""
    if "kappa_top_limit" in frame and (limit := frame["kappa_top_limit"]).notna().any():
        ax.errorbar(x, limit, 0.45 * limit, uplims=True, fmt="_", ms=9, color=colour, label=label)


def band(ax: Axes, x: Any, value: Any, error: Any, label: str | None = None) -> None:
    ax.fill_between(x, value - error, value + error, color="0.8", linewidth=0)
    ax.plot(x, value, color="black", label=label)


def has_labels(ax: Axes) -> bool:
    handles, _ = ax.get_legend_handles_labels()
    return bool(handles)


def legend(ax: Axes, **options: Any) -> None:
    if has_labels(ax):
        ax.legend(**options)


def show_warnings(figure: Figure, warnings: str, line_length: int) -> None:
    """Under the title of a page of diagnostics."""
    text = textwrap.fill(warnings, line_length, max_lines=2, placeholder=" … (see the summary)")
    figure.text(0.5, 0.935, text, ha="center", va="top", color=COLOURS[2], fontsize=10)
