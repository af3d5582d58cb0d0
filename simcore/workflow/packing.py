"""Packs the units of a round into jobs, so that starting a process or a submission costs little.

Units that must, or had best, run one after another form a strand. A job is a list of strands that
begin with the same stage and lie equally deep in the round, so that jobs never wait in a circle.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import log2

from simcore.lattice.geometry import slab_count
from simcore.tasks.costs import JOB_SECONDS, Machine
from simcore.tasks.units import Unit, parameters

SMALLEST_THREADED_N = 48
UNIT_SECONDS = 0.1  # to set a unit up and store it
LEAST_ANALYSIS_SECONDS = 1.0  # also of a stage that gives no cost
ANALYSIS_SECONDS = 20  # estimates of analysis count its imports, which a job pays only once
CLUSTER_SLOTS = 32  # as many jobs as may be hoped to run at once


@dataclass(frozen=True)
class Sizes:
    """Of jobs, in estimated seconds. They shrink towards the end, to keep all `slots` busy."""

    least: float
    most: float
    slots: int
    cluster: bool = False

    @classmethod
    def on_laptop(cls, cores: int) -> "Sizes":
        return cls(6, 120, cores)

    @classmethod
    def on_cluster(cls) -> "Sizes":
        return cls(60, 600, CLUSTER_SLOTS, cluster=True)


@dataclass(eq=False)
class Strand:
    """Or several that were joined into a job."""

    units: list[Unit] = field(default_factory=list)
    seconds: float = 0.0
    memory_mb: float = 0.0
    depth: int = 0

    def join(self, other: "Strand") -> None:
        self.units += other.units
        self.seconds += other.seconds
        self.memory_mb = max(self.memory_mb, other.memory_mb)

    @property
    def threads(self) -> int:
        return max(map(most_threads, self.units))


def most_threads(unit: Unit) -> int:
    if "threads" not in parameters(unit.stage):
        return 1
    N = unit.task.setting("N")
    return slab_count(N // 2) if N >= SMALLEST_THREADED_N else 1


def alone(unit: Unit) -> Strand:
    cost = unit.cost(Machine())
    seconds = max(0, cost.seconds - JOB_SECONDS) + UNIT_SECONDS
    if unit.stage.reads and not unit.stage.by_chain:
        seconds = max(seconds, LEAST_ANALYSIS_SECONDS)
    return Strand([unit], seconds, cost.memory_mb)


def pack(
    units: Sequence[Unit], needs: Mapping[str, list[Unit]], tied: Mapping[str, Unit], sizes: Sizes
) -> list[Strand]:
    """`units` come after their `needs`. Those in `tied` must share a job with the unit given."""
    alike = defaultdict(list)
    for strand in _strands(units, needs, tied, sizes):
        memory = round(log2(strand.memory_mb))
        alike[strand.depth, strand.units[0].stage.name, memory].append(strand)
    return [job for kind in sorted(alike) for job in _joined(alike[kind], sizes)]


def _strands(
    units: Sequence[Unit], needs: Mapping[str, list[Unit]], tied: Mapping[str, Unit], sizes: Sizes
) -> list[Strand]:
    home: dict[str, Strand] = {}
    for unit in units:
        before = {home[need.output] for need in needs[unit.output]}
        if unit.output in tied:
            strand = home[tied[unit.output].output]
        elif len(before) == 1 and _may_follow(unit, next(iter(before)), sizes):
            (strand,) = before
        else:
            strand = Strand()
        strand.join(alone(unit))
        home[unit.output] = strand

    def depth(strand: Strand) -> int:
        if not strand.depth:
            before = {home[need.output] for unit in strand.units for need in needs[unit.output]}
            strand.depth = 1 + max(map(depth, before - {strand}), default=0)
        return strand.depth

    return sorted(dict.fromkeys(home.values()), key=depth)


def _may_follow(unit: Unit, strand: Strand, sizes: Sizes) -> bool:
    """Light analysis may, unless that brought it to a cluster's login node."""
    first = strand.units[0].stage
    if unit.stage.by_chain or first.by_chain or alone(unit).seconds > ANALYSIS_SECONDS:
        return False
    return unit.stage.local or not (first.local and sizes.cluster)


def _joined(strands: list[Strand], sizes: Sizes) -> Iterator[Strand]:
    """The longest first. A lattice that can use threads has its job to itself."""
    yield from (strand for strand in strands if strand.threads > 1)
    rest = sorted((s for s in strands if s.threads == 1), key=lambda s: -round(s.seconds))
    least = sizes.least
    if not strands[0].units[0].stage.by_chain:
        least = max(least, ANALYSIS_SECONDS)
    left, job = sum(strand.seconds for strand in rest), Strand()
    for strand in rest:
        aim = min(max(least, (job.seconds + left) / (2 * sizes.slots)), sizes.most)
        if job.seconds >= aim and left > least / 2:
            yield job
            job = Strand()
        job.join(strand)
        left -= strand.seconds
    if job.units:
        yield job
