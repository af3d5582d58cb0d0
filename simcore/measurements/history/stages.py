"""The stages of a history, and the tasks that lead to its result."""

from functools import partial
from pathlib import Path

from simcore.measurements.barrier.stages import (
    ANALYSED,
    LADDER_DIAGNOSTICS,
    ladder_cost,
    ladder_task,
)
from simcore.measurements.history.approach import Approach, search_of
from simcore.measurements.history.gather import gathered
from simcore.measurements.history.ladders import climbed, doubled, first_counts, holding, to_count
from simcore.measurements.history.settings import TemperatureScan
from simcore.measurements.overdamped.stages import COUNTED, WALK_DIAGNOSTICS, counted
from simcore.measurements.transition import LOCATED, critical_cost, critical_task
from simcore.tasks.costs import Cost, Machine, together
from simcore.tasks.measurement import Decided, side_by_side
from simcore.tasks.stage import File, Stage, Task, total_cost
from simcore.theory.three_d import BROKEN

MOST_DOUBLINGS = 2  # of the chains of a count that misses its target
MEANINGS = {
    "T": ("temperature", "GeV"),
    "g3sq_over_T": ("g_3^2 / T", "1"),
    "x": ("lambda_3 / g_3^2", "1"),
    "y": ("m_3^2(g_3^2) / g_3^4", "1"),
    "z": ("g'_3^2 / g_3^2", "1"),
    "c6": ("factor of (phi^dagger phi)^3", "1"),
    "sigma_over_T": ("SU(2) conductivity over T", "1"),
    "H_over_T": ("Hubble rate over T", "1"),
    "log_rate_T4": ("ln of the sphaleron rate per volume over T^4", "1"),
    "log_rate_T4_covariance": ("covariance of log_rate_T4 between temperatures", "1"),
    "count_err": ("error of each counted log_rate_T4", "1"),
    "carried": ("whether the rate was carried there from other temperatures", "1"),
    "T_star": ("temperature at which baryon number freezes", "GeV"),
    "T_c": ("temperature of the transition, or at which the susceptibility peaks", "GeV"),
    "T_n": ("temperature at which bubbles fill space", "GeV"),
    "T_reheat": ("temperature once the latent heat is released", "GeV"),
    "wait_at_T_c": ("time for which the phases coexist at T_c, times the Hubble rate", "1"),
    "latent_heat": ("L / T^4 at T_c", "1"),
    "alpha": ("strength of the transition at T_n, from the trace anomaly", "1"),
    "beta_over_H": ("T dS/dT at T_n, for the action S of the critical bubble", "1"),
    "v_over_T": ("v / T in the broken phase at T_reheat", "1"),
    "v_over_T_needed": ("the v / T at which half of an asymmetry would survive", "1"),
    "log_washout": ("ln of the integral of Gamma_B over time, from T_reheat on", "1"),
    "survival": ("share of a baryon asymmetry that survives", "1"),
    "slope": ("slope of log_rate_T4 in the broken phase", "1/GeV"),
    "phi2": ANALYSED.variables["phi2"],
}
GATHERED = File("thermal_history", "history.nc", MEANINGS)


def gather(analyses: list[Path], counts: list[Path], output: Path, scan: TemperatureScan) -> None:
    """Collect the rates of one lattice into its Γ(T)."""
    analysis = ANALYSED.read(analyses[0]) if analyses else None
    GATHERED.write(output, gathered(scan, analysis, list(map(COUNTED.read, counts))))


def bridge(
    history: Path, transition: Path, analyses: list[Path], output: Path, scan: TemperatureScan
) -> None:
    """Extend a lattice's Γ(T) to T_c, by matching to the rates in a larger volume."""
    from simcore.measurements.history.across_transition import across_transition

    parts = GATHERED.read(history), LOCATED.read(transition), list(map(ANALYSED.read, analyses))
    GATHERED.write(output, across_transition(scan, *parts))


GATHER = Stage(gather, reads=(ANALYSED, COUNTED), writes=(GATHERED,), version=2, local=True)
CROSS_TRANSITION = Stage(bridge, (GATHERED, LOCATED, ANALYSED), (GATHERED,), version=1, local=True)


def history_tasks(scan: TemperatureScan, decided: Decided) -> list[Task]:
    """The one that writes the history, and the one that draws its sheet."""
    search = search_of(scan)
    ways = [partial(climbed, scan, decided)] if scan.on_ladder else []
    analyses = side_by_side(*ways, *([partial(critical_task, search, decided)] if search else []))
    located = analyses.pop() if search else None
    analysis = decided(analyses[0]) if analyses else None
    counts = first_counts(scan, to_count(scan, analysis), decided)
    last = Task(GATHER, scan, (*analyses, *counts))
    for _ in range(MOST_DOUBLINGS):
        met = decided(last)["count_err"] <= scan.target_error
        counts = [c if ok else doubled(c, scan) for c, ok in zip(counts, met, strict=True)]
        last = Task(GATHER, scan, (*analyses, *counts))
    if located:
        approach = Approach.of(scan, analysis, decided(located))
        if approach and len(approach.epochs) > 1:
            stops = list(map(scan.model, approach.epochs))
            analyses.append(ladder_task(approach.ladder, stops, decided))
        last = Task(CROSS_TRANSITION, scan, (last, located, *analyses))
    return [
        last,
        Task(
            LADDER_DIAGNOSTICS if analyses else WALK_DIAGNOSTICS, None, ((analyses or counts)[-1],)
        ),
    ]


def history_cost(scan: TemperatureScan, machine: Machine) -> Cost:
    """Windings are taken to be frequent enough to count where the phase is not broken."""
    frequent = {scan.model(epoch): epoch for epoch in scan.stops if epoch.phase != BROKEN}
    costs = [total_cost([counted(*scan.counting(e))], machine) for e in frequent.values()]
    if scan.on_ladder:
        costs.append(ladder_cost(scan.ladder, holding(scan), machine))
    if search := search_of(scan):
        costs.append(critical_cost(search, machine))
        broken = [epoch for epoch in scan.stops if scan.model(epoch) in holding(scan)]
        approach = Approach.expected(scan, broken[:2][-1]) if broken else None
        if approach and len(approach.epochs) > 1:
            stops = list(map(scan.model, approach.epochs))
            costs.append(ladder_cost(approach.ladder, stops, machine))
    return together(costs)
