import numpy as np
import pytest

import simcore
from simcore.lattice.kernel import Program
from simcore.observables.cooling import cooling_steps, flow_steps
from simcore.observables.topology import CooledPath, calibrate
from tests import oracle
from tests.support import on_lattice


def winding_path(N, steps=40):
    """Links s·A from the trivial vacuum to a pure gauge A = g dḡ, where g wraps SU(2) once."""
    k = 2 * np.pi * np.moveaxis(np.indices((N, N, N)), 0, -1) / N
    g = np.concatenate([2 - np.cos(k).sum(-1, keepdims=True), np.sin(k)], -1)
    g /= np.linalg.norm(g, axis=-1, keepdims=True)
    links = np.stack([oracle.mul(g, oracle.bar(oracle.at(g, m))) for m in range(3)], 3)
    A = links[..., 1:] / np.sinc(np.arccos(links[..., :1].clip(-1, 1)) / np.pi)
    return A, [oracle.exp(s * A) for s in np.linspace(0, 1, steps + 1)]


def followed(links, depth=0.125):
    """The increments of N_CS along a path of links, and the heights of its ends above vacuum."""
    fields = on_lattice({"U": links[0], "E": np.zeros((*links[0].shape[:4], 3))})
    path = CooledPath(fields.U, depth)
    catch_up, heights, increments = Program(path.catch_up()), [path.above_vacuum()], []
    for U in links[1:]:
        fields.U.set(U)
        increments.append(catch_up.run().sum())
    return np.array(increments), np.array([*heights, path.above_vacuum()])


def test_a_path_between_neighbouring_vacua_gives_one():
    A, links = winding_path(12, steps=16)
    clover = np.trapezoid([oracle.charge({"U": U, "E": A}) for U in links], dx=1 / 16)
    increments, heights = followed(links)
    assert increments.sum() == pytest.approx(np.sign(clover), abs=0.02)
    assert 0.5 < abs(clover) < 0.92
    N_CS, winding, residue = calibrate(increments, heights, np.array([0, 16]))
    assert winding.tolist() == [np.sign(clover)]
    assert abs(residue[0]) < 0.02
    assert N_CS[-1] == pytest.approx(winding[0], abs=1e-9)


@pytest.mark.parametrize(("stop", "vacuum"), [(6, 0), (10, 1)])
def test_cooling_finds_the_vacuum_on_each_side_of_the_sphaleron(stop, vacuum):
    increments, heights = followed(winding_path(16, steps=16)[1][: stop + 1], depth=1.5)
    assert abs(heights[1]) > 0.05
    assert abs(increments.sum() - heights[1]) == pytest.approx(vacuum, abs=0.03)


def test_a_closed_loop_gives_zero_in_any_gauge():
    a, b, c = (oracle.random_state(8, False, seed)["E"] for seed in range(3))
    links = [oracle.exp(c + a * np.cos(t) + b * np.sin(t)) for t in np.linspace(0, 2 * np.pi, 41)]
    increments, _ = followed(links, depth=1.5)
    assert np.abs(increments).sum() > 0.05
    assert abs(increments.sum()) < 3e-3
    moved = [oracle.gauge_transformed({"U": U, "E": a})["U"] for U in links]
    np.testing.assert_allclose(followed(moved, depth=1.5)[0], increments, atol=1e-12)


def test_the_flow_follows_the_force():
    state = oracle.random_state(6, higgs=False)
    cooled = CooledPath(on_lattice(state).U, depth=0.5).cooled.get()
    assert flow_steps(1.5) == pytest.approx([1 / 32] * 4 + [1 / 8] * 11)
    for step in cooling_steps(0.5):
        state["E"] = np.zeros_like(state["E"])
        oracle.kick(state, 0, 0, step)
        state["U"] = oracle.mul(oracle.exp(state["E"]), state["U"])
    np.testing.assert_allclose(cooled, state["U"], atol=1e-13)


@pytest.mark.parametrize("depth", [0.125, 0.15, 0.16, 0.4, 0.41, 1, 1.5, 1.7, 1.71, 4, 50])
def test_long_steps_cool_as_the_flow_does(depth):
    k2 = np.linspace(0, 12, 241)
    left = np.prod([1 - step * k2 for step in cooling_steps(depth)], axis=0)
    assert sum(cooling_steps(depth)) == pytest.approx(depth)
    assert np.abs(left[1:]).max() < 1
    assert depth < 1 or np.abs(left - np.exp(-depth * k2)).max() < 0.2


def test_thermal_loops_are_integers_and_the_clover_is_undisturbed():
    ensemble = simcore.Ensemble(16, 8.6, t_therm=60, t_gap=2)
    start, runs = simcore.thermalise(ensemble), []
    for topology in (False, True):
        fields = simcore.Fields.from_arrays(start.lattice, **start.arrays())
        runs.append(
            simcore.evolve(fields, ensemble.model, simcore.Evolution(800, topology=topology))
        )
    np.testing.assert_array_equal(runs[0]["Q"], runs[1]["Q"])
    assert np.abs(runs[1]["residue"]).max() < 0.05
    assert np.abs(runs[1]["winding"]).sum() >= 5
    assert runs[1]["N_CS"][-1] == pytest.approx(runs[1]["winding"].sum(), abs=1)
