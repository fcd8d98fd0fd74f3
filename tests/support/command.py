"""Running the command in a process of its own, without waiting two seconds for its imports each time."""

import atexit
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_SECONDS = 600
_PRELOADED = ["lambertbench._cli", "lambertbench._api.run", "lambertbench._reference.fast", "pandas"]
_PRELOADED += ["lambertbench.solvers._machinery.batch", "matplotlib.figure", "matplotlib.backends.backend_pdf"]


def lambertbench(*arguments, cwd=None, input=""):
    """The real command. On Linux its process is a copy of one that has only imported modules."""
    words = list(map(str, arguments))
    if sys.platform != "linux":
        command = [sys.executable, "-m", "lambertbench", *words]
        return subprocess.run(
            command, cwd=cwd, input=input, capture_output=True, encoding="utf-8", timeout=_SECONDS, check=False
        )
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        streams[0].write_text(input, encoding="utf-8")
        process = context.Process(target=_run, args=(words, cwd or Path.cwd(), dict(os.environ), streams))
        process.start()
        process.join(_SECONDS)
        process.kill()
        return subprocess.CompletedProcess(words, process.exitcode, *(file.read_text("utf-8") for file in streams[1:]))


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
