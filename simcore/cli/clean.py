"""simcore clean: list, and on request remove, what the configurations of a store have dropped."""

import shutil
import sys
from pathlib import Path

from simcore.cli.options import ConfigFiles, as_list, configuration
from simcore.config.load import load_plan
from simcore.config.plan import Plan
from simcore.errors import StorageError
from simcore.measurements.registry import STAGES
from simcore.storage.atomic import PARTIAL
from simcore.storage.lock import hold
from simcore.tasks.store import Store
from simcore.workflow import users
from simcore.workflow.presentation.products import plan_folder


def clean(
    configfile: ConfigFiles,
    config: list[str],
    keep: list[Path],
    remove: bool,
    everything: bool = False,
    yes: bool = False,
) -> None:
    """Only the store's own folders are candidates. A used point keeps all its chains."""
    plan = load_plan(*configuration(configfile, config))
    store = Store(plan.results)
    if remove and store.store.exists():
        hold(store.store)
    plans = [plan, *(load_plan(*configuration(path, [])) for path in keep)]
    used = set(map(plan_folder, plans)).union(*(_folders(store, each) for each in plans))
    others = {f for stage in (*STAGES, "plan") for f in store.store.glob(f"{stage}/*/")} - used
    record = users.record_path(store.store, as_list(configfile), config)
    unused = sorted(others if everything else others & _dropped(store, record))
    spared = others.difference(unused)
    for folder in sorted(used):
        unused += [*folder.rglob(f".*{PARTIAL}"), *folder.glob("*.damaged")]
    sizes = list(map(_megabytes, unused))
    for path, size in zip(unused, sizes, strict=True):
        print(f"{size:10.2f} MB  {path}")
    if remove and unused and not yes and sys.stdin and sys.stdin.isatty():
        remove = _agreed(f"Delete these {len(unused)} items, {sum(sizes):.0f} MB? [y/N] ")
    for path in unused if remove else ():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    action = "removed" if remove else "unused"
    if unused and not remove:
        action += "; --remove deletes them"
    print(f"{sum(sizes):10.2f} MB  in {len(unused)} items {action}")
    if spared:
        print(
            f"{sum(map(_megabytes, spared)):10.2f} MB  in {len(spared)} items spared: another "
            "configuration uses them, or may. --all includes them"
        )


def _folders(store: Store, plan: Plan) -> set[Path]:
    tasks = [task for each in plan.every_measurement for task in store.known_tasks(each)]
    return {Path(store.folder_of(task.stage, task.key)) for task in tasks}


def _dropped(store: Store, record: Path) -> set[Path]:
    """The folders of dropped plans, but for those of any other plan that is stored here."""
    names = users.dropped_plans(store.store, [record])
    dropped: set[Path] = set()
    held: set[Path] = set()
    for path in store.store.glob("plan/*/plan.json"):
        try:
            folders = {path.parent, *_folders(store, Plan.read(path))}
        except StorageError:
            if path.parent.name not in names:
                return set()  # it may hold anything
        else:
            (dropped if path.parent.name in names else held).update(folders)
    return dropped - held


def _megabytes(path: Path) -> float:
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file()) / 1e6


def _agreed(question: str) -> bool:
    try:
        return input(question).strip().lower() in ("y", "yes")
    except EOFError:
        return False
