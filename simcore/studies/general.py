"""Tables that any study may have."""

import pandas as pd

from simcore.analysis.lyapunov import exponent
from simcore.studies.results import Results, Table

QUOTED_LYAPUNOV = 1.20  # β·aλ, from Krasnitz, as Tang and Smit quote it


def lyapunov_table(results: Results) -> Table:
    rows = []
    for distances in results.distances:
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
