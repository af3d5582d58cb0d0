"""One theory's Γ(T), and the (x, y) plane with many theories in it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from simcore.atlas.coordinates import distance
from simcore.atlas.grid import Atlas
from simcore.freeze_out.rate import CROSSOVER, Rate
from simcore.storage.figures import COLOURS, GREY, Drawing, canvas, legend, save, styled
from simcore.storage.tables import with_uncertainty
from simcore.theory import standard_model
from simcore.theory.particle_models.standard import StandardModel
from simcore.theory.three_d import BROKEN, STANDARD_MODEL_Z
from simcore.theory.washout import USUAL_DY_DLNT, USUAL_T_C, decay_per_rate

LINEAR_Y = 0.08  # the axis is logarithmic beyond it
LEVELS, HIGHEST_RATE = 12, 3
COLOUR_MAP = LinearSegmentedColormap.from_list("rate", ["#f3f7fb", "#5b9bd0"])
LOWEST_SHOWN = -80  # of ln Γ/T⁴
MANY = 2000  # from so many theories on, their points are small and drawn as an image


def save_figure(draw: Callable[[], Drawing], path: Path) -> None:
    with styled():
        figure, _ = draw()
        save(figure, path)


def rate_figure(rate: Rate) -> Drawing:
    """A first-order transition gets a second panel, with the temperature against the time."""
    figure = Figure(figsize=(10.4 if rate.T_n < rate.T_c else 5.6, 4.0), layout="constrained")
    ax, *beside = figure.subplots(1, 2 if rate.T_n < rate.T_c else 1, squeeze=False)[0]
    ax.set(xlabel="$T$/GeV", ylabel=r"$\ln(\Gamma/T^4)$")
    table, T = rate.table, rate.table["T"].to_numpy()
    value, error = (table[name].to_numpy() for name in ("log_rate_T4", "log_rate_T4_err"))
    frozen, broken = table["upper_limit"].to_numpy(bool), (table["phase"] == BROKEN).to_numpy()
    hot = ~broken | (rate.T_c < T) if np.isfinite(rate.T_n) else np.zeros(T.size, bool)
    for branch, label in ((~hot, "the atlas"), (hot, None)):
        shown = np.where(branch & ~frozen, value, np.nan)
        ax.fill_between(T, shown - error, shown + error, color="0.8", linewidth=0)
        ax.plot(T, shown, color="black", label=label)
    if frozen.any():
        shown = np.where(frozen & (value > LOWEST_SHOWN), value, np.nan)
        ax.fill_between(T, shown - error, shown + error, color="0.9", linewidth=0)
        ax.plot(T, shown, "--", color=GREY, label="continued below the map")
    line = np.log(standard_model.FREEZE_OUT * table["H_over_T"].to_numpy())
    ax.plot(T, line, ":", color="black", label=r"$\Gamma/T^3 = 0.1015\,H$")
    if rate.T_n < rate.T_c and hot.any():
        level = value[hot][0]
        ax.plot([rate.T_n, rate.T_c], [level, level], "-.", color="black", label="supercooled")
        ax.axvline(rate.T_n, color=COLOURS[2], linewidth=0.8, label="$T_n$")
    if np.isfinite(rate.T_c):
        ax.axvline(rate.T_c, color=COLOURS[1], linewidth=0.8, label="$T_c$")
    caption = "The sphaleron rate per volume as the universe cools, from the atlas."
    if np.isfinite(rate.T_star):
        meeting = rate.T_star, np.interp(rate.T_star, T, line)
        ax.errorbar(*meeting, xerr=rate.T_star_err, fmt="*", color="black", ms=9, label="$T_*$")
        caption += f" T* = {with_uncertainty(rate.T_star, rate.T_star_err)} GeV."
    legend(ax, loc="best")
    for panel in beside:
        _draw_history(panel, rate)
        caption += " Right: the plasma supercools to T_n, and the latent heat warms it again."
    return figure, caption


def _draw_history(ax: Axes, rate: Rate) -> None:
    """From a little before T_c until the plasma is as cold as T_n again."""
    history, supercooling = rate.history(), np.log(rate.T_c / rate.T_n)
    reheated = np.argmax((history["T"] == rate.T_reheat) & (history["phase"] == BROKEN))
    time = (history["Ht"] - history["Ht"][reheated] + supercooling).to_numpy()
    T, span = history["T"].to_numpy(), 2 * supercooling + rate.wait_at_T_c
    ax.plot(time[:reheated], T[:reheated], "-.", color="black", label="symmetric phase")
    ax.plot([supercooling] * 2, [rate.T_n, rate.T_reheat], ":", color="black", label="bubbles grow")
    ax.plot(time[reheated:], T[reheated:], color="black", label="broken phase")
    for name, value, colour, dashes in (
        ("$T_c$", rate.T_c, COLOURS[1], "-"),
        (r"$T_\mathrm{reheat}$", rate.T_reheat, COLOURS[3], "--"),
        ("$T_n$", rate.T_n, COLOURS[2], "-"),
    ):
        label = f"{name} = {value:.2f} GeV"
        ax.axhline(value, color=colour, linestyle=dashes, linewidth=0.8, label=label, zorder=1)
    drop = rate.T_c - rate.T_n
    ax.set(xlabel="time since $T_c$, in units of $1/H$", ylabel="$T$/GeV")
    ax.set(xlim=(-0.15 * span, 1.1 * span), ylim=(rate.T_n - 0.2 * drop, rate.T_c + 0.6 * drop))
    ax.ticklabel_format(axis="y", useOffset=False)
    legend(ax, loc="upper right", ncols=2)


def _branches(atlas: Atlas, z: float) -> list[tuple[NDArray, NDArray, NDArray, NDArray]]:
    """x, y, ln κ′ and the condensate, on a mesh of the broken and one of the symmetric branch."""
    record, branches = atlas.record, []
    x, y_c = record["x"][:, None], atlas.slice("y_c", z)[:, None]
    deepest = distance(x, record["t_broken"][-1], np.array(True))
    for ends, is_broken in ((deepest, True), (atlas.y_max - y_c, False)):
        above = ends * np.linspace(0, 1, 120) ** 2
        xs = np.broadcast_to(x, above.shape)
        stencil = atlas.stencil(xs.ravel(), above.ravel(), np.full(above.size, is_broken), z)
        values = (stencil.of(record[name]) for name in ("log_kappa_prime", "condensate"))
        rate, condensate = (each.reshape(above.shape) for each in values)
        branches.append((xs, y_c + above, rate, condensate))
    return branches


def _draw_bounds(
    ax: Axes, x: NDArray, y: NDArray, rate: NDArray, condensate: NDArray
) -> list[Line2D]:
    """In the Standard Model's plasma. W is Γ_B/H over the slope of ln Γ in ln T."""
    plasma = StandardModel().theory().at(USUAL_T_C)
    v = np.sqrt(2 * plasma.g3sq_over_T * np.maximum(condensate, 0))
    log_decay = rate + plasma.log_rate_unit + np.log(decay_per_rate(v) / plasma.H_over_T)
    rise = USUAL_DY_DLNT * np.gradient(rate, axis=1) / np.gradient(y, axis=1)
    log_washout = np.where(rise > 0, log_decay - np.log(np.maximum(rise, 1)), np.nan)
    handles = []
    for values, dashes, label in (
        (log_washout, "-", "washout $W = 1$"),
        (log_decay, "--", r"$\Gamma_B = H$"),
    ):
        ax.contour(x, y, values, [0], colors=COLOURS[2], linestyles=dashes, linewidths=1.4)
        handles += ax.plot([], [], dashes, color=COLOURS[2], label=label)
    return handles


