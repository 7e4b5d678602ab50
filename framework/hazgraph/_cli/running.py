"""The options of long studies."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import click

from hazgraph._cli import progress
from hazgraph._cli.options import bundled
from hazgraph._studies.optimizing import TIME_LIMIT
from hazgraph._studies.workers import Workers, all_cores


class Running(NamedTuple):
    jobs: int | None = None
    scheduler: str | None = None

    @contextmanager
    def workers(self) -> Iterator[Workers]:
        with progress.bar() as bar:
            yield Workers(jobs=self.jobs or all_cores(), scheduler=self.scheduler, progress=bar)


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
