"""From YAML and a table to a plan: what is derived, and what is refused."""

import pytest

from simcore.base.statistics.counts import FEW_CHAINS
from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.config.plan import Plan
from simcore.errors import InputError
from simcore.measurements.results import published
from tests.support import ROOT


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(*rows, config=""):
        (tmp_path / "p.csv").write_text("\n".join(rows or ("name,N,beta,v2", "a,8,6,0.2")))
        (tmp_path / "my.yaml").write_text(f"points: p.csv\n{config}")
        return load_plan(*configuration(tmp_path / "my.yaml", []))

    return load


def test_the_ways_to_fix_v2(load):
    plan = load(
        "name,N,beta,v2,beta_c,beta_H_c,v2_mode,model",
        "direct,24,13,0.3",
        "looked up,24,13,,12",
        "nearest,32,13,,12",
        "given,24,13,,12,0.3487",
        "fixed,24,14,,12,,fixed_amH",
        "pure,24,13,,,,,pure_gauge",
        config="defaults: {beta_c: 20}",
    )
    v2 = [point.ensemble.v2 for point in plan.points]
    assert v2 == pytest.approx([0.3, 0.26273, 0.26273, 0.27894, 0.24064, None], abs=5e-6)
    (note,) = plan.points[2].notes
    assert "not known for N=32, so v2 is that of N=24" in note
    assert plan.points[4].Tc_over_T == pytest.approx(14 / 12)
    assert plan.points[0].Tc_over_T is None


def test_users_add_critical_couplings(load, tmp_path):
    (tmp_path / "dr.tsv").write_text("rho\tbeta_c\tN\tbeta_H_c\n0.5\t8\t16\t0.35\n")
    plan = load("name,N,beta,beta_c,rho", "a,16,8,8,0.5", config="critical_couplings: dr.tsv")
    ensemble = plan.points[0].ensemble
    assert ensemble.lam == 0.25
    assert ensemble.v2 == pytest.approx(4 * (3 + 0.5 * 0.35 / 32 - 1 / 0.35))


def test_numbers_that_yaml_reads_as_text(load):
    loose = load(config="seed: 2.0\ndefaults: {t_run: 1e3, dt: 1e-1, Topology: 'yes'}")
    assert loose == load(config="seed: 2\ndefaults: {t_run: 1000, dt: 0.1, topology: true}")


