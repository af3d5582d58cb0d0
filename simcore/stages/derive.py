"""derive: an ensemble's settings, with the couplings that follow from them, as a file."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from simcore.record import Record
from simcore.settings import Ensemble
from simcore.storage import netcdf
from simcore.theory import reduction


def derive(ensemble: Ensemble, output: Path) -> None:
    record = Record(attrs=asdict(ensemble))
    if ensemble.v2 is not None:
        beta, rho = ensemble.beta, 2 * ensemble.lam
        beta_H = reduction.beta_H_from_v2(beta, ensemble.v2, rho)
        couplings = reduction.couplings(beta, beta_H, rho)
        record.attrs.update(rho=rho, beta_H=beta_H, beta_R=couplings.beta_R, a2mu2=couplings.a2mu2)
    netcdf.write(output, "parameters", record)


def ensemble_from(attrs: dict[str, Any]) -> Ensemble:
    return Ensemble(**{f.name: attrs[f.name] for f in fields(Ensemble) if f.name in attrs})
