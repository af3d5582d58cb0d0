"""Why a rate from the barrier may not be trusted, and what to change."""

from collections.abc import Iterator, Sequence
from math import erfc, exp, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.blocks import Chains, chance_of_scatter
from simcore.measurements.barrier.estimate import VARIANCE_PER_ENTRY, with_shots
from simcore.measurements.barrier.free_chain import N_BINS
from simcore.measurements.barrier.path import condensate, depth_in_phase
from simcore.measurements.barrier.planner import COMMON_TOP, LEAST_WINDINGS, LadderAnalysis
from simcore.measurements.barrier.settings import Ladder
from simcore.measurements.barrier.work_method import LEAST_OVERLAP
from simcore.theory.model import MAGNETIC, QUADRATIC, Model
from simcore.theory.sphaleron import artefact, artefact_coefficient

LEAST_ACCEPTANCE = 0.1
FALSE_ALARM = 1e-5  # of each test of chains against each other; a ladder has some fifty
FLUX_FALSE_ALARM = 1e-3  # a ladder has only a few stops
RIDGE, SLOPE = 0.45, 0.35  # in |n|
LEAST_RIDGE = 0.03  # the share of |n| > RIDGE in |n| > SLOPE; a sound top has 0.1 to 0.3
LARGEST_SLIP, MOST_SLIPS, MOST_UNFINISHED = 0.4, 0.1, 0.1
SMALLEST_BOX = 4.0  # m_W L
SMALLEST_JUMP = 0.3  # of the quadrature's error in one interval, to count as hysteresis
MISCOUNT_SIGMAS = 4
MEDIAN_OF_GAUSSIAN = 0.6745  # of its size, in standard deviations

SMALL_SPHALERON = Kind(
    "small_sphaleron",
    "the sphaleron is small for the spacing (m_W a = {mass:.2f}), which makes ln Gamma too high "
    "by about {artefact:.1f}",
    "raise beta, and N with it",
    "In a barrier row, the lattice's error of order a² in the sphaleron's energy moves ln Γ by "
    "over 1.",
)
LARGE_SPHALERON = Kind(
    "large_sphaleron",
    "the sphaleron is large for the box (m_W L = {size:.1f}), so the rate may differ from that "
    "of a large volume",
    "raise N",
    f"In a barrier row, m_W L is below {SMALLEST_BOX:g} at one loop.",
)
NO_COUNT = Kind(
    "no_count",
    "there is no rate, since the fields hardly ever reach the top of the barrier, even in the "
    "symmetric phase",
    "raise N",
    "A ladder starts from a count of how often the fields are on the top, and the box is too "
    "small for one.",
)
STUCK = Kind(
    "stuck",
    "a chain is stuck in one kind of configuration, so the rate and its error may be wrong",
    "try another barrier_depth, and compare the rates",
    f"On one rung of a ladder the chains disagree, or one accepts under {LEAST_ACCEPTANCE:.0%} of "
    "its updates.",
)
HYSTERESIS = Kind(
    "hysteresis",
    "there is hysteresis along the ladder, whose couplings may pass a first-order transition, so "
    "the rate may be wrong",
    "try a larger barrier_rho",
    "A rung's chains depend on the phase that they started in, their averages jump between two "
    "rungs, or a direct count of the top contradicts the ladder.",
)
TOP_MELTS = Kind(
    "top_melts",
    "the sphaleron turns this small box into the symmetric phase, so there is no rate here or "
    "nearer to the transition",
    "raise N, or go further from the transition",
    "Near a first-order transition, most of the chains that are held on top of the barrier left "
    "the broken phase.",
)
PHASE_ENDS = Kind(
    "phase_ends",
    "the broken phase does not last at these couplings, so there is no rate here or nearer to "
    "the symmetric phase",
    "lower y, or if the phase is only metastable raise N",
    "On one rung most unconstrained chains went into the symmetric phase, although they began in "
    "the broken one.",
)
SOME_MELTED = Kind(
    "some_melted",
    "{melted} of {chains} chains left the broken phase and were discarded, which may bias the rate",
    "check it with a larger N",
    "Near a first-order transition, a minority of the chains that are held on top of the barrier "
    "left the broken phase.",
)
TOP_IS_COMMON = Kind(
    "top_is_common",
    "there is no rate, since the fields spend {share:.0%} of the time on top of the barrier, and "
    "this method needs rare crossings",
    "use method diffusion, which counts them",
    f"P(top) exceeds {COMMON_TOP:g}, so that one visit to the top runs into the next.",
)
NOISY_TOP = Kind(
    "noisy_top",
    "thermal noise is often mistaken for a sphaleron, so the rate is doubtful",
    "raise barrier_depth, which smooths the fields more",
    "Few configurations on the top come near N_CS = ½, or the noise of the measured N_CS would "
    "reach the top by itself.",
)
FEW_WINDINGS = Kind(
    "few_windings",
    "only {windings} of {shots} trajectories from the top of the barrier changed the vacuum, so "
    "the rate's error is itself uncertain",
    "lower target_error, which adds trajectories",
    f"Fewer than {LEAST_WINDINGS} of them joined two different vacua.",
)
FLUXES_DIFFER = Kind(
    "fluxes_differ",
    "independent chains disagree on the flux over the barrier by a factor {factor:.2g}, so the "
    "rate's error may be too small",
    "lower target_error, which adds longer chains",
    "The chains differ by far more than the scatter within each allows, because they move slowly "
    "on the top.",
)
FAST_JUMPS = Kind(
    "fast_jumps",
    "the Chern-Simons number changes too much between two measurements, so crossings of the "
    "barrier may be miscounted, which the error does not include",
    "raise beta and N, or lower barrier_depth",
    f"In over {MOST_SLIPS:.0%} of the trajectories from the top, one step of N_CS is "
    f"{LARGEST_SLIP} or more from a whole number, so that its direction is in doubt.",
)
UNSETTLED_SHOTS = Kind(
    "unsettled_shots",
    "many trajectories from the top of the barrier never settled in a vacuum, so the rate is "
    "doubtful",
    "use method diffusion, since the barrier is low",
    f"Over {MOST_UNFINISHED:.0%} of them were given up.",
)
POOR_WORK_OVERLAP = Kind(
    "hasty_lifts",
    "the fields were pushed over the barrier too fast to stay near equilibrium, so the rate's "
    "error may be too small",
    "lower barrier_depth, or set barrier_lift to false",
    "With `barrier_lift`, the distributions of the work on the way up and on the way down hardly "
    "overlap, or no chain stayed on the top.",
)
LADDER_STOPPED = Kind(
    "ladder_stopped",
    "stopped at {chains} chains with an error of {error:.2g} in ln Gamma, which misses "
    "target_error {target:g}",
    "raise max_configs, or if that adds no chains change target_error a little",
    "A ladder reached its limit on chains or on rounds, or an earlier release had ended it. The "
    "error that is given holds.",
)


