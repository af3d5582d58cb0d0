"""What a model must give, and the `Theory` that follows from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.errors import InputError
from simcore.theory import standard_model, three_d
from simcore.theory.couplings.conversion import from_gev
from simcore.theory.epochs import Epoch, Theory, Track

# In GeV. Every model is evaluated at these, so that a wider range keeps a narrower one's values.
TEMPERATURES = 2 ** (np.arange(3 * 64, 17 * 64 + 1) / 64)
CONDENSATES = np.geomspace(1e-3, 1e5, 81)  # φ†φ/g₃², at which the broken phase is sought
COLDEST, HOTTEST = 0.75, 1.5  # over the transition's T: a model's range holds at least these
SUPERCOOLED = 0.5  # over that T: the range ends here at the latest, as no reduction holds below
FROZEN_V = 3.5  # v/g₃ at tree level, down to which the range goes on


class Couplings(NamedTuple):
    """Of V = m3sq φ†φ + lambda3 (φ†φ)² + c6 (φ†φ)³ in three dimensions, with the mass at the
    scale `mu3`. `g3sq` and `g3psq` are the squared SU(2) and U(1) couplings. `m3sq` is in GeV²,
    `c6` has no unit, and the others are in GeV."""

    g3sq: Any
    g3psq: Any
    lambda3: Any
    m3sq: Any
    mu3: Any
    c6: Any = 0.0

    def at_scale(self, mu3: Any) -> "Couplings":
        """With the mass run to this scale."""
        slope = three_d.running(self.lambda3 / self.g3sq, self.g3psq / self.g3sq) / (16 * np.pi**2)
        return self._replace(
            m3sq=self.m3sq - slope * self.g3sq**2 * np.log(mu3 / self.mu3), mu3=mu3
        )

    def plus(self, **changes: Any) -> "Couplings":
        """With these added, as in `plus(lambda3=-0.1 * T)`."""
        return self._replace(**{name: getattr(self, name) + by for name, by in changes.items()})


class ParticleModel(ABC):
    """A theory with one light doublet. Derive a dataclass from it, or from `StandardModel`: its
    fields are the parameters that `--set` can give."""

    @abstractmethod
    def couplings(self, T: NDArray) -> Couplings:
        """At an array of temperatures in GeV. Give NaN where they are not known."""

    def variations(self) -> Mapping[str, Sequence["ParticleModel"]]:
        """For each source of error, the models that lie one error away. Each is answered too, and
        the differences are the couplings' error. Without any, `couplings_error` gives that."""
        return {}

    def track(self, T: Any) -> Track:
        """g₃²/T, x, y, z and c₆ at these temperatures, in the Standard Model's plasma."""
        T = np.atleast_1d(np.asarray(T, float))
        with np.errstate(all="ignore"):
            found = self.couplings(T)
            if not isinstance(found, Couplings):
                raise InputError(f"{self!r}: `couplings` must return a simcore.models.Couplings")
            given = {name: value + np.zeros(T.shape) for name, value in found._asdict().items()}
            ratios = from_gev({"T": T, **given})
            sigma = np.array(standard_model.sigma_over_T(ratios["g3sq_over_T"]))
        hubble = standard_model.H_over_T(T)
        return Track(T=T, sigma_over_T=sigma, H_over_T=hubble, c6=given["c6"], **ratios)

    def theory(self, T_min: float | None = None, T_max: float | None = None) -> Theory:
        """By default from where baryon number is frozen to well above the transition."""
        rows = self.track(TEMPERATURES)
        rows = rows.only(np.isfinite(rows).all(axis=0))
        if rows.T.size < 2:
            ends = f"{TEMPERATURES[0]:g} to {TEMPERATURES[-1]:g} GeV"
            raise InputError(f"{self!r}: its couplings are not finite numbers from {ends}")
        low, high = (T_min, T_max) if T_min and T_max else self._own_range(rows)
        low, high, first, last = T_min or low, T_max or high, rows.T[0], rows.T[-1]
        if not first <= low < high <= last:
            cause = f"must rise, and lie within {first:g} to {last:g}"
            raise InputError(f"the range of T, {low:g} to {high:g} GeV, {cause}")
        used = slice(rows.T.searchsorted(low, "right") - 1, rows.T.searchsorted(high) + 1)
        epochs = tuple(map(Epoch, *np.array(rows.only(used)).tolist()))
        return Theory(Theory(epochs).between(low, high).epochs, low > first, high < last)

    def _own_range(self, rows: Track) -> tuple[float, float]:
        broken = is_broken_at_one_loop(rows)
        if not (passes := np.flatnonzero(broken[:-1] & ~broken[1:])).size:
            phase = "broken" if broken[-1] else "symmetric"
            unbounded = broken[-1] and np.any((rows.x <= 0) & (rows.c6 <= 0))
            raise InputError(
                f"{self!r} has no transition: it is {phase} from T = {rows.T[0]:g} to "
                f"{rows.T[-1]:g} GeV" + (". With lambda3 <= 0, give c6" if unbounded else "")
            )
        T_c = rows.T[passes[0]]
        frozen = (COLDEST * T_c >= rows.T) & (rows.y < -rows.x.clip(0) * FROZEN_V**2)
        frozen |= SUPERCOOLED * T_c >= rows.T
        return rows.T[frozen].max(initial=rows.T[0]), rows.T[HOTTEST * T_c >= rows.T][-1]


def is_broken_at_one_loop(rows: Track) -> NDArray:
    """Whether V/g₃⁶ = y c − q (2c)^(3/2)/16π + x c² + c₆ c³ is negative anywhere."""
    c = CONDENSATES[:, None]
    cubic = three_d.cubic_factor(rows.z) * np.sqrt(8 * c) / (16 * np.pi)
    return (rows.y - cubic + c * (rows.x + c * rows.c6) < 0).any(axis=0)
