"""What the rules need to know inside a cluster job, where Snakemake reads them again.

That is the job's manifest alone, so the table may be edited meanwhile, and nothing heavy is loaded.
"""

import os
from functools import cache
from typing import Any, ClassVar

from simcore.workflow.manifest import RESERVED, Job, absent_after, job_file

STAGES_VARIABLE = "SIMCORE_STAGES"


class RemoteRun:
    """It stands in for `simcore.workflow.main.MainRun`."""

    targets = ()
    descriptions: ClassVar[dict[str, str]] = {}

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        self.stages = dict.fromkeys(_stage_names(), False)

    def job(self, run: str, name: str) -> Job:
        return _manifest(job_file(run, name, "json"), self.workflow.execution_settings.latency_wait)

    def awaited(self, job: Job) -> list[str]:
        return []

    def threads(self, job: Job) -> int:
        """Those that were reserved for it. Snakemake would take all the node's CPUs."""
        resource = self.workflow.global_resources.get(RESERVED)
        reserved = [int(n) for n in (os.environ.get("SLURM_CPUS_PER_TASK"), resource.value) if n]
        return min(job.most_threads, *(reserved or [1]))


def _stage_names() -> list[str]:
    if STAGES_VARIABLE in os.environ:
        return os.environ[STAGES_VARIABLE].split()
    from simcore.measurements.registry import STAGES  # where an executor passes on no environment

    return list(STAGES)


@cache
def _manifest(path: str, latency: float) -> Job:
    absent_after(latency, [path])
    return Job.read(path)
