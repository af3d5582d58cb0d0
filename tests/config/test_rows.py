"""What follows from the rows together: names, replicas, shared chains and limits."""

import pytest

from simcore import Ensemble
from simcore.config import rows
from simcore.config.load import load_plan
from simcore.errors import InputError
from simcore.workflow.presentation import products


@pytest.fixture
def load(tmp_path):
    def load(*lines, **config):
        (tmp_path / "p.csv").write_text("\n".join(lines))
        return load_plan({"points": str(tmp_path / "p.csv"), "defaults": {"v2": 0.3}, **config})

    return load


def test_names_are_made_of_what_tells_the_rows_apart(load):
    plan = load("N,beta,rho,seed", "8,6.5,1", "8,7,1", "8,7,1,2", "12,7,0.5", "12,7,2")
    names = ["N8_beta6.5", "N8_beta7", "N8_beta7_seed_2", "N12_beta7_rho_0.5", "N12_beta7_rho_2"]
    assert [point.name for point in plan.points] == names


def test_names_that_differ_in_case_get_sheets_that_differ_in_more(load):
    plan = load("name,N,beta", "Cold,8,9", "cold,8,10", "COLD,8,11", "Warm,8,6")
    sheets = [name for name in products.drawn(plan) if name.startswith("points/")]
    assert len({name.lower() for name in sheets}) == 4
    assert sheets[-1] == "points/Warm.png"


def test_a_seed_makes_a_replica(load):
    first, replica = load("name,N,beta,seed", "a,8,6", "b,8,6,7", seed=3).points
    assert first.ensemble == Ensemble(8, 6, 0.3, seed=3)
    assert replica.ensemble == Ensemble(8, 6, 0.3, seed=7)
    assert first.notes == replica.notes == ()
    defaults = {"v2": 0.3, "seed": 5}
    assert load("N,beta", "8,6", seed=3, defaults=defaults).points[0].ensemble.seed == 5


def test_rows_that_share_their_chains_say_so(load):
    few, other, many = load("name,N,beta,configs", "few,8,6,4", "b,8,7,8", "many,8,6,8").points
    assert "shares its chains with many" in few.notes[0]
    assert "shares its chains with few" in many.notes[0]
    assert other.notes == ()


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["name,N,beta", "a,8,6", "the end,,"], "row 3: the row 'the end' has no numbers"),
        (["name,N,beta", "a,8,6", ",8,7"], "row 3, column name: a value is required"),
        (["N,beta", "8,6", "8,6.0"], "row 3: duplicate of row 2.*another seed"),
        (
            ["N,beta,integrator,dt,sample_interval", "8,9,omelyan4,0.35,0.55"],
            "column sample_interval: .* rounds to 0.7 .* limit of 0.6; write 0.35",
        ),
        (["N,beta,integrator,dt", "8,9,omelyan4,0.65"], "column dt: .*dt must be at most 0.6"),
        (
            ["N,beta,dt,sample_interval,topology,cool_interval", "8,9,0.2,0.6,true,4"],
            "column cool_interval: .* rounds to 4.2 .* write 3.6",
        ),
        (["N,beta,therm_dt,therm_interval", "8,9,0.3,50"], "column therm_interval: .* to 50.1"),
    ],
)
def test_refusals(load, lines, message):
    with pytest.raises(InputError, match=message):
        load(*lines)


def test_too_many_rows_are_refused_before_any_is_parsed(load):
    with pytest.raises(InputError, match="past the limit of 200000 rows"):
        load("N,betta", *["8,6"] * 200_002)


def test_too_many_chains_are_refused_at_that_row(load, monkeypatch):
    monkeypatch.setattr(rows, "MOST_CHAINS", 20)
    with pytest.raises(InputError, match="row 3, column configs: past the limit"):
        load("N,beta", "8,6", "8,7", "8,never read")


@pytest.mark.parametrize("cells", ["8,6,0.3,,", "8,6,,12,", "8,6,0.3,,overdamped"])
def test_a_default_z_is_not_dropped_by_a_row_that_cannot_have_it(load, cells):
    header, defaults = "N,beta,v2,beta_c,dynamics", {"z": 0.3}
    with pytest.raises(InputError, match=r"row 2, column z \(from defaults\): .* z = 0"):
        load(header, cells, defaults=defaults)
    assert load(f"{header},z", f"{cells},0", defaults=defaults).points[0].ensemble.z == 0


def test_the_bound_says_that_it_does_not_take_a_default_z(capsys):
    washout = {"x": [0.022, 0.03], "lattices": [{"N": 16, "beta": 8}]}
    load_plan({"washout": washout, "defaults": {"z": 0}})
    assert "`washout` has z = 0.327, and not that of `defaults`" in capsys.readouterr().err
