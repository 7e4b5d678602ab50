"""Running many assessments: in this process, on all cores, or on a cluster. The results are the same."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from attrs import frozen

from hazgraph._model.errors import HazgraphError, InputError
from hazgraph._model.facility import Facility
from hazgraph._studies.parcels import Backend, Item, Result, Task, collected, pack, run_to_file, start_worker

_TRIAL_SECONDS = 0.05  # work is timed in this process for so long, to size its chunks
_WORTH_PROCESSES = 0.5  # seconds of work from which starting processes pays
_CHUNK_SECONDS = 0.1
_MOST_ON_WINDOWS = 61  # processes that it can wait for
_USUAL_MEMORY = 16e9  # bytes, where the system does not say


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


def check_memory(needed: float, advice: str) -> None:
    """Refuse a study whose results, of so many bytes, would not fit."""
    limits: list[float] = [_USUAL_MEMORY]
    if sys.platform != "win32":
        import resource

        limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))  # a container's
    if needed > (most := min(each for each in limits if each > 0)):
        raise InputError(
            f"the study needs about {needed / 1e9:.3g} GB of memory, and there are {most / 1e9:.3g}: {advice}"
        )


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def _processes(facility: Facility, jobs: int) -> Iterator[Backend]:
    """Results travel as files. A worker that dies halfway through a long message would hang any executor's queue."""
    import multiprocessing
    import tempfile
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    forking, others = _can_fork(), set(multiprocessing.active_children())
    context = multiprocessing.get_context("fork" if forking else "spawn")
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    executor = ProcessPoolExecutor(jobs, context, start_worker, (facility if forking else pack(facility),))

    def run(task: Task[Any, Any], chunks: list[Sequence[Any]]) -> Iterator[list[Any]]:
        futures = [executor.submit(run_to_file, folder, task, chunk) for chunk in chunks][::-1]
        while futures:
            yield collected(futures.pop().result())

    with tempfile.TemporaryDirectory(prefix="hazgraph-", ignore_cleanup_errors=True) as folder:
        try:
            yield run
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            if isinstance(error, BrokenExecutor):
                raise HazgraphError("a worker process died, perhaps for lack of memory: try fewer jobs") from error
            raise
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
def open_pool(facility: Facility, workers: Workers | int | None, expected: int | None = None) -> Iterator[Pool]:
    """A number stands for so many jobs."""
    if not isinstance(workers, Workers | None):
        if not hasattr(workers, "__index__") or workers < 1:
            raise InputError(f"`workers` must be a number of processes from 1, or a Workers, and not {workers!r}")
        workers = Workers(jobs=int(workers))
    with ExitStack() as stack:
        yield Pool(facility, workers or Workers(), expected, stack)
