"""A bar with the time left at a terminal; elsewhere a line for each tenth of the work."""

import sys
import threading
import time
from datetime import timedelta
from typing import Any

REFRESH_SECONDS = 1.0
LEAST_TO_FORECAST = 0.02
MOST_FAILURES = 10


class Display:
    """It reads `watch` from a thread of its own, under the handler's `lock`."""

    def __init__(self, watch: Any, lock: Any) -> None:
        self.watch, self.lock, self.began = watch, lock, time.monotonic()
        self.bar: Any = None
        self.tenths = 0
        self.failures: set[str] = set()
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            columns = BarColumn(30), TextColumn("{task.description}", markup=False)
            self.bar = Progress(
                *columns, console=Console(stderr=True), auto_refresh=False, transient=True
            )
            self.task = self.bar.add_task("", total=1)
            self.bar.start()
        else:
            self.say(f"Running into {watch.store.results}")
        self.stopped = threading.Event()
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        while not self.stopped.wait(REFRESH_SECONDS):
            with self.lock:
                if not self.stopped.is_set():
                    self._show(self.watch.fraction(), time.monotonic() - self.began)
                    for cause, log in self.watch.failures().items():
                        self.failed(cause, log)

    def _show(self, fraction: float, seconds: float) -> None:
        text = f"{fraction:4.0%} in {_clock(seconds)}"
        if fraction >= LEAST_TO_FORECAST:
            text += f", about {_clock(seconds * (1 - fraction) / fraction)} left"
        if self.bar:
            description = f"{text}  {self.watch.activity()}"
            self.bar.update(self.task, completed=fraction, description=description, refresh=True)
        elif int(10 * fraction) > self.tenths:
            self.tenths = int(10 * fraction)
            self.say(text)

    def failed(self, cause: str, log: str) -> None:
        """Each cause once: the chains of a point tend to fail alike."""
        if cause not in self.failures and len(self.failures) < MOST_FAILURES:
            self.failures.add(cause)
            self.say(f"{cause} (see {log})" if log else cause)

    def say(self, text: str) -> None:
        if self.bar:
            self.bar.console.out(text, highlight=False)
        else:
            print(text, file=sys.stderr, flush=True)

    def stop(self) -> None:
        with self.lock:
            if not self.stopped.is_set():
                self.stopped.set()
                if self.bar:
                    self.bar.stop()
                print(f"Ended after {_clock(time.monotonic() - self.began)}", file=sys.stderr)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
