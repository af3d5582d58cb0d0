"""What the user of a history should be told."""

from collections import defaultdict

from simcore.base.cautions import Caution, Kind
from simcore.measurements.history.settings import TemperatureScan
from simcore.theory.epochs import Epoch
from simcore.theory.three_d import COARSE_FOR_SPHALERON, misfits

COUNT_MISSED = Kind(
    "count_missed",
    "the count of transitions stopped at {chains} chains with an error of {error:.2g} in ln "
    "Gamma, which misses target_error {target:g}",
    "raise t_run or max_configs under defaults",
    "At a temperature where transitions are counted, even four times the planned chains miss the "
    "target. The error that is given holds.",
)
NO_RATES = Kind(
    "no_rates",
    "no temperature has a rate, so there is no T_star",
    "follow the other warnings",
    "Every temperature of a history failed a check.",
)
FREEZES_AT_END = Kind(
    "freezes_at_end",
    "T_star is within its error of the range's end, so that error rests on an extrapolation",
    "widen the range of temperatures",
    "The error of T* rests on a straight line beyond the temperatures that were measured.",
)
FREEZES_IN_GAP = Kind(
    "freezes_in_gap",
    "baryon number freezes at the first-order transition, between T = {low:g} and {high:g}, or at "
    "the lower temperature to which the plasma supercools",
    "to locate the transition, see the warning that says why it was not found",
    "The rate drops below the expansion's at a transition whose T_c was not found.",
)
NO_T_C = Kind(
    "no_T_c",
    "the first-order transition was not located, so there is no rate across it and no washout",
    "widen the range of temperatures if it lies near an end, or else take the atlas's answer",
    "The transition is too weak for any box that can be afforded, or lies at the very end of the "
    "range.",
)
CARRIED = Kind(
    "carried",
    "above T = {T:g} the broken phase's rate is not measured, but extrapolated linearly in v, by "
    "{change:.1f} in ln Gamma at T_c, which the error allows for",
    "raise N_large to about {N} to measure it",
    "So near to a first-order transition, a sphaleron would turn the whole box into the "
    "symmetric phase.",
)
BROKEN_RATE_ENDS = Kind(
    "broken_rate_ends",
    "the broken phase has too few rates to extrapolate them to T_c",
    "raise N, or {remedy}",
    "Fewer than two temperatures below a first-order transition have a rate.",
)


def lattice_misfits(scan: TemperatureScan) -> list[Caution]:
    """Each kind once: with the temperatures at which it holds, and the figures of the worst."""
    found: dict[str, dict[Epoch, Caution]] = defaultdict(dict)
    for epoch in scan.stops:
        for caution in misfits(scan.N, scan.beta, epoch.x, epoch.y, z=epoch.z):
            found[caution.code][epoch] = caution
    cautions = []
    for code, at in found.items():
        deepest = max(at, key=lambda epoch: epoch.w_mass)
        worst = at[deepest if code == COARSE_FOR_SPHALERON.code else max(at)]
        low, high = min(at).T, max(at).T
        if len(at) < len(scan.stops):
            worst = worst.at(f"T = {low:g}" if low == high else f"T = {low:g} to {high:g}")
        cautions.append(worst)
    return cautions
