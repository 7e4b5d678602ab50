"""Running many assessments: in this process, on all cores, or on a cluster. The results are the same."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any, NamedTuple, Protocol, TypeVar

from attrs import evolve, frozen

from hazgraph._model.errors import HazgraphError
from hazgraph._model.facility import Facility

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Facility, Item], Result]

_TRIAL_SECONDS = 0.05  # work is timed in this process for so long, to size its chunks
_WORTH_PROCESSES = 0.5  # seconds of work from which starting processes pays
_CHUNK_SECONDS = 0.1


@frozen(kw_only=True)
class Workers:
    """Where a study runs.

    `jobs` is the number of processes. By default it is all cores where processes can be forked, and else one, because
    a script must then guard its entry point. `scheduler` is the address of a dask.distributed cluster. `progress`
    is called with the number of assessments done and the number expected.
    """

    jobs: int | None = None
    scheduler: str | None = None
    progress: Callable[[int, int | None], None] | None = None


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


class Backend(Protocol):
    def __call__(self, task: Task[Any, Any], chunks: list[Sequence[Any]]) -> Iterator[list[Any]]: ...


class Parcel(NamedTuple):
    """A facility for another process. The plugins go first, because the facility holds their classes."""

    plugins: bytes
    versions: tuple[tuple[str, str], ...]
    facility: bytes


def pack(facility: Facility) -> Parcel:
    plugins = facility._source.plugins
    try:
        return Parcel(pickle.dumps(plugins), tuple(plugins._versions.items()), pickle.dumps(evolve(facility)))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise HazgraphError(f"a plugin cannot be sent to other processes ({error}): use one job") from error


@lru_cache(maxsize=2)
def _unpack(parcel: Parcel) -> Facility:
    there = pickle.loads(parcel.plugins)._versions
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


def _start_worker(given: Facility | Parcel) -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and with no traceback
    _inherited.append(given)


@contextmanager
def _processes(facility: Facility, jobs: int) -> Iterator[Backend]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    forking = _can_fork()
    context = multiprocessing.get_context("fork" if forking else "spawn")
    executor = ProcessPoolExecutor(jobs, context, _start_worker, (facility if forking else pack(facility),))

    def run(task: Task[Any, Any], chunks: list[Sequence[Any]]) -> Iterator[list[Any]]:
        futures = [executor.submit(run_chunk, None, task, chunk) for chunk in chunks][::-1]
        while futures:
            yield futures.pop().result()

    try:
        yield run
    except BrokenExecutor as error:
        raise HazgraphError("a worker process died, perhaps for lack of memory: try fewer jobs") from error
    finally:
        executor.shutdown(cancel_futures=True)


class Pool:
    """Maps tasks over items in order. Short work stays in this process unless a cluster is named."""

    def __init__(self, facility: Facility, workers: Workers, expected: int | None, stack: ExitStack) -> None:
        self._facility = facility
        self._workers = workers
        self._expected = expected
        self._stack = stack
        self._jobs = workers.jobs or (all_cores() if _can_fork() else 1)
        self._backend: Backend | None = None
        self._seconds: list[float] = []
        self._spent = 0.0
        self.done = 0
        if workers.scheduler:
            from hazgraph._studies.cluster import cluster

            self._backend = stack.enter_context(cluster(pack(facility), workers.scheduler))

    def map(self, task: Task[Item, Result], items: Sequence[Item]) -> Iterator[Result]:
        start = 0
        while start < len(items) and not self._shares_out(len(items) - start):
            began = time.perf_counter()
            result = task(self._facility, items[start])
            self._seconds.append(time.perf_counter() - began)
            self._spent += self._seconds[-1]
            start += 1
            self._advance(1)
            yield result
        if self._backend and (rest := items[start:]):
            size = max(1, min(int(_CHUNK_SECONDS / self._typical()), len(rest) // (4 * self._jobs)))
            for results in self._backend(task, [rest[at : at + size] for at in range(0, len(rest), size)]):
                self._advance(len(results))
                yield from results

    def _typical(self) -> float:
        return max(min(self._seconds[-5:], default=_CHUNK_SECONDS), 1e-5)

    def _shares_out(self, remaining: int) -> bool:
        if self._backend:
            return len(self._seconds) >= 2 and remaining > 1
        timed = self._spent > _TRIAL_SECONDS and len(self._seconds) >= 2
        if self._jobs > 1 and timed and remaining > 1 and self._spent + remaining * self._typical() > _WORTH_PROCESSES:
            self._backend = self._stack.enter_context(_processes(self._facility, self._jobs))
        return self._backend is not None

    def _advance(self, count: int) -> None:
        self.done += count
        if self._workers.progress:
            self._workers.progress(self.done, self._expected)


@contextmanager
def open_pool(facility: Facility, workers: Workers | None, expected: int | None = None) -> Iterator[Pool]:
    with ExitStack() as stack:
        yield Pool(facility, workers or Workers(), expected, stack)
