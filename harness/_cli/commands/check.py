import logging
import sys
from typing import Annotated

import typer

from lambertbench._cli.options import NoReport, Out, new_run_directory


def command(
    solver: Annotated[
        str,
        typer.Argument(
            metavar="SOLVER",
            help="A file, FILE:ROUTINE, module:routine, a solver's name, command:PROGRAM or a solver.yaml.",
        ),
    ],
    uses: Annotated[
        list[str] | None,
        typer.Option(
            "--for",
            metavar="USE|SUITE",
            help="Say only whether it is fit for this: interplanetary, leo_rendezvous, geo_phasing, short_arc, "
            "ballistic, optimiser, or your own suite or table; repeatable.",
        ),
    ] = None,
    within: Annotated[
        str | None,
        typer.Option(metavar="ERROR", help='The requirement: a speed such as "1 mm/s", or a relative error.'),
    ] = None,
    problems: Annotated[
        int | None, typer.Option(metavar="N", help="Ask the first N problems of the list. Default: by its speed.")
    ] = None,
    python: Annotated[
        str | None, typer.Option(metavar="EXE", help="The interpreter of the environment to run it in.")
    ] = None,
    others: Annotated[
        list[str] | None,
        typer.Option(
            "--with", metavar="FILE", help="Another source, in build order, or a folder to search; repeatable."
        ),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="N", help="About how long it may work, which chooses --problems. Default: 12."),
    ] = None,
    best_settings: Annotated[
        bool, typer.Option("--best-settings", help="Give it the best of a few tolerances, in place of its own.")
    ] = False,
    out: Out = None,
    no_report: NoReport = False,
) -> None:
    """Learn how a solver is called, examine it, and say what is wrong and why.

    It may be in Python, MATLAB, JavaScript, Julia, C, C++ or Fortran, and its code is run. Exits with 1 if a fault is
    found or it is not fit, and with 2 if it cannot be called. A second check into the same --out says what has changed.
    """
    from lambertbench._api.check import check
    from lambertbench._storage.directory import reserved

    log = logging.getLogger("lambertbench")
    log.addHandler(logging.StreamHandler(sys.stderr))
    log.setLevel(logging.INFO)
    with reserved(out, new_run_directory) as directory:
        result = check(
            solver,
            directory,
            seconds,
            python=python,
            with_files=others or (),
            best_settings=best_settings,
            report=not no_report,
            uses=uses,
            within=within,
            problems=problems,
        )
    print(result)
    print(f"\nThe call, findings and failing problems: {directory}")
    if not no_report:
        print(f"Report: {directory.absolute() / 'report.html'}")
    if not result.passed:
        raise typer.Exit(1)
