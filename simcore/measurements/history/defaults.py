"""What the configuration's `defaults` mean for a history."""

from dataclasses import fields
from typing import Any

from simcore.measurements.history.settings import FOR_COUNTS, FOR_LADDER, TemperatureScan
from simcore.point.continuum import rounded
from simcore.point.ensemble import Ensemble, count
from simcore.tasks.measurement import Cells

LATTICE = ("N", "beta", "N_large")
LENGTHS = {"t_run": "t_walk", "configs": "least_chains"}  # columns that need `chain_length`


def settings_from(defaults: dict[str, Any]) -> dict[str, Any]:
    """As fields of a `TemperatureScan`. Counted chains are made as an overdamped row's are."""
    names = {each.name for each in fields(TemperatureScan)}.difference(LATTICE)
    found = {name: value for name, value in defaults.items() if name in names}
    length = defaults.get("chain_length", Ensemble.chain_length)
    if "t_run" in defaults:
        found["t_walk"] = rounded(length * defaults["t_run"])
    if "configs" in defaults:
        found["least_chains"] = count(defaults["configs"], length)
    return found


def idle(defaults: Cells, own: dict[str, Any], scans: list[TemperatureScan]) -> list[str]:
    """The keys that change nothing. `own` are the values under `history`, which come first."""
    effective = set(settings_from(defaults.values)).difference(own)
    if any(key in defaults.values for key in LENGTHS):
        effective |= {"chain_length", *LENGTHS}
    if not any(scan.on_ladder for scan in scans):
        effective -= set(FOR_LADDER).difference(FOR_COUNTS)
    return [key for key in defaults.values if key not in effective]
