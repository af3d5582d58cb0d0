"""Release 1.0's figures and tables by name."""

from importlib import import_module
from typing import Any

from simcore.config.plan import Plan
from simcore.presentation.products import makers, slug


def figure_names(plan: Plan) -> list[str]:
    return list(makers(plan, "FIGURES"))


def table_names(plan: Plan) -> list[str]:
    return list(makers(plan, "TABLES"))


def sheet_name(point_name: str) -> str:
    return f"points/{slug(point_name)}.png"


def maker(package: str, study: str | None, name: str) -> Any:
    """The function of this name in the study's module, or else among the general ones."""
    modules = [import_module(f"simcore.studies.{each}") for each in (study, "general") if each]
    return next((getattr(module, name) for module in modules if hasattr(module, name)), None)
