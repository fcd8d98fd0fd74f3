"""What several test files share."""

import csv
import textwrap
import time
from pathlib import Path

import numpy as np

from lambertbench._core.problems import DIRECTIONS, PATHS, Problems
from support.command import lambertbench as lambertbench
from support.command import running_lambertbench as running_lambertbench

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"


def read_rows(name):
    """The rows of a table in tests/data, as text."""
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def vectors(rows, name):
    return np.array([[float(row[name + axis] or "nan") for axis in "xyz"] for row in rows])


def problems_of(rows):
    return Problems.of(
        [float(row["mu"]) for row in rows],
        vectors(rows, "r1"),
        vectors(rows, "r2"),
        [float(row["tof"]) for row in rows],
        [int(row["revs"]) for row in rows],
        [DIRECTIONS.index(row["direction"]) for row in rows],
        [PATHS.index(row["path"]) for row in rows],
    )


def relative_error(found, expected):
    return np.linalg.norm(np.subtract(found, expected), axis=-1) / np.linalg.norm(expected, axis=-1)


def wait_until(condition, seconds=120):
    """The limit is no test of speed: it only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def write(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return folder / name


def untimed(results):
    """The columns that two runs of the same thing must share."""
    return results.drop(columns=["seconds", "seconds_per_iteration", "reported_tpi"])
