"""The default step of the fourth-order integrator, for any couplings.

The charge is sampled after every step, and oscillates at sums of the modes' frequencies ω. A sum
that reaches 2π/dt is aliased into the rate, and resonates with the step, which heats the lattice.
Sums of three must stay well short of that. Sums of four are weak, of order 1/β², and may reach it
on a short trajectory. docs/validation.md has the measurements.
"""

from math import pi, sqrt

from simcore.theory.model import Model

INTEGRATOR = "omelyan4"
COARSEST = 0.5
THREE_WAVES, FOUR_WAVES = 1.825, pi / 2  # the largest ω dt that keeps such sums harmless
SHORT_RUN = 64  # times β²: in this time four waves heat by about 10⁻⁴
# Round numbers, so that the last bit of a coupling does not move a step and its address.
_DECADE = (0.4, 0.32, 0.25, 0.2, 0.16, 0.125, 0.1, 0.08, 0.0625, 0.05)
LADDER = [round(step / 10**n, 6) for n in range(3) for step in _DECADE]


def stiffness(model: Model) -> float:
    """The highest ω that matters: of the Higgs or the W field, and the links' thermal rotation."""
    W = 12 + 2 * max(model.v2 or 0, 0)
    return sqrt(max(model.highest_frequency**2, W) + 1 / model.beta)


def fine_step(model: Model) -> float:
    """For a trajectory of any length."""
    largest = FOUR_WAVES / stiffness(model)
    return next((step for step in LADDER if step <= largest), largest)


def default_step(model: Model, t_run: float) -> float:
    soft = COARSEST * stiffness(model) <= THREE_WAVES
    return COARSEST if soft and t_run <= SHORT_RUN * model.beta**2 else fine_step(model)
