"""The largest Lyapunov exponent, from the growth of the distance between twin trajectories."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from simcore.base.statistics.lines import line
from simcore.base.statistics.resampling import Estimate, jackknife
from simcore.measurements.results import Results, Table
from simcore.storage.figures import BETA, COLOURS, DASHES, TIME, Drawing, legend, points, series

QUOTED_LYAPUNOV = 1.20  # β·aλ, from Krasnitz, as Tang and Smit quote it
# From where the fastest mode has taken over to well before the distance saturates.
FIT_DISTANCES = (1e-7, 1e-3)


def exponent(distance: xr.DataArray) -> Estimate:
    """aλ = d ln D/dt from `distance[pair, t]`, with its error from the independent pairs."""
    logarithm = distance.copy(data=np.log(distance.values))
    typical = np.exp(logarithm.values.mean(axis=0))
    t = distance["t"].values[(typical > FIT_DISTANCES[0]) & (typical < FIT_DISTANCES[1])]
    if t.size < 2:
        return Estimate(np.nan, np.nan)
    return jackknife(line(logarithm, t[0], t[-1]).slope)


def lyapunov_table(results: Results) -> Table:
    rows = []
    for distances in results.of_kind("distances"):
        beta = distances.attrs["beta"]
        row = {name: distances.attrs[name] for name in ("N", "beta", "pairs")}
        for kind in "EM":
            found = exponent(distances[f"D_{kind}"])
            name = f"beta_lambda_{kind}"
            row |= {name: beta * found.value, f"{name}_err": beta * found.error}
        rows.append(row)
    return pd.DataFrame(rows), (
        "β times the largest Lyapunov exponent aλ of pure SU(2), from the growth of D_E and D_M. "
        f"The paper quotes {QUOTED_LYAPUNOV:.2f}."
    )


def lyapunov(results: Results) -> Drawing:
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    growth, exponents = figure.subplots(1, 2)
    for index, distances in enumerate(results.of_kind("distances")):
        typical = np.exp(np.log(distances["D_E"].values).mean(axis=0))
        look = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
        growth.plot(
            distances["t"], typical, label=rf"$\beta$ = {distances.attrs['beta']:g}", **look
        )
    growth.set(xlabel=TIME, ylabel="$D_E$", yscale="log")
    frame, _ = lyapunov_table(results)
    exponents.axhline(
        QUOTED_LYAPUNOV, color="black", linestyle="--", label=r"$a\lambda = 1.20/\beta$"
    )
    for index, kind in enumerate("EM"):
        x, look = frame["beta"] + 0.2 * (index - 0.5), series(index + 1, hollow=bool(index))
        points(exponents, x, frame, f"beta_lambda_{kind}", f"from $D_{kind}$", **look)
    exponents.set(xlabel=BETA, ylabel=r"$\beta\,a\lambda$")
    exponents.margins(0.1, 0.3)
    for ax in (growth, exponents):
        legend(ax)
    return figure, (
        "Pure SU(2). Left: the distance between twin trajectories (geometric mean over pairs). "
        "Right: the Lyapunov exponent from 10⁻⁷ < D < 10⁻³, against the value the paper quotes."
    )


TABLES, FIGURES = (lyapunov_table,), (lyapunov,)
