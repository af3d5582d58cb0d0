import sys

from snakemake.utils import min_version

from simcore.base.collector import exit_quickly, importing
from simcore.workflow.manifest import RESERVED, Job, job_file

min_version("9.27")
exit_quickly()

ENVIRONMENT = "../../envs/simcore.yaml"
REMOTE = workflow.remote_exec or workflow.subprocess_exec

if REMOTE:
    from simcore.workflow.remote import RemoteRun

    RUN = RemoteRun(workflow)
else:
    with importing():
        from simcore.workflow.presentation import products
        from simcore.workflow.main import MainRun

        RUN = MainRun(workflow, config, logger)


# Snakemake takes a parameter that asks for `resources` to be derived, and reruns nothing for it.
def simcore(wildcards, resources):
    """With the interpreter that runs Snakemake, unless rules run in their conda environment."""
    own = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)
    return ["python" if own else sys.executable, "-m", "simcore"]


def of_job(value):
    """A function of the wildcards, from a function of the job that they name."""
    return lambda wildcards: value(RUN.job(wildcards.run, wildcards.job))


def of_attempt(value):
    return lambda wildcards, attempt: value(RUN.job(wildcards.run, wildcards.job), attempt)


def of_stage(stage, kind):
    return job_file("{run}", "{job}", f"{stage}.{kind}")


# What the rules of all stages share. A job carries many units of its stage, which its manifest
# lists. Its output is a mark: the results go to the store, of which Snakemake knows nothing.
AWAITED = of_job(RUN.awaited)
PRIORITY = of_job(lambda job: job.priority)
THREADS = of_job(RUN.threads)
RESOURCES = {
    "mem_mb": of_attempt(Job.megabytes),
    "runtime": of_attempt(Job.minutes),
    "attempt": lambda wildcards, attempt: attempt,
    RESERVED: lambda wildcards, threads: threads,
}
PARAMS = {
    "simcore": simcore,
    "manifest": of_job(lambda job: job.manifest),
    "units": of_job(Job.description),
}
MESSAGE = "{rule} (threads={threads}, mem_mb={resources.mem_mb}, runtime={resources.runtime})\n{params.units}"
WORK = (
    "{params.simcore:q} work {params.manifest:q} --attempt {resources.attempt}"
    " --threads {threads} &> {log:q}"
)


def settled(wildcards):
    return RUN.settle(lambda number: checkpoints.round.get(number=number))


def product(name):
    """Its path, marked for `snakemake --report` if that shows it."""
    path, category = RUN.store.product(name), products.category(name)
    return report(path, category=category) if category else path
