"""Which configurations have run in a store, and with which plans. `clean` goes by this."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from simcore.base.columns import digest
from simcore.config.load import default_config
from simcore.config.plan import Plan
from simcore.errors import StorageError
from simcore.storage.atomic import write_text


def record_path(store: Path, files: Sequence[Path], overrides: Sequence[str]) -> Path:
    """A configuration is its working folder, its YAML files and its `--config` entries. They count
    from the store, so that a project may move as a whole."""
    places = [Path(), *(files or [default_config()])]
    relative = [os.path.relpath(Path(place).resolve(), store.resolve()) for place in places]
    return store / "configurations" / f"{digest(relative, sorted(overrides))[:16]}.json"


def plans_in(record: Path) -> list[str]:
    """The names of its plans' folders, the latest last. None if the record is damaged."""
    with suppress(OSError, ValueError, TypeError):
        plans, check = json.loads(record.read_text(encoding="utf-8"))
        if check == digest(plans):
            return plans
    return []


def register(record: Path, plan: str) -> None:
    plans = [*(earlier for earlier in plans_in(record) if earlier != plan), plan]
    write_text(record, json.dumps([plans, digest(plans)]))


def other_plans(store: Path, own: Path | None) -> Iterator[Plan]:
    """The last of each configuration but the one with the record `own`."""
    for record in store.glob("configurations/*.json"):
        for name in plans_in(record)[-1:] if record != own else ():
            with suppress(StorageError):
                yield Plan.read(store / "plan" / name / "plan.json")


def dropped_plans(store: Path, edited: Sequence[Path]) -> set[str]:
    """Those that some configuration has left behind and that none ran last. The configurations
    with the records `edited` have just been read, so their last plans are behind them too."""
    ever, current = set(), set()
    for record in store.glob("configurations/*.json"):
        ever.update(plans := plans_in(record))
        if record not in edited:
            current.update(plans[-1:])
    return ever - current
