"""What a run does to its results folder, beside its jobs: it keeps the files for people current."""

import json
import os
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from simcore.errors import PREFIX, SimcoreError
from simcore.presentation import products
from simcore.presentation.ledger import Ledger
from simcore.storage.atomic import write_text
from simcore.storage.lock import hold
from simcore.workflow import upgrade, users
from simcore.workflow.jobs import PLAN_VARIABLE, Jobs

SCRATCH = Path(".snakemake", "simcore")


def reason_to_present(jobs: Jobs) -> list[str]:
    """A file that is newer than the summary, if that belongs to another plan.

    A missing input would not do: Snakemake remakes no target that exists for the sake of one.
    """
    if os.path.exists(jobs.stamp):
        return []
    SCRATCH.mkdir(parents=True, exist_ok=True)
    (path := SCRATCH / f"changed-{jobs.folder.name}").write_text(str(time.time_ns()))
    return [str(path)]


def start(jobs: Jobs, record: Path | None = None, outdated: Iterable[str] = ()) -> list[str]:
    """Store the plan, and withdraw what was presented for any other. Returns notes for the user.

    `record` is the configuration's. The `outdated` files go now, so that a run that is cut short
    cannot leave them beside newer inputs.
    """
    try:
        hold(jobs.store)
        for path in outdated:
            Path(path).unlink(missing_ok=True)
            Path(jobs.stamp).unlink(missing_ok=True)
        ledger, listings = Ledger(jobs.results), list(jobs.store.glob("plan/*/products.json"))
        earlier = _listed(listings)
        presented = [*products.SUMMARY, *products.drawn(jobs.plan), products.REPORT]
        told = ledger.keep_others([*presented, *earlier])
        if not os.path.exists(jobs.stamp):
            ledger.withdraw()
            stamps = jobs.store.glob("plan/*/summarised")
            for file in (*(jobs.results / name for name in earlier), *listings, *stamps):
                file.unlink(missing_ok=True)
        write_text(Path(jobs.plan_file), jobs.plan.to_json())
        if record:
            users.register(record, jobs.folder.name)
    except (SimcoreError, OSError) as error:
        sys.exit(f"{PREFIX}{error}")
    os.environ[PLAN_VARIABLE] = os.path.abspath(jobs.plan_file)
    return [*filter(None, [told]), *upgrade.notes(jobs.plan)]


def _listed(listings: Sequence[Path]) -> list[str]:
    """What release 1.0 presented. It kept names, and no digests."""
    names: list[str] = []
    for listing in listings:
        with suppress(ValueError):
            names += json.loads(listing.read_text(encoding="utf-8"))
    return names