class Finding(NamedTuple):
    """A warning about a ladder. One about a stop touches no other; any other touches them all."""

    caution: Caution
    rung: int | None = None
    stop: int | None = None


def place(model: Model) -> str:
    if model.higgs:
        return f"v2 = {model.v2:.5g}, rho = {2 * model.lam:.3g}"
    return f"beta = {model.beta:g}"


def size_notes(ladder: Ladder, model: Model) -> list[Caution]:
    """From the one-loop W mass, so that they are known before anything runs."""
    if not model.higgs or depth_in_phase(ladder, model) < 1:
        return []
    mass, notes = sqrt(2 * condensate(model, ladder.gauss)), []
    a = 4 / model.beta
    if (raised := artefact(2 * mass / a, a, artefact_coefficient(model.lam / 4))) > 1:
        notes.append(SMALL_SPHALERON(mass=mass, artefact=raised))
    if mass * ladder.N < SMALLEST_BOX:
        notes.append(LARGE_SPHALERON(size=mass * ladder.N))
    return notes


def _disagree(groups: Sequence[NDArray], spread: float) -> bool:
    """Whether groups of blocks differ by more than chance allows, and by enough to matter."""
    apart = np.ptp([group.mean() for group in groups]) > spread
    return bool(apart and chance_of_scatter(groups) < FALSE_ALARM)


def chain_faults(model: Model, chains: Chains) -> Iterator[Kind]:
    mean, variance = chains.moments(np.eye(3)[QUADRATIC if model.higgs else MAGNETIC])
    each, spread = chains.split(mean), sqrt(variance.mean())
    if _disagree([np.concatenate(each[parity::2]) for parity in (0, 1)], spread):
        yield HYSTERESIS
    elif _disagree(each, spread):
        yield STUCK
    if min(chain.mean() for chain in chains.split(chains["acceptance"])) < LEAST_ACCEPTANCE:
        yield STUCK


def _miscounted(analysis: LadderAnalysis) -> Iterator[int]:
    """The rungs on which the free chain met the top far more or less often than the ladder says."""
    held = analysis.free[: analysis.holds]
    seen = sum(free["on_top"].sum() for free in held)
    entries = sum(free["entries"].sum() for free in held)
    for rung, free in enumerate(held if entries else []):
        expected, found = exp(analysis.log_top[rung]) * len(free["on_top"]), free["on_top"].sum()
        noise = VARIANCE_PER_ENTRY * max(expected, found) * seen / entries
        noise += (analysis.log_top_err[rung] * expected) ** 2
        if abs(found - expected) > MISCOUNT_SIGMAS * sqrt(noise):
            yield rung


