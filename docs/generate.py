"""Writes the pages of the manual that are made from the code. `make docs` runs it."""

import inspect
import pkgutil
import re
from collections.abc import Callable, Iterator
from dataclasses import MISSING, fields, is_dataclass
from importlib import import_module
from pathlib import Path
from string import Formatter
from types import ModuleType
from typing import Any

import simcore
from simcore.base.cautions import KINDS, Kind
from simcore.base.columns import Settings

NOTICE = "<!-- `make docs` writes this page from the code. Edit the code, not the page. -->"
EXAMPLES = "[lattice-runs.md](lattice-runs.md#from-python) has examples of simulations from Python."

# After the names that `simcore` exports. A module alone stands for all that it defines.
REFERENCE = {
    "Results and failures": [
        "freeze_out.rate:Rate",
        "base.cautions:Caution",
        "errors",
    ],
    "Models": ["models:ParticleModel Couplings StandardModel SMEFT"],
    "Theory": ["theory.three_d", "theory.standard_model", "theory.reduction", "theory.sphaleron"],
    "Fields and kernels": [
        "dynamics.integrator:integrate",
        "dynamics.hamiltonian:measure Bulk",
        "dynamics.overdamped:Overdamped",
        "observables.charge:charge",
        "lattice.kernel:formula Formula",
    ],
    "Adding a measurement": [
        "base.columns:Settings column",
        "base.record:Record",
        "base.cautions:Kind",
        "tasks.stage:File Stage Task",
        "tasks.measurement:Measurement Cells",
    ],
}
# Warnings are grouped by the place that declares them. The first match counts.
WARNING_GROUPS = {
    "The input": ("config", "base.parsing", "point"),
    "A table of couplings": ("theory.couplings",),
    "The box, the spacing and the phase": ("theory",),
    "Any lattice run": ("measurements.ensemble", "tasks", "base.statistics"),
    "Diffusion under Hamilton's equations": ("measurements.diffusion",),
    "Diffusion under overdamped dynamics": ("measurements.overdamped",),
    "Rates too small to count": ("measurements.barrier",),
    "First-order transitions": ("measurements.transition", "measurements.washout"),
    "Γ(T) and freeze-out": ("freeze_out", "measurements.history"),
    "The atlas": ("atlas", "measurements.atlas"),
    "The run": ("",),
}
WARNINGS_INTRODUCTION = """\
A number that cannot be trusted says so in the column `warnings` of its table. Several warnings are
separated by semicolons, and an empty cell means that every check passed. `simcore plan` prints
those that follow from the input, before anything runs. In the code each is a
[`Caution`](reference.md#caution), with the `code` that is listed here. The
[glossary](lattice-runs.md#glossary) explains the words of lattice runs."""


def table(header: list[str], rows: list[list[str]]) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


def declared_kinds() -> Iterator[tuple[str, Kind]]:
    """Each with the module of `simcore` whose source assigns it."""
    for found in pkgutil.walk_packages(simcore.__path__, "simcore."):
        spec = found.module_finder.find_spec(found.name)  # type: ignore[call-arg]
        source = Path(spec.origin).read_text(encoding="utf-8")
        for name in re.findall(r"^(\w+) = Kind\(", source, re.MULTILINE):
            yield found.name.removeprefix("simcore."), getattr(import_module(found.name), name)


def without_values(template: str) -> str:
    """An ellipsis stands for each value."""
    parts = Formatter().parse(template)
    return "".join(text if name is None else f"{text}…" for text, name, _, _ in parts)


def warnings_page() -> str:
    groups: dict[str, list[list[str]]] = {title: [] for title in WARNING_GROUPS}
    declared = list(declared_kinds())
    if sorted(kind.code for _, kind in declared) != sorted(KINDS):
        raise SystemExit("each warning needs a code of its own, and a line `NAME = Kind(`")
    for module, kind in declared:
        title = next(title for title, homes in WARNING_GROUPS.items() if module.startswith(homes))
        words = [without_values(kind.text), without_values(kind.remedy), kind.when]
        groups[title].append([f"`{kind.code}`", *words])
    header = ["Code", "What it says", "What to do", "When it appears"]
    sections = [f"## {title}\n\n{table(header, rows)}" for title, rows in groups.items() if rows]
    return "\n\n".join([NOTICE, "# Warnings", WARNINGS_INTRODUCTION, *sections]) + "\n"


