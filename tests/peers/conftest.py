"""The real packages are tested, where they are installed."""

import subprocess
import sys
from functools import cache
from importlib.util import find_spec

import pytest


@cache
def _why_unavailable(peer):
    package = peer.partition(":")[0].replace("-", "_")
    if find_spec(package) is None:
        return f"{package} is not installed"
    if package == "pykep":  # release 3.0.1 lacks files that it reads on import
        done = subprocess.run([sys.executable, "-c", "import pykep; print('ok')"], capture_output=True, check=False)
        return None if b"ok" in done.stdout else "pykep is installed, but cannot be imported"
    return None


@pytest.fixture(scope="session")
def need():
    def skip_without(peer):
        if reason := _why_unavailable(peer):
            pytest.skip(reason)

    return skip_without
