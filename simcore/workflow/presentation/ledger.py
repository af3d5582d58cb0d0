"""Which of the files for people are ours, by their digests. No other is deleted or overwritten
before a copy of it is in `kept/`."""

import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.storage.atomic import replacing, write_text

MOST_NAMED = 3


class Ledger:
    def __init__(self, results: str | Path) -> None:
        self.results = Path(results)
        self.file = self.results / "store" / "presented.json"
        self.digests: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):
            self.digests = dict(json.loads(self.file.read_text(encoding="utf-8")))

    def _digest(self, name: str) -> str | None:
        path = self.results / name
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None

    def keep_others(self, names: Iterable[str]) -> str | None:
        """Copy those that we did not write, or that were edited. Returns what to tell the user."""
        copied = []
        for name in names:
            if (digest := self._digest(name)) not in (None, self.digests.get(name)):
                copy = self.results / "kept" / name
                if not (copy := copy.with_stem(f"{copy.stem}-{digest!s:.8}")).exists():
                    with replacing(copy) as temporary:
                        temporary.write_bytes((self.results / name).read_bytes())
                    copied.append(name)
        listed = ", ".join(copied[:MOST_NAMED])
        if len(copied) > MOST_NAMED:
            listed += f" and {len(copied) - MOST_NAMED} more"
        told = f"{listed}: edited, or not from this release; copied to {self.results / 'kept'}"
        return told if copied else None

    def withdraw(self) -> None:
        """Delete those that are as we wrote them."""
        for name, digest in self.digests.items():
            if self._digest(name) == digest:
                (self.results / name).unlink()
        self.digests = {}
        self.file.unlink(missing_ok=True)

    @contextmanager
    def writing(self, names: Iterable[str]) -> Iterator[None]:
        if told := self.keep_others(names := list(names)):
            print(told, file=sys.stderr)
        yield
        self.digests |= {name: digest for name in names if (digest := self._digest(name))}
        write_text(self.file, json.dumps(self.digests, indent=1))
