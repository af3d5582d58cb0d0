"""Chern-Simons diffusion in classical lattice SU(2)-Higgs theory."""

from importlib import import_module
from typing import Any

from simcore.base.version import __version__ as __version__

# Loaded on first use, so that a job imports only what it needs.
_EXPORTS = {
    "Ensemble": "point.ensemble",
    "Evolution": "measurements.diffusion.settings",
    "Window": "measurements.diffusion.settings",
    "Model": "theory.model",
    "Lattice": "lattice.geometry",
    "Fields": "lattice.field",
    "thermalise": "api",
    "evolve": "api",
    "measure": "api",
    "load_rate": "freeze_out.rate",
    "rate_of": "atlas.theories",
    "washout_of": "atlas.one_row",
    "atlas": "atlas",
    "models": "models",
}
__all__ = list(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module 'simcore' has no attribute {name!r}")
    module = import_module(f"simcore.{_EXPORTS[name]}")
    return module if _EXPORTS[name] == name else getattr(module, name)
