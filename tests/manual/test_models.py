"""The manual's models, followed word for word. `python -m tests.manual.test_models` prints its
figures for the atlas that is shipped."""

import shlex
from math import hypot, log
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.atlas import load
from simcore.atlas.theories import Question, row_of
from simcore.cli.main import main
from simcore.freeze_out.allowances import CONDUCTIVITY, STEP
from simcore.models import SMEFT
from tests.support import blocks, text


def standard_model_table():
    rate = simcore.rate_of("standard_model")
    items, T_star_rest = rate.model_errors, simcore.rate_of("sm", couplings_error=0).T_star_syst
    errors = {
        "The atlas": (rate.T_c_err, rate.T_star_err),
        "The conductivity and the Langevin step": (0, T_star_rest),
        "The MS-bar scale, from T to 4πT": items.loc["scale"],
        "The screening of the gluons": items.loc["gluon screening"],
    }
    total = np.linalg.norm(list(errors.values()), axis=0)
    rows = [
        f"| simcore | {rate.T_c:.1f} ± {total[0]:.1f} | {rate.T_star:.1f} ± {total[1]:.1f} |",
        "| Published | 159.5 ± 1.5 | 131.7 ± 2.3 |",
        *(
            f"| Error: {name[0].lower()}{name[1:]} | {a:.1f} | {b:.1f} |"
            for name, (a, b) in errors.items()
        ),
    ]
    return "\n".join(["| | T_c | T* |", "|---|---|---|", *rows])


def smeft_bound():
    """Where W = ln 2. Each error is that of ln W there, over its slope."""
    scales = np.linspace(715, 805, 10)
    exact = Question(load(), couplings_error=0).about_models(map(SMEFT, scales))
    washouts = pd.DataFrame(map(row_of, exact))["log_washout"].fillna(-np.inf)
    bound = np.interp(log(log(2)), washouts, scales)
    rate = simcore.rate_of(SMEFT(bound))
    per_log = 1 / np.interp(bound, scales, np.gradient(washouts, scales))
    own = hypot(rate.log_washout_err, STEP, CONDUCTIVITY)
    model = np.linalg.norm(rate.model_errors["log_washout"].drop("next order"))
    return (
        f"**Half of it survives for Λ below {bound:.0f} ± {own * per_log:.0f} ± "
        f"{hypot(model * per_log, 0.05 * bound):.0f} GeV.**"
    )


def run(page):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("simcore "):
            assert main(shlex.split(line)[1:]) == 0


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_figures_are_those_of_the_shipped_atlas():
    assert standard_model_table() in text("theories.md")
    assert smeft_bound() in text("tutorial.md")


def test_the_tutorial_starts_with_a_plot_of_the_survival():
    run("tutorial.md#1. From a model to a plot")
    rows = pd.read_csv("smeft.csv")
    assert len(rows) == 56 and rows["T_c_syst"].gt(2).all() and Path("smeft.png").exists()
    assert rows["survival"][0] == 1 and rows["survival_err"][0] < 0.1


def test_a_heavy_singlet_is_smeft():
    """With 1/Λ² = a b²/8M⁴."""
    Path("singlet.py").write_text(*blocks("theories.md#Your own model", "python"))
    run("theories.md#Your own model")
    row = pd.read_csv("singlet.csv").iloc[-1]
    same = simcore.rate_of(SMEFT((8 * row["M"] ** 4 / (row["a"] * row["b"] ** 2)) ** 0.5))
    assert (row["transition"], row["T_c"]) == ("first-order", pytest.approx(same.T_c, abs=0.6))


def test_a_table_from_dralgo_gives_what_its_model_does():
    exec(*blocks("theories.md#SMEFT", "python"), smeft := {})
    T = np.arange(90.0, 150, 4)
    g3sq, g3psq, quartic, mass, _, c6 = SMEFT(750).couplings(T).at_scale(T)
    columns = {"g23dUS": g3sq**0.5, "g13dUS": g3psq**0.5, "lam3dUS": quartic, "m23dUS": mass}
    pd.DataFrame({"T": T, **columns, "c63d": c6}).to_csv("dralgo.csv", index=False)
    exec(*blocks("theories.md#From DRalgo", "python"), table := {})
    for name in ("T_c", "T_n", "T_star", "log_washout"):
        assert getattr(table["rate"], name) == pytest.approx(getattr(smeft["rate"], name), abs=0.05)


if __name__ == "__main__":
    print(standard_model_table(), smeft_bound(), sep="\n\n")
