"""The answers for one model, against one of its parameters."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from simcore.freeze_out.rate import CROSSOVER
from simcore.storage.figures import COLOURS, Drawing

BAND = {"alpha": 0.25, "linewidth": 0}


def parameter_figure(rows: pd.DataFrame, parameter: str) -> Drawing:
    """`rows` are those of `simcore rate`. The bands hold every error that the rows give."""
    rows = rows.sort_values(parameter)
    crossover = rows["transition"] == CROSSOVER
    rows = rows.assign(survival=rows["survival"].mask(crossover, 0))
    figure = Figure(figsize=(5.6, 6.4), layout="constrained")
    fate, strength, temperature = figure.subplots(3, sharex=True)
    curves = (
        (fate, "survival", None, COLOURS[1]),
        (strength, "v_over_T", None, COLOURS[1]),
        (temperature, "T_c", "$T_c$", COLOURS[1]),
        (temperature, "T_star", "$T_*$", COLOURS[2]),
    )
    for ax, name, label, colour in curves:
        value, error = rows[name], np.hypot(rows[f"{name}_err"], rows.get(f"{name}_syst", 0))
        band = np.clip([value - error, value + error], 0, 1 if ax is fate else None)
        ax.fill_between(rows[parameter], *band, color=colour, **BAND)
        ax.plot(rows[parameter], value, ".-", color=colour, markersize=3, label=label)
    fate.set(ylabel="survival of an asymmetry", ylim=(-0.02, 1.02))
    strength.set(ylabel="$v/T$", ylim=(0, None))
    temperature.set(ylabel="$T$/GeV", xlabel=parameter)
    temperature.legend(loc="best")
    return figure, f"The survival, v/T, T_c and T* against {parameter}, from the atlas."
