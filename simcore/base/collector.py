"""Python's garbage collector takes a fifth of a short process, in imports and at its exit."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing() -> Iterator[None]:
    """What is loaded in here is kept for good, and never searched for garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def exit_quickly() -> None:
    atexit.register(gc.freeze)
