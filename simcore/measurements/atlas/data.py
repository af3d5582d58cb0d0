"""What runs of the atlas measured, as points in (x, y, z) on their lattice."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from math import isclose, isnan
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag

from simcore.atlas.grid import Doubt
from simcore.base.cautions import Caution, from_attributes
from simcore.base.record import Record
from simcore.base.statistics.blocks import Chains
from simcore.measurements.atlas.hypercharge import Change
from simcore.measurements.atlas.settings import AtlasRun
from simcore.measurements.barrier.checks import (
    FAST_JUMPS,
    FEW_WINDINGS,
    FLUXES_DIFFER,
    LADDER_STOPPED,
    TOP_IS_COMMON,
    UNSETTLED_SHOTS,
)
from simcore.measurements.barrier.phases import unmelted
from simcore.measurements.barrier.result import stored_findings, stored_path
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.overdamped.counting import LEFT_PHASE
from simcore.measurements.transition.planner import Y_C_TARGET_MISSED
from simcore.point.langevin_step import usual_dt
from simcore.storage.migrations.atlas import with_hypercharge
from simcore.theory.clock import kappa_prime_per_lattice_rate
from simcore.theory.condensate import condensate, condensate_slope
from simcore.theory.model import QUADRATIC, Model
from simcore.theory.three_d import improved_couplings, unprimed_z

MEANINGS = {
    "point_N": ("the lattice is N^3", "1"),
    "point_beta": ("4 / g_3^2 a", "1"),
    "point_x": ("lambda_3 / g_3^2", "1"),
    "point_y": ("m_3^2(g_3^2) / g_3^4; NaN for the lattice's own y_c", "1"),
    "point_z": ("g_3'^2 / g_3^2", "1"),
    "point_condensate": ("<phi^dagger phi> / g_3^2 on the lattice", "1"),
    "rate_point": ("the point at which the rate was measured", "1"),
    "rate_value": ("ln kappa_prime on the lattice", "1"),
    "rate_run": ("rates of one run with a number from 0 on lack a common constant", "1"),
    "rate_covariance": ("covariance of rate_value", "1"),
    "critical_beta": ("4 / g_3^2 a", "1"),
    "critical_x": ("lambda_3 / g_3^2", "1"),
    "critical_z": ("g_3'^2 / g_3^2", "1"),
    "critical_y": ("y_c on the lattice", "1"),
}
ABSOLUTE = -1  # in place of a run's number
DISQUALIFYING = (FAST_JUMPS.code, UNSETTLED_SHOTS.code)  # warnings for which a rate is left out
UNSOUND_FLUX = (*DISQUALIFYING, FEW_WINDINGS.code, FLUXES_DIFFER.code)  # and for a change with z
# These say that a rate is missing, or that its error is large. The fit knows that.
HARMLESS = (LADDER_STOPPED.code, TOP_IS_COMMON.code, Y_C_TARGET_MISSED.code)
NEAR_IN_X, NEAR_IN_V = 1.2, 0.2  # a factor and a distance, within which the map rests on a point


class Site(NamedTuple):
    N: int
    beta: float
    x: float
    y: float
    condensate: float
    condensate_err: float
    z: float = 0.0

    @classmethod
    def of(cls, N: int, beta: float, model: Model, phi2: float, error: float) -> Self:
        (x, y), z = improved_couplings(beta, model), round(unprimed_z(beta, model), 9)
        slope = condensate_slope(beta, x, z=z)
        return cls(N, beta, x, y, condensate(phi2, beta, x, z=z), slope * error, z)

    @property
    def v(self) -> float:
        return (2 * max(self.condensate, 0)) ** 0.5

    @property
    def lattice(self) -> str:
        hypercharge = f", z = {self.z:g}" if self.z else ""
        return f"N = {self.N:g}, beta = {self.beta:g}, x = {self.x:.3g}{hypercharge}"

    def __str__(self) -> str:
        return f"{self.lattice}, v = {self.v:.2f}"


class Critical(NamedTuple):
    beta: float
    x: float
    y: float
    y_err: float
    z: float = 0.0


@dataclass
class AtlasData:
    """Rates are independent but for those that were added together."""

    sites: list[Site] = field(default_factory=list)
    criticals: list[Critical] = field(default_factory=list)
    rated: list[int] = field(default_factory=list)  # the site of each rate
    rates: list[float] = field(default_factory=list)
    runs: list[int] = field(default_factory=list)
    covariance: NDArray = field(default_factory=lambda: np.zeros((0, 0)))
    doubts: list[Doubt] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def _doubt(self, caution: Caution, sites: Sequence[Site]) -> None:
        if caution.code in HARMLESS:
            return
        x, v = [site.x for site in sites], [site.v for site in sites]
        region = min(x) / NEAR_IN_X, max(x) * NEAR_IN_X, min(v) - NEAR_IN_V, max(v) + NEAR_IN_V
        self.doubts.append(Doubt(f"at {sites[0]}, {caution.text}", *region))

    def _leave_out(self, caution: Caution, site: Site) -> None:
        self.left_out.append(f"at {site}, {caution.text}")

    def _add_rates(
        self, sites: Iterable[int], rates: Iterable[float], runs: Iterable[int], covariance: NDArray
    ) -> None:
        self.rated.extend(sites)
        self.rates.extend(rates)
        self.runs.extend(runs)
        if covariance.size:
            known = [self.covariance] if self.covariance.size else []
            self.covariance = block_diag(*known, covariance)

    @property
    def _next_run(self) -> int:
        return max(self.runs, default=ABSOLUTE) + 1

    def add_ladder(self, beta: float, analysis: Record) -> None:
        """The condensate of every rung that holds, and the rate at its stops."""
        path, N, first = stored_path(analysis), analysis.attrs["N"], len(self.sites)
        means = zip(path, analysis["rung_free"], analysis["rung_free_err"], strict=True)
        sites, holds = [Site.of(N, beta, *each) for each in means], analysis.attrs["holds"]
        self.sites += sites[:holds]
        sound = np.isfinite(analysis["log_Gamma"])
        for caution, rung, stop in stored_findings(analysis):
            if rung is not None and (rung >= holds or caution.code in DISQUALIFYING):
                self._leave_out(caution, sites[rung])
                sound[analysis["stop_rung"] == rung] = False
            elif rung is not None and stop is not None:
                self._doubt(caution, [sites[rung]])
            else:
                self._doubt(caution, sites[rung:])
        known = np.flatnonzero(sound)
        rungs = analysis["stop_rung"][known]
        scales = [kappa_prime_per_lattice_rate(N, beta, path[r], usual_dt(path[r])) for r in rungs]
        number = self._next_run if "anchor" in analysis.attrs else ABSOLUTE
        self._add_rates(
            first + rungs,
            analysis["log_Gamma"][known] + np.log(scales),
            [number] * known.size,
            analysis["log_Gamma_covariance"][np.ix_(known, known)],
        )

    def add_count(self, count: Record) -> None:
        """Unless a chain left its phase."""
        attrs, cautions = count.attrs, from_attributes(count.attrs)
        model = Model(attrs["beta_lattice"], attrs["v2"], attrs["lam"], attrs.get("z", 0.0))
        phi2 = float(count["phi2"]), float(count["phi2_err"])
        site = Site.of(attrs["N"], attrs["beta"], model, *phi2)
        for caution in cautions:
            if caution.code == LEFT_PHASE.code:
                self._leave_out(caution, site)
                return
        for caution in cautions:
            self._doubt(caution, [site])
        self.sites.append(site)
        if np.isfinite(rate := float(count["log_kappa_prime"])):
            variance = np.array([[count["log_kappa_prime_err"] ** 2]])
            self._add_rates([len(self.sites) - 1], [rate], [ABSOLUTE], variance)

    def add_transition(self, located: Record) -> None:
        N, beta, x = (located.attrs[name] for name in ("N", "beta", "x"))
        z, cautions = located.attrs.get("z", 0.0), from_attributes(located.attrs)
        if np.isnan(located["y_c"]):
            self.left_out += [f"at beta = {beta:g}, x = {x:g}, {each.text}" for each in cautions]
        else:
            y_c, *phases = (
                (float(located[name]), float(located[f"{name}_err"]))
                for name in ("y_c", "condensate_broken", "condensate_symmetric")
            )
            self.criticals.append(Critical(beta, x, *y_c, z))
            self.sites += [Site(N, beta, x, np.nan, *phase, z) for phase in phases]
            for caution in cautions:
                self._doubt(caution, self.sites[-2:])

    def add_chains(self, beta: float, records: Sequence[Record]) -> None:
        """Free chains at one point."""
        rung = Rung.taken_from(records[0].attrs)
        model, N = rung.model, rung.N
        if len(kept := unmelted(records, records, model, N)) > 1:
            chains = Chains(kept)
            phi2 = chains["sums"][:, QUADRATIC] / N**3
            variance = max(float(chains.variance(phi2)), phi2.var(ddof=1) / phi2.size)
            self.sites.append(Site.of(N, beta, model, phi2.mean(), variance**0.5))

    def add_change(self, change: Change) -> None:
        """Two rates that lack a common constant: without hypercharge, and with it."""
        run, first = change.crossing.run, len(self.sites)
        if not change.holds:
            self.left_out += [f"in the {run.name}, {each.text}" for each in change.cautions]
            return
        for free in change.free_at_ends:
            self.add_chains(run.beta, free.records)
        ends, cautions = self.sites[first:], list(dict.fromkeys(change.cautions))
        spoiling = [each for each in cautions if each.code in UNSOUND_FLUX]
        for caution in spoiling:
            self._leave_out(caution, ends[-1])
        if spoiling:
            return
        for caution in cautions:
            self._doubt(caution, ends[-1:])
        models = (change.crossing.theory(share).model for share in (0, 1))
        scales = [kappa_prime_per_lattice_rate(run.N, run.beta, m, usual_dt(m)) for m in models]
        value, error = change.log_rate
        rates, covariance = np.log(scales) + np.array([0, value]), np.eye(2) * error**2 / 2
        self._add_rates([first, first + 1], rates, [self._next_run] * 2, covariance)

    def drop(self, run: AtlasRun) -> None:
        """All that was measured on its lattice at its x and z, but for the search for y_c."""
        own = [
            isclose(site.x, run.x, rel_tol=1e-6)
            and (site.N, site.beta, site.z) == (run.N, run.beta, run.z)
            and not isnan(site.y)
            for site in self.sites
        ]
        lattice = tuple(f"at {site.lattice}, v" for site in compress(self.sites, own))
        self.doubts = [doubt for doubt in self.doubts if not doubt.text.startswith(lattice)]
        self.left_out = [text for text in self.left_out if not text.startswith(lattice)]
        kept = ~np.array(own)
        rates, numbers = kept[self.rated], np.cumsum(kept) - 1
        self.sites = list(compress(self.sites, kept))
        self.rated = numbers[self.rated][rates].tolist()
        self.rates, self.runs = list(compress(self.rates, rates)), list(compress(self.runs, rates))
        self.covariance = self.covariance[np.ix_(rates, rates)]

    def add(self, record: Record) -> None:
        """Other data, as `record` gave it."""
        record = with_hypercharge(record)
        first, run = len(self.sites), self._next_run
        self.sites += map(Site, *(record[f"point_{name}"].tolist() for name in Site._fields))
        self.criticals += map(Critical, *(record[f"critical_{n}"] for n in Critical._fields))
        runs = [each if each == ABSOLUTE else run + each for each in record["rate_run"].tolist()]
        sites = (first + record["rate_point"]).tolist()
        self._add_rates(sites, record["rate_value"].tolist(), runs, record["rate_covariance"])
        self.doubts += [Doubt(*each) for each in json.loads(record.attrs["doubts"])]
        self.left_out += json.loads(record.attrs["left_out"])

    def record(self) -> Record:
        attrs = {"doubts": json.dumps(self.doubts), "left_out": json.dumps(self.left_out)}
        record = Record(attrs=attrs, meanings=MEANINGS)
        for dim, kind, rows in (
            ("point", Site, self.sites),
            ("critical", Critical, self.criticals),
        ):
            for name in kind._fields:
                record.add(f"{dim}_{name}", dim, np.array([getattr(r, name) for r in rows], float))
        record.add("rate_point", "rate", np.array(self.rated, np.int32))
        record.add("rate_value", "rate", np.array(self.rates, float))
        record.add("rate_run", "rate", np.array(self.runs, np.int32))
        record.add("rate_covariance", "rate other_rate", self.covariance)
        return record
