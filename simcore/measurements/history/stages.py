"""gather and bridge: the jobs of a history, and the tasks that lead to its result."""

from functools import partial
from pathlib import Path

from simcore.measurements.barrier.stages import LADDER_SHEET, SURVEYED, ladder_cost, ladder_task
from simcore.measurements.history.approach import Approach, search_of
from simcore.measurements.history.gather import gathered
from simcore.measurements.history.ladders import climbed, doubled, first_counts, holding, to_count
from simcore.measurements.history.settings import Course
from simcore.measurements.overdamped.stages import COUNTED, WALK_SHEET, counted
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
    "sigma_over_T": ("SU(2) conductivity over T", "1"),
    "H_over_T": ("Hubble rate over T", "1"),
    "log_rate_T4": ("ln of the sphaleron rate per volume over T^4", "1"),
    "log_rate_T4_covariance": ("covariance of log_rate_T4 between temperatures", "1"),
    "count_err": ("error of each counted log_rate_T4", "1"),
    "carried": ("whether the rate was carried there from other temperatures", "1"),
    "T_star": ("temperature at which baryon number freezes", "GeV"),
    "T_c": ("temperature of the transition, or at which the susceptibility peaks", "GeV"),
    "T_n": ("temperature at which the broken phase takes over", "GeV"),
    "v_over_T": ("v / T in the broken phase at T_n", "1"),
    "log_washout": ("ln of the integral of Gamma_B / H over ln T, below T_n", "1"),
    "survival": ("share of a baryon asymmetry that survives from T_n", "1"),
    "slope": ("slope of log_rate_T4 in the broken phase", "1/GeV"),
    "phi2": SURVEYED.variables["phi2"],
}
GATHERED = File("thermal_history", "history.nc", MEANINGS)


def gather(surveys: list[Path], counts: list[Path], output: Path, course: Course) -> None:
    """Collect a lattice's rates against the temperature."""
    survey = SURVEYED.read(surveys[0]) if surveys else None
    GATHERED.write(output, gathered(course, survey, list(map(COUNTED.read, counts))))


def bridge(
    history: Path, transition: Path, surveys: list[Path], output: Path, course: Course
) -> None:
    """Lead a lattice's rates up to a first-order transition."""
    from simcore.measurements.history.bridge import bridged

    parts = GATHERED.read(history), LOCATED.read(transition), list(map(SURVEYED.read, surveys))
    GATHERED.write(output, bridged(course, *parts))


GATHER = Stage(gather, reads=(SURVEYED, COUNTED), writes=(GATHERED,), version=2, local=True)
BRIDGE = Stage(bridge, (GATHERED, LOCATED, SURVEYED), (GATHERED,), version=1, local=True)


def history_tasks(course: Course, decided: Decided) -> list[Task]:
    """The one that writes the history, and the one that draws its sheet."""
    search = search_of(course)
    ways = [partial(climbed, course, decided)] if course.on_ladder else []
    surveys = side_by_side(*ways, *([partial(critical_task, search, decided)] if search else []))
    located = surveys.pop() if search else None
    survey = decided(surveys[0]) if surveys else None
    counts = first_counts(course, to_count(course, survey), decided)
    last = Task(GATHER, course, (*surveys, *counts))
    for _ in range(MOST_DOUBLINGS):
        met = decided(last)["count_err"] <= course.target_error
        counts = [c if ok else doubled(c, course) for c, ok in zip(counts, met, strict=True)]
        last = Task(GATHER, course, (*surveys, *counts))
    if located:
        approach = Approach.of(course, survey, decided(located))
        if approach and len(approach.epochs) > 1:
            stops = list(map(course.model, approach.epochs))
            surveys.append(ladder_task(approach.ladder, stops, decided))
        last = Task(BRIDGE, course, (last, located, *surveys))
    return [last, Task(LADDER_SHEET if surveys else WALK_SHEET, None, ((surveys or counts)[-1],))]


def history_cost(course: Course, machine: Machine) -> Cost:
    """Windings are taken to be frequent enough to count where the phase is not broken."""
    frequent = {course.model(epoch): epoch for epoch in course.stops if epoch.phase != BROKEN}
    costs = [total_cost([counted(*course.counting(e))], machine) for e in frequent.values()]
    if course.on_ladder:
        costs.append(ladder_cost(course.ladder, holding(course), machine))
    if search := search_of(course):
        costs.append(critical_cost(search, machine))
        broken = [epoch for epoch in course.stops if course.model(epoch) in holding(course)]
        approach = Approach.expected(course, broken[:2][-1]) if broken else None
        if approach and len(approach.epochs) > 1:
            stops = list(map(course.model, approach.epochs))
            costs.append(ladder_cost(approach.ladder, stops, machine))
    return together(costs)
