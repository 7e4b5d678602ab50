"""Chunks of a study on a dask.distributed cluster."""

import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from hazgraph._model.errors import HazgraphError, InputError
from hazgraph._studies.parcels import Backend, Parcel, Task, run_chunk

_CONNECT_SECONDS = 10
_WITHOUT_WORKERS_SECONDS = 60


def _parcel(parts: bytes) -> Parcel:
    return Parcel(*pickle.loads(parts))


@contextmanager
def cluster(parcel: Parcel, address: str) -> Iterator[Backend]:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs the `dask` extra of hazgraph, which is not installed") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a scheduler at {address}: {error}") from None

    def result(future: Any) -> list[Any]:
        last_seen = time.monotonic()
        while time.monotonic() - last_seen < _WITHOUT_WORKERS_SECONDS:
            try:
                results: list[Any] = future.result(timeout=2)
            except TimeoutError:
                last_seen = time.monotonic() if client.nthreads() else last_seen
            except HazgraphError:
                raise
            except Exception as error:
                raise HazgraphError(f"the cluster failed: {type(error).__name__}: {error}") from error
            else:
                return results
        raise HazgraphError(f"the cluster at {address} has had no worker for {_WITHOUT_WORKERS_SECONDS} s")

    def run(task: Task[Any, Any], chunks: list[Sequence[Any]]) -> Iterator[list[Any]]:
        futures = [client.submit(_run_packed, shared, pickle.dumps((task, chunk)), pure=False) for chunk in chunks]
        futures.reverse()
        while futures:
            yield result(futures.pop())

    with client:
        # A task, not scattered data: the scheduler can then make it again when a worker is lost.
        shared = client.submit(_parcel, pickle.dumps(tuple(parcel)), pure=False)
        yield run


def _run_packed(parcel: Parcel, work: bytes) -> list[Any]:
    """The work travels as bytes, since dask would search tuples and lists for its own keys."""
    task, chunk = pickle.loads(work)
    return run_chunk(parcel, task, chunk)
