"""The atlas through Snakemake: making a small one, and a history that takes the shipped one."""

import numpy as np
import pytest

import simcore
from simcore.config.load import load_plan
from simcore.errors import InputError
from tests.support import ROOT, SMALL_ATLAS, Project, read_csv

SINGLET = ROOT / "config/singlet-couplings.tsv"


def test_a_history_without_lattices_takes_the_atlas(project):
    project.extra = f"history: {{couplings: '{SINGLET}', T_n: 152}}"
    assert project.run()["look_up"] == 1
    loaded, direct = simcore.load_rate(project.path("")), simcore.rate_of(SINGLET, 152)
    np.testing.assert_equal({**vars(loaded), "table": 0}, {**vars(direct), "table": 0})
    T = np.append(np.linspace(*direct.range, 50), 1e4)
    assert loaded(T) == pytest.approx(direct(T), rel=1e-12)
    assert project.path("figures/history.pdf").exists()
    assert "from the atlas" in project.simcore("plan")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"T_n": 157}, "history.couplings: T_n = 157 lies above T_c"),
        ({"atlas": "absent.nc"}, "absent.nc"),
        ({"atlas": str(SINGLET), "lattices": [{"N": 16, "beta": 8}]}, "without `lattices`"),
    ],
)
def test_its_faults_are_told_before_any_job(keys, message):
    with pytest.raises((InputError, simcore.errors.StorageError), match=message):
        load_plan({"history": {"couplings": str(SINGLET), **keys}})


@pytest.mark.slow
def test_an_atlas_of_ones_own_agrees_with_the_shipped_one(tmp_path):
    """Its lattices are too coarse for a rate of the broken phase."""
    line = "{method: line, N: 8, beta: 4.5, N_large: 16, x: [0.03, 0.033], target_error: 3}"
    washout = "{x: [0.03, 0.033], lattices: [{N: 8, beta: 4.5, N_large: 16}], target_error: 3}"
    runs = ", ".join(run.replace("{", "{z: 0.327, ") for run in (line, *SMALL_ATLAS))
    project = Project(tmp_path, config=f"atlas: {{patches: [{runs}]}}")
    project.write("name\tbeta", "a\t6")
    project.run()
    own = simcore.atlas.load(project.path(""))
    assert own.x_range == pytest.approx((0.03, 0.3))
    for function, place in (
        (simcore.atlas.log_kappa_prime, (0.25, 0.1)),
        (simcore.atlas.condensate, (0.032, 0.025)),
        (simcore.atlas.condensate, (0.25, -0.4)),
        (simcore.atlas.critical_y, (0.032,)),
    ):
        mine, shipped = function(*place, atlas=own), function(*place)
        assert abs(mine.value - shipped.value) < 3 * np.hypot(mine.error, shipped.error)

    project.extra = f"washout: {washout}"
    assert not project.run().keys() & {"rung", "trip"}, "it shares the line's chains"
    strong, weak = read_csv(project.path("tables/critical_line.csv"))
    assert float(strong["v_over_T"]) > float(weak["v_over_T"]) > 1
