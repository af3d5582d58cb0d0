"""simcore plan: check a table and print what follows from it."""

import os
from pathlib import Path
from typing import Any

from tabulate import tabulate

from simcore.cli.options import ConfigFiles, as_list, configuration
from simcore.config.load import load_plan, notes_once
from simcore.config.plan import Plan
from simcore.measurements.diffusion import Diffusion
from simcore.tasks import costs
from simcore.tasks.measurement import Point, Undecided, nothing_decided
from simcore.theory import reduction
from simcore.workflow import upgrade
from simcore.workflow.packing import TRANSIENT_MB

YAML = (".yaml", ".yml")
CHOSEN_RANGE = (0.4, 2.5)  # the work that is chosen in rounds, over its estimate


def plan(table: Path | None, configfile: ConfigFiles, config: list[str], cost: bool) -> None:
    files = as_list(configfile)
    if table and table.suffix.lower() in YAML:
        files.insert(0, table)
        table = None
    elif not table and len(files) > 1 and files[-1].suffix.lower() not in (*YAML, ".json"):
        table = files.pop()  # it stood after --configfile, which takes all that follows
    values, files = configuration(files, config)
    if table:
        values["points"] = os.fspath(table)
    current = load_plan(values, files, announce=False)
    machine = costs.Machine(vector_bytes=None)
    rows = [_derived(point) for point in current.points]
    blank = {name: "" for row in rows for name in row}
    rows = [blank | row for row in rows]
    if cost:
        from simcore.measurements.benchmark import vector_nanoseconds

        machine = costs.Machine(vector_nanoseconds(), vector_bytes=None)
        for row, point in zip(rows, current.points, strict=True):
            seconds, memory, disk = costs.together(m.cost(machine) for m in point.measurements)
            row |= {"cpu_s": f"{seconds:.0f}", "memory_MB": round(memory), "disk_MB": f"{disk:.1f}"}
    others = [outline for each in current.measurements if (outline := each.outline())]
    for shown in filter(None, (rows, others)):
        print(tabulate(shown, headers="keys", disable_numparse=True))
    if cost:
        seconds, memory, disk = costs.together(m.cost(machine) for m in current.every_measurement)
        seconds += costs.PRESENTATION_SECONDS
        print(
            f"\ntotal: {seconds:.0f} s of CPU time ({seconds / 3600:.2f} core-hours) "
            f"on this machine, at most {memory:.0f} MB a job, {disk:.0f} MB of disk"
        )
        if (chosen := _chosen_seconds(current, machine)) > 0:
            least, most = (seconds + (factor - 1) * chosen for factor in CHOSEN_RANGE)
            print(
                f"range: {least:.0f} to {most:.0f} s, as chains are added until the errors are met"
            )
        if passing := max(map(_passing_mb, current.points), default=0):
            print(f"each running job also holds up to {passing:.0f} MB of fields that are not kept")
    rows_of_tables = [point for point in current.points if not _is_from_key(point)]
    notes = [f"{point.name}: {note}" for point in rows_of_tables for note in point.notes]
    notes += notes_once([point for point in current.points if _is_from_key(point)])
    for point in current.points:
        if cheaper := machine.cheaper_size(point.ensemble.N, point.ensemble.precision):
            size, gain = cheaper
            notes.append(f"{point.name}: N={size} is {gain:.0f} times cheaper per site on this CPU")
    for note in (*notes, *upgrade.notes(current)):
        print(f"note: {note}")


def _passing_mb(point: Point) -> float:
    """Those that wait to be evolved, and of the running chain: its fields twice, as saved and as
    stored, and two copies of its state."""
    asked = [each for each in point.measurements if isinstance(each, Diffusion)]
    if all(each.sampling.keep_fields for each in asked):
        return 0
    return TRANSIENT_MB + 2 * (point.ensemble.chain_length + 1) * costs.fields_mb(point.ensemble)


def _chosen_seconds(current: Plan, machine: costs.Machine) -> float:
    """Of the measurements that work in rounds."""
    seconds = 0.0
    for measurement in current.every_measurement:
        try:
            measurement.tasks(nothing_decided)
        except Undecided:
            seconds += measurement.cost(machine).seconds
    return seconds


def _is_from_key(point: Point) -> bool:
    """Whether a key of the configuration asked for it, and no row of a table."""
    return any(measurement.SCHEMA for measurement in point.measurements)


def _derived(point: Point) -> dict[str, Any]:
    ensemble = point.ensemble
    beta, v2, rho = ensemble.beta, ensemble.v2, 2 * ensemble.lam
    names = ("lambda", "v2", "beta_H", "beta_R", "a2mu2", "beta_2A", "beta_4A", "T/m_H", "Tc/T")
    values: tuple[float | None, ...] = (None,) * len(names)
    if v2 is not None:
        beta_H = reduction.beta_H_from_v2(beta, v2, rho)
        _, _, *couplings = reduction.couplings(beta, beta_H, rho, point.g)
        temperature = reduction.T_over_mH(beta, v2, rho, point.g)
        values = (ensemble.lam, v2, beta_H, *couplings, temperature, point.Tc_over_T)
    derived = dict(zip(names, values, strict=True))
    if theory := point.continuum:  # the paper's reduction has a Gauss law, and does not apply
        derived = {name: derived[name] for name in names[:3]}
        derived, beta = (
            {"x": theory.x, "y": theory.y, "z": theory.z, "beta_lattice": beta, **derived},
            theory.beta,
        )
    return {
        "name": point.name,
        "N": ensemble.N,
        "beta": f"{beta:g}",
        **{n: "-" if v is None else f"{v:.5g}" for n, v in derived.items()},
        **{name: text for each in point.measurements for name, text in each.outline().items()},
    }
