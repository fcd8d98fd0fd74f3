"""Ways to spare a test the seconds that new processes and picture files take, where those are not its subject."""

import io
import logging
import subprocess
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from unittest.mock import patch

from lambertbench._cli import main


def lambertbench(*arguments, cwd="."):
    """Run the command in this process, which has the libraries and the kernels loaded already."""
    words = list(map(str, arguments))
    log, table_log = logging.getLogger("lambertbench"), logging.getLogger("lambertbench.tables")
    with (
        chdir(cwd),
        one_core(),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
        patch.object(sys, "argv", ["lambertbench", *words]),
        patch.object(log, "handlers", []),
        patch.multiple(table_log, handlers=[], propagate=True),
        # Outside pytest no handler is set, and so warnings go to standard error.
        patch.object(logging.getLogger(), "handlers", []),
    ):
        try:
            main()
        except SystemExit as end:
            return subprocess.CompletedProcess(words, end.code, out.getvalue(), err.getvalue())
        finally:
            log.setLevel(logging.NOTSET)
            table_log.setLevel(logging.NOTSET)
    raise AssertionError("the command always exits with a status")


def one_core():
    """On a second core, each plug-in and each report would start one more process."""
    return patch("lambertbench._runner.machine.usable_cores", lambda: 1)


@contextmanager
def unsaved_figures():
    """A report's figures are built, but not written as PNG and PDF."""
    with one_core(), patch("lambertbench.reports._output.files.rendered", lambda *drawn: {"png": b""}):
        yield
