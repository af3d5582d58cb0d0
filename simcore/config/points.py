"""From a row of the table, with the defaults, to a point whose settings agree with each other."""

import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, TypeVar

from simcore.config.critical import CriticalCouplings
from simcore.config.plan import Point
from simcore.config.schema import schema
from simcore.config.table import Row
from simcore.errors import InputError
from simcore.settings import Ensemble, Evolution, Origins, Settings, Window, check_step
from simcore.theory import reduction

WAYS_TO_V2 = ("v2", "beta_c", "beta_H_c", "v2_mode")
MOST_SAMPLES_PER_CHAIN = 25_000_000
MOST_UPDATES = 5_000_000
FEWEST_WINDOW_STEPS = 4
COARSEST_DT = {"leapfrog": 0.1, "omelyan2": 0.3, "omelyan4": 0.6}
SHORTEST_SAFE_FIT_MIN = 20

S = TypeVar("S", bound=Settings)
Where = Callable[[str], str]


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _require(condition: bool, place: str, cause: str) -> None:
    if not condition:
        raise InputError(f"{place}: {cause}")


def _build(kind: type[S], values: dict[str, Any]) -> S:
    return kind(**{f.name: values[f.name] for f in fields(kind) if f.name in values})


def make_point(
    row: Row,
    own: dict[str, Any],
    defaults: dict[str, Any],
    critical: CriticalCouplings,
    extra: bool,
) -> Point:
    def where(column: str) -> str:
        inherited = column in defaults and column not in own
        return row.where(column) + (" (from defaults)" if inherited else "")

    values = _merged(own, defaults)
    for column in schema("point").required:
        _require(column in values, where(column), "a value is required")
    printable = all(unicodedata.category(c) not in ("Cc", "Zl", "Zp") for c in values["name"])
    _require(printable, where("name"), "a name may not hold control characters")
    physics, notes = _higgs_couplings(values, critical, where)
    with _blaming(where("therm_dt")):
        ensemble = _build(Ensemble, {**values, **physics})
    evolution = _build(Evolution, values)
    with _blaming(where("dt")):
        check_step("dt", evolution.dt, evolution.integrator, ensemble.model)
    with _blaming(where("fit_min")):
        window = _build(Window, values)
    origins = Origins(values.get("t_b", evolution.t_run / 2))
    _check_times(ensemble, evolution, origins, window, where)
    if evolution.dt > (coarsest := COARSEST_DT[evolution.integrator]):
        notes.append(f"dt above {coarsest:g} can bias {evolution.integrator}: check by halving it")
    if window.fit_min < SHORTEST_SAFE_FIT_MIN:
        notes.append("the fit window starts in the transient, which can overestimate kappa")
    own_keys = ("configs", "keep_fields", "g", "beta_c", "v2_mode", "Tc_over_T")
    details = {k: v for k, v in {**values, **physics}.items() if k in own_keys}
    settings = ensemble, evolution, origins, window
    return Point(values["name"], *settings, extra=extra, notes=tuple(notes), **details)


def _merged(own: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A row that fixes v² in one way, or has no Higgs field, sets aside the defaults' other way."""
    aside: tuple[str, ...] = ()
    if "v2" in own or {**defaults, **own}.get("model") == "pure_gauge":
        aside = WAYS_TO_V2
    elif "beta_c" in own or "beta_H_c" in own:
        aside = ("v2",)
    return {**{key: value for key, value in defaults.items() if key not in aside}, **own}


def _higgs_couplings(
    values: dict[str, Any], critical: CriticalCouplings, where: Where
) -> tuple[dict[str, Any], list[str]]:
    """λ and v², what else follows from the way v² was fixed, and notes for the summary."""
    given = [key for key in WAYS_TO_V2 if key in values]
    if values.get("v2_mode") == "critical":  # the default, so no contradiction
        given.remove("v2_mode")
    if values.get("model") == "pure_gauge":
        for key in given:
            raise InputError(
                f"{where(key)}: contradicts model pure_gauge, which has no Higgs field"
            )
        return {"v2_mode": None}, []
    beta, rho, g = values["beta"], values.get("rho", 1.0), values.get("g", reduction.G)
    if "v2" in values:
        for key in given[1:]:
            raise InputError(
                f"{where(key)}: v2 and {key} are contradictory ways to fix v2; give one"
            )
        return {"lam": rho / 2, "v2_mode": None}, []
    _require("beta_c" in values, where("beta_c"), "give v2, or beta_c, or beta_c with beta_H_c")
    beta_c, beta_H_c, notes = values["beta_c"], values.get("beta_H_c"), []
    if beta_H_c is None:
        with _blaming(where("beta_c")):
            size, beta_H_c = critical.nearest(rho, beta_c, values["N"])
        if size != values["N"]:
            notes.append(f"no DR entry for N={values['N']}: v2 is that of N={size}")
    v2 = v2_c = reduction.couplings(beta_c, beta_H_c, rho, g).v2
    mode = values.get("v2_mode", "critical")
    if mode == "fixed_amH":
        v2 = reduction.v2_at_fixed_amH(beta, beta_c, v2_c, rho, g)
    ratio = reduction.Tc_over_T(beta, v2, beta_c, v2_c, rho, g)
    # Rounded, so that the last bit of a logarithm cannot give another address on another machine.
    v2, ratio = float(f"{v2:.12g}"), ratio and float(f"{ratio:.12g}")
    return {"lam": rho / 2, "v2": v2, "v2_mode": mode, "Tc_over_T": ratio}, notes


def _check_times(
    ensemble: Ensemble, evolution: Evolution, origins: Origins, window: Window, where: Where
) -> None:
    t_run = evolution.t_run
    cause = f"the fit window ends at {window.fit_max:g}, beyond t_run = {t_run:g}"
    _require(window.fit_max <= t_run, where("fit_max"), cause)
    _require((origins.t_b or 0) < t_run, where("t_b"), f"must be less than t_run = {t_run:g}")
    step = evolution.interval * (evolution.samples_per_cooling if evolution.topology else 1)
    narrowest = max(FEWEST_WINDOW_STEPS * step, window.fit_max / 50)
    cause = f"the fit window must be at least {narrowest:g} wide"
    _require(window.fit_max - window.fit_min >= narrowest - 1e-9, where("fit_max"), cause)
    cause = f"a chain may hold {MOST_SAMPLES_PER_CHAIN} samples; lower t_run or chain_length"
    _require(
        evolution.samples * ensemble.chain_length <= MOST_SAMPLES_PER_CHAIN, where("t_run"), cause
    )
    cause = f"a chain may have {MOST_UPDATES} updates; lower t_therm, t_gap or chain_length"
    _require(ensemble.updates <= MOST_UPDATES, where("t_therm"), cause)
