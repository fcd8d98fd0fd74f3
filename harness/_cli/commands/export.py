from pathlib import Path
from typing import Annotated

import typer

from lambertbench._cli.options import SuiteName, keep_standard_output_for, print_table_readings


def command(
    suite: SuiteName,
    out: Annotated[
        Path,
        typer.Option(metavar="FILE", dir_okay=False, help="The file to write: JSON if it ends in .json, else CSV."),
    ],
    answers: Annotated[
        bool, typer.Option("--answers", help="Add the reference's answers, and a tolerance for each: test vectors.")
    ] = False,
) -> None:
    """Write a suite's problems as a table, bit for bit, for a solver or a test in another language."""
    from lambertbench._suites.export import export
    from lambertbench._suites.reading import load_suite
    from lambertbench._suites.slices import problem_count

    keep_standard_output_for(out)
    print_table_readings()
    loaded = load_suite(suite)
    count = export(loaded, out, answers)
    print(f"Wrote {count:,} problems to {out}")
    if degenerate := problem_count(loaded) - count:
        print(f"Degenerate problems, which define no transfer, were left out: {degenerate:,}.")
