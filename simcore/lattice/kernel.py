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
from itertools import accumulate, groupby
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.lattice import cache as code_cache
from simcore.lattice.field import Field
from simcore.lattice.geometry import Lattice
from simcore.lattice.schedule import schedule

Argument = Field | float | None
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
        fields = [a for a in arguments if isinstance(a, Field)]
        self.lattice = fields[0].lattice
        if any(field.lattice is not self.lattice for field in fields):
            raise ValueError("the fields of one sweep must share a Lattice")
        self.words = np.zeros(GEOMETRY_WORDS + len(arguments), np.int64)
        self.words[:GEOMETRY_WORDS] = self.lattice.block
        self.numbers = self.words.view(np.float64)
        for slot, argument in enumerate(arguments, GEOMETRY_WORDS):
            if isinstance(argument, Field):
                self.words[slot] = argument.packed.ctypes.data
            elif argument is not None:
                self.numbers[slot] = argument

    def update(self, *numbers: float) -> Sweep:
        """Replace the last arguments, which must be numbers."""
        self.numbers[-len(numbers) :] = numbers
        return self

    def code(self) -> tuple[str, str]:
        """The kernel's LLVM code and the name of its entry point."""
        from simcore.lattice.codegen import compile_plane

        return compile_plane(self.formula.body, self.formula.then, self._kinds(), self.lattice)

    def address(self) -> int:
        body, lattice = self.formula.body, self.lattice
        parts = [body.__module__, body.__name__, lattice.precision, lattice.split, *self._kinds()]
        parts += ["streams"] * lattice.streams
        name = "-".join("x".join(map(str, p)) if isinstance(p, tuple) else str(p) for p in parts)
        if code_cache.covers(body.__module__ or ""):
            return code_cache.address(name.replace("number", "n"), self.code)
        if (self.formula, name) not in _own_kernels:
            _own_kernels[self.formula, name] = code_cache.fresh_address(*self.code())
        return _own_kernels[self.formula, name]

    def _kinds(self) -> list[tuple[int, ...] | str | None]:
        return [
            a.shape if isinstance(a, Field) else None if a is None else "number"
            for a in self.arguments
        ]

    @cached_property
    def _program(self) -> Program:
        return Program([self])

    def run(self) -> NDArray[np.float64]:
        """Sweep once and return the formula's sums."""
        return self._program.run()[0]


class Program:
    """Sweeps that run in order, without returning to Python between them.

    The driver's table has a header; for each pass, where its first sweep and its schedule are; for
    each sweep, its kernel, arguments and place among the sums; and then the schedules.
    """

    def __init__(self, sweeps: Sequence[Sweep]) -> None:
        self.sweeps = list(sweeps)
        self.lattice: Lattice = self.sweeps[0].lattice
        lattice, entries, self.sums = self.lattice, [], 0
        for sweep in self.sweeps:
            entries += [sweep.address(), sweep.words.ctypes.data, 8 * lattice.lanes * self.sums]
            self.sums += sweep.formula.sums
        depths = list(self._depths())
        table = [len(depths), lattice.block[0], lattice.threads, 8 * lattice.lanes * self.sums]
        sweep_at, schedule_at = len(table) + 2 * len(depths), {}
        schedules: list[int] = []
        for depth in set(depths):
            at = schedule_at[depth] = sweep_at + len(entries) + len(schedules)
            work = schedule(lattice.block[0], lattice.slabs, lattice.threads, depth)
            schedules += accumulate((4 * len(own) for own in work[:-1]), initial=at + len(work))
            schedules += (word for own in work for visit in own for word in visit)
        for depth in depths:
            table += [sweep_at, schedule_at[depth]]
            sweep_at += 3 * depth
        table += entries + schedules
        self._table = (ctypes.c_int64 * len(table))(*table)

    def _depths(self) -> Iterator[int]:
        """How many sweeps each pass over memory carries."""
        for near, run in groupby(self.sweeps, lambda sweep: sweep.formula.near):
            sweeps = len(list(run))
            passes = ceil(sweeps / self.lattice.depth) if near else sweeps
            yield from ((sweeps + turn) // passes for turn in range(passes))

    def run(self, repeats: int = 1) -> NDArray[np.float64]:
        """Returns the sums of all the formulas, in order, with one row for each repeat."""
        lattice, drive = self.lattice, _driver()
        sums = np.zeros((repeats, lattice.block[0], self.sums, lattice.lanes))
        out, counter = sums.ctypes.data, (ctypes.c_int64 * 1)()
        try:
            helpers = [
                _pool(lattice.threads - 1).submit(drive, self._table, out, repeats, rank, counter)
                for rank in range(1, lattice.threads)
            ]
            drive(self._table, out, repeats, 0, counter)
        except BaseException:
            counter[0] = 2**62  # on an interrupt, release threads that wait for this one
            if lattice.threads > 1:
                _pool(lattice.threads - 1).shutdown()
                _pool.cache_clear()
            raise
        for helper in helpers:
            helper.result()
        return sums.sum(axis=1).sum(axis=2)


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers)


@cache
def _driver() -> Callable[..., None]:
    def generate() -> tuple[str, str]:
        from simcore.lattice.codegen import compile_driver

        return compile_driver()

    pointer, word = ctypes.c_void_p, ctypes.c_int64
    prototype = ctypes.CFUNCTYPE(None, pointer, word, word, word, pointer)
    return prototype(code_cache.address("driver", generate))
