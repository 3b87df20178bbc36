"""Where chunks are valued: on this machine's threads, or on a Dask cluster. Answers come back in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from actuarial.errors import InputError
from actuarial.version import __version__

T = TypeVar("T")

PATIENCE = 60.0
"""The seconds that a cluster may go without a worker."""
_CONNECT_SECONDS = 10


class Workers(NamedTuple):
    """`submit(function, *arguments)` gives a future, and `wait(future)` its result."""

    submit: Callable[..., Any]
    wait: Callable[[Any], Any]
    slots: int

    def in_order(
        self, function: Callable[..., Any], tasks: Iterable[tuple[T, tuple]]
    ) -> Iterator[tuple[T, Any]]:
        """Each task's label with the answer to its arguments. Only a few tasks are held at a time."""
        pending: deque[tuple[T, Any]] = deque()
        for label, arguments in tasks:
            pending.append((label, self.submit(function, *arguments)))
            while pending and (len(pending) > self.slots + 2 or pending[0][1].done()):
                label, future = pending.popleft()
                yield label, self.wait(future)
        for label, future in pending:
            yield label, self.wait(future)


@contextmanager
def threads(count: int | None) -> Iterator[Workers]:
    """A pool of this many threads; by default one for each core, up to eight, which one reader can keep busy."""
    if count is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        count = min(cores, 8)
    pool = ThreadPoolExecutor(count)
    try:
        yield Workers(pool.submit, lambda future: future.result(), count)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """The workers of a Dask scheduler. It keeps each chunk until it is answered, so a lost worker loses nothing."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'actuarial-alm[cluster]'"
        ) from None
    if not address.strip():
        raise InputError("--scheduler is empty. Give the address that `dask scheduler` prints.")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            "`--scheduler {address}`: no Dask scheduler answers ({error}). "
            "Give the address that `dask scheduler` prints.",
            address=address,
            error=error,
        ) from None

    def wait(future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=PATIENCE)
            except TimeoutError:
                if not client.nthreads():
                    raise InputError(
                        "`--scheduler {address}`: the cluster has no worker. "
                        "Start one with: dask worker {address}",
                        address=address,
                    ) from None
            except InputError:
                raise
            except Exception as error:
                raise InputError(
                    "`--scheduler {address}`: the cluster failed ({kind}: {error}). "
                    "Check that it is running, and that each worker has actuarial {version} and enough "
                    "memory.",
                    address=address,
                    kind=type(error).__name__,
                    error=error,
                    version=__version__,
                ) from error

    def submit(function: Callable[..., Any], *arguments: Any) -> Any:
        return client.submit(_on_worker, __version__, function, *arguments, pure=False)

    with client:
        yield Workers(submit, wait, 2 * max(sum(client.nthreads().values()), 1))


def _on_worker(version: str, function: Callable[..., T], *arguments: Any) -> T:
    if version != __version__:
        raise InputError(
            "A worker has actuarial {theirs}, but this is {ours}. Install the same on all.",
            theirs=__version__,
            ours=version,
        )
    return function(*arguments)
