"""Theories whose couplings are computed. Each works wherever a table of couplings does."""

from simcore.theory.particle_models.base import Couplings, ParticleModel
from simcore.theory.particle_models.smeft import SMEFT
from simcore.theory.particle_models.standard import StandardModel

__all__ = ["SMEFT", "Couplings", "ParticleModel", "StandardModel"]
