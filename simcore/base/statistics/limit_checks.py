"""Reasons to distrust a continuum limit."""

from collections.abc import Collection, Iterator

from simcore.base.cautions import Caution, Kind
from simcore.base.statistics.curves import Fitted

POOR_FIT = 0.01  # the chance of its χ²
UNEQUAL_SIDES = 1.1

POOR_LIMIT = Kind(
    "poor_limit",
    "the lattices lie off a line in the spacing ({name}: chi2 = {chi2:.1f} for {dof}), so the "
    "continuum limit is doubtful and its error was widened",
    "add a finer lattice, and drop the coarsest",
    "The fit of the continuum limit has a χ² whose chance is below 1%.",
)
UNEQUAL_BOXES = Kind(
    "unequal_boxes",
    "the boxes differ in size (g3^2 L from {small:.3g} to {large:.3g}), so the continuum limit "
    "mixes the effects of the volume and of the spacing",
    "give every lattice the same N/beta",
    "The lattices of a continuum limit differ by over a tenth in their physical size.",
)


def poor_limit(name: str, fit: Fitted) -> Iterator[Caution]:
    from scipy.special import chdtrc

    if fit.dof and chdtrc(fit.dof, fit.chi2) < POOR_FIT:
        yield POOR_LIMIT(name=name, chi2=fit.chi2, dof=fit.dof)


def unequal_boxes(sides: Collection[float]) -> Iterator[Caution]:
    """`sides` are g₃²L."""
    if max(sides) > UNEQUAL_SIDES * min(sides):
        yield UNEQUAL_BOXES(small=min(sides), large=max(sides))
