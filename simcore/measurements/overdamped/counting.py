"""κ′ from overdamped chains, with errors from whole chains.

    ⟨ΔN_CS²(τ)⟩ = step + Γ_τ τ in the fit window,    κ′ = (3π⁴/2) β⁵ Γ_τ / N³

Here τ is the continuum's: see `theory.clock`. With too few windings for that,
Γ_τ < (Poisson's 95% limit on Σ winding²) / Σ τ.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from simcore.base.cautions import Caution, Kind, as_attributes
from simcore.base.record import Record
from simcore.base.statistics.counts import FEWEST_TRANSITIONS, poisson_limit
from simcore.base.statistics.displacement import kept_lags, mean_square
from simcore.base.statistics.lines import halves_differ, line, with_error
from simcore.base.statistics.resampling import UNLIKELY, chance_of_mean, jackknife
from simcore.measurements.ensemble.checks import (
    MIXED_PHASES,
    UNEQUILIBRATED,
    UNSTABLE_WINDOW,
    few_chains,
    phases_differ,
)
from simcore.measurements.overdamped.settings import Counting
from simcore.measurements.overdamped.walker import BULK
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.model import Model
from simcore.theory.three_d import BROKEN

PLOTTED_POINTS = 2000
DOUBTFUL_RESIDUE = 0.3  # from ½ on, a loop is given the wrong winding
DOUBTFUL_SHARE = 0.01  # of the transitions

FEW_TRANSITIONS = Kind(
    "few_transitions",
    "too few transitions ({transitions}) between vacua for a rate, so there is only an upper limit",
    "raise configs or t_run, or use method barrier",
    f"The chains changed their vacuum fewer than {FEWEST_TRANSITIONS} times.",
)
DOUBTFUL_WINDINGS = Kind(
    "doubtful_windings",
    "{loops} measured changes of vacuum are over {bound} from a whole number, so transitions may "
    "be miscounted",
    "lower cool_interval and calibrate_interval, or raise cool_depth",
    f"Such changes are more than {DOUBTFUL_SHARE:.0%} of an overdamped row's transitions.",
)
LEFT_PHASE = Kind(
    "left_phase",
    "{left} of {chains} chains left the {phase} phase, so the results are not those of that phase",
    "raise N, or move y further into the phase",
    "Where two phases can exist, a chain's ⟨φ†φ⟩ went over to that of the other.",
)


def scale_of(attrs: dict[str, Any]) -> float:
    """κ′/Γ_τ, from the attributes of a count."""
    model = Model(attrs["beta_lattice"], attrs.get("v2"), attrs["lam"])
    return kappa_prime_per_lattice_rate(attrs["N"], attrs["beta"], model, attrs["dt"])


def count(chains: Iterable[Record], counting: Counting) -> xr.Dataset:
    """Each chain's averages, and the scalars that follow. There is a rate or a limit."""
    rows = [_averages(chain, counting) for chain in chains]
    stacked = Record.stacked(rows, "chain")
    stacked.attrs = {**rows[0].attrs, "beta_lattice": rows[0].attrs["beta"], **vars(counting)}
    del stacked.attrs["chain"]
    data = stacked.to_xarray()
    scale = scale_of(data.attrs)
    rate = jackknife(line(data["NN"], counting.fit_min, counting.fit_max).slope)
    values = dict.fromkeys(["log_kappa_prime", "log_kappa_prime_err", "kappa_prime_limit"], np.nan)
    values["transitions"] = int(data["windings"].sum())
    values["residue_largest"] = float(data["residue"].max())
    if values["transitions"] >= FEWEST_TRANSITIONS and rate.value > 0:
        values["log_kappa_prime"] = np.log(scale * rate.value)
        values["log_kappa_prime_err"] = rate.error / rate.value
    else:
        events = poisson_limit(int(data["winding2"].sum()))
        values["kappa_prime_limit"] = scale * events / float(data["duration"].sum())
    for name in (name for name in BULK if f"{name}_chain" in data):
        values |= with_error(name, jackknife(data[f"{name}_chain"]))
    data = data.assign(values)
    data.attrs |= as_attributes([*_statistics(data, counting), *_equilibrium(data)])
    return data


def _averages(chain: Record, counting: Counting) -> Record:
    row, tau = Record(attrs=chain.attrs), chain["tau"]
    lags = kept_lags(min(tau.size - 1, int(3 * counting.fit_max / tau[1]) + 1))
    row.add("tau_lag", "tau_lag", tau[lags])
    row.add("NN", "tau_lag", mean_square(chain["N_CS"])[lags])
    row.add("duration", "", tau[-1])
    row.add("windings", "", np.abs(chain["winding"]).sum())
    row.add("winding2", "", np.square(chain["winding"]).sum())
    row.add("residue", "", np.abs(chain["residue"]).max())
    row.add("doubtful_loops", "", np.count_nonzero(np.abs(chain["residue"]) > DOUBTFUL_RESIDUE))
    for name in (name for name in BULK if name in chain.variables):
        series = chain[name][chain["tau_bulk"] > 0]
        row.add(f"{name}_chain", "", series.mean())
        row.add(f"{name}_early", "", series[: max(1, series.size // 8)].mean())
        row.add(f"{name}_spread", "", series.std())
    if counting.dividing_phi2 is not None:
        broken = chain["phi2"][chain["tau_bulk"] > 0] > counting.dividing_phi2
        astray = ~broken if chain.attrs["phase"] == BROKEN else broken
        row.add("loops_astray", "", np.count_nonzero(astray))
    shown = {"tau": "N_CS", "tau_bulk": "link" if "link" in chain.variables else "plaquette"}
    for axis, name in shown.items():
        stride = -(-chain[axis].size // PLOTTED_POINTS)
        row.add(axis, axis, chain[axis][::stride])
        row.add(f"{name}_history", axis, chain[name][::stride].astype(np.float32))
    return row


def _statistics(data: xr.Dataset, counting: Counting) -> Iterator[Caution]:
    chains, transitions = data.sizes["chain"], int(data["transitions"])
    yield from few_chains(chains)
    if np.isnan(data["log_kappa_prime"]):
        yield FEW_TRANSITIONS(transitions=transitions)
    elif transitions >= chains and halves_differ(data["NN"], counting.fit_min, counting.fit_max):
        yield UNSTABLE_WINDOW(rate="kappa_prime")
    if (doubtful := int(data["doubtful_loops"].sum())) > DOUBTFUL_SHARE * transitions:
        yield DOUBTFUL_WINDINGS(loops=doubtful, bound=DOUBTFUL_RESIDUE)


def _equilibrium(data: xr.Dataset) -> Iterator[Caution]:
    if "loops_astray" in data and (left := np.count_nonzero(data["loops_astray"])):
        yield LEFT_PHASE(left=left, chains=data.sizes["chain"], phase=data.attrs["phase"])
        return
    names = [name for name in BULK if name in data]
    changes = {name: data[f"{name}_early"] - data[f"{name}_chain"] for name in names}
    if drifting := [n for n in names if chance_of_mean(changes[n]) < UNLIKELY / len(names)]:
        yield UNEQUILIBRATED(drifting=", ".join(drifting))
    if "link" in data:
        ordered = np.arange(data.sizes["chain"]) % 2 == 0
        if phases_differ(data["link_chain"].values, float(data["link_spread"].mean()), ordered):
            yield MIXED_PHASES(longer="t_run")
