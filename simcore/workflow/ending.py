"""What a run prints as it ends."""

import os
from contextlib import suppress
from pathlib import Path

from simcore.base.cautions import SEPARATOR
from simcore.errors import SimcoreError
from simcore.measurements.registry import MEASUREMENTS
from simcore.workflow.presentation import products
from simcore.workflow.run import PlanStore

MOST_ROWS, MOST_COLUMNS = 40, 9
ALSO_SHOWN = (
    *("v_over_T", "v_over_T_err", "log_washout", "log_washout_err"),
    *("survival", "survival_err", "chi2"),
)


def ending(store: PlanStore) -> str:
    """The rates, the warnings and the report's path, if they belong to this plan."""
    lines: list[str] = []
    told: list[str] = []
    with suppress(OSError, SimcoreError):
        lines, told = _rates(store)
    if os.path.exists(store.stamp):
        lines += [line for name in _own_tables(store) for line in _table(name, told)]
        if os.path.exists(report := store.product(products.REPORT)):
            lines += [f"Report: {report}"]
    return "\n".join(lines)


def _rates(store: PlanStore) -> tuple[list[str], list[str]]:
    """The lines, and the warnings among them."""
    from simcore.storage.tables import as_text
    from simcore.workflow.presentation.summary import tabulate_points

    points = [point for point in store.plan.points if not point.extra]
    if not points:
        return [], []
    first = points[:MOST_ROWS]
    frame = tabulate_points(first, store, partial=True)
    rates = [name for kind in MEASUREMENTS.values() for name in kind.HEADLINE]
    shown = ["name", "N", "beta", *(n + err for n in rates for err in ("", "_err"))]
    columns = [name for name in dict.fromkeys(shown) if name in frame]
    # A history or a patch is shown in its study's table.
    listed = frame[[not any(m.ALONE and m.ENDING for m in point.measurements) for point in first]]
    lines = [""] if listed.empty else ["", as_text(listed[columns].dropna(axis=1, how="all")), ""]
    warned = frame[frame["warnings"] != ""]
    for row in warned.itertuples():
        lines += [f"warning: {row.name}: {text}" for text in str(row.warnings).split(SEPARATOR)]
    if (more := len(points) - MOST_ROWS) > 0:
        lines += [f"{more} more rows, and their warnings, are in the summary"]
    return lines, list(warned["warnings"])


def _own_tables(store: PlanStore) -> list[str]:
    names = [name for each in store.plan.every_measurement for name in each.ENDING]
    return [store.product(f"tables/{name}.nc") for name in dict.fromkeys(names)]


def _table(path: str, told: list[str]) -> list[str]:
    from simcore.storage.tables import as_text, read_netcdf

    if not os.path.exists(path) or (frame := read_netcdf(Path(path))).empty:
        return []
    notes = []
    for text in dict.fromkeys(frame.get("warnings", ())):
        if text and text not in told:
            for earlier in sorted(told, key=len, reverse=True):
                text = text.replace(earlier, "as above")
            notes += [f"warning: {each}" for each in text.split(SEPARATOR)]
    shown = [*frame.columns[:MOST_COLUMNS], *(name for name in ALSO_SHOWN if name in frame)]
    brief = frame[list(dict.fromkeys(shown))].drop(columns="warnings", errors="ignore")
    return ["", as_text(brief.dropna(axis=1, how="all")), "", *dict.fromkeys(notes)]
