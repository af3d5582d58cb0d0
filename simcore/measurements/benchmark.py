"""Timings of the kernels. Ratios are medians over rounds that alternate their two sides, so that
they hold on a machine whose speed drifts."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from simcore.dynamics.gauss import gauss
from simcore.dynamics.hamiltonian import drift, energy_terms, kick, kick_drift
from simcore.dynamics.integrator import hamilton_sweeps
from simcore.dynamics.langevin import stir
from simcore.dynamics.start import initial_fields
from simcore.lattice.field import Field, Fields
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program, formula
from simcore.lattice.lanes import Lanes
from simcore.lattice.noise import Noise
from simcore.lattice.site import Numbers, Site
from simcore.measurements.diffusion.settings import Evolution
from simcore.measurements.diffusion.trajectory import Trajectory
from simcore.measurements.ensemble.chain import Chain
from simcore.measurements.ensemble.monitor import COLUMNS
from simcore.observables.charge import clover_sweeps, improved_sweeps
from simcore.observables.cooling import flow
from simcore.point.ensemble import Ensemble
from simcore.theory.model import Model

DT = 0.05
STEPS_PER_SAMPLE = 4  # about the kicks and drifts between two samples of a trajectory
LARGEST_TRAJECTORY = 48
CHAINS, LINKS = 12, 100  # of the multiply-adds that measure the peak


def multiply_adds(model: Model, lattice: Lattice) -> int:
    """Multiplications, fused or not, per site in `kick_drift`."""
    plaquette = 48 if lattice.has_parity else 63
    exponential = 28 if lattice.precision == "float32" else 32
    return 3 * (plaquette + exponential) + (
        3 * 44 + (29 if lattice.has_parity else 25) if model.higgs else 0
    )


@formula()
def saturate(x: Site, values: Numbers, factor: Lanes) -> None:
    chains = [values[x, chain] for chain in range(CHAINS)]
    for _ in range(LINKS):
        chains = [value * factor + factor for value in chains]
    for chain, value in enumerate(chains):
        values[x, chain] = value


def timed_rounds(
    tasks: dict[str, Callable[[], Any]], rounds: int, clock: Callable[[], float] = time.perf_counter
) -> dict[str, np.ndarray]:
    """Seconds for each task in each round, after one round that is not counted."""
    seconds = np.zeros((rounds + 1, len(tasks)))
    for row in seconds:
        for column, task in enumerate(tasks.values()):
            start = clock()
            task()
            row[column] = clock() - start
    return dict(zip(tasks, seconds[1:].T, strict=True))


def _warm_fields(lattice: Lattice, model: Model) -> tuple[Fields, Program]:
    fields = initial_fields(lattice, model, np.random.default_rng(0), ordered=True)
    return fields, Program([kick_drift(*fields.parts, *model.potential, DT, DT)])


def _sample_steps(lattice: Lattice, model: Model) -> Program:
    """Steps in one pass over memory, as a trajectory takes them."""
    return Program(_warm_fields(lattice, model)[1].sweeps * STEPS_PER_SAMPLE)


def step(lattice: Lattice, model: Model, site_steps: float = 1e7) -> dict[str, Any]:
    """One kick and one drift, the best of five runs, against this core's multiply-add peak."""
    samples = ceil(site_steps * min(lattice.lanes / 4, 1) / lattice.sites / STEPS_PER_SAMPLE)
    steps = samples * STEPS_PER_SAMPLE
    sample = _sample_steps(lattice, model)
    small = Lattice(8, lattice.precision)
    busy = Program([saturate(Field(small, CHAINS, 1), 0.5)])
    seconds = timed_rounds(
        {"step": partial(sample.run, samples), "peak": partial(busy.run, 2000)}, 5
    )
    per_site = seconds["step"].min() / (steps * lattice.sites)
    peak = 2000 * small.sites * CHAINS * LINKS / seconds["peak"].min()
    fraction = multiply_adds(model, lattice) / per_site / (peak * lattice.threads)
    return {
        "ns_per_site_step": round(1e9 * per_site, 3),
        "peak_multiply_adds_per_ns": round(peak / 1e9, 2),
        "fraction_of_peak": round(fraction, 3),
    }


