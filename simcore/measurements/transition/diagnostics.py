"""The diagnostic sheet of one transition."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simcore.base.record import Record
from simcore.measurements.transition.route import LEAD_IN, REST, WAY
from simcore.storage.figures import COLOURS, GREY, LIGHT, band, legend, show_warnings
from simcore.theory.condensate import expected_y_c
from simcore.theory.three_d import END_POINT_X

CONDENSATE = r"$\langle\phi^\dagger\phi\rangle/g_3^2$"
MOST_TRIPS_SHOWN = 16
OUT = slice(LEAD_IN + REST, LEAD_IN + REST + WAY)
BACK = slice(OUT.stop + REST, None)


def _route(ax: Axes, record: Record) -> None:
    attrs = record.attrs
    ax.plot(record["block_x"][OUT], record["block_y"][OUT], ".-", color=COLOURS[1], label="route")
    x = np.geomspace(attrs["x"], END_POINT_X)
    line = [expected_y_c(each, attrs["beta"], attrs["improved"]) for each in x]
    ax.plot(x, line, "--", color=GREY, label="expected transition")
    ax.plot(attrs["x"], record["y_c"], "*", color=COLOURS[2], ms=10, label="$y_c$")
    ax.set(xlabel="$x$", ylabel="$y$")
    legend(ax)


def _trips(ax: Axes, record: Record) -> None:
    for kept, values in zip(
        record["kept"][:MOST_TRIPS_SHOWN], record["block_condensate"], strict=False
    ):
        ax.plot(values, color=LIGHT if kept else COLOURS[2], linewidth=0.6)
    ax.plot(record["block_divide"], "--", color=COLOURS[0], label="may not be crossed")
    ax.set(xlabel="block of updates (red: left its phase)", ylabel=CONDENSATE)
    legend(ax)


def _hysteresis(ax: Axes, record: Record) -> None:
    mean = record["block_condensate"].mean(axis=0)
    ax.plot(mean[OUT], color=COLOURS[1], label="way out")
    ax.plot(mean[BACK][::-1], "--", color=COLOURS[2], label="way back")
    ax.set(xlabel="block along the route", ylabel=f"mean {CONDENSATE}")
    legend(ax)


def sheet(record: Record) -> Figure:
    figure, attrs = Figure(figsize=(10, 6.8)), record.attrs
    route, trips, hysteresis, values = figure.subplots(2, 2).ravel()
    figure.subplots_adjust(0.08, 0.08, 0.985, 0.86, wspace=0.26, hspace=0.27)
    _route(route, record)
    _trips(trips, record)
    _hysteresis(hysteresis, record)
    y_c, error, chains = record["y_c"].item(), record["y_c_err"].item(), attrs["chains"]
    band(values, np.array([-0.5, chains - 0.5]), np.full(2, y_c), error)
    values.plot(record["trip_y_c"], "o", color=COLOURS[1])
    values.xaxis.get_major_locator().set_params(integer=True)
    values.set_visible(bool(np.isfinite(y_c)))
    values.set(xlabel="trip", ylabel="$y_c$")
    found = "no $y_c$"
    if np.isfinite(y_c):
        jump = f"{record['condensate_jump']:.3f} ± {record['condensate_jump_err']:.3f}"
        found = f"$y_c$ = ${y_c:.5f}$ ± {error:.5f}, jump {jump}"
    lattice = rf"$N$ = {attrs['N']}, $\beta$ = {attrs['beta']:g}, $x$ = {attrs['x']:g}"
    figure.suptitle(f"Transition, {lattice}: {found}")
    show_warnings(figure, attrs["warnings"], 150)
    return figure
