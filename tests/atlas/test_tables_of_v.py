"""Tables of T and v, against the potentials that they were made from."""

import numpy as np
import pandas as pd
import pytest

import simcore
from simcore.atlas import load
from simcore.atlas.theories import Question
from simcore.atlas.through_v import one_loop_minimum
from simcore.errors import InputError
from tests.atlas.potentials import NOISES, VACUUM, Quartic, Sextic, finely, rows_about
from tests.atlas.test_answers import true_log_washout, true_T_star
from tests.atlas.toy import EXCESS, G3SQ, TOY, v_of, y_of

NUMBERS = [
    name + end
    for name in ("T_c", "T_star", "v_over_T", "log_washout", "survival")
    for end in ("", "_err")
]
MARGINAL = Quartic(119.3, 1.15)
CLEAN = MARGINAL.table(np.arange(100, 131))  # broken up to its row 20
CROSSOVER = Quartic(158, 0).table(np.arange(0, 200, 5))


def ask(table, T_n=None, **columns):
    return Question(load(), T_n).about_source(table, columns).row


def numbers(row, names=NUMBERS):
    return pytest.approx([row[name] for name in names], rel=1e-6, abs=1e-9, nan_ok=True)


def same(row, other):
    return row["transition"] == other["transition"] and [row[n] for n in NUMBERS] == numbers(other)


def covers(row, name, value):
    return abs(row[name] - value) <= row[f"{name}_err"] + 1e-9


def changed(table, rows, v):
    return table.assign(v=table["v"].mask(table.index.isin(rows), v))


def draws(kind, noise, count, weakest=0.5, strongest=2, widest=10):
    rng = np.random.default_rng(1)
    for _ in range(count):
        potential = kind(
            rng.uniform(70, 170 if kind is Quartic else 110), rng.uniform(weakest, strongest)
        )
        table = rows_about(potential, np.exp(rng.uniform(np.log(0.1), np.log(widest))), rng)
        yield potential, table.assign(v=NOISES[noise](table["v"].to_numpy(), rng))


