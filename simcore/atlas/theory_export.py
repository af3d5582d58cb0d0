"""One theory's Γ(T) for other programs: as straight segments in T, or as a table."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from simcore.atlas.grid import Atlas
from simcore.base.cautions import SEPARATOR
from simcore.base.version import __version__
from simcore.errors import InputError
from simcore.freeze_out.continuation import COLDEST, HOTTEST, Nodes
from simcore.freeze_out.rate import Rate
from simcore.theory.washout import decay_per_rate

TOLERANCE = 0.002  # in ln Γ, by which a node that is left out may lie off the line
JUMP_WIDTH = 1e-12  # over T, in a table, so that its two rows stay apart however they are read
SHOWN = ("T_c", "T_n", "T_reheat", "T_star", "log_washout", "survival")
CITE = (
    "If you publish results from this file, cite simcore (its CITATION.cff), and W. H. Tang and "
    "J. Smit, arXiv:hep-lat/9605016."
)


class Segments(NamedTuple):
    """Each is value + slope (T − its start). The first and the last have no end, and no slope."""

    value: NDArray
    slope: NDArray

    @property
    def pairs(self) -> NDArray:
        return np.transpose(self)

    @classmethod
    def through(cls, T: NDArray, values: NDArray) -> "Segments":
        slopes = np.where(_is_jump(T), 0, np.diff(values) / np.diff(T))
        starts = np.where(_is_jump(T), values[1:], values[:-1])
        return cls(np.concatenate([values[:1], starts, values[-1:]]), np.pad(slopes, 1))


def _is_jump(T: NDArray) -> NDArray:
    return np.nextafter(T[:-1], np.inf) >= T[1:]


class TheoryExport(NamedTuple):
    name: str  # as the user gave it
    rate: Rate
    nodes: Nodes  # as few as are needed

    @classmethod
    def of(cls, name: str, rate: Rate) -> "TheoryExport":
        """The exported function has no way to refuse a T, so the rate must have them all."""
        (low, high), nodes = rate.domain, rate.nodes
        for lacking, cause in (
            (low > COLDEST, f"at T = {low:g} baryon number is not frozen: extend it to a lower T"),
            (high < HOTTEST, f"at T = {high:g} it is not symmetric: extend it to a higher T"),
        ):
            if lacking:
                raise InputError(f"{name} cannot be continued to every temperature, as {cause}")
        smooth = np.array([nodes.log_rate, _log_decay(nodes), np.log(nodes.H_over_T2)])
        needed = _needed(nodes.T, np.vstack([smooth, nodes.log_error / 10]))
        return cls(name, rate, nodes.only(needed))

    def csv(self, atlas: Atlas) -> str:
        """Its comments are one cell each. ln Γ/T⁴ is a straight line in T between its rows."""
        comments = (re.sub('[,;"]', "", f"# {line}\n") for line in self.provenance(atlas))
        return "".join(comments) + self._table().to_csv(index=False, lineterminator="\n")

    def _table(self) -> pd.DataFrame:
        nodes = self.nodes
        T, rate = nodes.T, np.exp(nodes.log_rate)
        T = np.where(np.append(False, _is_jump(T)), T * (1 + JUMP_WIDTH), T)
        columns = {"T": T, "log_rate_T4": nodes.log_rate, "log_rate_T4_err": nodes.log_error}
        columns |= {"rate": rate * T**4, "baryon_decay": np.exp(_log_decay(nodes)) * T}
        return pd.DataFrame(
            columns | {"hubble": nodes.H_over_T2 * T**2, "v_over_T": nodes.v_over_T}
        )

    def context(self, atlas: Atlas) -> dict[str, Any]:
        """For the templates."""
        nodes = self.nodes
        functions = {
            "log_rate": nodes.log_rate,
            "log_error": nodes.log_error,
            "log_decay": _log_decay(nodes),
            "hubble": nodes.H_over_T2,
        }
        return {
            "edges": nodes.T,
            "starts": np.append(nodes.T[0], nodes.T),
            "segments": {name: Segments.through(nodes.T, own) for name, own in functions.items()},
            "provenance": self.provenance(atlas),
        }

    def provenance(self, atlas: Atlas) -> list[str]:
        """Lines that can stand in a comment of any of the languages."""
        rate, attrs = self.rate, atlas.record.attrs
        values = {name: getattr(rate, name) for name in SHOWN}
        numbers = ", ".join(f"{name} = {v:.6g}" for name, v in values.items() if np.isfinite(v))
        commit = attrs.get("commit", "unknown")
        lines = [
            f"Theory: {self.name}",
            f"Release: simcore {__version__}",
            f"Atlas: made by simcore {attrs['code_version']}, commit {commit}",
            f"Transition: {rate.transition or 'not in the table'}, with {numbers}",
            "Looked up from T = {:.6g} to {:.6g} GeV, and continued beyond.".format(*rate.range),
            *(f"Warning: {text}" for text in rate.warnings.split(SEPARATOR) if text),
            CITE,
        ]
        return [_inert(line) for line in lines]


def _inert(text: str) -> str:
    """Printable ASCII, without what would end a comment, open one, or continue it."""
    text = re.sub(r"[^ -~]|\\", "_", text).replace("??", "? ?").replace("coding", "Coding")
    return text.replace("(*", "( *").replace("*)", "* )")


def _log_decay(nodes: Nodes) -> NDArray:
    """ln Γ_B/T."""
    return nodes.log_rate + np.log(decay_per_rate(nodes.v_over_T))


def _needed(T: NDArray, values: NDArray) -> NDArray:
    """The nodes that keep straight lines within `TOLERANCE` of each of the `values`."""
    kept = [0]
    for end in range(2, T.size):
        start = kept[-1]
        share = (T[start:end] - T[start]) / (T[end] - T[start])
        line = values[:, [start]] + share * (values[:, [end]] - values[:, [start]])
        if abs(line - values[:, start:end]).max() > TOLERANCE:
            kept.append(end - 1)
    return np.array([*kept, T.size - 1])
