"""From the traces and trajectories of a point's chains to one dataset with a row per chain."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from simcore.base.record import Record
from simcore.base.statistics.displacement import kept_lags, mean_product, mean_square
from simcore.measurements.diffusion.departure import WATCHED, step_bias

BULK = ("plaquette", "phi2", "link", "energy")
PLOTTED_POINTS = 4000
EXAMPLES = 4
LARGE_RESIDUE = 0.1
SETTLED = 0.75  # the share of the burn-in after which the bulk averages should have settled


def average(chains: Iterable[tuple[Record, Record]], t_b: float | None = None) -> xr.Dataset:
    """`chains` yields (trace, trajectories). Only one chain's series are in memory at a time."""
    rows: list[Record] = []
    examples: list[Record] = []
    for trace, runs in chains:
        t_b = t_b or runs.attrs["t_run"] / 2
        row = Record(attrs={**runs.attrs, "t_b": t_b})
        _add_equilibrium(row, trace, runs)
        _add_step_bias(row, runs)
        _add_diffusion(row, runs, t_b)
        if "N_CS" in runs.variables:
            _add_topology(row, runs)
        rows.append(row)
        if len(examples) < EXAMPLES:
            examples.append(_example(runs))
    result = Record.stacked(rows, "chain")
    result.variables |= Record.stacked(examples, "example").variables
    result.attrs = rows[0].attrs.copy()
    result.add("chain", "chain", [row.attrs["chain"] for row in rows])
    del result.attrs["chain"]
    result.attrs["configs"] = len(rows) * result.attrs["chain_length"]
    return result.to_xarray()


def _thinned(size: int) -> slice:
    return slice(None, None, -(-size // PLOTTED_POINTS))


def _add_equilibrium(row: Record, trace: Record, runs: Record) -> None:
    t, burn_in = trace["t_therm"], trace.attrs["t_burn_in"]
    sampled = t > burn_in * (1 + 1e-9)
    settled = ~sampled & (t > SETTLED * burn_in)
    shown = _thinned(t.size)
    row.add("t_therm", "t_therm", t[shown])
    for name in BULK:
        if name in trace.variables:
            series = trace[name]
            row.add(name, "", series[sampled].mean())
            row.add(f"{name}_early", "", series[settled].mean())
            row.add(f"{name}_spread", "", max(series[sampled].std(), runs[name].std()))
            row.add(f"{name}_trajectory", "", runs[name].mean())
            row.add(f"{name}_start", "", runs[name][:, 0].mean())
            row.add(f"{name}_history", "t_therm", series[shown].astype(np.float32))
    kinetic = [trace[k][sampled] for k in ("electric", "scalar_kinetic") if k in trace.variables]
    row.add("kinetic", "", np.sum(kinetic, axis=0).mean())
    row.add("accepted", "", trace["accepted"][sampled].mean())
    row.add("energy_drift", "", runs["energy_drift"].max())
    row.add("gauss_violation", "", runs["gauss_violation"].max())


def _add_step_bias(row: Record, runs: Record) -> None:
    beta_V = runs.attrs["beta"] * runs.attrs["N"] ** 3
    for name in WATCHED:
        if name in runs.variables:
            bias = step_bias(runs["t_monitor"], runs[name], runs["energy"], beta_V)
            row.add(f"{name}_bias", "", bias)


def _add_diffusion(row: Record, runs: Record, t_b: float) -> None:
    t, Q = runs["t"], runs["Q"]
    lags, origins = kept_lags(t.size - 1), int(np.count_nonzero(t <= t_b * (1 + 1e-9)))
    row.add("lag", "lag", t[lags])
    row.add("Q2_canonical", "lag", np.mean(Q[:, lags] ** 2, axis=0))
    row.add("Q2", "lag", np.mean([mean_square(q)[lags] for q in Q], axis=0))
    row.add("Q2_fixed", "lag", np.mean([mean_square(q, origins)[lags] for q in Q], axis=0))


def _add_topology(row: Record, runs: Record) -> None:
    t, N_CS = runs["t_cool"], runs["N_CS"]
    Q, lags = runs["Q"][:, np.searchsorted(runs["t"], t)], kept_lags(t.size - 1)
    row.add("lag_cool", "lag_cool", t[lags])
    row.add("NN", "lag_cool", np.mean([mean_square(n)[lags] for n in N_CS], axis=0))
    products = [mean_product(n, q)[lags] for n, q in zip(N_CS, Q, strict=True)]
    row.add("NQ", "lag_cool", np.mean(products, axis=0))
    row.add("transitions", "", np.abs(runs["winding"]).sum())
    row.add("winding2", "", np.square(runs["winding"]).sum())
    residue = np.abs(runs["residue"])
    row.add("residue_largest", "", residue.max())
    row.add("large_residues", "", np.mean(residue > LARGE_RESIDUE))


def _example(runs: Record) -> Record:
    """The chain's first trajectory, thinned for plotting."""
    example = Record()
    for axis, names in (
        ("t", ["Q"]),
        ("t_cool", ["N_CS"]),
        ("t_monitor", ["energy", "gauss_violation"]),
    ):
        if axis in runs.variables:
            shown = _thinned(runs[axis].size)
            example.add(axis, axis, runs[axis][shown])
            for name in names:
                example.add(f"{name}_example", axis, runs[name][0, shown])
    return example
