"""Workers that spare a test their imports.

On Linux a worker is a copy of a loaded process, unless the test has the fixture `fresh_workers`. Under
`plugins_here`, a plug-in has no process at all.
"""

import multiprocessing
import os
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
from lambertbench._adapters.workers.main import RequestHandler, main
from lambertbench._adapters.workers.process import Worker
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._adapters.workers.watchdog import watchdog
from support.copies import Copy

_ONE_AT_A_TIME = threading.Lock()
"""A call takes over the standard streams and the warning filters."""


class CopiedWorker(Copy):
    """It is made as `start_apart` is called."""

    def __init__(self, command, _stdout, environment):
        buffer, *path = command[3:]
        (requests, asking), (hearing, replies) = multiprocessing.Pipe(duplex=False), multiprocessing.Pipe(duplex=False)
        with requests, asking, hearing, replies:
            super().__init__(_serve, (buffer, path, requests, replies), Path.cwd(), environment)
            self.stdin = os.fdopen(os.dup(asking.fileno()), "wb")
            self.stdout = os.fdopen(os.dup(hearing.fileno()), "rb")


def _serve(buffer, path, *pipes):
    os.setsid()
    sys.path[:] = path
    for descriptor, pipe in enumerate(pipes):
        with pipe:
            os.dup2(pipe.fileno(), descriptor)
    main(buffer)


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
