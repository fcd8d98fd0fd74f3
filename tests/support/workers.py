"""Serving plug-ins in this process, for tests of what is done with their answers and not of their isolation."""

import pickle
import shutil
import sys
import threading
import uuid
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import cloudpickle

from lambertbench._adapters.code import Code, is_own
from lambertbench._adapters.workers.main import RequestHandler
from lambertbench._adapters.workers.process import Worker
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._adapters.workers.watchdog import watchdog

_ONE_AT_A_TIME = threading.Lock()
"""A call takes over the standard streams and the warning filters."""


@contextmanager
def plugins_here():
    """A solver that has a private copy still gets a real worker. Nothing stops one that hangs or crashes here."""

    def worker(memory_bytes, copy):
        return Worker(memory_bytes, copy) if copy else _WorkerHere()

    with patch("lambertbench._adapters.workers.pool.Worker", worker):
        yield


class _WorkerHere:
    """It has a worker's own request handler. What the plug-in imports of the user's is forgotten at its end."""

    def __init__(self):
        self.buffer = SharedBuffer.create(watchdog().folder / uuid.uuid4().hex)
        self._handler = RequestHandler(self.buffer)
        self._folders, self._modules = [], set()

    def ask(self, request, *arguments, seconds=None):
        if request == "code":  # which would be all that pytest has loaded
            return Code()
        with _ONE_AT_A_TIME, warnings.catch_warnings(), patch.object(sys, "dont_write_bytecode", True):
            warnings.resetwarnings()
            path, modules = set(sys.path), set(sys.modules)
            try:
                return getattr(self._handler, request)(*pickle.loads(cloudpickle.dumps(arguments)))
            finally:
                self._folders += [folder for folder in sys.path if folder not in path]
                self._modules |= sys.modules.keys() - modules

    run = Worker.run

    def end(self):
        with _ONE_AT_A_TIME:
            sys.path[:] = [folder for folder in sys.path if folder not in self._folders]
            for name in self._modules:
                file = getattr(sys.modules.get(name), "__file__", None)
                if file and is_own(Path(file)) and not name.startswith("lambertbench"):
                    del sys.modules[name]
            self._folders, self._modules = [], set()
        self.buffer.path.unlink(missing_ok=True)
        shutil.rmtree(self.buffer.scratch, ignore_errors=True)
