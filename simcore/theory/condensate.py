"""The condensate ⟨φ†φ⟩/g₃² at the scale g₃²: the derivative of the free energy by y.

    ⟨φ†φ⟩/g₃² = β²⟨|φ|²⟩/4 − Σβ/8π − (3 + z) [ln(3β/2) + 0.66796]/16π²

with ⟨|φ|²⟩ the lattice's mean a site. If improved, β′ stands in it, and it is multiplied by
(β/β′)³ ∂y′/∂y. The arguments β, x and z are always the unprimed ones.
"""

from math import inf, log, pi, sqrt

from simcore.theory import three_d
from simcore.theory.three_d import BROKEN, SIGMA, SYMMETRIC

TWO_LOOP_CONSTANT = 0.66796
FIT_CONSTANT, FIT_X, FIT_SPACING = -0.0643, -0.1, -0.035  # of `expected_y_c`
FIT_Z = 0.035
FIT_W_MASS = 0.17  # of (m_W a)², by which a lattice weakens the W loop
JUMP_DOUBLING_X, JUMP_POWER = 0.029, 1.4  # fitted too; the second is of `cubic_factor`
CROSSOVER_CONDENSATE = 0.2  # about that of the end point, and where windings become rare
BARRIER_SHARE = 0.3  # of the jump: where the free energy between the phases is highest


def _beta_and_factor(beta: float, x: float, improved: bool, z: float) -> tuple[float, float]:
    if not improved:
        return beta, 1.0
    primed_beta, _, dy_primed_dy = three_d.improve(beta, x, 1.0, z)
    return primed_beta, (beta / primed_beta) ** 3 * dy_primed_dy


def condensate_slope(beta: float, x: float, improved: bool = True, z: float = 0.0) -> float:
    """d condensate/d⟨|φ|²⟩, which turns errors and differences of the one into the other's."""
    lattice_beta, factor = _beta_and_factor(beta, x, improved, z)
    return factor * lattice_beta**2 / 4


def condensate(phi2: float, beta: float, x: float, improved: bool = True, z: float = 0.0) -> float:
    """⟨φ†φ⟩/g₃². It can be slightly negative in the symmetric phase."""
    lattice_beta, factor = _beta_and_factor(beta, x, improved, z)
    one_loop = SIGMA * lattice_beta / (8 * pi)
    two_loop = (3 + z) * (log(1.5 * lattice_beta) + TWO_LOOP_CONSTANT) / (16 * pi**2)
    return condensate_slope(beta, x, improved, z) * phi2 - factor * (one_loop + two_loop)


def v_over_T(condensate: float, g3sq_over_T: float) -> float:
    """√(2 · condensate · g₃²/T), and 0 for a negative condensate."""
    return sqrt(2 * g3sq_over_T * max(condensate, 0.0))


def expected_y_c(x: float, beta: float = inf, improved: bool = True, z: float = 0.0) -> float:
    """Roughly where the transition lies, or the crossover beyond it.

    One loop, the running of the mass from g₃² to the W mass, and terms fitted to our own runs.
    The route of a transition's chains follows it, so a change needs a new version of their stage.
    """
    if not improved and beta < inf:
        # This lattice is the improved one of a coarser spacing and a smaller x.
        coarser = beta - three_d.improved_beta(0)
        shift = three_d.improve(coarser, x, 0, z).x * coarser / beta - x
        smaller = x * coarser / beta - shift
        return three_d.improve(coarser, smaller, expected_y_c(smaller, coarser, z=z), z).y
    running = -three_d.running(0, z) * log(x) / (16 * pi**2)
    one_loop = three_d.critical_y(x, z)
    one_loop /= 1 + FIT_W_MASS * (4 * three_d.w_mass(x, one_loop, z) / beta) ** 2
    return one_loop + running + FIT_CONSTANT + FIT_X * x + FIT_SPACING / beta + FIT_Z * z


def expected_jump(x: float, z: float = 0.0) -> float:
    """Roughly, of the condensate at y_c: one loop, and a part that closes it at the end point."""
    if x >= (end := three_d.end_point(z)):
        return 0.0
    q = three_d.cubic_factor(z)
    one_loop = q**2 / (128 * pi**2 * x**2)
    return one_loop * (1 + (x / (JUMP_DOUBLING_X * q**JUMP_POWER)) ** 1.5) * sqrt(1 - x / end)


def dividing_condensate(x: float, z: float = 0.0) -> float:
    """Below it a chain is in the symmetric phase. In a crossover that is only a convention."""
    return max(CROSSOVER_CONDENSATE, BARRIER_SHARE * expected_jump(x, z))


def dividing_phi2(beta: float, x: float, improved: bool = True, z: float = 0.0) -> float:
    """The same, as the lattice's ⟨|φ|²⟩."""
    above_zero = dividing_condensate(x, z) - condensate(0, beta, x, improved, z)
    return above_zero / condensate_slope(beta, x, improved, z)


def phase_of(condensate: float, x: float, z: float = 0.0) -> str:
    return BROKEN if condensate > dividing_condensate(x, z) else SYMMETRIC
