"""What the rules ask of a cluster."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from snakemake.resources import Resources

import simcore
from simcore.cli.options import configuration
from simcore.config.load import load_plan
from simcore.lattice.field import Field
from simcore.storage.atomic import write_text
from simcore.tasks.costs import BASE_MB, fields_mb
from simcore.workflow.dispatch import jobs_of
from simcore.workflow.manifest import RESERVED
from simcore.workflow.next_round import Planner
from simcore.workflow.packing import TRANSIENT_MB, Sizes
from simcore.workflow.remote import RemoteRun
from simcore.workflow.request import Request
from simcore.workflow.run import PlanStore
from simcore.workflow.threads import Threads
from tests.support import ROOT


def first_round(config, sizes=None):
    store = PlanStore(load_plan(config))
    planned = Planner(store, Request()).next_round()
    return jobs_of(planned, store.plan, sizes or Sizes.on_cluster(), "run", 1)


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def jobs(*rows, stage="evolve", sizes=None, **defaults):
        (tmp_path / "p.csv").write_text("\n".join(["name,N,configs,t_run", *rows]))
        config = {"points": "p.csv", "defaults": {"beta": 10, "v2": 0.26, **defaults}}
        return [job for job in first_round(config, sizes) if stage in (None, job.stage)]

    return jobs


def test_time_and_memory_follow_the_point_and_rise_on_retry(jobs):
    small, large, long = (jobs(row)[0] for row in ("a,8,2,1000", "b,128,2,1000", "c,128,2,6000"))
    large.tries = 3
    assert long.minutes(1) == pytest.approx(6 * large.minutes(1), rel=0.02)
    assert large.minutes(3) == 4 * large.minutes(1)
    assert large.megabytes(1) > 2 * small.megabytes(1)
    assert large.megabytes(2) == 2 * large.megabytes(1)
    assert (len(small.calls), len(large.calls)) == (2, 1)
    assert large.minutes(4) < 5 and large.megabytes(4) < 500, "that attempt only records the loss"


@pytest.mark.parametrize(
    ("N", "configs", "cores", "threads"),
    [(64, 4, 32, 8), (64, 16, 32, 4), (64, 64, 32, 1), (24, 2, 32, 1), (64, 1, 2, 2)],
)
def test_large_lattices_get_the_spare_cores(jobs, N, configs, cores, threads):
    made = jobs(f"a,{N},{configs},1000", stage=None)
    assert {Threads(made).of(job, cores) for job in made if job.stage == "evolve"} == {threads}


def test_threads_grow_as_large_jobs_finish(jobs):
    made = jobs("a,64,16,1000")
    threads = Threads(made)
    assert threads.of(made[-1], 8) == 1
    for job in made[:6]:
        write_text(Path(job.file("done")), "")
    assert threads.of(made[-1], 8) == 4


@pytest.mark.parametrize(
    ("from_slurm", "from_snakemake", "threads"),
    [("2", 4, 2), ("", 1, 1), ("", 4, 4), ("", None, 1)],
)
def test_a_cluster_job_uses_the_threads_that_it_reserved(
    jobs, monkeypatch, from_slurm, from_snakemake, threads
):
    """Every executor passes on a job's resources, but only Slurm has a variable for its CPUs."""
    (job,) = jobs("a,64,1,1000")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", from_slurm)
    given = Resources.from_mapping({RESERVED: from_snakemake} if from_snakemake else {})
    workflow = SimpleNamespace(global_resources=given)
    assert job.most_threads == 8
    assert RemoteRun(workflow).threads(job) == threads


@pytest.mark.parametrize("sizes", [Sizes.on_cluster(), Sizes.on_laptop(4)])
@pytest.mark.parametrize("keep_fields", [True, False])
def test_every_unit_has_one_job_after_its_needs(jobs, sizes, keep_fields):
    rows = ("a,8,2000,1000", "b,24,400,1000", "c,24,40,2000", "d,64,4,200")
    made = jobs(*rows, stage=None, sizes=sizes, keep_fields=keep_fields)
    outputs, seen = {}, []
    for job in made:
        ready = set().union(*(outputs[mark] for mark in job.after))
        for call in job.calls:
            assert ready.issuperset(call.after)
            ready.add(call.output)
        outputs[job.file("done")] = {call.output for call in job.calls}
        seen += [call.output for call in job.calls]
        assert {call.stage for call in job.calls} == {job.stage}
    assert len(seen) == len(set(seen)) > 10 * len(made)
    packed = [job for job in made if job.most_threads == 1 and job.stage != "average"]
    assert max(job.seconds for job in packed) < 1.5 * sizes.most
    assert all(bool(job.transient) != keep_fields for job in made if job.stage == "evolve")
    assert [job.stage for job in made if job.stage in ("derive", "fit")] == ["derive", "fit"]


def test_fields_that_are_not_kept_wait_in_small_lots_and_their_readers_go_first(jobs):
    made = jobs("a,32,400,100", stage=None, sizes=Sizes.on_laptop(1), keep_fields=False, t_therm=10)
    makers, readers = ([job for job in made if job.stage == s] for s in ("equilibrate", "evolve"))
    ensemble = simcore.Ensemble(32, 10, 0.26)
    chain_mb = ensemble.chain_length * fields_mb(ensemble)
    assert 0 < max(len(job.calls) for job in makers) * chain_mb - TRANSIENT_MB <= chain_mb
    assert min(job.priority for job in readers) > max(job.priority for job in makers)


def test_a_round_of_a_history_is_tens_of_jobs():
    values, files = configuration(ROOT / "config/standard-model.yaml", ["results=nowhere"])
    store = PlanStore(load_plan(values, files))
    planned = Planner(store, Request()).next_round()
    made = jobs_of(planned, store.plan, Sizes.on_cluster(), "run", 1)
    assert len(made) < 50 and len(planned.units) > 5 * len(made)


@pytest.mark.parametrize("columns", [{"v2": 0.26}, {"model": "pure_gauge"}])
def test_topology_asks_for_the_memory_of_its_fields_and_a_checkpoint(
    tmp_path, monkeypatch, columns
):
    (tmp_path / "p.csv").write_text("N,beta,topology,t_run\n24,10,true,100")
    config = {"points": str(tmp_path / "p.csv"), "defaults": columns, "results": str(tmp_path)}
    job = next(job for job in first_round(config) if job.stage == "evolve")
    ensemble = load_plan(config).points[0].ensemble
    fields = simcore.thermalise(replace(ensemble, t_therm=2, t_gap=2))
    taken, allocate = [2 * part.packed.nbytes for part in fields.parts if part], Field.__init__

    def counting(self, *arguments):
        allocate(self, *arguments)
        taken.append(self.packed.nbytes)

    monkeypatch.setattr(Field, "__init__", counting)
    simcore.evolve(fields, ensemble.model, simcore.Evolution(t_run=2, topology=True))
    assert 1 < 1e6 * (job.memory_mb - BASE_MB) / sum(taken) < 2


@pytest.mark.parametrize(
    ("module", "also"), [("measurements", ""), ("workflow.main", ""), ("workflow.remote", "numpy")]
)
def test_a_job_loads_no_library_that_it_may_not_need(module, also):
    code = f"import sys, simcore.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert {"scipy", "pandas", "xarray", "matplotlib", "numba", also}.isdisjoint(loaded)
