"""A digest of a whole file, appended to it and checked before anything parses it.

HDF5 checksums only parts of a file, and its parser can loop for ever on damage to the rest. It
ignores whatever follows the end that the file declares, so a sealed file is still plain NetCDF.
"""

import hashlib
import os
import signal
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

MARK = b"\nsimcore sha256 "
LENGTH = len(MARK) + 64 + 1
BLOCK = 2**20
PROBE_CPU_SECONDS = 3


def _seal_of(file: BinaryIO, size: int) -> bytes:
    digest = hashlib.sha256()
    file.seek(0)
    for start in range(0, size, BLOCK):
        digest.update(file.read(min(BLOCK, size - start)))
    return MARK + digest.hexdigest().encode() + b"\n"


def append(path: Path) -> None:
    with open(path, "r+b") as file:
        file.write(_seal_of(file, path.stat().st_size))


def intact(path: Path) -> bool | None:
    """None if the file has no seal."""
    with open(path, "rb") as file:
        size = file.seek(max(0, path.stat().st_size - LENGTH))
        stored = file.read()
        return stored == _seal_of(file, size) if stored.startswith(MARK) else None


def survives(parse: Callable[[], object]) -> bool:
    """Whether `parse` ends, in a child process, without a crash or an endless loop."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about threads
        child = os.fork()
    if not child:
        try:
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_VIRTUAL, PROBE_CPU_SECONDS)
            parse()
        finally:
            os._exit(0)
    fatal = (signal.SIGVTALRM, signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT, signal.SIGFPE)
    _, status = os.waitpid(child, 0)
    return -os.waitstatus_to_exitcode(status) not in fatal
