"""Grade a stream of submissions, on this machine's cores or on a Dask cluster."""

import itertools
import os
import threading
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from tslab.classroom.autograder.grading import grade_submission, grade_unless
from tslab.classroom.autograder.master import read_master
from tslab.classroom.autograder.messages import Grading, Job

Key = TypeVar("Key")
_ATTEMPTS = 2
CONNECT_SECONDS = 15
WAIT_FOR_WORKERS_SECONDS = 120


def grade_all(
    jobs: Iterable[tuple[Key, Job]], *, workers: int | None = None, scheduler: str | None = None
) -> Generator[tuple[Key, Grading], None, None]:
    """Yield each job's key and result as it finishes, holding only a few jobs at a time.

    `workers` is how many run at once: by default, one for each core here, or for each thread
    of the cluster at the address `scheduler`. Closing the generator stops the work.
    """
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, but is {workers}.")
    return _on_cluster(jobs, scheduler, workers) if scheduler else _here(jobs, workers or _cores())


def _here(
    jobs: Iterable[tuple[Key, Job]], workers: int
) -> Generator[tuple[Key, Grading], None, None]:
    cancel = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        yield from _stream(
            jobs, lambda job: pool.submit(grade_unless, cancel, job), lambda: workers + 1
        )
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)


def _on_cluster(
    jobs: Iterable[tuple[Key, Job]], address: str, workers: int | None
) -> Generator[tuple[Key, Grading], None, None]:
    try:
        from distributed import Client
    except ImportError:
        raise ModuleNotFoundError(
            "Grading on a cluster needs Dask. In tslab's folder, run: pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from error
    last_seen = time.monotonic()

    def room() -> int:
        nonlocal last_seen
        try:
            threads = sum(client.nthreads().values())
        except Exception as error:  # Dask has no one kind of error for a lost scheduler.
            gone = f"The scheduler at {address} has gone. Run again to finish."
            raise ConnectionError(gone) from error
        if threads:
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > WAIT_FOR_WORKERS_SECONDS:
            raise ConnectionError(
                f"The scheduler at {address} has no workers. "
                f"Start some with `dask worker {address}`, and run again."
            )
        return workers or 2 * threads or 1

    def submit(job: Job) -> Any:
        return client.submit(grade_submission, job.to_bytes(), pure=False)

    with client:
        yield from _stream(jobs, submit, room)


def _stream(
    jobs: Iterable[tuple[Key, Job]], submit: Callable[[Job], Any], room: Callable[[], int]
) -> Generator[tuple[Key, Grading], None, None]:
    """Keep `room()` jobs under way. `submit` returns a future, either Python's or Dask's."""
    waiting = iter(jobs)
    running: dict[Any, tuple[Key, Job, int]] = {}
    finished: SimpleQueue[Any] = SimpleQueue()

    def start(key: Key, job: Job, attempt: int) -> None:
        future = submit(job)
        running[future] = key, job, attempt
        future.add_done_callback(finished.put)

    while True:
        for key, job in itertools.islice(waiting, max(room() - len(running), 0)):
            read_master(job.master).raise_limits(job.limits)  # A faulty master stops the batch.
            start(key, job, 1)
        if not running:
            return
        try:
            future = finished.get(timeout=1)
        except Empty:
            continue
        (key, job, attempt), result = running.pop(future), _outcome(future)
        if result.retry and attempt < _ATTEMPTS:
            start(key, job, attempt + 1)
        else:
            yield key, result


def _outcome(future: Any) -> Grading:
    try:
        result = future.result(WAIT_FOR_WORKERS_SECONDS)
        return Grading.from_bytes(result) if isinstance(result, bytes) else result
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return Grading(flag=f"The grader failed, not the submission. {cause:.300}", retry=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
