"""The saved state of a running job. A checkpoint that is damaged or foreign is ignored."""

import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from simcore.base.record import Record
from simcore.errors import DiskError, StorageError
from simcore.lattice.field import Fields
from simcore.storage import deadline, netcdf, progress
from simcore.storage.fields import DIMENSIONS, put_fields, take_fields

REPORT_SECONDS = 2.0


class Resumable(Protocol):
    """A simulation whose whole state is its fields and its `progress`."""

    fields: Fields

    @property
    def fraction(self) -> float: ...
    def advance(self) -> None: ...
    def progress(self) -> Record: ...
    def resume(self, progress: Record) -> None: ...
    def record(self) -> Record: ...


class Checkpoints:
    """`identity` is a digest of the job's inputs: only files that carry it are taken up."""

    def __init__(self, output: Path, identity: str, every_seconds: float) -> None:
        self.output, self.identity, self.every_seconds = output, identity, every_seconds
        self.folder = progress.side_folder(output)
        self._saved, self._reported = time.monotonic(), -REPORT_SECONDS
        self._bar = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}")

    def save(self, name: str, record: Record, fields: Fields | None = None) -> None:
        attrs = {**record.attrs, "identity": self.identity}
        with netcdf.creating(self.folder / f"{name}.nc", "checkpoint", attrs) as file:
            netcdf.put(file, record)
            if fields:
                put_fields(file, fields)

    def load(self, name: str, fields: Fields | None = None) -> Record | None:
        """None if there is nothing usable. `fields` may then have been overwritten in part."""
        path = self.folder / f"{name}.nc"
        try:
            with netcdf.opening(path, "checkpoint") as file:
                if file.identity != self.identity:
                    return None
                if fields:
                    take_fields(file, fields)
                return netcdf.take(file, skip=tuple(DIMENSIONS))
        except netcdf.MissingFile:
            return None
        except DiskError:  # the saved work is still there
            raise
        except StorageError as error:
            print(f"{error}; that work is done again", file=sys.stderr)
            return None

    def tick(self, fraction: float, save: Callable[[], None]) -> None:
        """Report progress, and call `save` if a checkpoint is due or the job's time is up."""
        now = time.monotonic()
        if now - self._reported >= REPORT_SECONDS:
            self._reported = now
            progress.report(self.output, fraction)
            if self._bar is not None:
                self._bar.update(fraction - self._bar.n)
        if deadline.passed() and fraction < 1:
            save()
            raise deadline.OutOfTime
        if now - self._saved >= self.every_seconds:
            save()
            self._saved = time.monotonic()

    def complete(self, start: Callable[[], Resumable]) -> Record:
        """Run to the end, from the saved state if there is one. Returns the measurements."""
        running = start()
        if saved := self.load("state", running.fields):
            running.resume(saved)
        elif self.folder.exists():  # a damaged checkpoint may have overwritten the fields
            running = start()
        while running.fraction < 1:
            running.advance()
            self.tick(
                running.fraction, lambda: self.save("state", running.progress(), running.fields)
            )
        return running.record()

    def finish(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        if self._bar is not None:
            self._bar.update(1 - self._bar.n)
            self._bar.close()
