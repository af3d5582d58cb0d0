"""A user's table of couplings, read and checked. It needs no compiler and no workflow."""

from collections.abc import Mapping
from typing import Any

from simcore.theory.couplings.table import CouplingsTable
from simcore.theory.couplings.theories import CheckedTheory, checked_theory

__all__ = ["CheckedTheory", "CouplingsTable", "checked_theory", "read_theory"]


def read_theory(
    source: Any,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    T_min: float | None = None,
    T_max: float | None = None,
    encoding: str | None = None,
) -> CheckedTheory:
    """From a path or a DataFrame. For many theories, read one `CouplingsTable`, `split` it, and
    give each part to `checked_theory`."""
    return checked_theory(CouplingsTable.read(source, columns, where, encoding), T_min, T_max)
