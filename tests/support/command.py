"""Running the command in a process of its own, without waiting seconds for its imports each time."""

import atexit
import multiprocessing.forkserver
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock

_SECONDS = 600
"""The limit is no test of speed: it only keeps a failure from hanging."""


def lambertbench(*arguments, cwd=None, input=""):
    """Run the real command. On Linux its process is a copy of one that has only loaded modules and kernels."""
    words = list(map(str, arguments))
    if sys.platform != "linux":
        command = [sys.executable, "-m", "lambertbench", *words]
        return subprocess.run(
            command, cwd=cwd, input=input, capture_output=True, encoding="utf-8", timeout=_SECONDS, check=False
        )
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        streams[0].write_text(input, encoding="utf-8")
        process = _context().Process(target=_run, args=(words, cwd or Path.cwd(), dict(os.environ), streams))
        process.start()
        process.join(_SECONDS)
        process.kill()
        return subprocess.CompletedProcess(words, process.exitcode, *(file.read_text("utf-8") for file in streams[1:]))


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
