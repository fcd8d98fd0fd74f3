"""Processes that are copies of one which has loaded the modules and the kernels, and so start at once. Linux only."""

import multiprocessing.forkserver
import os
import subprocess
from functools import cache
from pathlib import Path
from unittest import mock


class Copy:
    """It has as much of `subprocess.Popen` as the tests and the harness use."""

    def __init__(self, function, arguments, folder, environment):
        self._process = _context().Process(target=_begin, args=(function, arguments, folder, dict(environment)))
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        if self.returncode is None:
            os.kill(self.pid, number)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired("a copy", timeout)
        return self.returncode


@cache
def _context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["support.preloaded"])
    # The server does not inherit `sys.path`, and must not keep what a test has put in PYTHONPATH.
    with mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[1])):
        multiprocessing.forkserver.ensure_running()
    return context


def _begin(function, arguments, folder, environment):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    function(*arguments)
