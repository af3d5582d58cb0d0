"""Reasons to distrust a point's numbers."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.lines import halves_differ
from simcore.base.statistics.resampling import UNLIKELY, chance_of_mean
from simcore.measurements.diffusion.average import LARGE_RESIDUE
from simcore.measurements.diffusion.departure import departures
from simcore.measurements.diffusion.settings import Window
from simcore.measurements.ensemble.checks import (
    MIXED_PHASES,
    UNEQUILIBRATED,
    UNSTABLE_WINDOW,
    few_chains,
    phases_differ,
)

# β × kinetic energy per site: half the number of momenta that the Gauss law leaves free.
KINETIC_HIGGS, KINETIC_PURE = 5, 3
HARMLESS_HEATING = 0.003  # relative
LEAST_ACCEPTANCE = 0.3
HARMLESS_DRIFT = 2e-3
HARMLESS_GAUSS_VIOLATION = 3e-3

LOW_ACCEPTANCE = Kind(
    "low_acceptance",
    "the heat bath accepts only {accepted:.0%} of its updates, so the configurations may not be "
    "thermal",
    "lower therm_dt",
    f"Fewer than {LEAST_ACCEPTANCE:.0%} are accepted, so the chain barely moves.",
)
ENERGY_DRIFT = Kind(
    "energy_drift",
    "the energy drifts by {drift:.1e} of itself, so the trajectories do not keep their temperature",
    "lower dt",
    f"H changes by over {HARMLESS_DRIFT:.1%} along a trajectory, or on the smallest lattices by "
    "a tenth of its thermal spread.",
)
GAUSS_VIOLATION = Kind(
    "gauss_violation",
    "the Gauss violation reaches {violation:.1e}, so rounding errors may affect the rate",
    "set precision to float64",
    "The root mean square of the Gauss law's constraint, which should be 0, is above "
    f"{HARMLESS_GAUSS_VIOLATION:g}.",
)
LARGE_RESIDUES = Kind(
    "large_residues",
    "{share:.2%} of the measured changes of vacuum are over {bound} from a whole number (largest "
    "residue {largest:.2f}), so kappa_top may count some wrongly",
    "if they are many, lower calibrate_interval or raise cool_depth",
    f"The change of N_CS from one vacuum to the next is over {LARGE_RESIDUE} from an integer. "
    "From ½ on it is miscounted.",
)


def warnings(average: xr.Dataset, window: Window) -> list[Caution]:
    return [
        *few_chains(average.sizes["chain"]),
        *_window(average, window),
        *_equilibrium(average),
        *departures(average),
        *_numerics(average),
    ]


def _window(average: xr.Dataset, window: Window) -> Iterator[Caution]:
    curves = {"kappa": average["Q2"]}
    if "NN" in average and average["winding2"].sum() >= average.sizes["chain"]:
        curves["kappa_top"] = average["NN"]
    for rate, curve in curves.items():
        if halves_differ(curve, window.fit_min, window.fit_max):
            yield UNSTABLE_WINDOW(rate=rate)


def _equilibrium(average: xr.Dataset) -> Iterator[Caution]:
    higgs, attrs = "link" in average, average.attrs
    names = ("plaquette", "phi2", "link") if higgs else ("plaquette",)
    threshold = UNLIKELY / len(names)
    drifting = [n for n in names if chance_of_mean(average[f"{n}_early"] - average[n]) < threshold]
    # β × kinetic energy is known exactly, and so is its fluctuation on one configuration.
    expected = KINETIC_HIGGS if higgs else KINETIC_PURE
    fluctuation = 1 / np.sqrt(expected * attrs["N"] ** 3)
    offset = abs(attrs["beta"] * float(average["kinetic"].mean()) / expected - 1)
    if offset > max(4 * fluctuation, HARMLESS_HEATING):
        drifting.append("temperature")
    if drifting:
        yield UNEQUILIBRATED(drifting=", ".join(drifting))
    if higgs:
        ordered = average["chain"].values % 2 == 0
        if phases_differ(average["link"].values, float(average["link_spread"].mean()), ordered):
            yield MIXED_PHASES(longer="t_gap")
    if (accepted := float(average["accepted"].mean())) < LEAST_ACCEPTANCE:
        yield LOW_ACCEPTANCE(accepted=accepted)


def _numerics(average: xr.Dataset) -> Iterator[Caution]:
    # On the smallest lattices H may wander by a tenth of its thermal spread, 1/√(10N³).
    harmless = max(HARMLESS_DRIFT, 0.1 / np.sqrt(10 * average.attrs["N"] ** 3))
    if (drift := float(average["energy_drift"].max())) > harmless:
        yield ENERGY_DRIFT(drift=drift)
    if (violation := float(average["gauss_violation"].max())) > HARMLESS_GAUSS_VIOLATION:
        yield GAUSS_VIOLATION(violation=violation)
    if "large_residues" in average and (share := float(average["large_residues"].mean())) > 0:
        largest = float(average["residue_largest"].max())
        yield LARGE_RESIDUES(share=share, bound=LARGE_RESIDUE, largest=largest)
