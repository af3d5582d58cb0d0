"""simcore work: run the units of one job. One that fails holds back only those that read it."""

import gc
import io
import os
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from simcore.base.collector import importing
from simcore.errors import PREFIX, SimcoreError
from simcore.storage import deadline
from simcore.storage.atomic import write_text
from simcore.storage.damage import explained
from simcore.workflow.manifest import (
    RUNS,
    SUPERSEDED,
    Call,
    Job,
    JournalEntry,
    State,
    absent_after,
    read_journal,
)
from simcore.workflow.slurm_queries import seconds_left

LOST = "its job was killed, crashed or was refused at every attempt"


def work(manifest: Path, attempt: int = 1, threads: int = 1) -> None:
    worker = Worker(Job.read(manifest), threads)
    if attempt > worker.job.tries:
        worker.give_up()
    else:
        if worker.job.submitted:
            deadline.set_from(seconds_left())
        worker.run()
    write_text(Path(worker.job.file("done")), "".join(e.line() for e in worker.journal.values()))


class Worker:
    """It takes up the journal of an earlier attempt."""

    def __init__(self, job: Job, threads: int) -> None:
        self.job, self.threads = job, threads
        self.calls = {call.output: call for call in job.calls}
        self.journal = read_journal(job.file("journal"))
        self.reads: dict[str, list[str]] = {output: [] for output in self.calls}
        for path, readers in job.transient.items():
            for output in readers:
                self.reads[output].append(path)

    def run(self) -> None:
        journals = map(read_journal, self.job.after)
        made = {e.output for journal in journals for e in journal.values() if e.succeeded}
        begun = False  # however short its time, a job does some work
        for call in self.job.calls:
            if (RUNS / self.job.run / SUPERSEDED).exists() or (begun and deadline.passed()):
                return
            if not self._ended(call):
                if not self._needed(call):
                    self._note(call, State.FOUND)
                elif made.issuperset(call.after):
                    absent_after(self.job.latency, call.after)
                    self._attempt(call)
                    begun = True
                    gc.collect()  # a unit's lattices lie in cycles of references
            if self._ended(call) and self.journal[call.output].succeeded:
                made.add(call.output)
            self._drop_transient(call)

    def give_up(self) -> None:
        """Blame the unit that was running, or all if none began. The next round takes the rest."""
        begun = [entry for entry in self.journal.values() if entry.state == State.STARTED]
        causes = {e.output: e.cause for e in begun} if self.journal else dict.fromkeys(self.calls)
        for output, cause in causes.items():
            _log(self.calls[output], f"{PREFIX}{cause or LOST}\n")
            self._note(self.calls[output], State.FAILED, cause or LOST)

    def _ended(self, call: Call) -> bool:
        return call.output in self.journal and self.journal[call.output].ended

    def _needed(self, call: Call) -> bool:
        """A job that a killed run left behind may have done it meanwhile."""
        return not self._ended(call) and (call.forced or any(map(self._lacking, call.makes)))

    def _lacking(self, path: str) -> bool:
        if os.path.exists(path):
            return False
        readers = self.job.transient.get(path)
        return readers is None or any(self._needed(self.calls[output]) for output in readers)

    def _attempt(self, call: Call) -> None:
        self._note(call, State.STARTED)
        _log(call, "")
        said, cause = io.StringIO(), ""
        try:
            with redirect_stdout(said), redirect_stderr(said):
                _invoke(call, self.threads)
        except deadline.OutOfTime:
            self._note(call, State.PAUSED)
            return
        except (OSError, MemoryError) as error:  # a retry may fare better
            self._note(call, State.STARTED, str(error) or "out of memory")
            raise
        except SimcoreError as error:
            cause = explained(error)
        except Exception as error:
            traceback.print_exc(file=said)
            cause = f"{type(error).__name__}: {error}"
        if cause and not self._needed(call):
            self._note(call, State.FOUND)  # by the job that it raced with
        elif cause:
            _log(call, f"{said.getvalue()}{PREFIX}{cause}\n")
            self._note(call, State.FAILED, cause)
        else:
            _log(call, said.getvalue())
            self._note(call, State.DONE)

    def _drop_transient(self, call: Call) -> None:
        for path in self.job.transient.keys() & {*call.makes, *self.reads[call.output]}:
            if all(self._ended(self.calls[output]) for output in self.job.transient[path]):
                Path(path).unlink(missing_ok=True)

    def _note(self, call: Call, state: State, cause: str = "") -> None:
        self.journal[call.output] = entry = JournalEntry(call.output, state, cause)
        print(f"{state} {call.output} {cause}".strip(), file=sys.stderr, flush=True)
        with suppress(OSError), open(self.job.file("journal"), "a", encoding="utf-8") as file:
            file.write(entry.line())


def _log(call: Call, text: str) -> None:
    """In the store, where `status` and a partial summary look for causes. None if it is empty."""
    with suppress(OSError, SimcoreError):
        if text:
            write_text(Path(call.log), text)
        else:
            Path(call.log).unlink(missing_ok=True)


def _invoke(call: Call, threads: int) -> None:
    with importing():
        from simcore.tasks.stage import Folder
        from simcore.tasks.units import is_settings, parameters

        stages = import_module(call.home).MEASUREMENT.STAGES
    stage = next(each for each in stages if each.name == call.stage)
    arguments: dict[str, Any] = {}
    for name, value in call.arguments.items():
        kind = parameters(stage)[name]
        if kind == list[Path]:
            arguments[name] = list(map(Path, value))
        elif kind in (Path, Folder):
            arguments[name] = Path(value)
        elif is_settings(kind):
            arguments[name] = kind.taken_from(value)
        else:
            arguments[name] = threads if name == "threads" else value
    stage.run(**arguments)
