"""simcore clean: list, and on request remove, what no point uses."""

import shutil
from pathlib import Path

from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.measurements import STAGES
from simcore.pipeline.store import Store
from simcore.presentation.products import plan_folder
from simcore.storage.atomic import PARTIAL
from simcore.storage.lock import hold


def clean(configfile: Path | None, config: list[str], keep: list[Path], remove: bool) -> None:
    """Only the store's own folders are candidates. A used point keeps all its chains."""
    plan = load_plan(*configuration(configfile, config))
    layout = Store(plan.results)
    if remove and layout.store.exists():
        hold(layout.store)
    plans = [plan, *(load_plan(*configuration(path, [])) for path in keep)]
    tasks = [task for p in plans for m in p.every_measurement for task in layout.known_tasks(m)]
    used = {*map(plan_folder, plans), *(Path(layout.folder_of(t.stage, t.key)) for t in tasks)}
    folders = [f for stage in (*STAGES, "plan") for f in layout.store.glob(f"{stage}/*/")]
    # The plan that was last presented knows which files to withdraw when the next run starts.
    unused = [f for f in folders if f not in used and not (f / "products.json").exists()]
    for folder in used:
        unused += [*folder.rglob(f".*{PARTIAL}"), *folder.glob("*.damaged")]
    total = 0
    for path in sorted(unused):
        size = sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file())
        total += size
        print(f"{size / 1e6:10.2f} MB  {path}")
        if remove and path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif remove:
            path.unlink()
    action = "removed" if remove else "unused" + "; --remove deletes them" * bool(unused)
    print(f"{total / 1e6:10.2f} MB  in {len(unused)} items {action}")
