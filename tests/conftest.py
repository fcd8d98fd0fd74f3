"""Settings for this process, and for those that the tests start."""

import gc
import os
import signal
import sys
from contextlib import nullcontext
from unittest.mock import patch

import pytest

# OpenBLAS's idle threads spin for a tenth of a second in each new process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in the command: numba, pandas and the collected tests are millions of objects, to be searched again and again.
gc.set_threshold(100_000)
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

_START = "lambertbench._adapters.workers.process.start_apart"


@pytest.fixture(autouse=True, scope="session")
def copied_workers():
    from support.workers import CopiedWorker

    with patch(_START, CopiedWorker) if sys.platform == "linux" else nullcontext():
        yield


@pytest.fixture
def fresh_workers():
    """Workers start as they do for a user: for tests of their imports, their memory or their environment."""
    from lambertbench._adapters.workers.watchdog import start_apart

    with patch(_START, start_apart):
        yield


@pytest.fixture(autouse=True)
def fresh_workers_for_stored_programs(request):
    """They run as `__main__`, which multiprocessing would run again in each copy."""
    if request.path.match("compatibility/test_programs.py"):
        request.getfixturevalue("fresh_workers")
