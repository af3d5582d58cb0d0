"""simcore export: the atlas and a theory's Γ(T), for other programs."""

import sys
from pathlib import Path

from simcore.atlas.export import exported
from simcore.atlas.grid import load
from simcore.atlas.theories import Question
from simcore.atlas.theory_export import TheoryExport
from simcore.base.cautions import SEPARATOR
from simcore.cli.answering import NO_MODEL, check_files, pairs, show
from simcore.errors import InputError
from simcore.storage.atomic import write_text
from simcore.theory.particle_models.base import ParticleModel
from simcore.theory.particle_models.naming import (
    chosen_z,
    model_class,
    model_file,
    with_parameters,
)
from simcore.theory.particle_models.ranges import combinations
from simcore.theory.three_d import STANDARD_MODEL_Z


def export(
    form: str,
    theory: str | None,
    parameters: list[str],
    columns: list[str],
    where: list[str],
    T_n: float | None,
    T_min: float | None,
    T_max: float | None,
    g_star: float,
    encoding: str | None,
    output: Path | None,
    atlas: Path | None,
) -> None:
    name, own = theory or "standard_model", None
    check_files([Path(name), model_file(name), atlas] if theory else [atlas], output, None)
    question = Question(load(atlas), T_n, T_min, T_max, g_star=g_star)
    options = parameters or where or T_n or T_min or T_max
    if form == "csv" and options and not theory:
        raise InputError("without --theory, csv holds the map, which takes only --columns z=NUMBER")
    told = options or columns
    if not (theory or columns or question.atlas.has_z(STANDARD_MODEL_Z)):
        columns, cause = ["z=0"], f"this atlas has {question.atlas.z_extent}"
        show(f"warning: {cause}, so the export is of SU(2) without hypercharge", sys.stderr)
    if theory or form != "csv":
        named, chosen = pairs("--columns", columns), pairs("--where", where)
        try:
            answer = question.about_source(_one_source(name, parameters), named, chosen, encoding)
            own = TheoryExport.of(" ".join([name, *parameters, *columns, *where]), answer.rate())
        except InputError as error:
            if theory or told or form == "python":
                raise
            show(f"warning: it holds the map alone, without Gamma(T): {error}", sys.stderr)
    for warning in filter(None, own.rate.warnings.split(SEPARATOR)) if own else ():
        show(f"warning: {warning}", sys.stderr)
    z = None if theory else chosen_z(pairs("--columns", columns), None)
    text = exported(question.atlas, form, own, STANDARD_MODEL_Z if z is None else z)
    if output:
        write_text(output, text)
    else:
        show(text.removesuffix("\n"), sys.stdout)


def _one_source(name: str, parameters: list[str]) -> str | ParticleModel:
    if not (kind := model_class(name)):
        if parameters:
            raise InputError(NO_MODEL.format(name))
        return name
    point, *others = combinations(pairs("--set", parameters))
    if others:
        raise InputError("an export holds one theory: give each --set one value")
    return with_parameters(kind, point)
