import os
import subprocess
import sys

from snakemake.utils import min_version

from simcore.measurements import MEASUREMENTS
from simcore.presentation import products
from simcore.workflow.jobs import Jobs

min_version("9.27")

REMOTE = workflow.remote_exec or workflow.subprocess_exec
JOBS = Jobs.load(config, workflow.configfiles, REMOTE, workflow.config_settings.config_args)
DRAWN = [products.CAPTIONS] if REMOTE else products.drawn(JOBS.plan)  # spares jobs the imports
PRESENTED = [JOBS.product(name) for name in (*products.SUMMARY, *DRAWN, products.REPORT)]
ENVIRONMENT = "../../envs/simcore.yaml"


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


def needs(stage, kind=None):
    """Paths in the store say what they hold, so time stamps mean nothing: they are `ancient`."""
    return lambda w: ancient(JOBS.needs(stage, w.key, w.get("chain", 0), kind))


def flags(stage):
    return lambda wildcards: JOBS.tasks[stage, wildcards.key].settings.flags()


def cores(stage):
    return lambda wildcards: JOBS.threads_of(stage, wildcards.key, workflow.resource_settings.cores)


def minutes(stage):
    return lambda wildcards, attempt: JOBS.minutes(stage, wildcards.key, attempt)


def megabytes(stage):
    return lambda wildcards, attempt: JOBS.megabytes(stage, wildcards.key, attempt)


def group_if_short(stage):
    return lambda wildcards: JOBS.group(stage, wildcards.key)


def drop_default_rate_limit():
    """With a limit, each finished job leaves a timer in Snakemake 9.27 that reruns the scheduler
    every second. After a thousand jobs that takes a whole core. No run reaches the default."""
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


onstart:
    JOBS.start()
    drop_default_rate_limit()


onerror:
    # The points that did finish still get their rows.
    subprocess.run([sys.executable, "-m", "simcore", "summary", "--partial", JOBS.plan_file])
