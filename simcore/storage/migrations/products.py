"""The files for people that release 1.0 wrote. It listed their names, and kept no digests."""

import json
from contextlib import suppress
from pathlib import Path

LISTINGS = "store/plan/*/products.json"


def listed(results: Path) -> list[str]:
    """By their names in the results folder."""
    names: list[str] = []
    for listing in results.glob(LISTINGS):
        with suppress(ValueError):
            names += json.loads(listing.read_text(encoding="utf-8"))
    return names


def withdraw(results: Path) -> None:
    """Delete them, and then their lists."""
    for file in (*(results / name for name in listed(results)), *results.glob(LISTINGS)):
        file.unlink(missing_ok=True)
