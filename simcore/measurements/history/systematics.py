"""The systematic errors of a history. physical-rate.md and cosmology.md give their reasons."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.freeze_out.allowances import CONDUCTIVITY, STEP
from simcore.measurements.history.limit import ContinuumLimit, largest_boxes
from simcore.measurements.history.thermal import Thermal

LIMIT_LEAVES = 0.25  # of the artefact that is expected on the finest lattice, at least
Y_SHIFT = 0.035  # of y_c on a lattice, times β
SYSTEMATICS = ("spacing", "volume", "step", "conductivity", "couplings")


class Item(NamedTuple):
    size: float
    measured: bool = False  # or else it is estimated


def of_the_rate(thermal: Thermal, lattices: Sequence[Thermal], T: float) -> dict[str, Item]:
    """In ln Γ at T. Where lattices differ in the spacing or the box, the difference counts, if it
    exceeds the estimate. They are compared at the same distance from their own T_c."""

    def distances(one: Thermal, others: Sequence[Thermal]) -> list[Item]:
        def rate(each: Thermal) -> float:
            moved = each.T_c.value - thermal.T_c.value if each.located and thermal.located else 0
            return each.rate.at(min(T + moved, each.T_c.value) if moved else T).value

        gaps = (abs(rate(other) - rate(one)) for other in others)
        return [Item(gap, measured=True) for gap in gaps if np.isfinite(gap)]

    epoch, spaced = thermal.couplings.at(T), largest_boxes(lattices)
    used = [thermal] if thermal.N else spaced
    by_spacing, by_volume = np.transpose([each.expected_artefacts(epoch) for each in used])
    spacing = [Item(by_spacing.min() * (1 if thermal.N else LIMIT_LEAVES))]
    if len(spaced) > 1:
        spacing += distances(thermal, [ContinuumLimit(spaced, power).thermal for power in (1, 2)])
    volume = [Item(by_volume.max())]
    for one in used:
        volume += distances(one, [e for e in lattices if e.beta == one.beta and e.N != one.N])
    return {
        "spacing": max(spacing),
        "volume": max(volume),
        "step": Item(STEP, measured=True),
        "conductivity": Item(CONDUCTIVITY),
    }


def of_T_star(thermal: Thermal, lattices: Sequence[Thermal]) -> dict[str, Item]:
    """In GeV: those of the rate over its slope, and that of the couplings."""
    if not thermal.rate.grid.size or np.isnan(per_log := thermal.curves.crossing.per_log.item()):
        return dict.fromkeys(SYSTEMATICS, Item(np.nan))
    T = thermal.freeze_out().T.value
    items = of_the_rate(thermal, lattices, T)
    items = {name: item._replace(size=item.size * per_log) for name, item in items.items()}
    if thermal.start.value == T:  # the rate's size does not matter there
        items = dict.fromkeys(items, Item(0.0))
        if thermal.T_c.value == T or not thermal.given_T_n:
            items["spacing"] = _of_T_c(thermal, lattices)
    return items | {"couplings": Item(thermal.couplings_error * T)}


def _of_T_c(thermal: Thermal, lattices: Sequence[Thermal]) -> Item:
    """From the O(a) error in y that improvement leaves."""
    spaced, T_c = largest_boxes(lattices), thermal.T_c.value
    finest = max(each.beta or 1 for each in ([thermal] if thermal.N else spaced))
    step = thermal.T_c.error or T_c / 1000
    rise = (thermal.couplings.at(T_c).y - thermal.couplings.at(T_c - step).y) / step
    items = [Item(Y_SHIFT / finest / abs(rise) * (1 if thermal.N else LIMIT_LEAVES))]
    for power in (1, 2) if len(spaced) > 1 else ():
        if np.isfinite(gap := abs(ContinuumLimit(spaced, power).T_c.estimate.value - T_c)):
            items.append(Item(gap, measured=True))
    return max(items)


def systematics(thermal: Thermal, lattices: Sequence[Thermal]) -> dict[str, float]:
    """Of T*, in GeV."""
    return {name: float(item.size) for name, item in of_T_star(thermal, lattices).items()}