def _verdicts(theories: pd.DataFrame) -> list[tuple[pd.Series, str, str, str]]:
    """The theories of each kind that have an answer, with its colour, marker and name."""
    survival, crossover = theories["survival"], theories["transition"] == CROSSOVER
    answered = (theories["transition"] != "") | theories["T_star"].notna()
    return [
        (crossover, "black", "x", "crossover, at $T_*$"),
        (survival <= 0.5, COLOURS[4], "v", "survival ≤ 0.5, after reheating"),
        (survival > 0.5, COLOURS[3], "o", "survival > 0.5, after reheating"),
        (answered & ~crossover & survival.isna(), GREY, "s", "survival unknown"),
    ]


def _draw_theories(ax: Axes, theories: pd.DataFrame, x: str, y: str) -> list[Line2D]:
    """Within the limits of the axes. The legend counts those that are not drawn."""
    many, handles = len(theories) > MANY, []
    look: dict[str, Any] = {"markersize": 1.5 if many else 5, "rasterized": many}
    inside = theories[x].between(*ax.get_xlim()) & theories[y].between(*ax.get_ylim())
    unanswered, missing = len(theories), {}
    for chosen, colour, marker, label in _verdicts(theories):
        if len(shown := theories[chosen & inside]):
            handles += ax.plot(shown[x], shown[y], marker, color=colour, label=label, **look)
        missing[f"with {label.partition(',')[0]}"] = (chosen & ~inside).sum()
        unanswered -= chosen.sum()
    for reason, count in (missing | {"without an answer": unanswered}).items():
        if count:
            handles += ax.plot([], [], " ", label=f"not drawn: {count} {reason}")
    return handles


