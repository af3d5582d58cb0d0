"""The order in which threads visit the x planes of a few successive sweeps.

A visit to plane i writes to planes i and i + 1. Every plane receives its visits in one fixed order,
whatever the schedule, so the rounding does not depend on the threads. Within that order,
later sweeps follow earlier ones as closely as they can, while the planes are still in the cache.
"""

from collections import deque, namedtuple
from functools import cache
from itertools import pairwise
from typing import NamedTuple


class Visit(NamedTuple):
    """After it, the sweep has finished with the planes from `first` to `last`."""

    sweep: int
    plane: int
    first: int
    last: int


MEET = Visit(-1, 0, 0, 0)
# The other rows of the driver's tables. `passes`, `calls` and `visits` are addresses of tables.
Share = namedtuple("Share", "passes length planes lanes threads sums draws")  # one thread's work
Pass = namedtuple("Pass", "calls visits length")  # over memory
# A sweep, its place among sums and draws, and whether its pass has yet to load some of its fields.
Call = namedtuple("Call", "kernel words sums draw cold")


def _fixed_order(planes: int, slabs: int, sweep: int) -> list[Visit]:
    """The last plane of each slab comes last, so that the slabs can start at once. They move on by
    a plane with each sweep, which can then start before the sweep before it has come round."""
    starts = [slab * planes // slabs for slab in range(slabs + 1)]
    inner = [
        Visit(sweep, i, i + 1 if i in starts else i, i)
        for i in range(planes)
        if i + 1 not in starts
    ]
    ends = [Visit(sweep, start - 1, start - 1, start) for start in starts[1:]]
    moved = [(visit, (visit.plane + sweep) % planes - visit.plane) for visit in inner + ends]
    return [Visit(sweep, v.plane + by, v.first + by, v.last + by) for v, by in moved]


@cache
def schedule(planes: int, slabs: int, threads: int, depth: int) -> list[list[Visit]]:
    """Each thread's visits for `depth` sweeps. Between meetings, it has its own planes."""
    queues: list[deque[Visit]] = [deque() for _ in range(planes)]
    for sweep in range(depth):
        for visit in _fixed_order(planes, slabs, sweep):
            queues[visit.plane].append(visit)
            queues[(visit.plane + 1) % planes].append(visit)

    def ready(i: int) -> bool:
        here, ahead = queues[i], queues[(i + 1) % planes]
        return bool(here and ahead and here[0] is ahead[0] and here[0].plane == i)

    work: list[list[Visit]] = [[] for _ in range(threads)]
    bounds = [rank * slabs // threads * planes // slabs for rank in range(threads + 1)]
    # Every other phase moves the bounds, by less than any thread's share, so none stays a bound.
    shift, moved = 0, min(end - start for start, end in pairwise(bounds)) // 2
    while any(queues):
        for rank, visits in enumerate(work):
            own = [(i + shift) % planes for i in range(bounds[rank], bounds[rank + 1])]
            while choice := list(filter(ready, own[:-1] if threads > 1 else own)):
                i = max(choice, key=lambda i: queues[i][0].sweep)
                visits.append(queues[i].popleft())
                queues[(i + 1) % planes].popleft()
            if threads > 1:
                visits.append(MEET)
        shift = moved - shift
    return work
