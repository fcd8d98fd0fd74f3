"""Arguments that several commands take."""

import json
import logging
import os
import sys
import tempfile
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from lambertbench._grading.checks import Requirement
from lambertbench.solvers._face import BadInputError

SuiteName = Annotated[
    str, typer.Argument(metavar="SUITE", help="A YAML file, a table, or the name of a bundled suite.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The run directory: new, empty or an earlier run's. Default: a new one in runs/."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write the results, and draw nothing.")]
Require = Annotated[
    Requirement | None,
    typer.Option(
        case_sensitive=False,
        help="Exit with 1 unless each solver is correct on every problem; is correct on those that it supports; "
        "or has no silent failure.",
    ),
]


def print_table_readings() -> None:
    """How a table's columns were read is part of a command's answer, even where all is plain."""
    log = logging.getLogger("lambertbench.tables")
    log.handlers, log.propagate = [logging.StreamHandler(sys.stdout)], False
    log.setLevel(logging.INFO)


def keep_standard_output_for(out: Path) -> None:
    """Where the file that a command writes is its standard output, what it has to say goes to standard error."""
    from lambertbench._storage.files import is_standard_output

    if is_standard_output(out):
        sys.stdout = sys.stderr


def new_run_directory() -> Path:
    stamp = datetime.now().strftime("%Y-%m-%d-%H%M%S")
    folder = Path("runs")
    if not os.access(folder if folder.is_dir() else Path(), os.W_OK):
        folder = Path(tempfile.mkdtemp(prefix="lambertbench-runs-"))
        print(f"This folder cannot be written, so the run goes to {folder}. --out chooses another.", file=sys.stderr)
    paths = (Path(folder, stamp if number == 1 else f"{stamp}-{number}") for number in count(1))
    return next(path for path in paths if not path.exists())


Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--setting",
        metavar="NAME=VALUE",
        help="A setting of the solver, such as rtol=1e-8 or p_start=[0.9,1]; repeatable.",
    ),
]


def parse_settings(pairs: list[str] | None) -> dict[str, Any]:
    """A value is JSON if it can be read as that, and text if not."""
    settings = {}
    for pair in pairs or ():
        name, _, text = (part.strip() for part in pair.partition("="))
        if not name or not text:
            raise BadInputError(f"--setting takes NAME=VALUE, such as rtol=1e-8, not {pair!r}")
        try:
            settings[name] = json.loads(text.lower() if text in ("True", "False") else text)
        except ValueError:
            settings[name] = text
    return settings
