"""Traces of unfinished jobs: their logs, and a side folder with a note of how far they have got.

The workflow does not declare that folder, so it outlives a failed or killed job.
"""

import time
from contextlib import suppress
from pathlib import Path

from simcore.errors import PREFIX
from simcore.storage.layout import Keys, Layout

STALE_SECONDS = 120


def side_folder(output: Path) -> Path:
    return output.with_name(output.name + ".work")


def report(output: Path, fraction: float) -> None:
    with suppress(OSError):  # a hint for people, not worth a job
        side_folder(output).mkdir(parents=True, exist_ok=True)
        (side_folder(output) / "progress").write_text(f"{fraction:.4f}")


def running(output: Path) -> float | None:
    """The fraction done, if the job that makes `output` has reported lately."""
    note = side_folder(output) / "progress"
    try:
        return (
            float(note.read_text()) if time.time() - note.stat().st_mtime < STALE_SECONDS else None
        )
    except (OSError, ValueError):
        return None


def failure(layout: Layout, keys: Keys) -> str | None:
    """The cause that a failed job of this point left in its log. A new attempt clears the log."""
    for stage, key in vars(keys).items():
        for log in sorted(Path(layout.log(stage, key)).parent.glob("*.log")):
            with suppress(OSError):
                for line in log.read_text(encoding="utf-8", errors="replace").splitlines():
                    if line.startswith(PREFIX):
                        return line.removeprefix(PREFIX)
    return None