@pytest.mark.parametrize("count", [30, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("kind", [Quartic, Sextic])
def test_the_errors_cover_the_finely_tabulated_answer(kind, noise, count):
    """The noise is estimated from the rows, so one noisy table in 200 may be missed."""
    missed, resolved = 0, 0
    for potential, table in draws(kind, noise, count):
        row, fine = ask(table), ask(finely(potential))
        start = min(fine["T_reheat"], potential.T_c - 1e-9)
        assert fine["v_over_T"] == pytest.approx(potential.v(start) / start, abs=3e-3)
        assert row["transition"] in ("first-order", "unresolved")
        assert covers(row, "T_c", potential.T_c)
        resolved += row["transition"] == "first-order"
        both = [name for name in NUMBERS[4::2] if np.isfinite(row[name] + fine[name])]
        missed += not all(covers(row, name, fine[name]) for name in both)
        missed += fine["log_washout"] > row["log_washout_limit"]
    assert missed <= (0 if noise == "none" else count // 200)
    assert resolved > 0.8 * count


@pytest.mark.parametrize("noise", NOISES)
def test_a_crossover_with_fine_rows_is_called_so(noise):
    for potential, table in draws(Quartic, noise, 25, weakest=0, strongest=0, widest=1):
        row = ask(table)
        assert row["transition"] == "crossover" and np.isnan(row["log_washout"])
        assert covers(row, "T_c", potential.T_c)
        assert covers(row, "T_star", ask(finely(potential))["T_star"])


@pytest.mark.parametrize(("strength", "survival"), [(0.7, 0), (1.8, 1)])
def test_fine_rows_give_a_sharp_verdict(strength, survival):
    row = ask(Quartic(110.04, strength).table(np.arange(80, 120, 0.1)))
    assert row["T_c_err"] == pytest.approx(0.05) and row["v_over_T_err"] < 0.06
    assert row["survival"] == pytest.approx(survival) and row["survival_err"] < 0.01


def test_coarse_rows_leave_the_verdict_open_and_say_so():
    table = Quartic(104.5, 0.9).table(np.arange(80, 121, 5))
    rate = simcore.rate_of(table)
    assert (rate.T_c, rate.T_c_err) == (102.5, 2.5) and rate.survival <= rate.survival_err
    assert "leaves open whether an asymmetry survives" in rate.warnings
    fine = simcore.rate_of(finely(Quartic(104.5, 0.9)))
    T = np.array([97, 101, 103, 104.4])
    assert (abs(rate.log_rate_T4(T) - fine.log_rate_T4(T)) < rate.log_error(T)).all()


def test_rows_that_cannot_tell_a_jump_from_a_crossover_say_so():
    row = ask(Quartic(100.1, 0.6).table(np.arange(60, 121, 10)))
    assert row["transition"] == "unresolved" and "add rows between T = 100" in row["warnings"]
    assert covers(row, "v_over_T", 0.6) and covers(row, "v_over_T", 0)
    assert ask(CROSSOVER)["transition"] == "crossover"


@pytest.mark.parametrize("T_n", [92, 100, 102, 104])
def test_T_n_is_used_wherever_it_lies(T_n):
    potential = Quartic(104.5, 0.9)
    row = ask(potential.table(np.arange(80, 121, 5)), T_n)
    assert row["T_n"] == T_n and row["T_c"] - row["T_c_err"] == max(T_n, 100)
    assert covers(row, "v_over_T", potential.v(T := min(row["T_reheat"], 104.49)) / T)


def test_T_n_above_the_first_symmetric_row_is_refused():
    with pytest.raises(InputError, match="T_n = 121 lies above T_c, which is below 120"):
        ask(CLEAN, 121)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_answer_goes_through_the_condensate(sign):
    """In this atlas the rate depends on v alone, and the one-loop v is `EXCESS` smaller."""
    T = np.linspace(110, 165, 2201)
    v = np.where(T <= 150, v_of(0.04, y_of(0.04, np.minimum(T, 150))), 0) * G3SQ**0.5 * T
    table = pd.DataFrame({"T": T, "v": sign * v, "g3sq_over_T": G3SQ, "z": 0})
    row = Question(TOY).about_source(table).row
    assert row["transition"] == "first-order" and "246 GeV at T = 0" in row["warnings"]
    assert row["T_star"] == pytest.approx(true_T_star(0.04), abs=0.02)
    true = true_log_washout(0.04, min(row["T_reheat"], 150), row["wait_at_T_c"])
    assert row["log_washout"] == pytest.approx(true, abs=0.4)
    assert 18 * EXCESS < row["log_washout_err"] < 18 * EXCESS + 2


@pytest.mark.parametrize("z", [0, 0.33])
@pytest.mark.parametrize("depth", [0, 0.05])
def test_the_one_loop_v_has_the_loops_of_two_W_and_a_Z(z, depth):
    x, v, q = 0.03, np.linspace(0.5, 4, 35001), (2 + (1 + z) ** 1.5) / 3
    y = q**2 / (128 * np.pi**2 * x) - depth
    potential = y * v**2 / 2 - q * v**3 / (16 * np.pi) + x * v**4 / 4
    assert one_loop_minimum(x, z, depth) == pytest.approx(v[np.argmin(potential)], abs=1e-4)


@pytest.mark.parametrize("spacing", [0.2, 2, 8])
@pytest.mark.parametrize("first", [0, 0.3])
def test_of_two_steps_the_washout_starts_at_the_one_that_stops_the_sphalerons(spacing, first):
    T = np.arange(64, 180, spacing)
    strong, weak = Quartic(105.1, 1.3).v(T), Sextic(150.1, 3 * first).v(T) / 4
    row = ask({"T": T, "v": np.where(strong > 0, strong, weak)})
    alone = ask({"T": T, "v": strong})
    assert row["T_c"] == alone["T_c"] and row["latent_heat"] < alone["latent_heat"]
    assert row["v_over_T"] == pytest.approx(alone["v_over_T"], abs=alone["v_over_T_err"])
    assert "v also" in row["warnings"] and covers(row, "T_c", 105.1)


def test_a_later_step_inside_a_frozen_phase_does_not_decide():
    T = np.arange(60.0, 130)
    v = Quartic(119.5, 1.4).v(T)
    row = ask({"T": T, "v": v * np.where(T < 90, 1, 0.85)})
    assert row["T_c"] == 119.5 and "also jumps between T = 89 and 90" in row["warnings"]


RESIDUES = np.random.default_rng(1).normal(0, 1, len(CLEAN))
HOT = CLEAN["v"] == 0
FORMS = {
    "descending": CLEAN[::-1],
    "shuffled": CLEAN.sample(frac=1, random_state=1),
    "each row twice": pd.concat([CLEAN, CLEAN]),
    "of either sign": CLEAN.assign(v=CLEAN["v"] * np.sign(RESIDUES)),
    **{
        f"a residue of {s}": changed(CLEAN, CLEAN.index[HOT], s * RESIDUES) for s in (1e-6, 0.05, 4)
    },
    "a constant residue": changed(CLEAN, CLEAN.index[HOT], 10),
    "one stray residue": changed(CLEAN, [25], 0.02),
    "in TeV": (CLEAN / 1000).set_axis(["T [TeV]", "v [TeV]"], axis=1),
    "v in MeV": CLEAN.assign(v=1000 * CLEAN["v"]).set_axis(["T [GeV]", "v/MeV"], axis=1),
    **{h: pd.DataFrame({"T": CLEAN["T"], h: CLEAN["v"] / CLEAN["T"]}) for h in ("v/T", "v_over_T")},
    "with the potential": CLEAN.assign(V=MARGINAL.V(CLEAN["T"], CLEAN["v"])),
    "padded": CLEAN.reindex(range(-2, 40)).assign(other=1),
    "padded with zeros": CLEAN.reindex(range(40), fill_value=0),
    "failed in the symmetric phase": changed(changed(CLEAN, [25], np.nan), [27], -999),
    "an unread heading twice": pd.concat([CLEAN, *[CLEAN["T"].rename("time")] * 2], axis=1),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("separator", [",", "\t", None])
def test_any_form_gives_the_clean_tables_numbers(tmp_path, form, separator):
    source = FORMS[form]
    if separator:
        source.to_csv(source := tmp_path / "t.txt", sep=separator, index=False, na_rep="nan")
    assert same(ask(source), ask(CLEAN))


def test_components_are_added_in_quadrature(tmp_path):
    table = pd.DataFrame({"T": CLEAN["T"], "h1": -0.6 * CLEAN["v"], "h2 [MeV]": 800 * CLEAN["v"]})
    table.to_csv(tmp_path / "t.csv", index=False)
    for v in ("h1,h2", "h1, h2", ["h1", "h2"]):
        assert same(row := ask(tmp_path / "t.csv", v=v), ask(CLEAN))
        assert "not read" not in row["warnings"]


def test_of_a_heading_that_stands_twice_one_must_be_chosen(tmp_path):
    pd.concat([CLEAN, 0 * CLEAN["v"]], axis=1).to_csv(path := tmp_path / "t.csv", index=False)
    with pytest.raises(InputError, match=r"duplicate column v \('v \(1\)' and 'v \(2\)'\)"):
        ask(path)
    assert same(ask(path, v="v (1)"), ask(CLEAN))


def two_phases(symmetric):
    """The broken one is followed to its end, past T_c."""
    T = np.arange(100, 125, 0.5)
    broken = pd.DataFrame({"T": T, "v": MARGINAL.broken(T), "phase": 1}).dropna()
    table = pd.concat([pd.DataFrame({"T": symmetric, "v": 2e-4, "phase": 0}), broken])
    return table.assign(V=MARGINAL.V(table["T"], table["v"]))


@pytest.mark.parametrize("symmetric", [np.linspace(110.2, 145, 15), np.arange(100, 130, 0.5)])
@pytest.mark.parametrize(
    "arrange", [lambda t: t, lambda t: t[::-1], lambda t: t.sort_values("T").drop(columns="phase")]
)
def test_phases_that_overlap(symmetric, arrange):
    table = arrange(two_phases(symmetric))
    told_apart, unknown = ask(table), ask(table.drop(columns="V"))
    assert (told_apart["T_c"], told_apart["T_c_err"]) == (119.25, 0.25)
    assert "anywhere there" in unknown["warnings"] and "anywhere" not in told_apart["warnings"]
    for row in (told_apart, unknown):
        assert covers(row, "T_c", MARGINAL.T_c) and covers(row, "v_over_T", MARGINAL.strength)
    for source in (table, table.drop(columns="V")):
        assert ask(source, 117)["log_washout"] == pytest.approx(
            ask(CLEAN, 117)["log_washout"], abs=0.05
        )


def test_a_temperature_with_both_phases_is_the_critical_one():
    table = pd.concat([CLEAN, pd.DataFrame({"T": 119.3, "v": [1.15 * 119.3, 0]})])
    row = ask(table)
    assert (row["T_c"], row["T_c_err"]) == (119.3, 0)
    assert ask(table, 119.3)["v_over_T"] == pytest.approx(1.15)


ROOT_2 = 2**0.5
REFUSED = {
    "one zero": (changed(CLEAN, [3], 0), "row 4, column v: .*failed"),
    "two zeros": (changed(CLEAN, [3, 4], 0), "rows 4, 5 .*failed"),
    "zeros apart": (changed(CLEAN, [3, 11], 0.01), "rows 4, 12 .*failed"),
    "many zeros": (changed(CLEAN, range(5, 10), -1), "rows 6, 7, 8, 9, 10 .*failed"),
    "zeros first": (changed(CLEAN, [0, 1], 0), "rows 1, 2 .*failed"),
    "a zero, and no symmetric phase": (changed(CLEAN[:18], [5], 0), "row 6, column v: .*failed"),
    "a stray broken row": (changed(CLEAN, [26], 150), "row 27, column v: 150.* other phase"),
    "another minimum": (changed(CLEAN, [8, 9], 90), "from 90 in row 10"),
    "a spike": (changed(CLEAN, [19], 240), "row 20, column v: v rises to 240"),
    "no number": (changed(CLEAN, [3], np.nan), "row 4, column v: .*not a finite"),
    "nines": (changed(CLEAN, [3, 4], -999), "row 4, column v: -999.*failed"),
    "in MeV": (CLEAN.assign(v=1000 * CLEAN["v"]), "Is v in GeV"),
    "in TeV": (CLEAN.assign(v=CLEAN["v"] / 1000), "Is v in GeV"),
    "squared": (CLEAN.assign(v=CLEAN["v"] ** 2), "Is v in GeV"),
    "a ratio": (CLEAN.assign(v=CLEAN["v"] / CLEAN["T"]), "Is v in GeV.*v_over_T"),
    "a ratio from T = 5": (CROSSOVER.assign(v=CROSSOVER["v"] / CROSSOVER["T"])[1:], "v in GeV"),
    "a ratio from T = 1": (Quartic(158, 0).table(range(1, 200)).eval("v = v / T"), "ratio v/T"),
    "over 246": (CROSSOVER.assign(v=CROSSOVER["v"] / VACUUM), "Is v in GeV"),
    "three-dimensional": (CLEAN.assign(v=CLEAN["v"] / CLEAN["T"] ** 0.5), "Is v in GeV"),
    "174": (CROSSOVER.assign(v=CROSSOVER["v"] / ROOT_2), "convention v = 174 GeV"),
    "174 from T = 100": (CROSSOVER.assign(v=CROSSOVER["v"] / ROOT_2)[20:], "v = 174 GeV"),
    "174 with a jump": (MARGINAL.table(np.arange(0, 130)) / [1, ROOT_2], "v = 174 GeV"),
    "constant": (CLEAN.assign(v=VACUUM, omega=CLEAN["v"]), "v is constant.*omega"),
    "never broken": (CLEAN.assign(v=0), "0 in every row"),
    "a capital": (CLEAN.rename(columns={"v": "V"}), "V is taken for the potential.*v: ITS_NAME"),
    "two theories": (pd.concat([CLEAN, CLEAN * [1, 1.1]]), "T turns back"),
    "two theories between each other's rows": (
        pd.concat([CLEAN, Quartic(125, 1.6).table(np.arange(100.5, 124))]),
        "T turns back|other phase",
    ),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_bad_table_is_refused_with_its_cause(fault):
    table, message = REFUSED[fault]
    with pytest.raises(InputError, match=message):
        ask(table)


def test_a_table_without_a_header_is_told_to_add_one(tmp_path):
    np.savetxt(tmp_path / "t.dat", CLEAN.to_numpy(), header="phase 0")
    with pytest.raises(InputError, match="Add a line above the numbers"):
        ask(tmp_path / "t.dat")
