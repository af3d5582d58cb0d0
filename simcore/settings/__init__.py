"""The inputs of chains, trajectories and fits."""

from simcore.base.columns import Settings, digest
from simcore.base.moved import from_release_1 as __getattr__  # noqa: F401
from simcore.settings.ensemble import Ensemble, check_step, count
from simcore.settings.evolution import Evolution, Origins, Window

__all__ = ["Ensemble", "Evolution", "Origins", "Settings", "Window"]
__all__ += ["check_step", "count", "digest"]
