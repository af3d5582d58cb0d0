"""The chains that are held on the top, and those that shoot from there."""

from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from simcore.dynamics.sphaleron import plant_sphaleron
from simcore.dynamics.sweeper import SCALAR_SWEEPS, STRIDES
from simcore.errors import SimulationError
from simcore.measurements.barrier.deep_chain import is_heavy
from simcore.measurements.barrier.free_chain import (
    DEEP_SCALAR_SWEEPS,
    N_BINS,
    FreeChain,
    Samples,
    is_deep,
    relaxes_quickly,
)
from simcore.measurements.barrier.path import depth_in_phase
from simcore.measurements.barrier.settings import Rung
from simcore.measurements.barrier.shots import is_steep, motion_of, ridge_weight, shoot
from simcore.observables.height import energy_slice

ACCEPTANCE = 0.58
STRIDE_SPREAD = 4  # the shorter strides free a chain from a narrow part of the top
# Up to this depth in the phase a sphaleron hardly changes the Higgs field. The least number of
# chains then has more statistics than a ladder needs, and their moves are kept short and cheap.
SYMMETRIC_DEPTH, LONGEST_SYMMETRIC_STRIDE = 0.5, STRIDES.index((0.0, 2))
UPDATES_PER_SHOT = 25
LEAST_RIDGE_WEIGHT = 0.05  # of its mean, in spacing the shots
TUNING_GAIN = 0.5
TOP_BURN_IN, SHOT_TUNING = 0.75, 0.25  # in blocks


def _is_spare(rung: Rung) -> bool:
    return (
        rung.role == "top"
        and rung.model.higgs
        and not is_deep(rung)
        and depth_in_phase(rung, rung.model) < SYMMETRIC_DEPTH
    )


class TopChain(FreeChain):
    """Starts from a planted sphaleron, and refuses the moves of the links that leave the top."""

    PRECISE = False  # whether it needs more of n than the side of the top that it is on

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.tuning["stride"] = 0.0
        self.scalar_sweeps = DEEP_SCALAR_SWEEPS if is_deep(rung) else SCALAR_SWEEPS

    def starts_broken(self) -> bool:
        """Where φ is heavy, a start at φ = 0 orders into domains. On a coarse lattice their defects
        are pinned, and the short moves on the top do not remove them within the burn-in."""
        return super().starts_broken() or is_heavy(self.rung)

    def update(self, rng: np.random.Generator) -> bool:
        self.sums = self.sweeper.stir(rng, self.scalar_sweeps)
        self.save()
        stride = round(self.tuning["stride"]) - int(STRIDE_SPREAD * rng.random())
        self.sweeper.move(max(stride, 0), backwards=rng.random() < 0.5)
        top = self.rung.barrier_top
        if abs(n := self.height(top, self.PRECISE)) > top:
            self.n = n
            return True
        self.restore()
        return False

    def sample(self, rng: np.random.Generator) -> Samples:
        samples = Samples()
        for _ in range(self.rung.block):
            samples.accepted.append(self.update(rng))
            self.measure(samples)
            samples.n.append(self.n)
            samples.on_top.append(True)
        return samples

    def plant(self) -> None:
        """The two phases get two sizes."""
        rung = self.rung
        plant_sphaleron(self.fields, rung.N / (3 if self.index % 2 else 4))
        self.n = self.height()
        if not abs(self.n) > rung.barrier_top:
            raise SimulationError(
                f"cooling to depth {rung.depth:g} leaves no sphaleron: lower barrier_depth"
            )

    def burn_in(self, rng: np.random.Generator) -> None:
        """Also tunes the stride, which then stays fixed."""
        self.plant()
        rung, strides = self.rung, []
        longest = LONGEST_SYMMETRIC_STRIDE if _is_spare(rung) else len(STRIDES) - 1
        for _ in range(
            round(rung.block * (TOP_BURN_IN if relaxes_quickly(rung) else 2 * TOP_BURN_IN))
        ):
            accepted = TopChain.update(self, rng)
            stride = self.tuning["stride"] + TUNING_GAIN * (float(accepted) - ACCEPTANCE)
            self.tuning["stride"] = min(max(stride, 0), longest)
            strides.append(self.tuning["stride"])
        self.tuning["stride"] = float(round(np.mean(strides[len(strides) // 2 :])))


def _spacing(mean_weight: SupportsFloat) -> float:
    return UPDATES_PER_SHOT * max(float(mean_weight), LEAST_RIDGE_WEIGHT)


class ShotChain(TopChain):
    """Adds up g(n), and shoots whenever the sum has grown by `spacing`."""

    PRECISE = True

    def __init__(self, rung: Rung, index: int, threads: int = 1) -> None:
        super().__init__(rung, index, threads)
        self.motion, self.flux = motion_of(rung, self.fields), 0.0
        self.tuning |= {"spacing": 0.0, "credit": 0.0, "interval": self.motion.interval}

    def burn_in(self, rng: np.random.Generator) -> None:
        super().burn_in(rng)
        weights = []
        for _ in range(round(self.rung.block * SHOT_TUNING)):
            TopChain.update(self, rng)
            weights.append(ridge_weight(self.n, self.rung.barrier_top))
        spacing = _spacing(np.mean(weights))
        self.tuning |= {"spacing": spacing, "credit": spacing * rng.random()}

    def respace(self) -> None:
        """By all the blocks so far, since the burn-in sees too little of n."""
        middles, counts = (N_BINS[1:] + N_BINS[:-1]) / 2, np.sum(self.rows["histogram"], axis=0)
        spacing = _spacing(np.average(ridge_weight(middles, self.rung.barrier_top), weights=counts))
        self.tuning["credit"] *= spacing / self.tuning["spacing"]
        self.tuning["spacing"] = spacing

    def update(self, rng: np.random.Generator) -> bool:
        accepted, top, rows = super().update(rng), self.rung.barrier_top, self.rows
        self.tuning["credit"] += float(ridge_weight(self.n, top))
        if self.tuning["credit"] >= self.tuning["spacing"]:
            self.tuning["credit"] -= self.tuning["spacing"]
            self.save()
            steep = is_steep(self.rung)
            shot = shoot(self.motion, lambda: self.height(top), self.restore, top, rng, steep)
            self.flux += self.tuning["spacing"] * shot.flux(top, self.motion.interval)
            if not rows["density"] or (shot.winding and not any(rows["winding"])):
                rows["density"] = list(energy_slice(self.fields.U, self.rung.depth))
            rows["n"].extend(shot.n.astype(np.float32))
            rows["looks"].append(shot.n.size)
            rows["finished"].append(int(shot.finished))
            for name in ("winding", "slip", "origin"):
                rows[name].append(getattr(shot, name))
        return accepted

    def block(self, rng: np.random.Generator) -> dict[str, ArrayLike]:
        if self.rows.get("histogram"):
            self.respace()
        self.flux = 0.0
        return super().block(rng) | {"flux": self.flux / self.rung.block}