def vector_nanoseconds() -> float:
    """The typical time for one step of one vector of sites, for `tasks.costs`."""
    lattice = Lattice(24)
    run = partial(_sample_steps(lattice, Model(10, 0.26)).run, 200 // STEPS_PER_SAMPLE)
    seconds = timed_rounds({"step": run}, 15, time.process_time)  # other programs must not count
    return float(1e9 * seconds["step"].mean() / 200 * lattice.lanes / lattice.sites)


def kernels(lattice: Lattice, model: Model) -> dict[str, Any]:
    """Each kernel's time over the step's. That of the noise is what it adds to a Langevin sweep."""
    fields, whole = _warm_fields(lattice, model)
    rng, shape = np.random.default_rng(0), (7 if model.higgs else 3, 1)
    scratch, stored, noise = Field(lattice, 3, 3), Field(lattice, *shape), Noise(lattice, *shape)
    whole.run(10)
    sweeps = {
        "kick": [kick(*fields.parts, *model.potential, 1e-4)],
        "drift": [drift(*fields.parts, 1e-4)],
        "energy": [energy_terms(*fields.parts, *model.potential)],
        "gauss": [gauss(*fields.parts, None)],
        "clover_charge": clover_sweeps(fields.U, fields.E, scratch),
        "improved_charge": improved_sweeps(fields.U, fields.E, scratch),
        "flow": [flow(fields.U, Field(lattice, 3, 3), 1e-4)],
        "langevin": [stir(*fields.parts, stored, 1.0, 0.0, *[0.5] * 12)],
        "langevin_noise": [stir(*fields.parts, noise.seed(rng), 1.0, 0.0, *[0.5] * 12)],
    }
    repeats = max(1, 200_000 // lattice.sites)
    programs = {"step": whole, **{name: Program(each) for name, each in sweeps.items()}}
    tasks: dict[str, Callable[[], Any]] = {n: partial(p.run, repeats) for n, p in programs.items()}
    seconds = timed_rounds(tasks, 15 if lattice.N <= LARGEST_TRAJECTORY else 3)
    base = seconds.pop("step")
    seconds["langevin_noise"] -= seconds["langevin"]
    return {f"{name}_over_step": _ratio(each, base) for name, each in seconds.items()}


def _ratio(seconds: np.ndarray, base: np.ndarray) -> float:
    return round(float(np.median(seconds / base)), 3)


def trajectories(ensemble: Ensemble, threads: int) -> dict[str, Any]:
    """A measured trajectory against its bare steps, and one with topology against one without."""
    chain = Chain(replace(ensemble, t_therm=40, t_gap=2, chain_length=1), threads=threads)
    while not chain.configurations:
        chain.update()
    fields, model, plain = chain.fields, ensemble.model, Evolution(t_run=80)
    steps = plain.samples * plain.steps_per_sample
    bare = Program(hamilton_sweeps(fields, model, plain.integrator, plain.dt, steps))

    def measured(evolution: Evolution) -> None:
        trajectory = Trajectory(fields, model, evolution)
        while not trajectory.finished:
            trajectory.advance()
        trajectory.record()

    tasks: dict[str, Callable[[], Any]] = {
        "bare": bare.run,
        "measured": partial(measured, plain),
        "topology": partial(measured, replace(plain, topology=True)),
    }
    seconds = timed_rounds(tasks, 7)
    return {
        "trajectory_over_bare_steps": _ratio(seconds["measured"], seconds["bare"]),
        "topology_over_trajectory": _ratio(seconds["topology"], seconds["measured"]),
    }


def thermaliser_costs(
    ensemble: Ensemble, threads: int, duration: float = 16000
) -> list[dict[str, Any]]:
    """The CPU time of an independent configuration, 2τ of the slowest observable, by setting."""
    from simcore.base.statistics.series import autocorrelation_time

    trials = [("langevin", 2, f) for f in (0.1, 0.5, 2.0)] + [("langevin", i, 0.5) for i in (1, 4)]
    rows = []
    for thermaliser, interval, friction in (*trials, *(("heat_bath", i, 0.5) for i in (2, 4, 8))):
        trial = replace(
            ensemble, thermaliser=thermaliser, therm_interval=interval, friction=friction
        )
        chain = Chain(replace(trial, chain_length=1, t_gap=duration), threads=threads)
        start = time.process_time()
        while not chain.configurations:
            chain.update()
        per_time = (time.process_time() - start) / (chain.done * trial.interval)
        row: dict[str, Any] = {"thermaliser": thermaliser, "therm_interval": interval}
        row["friction"] = friction if thermaliser == "langevin" else None
        slowest = 0.0
        for name in ("energy", "link") if ensemble.model.higgs else ("energy", "plaquette"):
            series = chain.history[trial.burn_in :, COLUMNS.index(name)]
            tau, error = (trial.interval * x for x in autocorrelation_time(series))
            row |= {f"tau_{name}": round(tau, 1), f"tau_{name}_err": round(error, 1)}
            slowest = max(slowest, tau)
        rows.append({**row, "ms_per_independent": round(2e3 * slowest * per_time, 1)})
    return rows
