"""How much statistics a row asks for."""

from dataclasses import dataclass

from simcore.base.cautions import Kind
from simcore.base.columns import Settings, checked, column

MOST_CONFIGS = 100_000
FEWEST_CHAINS = 2  # an error bar needs two
FEWEST_WINDOW_STEPS = 4
MOST_WINDOWS = 50  # that would fit below the end of a fit window
FINEST_TARGET, FINEST_RATE_TARGET = 1e-5, 0.001  # of a critical y, and of a rate
DEFAULT_CAP = 20  # times the chains that a target is expected to need

EARLY_WINDOW = Kind(
    "early_window",
    "the fit window starts in the transient of early times, which can {effect}",
    "raise fit_min",
    "`fit_min` is below 20 under Hamilton's equations, or below β²/8 in an overdamped row.",
)


def narrowest_window(step: float, end: float) -> float:
    """The least width of a fit window that ends at `end`, with samples `step` apart."""
    return max(FEWEST_WINDOW_STEPS * step, end / MOST_WINDOWS)


@dataclass(frozen=True)
class Target(Settings):
    """How well a row's rate is to be known."""

    target_error: float | None = column(
        None, "Its relative error", minimum=FINEST_TARGET, maximum=10
    )
    max_configs: int | None = column(None, "The cap on that", minimum=1, maximum=MOST_CONFIGS)

    def __post_init__(self) -> None:
        """The column also serves for the absolute error of a critical y, which may be smaller."""
        super().__post_init__()
        if self.target_error:
            checked("target_error", self.target_error, float, minimum=FINEST_RATE_TARGET)


@dataclass(frozen=True)
class Sampling(Settings):
    configs: int = column(
        32,
        "At least this many configurations",
        minimum=1,
        maximum=MOST_CONFIGS,
        also="configurations n_configs n_conf n_cfg",
    )
    keep_fields: bool = column(True, "Or delete them once they are evolved")
