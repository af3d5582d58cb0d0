"""simcore status: what is done, running and left, read from the results folder alone."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from tabulate import tabulate

from simcore.cli.options import ConfigFiles, configuration
from simcore.config.load import load_plan
from simcore.errors import StorageError
from simcore.storage import progress
from simcore.tasks.measurement import Point
from simcore.tasks.store import Store

MOST_LISTED = 4  # of a point's running chains


def status(configfile: ConfigFiles, config: list[str]) -> None:
    plan = load_plan(*configuration(configfile, config))
    rows = [_row(point, Store(plan.results)) for point in plan.points]
    print(tabulate(rows, headers="keys", disable_numparse=True))
    done = [row["state"] for row in rows].count("done")
    print(f"\n{done} of {len(rows)} points done in {plan.results}; counts are of chains")


def _row(point: Point, store: Store) -> dict[str, Any]:
    """A chain is done when its last stage is, and equilibrated when its first is."""
    tasks = [t for m in point.measurements for t in store.known_tasks(m) if t.stage.by_chain]
    continued = {(p.stage, p.key) for task in tasks for p in task.parents}
    first = {
        p for t in tasks if not any(p.stage.by_chain for p in t.parents) for p in store.outputs(t)
    }
    last = {p for t in tasks if (t.stage, t.key) not in continued for p in store.outputs(t)}
    running = [
        f"{stage} {fraction:.0%}"
        for path, stage in {p: t.stage.name for t in tasks for p in store.outputs(t)}.items()
        if not os.path.exists(path) and (fraction := progress.running(Path(path))) is not None
    ]
    state, rates = "done", {m.HEADLINE[0]: "" for m in point.measurements if m.HEADLINE}
    for measurement in point.measurements:
        try:
            row = measurement.row(partial(store.read, measurement), point)
        except StorageError as error:
            if cause := error if hasattr(error, "damaged") else store.failure(measurement):
                state, running = f"failed: {cause}", []
            else:
                listed = ", ".join(running[:MOST_LISTED])
                if len(running) > MOST_LISTED:
                    listed += ", …"
                state = f"running: {listed}" if running else "waiting"
        else:
            for name in [name for name in measurement.HEADLINE if name in row][:1]:
                value, spread = row[name], row[f"{name}_err"]
                digits = 5 if name == "y_c" else 3
                rates[name] = f"{value:.{digits}f} ± {spread:.{digits}f}"
    done = sum(map(os.path.exists, last))
    return {
        "name": point.name,
        "chains": len(last),
        "equilibrated": sum(map(os.path.exists, first)),
        "done": done,
        "running": len(running),
        "left": len(last) - done - len(running),
        **rates,
        "state": state,
    }
