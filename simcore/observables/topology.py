"""N_CS(t) by calibrated cooling, after Ambjørn and Krasnitz, and Moore and Turok.

The improved charge is integrated along a cooled copy of the trajectory. Now and then that copy is
cooled on to a vacuum. The loop vacuum → path → vacuum must give an integer, the winding; what is
left over is the residue, the error of the integration, and is removed.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.lattice.field import Field
from simcore.lattice.kernel import Program, Sweep
from simcore.observables.cooling import Cooler, cooling_steps
from simcore.observables.vacuum import Descent


class CooledPath:
    """Follows the links `U`, and never writes to them."""

    def __init__(self, U: Field, depth: float, scratch: Field | None = None) -> None:
        self.cooler = Cooler(U.lattice, scratch)
        self.cooled = Field(U.lattice, 3, 4)
        self.descent = Descent(self.cooler)
        self._cool = self.cooler.cool(U, cooling_steps(depth))
        Program([*self._cool, self.cooler.take(self.cooled)]).run()

    def catch_up(self) -> list[Sweep]:
        """Bring the cooled copy up to date with U. The two sums add up to its ΔN_CS."""
        return [*self._cool, *self.cooler.follow(self.cooled)]

    def above_vacuum(self) -> float:
        """N_CS of the cooled copy minus that of its vacuum."""
        self.descent.links.packed[...] = self.cooled.packed
        return -self.descent.run()


def calibrate(
    increments: NDArray, above_vacuum: NDArray, marks: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """N_CS(t) − N_CS(0), and the winding and the residue of each loop.

    `above_vacuum[i]` was measured after `marks[i]` of the `increments`; the marks include both
    ends. Each residue is taken out evenly along its loop.
    """
    path = np.concatenate([[0.0], np.cumsum(increments)])
    loops = np.diff(path[marks] - above_vacuum)
    winding = np.rint(loops)
    residue = loops - winding
    error = np.interp(np.arange(path.size), marks, np.concatenate([[0.0], np.cumsum(residue)]))
    return path - error, winding.astype(np.int32), residue
