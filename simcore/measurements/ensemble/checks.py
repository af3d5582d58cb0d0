"""Reasons to distrust independent chains, whatever their dynamics."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.counts import FEW_CHAINS, PHASE_GAP
from simcore.base.statistics.resampling import UNLIKELY, chance_of_mean

TOO_FEW_CHAINS = Kind(
    "few_chains",
    "too few chains ({chains}), so the errors are themselves uncertain",
    "raise configs, or lower chain_length",
    f"Errors come from the scatter of independent chains, and there are fewer than {FEW_CHAINS}.",
)
UNSTABLE_WINDOW = Kind(
    "unstable_window",
    "unstable fit window, since {rate} differs between its early and its late half by over 3 sigma",
    "raise fit_min and fit_max",
    "The mean squared change of N_CS does not yet grow in proportion to the time.",
)
UNEQUILIBRATED = Kind(
    "unequilibrated",
    "unequilibrated chains, whose averages ({drifting}) had not settled when measuring began, "
    "may bias the result",
    "raise t_therm",
    "An average over the lattice still moves, by 3σ, around the end of the burn-in; or the "
    "kinetic energy misses the temperature.",
)
MIXED_PHASES = Kind(
    "mixed_phases",
    "chains sit in different phases, so the result mixes the two in a proportion that may not be "
    "thermal",
    "raise t_therm and {longer}",
    "The link correlator depends on the phase in which a chain started, or scatters far more "
    "between chains than within them.",
)


def few_chains(chains: int) -> Iterator[Caution]:
    if chains < FEW_CHAINS:
        yield TOO_FEW_CHAINS(chains=chains)


def phases_differ(link: NDArray, spread: float, ordered: NDArray) -> bool:
    """Either the chains scatter far more than each fluctuates, or they remember their starts.

    `link` has each chain's mean link correlator, and `ordered` says which chains started ordered.
    """
    if np.ptp(link) > PHASE_GAP and link.std(ddof=1) > 2 * spread:
        return True
    pairs = min(np.count_nonzero(ordered), np.count_nonzero(~ordered))
    return chance_of_mean(link[ordered][:pairs] - link[~ordered][:pairs]) < UNLIKELY
