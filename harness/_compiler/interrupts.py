"""Hearing Ctrl-C while numba compiles."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY_SECONDS = 0.01
"""This is long enough for the callback to have returned, and too short for a user to notice."""


@contextmanager
def hearing_ctrl_c() -> Iterator[None]:
    """Send Ctrl-C again if it is lost. LLVM calls back into Python, and Python drops what is raised in a callback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = sys.unraisablehook

    def send_again(dropped: Any) -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt):
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGINT]).start()
        else:
            previous(dropped)

    sys.unraisablehook = send_again
    try:
        yield
    finally:
        sys.unraisablehook = previous
