"""What the Snakefile asks about a plan: its jobs, their files and their resources."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import Any

from simcore import costs, products
from simcore.config.load import load_plan
from simcore.config.plan import Plan, Point
from simcore.errors import PREFIX, SimcoreError
from simcore.lattice.geometry import slab_count
from simcore.storage.atomic import write_text
from simcore.storage.layout import Keys, Layout, twins_key
from simcore.storage.lock import hold

# Cluster jobs read the Snakefile again. This variable gives them the plan that the run started
# with, so that the table may be edited meanwhile.
PLAN_VARIABLE = "SIMCORE_PLAN"
SMALLEST_THREADED_N = 48
SHORT_JOB_SECONDS = 120
TIME_MARGIN = 3


class Jobs(Layout):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.results)
        self.plan, self.machine = plan, costs.Machine()
        self.keys = {point: Keys(point) for point in plan.points}
        self.point_at = {key: p for p, keys in self.keys.items() for key in vars(keys).values()}
        self.twins_at = {twins_key(twins): twins for twins in plan.twins}
        self.folder = self.plan_folder(plan)
        self.plan_file, self.stamp = f"{self.folder}/plan.json", f"{self.folder}/summarised"
        self.most_threads = plan.max_threads
        self._large_outputs = [
            self.trajectories(keys.evolve, chain)
            for point, keys in self.keys.items()
            if point.ensemble.N >= SMALLEST_THREADED_N
            for chain in range(point.chains)
        ]

    @classmethod
    def load(cls, config: Mapping[str, Any], files: Sequence[Any], remote: bool) -> "Jobs":
        """Exits with a message if the input is bad: Snakemake would add a traceback."""
        try:
            if remote and PLAN_VARIABLE in os.environ:
                jobs = cls(Plan.read(Path(os.environ[PLAN_VARIABLE])))
                # Fewer jobs may be left by now, but this one keeps to the cores it was given.
                jobs.most_threads = int(os.environ.get("SLURM_CPUS_PER_TASK", jobs.most_threads))
                return jobs
            return cls(load_plan(config, [Path(file) for file in files]))
        except SimcoreError as error:
            sys.exit(f"{PREFIX}{error}")

    def start(self) -> None:
        """Store the plan, and withdraw what was presented for any other."""
        try:
            hold(self.store)
            if not os.path.exists(self.stamp):
                self._withdraw_products()
            write_text(Path(self.plan_file), self.plan.to_json())
            presented = [*products.SUMMARY, *products.drawn(self.plan), products.REPORT]
            write_text(self.folder / "products.json", json.dumps(presented))
        except SimcoreError as error:
            sys.exit(f"{PREFIX}{error}")
        os.environ[PLAN_VARIABLE] = os.path.abspath(self.plan_file)

    def _withdraw_products(self) -> None:
        for listing in self.folder.parent.glob("*/products.json"):
            with suppress(ValueError):
                for name in json.loads(listing.read_text(encoding="utf-8")):
                    Path(self.product(name)).unlink(missing_ok=True)
            (listing.parent / "summarised").unlink(missing_ok=True)
            listing.unlink()

    def keys_at(self, key: str) -> Keys:
        return self.keys[self.point_at[key]]

    def chain_files(self, key: str) -> list[str]:
        keys, chains = self.keys_at(key), range(self.point_at[key].chains)
        return [
            *(self.history(keys.equilibrate, chain) for chain in chains),
            *(self.trajectories(keys.evolve, chain) for chain in chains),
        ]

    def chain_folders(self, key: str) -> list[str]:
        files = self.chain_files(key)
        return [os.path.dirname(files[0]), os.path.dirname(files[-1])]

    def of_every_point(self, stage: str) -> list[str]:
        return sorted({getattr(self, stage)(getattr(keys, stage)) for keys in self.keys.values()})

    def all_twins(self) -> list[str]:
        return [self.twins(key) for key in self.twins_at]

    def kept(self, keep: bool) -> str:
        """A pattern for the ensembles whose fields are kept, or for the others."""
        wanted = {keys.equilibrate for point, keys in self.keys.items() if point.keep_fields}
        dropped = "|".join(sorted({keys.equilibrate for keys in self.keys.values()} - wanted))
        listed = f"(?:{dropped or 'none'})"
        return f"(?!{listed}/)[^/]+" if keep else listed

    def _large_jobs_left(self, enough: int) -> int:
        """Now, and not as the run began. The count stops at `enough`."""
        left: list[str] = []
        while self._large_outputs and len(left) < enough:
            if not os.path.exists(path := self._large_outputs.pop()):
                left.append(path)
        self._large_outputs += left
        return len(left)

    def threads(self, key: str, cores: int | None) -> int:
        """Independent chains use cores best, so a lattice gets threads only if cores are spare."""
        N = self.point_at[key].ensemble.N
        if N < SMALLEST_THREADED_N:
            return 1
        cores = cores or self.plan.max_threads
        spare = cores // max(1, self._large_jobs_left(cores))
        most = min(spare, self.most_threads, slab_count(N // 2))
        return 1 << max(0, most.bit_length() - 1)

    def seconds(self, stage: str, key: str) -> float:
        if stage == "lyapunov":
            return self.machine.twins_seconds(self.twins_at[key])
        point = self.point_at[key]
        if stage == "equilibrate":
            return self.machine.equilibrate_seconds(point.ensemble)
        if stage == "evolve":
            return self.machine.evolve_seconds(point)
        return 10 + point.chains * (
            0.05 + 2e-6 * point.evolution.samples * point.ensemble.chain_length
        )

    def minutes(self, stage: str, key: str, attempt: int) -> int:
        """With a margin and a minute to start and compile; doubled on each retry."""
        return ceil(1 + TIME_MARGIN * self.seconds(stage, key) / 60) * 2 ** (attempt - 1)

    def megabytes(self, stage: str, key: str, attempt: int) -> int:
        point: Point = self.point_at[key]
        simulating = stage in ("equilibrate", "evolve")
        return attempt * (costs.simulation_mb(point) if simulating else costs.analysis_mb(point))

    def group(self, stage: str, key: str) -> str | None:
        """Short jobs share a submission. Long ones do not: a failed group loses all its output."""
        return f"short_{stage}" if self.seconds(stage, key) < SHORT_JOB_SECONDS else None
