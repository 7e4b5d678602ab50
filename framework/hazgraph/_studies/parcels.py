"""A facility and its work on their way to another process, and what that process does with them."""

import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import HazgraphError
from hazgraph._model.facility import Facility

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Facility, Item], Result]


class Backend(Protocol):
    def __call__(self, task: Task[Any, Any], chunks: list[Sequence[Any]]) -> Iterator[list[Any]]: ...


class Parcel(NamedTuple):
    """A facility for another process. The plugins go apart, so that their versions are checked first."""

    plugins: bytes
    versions: tuple[tuple[str, str], ...]
    facility: bytes


def pack(facility: Facility) -> Parcel:
    plugins = plugins_of(facility)
    try:
        return Parcel(pickle.dumps(plugins), tuple(plugins.versions.items()), pickle.dumps(facility))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise HazgraphError(f"a plugin cannot be sent to other processes ({error}): use one job") from error


@lru_cache(maxsize=2)
def _unpack(parcel: Parcel) -> Facility:
    there = pickle.loads(parcel.plugins).versions
    if there != dict(parcel.versions):
        raise HazgraphError(f"a worker has the plugins {there}, but the study needs {dict(parcel.versions)}")
    facility: Facility = pickle.loads(parcel.facility)
    return facility


_unpacking = threading.Lock()  # a cluster's worker has several threads, and a plugin file must run once
_inherited: list[Facility | Parcel] = []  # set in worker processes only


def run_chunk(given: Facility | Parcel | None, task: Task[Item, Result], chunk: Sequence[Item]) -> list[Result]:
    facility = given or _inherited[0]
    if isinstance(facility, Parcel):
        with _unpacking:
            facility = _unpack(facility)
    return [task(facility, item) for item in chunk]


def run_to_file(folder: str, task: Task[Item, Result], chunk: Sequence[Item]) -> Path | bytes:
    """The results as a file, or as they are if the disk is full."""
    data, file = pickle.dumps(run_chunk(None, task, chunk)), Path(folder, os.urandom(12).hex())
    try:
        file.write_bytes(data)
    except OSError:
        return data
    return file


def collected(sent: Path | bytes) -> list[Any]:
    if isinstance(sent, bytes):
        return list(pickle.loads(sent))
    data = sent.read_bytes()
    sent.unlink()
    return collected(data)


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def start_worker(given: Facility | Parcel) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and with no traceback
    _inherited.append(given)
