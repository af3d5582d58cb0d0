"""The files for people that a plan yields, by their names in the results folder."""

from simcore.config.plan import Plan
from simcore.storage.layout import slug

SUMMARY = ("summary.csv", "summary.nc")
REPORT = "report.html"
CAPTIONS = "figures/captions.json"
FIGURE_FORMATS, TABLE_FORMATS = ("png", "pdf"), ("csv", "nc", "tex")

FIGURES = {
    "paper": ("f1", "f2", "f3", "f4a", "f4b", "f6", "f6a", "f7"),
    "topology": ("both_measures", "rates", "kappa_q"),
    "pure_gauge": ("volume_scan", "spacing_trend"),
    "cross_checks": ("cross_checks",),
}
TABLES = {
    "paper": ("table1", "table2", "volume", "spacing", "estimates"),
    "topology": ("topology",),
    "pure_gauge": ("pure_gauge", "trend"),
    "cross_checks": ("cross_checks",),
}


def figure_names(plan: Plan) -> list[str]:
    return [*FIGURES.get(plan.study or "", ()), "kappa_vs_beta", *["lyapunov"] * bool(plan.twins)]


def table_names(plan: Plan) -> list[str]:
    return [*TABLES.get(plan.study or "", ()), *["lyapunov"] * bool(plan.twins)]


def sheet_name(point_name: str) -> str:
    return f"points/{slug(point_name)}.png"


def drawn(plan: Plan) -> list[str]:
    """What the stage `figures` writes."""
    return [
        *(f"figures/{name}.{kind}" for name in figure_names(plan) for kind in FIGURE_FORMATS),
        *(f"tables/{name}.{kind}" for name in table_names(plan) for kind in TABLE_FORMATS),
        *(sheet_name(point.name) for point in plan.points),
        CAPTIONS,
    ]
