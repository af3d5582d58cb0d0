"""Models in `simcore rate` and `rate_of`, on the shipped atlas."""

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.cli.main import main
from simcore.models import StandardModel

OWN = """
from dataclasses import dataclass

from simcore.models import StandardModel


@dataclass(frozen=True)
class Lighter(StandardModel):
    shift: float

    def couplings(self, T):
        return super().couplings(T).plus(lambda3=-self.shift * T)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)


def test_a_model_is_answered_as_the_table_of_its_couplings():
    T = np.arange(100.0, 200)
    table = pd.DataFrame(StandardModel().couplings(T)._asdict()).assign(T=T)
    of_table, of_model = simcore.rate_of(table), simcore.rate_of(StandardModel())
    assert (of_table.T_c, of_table.T_star) == pytest.approx(
        (of_model.T_c, of_model.T_star), abs=0.02
    )
    assert set(simcore.rate_of("sm", columns={"z": 0}).table["z"]) == {0}


def test_the_error_of_the_standard_model_is_that_of_its_variations(capsys):
    """The screening of the gluons lowers T_c by 2.5 GeV and T* by 1.4."""
    rate, screened = map(simcore.rate_of, (StandardModel(), StandardModel(gluon_screening=1)))
    items = rate.model_errors
    assert items["T_star"]["gluon screening"] == pytest.approx(rate.T_star - screened.T_star)
    assert items.loc["gluon screening"].tolist() == pytest.approx([2.5, 1.4], rel=0.1)
    assert items["T_c"]["scale"] == pytest.approx(0.95, abs=0.1)
    exact = simcore.rate_of("standard_model", couplings_error=0)
    assert rate.T_star_syst == pytest.approx(np.linalg.norm([exact.T_star_syst, *items["T_star"]]))
    assert main(["rate", "standard_model"]) == 0
    assert "gluon screening" in capsys.readouterr().out


def test_a_users_class_is_scanned(tmp_path):
    assert main(["rate", "own.py", "--set", "shift=0:0.1:3", "--output=o.csv", "--plot=p.png"]) == 0
    rows = pd.read_csv("o.csv")
    assert rows["shift"].tolist() == [0, 0.05, 0.1]
    assert rows["transition"].tolist() == ["crossover", "crossover", "first-order"]
    assert rows["T_star"][0] == pytest.approx(simcore.rate_of("standard_model").T_star)
    assert (tmp_path / "p.png").stat().st_size > 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("smeft", "--set Lambda=VALUE"),
        ("smeft --set Lambda=0:700:3", "Lambda is 0"),
        ("sm --columns x=0.1", "needs a table"),
        ("sm --columns z=-1", "at least 0"),
        ("own.py:Other", "has the models Lighter"),
        ("own.py:Lighter --set shift=0 --output own.py", "would be overwritten"),
        ("t.csv --set Lambda=1", "--set needs a model"),
    ],
)
def test_bad_input_is_told(words, message, capsys):
    assert main(["rate", *words.split()]) == 1
    assert message in capsys.readouterr().err
