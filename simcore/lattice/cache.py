"""Machine code on disk, so that each kernel compiles once per kind of CPU.

The folder is keyed by the CPU, the LLVM bindings, numba's settings and the source of every kernel,
and lies outside the install, which may be read-only. Each kernel is one checksummed file, renamed
into place.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from simcore.lattice import target

KERNEL_PACKAGES = ("lattice", "dynamics", "observables")
HARMLESS_SETTINGS = ("NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER", "NUMBA_CACHE_DIR")
LOCK_SECONDS = 120  # the longest wait for a process that has stalled
_engines: list[llvm.ExecutionEngine] = []  # each owns the memory that its kernel runs from


@cache
def source_digest() -> str:
    """Of the source of every kernel."""
    packages = (Path(__file__).parents[1] / package for package in KERNEL_PACKAGES)
    return short_digest(*(s.read_bytes() for each in packages for s in sorted(each.glob("*.py"))))


def _numba_settings() -> tuple[object, ...]:
    """Any that might change the code, from the two places where numba looks for them."""
    named = (name for name in sorted(os.environ) if name.startswith("NUMBA_"))
    variables = [(name, os.environ[name]) for name in named if name not in HARMLESS_SETTINGS]
    with suppress(OSError):
        return variables, Path(".numba_config.yaml").read_bytes()
    return (variables,)


@cache
def folder() -> Path:
    digest = short_digest(target.cpu(), llvmlite.__version__, source_digest(), _numba_settings())
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = os.environ.get("SIMCORE_CACHE") or Path(home, "simcore")
    return Path(root, f"{target.cpu()[0]}-{digest}")


def short_digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def covers(module: str) -> bool:
    """Whether an edit to this module's source changes the folder."""
    return module.startswith(tuple(f"simcore.{package}." for package in KERNEL_PACKAGES))


def address(name: str, generate: Callable[[], tuple[str, str]]) -> int:
    """The entry point of kernel `name`. `generate` gives its LLVM code and symbol if needed."""
    path = folder() / f"{name}.kernel"
    stored = _read(path)
    if stored is None:
        with _turn_to_compile(path):
            stored = _read(path) or _write(path, _compile(*generate()))
    return _load(stored)


def fresh_address(code: str, symbol: str) -> int:
    """The entry point of a kernel that must not be stored, because its source is not watched."""
    return _load(_compile(code, symbol))


def _load(stored: bytes) -> int:
    symbol, code = stored.split(b"\n", 1)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address(symbol.decode())


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    return content[32:] if hashlib.sha256(content[32:]).digest() == content[:32] else None


@contextmanager
def _turn_to_compile(path: Path) -> Iterator[None]:
    """Let one process compile while the others wait. Without a lock they all do, harmlessly.

    The lock is the operating system's, which ends with its process. There is no other kind.
    """
    from filelock import FileLock  # a process that finds its kernels compiled need not load it

    with ExitStack() as stack:
        with suppress(OSError):  # also the timeout
            lock = FileLock(path.with_suffix(".lock"), LOCK_SECONDS, fallback_to_soft=False)
            stack.enter_context(lock)
        yield


def _compile(code: str, symbol: str) -> bytes:
    return symbol.encode() + b"\n" + target.machine().emit_object(llvm.parse_assembly(code))


def _write(path: Path, stored: bytes) -> bytes:
    temporary = path.with_suffix(f".{os.urandom(6).hex()}")
    with suppress(OSError):  # an unwritable cache costs time, not results
        temporary.write_bytes(hashlib.sha256(stored).digest() + stored)
        temporary.replace(path)
    return stored
