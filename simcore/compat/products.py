"""Figures and tables by name, and the functions that have changed their module."""

# ruff: noqa: F401
from importlib import import_module
from pathlib import Path
from typing import Any

from simcore.config.plan import Plan
from simcore.measurements import lyapunov as _stage
from simcore.measurements.lyapunov import study as _study
from simcore.measurements.lyapunov.study import QUOTED_LYAPUNOV, exponent, lyapunov_table
from simcore.measurements.lyapunov.twins import twin_distances
from simcore.presentation.figures import figures
from simcore.presentation.products import (
    CAPTIONS,
    FIGURE_FORMATS,
    REPORT,
    SUMMARY,
    TABLE_FORMATS,
    drawn,
    makers,
    slug,
)
from simcore.stages.analyse import sheet
from simcore.studies.general import kappa_vs_beta


def lyapunov(*arguments: Any, **named: Any) -> Any:
    """Both the figure, which takes the results, and the stage had this name."""
    figure = len(arguments) + len(named) == 1
    return (_study.lyapunov if figure else _stage.lyapunov)(*arguments, **named)


def figure_names(plan: Plan) -> list[str]:
    return list(makers(plan, "FIGURES"))


def table_names(plan: Plan) -> list[str]:
    return list(makers(plan, "TABLES"))


def sheet_name(point_name: str) -> str:
    return f"points/{slug(point_name)}.png"


def maker(package: str, study: str | None, name: str) -> Any:
    return getattr(
        import_module(f"simcore.studies.{study or 'general'}"), name, globals().get(name)
    )
