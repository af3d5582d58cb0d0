"""A run, as the Snakemake process that leads it sees it.

The store is the only truth, and Snakemake owns no file in it. The work goes in rounds. Each is
planned from the store once the last has wholly ended, so the graph never changes under a job.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import count
from logging import Logger
from pathlib import Path
from typing import Any

from simcore.base.columns import digest
from simcore.config.command_line import occurrences
from simcore.errors import PREFIX
from simcore.measurements.registry import STAGES
from simcore.storage.atomic import write_text
from simcore.workflow import run, slurm, users
from simcore.workflow.dispatch import jobs_of
from simcore.workflow.manifest import (
    RUNS,
    SUPERSEDED,
    Call,
    Job,
    State,
    absent_after,
    read_journal,
)
from simcore.workflow.next_round import Planner, Round
from simcore.workflow.packing import Sizes
from simcore.workflow.presentation import products
from simcore.workflow.progress import Progress
from simcore.workflow.remote import STAGES_VARIABLE
from simcore.workflow.request import read_request
from simcore.workflow.selection import redirect
from simcore.workflow.slurm_queries import Place
from simcore.workflow.threads import Threads

DEFAULT_RATE_LIMIT = (100, 1)  # jobs, and seconds
PICTURES = ("--rulegraph", "--filegraph", "--report")  # they show the rules, and run none


class MainRun:
    def __init__(self, workflow: Any, config: dict[str, Any], logger: Logger) -> None:
        self.workflow, self.logger = workflow, logger
        entries = workflow.config_settings.config_args or []
        self.store = store = run.PlanStore(run.read_plan(config, workflow.configfiles, entries))
        store.record = users.record_path(store.store, workflow.configfiles, entries)
        self.family = digest(os.path.realpath(store.store))[:8]  # of all runs into this store
        self.name = f"{self.family}-{os.urandom(4).hex()}"
        self.folder = RUNS / self.name
        self.stages = {name: stage.local for name, stage in STAGES.items()}
        self.descriptions = {name: stage.description for name, stage in STAGES.items()}
        self.drawn = products.drawn(store.plan)
        presented = (*self.drawn, *products.SUMMARY, products.REPORT)
        self.targets = [store.stamp, *map(store.product, presented)]
        folders = "|".join(sorted({stage.beside or name for name, stage in STAGES.items()}))
        self.stored = f"{store.store}/{{stage,{folders}}}/{{file}}"
        self.progress = Progress(store, self.job)
        self.rounds: list[list[Job]] = []
        self._jobs: dict[str, Job] = {}
        self._planned: Round | None = None
        self._threads = Threads([])
        self._asked = self._started = False
        # After a checkpoint Snakemake asks in vain for the inputs' sizes, and asks again later.
        warnings.filterwarnings("ignore", "coroutine .*sizes' was never awaited")
        logger.info("", extra={"watch": self.progress})

    # Snakemake has the settings that these read only after it has read the rules.

    @cached_property
    def planner(self) -> Planner:
        drop_default_rate_limit(self.workflow.scheduling_settings)
        asked = self.workflow.dag_settings
        planner = Planner(self.store, request := read_request(asked, self.store))
        request.whole = not self.workflow.execution_settings and bool(
            occurrences(sys.argv, PICTURES)
        )
        if asked.until or asked.omit_from:
            redirect(
                self.workflow.dag,
                self.store.store,
                bool(request.selection.until),
                planner.omitted(),
            )
            self.progress.stops_early = True
        return planner

    @property
    def tries(self) -> int:
        return 1 + getattr(self.workflow.execution_settings, "retries", 0)

    @property
    def latency(self) -> float:
        return getattr(self.workflow.execution_settings, "latency_wait", 0)

    def job(self, run: str, name: str) -> Job:
        return self._jobs[name]

    def awaited(self, job: Job) -> list[str]:
        return job.after

    def threads(self, job: Job) -> int:
        return self._threads.of(job, self.workflow.resource_settings.cores)

    def marks(self, number: int) -> list[str]:
        """Of the last jobs of a round, counted from 1. Ask only when the one before has ended."""
        if number > len(self.rounds):
            self._plan_round()
        jobs = self.rounds[number - 1]
        followed = {mark for job in jobs for mark in job.after}
        return [job.file("done") for job in jobs if job.file("done") not in followed]

    def settle(self, wait: Callable[[int], Any]) -> list[str]:
        """`wait` raises until that round has ended. After a failure, a file that cannot be made."""
        self._asked = True
        for number in count(1):
            if not self.marks(number):
                break
            wait(number)
        return [f"{self.folder}/unfinished"] if self._failed() else []

    @cached_property
    def reasons_to_present(self) -> list[str]:
        return self.reasons_to_work or run.reason_to_present(self.store)

    @cached_property
    def reasons_to_work(self) -> list[str]:
        """The inputs that lead a job through the rounds, if there is any work."""
        if self.marks(1) or self._failed():
            return [f"{self.folder}/settled", run.newer_file(self.store)]
        return []

    def _failed(self) -> bool:
        return bool(self.planner.failed or self.planner.errors)

    def _plan_round(self) -> None:
        if self._planned:
            self._conclude(self._planned)
        number, settings = len(self.rounds) + 1, self.workflow.resource_settings
        self._planned = planned = self.planner.next_round()
        sizes = Sizes.on_cluster() if settings.nodes else Sizes.on_laptop(settings.cores or 1)
        jobs = jobs_of(planned, self.store.plan, sizes, self.name, number, self._sharing())
        if self.workflow.touch:
            jobs = []
        self.rounds.append(jobs)
        self._jobs |= {job.name: job for job in jobs}
        self._threads = Threads(jobs)
        self.progress.plan(jobs, planned.later_seconds)
        if jobs:
            calls = _counted(call for job in jobs for call in job.calls)
            self.logger.info(f"Round {number} needs {calls}, in {len(jobs)} jobs")
        if self._started:
            self._publish()

    def _sharing(self) -> set[str]:
        """On a cluster, fields that are not kept must not pile up while their reader is queued.
        So it shares their job, unless it was given resources or threads of its own."""
        settings = self.workflow.resource_settings
        if not settings.nodes:
            return set()
        return STAGES.keys() - {*settings.overwrite_resources, *settings.overwrite_threads}

    def _publish(self) -> None:
        for job in self.rounds[-1] if self.rounds else ():
            job.tries, job.latency = self.tries, self.latency
            job.submitted = self.workflow.non_local_exec and not self.stages[job.stage]
            job.write()

    def _conclude(self, planned: Round) -> None:
        """Learn from the marks of the round that has just ended."""
        calls = {call.output: call for job in self.rounds[-1] for call in job.calls}
        entries = [e for job in self.rounds[-1] for e in read_journal(job.file("done")).values()]
        causes = {entry.output: entry.cause for entry in entries if entry.state == State.FAILED}
        made = {entry.output for entry in entries if entry.succeeded}
        for output in absent_after(self.latency, made):
            causes[output] = f"{output} was written but does not show; try a longer --latency-wait"
        paused = [calls[entry.output] for entry in entries if entry.state == State.PAUSED]
        if not (made or causes or paused):
            causes = dict.fromkeys(calls, "another run has taken over this results folder")
        for output in made - causes.keys():
            self.planner.succeeded(planned.units[output])
        self.planner.failed.update(causes)
        for output, cause in causes.items():
            told = {"cause": f"{PREFIX}{cause}", "unit_log": calls[output].log}
            self.logger.error(f"{PREFIX}{cause} (see {calls[output].log})", extra=told)
        done = _counted(calls[entry.output] for entry in entries if entry.state == State.DONE)
        self.logger.info(f"Round {len(self.rounds)} made {done or 'nothing'}")
        if paused:
            self._note(
                f"{_counted(paused)} reached the time limit of a job, and will go on in the next"
            )
        planned.transient.sweep()

    def _note(self, text: str) -> None:
        self.logger.warning(f"note: {text}", extra={"note": True})

    def start(self, logs: list[str]) -> None:
        """As the first job is about to run: nothing is written for a dry run."""
        if not self.workflow.touch:
            if self.workflow.executor_plugin.name == "slurm":
                self._prepare_slurm()
            outdated = self.planner.request.outdated if self._asked else []
            if self._asked and self.marks(1):
                outdated = [*outdated, self.store.stamp]
            for note in run.start(self.store, self.store.record, outdated):
                self._note(note)
            self._supersede()
            os.environ[STAGES_VARIABLE] = " ".join(self.stages)
            for name in self.stages:  # the last only records the loss, which frees the next round
                self.workflow.get_rule(name).restart_times = self.tries
            self._started = True
            self._publish()
        self.logger.info("", extra={"logs": logs})

    def _prepare_slurm(self) -> None:
        jobs = [job for job in self.workflow.dag.needrun_jobs() if not job.is_local]
        for refusal in filter(None, map(Place.refusal, {Place.of(job.resources) for job in jobs})):
            self.logger.error(f"{PREFIX}Slurm refuses the profile's jobs: {refusal}")
            sys.exit(1)
        self.folder.mkdir(parents=True, exist_ok=True)
        slurm.install(folder := Path(tempfile.mkdtemp(dir=self.folder)).absolute())
        threading.Thread(target=slurm.follow, args=(folder, self._note), daemon=True).start()

    def _supersede(self) -> None:
        """Jobs that a killed run has left on a cluster stop after their present unit."""
        for folder in set(RUNS.glob(f"{self.family}-*")) - {self.folder}:
            if (folder / SUPERSEDED).exists():
                shutil.rmtree(folder, ignore_errors=True)
            else:
                write_text(folder / SUPERSEDED, self.name)

    def succeed(self) -> None:
        """Snakemake thinks so. A run that has not reached its targets must fail all the same."""
        if self._started and self._asked:
            presented = (
                os.path.exists(self.store.stamp)
                or self.progress.stops_early
                or not self.planner.request.measurements
            )
            if self.rounds[-1] or self._failed() or not presented:
                self.fail()
                sys.exit(f"{PREFIX}the run ended before its results were made; run it again")
        if self._started and self._planned:
            self._planned.transient.sweep()
        shutil.rmtree(self.folder, ignore_errors=True)

    def fail(self) -> None:
        """The points that did finish still get their rows."""
        for error in self.planner.errors:
            self.logger.error(f"{PREFIX}{error}")
        if self._started:
            plan = self.store.plan_file
            command = [sys.executable, "-m", "simcore", "summary", "--partial", plan]
            self.logger.info(subprocess.run(command, capture_output=True, text=True).stderr)


def _counted(calls: Iterable[Call]) -> str:
    stages = Counter({call.output: call.stage for call in calls}.values())
    return ", ".join(f"{number} {stage}" for stage, number in stages.items())


def drop_default_rate_limit(settings: Any) -> None:
    """With a limit, each finished job leaves a timer in Snakemake 9.27 that reruns the scheduler
    every second. No flag lifts the limit, but its `SchedulingSettings` take None."""
    limit = getattr(settings, "max_jobs_per_timespan", None)
    if (getattr(limit, "max_jobs", None), getattr(limit, "timespan", None)) == DEFAULT_RATE_LIMIT:
        settings.max_jobs_per_timespan = None
