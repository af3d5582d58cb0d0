"""figures: the plots and tables of a plan, drawn from stored results."""

import json
import zlib
from pathlib import Path

import xarray as xr

from simcore.config.plan import Plan
from simcore.measurements.results import Results
from simcore.storage import netcdf, tables
from simcore.storage.atomic import replacing, write_text
from simcore.storage.figures import save, styled
from simcore.tasks.measurement import Measurement
from simcore.tasks.stage import SHEET
from simcore.tasks.store import Store
from simcore.workflow.presentation import products
from simcore.workflow.presentation.ledger import Ledger
from simcore.workflow.presentation.summary import MEANINGS, tabulate

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def figures(plan: Path) -> None:
    current = Plan.read(plan)
    with Ledger(current.results).writing(products.drawn(current)):
        _draw(current, Store(current.results))


def _draw(current: Plan, store: Store) -> None:
    def data(measurement: Measurement) -> xr.Dataset:
        return store.read(measurement).to_xarray()

    results = Results(
        tabulate(current),
        lambda row: data(current.points[row].measurements[0]),
        list(map(data, current.measurements)),
    )
    captions: dict[str, dict[str, str]] = {"figures": {}, "tables": {}}
    for name, maker in products.makers(current, "FIGURES").items():
        with styled():
            figure, captions["figures"][name] = maker(results)
            for kind in products.FIGURE_FORMATS:
                save(figure, Path(store.product(f"figures/{name}.{kind}")))
    for name, maker in products.makers(current, "TABLES").items():
        frame, caption = maker(results)
        captions["tables"][name], path = caption, Path(store.product(f"tables/{name}"))
        attrs = {"caption": caption, "seed": current.seed}
        tables.write_csv(path.with_suffix(".csv"), frame)
        tables.write_netcdf(path.with_suffix(".nc"), frame, "row", attrs, MEANINGS)
        tables.write_latex(path.with_suffix(".tex"), frame)
    for name, maker in products.makers(current, "FILES").items():
        netcdf.write(Path(store.product(f"{name}.nc")), name, maker(results))
    for point in current.points:
        for name, measurement in products.diagnostics(point).items():
            drawn, _ = store.result(measurement, SHEET)
            image = _whole_png(drawn)
            with replacing(Path(store.product(name))) as temporary:
                temporary.write_bytes(image)
    write_text(Path(store.product(products.CAPTIONS)), json.dumps(captions, indent=1))


def _whole_png(path: Path) -> bytes:
    """Each of its chunks has a checksum, and the last is IEND."""
    image, start = path.read_bytes(), len(PNG_SIGNATURE)
    while image.startswith(PNG_SIGNATURE) and start < len(image):
        end = start + 8 + int.from_bytes(image[start : start + 4])
        if zlib.crc32(image[start + 4 : end]).to_bytes(4) != image[end : end + 4]:
            break
        if image[start + 4 : end] == b"IEND":
            return image
        start = end + 4
    raise netcdf.DamagedFile(path, "it is not a whole image")
