"""Site formulas, sweeps of one formula over the lattice, and programs of sweeps.

    @formula()
    def move(x: Site, phi: Quaternions, pi: Quaternions, dt: Lanes) -> None:
        phi[x] += pi[x] * dt

    Program([move(fields.phi, fields.pi, 0.1)]).run(repeats=10)

A formula is compiled for each size, precision, lane layout and set of absent (None) arguments. It
may read fields that it does not write up to two sites away, and write to x, x + m and, if it has no
`then`, x + m + n. A field that it writes at a neighbour must be only one of its arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, islice
from math import ceil
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from simcore.lattice import cache as code_cache
from simcore.lattice.driver import Driver
from simcore.lattice.geometry import Lattice
from simcore.lattice.noise import Noise
from simcore.lattice.schedule import Call


class Array(Protocol):
    """A `Field`, or a `Noise` in its place."""

    lattice: Lattice
    shape: tuple[int, ...]
    packed: NDArray


Argument = Array | float | None
_addresses: dict[tuple[Any, ...], int] = {}


@dataclass(frozen=True)
class Formula:
    """`body` returns `sums` terms to add up over the lattice.

    `then` takes the same arguments, touches x alone, and runs on a site as soon as `body` has
    finished with it, while it is still in the cache. A `near` formula reaches no site that it
    could not write to, so several sweeps of such formulas can share one pass over memory.
    The first argument of a `masked` formula is a field of numbers, and `body` skips the sites at
    which none of its lanes is positive.

    Two options take effect where the lattice `has_parity`. A `staggered` formula is compiled once
    for even sites and once for odd ones, and may ask `x` which it is. A `paired` one moves two
    sites at once: its mask must be a colour of the chequerboard, and it has no branch and no sums.
    """

    body: Callable[..., Any]
    sums: int = 0
    then: Callable[..., None] | None = None
    near: bool = False
    masked: bool = False
    staggered: bool = False
    paired: bool = False

    def __call__(self, *arguments: Argument) -> Sweep:
        return Sweep(self, arguments)


def formula(
    sums: int = 0,
    then: Callable[..., None] | None = None,
    near: bool = False,
    masked: bool = False,
    staggered: bool = False,
) -> Callable[[Callable[..., Any]], Formula]:
    return lambda body: Formula(body, sums, then, near, masked, staggered)


class Sweep:
    """A formula bound to its arguments."""

    def __init__(self, formula: Formula, arguments: Sequence[Argument]) -> None:
        self.formula, self.arguments = formula, arguments
        self.noises = [a for a in arguments if isinstance(a, Noise)]
        self.fields: list[Any] = [a for a in arguments if hasattr(a, "packed")]
        self.lattice = self.fields[0].lattice
        if any(field.lattice is not self.lattice for field in self.fields):
            raise ValueError("the fields of one sweep must share a Lattice")
        self.words = np.zeros(len(arguments), np.int64)
        self.numbers = self.words.view(np.float64)
        self.kinds: list[tuple[str, tuple[int, ...]] | None] = []
        for slot, argument in enumerate(arguments):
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

        return compile_plane(self.formula, self.kinds, self.lattice)

    def address(self) -> int:
        lattice = self.lattice
        key = (
            self.formula,
            lattice.precision,
            lattice.N,
            lattice.split,
            lattice.streams,
            *self.kinds,
        )
        if key not in _addresses:
            body = self.formula.body
            name = f"{body.__module__}.{body.__name__}-{code_cache.short_digest(*key[1:])}"
            if code_cache.covers(body.__module__ or ""):
                _addresses[key] = code_cache.address(name, self.code)
            else:
                _addresses[key] = code_cache.fresh_address(*self.code())
        return _addresses[key]

    @cached_property
    def _program(self) -> Program:
        return Program([self])

    def run(self) -> NDArray[np.float64]:
        """Sweep once and return the formula's sums."""
        return self._program.run()[0]


class Program:
    """Sweeps that run in order, without returning to Python between them."""

    def __init__(self, sweeps: Sequence[Sweep]) -> None:
        self.sweeps = list(sweeps)
        self.lattice: Lattice = self.sweeps[0].lattice
        self.noises = {noise for sweep in self.sweeps for noise in sweep.noises}
        *places, self.sums = accumulate((s.formula.sums for s in self.sweeps), initial=0)
        *draws, self.draws = accumulate((1 if s.noises else 0 for s in self.sweeps), initial=0)
        size, rows = 8 * self.lattice.lanes, zip(self.sweeps, places, draws, strict=True)
        passes: list[list[Call]] = []
        for depth in self._depths():
            passes.append([])
            loaded = set[Array]()
            for sweep, at, draw in islice(rows, depth):
                words, cold = sweep.words.ctypes.data, not loaded.issuperset(sweep.fields)
                passes[-1].append(Call(sweep.address(), words, size * at, draw, cold))
                loaded.update(sweep.fields)
        self._driver = Driver(self.lattice, passes, self.sums, self.draws)

    def _depths(self) -> Iterator[int]:
        """How many sweeps each pass over memory carries."""
        for near, run in groupby(self.sweeps, lambda sweep: sweep.formula.near):
            sweeps = len(list(run))
            passes = ceil(sweeps / self.lattice.depth) if near else sweeps
            yield from ((sweeps + turn) // passes for turn in range(passes))

    def run(self, repeats: int = 1) -> NDArray[np.float64]:
        """Returns the sums of all the formulas, in order, with one row for each repeat."""
        for noise in self.noises:
            if not noise.seeded:
                raise ValueError("a Noise must be seeded before it is used")
        sums = self._driver.run(repeats)
        for noise in self.noises:
            noise.take(repeats * self.draws)
        return sums
