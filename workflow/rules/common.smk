import sys

from snakemake.utils import min_version

from simcore.base.collector import exit_quickly, importing
from simcore.workflow.manifest import job_file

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


def of_job(stage, value):
    """A function of the wildcards, from a function of the job that they name."""
    return lambda wildcards: value(RUN.job(wildcards.run, f"{wildcards.job}.{stage}"))


def of_attempt(stage, value):
    return lambda wildcards, attempt: of_job(stage, lambda job: value(job, attempt))(wildcards)


def settled(wildcards):
    return RUN.settle(lambda number: checkpoints.round.get(number=number))
