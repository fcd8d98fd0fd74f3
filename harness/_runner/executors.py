"""Where chunks are worked: this machine's cores, or a Dask cluster."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

from lambertbench._parallel import thread_pool
from lambertbench._runner.chunk import Chunk, Task, work
from lambertbench._runner.machine import usable_cores
from lambertbench.solvers._face import BadInputError, LambertError

_CONNECT_SECONDS = 10
"""A scheduler that is running answers far sooner, and a mistyped address should not cost Dask's usual 30 s."""
_log = logging.getLogger("lambertbench")


@dataclass(frozen=True)
class Executor:
    submit: Callable[[Task], Callable[[], Chunk]]
    """This starts a task, and returns a function that waits for its chunk."""
    width: Callable[[], int]
    """This says how many tasks can run at once."""
    core: AbstractContextManager[Any]
    """Whatever computes on this machine holds this, so that nothing timed ever waits for a core."""


@contextmanager
def local(jobs: int | None) -> Iterator[Executor]:
    """Threads suffice: the kernels and Arrow release the GIL, and plug-ins have processes of their own."""
    cores = usable_cores()
    if jobs is not None and jobs > cores:
        _log.warning(f"Using {cores} jobs, not {jobs}: more jobs than cores would spoil the timings.")
    width = min(jobs or cores, cores)
    core = threading.Semaphore(width)

    def work_on_a_core(task: Task) -> Chunk:
        with core:
            return work(task)

    with thread_pool(width) as threads:
        yield Executor(lambda task: threads.submit(work_on_a_core, task).result, lambda: width, core)


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise BadInputError("--scheduler needs Dask: install lambertbench with its `dask` extra") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise BadInputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def submit(task: Task) -> Callable[[], Chunk]:
        future = client.submit(_work_on_cluster, _Sealed(task), pure=False)

        def wait() -> Chunk:
            try:
                return Chunk.from_bytes(future.result())
            except LambertError:
                raise
            except distributed.KilledWorker as error:
                cause = "Dask gave up on a chunk, since too many workers died with it in hand"
                cure = "see their logs and memory limits, or raise `distributed.scheduler.allowed-failures`"
                raise ConnectionError(f"the cluster at {address} failed: {cause}; {cure}") from error
            except Exception as error:
                raise ConnectionError(f"the cluster at {address} failed: {type(error).__name__}: {error}") from error

        return wait

    with client:
        if not client.nthreads():
            _log.warning(f"Waiting for a worker to join {address}.")
        yield Executor(submit, lambda: max(sum(client.nthreads().values()), 1), nullcontext())


class _Sealed:
    """Dask takes a dataclass apart to look for futures; this goes as it is."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _work_on_cluster(sealed: _Sealed) -> bytes:
    return bytes(work(sealed.task).to_bytes())
