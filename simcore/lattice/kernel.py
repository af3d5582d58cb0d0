"""Site formulas, sweeps of one formula over the lattice, and programs of sweeps.

    @formula()
    def move(x: Site, phi: Quaternions, pi: Quaternions, dt: Lanes) -> None:
        phi[x] += pi[x] * dt

    Program([move(fields.phi, fields.pi, 0.1)]).run(repeats=10)

A formula is compiled for each precision, lane layout and set of absent (None) arguments. It may
write to x and x + m, and read fields that it does not write up to two sites away.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, groupby, islice
from math import ceil
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from simcore.lattice import cache as code_cache
from simcore.lattice.geometry import Lattice
from simcore.lattice.noise import Noise
from simcore.lattice.schedule import Call, Pass, Share, schedule


class Array(Protocol):
    """A `Field`, or a `Noise` in its place."""

    lattice: Lattice
    shape: tuple[int, ...]
    packed: NDArray


Argument = Array | float | None
GEOMETRY_WORDS = 3
_own_kernels: dict[tuple[Formula, str], int] = {}  # of formulas from outside the kernel packages


@dataclass(frozen=True)
class Formula:
    """`body` returns `sums` terms to add up over the lattice.

    `then` takes the same arguments, touches x alone, and runs on a site as soon as `body` has
    finished with it, while it is still in the cache. A `near` formula reads nothing beyond x and
    x + m, so several sweeps of such formulas can share one pass over memory.
    """

    body: Callable[..., Any]
    sums: int = 0
    then: Callable[..., None] | None = None
    near: bool = False

    def __call__(self, *arguments: Argument) -> Sweep:
        return Sweep(self, arguments)


def formula(
    sums: int = 0, then: Callable[..., None] | None = None, near: bool = False
) -> Callable[[Callable[..., Any]], Formula]:
    return lambda body: Formula(body, sums, then, near)


class Sweep:
    """A formula bound to its arguments."""

    def __init__(self, formula: Formula, arguments: Sequence[Argument]) -> None:
        self.formula, self.arguments = formula, arguments
        self.noises = [a for a in arguments if isinstance(a, Noise)]
        fields: list[Any] = [a for a in arguments if hasattr(a, "packed")]
        self.lattice = fields[0].lattice
        if any(field.lattice is not self.lattice for field in fields):
            raise ValueError("the fields of one sweep must share a Lattice")
        self.words = np.zeros(GEOMETRY_WORDS + len(arguments), np.int64)
        self.words[:GEOMETRY_WORDS] = self.lattice.block
        self.numbers = self.words.view(np.float64)
        self.kinds: list[tuple[str, tuple[int, ...]] | None] = []
        for slot, argument in enumerate(arguments, GEOMETRY_WORDS):
            if argument is None:
                self.kinds.append(None)
            elif hasattr(argument, "packed") and hasattr(argument, "shape"):
                self.kinds.append(("noise" if argument in self.noises else "field", argument.shape))
                self.words[slot] = argument.packed.ctypes.data
            else:
                self.kinds.append(("number", ()))
                self.numbers[slot] = argument

    def update(self, *numbers: float) -> Sweep:
        """Replace the last arguments, which must be numbers."""
        self.numbers[-len(numbers) :] = numbers
        return self

    def code(self) -> tuple[str, str]:
        """The kernel's LLVM code and the name of its entry point."""
        from simcore.lattice.codegen import compile_plane

        return compile_plane(self.formula.body, self.formula.then, self.kinds, self.lattice)

    def address(self) -> int:
        body, lattice = self.formula.body, self.lattice
        layout = code_cache.short_digest(
            lattice.precision, lattice.split, lattice.streams, self.kinds
        )
        name = f"{body.__module__}.{body.__name__}-{layout}"
        if code_cache.covers(body.__module__ or ""):
            return code_cache.address(name, self.code)
        if (self.formula, name) not in _own_kernels:
            _own_kernels[self.formula, name] = code_cache.fresh_address(*self.code())
        return _own_kernels[self.formula, name]

    @cached_property
    def _program(self) -> Program:
        return Program([self])

    def run(self) -> NDArray[np.float64]:
        """Sweep once and return the formula's sums."""
        return self._program.run()[0]


class Program:
    """Sweeps that run in order, without returning to Python between them."""

    def __init__(self, sweeps: Sequence[Sweep]) -> None:
        self.sweeps, self._tables, self._shares = list(sweeps), list[NDArray](), []
        self.lattice: Lattice = self.sweeps[0].lattice
        lattice, planes, depths = self.lattice, self.lattice.block[0], list(self._depths())
        *places, self.sums = accumulate((s.formula.sums for s in self.sweeps), initial=0)
        *draws, self.draws = accumulate((bool(s.noises) for s in self.sweeps), initial=0)
        self.noises = {noise for sweep in self.sweeps for noise in sweep.noises}
        size, rows = 8 * lattice.lanes, zip(self.sweeps, places, draws, strict=True)
        calls = (Call(s.address(), s.words.ctypes.data, size * at, draw) for s, at, draw in rows)
        tables = [(self._table(list(islice(calls, depth))), depth) for depth in depths]
        work = {d: schedule(planes, lattice.slabs, lattice.threads, d) for d in set(depths)}
        for rank in range(lattice.threads):
            visits = {d: (self._table(each[rank]), len(each[rank])) for d, each in work.items()}
            passes = self._table([Pass(table, *visits[depth]) for table, depth in tables])
            share = Share(
                passes, len(depths), planes, lattice.threads, size * self.sums, self.draws
            )
            self._shares.append(self._table([share]))

    def _table(self, rows: Sequence[tuple[int, ...]]) -> int:
        self._tables.append(np.array(rows, np.int64))
        return self._tables[-1].ctypes.data

    def _depths(self) -> Iterator[int]:
        """How many sweeps each pass over memory carries."""
        for near, run in groupby(self.sweeps, lambda sweep: sweep.formula.near):
            sweeps = len(list(run))
            passes = ceil(sweeps / self.lattice.depth) if near else sweeps
            yield from ((sweeps + turn) // passes for turn in range(passes))

    def run(self, repeats: int = 1) -> NDArray[np.float64]:
        """Returns the sums of all the formulas, in order, with one row for each repeat."""
        if not all(noise.seeded for noise in self.noises):
            raise ValueError("a Noise must be seeded before it is used")
        lattice, drive, (own, *others) = self.lattice, _driver(), self._shares
        sums = np.zeros((repeats, lattice.block[0], self.sums, lattice.lanes))
        out, counter = sums.ctypes.data, (ctypes.c_int64 * 1)()
        try:
            helpers = [_pool(len(others)).submit(drive, s, out, repeats, counter) for s in others]
            drive(own, out, repeats, counter)
        except BaseException:
            counter[0] = 2**62  # on an interrupt, release threads that wait for this one
            if lattice.threads > 1:
                _pool(lattice.threads - 1).shutdown()
                _pool.cache_clear()
            raise
        for helper in helpers:
            helper.result()
        for noise in self.noises:
            noise.take(repeats * self.draws)
        return sums.sum(axis=1).sum(axis=2)


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers)


@cache
def _driver() -> Callable[..., None]:
    def generate() -> tuple[str, str]:
        from simcore.lattice.codegen import compile_driver

        return compile_driver()

    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3, ctypes.c_void_p)
    return prototype(code_cache.address("driver", generate))
