"""The continuum limit of κ′."""

import numpy as np
import pandas as pd
import pytest

from simcore.measurements.overdamped.study import kappa_prime_table
from simcore.measurements.results import Results


def limit(raised=0.0, improved=False, box=2):
    """Of ln κ′ = ln 10 − 0.1/β, or if improved − 1/β², with the coarsest lattice off that line."""
    beta = np.array([5.0, 6, 8, 12])
    values = np.log(10) - (1 / beta**2 if improved else 0.1 / beta) + np.where(beta == 5, raised, 0)
    rows = {
        "N": [box * 5, *2 * beta[1:]],
        "beta": beta,
        "log_kappa_prime": values,
        "log_kappa_prime_err": 0.02,
    }
    rows |= {"x": np.nan, "y": np.nan, "improved": improved, "extra": False}
    return kappa_prime_table(Results(pd.DataFrame(rows), None, []))[0].iloc[0]


@pytest.mark.parametrize("improved", [False, True])
def test_a_line_in_the_spacing_is_extrapolated_exactly(improved):
    found = limit(improved=improved)
    assert (found["kappa_prime"], found["warnings"]) == (pytest.approx(10), "")


def test_a_poor_line_widens_the_error_and_unequal_boxes_are_named():
    sound, poor = limit(), limit(raised=0.2, box=3)
    widening = (poor["chi2"] / poor["dof"]) ** 0.5
    relative = [each["kappa_prime_err"] / each["kappa_prime"] for each in (sound, poor)]
    assert widening > 2 and relative[1] == pytest.approx(widening * relative[0])
    assert "lie off a line" in poor["warnings"] and "the boxes differ" in poor["warnings"]


def test_the_systematic_error_covers_an_artefact_of_the_coarsest_lattice():
    found = limit(raised=0.1)
    assert found["kappa_prime"] < 9.5
    assert found["kappa_prime"] + found["kappa_prime_syst"] == pytest.approx(10)
