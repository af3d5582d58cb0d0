"""The side folder of an unfinished job, with a note of how far it has got.

The workflow does not declare that folder, so it outlives a failed or killed job.
"""

import time
from contextlib import suppress
from pathlib import Path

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