def test_a_config_with_its_own_points_gets_none_of_the_papers_runs(load):
    plan = load()
    assert (len(plan.points), plan.study, plan.measurements) == (1, None, ())


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("beta,v2", "0,0.2", "column beta: 0.0 is less than"),
        ("beta,v2", "-6,0.2", "column beta: -6.0 is less than"),
        ("beta,v2", "NaN,0.2", "column beta: 'NaN' is not a finite number"),
        ("beta,v2", "6,1e999", "column v2: '1e999' is not a finite number"),
        ("beta,v2", ",0.2", "column beta: a value is required"),
        ("beta,v2", "6,", "column beta_c: give v2, or beta_c"),
        ("beta,v2,dt", "6,0.2,0.7", "column dt: dt = 0.7 is unstable"),
        ("beta,v2,therm_dt", "6,0.2,2", "column therm_dt: therm_dt = 2 is unstable"),
        ("beta,v2,t_run", "6,0.2,50", "column fit_max: the fit window ends at 100, beyond t_run"),
        ("beta,v2,fit_min", "6,0.2,200", "column fit_min: fit_min = 200 must lie between"),
        ("beta,v2,fit_min", "6,0.2,99.9", "column fit_max: the fit window must be at least"),
        ("beta,v2,t_b", "6,0.2,2000", "column t_b: must be less than t_run"),
        ("beta,v2,beta_c", "6,0.2,12", "column beta_c: v2 and beta_c are contradictory"),
        ("beta,v2,v2_mode", "6,0.2,fixed_amH", "column v2_mode: v2 and v2_mode are contradictory"),
        ("beta,v2,model", "6,0.2,pure_gauge", "column v2: contradicts model pure_gauge"),
        ("beta,beta_c", "6,14", "column beta_c: no critical coupling for beta_c = 14"),
        (
            "beta,beta_c,rho",
            "6,12,2",
            "column beta_c: no critical coupling for beta_c = 12 at rho = 2",
        ),
        ("beta,v2,configs", "6,0.2,2.5", "column configs: '2.5' is not a whole number"),
        ("beta,v2,configs", "6,0.2,1e6", "column configs: 1000000 is greater than the maximum"),
        ("beta,v2,t_run,chain_length", "6,0.2,1e7,2", "column t_run: a chain may hold"),
        ("beta,v2,precision", "6,0.2,half", "column precision: 'half' is not one of"),
        ("beta,v2,topology", "6,0.2,maybe", "column topology: 'maybe' is neither true nor false"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(load, columns, cells, message):
    with pytest.raises(InputError) as refusal:
        load("# a comment", f"name,N,{columns}", f"a,8,{cells}")
    assert f"p.csv, row 3, {message}" in str(refusal.value)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,8,7,0.2", "row 3, column name: duplicate name 'a'"),
        ("b,8.0,6.0,0.20", "row 3: duplicate of row 2"),
        ("b,3,6,0.2", "row 3, column N: 3 is less than the minimum of 4"),
        ("b,512,6,0.2", "row 3, column N: 512 is greater than the maximum of 256"),
        ("b\x1bc,8,7,0.2", "row 3, column name: a name may not hold control characters"),
    ],
)
def test_duplicates_and_sizes(load, row, message):
    with pytest.raises(InputError) as refusal:
        load("name,N,beta,v2", "a,8,6,0.2", row)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("sead: 2", "my.yaml, line 2, key sead: unknown key 'sead'; did you mean 'seed'?"),
        ("defaults:\n  trunn: 5", "line 3, key defaults.trunn: unknown key 'trunn'; did you mean"),
        ("defaults:\n  dt: .nan", "line 3, key defaults.dt: nan is not a finite number"),
        ("defaults: {dt: 0.9}", "row 2, column dt (from defaults): dt = 0.9 is unstable"),
        ("defaults: 3", "line 2, key defaults: 3 is not of type 'object'"),
        ("seed: 1\nseed: 2", "line 3: duplicate key seed"),
        ("seed: [1", "my.yaml: cannot be read"),
        ("results: 'a{b}'", "line 2, key results: 'a{b}' cannot name a folder"),
        ("results: p.csv", "p.csv is a file, not a folder"),
        ("extra_points: lost.tsv", "line 2, key extra_points: the file lost.tsv does not exist"),
        ("lyapunov: {N: 8}", "key lyapunov: 'beta' is a required property"),
    ],
)
def test_a_bad_key_is_refused_with_its_place(load, config, message):
    with pytest.raises(InputError) as refusal:
        load(config=config)
    assert message in str(refusal.value)


@pytest.mark.parametrize("path", sorted((ROOT / "config").glob("*.yaml")), ids=lambda p: p.stem)
def test_the_shipped_configs_load_and_survive_storing(path, tmp_path):
    amended = [path.with_stem("atlas")] if path.stem == "atlas-more" else []
    plan = load_plan(*configuration([*amended, path], []))
    (tmp_path / "plan.json").write_text(plan.to_json())
    assert Plan.read(tmp_path / "plan.json") == plan


def test_the_default_config_covers_table_2():
    rows = [point for point in load_plan({}).points if not point.extra]
    ours = {(p.ensemble.beta, p.beta_c, p.ensemble.N, p.v2_mode): p.measurements[0] for p in rows}
    assert len(ours) == 21
    assert len({asked.window for asked in ours.values()}) == 1
    for row in published("tang-smit-table2").itertuples():
        asked = ours[row.beta, row.beta_c, row.N, row.v2_mode]
        assert asked.chains >= FEW_CHAINS
        assert asked.sampling.configs * asked.evolution.t_run >= 400 * asked.window.fit_max
