"""gather: one lattice's rates against the temperature, from its ladder and its counts."""

from collections.abc import Iterator
from dataclasses import asdict
from math import log
from pathlib import Path

import numpy as np

from simcore.base.record import Record
from simcore.measurements.barrier.checks import place
from simcore.measurements.barrier.planner import COMMON_TOP
from simcore.measurements.barrier.stages import SURVEYED
from simcore.measurements.history.settings import Course
from simcore.measurements.overdamped.stages import COUNTED
from simcore.tasks.stage import File, Stage
from simcore.theory.epochs import Epoch
from simcore.theory.three_d import BROKEN, kappa_prime_per_rate

MEANINGS = {
    "T": ("temperature", "GeV"),
    "g3sq_over_T": ("g_3^2 / T", "1"),
    "x": ("lambda_3 / g_3^2", "1"),
    "y": ("m_3^2(g_3^2) / g_3^4", "1"),
    "sigma_over_T": ("SU(2) conductivity over T", "1"),
    "H_over_T": ("Hubble rate over T", "1"),
    "log_rate_T4": ("ln of the sphaleron rate per volume over T^4", "1"),
    "log_rate_T4_covariance": ("covariance of log_rate_T4 between temperatures", "1"),
    "T_star": ("temperature at which baryon number freezes", "GeV"),
    "T_c": ("temperature at which the susceptibility peaks", "GeV"),
    "slope": ("slope of log_rate_T4 in the broken phase", "1/GeV"),
    "phi2": SURVEYED.variables["phi2"],
}
GATHERED = File("thermal_history", "history.nc", MEANINGS)


def to_count(course: Course, survey: Record | None) -> list[Epoch]:
    """One epoch of each point that the ladder does not serve, and where windings are frequent."""

    def counted(epoch: Epoch) -> bool:
        if survey is None or (model := course.model(epoch)) not in course.on_ladder:
            return True
        stop = course.on_ladder.index(model)
        frequent = epoch.phase != BROKEN or survey["log_top"][stop] >= log(COMMON_TOP)
        return bool(np.isnan(survey["log_Gamma"][stop]) and frequent)

    return list({course.model(epoch): epoch for epoch in course.stops if counted(epoch)}.values())


def gather(surveys: list[Path], counts: list[Path], output: Path, course: Course) -> None:
    """Collect a lattice's rates against the temperature."""
    survey = SURVEYED.read(surveys[0]) if surveys else None
    counted = dict(zip(to_count(course, survey), map(COUNTED.read, counts), strict=True))
    rungs, size = len(course.on_ladder), len(course.on_ladder) + len(counted)
    values, covariance = np.zeros((3, size)), np.zeros((size, size))
    if survey:
        values[:, :rungs] = survey["log_Gamma"], survey["phi2"], survey["phi2_err"]
        values[0, :rungs] += log(kappa_prime_per_rate(course.N, course.beta))
        covariance[:rungs, :rungs] = survey["log_Gamma_covariance"]
    for index, count in enumerate(counted.values(), rungs):
        values[:, index] = count["log_kappa_prime"], count["phi2"], count["phi2_err"]
        covariance[index, index] = count["log_kappa_prime_err"] ** 2
    source = {m: index for index, m in enumerate([*course.on_ladder, *map(course.model, counted)])}
    epochs = course.stops[::-1]
    order = [source[course.model(epoch)] for epoch in epochs]
    record = Record(
        attrs={**asdict(course), "warnings": "; ".join(_warnings(course, survey, counted))}
    )
    for name, column in zip(Epoch._fields, zip(*epochs, strict=True), strict=True):
        record.add(name, "T", column)
    record.add("log_rate_T4", "T", values[0, order] + [epoch.log_rate_unit for epoch in epochs])
    record.add("log_rate_T4_covariance", "T other_T", covariance[np.ix_(order, order)])
    record.add("phi2", "T", values[1, order])
    record.add("phi2_err", "T", values[2, order])
    GATHERED.write(output, record)


def _warnings(course: Course, survey: Record | None, counted: dict[Epoch, Record]) -> Iterator[str]:
    """With temperatures for the lattice's couplings. A stop that was counted needs no ladder."""
    replaced = tuple(f"at {place(course.model(epoch))}," for epoch in counted)
    for warning in filter(None, survey.attrs["warnings"].split("; ") if survey else ()):
        if not warning.startswith(replaced):
            for epoch in course.stops:
                warning = warning.replace(place(course.model(epoch)), f"T = {epoch.T:g}")
            yield warning
    for epoch, count in counted.items():
        yield from (f"at T = {epoch.T:g}, {w}" for w in count.attrs["warnings"].split("; ") if w)


GATHER = Stage(gather, reads=(SURVEYED, COUNTED), writes=(GATHERED,), version=1, local=True)
