"""A rung's chain: free, held on the top, shooting from there, or of the work method."""

from simcore.base.record import Record
from simcore.measurements.barrier.counting_chain import CountingChain
from simcore.measurements.barrier.deep_chain import DeepChain, is_heavy
from simcore.measurements.barrier.free_chain import FreeChain, is_deep
from simcore.measurements.barrier.settings import ChainId
from simcore.measurements.barrier.top_chains import ShotChain, TopChain
from simcore.measurements.barrier.work_chain import WorkChain


def start(chain_id: ChainId, threads: int = 1) -> FreeChain:
    rung = chain_id.rung
    free = DeepChain if is_heavy(rung) else FreeChain if is_deep(rung) else CountingChain
    kinds = {"free": free, "top": TopChain, "shots": ShotChain, "lift": WorkChain}
    return kinds[rung.role](rung, chain_id.chain, threads)


def run_chain(chain_id: ChainId) -> Record:
    chain = start(chain_id)
    while chain.done < chain.total:
        chain.advance()
    return chain.record()
