"""Where everything lives in the results folder.

Under `store/`, a result's path holds a digest of its inputs: its settings, the digest of the
stage before it, and its stage's algorithm version. What exists there is therefore up to date,
whatever the names, the order of the rows or the time stamps.
"""

import re
import unicodedata
from dataclasses import asdict
from functools import cache
from pathlib import Path

from simcore.config.plan import Plan, Point
from simcore.resources import PACKAGE, PROJECT
from simcore.settings import Ensemble, Twins, digest

# Raise a stage's version when a change alters its results beyond rounding.
ALGORITHM = {"equilibrate": 1, "evolve": 1, "average": 1, "fit": 1, "lyapunov": 1}


@cache
def presentation_digest() -> str:
    """Of the code that draws and tabulates: editing it redraws, and simulates nothing."""
    sources = [
        *(
            path
            for name in ("analysis", "plots", "studies")
            for path in (PACKAGE / name).glob("*.py")
        ),
        *(PACKAGE / "data").glob("*.tsv"),
        *(PROJECT / "workflow" / "report").glob("*.j2"),
        PACKAGE / "__init__.py",
    ]
    return digest([source.read_text(encoding="utf-8") for source in sorted(sources)])


def _key(what: Ensemble | Twins, *inputs: object) -> str:
    return f"N{what.N}-beta{what.beta:g}-{digest(*inputs)[:16]}"


def twins_key(twins: Twins) -> str:
    return _key(twins, ALGORITHM["lyapunov"], ALGORITHM["equilibrate"], asdict(twins))


def history_name(chain: int | str) -> str:
    return f"history-{chain}.nc"


def trajectories_name(chain: int | str) -> str:
    return f"trajectories-{chain}.nc"


def slug(name: str) -> str:
    """A file name for a point: its name if that is safe on any disk, else a digest is added."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", name):
        return name
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[A-Za-z0-9]+", plain))[:40] or "point"
    return f"{stem}-{digest(name)[:8]}"


class Keys:
    """The address of each stage of one point."""

    def __init__(self, point: Point) -> None:
        ensemble, evolution = point.ensemble, asdict(point.evolution)
        if not point.evolution.topology:
            for unused in ("cool_interval", "cool_depth", "calibrate_interval"):
                del evolution[unused]
        self.equilibrate = _key(ensemble, ALGORITHM["equilibrate"], asdict(ensemble))
        self.evolve = _key(ensemble, ALGORITHM["evolve"], self.equilibrate, evolution)
        origins, window = asdict(point.origins), asdict(point.window)
        self.average = _key(ensemble, ALGORITHM["average"], self.evolve, point.chains, origins)
        self.fit = _key(ensemble, ALGORITHM["fit"], self.average, window)
        self.sheet = _key(ensemble, self.fit, presentation_digest())


class Layout:
    """Paths as text, so that a key or a chain may also be a Snakemake wildcard."""

    def __init__(self, results: str | Path) -> None:
        self.results = Path(results)
        self.store = self.results / "store"

    def parameters(self, key: str) -> str:
        return f"{self.store}/equilibrate/{key}/parameters.nc"

    def fields(self, key: str, chain: int | str) -> str:
        return f"{self.store}/equilibrate/{key}/fields-{chain}.nc"

    def history(self, key: str, chain: int | str) -> str:
        return f"{self.store}/equilibrate/{key}/{history_name(chain)}"

    def trajectories(self, key: str, chain: int | str) -> str:
        return f"{self.store}/evolve/{key}/{trajectories_name(chain)}"

    def average(self, key: str) -> str:
        return f"{self.store}/average/{key}/average.nc"

    def fit(self, key: str) -> str:
        return f"{self.store}/fit/{key}/fit.nc"

    def sheet(self, key: str) -> str:
        return f"{self.store}/sheet/{key}/sheet.png"

    def twins(self, key: str) -> str:
        return f"{self.store}/lyapunov/{key}/distances.nc"

    def log(self, stage: str, key: str, job: int | str = "job") -> str:
        return f"{self.store}/{stage}/{key}/logs/{job}.log"

    def plan_folder(self, plan: Plan) -> Path:
        """Holds the plan as a run started with it, and the logs of the jobs that present it."""
        return self.store / "plan" / digest(plan.to_json(), presentation_digest())[:16]

    def product(self, name: str) -> str:
        """A file for people: a table, a figure, the report."""
        return f"{self.results}/{name}"

    def folders_in_use(self, plan: Plan) -> set[Path]:
        used = {
            self.plan_folder(plan),
            *(self.store / "lyapunov" / twins_key(t) for t in plan.twins),
        }
        for point in plan.points:
            used.update(self.store / stage / key for stage, key in vars(Keys(point)).items())
        return used
