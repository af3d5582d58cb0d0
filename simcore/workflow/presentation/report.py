"""report: one HTML file with every figure and table in it, which opens offline."""

import base64
import json
from importlib.metadata import version
from pathlib import Path

import jinja2

from simcore.base.resources import PROJECT
from simcore.base.version import __version__
from simcore.config.plan import Plan
from simcore.measurements.registry import MEASUREMENTS, STAGES
from simcore.storage import tables
from simcore.storage.atomic import write_text
from simcore.tasks.store import Store
from simcore.workflow.presentation import products
from simcore.workflow.presentation.ledger import Ledger

SHOWN = (
    *("name", "N", "beta", "v2", "configs", "kappa", "kappa_err", "kappa_syst"),
    *("kappa_top", "kappa_top_err", "log_kappa_top", "log_kappa_top_err"),
    *("log_kappa_prime", "log_kappa_prime_err", "kappa_prime_limit", "T_star", "T_star_err"),
    *("kappa_top_limit", "log_rate", "log_rate_err", "link", "link_err"),
)
HEADLINES = [
    n + err for kind in MEASUREMENTS.values() for n in kind.HEADLINE for err in ("", "_err")
]
LIBRARIES = ("numpy", "numba", "scipy", "xarray", "netCDF4", "matplotlib", "snakemake")


def report(plan: Path) -> None:
    current = Plan.read(plan)
    store = Store(current.results)

    def product(name: str) -> Path:
        return Path(store.product(name))

    def image(name: str) -> str:
        return "data:image/png;base64," + base64.b64encode(product(name).read_bytes()).decode()

    captions = json.loads(product(products.CAPTIONS).read_text(encoding="utf-8"))
    summary = tables.read_netcdf(product("summary.nc"))
    shown = [name for name in dict.fromkeys([*SHOWN, *HEADLINES, "warnings"]) if name in summary]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PROJECT / "workflow" / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("report.html.j2").render(
        summary=tables.readable(summary[shown]),
        topology="kappa_top" in summary,
        columns=list(summary),
        figures=[(n, text, image(f"figures/{n}.png")) for n, text in captions["figures"].items()],
        tables=[
            (name, text, tables.readable(tables.read_netcdf(product(f"tables/{name}.nc"))))
            for name, text in captions["tables"].items()
        ],
        points=[
            (
                point,
                list(map(image, products.diagnostics(point))),
                list(map(store.known_tasks, point.measurements)),
            )
            for point in current.points
        ],
        seed=current.seed,
        versions={"simcore": __version__, **{name: version(name) for name in LIBRARIES}},
        algorithms={name: s.version for name, s in STAGES.items() if not callable(s.version)},
    )
    with Ledger(current.results).writing([products.REPORT]):
        write_text(product(products.REPORT), page)
