"""Reading a table: from its contents, or as a user would, alone or through a suite."""

import re
from pathlib import Path

import pytest

from lambertbench._errors import FileError
from lambertbench._suites.reading import load_suite
from lambertbench._suites.tables import TableOptions, parse_table
from support import DATA, write

TABLES = DATA / "tables"
HEAD, ROW = "mu,r1x,r1y,r1z,r2x,r2y,r2z,tof", "1,1,0,0,0,-2,0.3,40.5"


def read(text, in_suite=False):
    """Read text or bytes, as if they were a file that is named alone, or by a case that says nothing more."""
    data = text.encode() if isinstance(text, str) else text
    return parse_table(data, Path("t.csv"), options=TableOptions(in_suite=in_suite))


def complaint(text):
    with pytest.raises(FileError) as caught:
        read(text)
    return str(caught.value)


def table(path, with_answers=False):
    return load_suite(path, with_answers=with_answers).cases[0].problems


def refusal(path, with_answers=False):
    with pytest.raises(FileError) as caught:
        table(path, with_answers)
    return str(caught.value)


def with_line(folder, path, line):
    return write(folder, "suite.yaml", f"cases:\n  - id: a\n    table: '{path}'\n    {line}\n")


def offered(message):
    """The lines that a question offers."""
    return re.findall(r"(?m)^ +((?:columns|mu|body): .*)", message)
