"""The options of long studies, and their progress bar."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import click

from hazgraph._cli.options import bundled
from hazgraph._studies.optimizing import TIME_LIMIT
from hazgraph._studies.workers import Workers, all_cores

_QUIET_SECONDS = 0.5  # a short study shows no bar
_REDRAW_SECONDS = 0.1


class Running(NamedTuple):
    jobs: int | None = None
    scheduler: str | None = None

    @contextmanager
    def workers(self) -> Iterator[Workers]:
        with ExitStack() as stack:
            progress = _Bar(stack) if sys.stderr.isatty() else None
            yield Workers(jobs=self.jobs or all_cores(), scheduler=self.scheduler, progress=progress)


class _Bar:
    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._due = time.monotonic() + _QUIET_SECONDS
        self._progress: Any = None

    def __call__(self, done: int, expected: int | None) -> None:
        if time.monotonic() < self._due:
            return
        if self._progress is None:
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

            columns = (
                "Assessing",
                BarColumn(),
                MofNCompleteColumn(),
                TimeRemainingColumn() if expected else TimeElapsedColumn(),
            )
            # No thread of its own: worker processes are forked from this one.
            bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
            self._progress = self._stack.enter_context(bar)
            self._progress.add_task("", total=expected)
        self._progress.update(self._progress.task_ids[0], completed=done, refresh=True)
        self._due = time.monotonic() + _REDRAW_SECONDS


running_options = bundled(
    "running",
    Running,
    click.option("--jobs", "-j", type=click.IntRange(min=1), help="The number of processes. [default: all cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."),
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Fixes the samples."
)
time_limit_option = click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    default=TIME_LIMIT,
    show_default=True,
    metavar="SECONDS",
    help="After this, the optimiser gives the best set found.",
)
