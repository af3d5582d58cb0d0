import numpy as np
import pytest
import xarray as xr

from simcore.measurements.diffusion.rate import fit_rate
from simcore.measurements.diffusion.settings import Window
from simcore.measurements.diffusion.tail import fit_tail

ATTRS = {"N": 10, "beta": 10 / np.pi}  # so that κ = 10 Γ
T = np.arange(0, 700, 0.5)


def fitted(curve, window):
    average = xr.Dataset({"Q2": (("chain", "lag"), [curve, curve])}, {"lag": T}, ATTRS)
    return fit_rate(average, window) | fit_tail(average, window)


@pytest.mark.parametrize("window", [Window(), Window(200, 600), Window(10, 30), Window(0, 50)])
def test_a_tail_of_the_measured_form_is_found_and_removed(window):
    found = fitted(0.05 + 0.01 * T + 0.03 * T ** (1 / 3), window)
    assert found["kappa"] > 0.1015
    assert found["kappa_late"] == pytest.approx(0.1)
    assert found["kappa_syst"] == pytest.approx(found["kappa"] - 0.1)


@pytest.mark.parametrize("tail", [np.log1p(T), 1 - np.exp(-T / 25)], ids=["1/t", "exponential"])
def test_a_faster_tail_is_covered(tail):
    found = fitted(0.01 * T + 0.05 * tail, Window())
    assert 0 < found["kappa"] - 0.1 < found["kappa_syst"] < 4 * (found["kappa"] - 0.1)


def test_a_straight_line_has_no_systematic_error():
    assert fitted(1 + 0.01 * T, Window())["kappa_syst"] < 1e-12
