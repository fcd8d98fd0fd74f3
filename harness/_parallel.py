"""Using several cores: threads for work that releases the GIL, and loky's processes for work that holds it.

Other people's solvers never run here. They have supervised workers of their own.
"""

import gc
import logging
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

NO_POOL = (OSError, NotImplementedError, AssertionError)
"""What is raised where no process can be started: without semaphores, say, or inside a daemonic process."""
_MOST_HELPERS = 7
"""Each helper imports the libraries again, so more would cost memory and save little."""
_ENVIRONMENT = {
    "PYTHONSAFEPATH": "1",  # no file in the user's folder is to be taken for one of Python's own modules
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",  # loky would take a large map for a leak, and start the helper again
}
_WATCH_SECONDS = 0.2
"""A helper outlives a parent that was killed by about this long."""
_STARTED: ContextVar[Executor | None] = ContextVar("started", default=None)


@contextmanager
def thread_pool(threads: int) -> Iterator[Executor]:
    """Give a pool of threads. On leaving, tasks that have not begun are dropped, so that Ctrl-C is soon obeyed."""
    pool = ThreadPoolExecutor(threads, thread_name_prefix="lambertbench")
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_threads(function: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """Apply the function to each item, on up to so many threads."""
    if min(threads, len(items)) < 2:
        return [function(item) for item in items]
    with thread_pool(threads) as pool:
        return list(pool.map(function, items))


@contextmanager
def process_pool(processes: int) -> Iterator[Executor]:
    """Give a pool of fresh interpreters, which are killed on leaving. They do not import the user's `__main__`."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(processes, initializer=_serve, initargs=(os.getpid(),), env=_ENVIRONMENT)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def helpers_started(cores: int, imports: Iterable[str]) -> Iterator[None]:
    """Let the helpers of a `side_by_side` within this block load their modules now, on cores that would be idle."""
    helpers = min(cores - 1, _MOST_HELPERS)
    with ExitStack() as stack:
        if helpers > 0:
            with suppress(*NO_POOL):
                pool = stack.enter_context(process_pool(helpers))
                for _ in range(helpers):
                    pool.submit(_load, tuple(imports))
                stack.callback(_STARTED.reset, _STARTED.set(pool))
        yield


def side_by_side(jobs: Sequence[Callable[[], Result]], cores: int, imports: Iterable[str] = ()) -> Iterator[Result]:
    """Share jobs that hold the GIL between this process and helpers, and yield their results in order.

    This process begins at once. A helper takes no job until it has loaded the modules in `imports`, so nobody waits
    for its start. A job that a helper fails to finish is done again here, where its exception can be seen.
    """
    helpers = min(cores - 1, len(jobs) - 1, _MOST_HELPERS)
    if helpers < 1:
        yield from (job() for job in jobs)
        return
    waiting = deque(range(len(jobs)))
    results: dict[int, Result] = {}
    given_away: dict[int, Future[Result]] = {}
    taking = threading.Lock()

    def feed(pool: Executor) -> None:
        pool.submit(_load, tuple(imports)).result()
        while True:
            with taking:
                if not waiting:
                    return
                number = waiting.popleft()
                given_away[number] = pool.submit(jobs[number])
            given_away[number].result()

    def take() -> int | None:
        with taking:
            return waiting.popleft() if waiting else None

    with ExitStack() as stack:
        feeders = stack.enter_context(thread_pool(helpers))
        with suppress(*NO_POOL):
            pool = _STARTED.get() or stack.enter_context(process_pool(helpers))
            for _ in range(helpers):
                feeders.submit(feed, pool)
        while (number := take()) is not None:
            results[number] = jobs[number]()
        for number, future in given_away.items():
            if future.exception() is None:
                results[number] = future.result()
    for number, job in enumerate(jobs):
        yield results.pop(number) if number in results else job()


def _load(modules: Iterable[str]) -> None:
    for module in modules:
        import_module(module)


def _serve(parent: int) -> None:
    """Prepare a helper. Its parent answers Ctrl-C and speaks to the user, and it does not outlive that parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("lambertbench").disabled = True
    gc.set_threshold(100_000)  # as in the command, where the reason is given
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
