import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from snakemake.utils import min_version

from simcore.measurements import MEASUREMENTS
from simcore.presentation import products
from simcore.workflow import run, slurm, users
from simcore.workflow.jobs import Jobs
from simcore.workflow.watch import Watch

min_version("9.27")

REMOTE = workflow.remote_exec or workflow.subprocess_exec
JOBS = Jobs.load(config, workflow.configfiles, REMOTE, workflow.config_settings.config_args)
DRAWN = [products.CAPTIONS] if REMOTE else products.drawn(JOBS.plan)  # spares jobs the imports
PRESENTED = [JOBS.product(name) for name in (*products.SUMMARY, *DRAWN, products.REPORT)]
ENVIRONMENT = "../../envs/simcore.yaml"

if not REMOTE:
    logger.info("", extra={"watch": Watch(JOBS)})


wildcard_constraints:
    key="[^/]+",
    chain="[0-9]+",


# Snakemake takes a parameter that asks for `resources` to be derived, and reruns nothing for it.
def simcore(wildcards, resources):
    """With the interpreter that runs Snakemake, unless rules run in their conda environment."""
    own = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)
    return ["python" if own else sys.executable, "-m", "simcore"]


def saving(wildcards, resources):
    return f"--checkpoint-seconds={JOBS.plan.checkpoint_seconds}"


@cache
def behind_forced():
    """The tasks that must follow the jobs that the command line forces."""
    asked = workflow.dag_settings
    forced = [*asked.forcerun, *(asked.targets if asked.forcetargets else ())]
    return set() if REMOTE else JOBS.downstream(list(map(str, forced)))


def needs(stage, kind=None):
    """Paths in the store say what they hold, so time stamps mean nothing: they are `ancient`."""

    def inputs(wildcards):
        paths = JOBS.needs(stage, wildcards.key, wildcards.get("chain", 0), kind)
        return paths if (stage, wildcards.key) in behind_forced() else ancient(paths)

    return inputs


def settled(wildcards):
    def wait(task):
        getattr(checkpoints, task.stage.name).get(key=task.key)

    return JOBS.settle(JOBS.plan.every_measurement[int(wildcards.index)], wait)


def flags(stage):
    return lambda wildcards: JOBS.tasks[stage, wildcards.key].settings.flags()


def cores(stage):
    return lambda wildcards: JOBS.threads_of(stage, wildcards.key, workflow.resource_settings.cores)


def minutes(stage):
    return lambda wildcards, attempt: JOBS.minutes(stage, wildcards.key, attempt)


def megabytes(stage):
    return lambda wildcards, attempt: JOBS.megabytes(stage, wildcards.key, attempt)


def group_if_short(stage):
    def group(wildcards):
        if name := JOBS.group(stage, wildcards.key):
            workflow.parent_groupids[name] = "short"  # its name under `group-components`
        return name

    return group


def drop_default_rate_limit():
    """With a limit, each finished job leaves a timer in Snakemake 9.27 that reruns the scheduler
    every second. After a thousand jobs that takes a whole core, and no option lifts the limit."""
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


onstart:
    if not workflow.touch:
        overrides = workflow.config_settings.config_args or []
        record = users.record_path(JOBS.store, workflow.configfiles, overrides)
        for note in run.start(JOBS, record, JOBS.outdated(behind_forced())):
            logger.warning(f"note: {note}")
    if workflow.executor_plugin.name == "slurm":
        run.SCRATCH.mkdir(parents=True, exist_ok=True)
        slurm.install(Path(tempfile.mkdtemp(dir=run.SCRATCH)).absolute())
    drop_default_rate_limit()
    logger.info("", extra={"logs": log})


onerror:
    # The points that did finish still get their rows.
    if not workflow.touch:
        command = [sys.executable, "-m", "simcore", "summary", "--partial", JOBS.plan_file]
        logger.info(subprocess.run(command, capture_output=True, text=True).stderr)
