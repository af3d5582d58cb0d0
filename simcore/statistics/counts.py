"""How many chains and events it takes to trust a result, and the limit that few events give."""

from scipy.special import gammaincinv

FEW_CHAINS = 8
PHASE_GAP = 0.05  # in the link correlator; the phases at N = 24 differ by 0.13

FEWEST_TRANSITIONS = 10


def poisson_limit(events: int) -> float:
    """The mean that gives no more than `events` only 5% of the time."""
    return float(gammaincinv(events + 1, 0.95))
