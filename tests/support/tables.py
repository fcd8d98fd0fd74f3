"""Reading a table as a user would: alone, or through a suite."""

import re

import pytest

from lambertbench._errors import FileError
from lambertbench._suites.reading import load_suite
from support import DATA, write

TABLES = DATA / "tables"
HEAD, ROW = "mu,r1x,r1y,r1z,r2x,r2y,r2z,tof", "1,1,0,0,0,-2,0.3,40.5"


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
