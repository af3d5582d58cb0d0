"""The chain of a job: free, held on the top, shooting from there, or lifted down and up again."""

from simcore.base.record import Record
from simcore.measurements.barrier.counting_chain import CountingChain
from simcore.measurements.barrier.free_chain import FreeChain, is_deep
from simcore.measurements.barrier.lift_chain import LiftChain
from simcore.measurements.barrier.settings import Job
from simcore.measurements.barrier.top_chains import ShotChain, TopChain


def start(job: Job, threads: int = 1) -> FreeChain:
    free = FreeChain if is_deep(job.rung) else CountingChain
    kinds = {"free": free, "top": TopChain, "shots": ShotChain, "lift": LiftChain}
    return kinds[job.rung.role](job.rung, job.chain, threads)


def run_job(job: Job) -> Record:
    chain = start(job)
    while chain.done < chain.total:
        chain.advance()
    return chain.record()
