"""The command line. Each module of `commands` is one command, and imports what is heavy only when it runs."""

import atexit
import gc
import io
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from lambertbench import __version__
from lambertbench._cli import commands
from lambertbench._core.text import printable
from lambertbench.solvers._face import BadInputError


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"lambertbench {__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def lambertbench(
        _version: Annotated[
            bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
        ] = False,
    ) -> None:
        """Where a solver of Lambert's problem is right, where it is wrong, and what it costs."""

    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def main() -> None:
    # Importing numba and pandas makes a million lasting objects. Searching them for cycles, then and at exit, would
    # take a third of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack ≤ or ξ
    try:
        build_app()(prog_name="lambertbench")
    except (BadInputError, OSError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        sys.exit(2)
