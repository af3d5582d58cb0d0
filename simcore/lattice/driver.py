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
        calls = [(self._table(each), len(each)) for each in passes]
        work = {depth: schedule(planes, lattice.slabs, threads, depth) for _, depth in calls}
        for rank in range(threads):
            visits = {d: (self._table(each[rank]), len(each[rank])) for d, each in work.items()}
            own = self._table([Pass(table, *visits[depth]) for table, depth in calls])
            share = Share(own, len(passes), planes, threads, 8 * lattice.lanes * sums, draws)
            self._shares.append(self._table([share]))

    def _table(self, rows: Sequence[tuple[int, ...]]) -> int:
        self._tables.append(np.array(rows, np.int64))
        return self._tables[-1].ctypes.data

    def run(self, repeats: int) -> NDArray[np.float64]:
        """Each plane and lane has sums of its own, which are added here in a fixed order."""
        drive, (own, *others), sums = _compiled(), self._shares, np.zeros((repeats, *self._shape))
        out = ctypes.addressof(ctypes.c_char.from_buffer(sums.data)) if sums.size else 0
        if not others:
            drive(own, out, repeats, None)
        else:
            counter, pool = (ctypes.c_int64 * 1)(), _pool(len(others))
            try:
                helpers = [pool.submit(drive, share, out, repeats, counter) for share in others]
                drive(own, out, repeats, counter)
            except BaseException:
                counter[0] = 2**62  # on an interrupt, release threads that wait for this one
                pool.shutdown()
                _pool.cache_clear()
                raise
            for helper in helpers:
                helper.result()
        return np.add.reduce(np.add.reduce(sums, 1), 2) if out else sums[:, 0, :, 0]


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers)


@cache
def _compiled() -> Callable[..., None]:
    def generate() -> tuple[str, str]:
        from simcore.lattice.driver_code import compile_driver

        return compile_driver()

    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3, ctypes.c_void_p)
    return prototype(code_cache.address("driver", generate))
