import math
import shlex
from pathlib import Path
from typing import Annotated

import typer

from lambertbench._cli.options import Settings, keep_standard_output_for, parse_settings
from lambertbench.solvers._face import BadInputError

_SECONDS = 20.0
"""A hunt is something to wait for at the terminal."""


def command(
    solver: Annotated[str, typer.Option(metavar="S", help="A name, file.py:function or module:function.")],
    out: Annotated[Path, typer.Option(metavar="FILE.yaml", help="The suite to write: new, or an earlier hunt's.")],
    seconds: Annotated[
        float | None,
        typer.Option(metavar="N", help=f"The time budget. Default: {_SECONDS:g}, unless --problems is given."),
    ] = None,
    problems: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Search this many problems, for a result that repeats exactly."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="It fixes the sequence of problems.")] = 0,
    setting: Settings = None,
    tolerance: Annotated[
        float, typer.Option(metavar="ERROR", help="The relative error that counts as correct, as in a suite.")
    ] = 1e-9,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="A plug-in's time for one problem.")] = 0.5,
) -> None:
    """Search for the problems on which a solver does worst, and write them as a suite.

    Exits with 1 if there was a silent failure. Ctrl-C ends the search early, and keeps what it has found.
    """
    if seconds is not None and not 0 < seconds < math.inf:
        raise BadInputError(f"--seconds must be a positive number, not {seconds:g}")
    if not 0 < tolerance < 1:
        raise BadInputError(f"--tolerance must be between 0 and 1, not {tolerance:g}")
    from lambertbench._adapters.resolve import open_solvers
    from lambertbench._hunt import describe
    from lambertbench._hunt.hunt import Budget, hunt
    from lambertbench._interface.solver import Limits
    from lambertbench._suites.model import Suite
    from lambertbench.solvers._face import TIGHT

    budget = Budget(seconds or (math.inf if problems else _SECONDS), problems or math.inf)
    blank = Suite("hunt", str(out), "", "", (), settings=TIGHT)
    choice, limits = {"solver": solver, "settings": parse_settings(setting)}, Limits(timeout)
    keep_standard_output_for(out)
    describe.check_writable(out)
    with open_solvers([blank], [choice], limits) as [[configured]]:
        result = hunt(configured, seed, budget, tolerance)

    entries, summary = describe.entries(result), list(describe.summary(result, configured.label))
    limit = f" --timeout {timeout:g}" if any(entry["id"].startswith("timed_out") for entry in entries) else ""
    remarks = [f"Seed {seed}.", *summary]
    if limit:
        remarks.append(f"Run it with{limit}.")
    describe.write_suite(out, configured, tolerance, entries, remarks)
    width = max(len(entry["id"]) for entry in entries)
    print(*(f"{entry['id']:<{width}}  {entry['source']}" for entry in entries), "", *summary, sep="\n")
    print(f"To reproduce: lambertbench run {shlex.quote(str(out))}{limit}")
    if result.silent:
        raise typer.Exit(1)
