"""The factors of the washout."""

import numpy as np
import pytest

from simcore.theory.washout import decay_per_rate, survival


def test_baryon_number_decays_about_as_fast_as_the_freeze_out_criterion_says():
    assert decay_per_rate(1.2) == pytest.approx(1 / 0.1015, rel=0.002)
    assert (survival(0), survival(1e4), survival(-50)) == (pytest.approx(1 / np.e), 0, 1)
