"""Work on several threads, which end before the call returns. So a `fork` loses none of them."""

import contextlib
import operator
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from typing import Any, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

# With a few jobs queued for each thread, none has to wait for the caller.
_JOBS_PER_THREAD = 4


def thread_count(wanted: int) -> int:
    """The threads to use: 0 is one for each core, and more than two for each would not help."""
    if operator.index(wanted) < 0:
        raise ValueError(f"threads must be 0 or more, not {wanted}")
    if wanted == 1:
        return 1
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(wanted or cores, 2 * cores)


def run_in_order(
    jobs: Iterable[Job],
    work: Callable[[Job], Result],
    finish: Callable[[Result], object],
    threads: int,
) -> None:
    """Acts as `for job in jobs: finish(work(job))`, but `work` runs ahead on `threads` threads.

    `ThreadPoolExecutor` would refuse to work while the program ends, when files are still written.
    """
    queue: SimpleQueue[tuple[Job, SimpleQueue[Any]] | None] = SimpleQueue()

    def serve() -> None:
        for job, answer in iter(queue.get, None):
            try:
                answer.put((work(job), None))
            except BaseException as error:
                answer.put((None, error))

    def finish_oldest() -> None:
        result, error = answers.popleft().get()
        if error is not None:
            raise error
        finish(result)

    answers: deque[SimpleQueue[Any]] = deque()
    workers: list[threading.Thread] = []
    try:
        # If the system refuses a thread, the others or the caller do its share.
        with contextlib.suppress(RuntimeError):
            while threads > max(1, len(workers)) and not sys.is_finalizing():
                worker = threading.Thread(target=serve, name="nibhuff", daemon=True)
                worker.start()
                workers.append(worker)
        for job in jobs:
            if not workers:
                finish(work(job))
                continue
            answers.append(SimpleQueue())
            queue.put((job, answers[-1]))
            if len(answers) > _JOBS_PER_THREAD * len(workers):
                finish_oldest()
        while answers:
            finish_oldest()
    finally:
        for _ in range(threads):
            queue.put(None)
        for worker in workers:
            worker.join()
