"""Runs compiled sweeps over the lattice, on its threads. `driver_code` has the loop."""

import ctypes
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
from numpy.typing import NDArray

from simcore.lattice import cache as code_cache
from simcore.lattice.geometry import Lattice
from simcore.lattice.schedule import Call, Pass, Share, schedule


class Driver:
    """The tables for `passes` over memory, which have `sums` sums and `draws` draws in all."""

    def __init__(
        self, lattice: Lattice, passes: Sequence[Sequence[Call]], sums: int, draws: int
    ) -> None:
        planes, threads = lattice.block[0], lattice.threads
        self._shape, self._tables, self._shares = (planes, sums, lattice.lanes), list[NDArray](), []
        self._make_room(1)
        calls = [(self._table(each), len(each)) for each in passes]
        work = {depth: schedule(planes, lattice.slabs, threads, depth) for _, depth in calls}
        for rank in range(threads):
            visits = {d: (self._table(each[rank]), len(each[rank])) for d, each in work.items()}
            own = self._table([Pass(table, *visits[depth]) for table, depth in calls])
            share = Share(own, len(passes), planes, lattice.lanes, threads, sums, draws)
            self._shares.append(self._table([share]))

    def _table(self, rows: Sequence[tuple[int, ...]]) -> int:
        self._tables.append(np.array(rows, np.int64))
        return self._tables[-1].ctypes.data

    def _make_room(self, repeats: int) -> None:
        """For the parts of the sums, and for their totals."""
        self._parts = np.zeros((repeats, *self._shape))
        self._totals = np.zeros((repeats, self._shape[1]))
        self._room = self._parts.ctypes.data, self._totals.ctypes.data

    def run(self, repeats: int) -> NDArray[np.float64]:
        """The sums, with a row for each repeat."""
        if repeats > len(self._totals):
            self._make_room(repeats)
        if len(self._shares) == 1:
            _compiled()(self._shares[0], *self._room, repeats, 0)
        else:
            self._run_threads(repeats)
        return self._totals[:repeats].copy()

    def _run_threads(self, repeats: int) -> None:
        drive, (own, *others), (parts, totals) = _compiled(), self._shares, self._room
        counter, pool = (ctypes.c_int64 * 1)(), _pool(len(others))
        meetings = ctypes.addressof(counter)
        try:
            helpers = [pool.submit(drive, share, parts, 0, repeats, meetings) for share in others]
            drive(own, parts, totals, repeats, meetings)
        except BaseException:
            counter[0] = 2**62  # on an interrupt, release threads that wait for this one
            pool.shutdown()
            _pool.cache_clear()
            self._parts[...] = 0
            raise
        for helper in helpers:
            helper.result()


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers)


@cache
def _compiled() -> Callable[..., None]:
    def generate() -> tuple[str, str]:
        from simcore.lattice.driver_code import compile_driver

        return compile_driver()

    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 5)
    return prototype(code_cache.address("driver", generate))
