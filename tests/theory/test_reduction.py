import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.measurements.results import published
from simcore.theory import reduction, sphaleron
from simcore.theory.model import kappa_per_rate, log_rate
from simcore.theory.splitting import forces_per_step, stability_limit


def test_table_1_to_all_its_digits():
    for row in published("tang-smit-table1").itertuples():
        v2 = reduction.couplings(row.beta_c, row.beta_H_c).v2
        assert round(v2, 5) == row.v2_c
        assert round(reduction.T_over_mH(row.beta_c, v2), 2) == row.Tc_over_mH


@pytest.mark.parametrize(
    ("beta", "beta_H_c", "v2"),
    [(13, 0.347733, 0.25134), (14, 0.34772, 0.24064), (36, 0.3487, 0.15631)],
)
def test_v2_at_fixed_lattice_spacing(beta, beta_H_c, v2):
    v2_c = reduction.couplings(12, beta_H_c).v2
    found = reduction.v2_at_fixed_amH(beta, 12, v2_c)
    assert found == pytest.approx(v2, abs=6e-6)
    assert reduction.Tc_over_T(beta, found, 12, v2_c) == pytest.approx(beta / 12)


@given(st.floats(4, 40), st.floats(0.34, 0.4), st.floats(0.2, 3), st.floats(0.4, 1))
def test_MH_and_VBT_are_one_equation_and_invert(beta, beta_H, rho, g):
    v2 = reduction.couplings(beta, beta_H, rho, g).v2
    a2mH2, ratio2 = (
        reduction.a2mH2_from_v2(beta, v2, rho, g),
        reduction.mH2_over_T2(beta, beta_H, rho, g),
    )
    assert a2mH2 == pytest.approx(ratio2 * reduction.lattice_temperature(beta, g) ** 2, abs=1e-11)
    assert reduction.v2_from_a2mH2(beta, a2mH2, rho, g) == pytest.approx(v2, abs=1e-11)
    assert reduction.beta_H_from_v2(beta, v2, rho) == pytest.approx(beta_H)
    if ratio2 > 0:
        assert reduction.beta_H_from_mass(beta, ratio2**0.5, rho, g) == pytest.approx(beta_H)


def test_the_other_couplings_at_a_point_worked_by_hand():
    expected = (0.5, 0.26273, 1.25947e-3, -0.26273, 2.52731 - 1.25, 0.191385)
    assert reduction.couplings(12, 0.34772) == pytest.approx(expected, rel=2e-5)


def test_appendix_B_and_the_artefact_bound():
    Tc_over_T, kappa = sphaleron.maximum()
    assert 1 / Tc_over_T == pytest.approx(0.99, abs=0.005)
    assert kappa == pytest.approx(3.1e-4, abs=0.05e-4)
    assert 0.20 / kappa == pytest.approx(650, abs=10)
    assert all(sphaleron.kappa([0.9, Tc_over_T - 1e-3, Tc_over_T + 1e-3]) < kappa)
    assert sphaleron.artefact_bound() == pytest.approx(2.6, abs=0.01)


def test_the_papers_count_of_three_transitions_gives_its_l():
    assert round(log_rate(3 / 1.4e6 * kappa_per_rate(8, 36), 36, 12), 1) == -4.8


def test_integrator_limits_and_costs():
    assert stability_limit("leapfrog") == 2
    assert stability_limit("omelyan2") == pytest.approx(2.553, abs=2e-3)
    assert [forces_per_step(name) for name in ("leapfrog", "omelyan2", "omelyan4")] == [1, 2, 5]
