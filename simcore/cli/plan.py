"""simcore plan: check a table and print what follows from it."""

import os
from pathlib import Path
from typing import Any

from tabulate import tabulate

from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.tasks import costs
from simcore.tasks.measurement import Point
from simcore.theory import reduction
from simcore.workflow import upgrade


def plan(table: Path | None, configfile: Path | None, config: list[str], cost: bool) -> None:
    if table and table.suffix.lower() in (".yaml", ".yml") and not configfile:
        table, configfile = None, table
    values, files = configuration(configfile, config)
    if table:
        values["points"] = os.fspath(table)
    current = load_plan(values, files)
    machine = costs.Machine(vector_bytes=None)
    rows = [_derived(point) for point in current.points]
    blank = {name: "" for row in rows for name in row}
    rows = [blank | row for row in rows]
    if cost:
        from simcore.benchmark import vector_nanoseconds

        machine = costs.Machine(vector_nanoseconds(), vector_bytes=None)
        for row, point in zip(rows, current.points, strict=True):
            seconds, memory, disk = costs.together(m.cost(machine) for m in point.measurements)
            row |= {"cpu_s": f"{seconds:.0f}", "memory_MB": round(memory), "disk_MB": f"{disk:.1f}"}
    print(tabulate(rows, headers="keys", disable_numparse=True))
    if cost:
        seconds, memory, disk = costs.together(m.cost(machine) for m in current.every_measurement)
        seconds += costs.PRESENTATION_SECONDS
        print(
            f"\ntotal: {seconds:.0f} s of CPU time ({seconds / 3600:.2f} core-hours) "
            f"on this machine, at most {memory:.0f} MB a job, {disk:.0f} MB of disk"
        )
    for point in current.points:
        notes = list(point.notes)
        if cheaper := machine.cheaper_size(point.ensemble.N, point.ensemble.precision):
            notes.append("N={} is {:.0f} times cheaper per site on this CPU".format(*cheaper))
        for note in notes:
            print(f"note: {point.name}: {note}")
    for note in upgrade.notes(current):
        print(f"note: {note}")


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
        derived, beta = {"x": theory.x, "y": theory.y, "beta_lattice": beta, **derived}, theory.beta
    return {
        "name": point.name,
        "N": ensemble.N,
        "beta": f"{beta:g}",
        **{n: "-" if v is None else f"{v:.5g}" for n, v in derived.items()},
        **{name: text for each in point.measurements for name, text in each.outline().items()},
    }
