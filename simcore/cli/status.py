"""simcore status: what is done, running and left, read from the results folder alone."""

import os
from pathlib import Path
from typing import Any

from tabulate import tabulate

from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.config.plan import Point
from simcore.errors import StorageError
from simcore.storage import netcdf, progress
from simcore.storage.layout import Keys, Layout


def status(configfile: Path | None, config: list[str]) -> None:
    plan = load_plan(*configuration(configfile, config))
    rows = [_row(point, Layout(plan.results)) for point in plan.points]
    print(tabulate(rows, headers="keys", disable_numparse=True))
    done = sum(row["state"] == "done" for row in rows)
    print(f"\n{done} of {len(rows)} points done in {plan.results}; counts are of chains")


def _row(point: Point, layout: Layout) -> dict[str, Any]:
    keys = Keys(point)
    equilibrated = done = 0
    running: list[str] = []
    for chain in range(point.chains):
        history = Path(layout.history(keys.equilibrate, chain))
        runs = Path(layout.trajectories(keys.evolve, chain))
        equilibrated += history.exists()
        done += runs.exists()
        for stage, output in (("equilibrate", history), ("evolve", runs)):
            if not output.exists() and (fraction := progress.running(output)) is not None:
                running.append(f"{stage} {fraction:.0%}")
    state, kappa = "waiting", ""
    if os.path.exists(layout.fit(keys.fit)):
        try:
            fit = netcdf.read(Path(layout.fit(keys.fit)), "fit")
            state, kappa = "done", f"{fit['kappa']:.3f} ± {fit['kappa_err']:.3f}"
        except StorageError as error:
            state = f"failed: {error}"
    elif cause := progress.failure(layout, keys):
        state, running = f"failed: {cause}", []
    elif running:
        state = "running: " + ", ".join(running[:4]) + ", …" * (len(running) > 4)
    return {
        "name": point.name,
        "chains": point.chains,
        "equilibrated": equilibrated,
        "done": done,
        "running": len(running),
        "left": point.chains - done - len(running),
        "kappa": kappa,
        "state": state,
    }
