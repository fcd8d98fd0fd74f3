"""Running the command in a process of its own, without waiting seconds for its imports each time."""

import atexit
import multiprocessing.forkserver
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

_SECONDS = 600
"""The limit is no test of speed: it only keeps a failure from hanging."""


def lambertbench(*arguments, cwd=None, input=""):
    """Run the real command to its end."""
    with running_lambertbench(*arguments, cwd=cwd, input=input) as process:
        printed, errors = process.communicate(timeout=_SECONDS)
    return subprocess.CompletedProcess(list(map(str, arguments)), process.returncode, printed, errors)


@contextmanager
def running_lambertbench(*arguments, cwd=None, input=""):
    """Start the real command. On Linux its process is a copy of one that has only loaded modules and kernels."""
    words = list(map(str, arguments))
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        streams[0].write_text(input, encoding="utf-8")
        if sys.platform == "linux":
            process = _Copy(words, cwd or Path.cwd(), streams)
        else:
            with streams[0].open("rb") as given:
                pipes = {"stdin": given, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
                process = subprocess.Popen([sys.executable, "-m", "lambertbench", *words], cwd=cwd, **pipes)
        try:
            yield process
        finally:
            process.kill()


class _Copy:
    """It has as much of `subprocess.Popen` as the tests use."""

    def __init__(self, words, folder, streams):
        self._process = _context().Process(target=_run, args=(words, folder, dict(os.environ), streams))
        self._process.start()
        self._outputs, self.pid, self.kill = streams[1:], self._process.pid, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        if self.returncode is None:
            os.kill(self.pid, number)

    def communicate(self, timeout=_SECONDS):
        self._process.join(timeout)
        return tuple(file.read_text("utf-8") for file in self._outputs)


@cache
def _context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["support.preloaded"])
    # The server does not inherit `sys.path`, and must not keep what a test has put in PYTHONPATH.
    with mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[1])):
        multiprocessing.forkserver.ensure_running()
    return context


def _run(words, folder, environment, streams):
    from lambertbench._cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, file in enumerate(streams):
        os.dup2(os.open(file, os.O_RDWR | os.O_CREAT), descriptor)
    sys.argv[1:], sys.path[0], sys.stdin = words, str(folder), os.fdopen(0, encoding="utf-8")
    try:
        main()
    finally:
        atexit._run_exitfuncs()
