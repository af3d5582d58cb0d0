"""derive: an ensemble's settings, with the couplings that follow from them, as a file."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from simcore.base.record import Record
from simcore.point.ensemble import Ensemble
from simcore.tasks.stage import File, Stage
from simcore.theory import reduction

PARAMETERS = File("parameters", "parameters.nc")


def derive(ensemble: Ensemble, output: Path) -> None:
    """Derive a point's lattice couplings from its β, v² and ρ."""
    record = Record(attrs=asdict(ensemble))
    if ensemble.v2 is not None:
        beta, rho = ensemble.beta, 2 * ensemble.lam
        beta_H = reduction.beta_H_from_v2(beta, ensemble.v2, rho)
        couplings = reduction.couplings(beta, beta_H, rho)
        record.attrs.update(rho=rho, beta_H=beta_H, beta_R=couplings.beta_R, a2mu2=couplings.a2mu2)
    PARAMETERS.write(output, record)


# The chains are stored beside this file and under its key, so the version is theirs too.
DERIVE = Stage(derive, writes=(PARAMETERS,), version=1, beside="equilibrate", local=True)


def ensemble_from(attrs: dict[str, Any]) -> Ensemble:
    return Ensemble.taken_from(attrs)
