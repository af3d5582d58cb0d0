"""Reasons to distrust a point's numbers, as sentences for the summary."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from simcore.measurements.diffusion.average import LARGE_RESIDUE
from simcore.measurements.diffusion.departure import departures
from simcore.measurements.diffusion.settings import Window
from simcore.statistics.counts import FEW_CHAINS, PHASE_GAP
from simcore.statistics.lines import line
from simcore.statistics.resampling import UNLIKELY, chance_of_mean


def warnings(average: xr.Dataset, window: Window) -> list[str]:
    return [
        *_statistics(average, window),
        *_equilibrium(average),
        *departures(average),
        *_numerics(average),
    ]


def _statistics(average: xr.Dataset, window: Window) -> Iterator[str]:
    if (chains := average.sizes["chain"]) < FEW_CHAINS:
        yield f"too few chains ({chains}): the errors are themselves uncertain"
    middle = (window.fit_min + window.fit_max) / 2
    for name, label in (("Q2", "kappa"), ("NN", "kappa_top")):
        if name == "Q2" or (name in average and average["winding2"].sum() >= chains):
            first = line(average[name], window.fit_min, middle)[1]
            second = line(average[name], middle, window.fit_max)[1]
            if chance_of_mean(first - second) < UNLIKELY:
                yield f"unstable fit window: {label} differs between its halves by over 3 sigma"


def _equilibrium(average: xr.Dataset) -> Iterator[str]:
    higgs, attrs = "link" in average, average.attrs
    names = ("plaquette", "phi2", "link") if higgs else ("plaquette",)
    threshold = UNLIKELY / len(names)
    drifting = [n for n in names if chance_of_mean(average[f"{n}_early"] - average[n]) < threshold]
    # β × kinetic energy is known exactly, and so is its fluctuation on one configuration.
    expected = 5 if higgs else 3
    offset = abs(attrs["beta"] * float(average["kinetic"].mean()) / expected - 1)
    if offset > max(4 / np.sqrt(expected * attrs["N"] ** 3), 0.003):
        drifting.append("temperature")
    if drifting:
        yield f"unequilibrated chains ({', '.join(drifting)}): raise t_therm"
    if higgs and _phases_differ(average):
        yield "chains sit in different phases: raise t_therm and t_gap"
    if (accepted := float(average["accepted"].mean())) < 0.3:
        yield f"the heat bath accepts only {accepted:.0%} of its updates: lower therm_dt"


def _phases_differ(average: xr.Dataset) -> bool:
    """Either the chains scatter far more than each fluctuates, or they remember their starts."""
    link = average["link"].values
    if np.ptp(link) > PHASE_GAP and link.std(ddof=1) > 2 * float(average["link_spread"].mean()):
        return True
    ordered = average["chain"].values % 2 == 0
    pairs = min(ordered.sum(), (~ordered).sum())
    return chance_of_mean(link[ordered][:pairs] - link[~ordered][:pairs]) < UNLIKELY


def _numerics(average: xr.Dataset) -> Iterator[str]:
    # On the smallest lattices H may wander by a tenth of its thermal spread, 1/√(10N³).
    harmless = max(2e-3, 0.1 / np.sqrt(10 * average.attrs["N"] ** 3))
    if (drift := float(average["energy_drift"].max())) > harmless:
        yield f"the energy drifts by {drift:.1e}: lower dt"
    if (violation := float(average["gauss_violation"].max())) > 3e-3:
        yield f"the Gauss violation reaches {violation:.1e}: use float64"
    if "large_residues" in average and (share := float(average["large_residues"].mean())) > 0:
        yield (
            f"{share:.2%} of the calibration residues exceed {LARGE_RESIDUE} "
            f"(largest {float(average['residue_largest'].max()):.2f}): "
            "if many, lower calibrate_interval or raise cool_depth"
        )
