"""The tables and figures of each study, from made-up results whose answers are known."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.config.plan import Plan
from simcore.measurements.diffusion.topological import COLUMNS
from simcore.measurements.results import Results, published
from simcore.measurements.studies import cross_checks, paper, pure_gauge
from simcore.storage.figures import styled
from simcore.workflow.presentation import products
from simcore.workflow.presentation.summary import tabulate
from tests.support import DATA, ROOT

CONFIGS = {
    "paper": "config",
    "topology": "topology",
    "pure_gauge": "pure-gauge",
    "cross_checks": "cross-checks",
    "broken_phase": "broken-phase",
}


def made_up(plan):
    """κ_L = 1, κ_top = 20/β, and a link correlator that jumps at β = 11.9."""
    frame = tabulate(plan, partial=True)
    frame[[name for name in frame if name.endswith(("_err", "_syst"))]] = 0.01
    frame[["kappa", "log_rate", "link_trajectory", "step", "Gamma"]] = 1.0
    frame["link"] = 0.4 + 0.1 * np.tanh((frame["beta"] - 11.9) / 0.2)
    if "kappa_top" in frame:
        frame[list(COLUMNS[2:])] = 2.0
        frame["kappa_top"] = 20 / frame["beta"]
        frame["log_kappa_top"] = np.log(frame["kappa_top"])
    average = xr.load_dataset(DATA / "format-1/average.nc")
    return Results(frame, lambda row: average, [xr.load_dataset(DATA / "format-1/distances.nc")])


def shipped(study):
    config, files = configuration(ROOT / "config" / f"{CONFIGS[study]}.yaml", ["results=none"])
    return load_plan(config, files)


@pytest.mark.parametrize("fitting", [True, False], ids=["its own table", "another table"])
@pytest.mark.parametrize("study", CONFIGS)
def test_everything_is_drawn_or_said_to_be_absent(study, fitting):
    plan = shipped(study)
    results = made_up(plan if fitting else Plan.read(DATA / "format-1/plan.json"))
    for draw in products.makers(plan, "FIGURES").values():
        with styled():
            figure, caption = draw(results)
            figure.savefig(io.BytesIO(), dpi=30)
        assert caption.startswith("Not drawn") == (not figure.axes)
        assert figure.axes or not fitting
    for table in products.makers(plan, "TABLES").values():
        frame, _ = table(results)
        assert len(frame) or not fitting


def test_pulls_ratios_and_the_critical_beta():
    results = made_up(shipped("paper"))
    theirs = published("tang-smit-table2")
    table, caption = paper.table2_table(results)
    pulls = (1 - theirs["kappa"]) / np.hypot(0.01, theirs["kappa_err"])
    np.testing.assert_allclose(table["pull"], pulls)
    assert f"χ² = {(pulls**2).sum():.1f} for 21 rows" in caption
    ratios = pd.concat([paper.volume_table(results)[0], paper.spacing_table(results)[0]])
    np.testing.assert_allclose(ratios[["ratio", "ratio_err"]], [[1, 0.01 * 2**0.5]] * 8)
    assert paper.scan_transition(results).beta_c.value == pytest.approx(11.9)


def test_no_apparent_transition_gives_a_limit():
    count, limit = paper.counted_rate(made_up(shipped("paper")))
    assert count == 0
    assert limit == pytest.approx(np.log(-np.log(0.05) / 1.4e6 * (12 * np.pi) ** 4 / 8**3))


def test_the_trend_in_the_lattice_spacing():
    fits = pure_gauge.trends(made_up(shipped("pure_gauge")))
    assert fits["free power"].power.value == pytest.approx(-1)
    assert fits["1/beta"].amplitude == pytest.approx(20)
    assert fits["constant"].chi2 > 100


def test_each_variant_meets_the_baseline_of_its_own_point():
    results = made_up(shipped("cross_checks"))
    results.points["kappa"] = [1, 1, 1, 1.02, 0.1, 0.1, 0.08, 0.1, 0.3, 0.3, 0.34]
    pulls = cross_checks.cross_checks_table(results)[0]["kappa_pull"]
    expected = np.array([np.nan, 0, 0, 1, np.nan, 0, -1, 0, np.nan, 0, 2]) * 2**0.5
    np.testing.assert_allclose(pulls, expected)
