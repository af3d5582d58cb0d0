"""What the chains of a ladder cost."""

from simcore.measurements.barrier.free_chain import is_deep
from simcore.measurements.barrier.settings import ChainId, Rung
from simcore.measurements.barrier.work_method import chain_blocks
from simcore.tasks.costs import BASE_MB, Cost, Machine, field_factor, numbers_mb

# Of a block, for each of the updates that `Rung.block` names, in steps of the Hamilton evolution.
UPDATE_STEPS = {"free": 6.5, "counting": 13, "top": 16, "shots": 31, "lift": 16}
# The share of that which is in sweeps of one colour. The rest cools and evolves.
IN_SWEEPS = {"free": 0.9, "counting": 0.65, "top": 0.6, "shots": 0.25, "lift": 0.5}
GAUSS_FACTOR = 1.35
SHALLOW_SHOT_FACTOR = 2.0  # near the crossover a shot takes long to settle
PYTHON_SECONDS = 3e-6  # for each of those steps, at any N
BURN_IN, CHAIN_SECONDS = 1.0, 0.03  # in blocks; and to set a chain up and store it
NUMBERS, CHAIN_MB = 300, 0.05  # a site, in memory; and on the disk


def kind_of(rung: Rung) -> str:
    """Its role, unless it counts the top, which doubles the work of a free chain."""
    return "counting" if rung.role == "free" and not is_deep(rung) else rung.role


def chain_cost(chain_id: ChainId, machine: Machine) -> Cost:
    rung = chain_id.rung
    kind, lattice = kind_of(rung), (rung.N, rung.precision)
    step = IN_SWEEPS[kind] * machine.sweep_seconds(*lattice)
    step += (1 - IN_SWEEPS[kind]) * machine.step_seconds(*lattice)
    step *= field_factor(rung.model) * (GAUSS_FACTOR if rung.gauss else 1)
    steps = (chain_blocks(*chain_id) + BURN_IN) * rung.block * UPDATE_STEPS[kind]
    if kind == "shots" and not is_deep(rung):
        steps *= SHALLOW_SHOT_FACTOR
    seconds = CHAIN_SECONDS + steps * (step + PYTHON_SECONDS)
    return Cost(seconds, BASE_MB + numbers_mb(NUMBERS, *lattice), CHAIN_MB)