def scan_figure(atlas: Atlas, theories: pd.DataFrame) -> Drawing:
    """`theories` are rows of `simcore rate`. Tables of T and v have no place in the plane."""
    if theories["y"].notna().any() or theories["v_over_T"].isna().all():
        return plane_figure(atlas, theories)
    figure, ax = canvas("$v/T$ after reheating", "survival")
    ax.set(xlim=(0, 1.1 * max(theories["v_over_T"].max(), 2)), ylim=(-0.05, 1.05))
    if len(theories) <= MANY:
        x, y = theories["v_over_T"], theories["survival"]
        errors = {"xerr": theories["v_over_T_err"], "yerr": theories["survival_err"]}
        ax.errorbar(x, y, **errors, fmt="none", ecolor="0.8", zorder=1)
    handles = _draw_theories(ax, theories, "v_over_T", "survival")
    ax.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure, "The share of a baryon asymmetry that survives in each theory, from the atlas."


def plane_figure(atlas: Atlas, theories: pd.DataFrame | None = None) -> Drawing:
    """`theories` are rows of `simcore rate`."""
    figure = Figure(figsize=(6.6, 4.6), layout="constrained")
    ax = figure.add_subplot(xlabel=r"$x = \lambda_3/g_3^2$", ylabel=r"$y = m_3^2/g_3^4$")
    z = min(STANDARD_MODEL_Z, atlas.z_max)
    if theories is not None and theories["z"].notna().any():
        z = min(theories["z"].median(), atlas.z_max)
    branches, levels = _branches(atlas, z), np.linspace(atlas.floor, HIGHEST_RATE, LEVELS)
    for x, y, rate, _ in branches:
        filled = ax.contourf(x, y, rate, levels, cmap=COLOUR_MAP)
        filled.set_edgecolor("face")
    figure.colorbar(filled, label="ln κ′")
    x = np.geomspace(atlas.x_range[0], atlas.end_point_at(z))
    handles = ax.plot(x, atlas.along("y_c", x, z), "k-o", markevery=[-1], label="first order")
    handles += _draw_bounds(ax, *branches[0])
    ax.set(xlim=atlas.x_range, ylim=(-2.5, atlas.y_max))
    if theories is None:
        _, _, x, y, *_ = StandardModel().theory(130, 170).columns
        handles += ax.plot(x, y, "k:", linewidth=1.6, label="Standard Model, 170 to 130 GeV")
    else:
        handles += _draw_theories(ax, theories, "x_matched", "y_matched")
    ax.set_xscale("log")
    ax.set_yscale("asinh", linear_width=LINEAR_Y)
    ax.set_yticks([], minor=True)
    ax.set_xticks(ticks := [0.02, 0.03, 0.05, 0.1, 0.2, 0.3], [f"{t:g}" for t in ticks])
    ax.set_xticks([], minor=True)
    ax.set_yticks(
        ticks := [-2, -1, -0.3, -0.1, -0.05, 0, 0.05, 0.1, 0.3, 1], [f"${t:g}$" for t in ticks]
    )
    ax.text(0.04, 0.45, "frozen", transform=ax.transAxes, color=GREY)
    ax.legend(handles=handles, loc="lower left")
    return figure, (
        f"ln κ′ at z = {z:.3g}, in the continuum. Below the orange lines an asymmetry survives, or "
        "baryon number is frozen, in a plasma like the Standard Model's."
    )
