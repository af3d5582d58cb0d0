"""What a run does to its results folder, beside its jobs: it keeps the files for people current."""

import os
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from simcore.config.load import load_plan
from simcore.config.plan import Plan
from simcore.config.sources import read_again
from simcore.errors import PREFIX, SimcoreError
from simcore.storage.atomic import write_text
from simcore.storage.lock import hold
from simcore.storage.migrations import products as earlier
from simcore.tasks.stage import Task
from simcore.tasks.store import Store
from simcore.workflow import upgrade, users
from simcore.workflow.manifest import SCRATCH
from simcore.workflow.presentation import products
from simcore.workflow.presentation.ledger import Ledger


class PlanStore(Store):
    """The store, with the files that belong to one plan."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.results)
        self.plan, self.folder = plan, products.plan_folder(plan)
        self.plan_file, self.stamp = f"{self.folder}/plan.json", f"{self.folder}/summarised"
        self.record: Path | None = None  # of the configuration, among the store's users

    def every_task(self) -> list[Task]:
        return [task for each in self.plan.every_measurement for task in self.known_tasks(each)]


def read_plan(config: Mapping[str, Any], files: Sequence[Any], entries: Sequence[str]) -> Plan:
    """Exits with a message if the input is bad: Snakemake would add a traceback."""
    try:
        return load_plan(*read_again(config, [Path(file) for file in files], entries))
    except SimcoreError as error:
        sys.exit(f"{PREFIX}{error}")


def newer_file(store: PlanStore) -> str:
    """An input that makes Snakemake run a job again.

    A missing input would not do: Snakemake remakes no target that exists for the sake of one.
    """
    SCRATCH.mkdir(parents=True, exist_ok=True)
    (path := SCRATCH / f"changed-{store.folder.name}").write_text(str(time.time_ns()))
    return str(path)


def reason_to_present(store: PlanStore) -> list[str]:
    """A file that is newer than the summary, if that belongs to another plan."""
    return [] if os.path.exists(store.stamp) else [newer_file(store)]


def start(store: PlanStore, record: Path | None = None, outdated: Iterable[str] = ()) -> list[str]:
    """Store the plan, and withdraw what was presented for any other. Returns notes for the user.

    `record` is the configuration's. The `outdated` files go now, so that a run that is cut short
    cannot leave them beside newer inputs.
    """
    try:
        hold(store.store)
        for path in outdated:
            Path(path).unlink(missing_ok=True)
            Path(store.stamp).unlink(missing_ok=True)
        ledger = Ledger(store.results)
        presented = [*products.SUMMARY, *products.drawn(store.plan), products.REPORT]
        told = ledger.keep_others([*presented, *earlier.listed(store.results)])
        if not os.path.exists(store.stamp):
            ledger.withdraw()
            earlier.withdraw(store.results)
            for stamp in store.store.glob("plan/*/summarised"):
                stamp.unlink(missing_ok=True)
        write_text(Path(store.plan_file), store.plan.to_json())
        if record:
            users.register(record, store.folder.name)
    except (SimcoreError, OSError) as error:
        sys.exit(f"{PREFIX}{error}")
    return [*filter(None, [told]), *upgrade.notes(store.plan)]
