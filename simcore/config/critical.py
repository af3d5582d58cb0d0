"""The table of critical couplings from dimensional reduction, with the user's additions."""

from pathlib import Path

from simcore.base.parsing.cells import typed_rows
from simcore.base.resources import DATA
from simcore.config.schema import schema
from simcore.errors import InputError


class CriticalCouplings:
    """β_H^c by (ρ, β_c) and N. A row of the user's table replaces the same built-in one."""

    def __init__(self, extra: Path | None = None, encoding: str | None = None) -> None:
        self.entries: dict[tuple[float, float], dict[int, float]] = {}
        for path in filter(None, (DATA / "critical.tsv", extra)):
            seen: dict[tuple[float, ...], int] = {}
            for row, values in typed_rows(path, schema("critical"), encoding):
                for column in schema("critical").required:
                    if column not in values:
                        raise InputError(f"{row.where(column)}: a value is required")
                rho, beta_c, N = entry = values["rho"], values["beta_c"], values["N"]
                if seen.setdefault(entry, row.line) != row.line:
                    raise InputError(f"{row.where()}: duplicate of row {seen[entry]}")
                self.entries.setdefault((rho, beta_c), {})[N] = values["beta_H_c"]

    def nearest(self, rho: float, beta_c: float, N: int) -> tuple[int, float]:
        """(N, β_H^c) of the entry nearest in size; of two, the larger."""
        if (rho, beta_c) not in self.entries:
            known = "; ".join(f"beta_c = {b:g} at rho = {r:g}" for r, b in self.entries)
            raise InputError(
                f"no critical coupling for beta_c = {beta_c:g} at rho = {rho:g} (there are: "
                f"{known}). Give beta_H_c too, or add the entry with the key `critical_couplings`"
            )
        sizes = self.entries[rho, beta_c]
        size = min(sizes, key=lambda n: (abs(n - N), -n))
        return size, sizes[size]
