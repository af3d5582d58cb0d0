"""How fast a ladder is on this machine."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from simcore.errors import SimulationError
from simcore.measurements.barrier import Barrier, chains
from simcore.measurements.barrier.free_chain import FreeChain
from simcore.measurements.barrier.settings import ChainId, Ladder
from simcore.measurements.barrier.shots import motion_of
from simcore.measurements.barrier.stages import ANALYSED
from simcore.measurements.barrier.top_chains import TopChain
from simcore.measurements.benchmark import timed_rounds
from simcore.point.continuum import Continuum
from simcore.point.ensemble import Ensemble
from simcore.tasks.local import complete
from simcore.tasks.store import Store
from simcore.theory.model import Model
from simcore.theory.three_d import STANDARD_MODEL_Z

POINT = Model(13, 0.26273)  # the paper's broken phase
CROSSOVER = Continuum(8, 0.29, -0.9)  # the Standard Model near T*
TARGET_ERROR, ROUNDS = 0.7, 300
STRIDE, WARMING, SAMPLES = 9, 40, 60


def _nanoseconds(chain: FreeChain, rng: np.random.Generator) -> float:
    """Of an update, a site: the mean, since the cost of n differs from one to the next."""
    for _ in range(WARMING):
        chain.update(rng)
    start = time.perf_counter()
    for _ in range(SAMPLES):
        chain.update(rng)
    return round(1e9 * (time.perf_counter() - start) / SAMPLES / chain.fields.lattice.sites, 1)


def updates(N: int, precision: str, threads: int) -> dict[str, Any]:
    """An update of a free chain, and one on the top with its n, at one fixed stride."""
    ladder, rng = Ladder(N, precision=precision), np.random.default_rng(0)
    free = chains.start(ChainId(ladder.rung("free", POINT), 0), threads)
    top = TopChain(ladder.rung("top", POINT), 0, threads)
    top.tuning["stride"] = STRIDE
    times = {"ladder_free_ns_per_site_update": _nanoseconds(free, rng)}
    with suppress(SimulationError):  # in a huge box this point's sphaleron is cooled away
        top.plant()
        times["ladder_top_ns_per_site_update"] = _nanoseconds(top, rng)
    return times


def hypercharge(N: int, precision: str, threads: int) -> dict[str, Any]:
    """The time with the U(1) field over that without: of an update, and of a step of a shot."""
    ladder, rng = Ladder(N, "overdamped", precision=precision), np.random.default_rng(0)
    tasks: dict[str, Callable[[], Any]] = {}
    for z in (0.0, STANDARD_MODEL_Z):
        rung = ladder.rung("shots", replace(CROSSOVER, z=z).model)
        free, top = FreeChain(rung, 0, threads), TopChain(rung, 0, threads)
        for _ in range(WARMING):
            free.update(rng)
            FreeChain.update(top, rng)
        tasks[f"free {z}"] = partial(free.update, rng)
        free_motion = motion_of(rung, free.fields)
        free_motion.start(rng, backward=False)
        tasks[f"shot {z}"] = partial(free_motion.advance, rng)
        top.tuning["stride"] = STRIDE
        with suppress(SimulationError):
            top.plant()
            tasks[f"top {z}"] = partial(top.update, rng)
    seconds = timed_rounds(tasks, ROUNDS, time.process_time)
    return {
        f"hypercharge_{kind}_ratio": round(with_z.sum() / seconds[f"{kind} 0.0"].sum(), 3)
        for kind in ("free", "top", "shot")
        if (with_z := seconds.get(f"{kind} {STANDARD_MODEL_Z}")) is not None
        and f"{kind} 0.0" in seconds
    }


def figure_of_merit(N: int, precision: str, seed: int = 1) -> dict[str, Any]:
    """CPU seconds × error² of ln Γ, for a whole ladder in this process."""
    ladder = Ladder(N, seed=seed, precision=precision, target_error=TARGET_ERROR)
    measurement = Barrier(Ensemble(N, **vars(POINT), seed=seed), ladder)
    with TemporaryDirectory() as folder:
        start = time.process_time()
        complete(measurement, store := Store(folder))
        seconds = time.process_time() - start
        error = store.read(measurement, ANALYSED)["log_Gamma_err"].item()
    return {
        "ladder_cpu_seconds": round(seconds, 1),
        "ladder_error": round(error, 3),
        "ladder_figure_of_merit": round(seconds * error**2, 1),
    }
