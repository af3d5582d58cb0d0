"""A Snakemake logger that shows one progress display, and ends with the results.

Snakemake finds it by this package's name, and the default profile selects it. The rules send it
a `simcore.workflow.progress.Progress` and the moment of the start, as log records. Snakemake's own
output still goes to its log file.
"""

import logging
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

from snakemake_logger_plugin_simcore.display import Display

PREAMBLE = (
    *("Assuming unrestricted", "host:", "Building DAG", "Using shell", "Provided ", "Job stats"),
    *("Rules claiming", "Conda environments: ignored", "SLURM run ID", "Updating checkpoint"),
    *("Round ", "Missing metadata for file .snakemake"),  # --report asks for that of jobs' marks
)
ROUTINE = (LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.RUN_INFO)
NOT_UTF8 = (
    "simcore: error: the encoding of the --configfile is not UTF-8 (PowerShell writes UTF-16), and "
    "snakemake reads no other. Save it as UTF-8, or use `simcore run`, which reads it as it is"
)


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    raw: bool = field(
        default=False, metadata={"help": "Show Snakemake's own output.", "env_var": True}
    )


class LogHandler(LogHandlerBase):
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.watch: Any = None
        self.display: Display | None = None
        self.idle, self.logs = False, []  # type: ignore[var-annotated]

    @property
    def writes_to_stream(self) -> bool:
        """If it does not, Snakemake adds its own handler."""
        common, raw = self.common_settings, getattr(self.settings, "raw", False)
        return not (raw or common.dryrun or common.verbose or common.printshellcmds or common.quiet)

    def emit(self, record: logging.LogRecord) -> None:
        if not self.writes_to_stream:
            return
        event, text = getattr(record, "event", None), str(record.getMessage())
        if hasattr(record, "watch"):
            self.watch = record.watch
        elif hasattr(record, "logs"):
            self.display, self.logs = Display(self.watch, self.lock), record.logs
        elif self.display:
            self._while_running(self.display, record, event)
        elif not self.watch and "UnicodeDecodeError" in text and "load_configfile" in text:
            print(NOT_UTF8, file=sys.stderr)  # Snakemake reads it before any rule of ours runs
        elif event not in ROUTINE and not text.startswith(PREAMBLE):
            self.idle |= text.startswith("Nothing to be done")
            print(self.format(record), file=sys.stderr)

    def _while_running(self, display: Display, record: Any, event: LogEvent | None) -> None:
        if event == LogEvent.JOB_INFO:
            self.watch.started(record.jobid, record.rule_name, record.wildcards)
        elif event == LogEvent.JOB_FINISHED:
            self.watch.ended(record.job_id)
        elif hasattr(record, "note"):
            display.say(record.getMessage())
        elif hasattr(record, "unit_log"):
            display.failed(record.cause, record.unit_log)
        elif event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
            for job in getattr(record, "job_error_info", [vars(record)]):
                self.watch.ended(job.get("jobid"))
                if cause := _last_line(job.get("log") or []):
                    display.failed(*cause)
            if event == LogEvent.GROUP_ERROR or not _last_line(record.log):
                display.failed(str(getattr(record, "rule_msg", "") or record.msg), "")
        elif record.levelno >= logging.WARNING and "CalledProcessError" not in str(record.msg):
            display.failed(self.format(record), "")

    def close(self) -> None:
        watch, self.watch = self.watch, None
        if self.display:
            self.display.stop()
        if watch and (self.display or self.idle):
            print(
                *filter(None, [*(f"Full log: {log}" for log in self.logs), watch.ending()]),
                sep="\n",
            )
        super().close()


def _last_line(logs: list[str]) -> tuple[str, str] | None:
    for log in logs:
        with suppress(OSError, IndexError):
            return Path(log).read_text(encoding="utf-8", errors="replace").splitlines()[-1], log
    return None
