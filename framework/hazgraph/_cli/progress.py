"""Signs of life on a terminal: a spinner for any command that takes long, and a bar for a study."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

_QUIET_SECONDS = 1.0  # short work shows nothing
_REDRAW_SECONDS = 0.1
_SPINNER = "hazgraph.spinner"


def _display(*columns: Any) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    return Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)


class _Spinner:
    """It turns in a thread of its own, so it must be hidden before a study forks its workers."""

    def __init__(self) -> None:
        self._began, self._stopped = time.monotonic(), threading.Event()
        self._thread: threading.Thread | None = None

    def show(self) -> None:
        if self._thread is None and sys.stderr.isatty():
            self._stopped.clear()
            self._thread = threading.Thread(target=self._turn, daemon=True)
            self._thread.start()

    def hide(self) -> None:
        if self._thread:
            self._stopped.set()
            self._thread.join()
            self._thread = None

    def _turn(self) -> None:
        if self._stopped.wait(max(_REDRAW_SECONDS, self._began + _QUIET_SECONDS - time.monotonic())):
            return
        from rich.progress import SpinnerColumn

        with _display(SpinnerColumn("line"), "Working for {task.completed:.0f} s") as display:
            task = display.add_task("", total=None)
            while not self._stopped.is_set():
                display.update(task, completed=time.monotonic() - self._began, refresh=True)
                self._stopped.wait(_REDRAW_SECONDS)


def _spinner() -> _Spinner:
    found: _Spinner = click.get_current_context().meta.setdefault(_SPINNER, _Spinner())
    return found


def show() -> None:
    """Until `hide`, or the end of the command."""
    _spinner().show()
    click.get_current_context().call_on_close(_spinner().hide)


def hide() -> None:
    _spinner().hide()


def before_output(chunks: Iterable[str]) -> Iterable[str]:
    """The spinner stays while a result is made. It goes before any of that can reach the same screen."""
    if sys.stderr.isatty():
        chunks = list(chunks)
        hide()
    return chunks


class _Bar:
    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._spinner = stack, _spinner()
        self._due = time.monotonic() + _QUIET_SECONDS
        self._display: Any = None

    def __call__(self, done: int, expected: int | None) -> None:
        self._spinner.hide()
        if time.monotonic() < self._due:
            return
        if self._display is None:
            from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn, TimeRemainingColumn

            clock = TimeRemainingColumn() if expected else TimeElapsedColumn()
            self._display = self._stack.enter_context(_display("Assessing", BarColumn(), MofNCompleteColumn(), clock))
            self._display.add_task("", total=expected)
        self._display.update(self._display.task_ids[0], completed=done, refresh=True)
        self._due = time.monotonic() + _REDRAW_SECONDS


@contextmanager
def bar() -> Iterator[_Bar | None]:
    """The `progress` of a study. It takes the spinner's place from the first assessment on."""
    with ExitStack() as stack:
        yield _Bar(stack) if sys.stderr.isatty() else None
    show()