def prose(thing: Any) -> str:
    """Its own docstring, unless that is the one that Python makes up for a record."""
    text = vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__
    if not text or text.startswith(f"{getattr(thing, '__name__', '')}("):
        return ""
    return inspect.cleandoc(text)


def call(name: str, function: Callable[..., Any]) -> str:
    """The names of its parameters, with the defaults that are plain values."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        word = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if isinstance(parameter.default, float):
            word += f"={parameter.default:.6g}"
        elif parameter.default is None or isinstance(parameter.default, int | str | tuple):
            word += f"={parameter.default!r}"
        elif parameter.default is not parameter.empty:
            word += "=…"
        if word not in ("self", "cls"):
            words.append(word)
    return f"{name}({', '.join(words)})"


def members(kind: type) -> Iterator[list[str]]:
    """The use and the meaning of each public method and property."""
    for name, member in vars(kind).items():
        function = getattr(member, "__func__", member)
        if name.startswith("_") and name != "__call__":
            continue
        if inspect.isfunction(function):
            usage = call(kind.__name__.lower() if name == "__call__" else f".{name}", function)
            yield [f"`{usage}`", " ".join(prose(function).split())]
        elif isinstance(member, property):
            yield [f"`.{name}`", " ".join(prose(member).split())]


def arguments(kind: type[Settings]) -> Iterator[list[str]]:
    for each in fields(kind):
        default = "" if each.default is MISSING else f"`{each.default!r}`"
        yield [f"`{each.name}`", default, each.metadata.get("description", "")]


def entry(module: str, name: str, thing: Any) -> str:
    """A function or a class, under a heading of its own."""
    is_class, path = inspect.isclass(thing), f"{module}.{name}"
    if is_class and issubclass(thing, Settings) and fields(thing):
        details = table(["Argument", "Default", "Meaning"], list(arguments(thing)))
        parts = [f"`{path}(…)`", prose(thing), details]
    elif is_class:
        constructed = is_dataclass(thing) or {"__init__", "__new__"} & vars(thing).keys()
        rows = [[usage, meaning] for usage, meaning in members(thing) if meaning]
        details = table(["Member", "Meaning"], rows) if rows else ""
        parts = [f"`{call(path, thing) if constructed else path}`", prose(thing), details]
    else:
        parts = [f"`{call(path, thing)}`", prose(thing)]
    return "\n\n".join(filter(None, [f"### {name}", *parts]))


def whole(module: ModuleType) -> str:
    """A module's docstring, and a row for each function and class that it defines."""
    rows = []
    for name, thing in vars(module).items():
        own = getattr(thing, "__module__", None) == module.__name__ and not name.startswith("_")
        own = own or name in getattr(module, "__all__", ())
        if own and (inspect.isfunction(thing) or inspect.isclass(thing)):
            usage = call(name, thing) if inspect.isfunction(thing) else name
            rows.append([f"`{usage}`", " ".join(prose(thing).split())])
    return "\n\n".join([f"### {module.__name__}", prose(module), table(["Name", "Meaning"], rows)])


def reference_page() -> str:
    parts = [NOTICE, "# Reference", EXAMPLES, "## In `simcore`"]
    for name in simcore.__all__:
        thing = getattr(simcore, name)
        parts.append(whole(thing) if inspect.ismodule(thing) else entry("simcore", name, thing))
    for title, places in REFERENCE.items():
        parts.append(f"## {title}")
        for place in places:
            path, _, names = place.partition(":")
            module = import_module(f"simcore.{path}")
            parts += [entry(module.__name__, n, getattr(module, n)) for n in names.split()]
            if not names:
                parts.append(whole(module))
    return "\n\n".join(parts) + "\n"


PAGES = {"reference.md": reference_page, "warnings.md": warnings_page}

if __name__ == "__main__":
    for page, make in PAGES.items():
        Path(__file__).with_name(page).write_text(make(), encoding="utf-8")
