"""The continuum limit of κ′."""

import numpy as np
import pandas as pd
import pytest

from simcore.drawing.results import Results
from simcore.measurements.overdamped.study import kappa_prime_table


def limit(raised=0.0):
    """Of ln κ′ = ln 10 − 0.1/β, with the coarsest lattice off that line."""
    beta = np.array([5.0, 6, 8, 12])
    values = np.log(10) - 0.1 / beta + raised * (beta == 5)
    rows = {"N": 2 * beta, "beta": beta, "log_kappa_prime": values, "log_kappa_prime_err": 0.02}
    rows |= {"x": np.nan, "y": np.nan, "improved": True, "extra": False}
    return kappa_prime_table(Results(pd.DataFrame(rows), None, []))[0].iloc[0]


def test_a_line_in_the_spacing_is_extrapolated_exactly():
    assert limit()["kappa_prime"] == pytest.approx(10)


def test_the_systematic_error_covers_an_artefact_of_the_coarsest_lattice():
    found = limit(raised=0.1)
    assert found["kappa_prime"] < 9.5
    assert found["kappa_prime"] + found["kappa_prime_syst"] == pytest.approx(10)
