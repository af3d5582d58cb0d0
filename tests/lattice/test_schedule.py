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


@given(st.integers(2, 70), st.integers(1, 16), st.integers(1, 5))
def test_every_schedule_visits_each_plane_as_single_sweeps_on_one_thread_do(planes, threads, depth):
    slabs = slab_count(planes)
    single = received(planes, slabs, 1, 1)
    assert all(len(visits) == 2 for visits in single)
    expected = [[v._replace(sweep=s) for s in range(depth) for v in visits] for visits in single]
    assert received(planes, slabs, min(threads, slabs), depth) == expected
