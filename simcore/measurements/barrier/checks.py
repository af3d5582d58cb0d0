"""Why a rate from the barrier may not be trusted, and what to change."""

from collections.abc import Iterator, Sequence
from math import erfc, exp, log, pi, sqrt

import numpy as np
from numpy.typing import NDArray

from simcore.measurements.barrier.chains import N_BINS
from simcore.measurements.barrier.estimate import VARIANCE_PER_ENTRY
from simcore.measurements.barrier.path import condensate, depth_in_phase
from simcore.measurements.barrier.planner import COMMON_TOP, LEAST_WINDINGS, Survey
from simcore.measurements.barrier.settings import Ladder
from simcore.statistics.blocks import Chains
from simcore.theory.model import Model
from simcore.theory.sphaleron import ARTEFACT_COEFFICIENT

LEAST_ACCEPTANCE = 0.1
FALSE_ALARM = 1e-5  # of each test of chains against each other; a ladder has some fifty
LEAST_RIDGE = 0.03  # the share of |n| > 0.45 in |n| > 0.35; a sound top has 0.1 to 0.3
LARGEST_SLIP, MOST_SLIPS, MOST_UNFINISHED = 0.4, 0.1, 0.1
SMALLEST_BOX = 4.0  # m_W L


def place(model: Model) -> str:
    return (
        f"v2 = {model.v2:.5g}, rho = {2 * model.lam:.3g}"
        if model.higgs
        else f"beta = {model.beta:g}"
    )


def size_notes(ladder: Ladder, model: Model) -> list[str]:
    """From the one-loop W mass, so that they are known before anything runs."""
    if not model.higgs or depth_in_phase(ladder, model) < 1:
        return []
    mass, notes = sqrt(2 * condensate(model, ladder.gauss)), []
    if (artefact := 2 * pi * ARTEFACT_COEFFICIENT * model.beta * mass**3) > 1:
        notes.append(
            f"the sphaleron is small for the spacing (m_W a = {mass:.2f}), which raises the log "
            f"rate by about {artefact:.1f}: use a finer lattice"
        )
    if mass * ladder.N < SMALLEST_BOX:
        notes.append(f"the sphaleron is large for the box (m_W L = {mass * ladder.N:.1f}): raise N")
    return notes


def _disagree(groups: Sequence[NDArray], spread: float) -> bool:
    """Whether groups of blocks differ by more than chance allows, and by enough to matter."""
    from scipy.special import fdtrc

    means, sizes = np.array([g.mean() for g in groups]), np.array([len(g) for g in groups])
    between = sizes @ (means - np.average(means, weights=sizes)) ** 2 / (len(groups) - 1)
    within = sum(g.var() * len(g) for g in groups) / (freedom := sizes.sum() - len(groups))
    rare = fdtrc(len(groups) - 1, freedom, between / max(within, 1e-300)) < FALSE_ALARM
    return bool(rare and np.ptp(means) > spread)


def _faults(model: Model, chains: Chains) -> Iterator[str]:
    mean, variance = chains.moments(np.eye(3)[2 if model.higgs else 0])
    each, spread = chains.split(mean), sqrt(variance.mean())
    if _disagree([np.concatenate(each[parity::2]) for parity in (0, 1)], spread):
        yield "hysteresis"
    elif _disagree(each, spread):
        yield "stuck"
    if min(chain.mean() for chain in chains.split(chains["acceptance"])) < LEAST_ACCEPTANCE:
        yield "stuck"


def _miscounted(survey: Survey) -> Iterator[Model]:
    """The rungs on which the free chain met the top far more or less often than the ladder says."""
    seen = sum(free["on_top"].sum() for free in survey.free)
    entries = sum(free["entries"].sum() for free in survey.free)
    for model, free, log_top, error in zip(
        survey.path, survey.free, survey.log_top, survey.log_top_err, strict=True
    ):
        expected, found = exp(log_top) * len(free["on_top"]), free["on_top"].sum()
        noise = VARIANCE_PER_ENTRY * max(expected, found) * seen / entries + (error * expected) ** 2
        if abs(found - expected) > 4 * sqrt(noise):
            yield model


def ladder_warnings(survey: Survey) -> Iterator[str]:
    if np.isnan(survey.log_top).all():
        yield "no rate, as the top is too rare to count even in the symmetric phase: raise N"
        return
    found: dict[str, list[Model]] = {"stuck": [], "hysteresis": list(_miscounted(survey))}
    for model, *both in zip(survey.path, survey.free, survey.top, strict=True):
        for fault in {fault for chains in both for fault in _faults(model, chains)}:
            found[fault].append(model)
    jumps = survey.estimate.quadrature > max(survey.ladder.target_error, 0.3)
    found["hysteresis"] += [survey.path[i + 1] for i in np.flatnonzero(jumps)]
    if stuck := found["stuck"]:
        yield f"a chain is stuck at {place(stuck[0])}: try another barrier_depth"
    if lagging := found["hysteresis"]:
        yield f"hysteresis along the ladder at {place(lagging[0])}: try a larger barrier_rho"


def noise_in_n(free: Chains) -> float:
    """The width of the central peak of n, from the median of |n|."""
    below = np.cumsum(np.append(0, free["histogram"].sum(axis=0)))
    return float(np.interp(below[-1] / 2, below, N_BINS) / 0.6745)


def stop_warnings(survey: Survey, stop: int) -> Iterator[str]:
    rung, shots, ladder = survey.places[stop], survey.shots[stop], survey.ladder
    log_top, error = survey.log_top[rung], survey.log_rate_err[stop]
    if log_top >= log(COMMON_TOP):
        yield f"no rate, as the top holds {exp(log_top):.0%} of the time: use method diffusion"
    if np.isnan(log_top) or not shots.records:
        return
    size = survey.top[rung]["histogram"].sum(axis=0) + shots["histogram"].sum(axis=0)
    ridge, top = (size[N_BINS[1:] > bound + 1e-9].sum() for bound in (0.45, 0.35))
    by_noise = erfc(ladder.barrier_top / (sqrt(2) * noise_in_n(survey.free[rung])))
    if ridge < LEAST_RIDGE * top or by_noise > exp(log_top) / 2:
        yield "the top is made of noise more than of sphalerons: raise barrier_depth"
    if (windings := np.count_nonzero(shots["winding"])) < LEAST_WINDINGS:
        yield f"only {windings} of {shots['winding'].size} shots wound"
    if shots["winding"].size and np.mean(shots["slip"] > LARGEST_SLIP) > MOST_SLIPS:
        yield "n jumps too fast to tell windings: lower barrier_depth, or use a finer lattice"
    if shots["winding"].size and np.mean(shots["finished"]) < 1 - MOST_UNFINISHED:
        yield "many shots never settled in a vacuum: use method diffusion"
    if error > ladder.target_error:
        reached = f"{len(survey.plan.jobs)} chains with an error of {error:.2g}"
        yield f"stopped at {reached}, for target_error {ladder.target_error:g}"