def _melting(analysis: LadderAnalysis) -> Iterator[Finding]:
    for (role, model), melted in analysis.melted.items():
        rung, chains = analysis.path.index(model), analysis.plan.sources[role, model]
        if rung < analysis.holds and role != "free":  # a free one did so from a hot start
            yield Finding(SOME_MELTED(melted=melted, chains=chains), rung)
    if analysis.holds < len(analysis.path):
        free = "free", analysis.path[analysis.holds]
        ended = 2 * analysis.melted.get(free, 0) >= analysis.plan.sources[free]
        yield Finding(PHASE_ENDS() if ended else TOP_MELTS(), analysis.holds)


def _about_rungs(analysis: LadderAnalysis) -> Iterator[Finding]:
    yield from _melting(analysis)
    by_work = analysis.by_work
    if analysis.holds and by_work and (by_work.overlap < LEAST_OVERLAP or np.isnan(by_work.value)):
        yield Finding(POOR_WORK_OVERLAP())
    if np.isnan(analysis.log_top).all():
        if analysis.holds and not by_work:
            yield Finding(NO_COUNT())
        return
    found: dict[Kind, list[int]] = {STUCK: [], HYSTERESIS: list(_miscounted(analysis))}
    top = with_shots(analysis.top, analysis.shots, analysis.places)
    for rung, model in enumerate(analysis.path[: analysis.holds]):
        for kind in (*chain_faults(model, analysis.free[rung]), *chain_faults(model, top[rung])):
            found[kind].append(rung)
    jumps = analysis.estimate.quadrature > max(analysis.ladder.target_error, SMALLEST_JUMP)
    found[HYSTERESIS] += [int(interval) + 1 for interval in np.flatnonzero(jumps)]
    yield from (Finding(kind(), rungs[0]) for kind, rungs in found.items() if rungs)


def noise_in_n(free: Chains) -> float:
    """The width of the central peak of n, from the median of |n|."""
    below = np.cumsum(np.append(0, free["histogram"].sum(axis=0)))
    return float(np.interp(below[-1] / 2, below, N_BINS) / MEDIAN_OF_GAUSSIAN)


def shot_warnings(shots: Chains) -> Iterator[Caution]:
    fluxes = shots.split(shots["flux"])
    if (windings := np.count_nonzero(shots["winding"])) < LEAST_WINDINGS:
        yield FEW_WINDINGS(windings=windings, shots=shots["winding"].size)
    elif chance_of_scatter(fluxes) < FLUX_FALSE_ALARM:
        means = [each.mean() for each in fluxes]
        yield FLUXES_DIFFER(factor=max(means) / min(means) if min(means) else np.inf)
    if shots["winding"].size and np.mean(shots["slip"] > LARGEST_SLIP) > MOST_SLIPS:
        yield FAST_JUMPS()
    if shots["winding"].size and np.mean(shots["finished"]) < 1 - MOST_UNFINISHED:
        yield UNSETTLED_SHOTS()


def stop_warnings(analysis: LadderAnalysis, stop: int) -> Iterator[Caution]:
    rung, shots, ladder = analysis.places[stop], analysis.shots[stop], analysis.ladder
    log_top, error = analysis.log_top[rung], analysis.log_rate_err[stop]
    if log_top >= log(COMMON_TOP):
        yield TOP_IS_COMMON(share=exp(log_top))
    if np.isnan(log_top) or not shots.records:
        return
    size = analysis.top[rung]["histogram"].sum(axis=0) + shots["histogram"].sum(axis=0)
    ridge, top = (size[N_BINS[1:] > bound + 1e-9].sum() for bound in (RIDGE, SLOPE))
    by_noise = erfc(ladder.barrier_top / (sqrt(2) * noise_in_n(analysis.free[rung])))
    if ridge < LEAST_RIDGE * top or by_noise > exp(log_top) / 2:
        yield NOISY_TOP()
    yield from shot_warnings(shots)
    if error > ladder.target_error:
        yield LADDER_STOPPED(
            chains=len(analysis.plan.chain_ids), error=error, target=ladder.target_error
        )


def findings(analysis: LadderAnalysis) -> list[Finding]:
    at_stops = [
        Finding(caution, rung, stop)
        for stop, rung in enumerate(analysis.places)
        for caution in stop_warnings(analysis, stop)
    ]
    return [*_about_rungs(analysis), *at_stops]
