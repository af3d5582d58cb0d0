"""The cycles of flow by which release 1.1 found the vacuum of n."""

from math import cos, pi

# A cycle of Euler steps that is stable as a whole, and twice as long as any of equal steps.
CYCLE = [1 / 7 / (2 * cos(pi * (2 * i + 1) / 18) ** 2) for i in (0, 2, 1, 3)]
LEG_CYCLES = (1, 2, 2, 4)  # between geodesic legs; the last one repeats
