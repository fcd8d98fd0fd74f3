"""Running the command in a process of its own, without waiting seconds for its imports each time."""

import atexit
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from support.copies import Copy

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
            process = _CopiedCommand(words, cwd or Path.cwd(), streams)
        else:
            with streams[0].open("rb") as given:
                pipes = {"stdin": given, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
                process = subprocess.Popen([sys.executable, "-m", "lambertbench", *words], cwd=cwd, **pipes)
        try:
            yield process
        finally:
            process.kill()


class _CopiedCommand(Copy):
    def __init__(self, words, folder, streams):
        super().__init__(_run, (words, streams), folder, os.environ)
        self._outputs = streams[1:]

    def communicate(self, timeout=_SECONDS):
        self.wait(timeout)
        return tuple(file.read_text("utf-8") for file in self._outputs)


def _run(words, streams):
    from lambertbench._cli import main

    for descriptor, file in enumerate(streams):
        os.dup2(os.open(file, os.O_RDWR | os.O_CREAT), descriptor)
    sys.argv[1:], sys.path[0], sys.stdin = words, str(Path.cwd()), os.fdopen(0, encoding="utf-8")
    try:
        main()
    finally:
        atexit._run_exitfuncs()
