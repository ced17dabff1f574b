"""Runs one function on many items, and yields each result as it comes."""

import logging
import math
import os
import queue
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from flowmodels.core.errors import FlowError, InputError
from flowmodels.validation.isolation import Isolated, Lost

Item = TypeVar("Item")

_CONNECTING_SECONDS = 10
_POLL_SECONDS = 0.2


def map_unordered(
    work: Callable[[Item], Any], items: Iterable[Item], jobs: int | None, scheduler: str | None
) -> Generator[tuple[Item, Any], None, None]:
    """An item whose process died has `Lost` for a result. Items are taken only as workers become free."""
    if scheduler is not None:
        return _on_cluster(work, iter(items), jobs, scheduler)
    return _on_this_machine(work, iter(items), jobs or _cores())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_this_machine(
    work: Callable[[Item], Any], items: Iterator[Item], jobs: int
) -> Generator[tuple[Item, Any], None, None]:
    """A process for each job, so that one that dies takes no other item with it."""
    finished: queue.SimpleQueue[tuple[Isolated, Item, Any]] = queue.SimpleQueue()
    idle: list[Isolated] = []
    busy: set[Isolated] = set()

    def wait_for(process: Isolated, item: Item) -> None:
        try:
            finished.put((process, item, process.call(work, item, limit=math.inf)))
        except Exception as error:
            finished.put((process, item, error if isinstance(error, Lost) else Lost("crash", str(error))))

    try:
        while True:
            for item in islice(items, jobs - len(busy)):
                busy.add(process := idle.pop() if idle else Isolated())
                threading.Thread(target=wait_for, args=(process, item), daemon=True).start()
            if not busy:
                return
            # Waiting with a timeout lets Ctrl-C through on Windows.
            with suppress(queue.Empty):
                process, item, result = finished.get(timeout=_POLL_SECONDS)
                busy.remove(process)
                if not isinstance(result, Lost):
                    idle.append(process)
                yield item, result
    finally:
        for process in (*idle, *busy):
            process.close()


def _on_cluster(
    work: Callable[[Item], Any], items: Iterator[Item], jobs: int | None, scheduler: str
) -> Generator[tuple[Item, Any], None, None]:
    """Dask hands the items of a worker that stops to another one."""
    client = _connected(scheduler)
    from distributed import KilledWorker, wait

    pending: dict[Any, Item] = {}
    with client:
        while True:
            try:
                room = jobs or 2 * max(sum(client.nthreads().values()), 1)
                for item in islice(items, max(room - len(pending), 0)):
                    pending[client.submit(work, item, pure=False)] = item
                if not pending:
                    return
                done = wait(list(pending), return_when="FIRST_COMPLETED").done
                errors = {future: future.exception() for future in done}
                results = {future: future.result() for future in done if errors[future] is None}
            except (CancelledError, OSError):
                raise FlowError(f"the connection to the scheduler at {scheduler} was lost") from None
            for future, failure in errors.items():
                if failure is not None and not isinstance(failure, KilledWorker):
                    raise FlowError(f"a worker could not run flowmodels: {failure!r}")
                yield pending.pop(future), results.get(future, Lost("crash", "each worker that took it died"))


def _connected(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'flowmodels[dask]'") from None
    # It would log tracebacks for a lost connection, which is reported in one line instead.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(scheduler, timeout=_CONNECTING_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"there is no Dask scheduler at {scheduler}: {error}") from None
