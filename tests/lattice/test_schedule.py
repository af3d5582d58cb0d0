from hypothesis import given
from hypothesis import strategies as st

from simcore.lattice.geometry import slab_count
from simcore.lattice.schedule import MEET, schedule


def between_meetings(visits):
    phases = [[]]
    for visit in visits:
        phases.append([]) if visit == MEET else phases[-1].append(visit)
    return phases


def received(planes, *options):
    """The visits that reach each plane, in order. Threads must keep off each other's planes."""
    order = [[] for _ in range(planes)]
    for phase in zip(*map(between_meetings, schedule(planes, *options)), strict=True):
        owners = {}
        for rank, visits in enumerate(phase):
            for visit in visits:
                for plane in (visit.plane, (visit.plane + 1) % planes):
                    assert owners.setdefault(plane, rank) == rank
                    order[plane].append(visit)
    return order


@given(st.integers(2, 140), st.integers(1, 2), st.integers(1, 16), st.integers(1, 6))
def test_every_schedule_visits_each_plane_as_single_sweeps_do_that_move_on_by_a_plane(
    planes, x_blocks, threads, depth
):
    slabs = slab_count(planes * x_blocks)
    single = received(planes, slabs, 1, 1)
    assert all(len(visits) == 2 for visits in single)
    found = received(planes, slabs, min(threads, slabs), depth)
    for plane, visits in enumerate(found):
        expected = [
            (sweep, (visit.plane + sweep) % planes)
            for sweep in range(depth)
            for visit in single[(plane - sweep) % planes]
        ]
        assert [(visit.sweep, visit.plane) for visit in visits] == expected
        finishing = [any(p % planes == plane for p in range(v.first, v.last + 1)) for v in visits]
        assert finishing == [False, True] * depth


def test_the_sweeps_of_a_pass_follow_each_other_by_one_plane():
    """So that the planes in between fit in the cache. They part only where they come round."""
    (visits,) = schedule(24, 1, 1, 6)
    times = [time for time, visit in enumerate(visits) if visit.plane == 14]
    assert {visit.plane for visit in visits[times[0] : times[-1]]} <= set(range(9, 20))
    assert times[-1] - times[0] <= 6 * 6
