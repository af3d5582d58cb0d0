"""A lattice's first-order transition, as the cosmology takes it.

The jump, the rate and T_c are the lattice's own. The atlas gives the slope of y_c in x, the height
of the wall's barrier at that jump, and what another x would change.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.atlas.critical_line import critical_line
from simcore.atlas.grid import load
from simcore.atlas.profile import height, rise_along
from simcore.freeze_out.rate import NARROWEST_GAP
from simcore.freeze_out.reheating import LEAST_RISE, ThermalMass
from simcore.theory.epochs import Theory, Track
from simcore.theory.standard_model import DEGREES_OF_FREEDOM


def thermal_mass(couplings: Theory, T: NDArray, T_c: float) -> ThermalMass:
    """At the temperatures `T`, as a batch of one, with the depth counted from this T_c."""
    rows, atlas = Track(*couplings.columns[:, np.newaxis]), load()
    apart = np.diff(rows.T[0], prepend=0) > NARROWEST_GAP  # both phases have a row at T_c
    rows = rows.only(np.s_[:, apart])
    heights = height(atlas, rows.at(np.append(T, T_c)[np.newaxis]))
    rise = rise_along(rows.T, height(atlas, rows), T[np.newaxis])
    return ThermalMass(heights[:, -1:] - heights[:, :-1], rise)


def expected_spinodal(couplings: Theory, T_c: float) -> float:
    """The depth y_c − y at which the symmetric phase ends, before anything is measured."""
    plasma = Track.of(couplings, np.array([T_c]))
    line = critical_line(load(), plasma, np.array([LEAST_RISE]), DEGREES_OF_FREEDOM)
    return line.wall_with(line.jump_at(plasma.x)).spinodal.item()
