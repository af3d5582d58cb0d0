"""A rate from two boxes. The small one counts windings, and so fixes the rate at one anchor. The
large one holds a sphaleron nearer to the transition, and gives only differences:

    ln κ′ = ln κ′(anchor) in the small box + [ln κ′ − ln κ′(anchor)] in the large box
"""

from simcore.base.statistics.correlated import Correlated


def matched(anchor: Correlated, large: Correlated) -> Correlated:
    """At the large box's stops after its first, which is the anchor."""
    return anchor + (large[1:] - large[0])
