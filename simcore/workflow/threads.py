"""Independent chains use cores best, so a large lattice gets threads only if cores are spare."""

import os
from collections.abc import Sequence

from simcore.workflow.manifest import Job


class Threads:
    """For the jobs of one round."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        large = [job for job in jobs if job.most_threads > 1]
        followed = {mark for job in large for mark in job.after}
        self._marks = [job.file("done") for job in large if job.file("done") not in followed]

    def of(self, job: Job, cores: int | None) -> int:
        """A power of two."""
        if job.most_threads == 1:
            return 1
        cores = cores or job.most_threads
        spare = max(1, cores // max(1, self._chains_left(cores)))
        return 1 << (min(job.most_threads, spare).bit_length() - 1)

    def _chains_left(self, enough: int) -> int:
        """Now, and not as the round began. The count stops at `enough`."""
        left: list[str] = []
        while self._marks and len(left) < enough:
            if not os.path.exists(mark := self._marks.pop()):
                left.append(mark)
        self._marks += left
        return len(left)
