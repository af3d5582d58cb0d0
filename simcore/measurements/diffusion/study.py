"""The figure that every table of diffusion rates gets."""

from simcore.measurements.results import Results
from simcore.storage.figures import (
    BETA,
    KAPPA_L,
    KAPPA_TOP,
    PALE,
    Drawing,
    canvas,
    has_labels,
    limits,
    points,
    series,
)


def kappa_vs_beta(results: Results) -> Drawing:
    figure, ax = canvas(BETA, r"$\kappa = \Gamma/V(\alpha_W T)^4$")
    for index, ((model, N), rows) in enumerate(results.rows.groupby(["model", "N"])):
        label = f"$N$ = {N}, pure SU(2)" if model == "pure_gauge" else f"$N$ = {N}"
        points(ax, rows["beta"], rows, "kappa", f"{KAPPA_L}, {label}", **series(index))
        if "kappa_top" in rows:
            look = series(index, hollow=True)
            points(ax, rows["beta"], rows, "kappa_top", f"{KAPPA_TOP}, {label}", **look)
            limits(ax, rows["beta"], rows, f"{KAPPA_TOP} limit, {label}", look["color"])
    bottom, _ = ax.get_ylim()
    ax.set_ylim(bottom=min(0, bottom))
    if has_labels(ax):
        figure.set_figwidth(7.2)
        figure.legend(loc="outside right upper")
    return figure, (
        "The rate against β. Filled: κ_L, from the paper's clover operator. Open, where measured: "
        "the physical rate κ_top; arrows are its 95% upper limits. " + PALE
    )


TABLES = ()
FIGURES = (kappa_vs_beta,)
