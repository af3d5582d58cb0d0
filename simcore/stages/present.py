"""sheet and figures: the plots and tables of a plan, drawn from stored results."""

import json
from importlib import import_module
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from simcore import products
from simcore.config.plan import Plan
from simcore.plots.sheet import diagnostic_sheet
from simcore.plots.style import styled
from simcore.storage import netcdf
from simcore.storage.atomic import replacing, write_text
from simcore.storage.layout import Keys, Layout, twins_key


def _save(figure: Figure, path: Path, dpi: int = 200) -> None:
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else {}
    with replacing(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:], dpi=dpi, metadata=metadata)


def sheet(average: Path, fit: Path, output: Path) -> None:
    averages, fitted = netcdf.read(average, "average"), netcdf.read(fit, "fit")
    with styled():
        _save(diagnostic_sheet(averages.to_xarray(), fitted.to_xarray()), output, dpi=100)


def maker(package: str, study: str | None, name: str) -> Any:
    """The function called `name` in the study's module, or else in the general one."""
    modules = [import_module(f"simcore.{package}.{m}") for m in filter(None, (study, "general"))]
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def figures(plan: Path) -> None:
    from simcore.stages.summary import tabulate
    from simcore.storage import tables
    from simcore.studies.results import Results

    current = Plan.read(plan)
    layout = Layout(current.results)

    def average(row: int) -> Any:
        path = layout.average(Keys(current.points[row]).average)
        return netcdf.read(Path(path), "average").to_xarray()

    twins = [Path(layout.twins(twins_key(twins))) for twins in current.twins]
    distances = [netcdf.read(path, "distances").to_xarray() for path in twins]
    results = Results(tabulate(current), average, distances)
    captions: dict[str, dict[str, str]] = {"figures": {}, "tables": {}}
    for name in products.figure_names(current):
        with styled():
            figure, captions["figures"][name] = maker("plots", current.study, name)(results)
            for kind in products.FIGURE_FORMATS:
                _save(figure, Path(layout.product(f"figures/{name}.{kind}")))
    for name in products.table_names(current):
        frame, caption = maker("studies", current.study, f"{name}_table")(results)
        captions["tables"][name], path = caption, Path(layout.product(f"tables/{name}"))
        attrs = {"caption": caption, "seed": current.points[0].ensemble.seed}
        tables.write_csv(path.with_suffix(".csv"), frame)
        tables.write_netcdf(path.with_suffix(".nc"), frame, "row", attrs)
        tables.write_latex(path.with_suffix(".tex"), frame)
    for point in current.points:
        image = _whole_png(Path(layout.sheet(Keys(point).sheet)))
        with replacing(Path(layout.product(products.sheet_name(point.name)))) as temporary:
            temporary.write_bytes(image)
    write_text(Path(layout.product(products.CAPTIONS)), json.dumps(captions, indent=1))


def _whole_png(path: Path) -> bytes:
    image = path.read_bytes()
    if image[-8:-4] != b"IEND":
        raise netcdf.DamagedFile(path, "the image is cut short")
    return image
