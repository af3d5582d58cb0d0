"""What the rules ask of a cluster."""

from dataclasses import replace
from pathlib import Path

import pytest

import simcore
from simcore.config.load import load_plan
from simcore.lattice.field import Field
from simcore.storage.atomic import write_text
from simcore.tasks.costs import BASE_MB
from simcore.workflow.jobs import PLAN_VARIABLE, Jobs


@pytest.fixture
def jobs(tmp_path):
    def jobs(*rows):
        (tmp_path / "p.csv").write_text("\n".join(["name,N,configs,t_run", *rows]))
        config = {"points": str(tmp_path / "p.csv"), "results": str(tmp_path / "results")}
        made = Jobs(load_plan({**config, "defaults": {"beta": 10, "v2": 0.26}}))
        return made, [key for stage, key in made.tasks if stage == "evolve"]

    return jobs


def test_time_and_memory_follow_the_point_and_rise_on_retry(jobs):
    made, (small, large, long) = jobs("a,8,2,1000", "b,128,2,1000", "c,128,2,6000")
    assert made.minutes("evolve", long, 1) == pytest.approx(
        6 * made.minutes("evolve", large, 1), rel=0.02
    )
    assert made.minutes("evolve", large, 3) == 4 * made.minutes("evolve", large, 1)
    assert made.megabytes("evolve", large, 1) > 2 * made.megabytes("evolve", small, 1)
    assert made.megabytes("evolve", large, 2) == 2 * made.megabytes("evolve", large, 1)
    assert made.group("evolve", small)
    assert made.group("evolve", large) is None


@pytest.mark.parametrize(
    ("N", "configs", "cores", "threads"),
    [(64, 4, 32, 8), (64, 16, 32, 4), (64, 64, 32, 1), (24, 2, 32, 1), (64, 1, 2, 2)],
)
def test_large_lattices_get_the_spare_cores(jobs, N, configs, cores, threads):
    made, (key,) = jobs(f"a,{N},{configs},1000")
    assert made.threads_of("evolve", key, cores) == threads


def test_threads_grow_as_large_jobs_finish_and_a_cluster_job_uses_its_allocation(
    jobs, monkeypatch, tmp_path
):
    made, (key,) = jobs("a,64,16,1000")
    assert made.threads_of("evolve", key, 8) == 1
    for chain in range(6):
        write_text(Path(made.outputs(made.tasks["evolve", key])[chain]), "")
    assert made.threads_of("evolve", key, 8) == 4
    write_text(tmp_path / "plan.json", made.plan.to_json())
    monkeypatch.setenv(PLAN_VARIABLE, str(tmp_path / "plan.json"))
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert Jobs.load({}, [], remote=True).threads_of("evolve", key, 8) == 2
    assert Jobs.load({}, [], remote=True).threads_of("evolve", key, 2) == 2


def test_no_two_points_share_a_submission(jobs):
    made, (one, other) = jobs("a,8,2,1000", "b,8,2,2000")
    assert made.group("evolve", one) != made.group("evolve", other)


@pytest.mark.parametrize("columns", [{"v2": 0.26}, {"model": "pure_gauge"}])
def test_topology_asks_for_the_memory_of_its_fields_and_a_checkpoint(
    tmp_path, monkeypatch, columns
):
    (tmp_path / "p.csv").write_text("N,beta,topology,t_run\n24,10,true,100")
    made = Jobs(load_plan({"points": str(tmp_path / "p.csv"), "defaults": columns}))
    (key,), ensemble = [k for s, k in made.tasks if s == "evolve"], made.plan.points[0].ensemble
    fields = simcore.thermalise(replace(ensemble, t_therm=2, t_gap=2))
    taken, allocate = [2 * part.packed.nbytes for part in fields.parts if part], Field.__init__

    def counting(self, *arguments):
        allocate(self, *arguments)
        taken.append(self.packed.nbytes)

    monkeypatch.setattr(Field, "__init__", counting)
    simcore.evolve(fields, ensemble.model, simcore.Evolution(t_run=2, topology=True))
    assert 1 < 1e6 * (made.cost("evolve", key).memory_mb - BASE_MB) / sum(taken) < 2
