"""How many chains and events it takes to trust a result, and the limit that few events give."""

FEW_CHAINS = 8
PHASE_GAP = 0.05  # in the link correlator; the phases at N = 24 differ by 0.13

FEWEST_TRANSITIONS = 10
CONFIDENCE = 0.95


def poisson_limit(events: int) -> float:
    """The mean μ with Σ_{k ≤ events} e^(−μ) μᵏ/k! = 5%."""
    from scipy.special import gammaincinv  # every job imports this module

    return float(gammaincinv(events + 1, CONFIDENCE))
