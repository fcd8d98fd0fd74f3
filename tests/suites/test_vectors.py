"""Test vectors, as a project in another language would use them."""

import csv
import json
from fractions import Fraction

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._reference import slow_reference
from lambertbench._suites.export import export
from lambertbench._suites.reading import load_suite
from support import DATA, ROOT, read_rows, write
from support.in_process import lambertbench

VELOCITIES = [f"v{end}{axis}" for end in "12" for axis in "xyz"]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_exported_answers_are_those_of_an_independent_solver_rounded_once(tmp_path):
    export(load_suite(DATA / "gauntlet.csv"), tmp_path / "v.csv", with_answers=True)
    for row, exact in zip(rows_of(tmp_path / "v.csv"), read_rows("gauntlet.csv"), strict=True):
        assert [float(row[name]) for name in VELOCITIES] == [float(Fraction(exact[name])) for name in VELOCITIES]


@pytest.mark.parametrize("name", ["v.csv", "v.json"])
def test_an_exported_file_alone_is_graded_sharp(tmp_path, name):
    grid = "{radius_ratio: 2, angle_deg: [0, 90, 180], tof: [1, 30], revs: 1}"
    suite = write(tmp_path, "s.yaml", f"cases: [{{id: g, grid: {grid}}}]")
    assert export(load_suite(suite), tmp_path / name, with_answers=True) == 4
    done = lambertbench("grade", name, "--out", "out", "--no-report", "--require", "correct", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    results = lb.open_run(tmp_path / "out").results
    assert (results.exists.tolist(), (results.loss <= 1).tolist()) == ([False, True] * 2,) * 2
    if name == "v.json":
        assert [record["v1"] is None for record in json.loads((tmp_path / name).read_bytes())] == [True, False] * 2


def test_the_frozen_set_is_right_and_its_tolerances_can_be_met():
    rows = rows_of(ROOT / "cases/vectors.csv")
    solved = [row for row in rows if row["exists"] == "1"]
    exact = slow_reference(load_suite("vectors").cases[0].problems.problems)
    assert (exact.exists.tolist(), len(rows) - len(solved)) == ([row["exists"] == "1" for row in rows], 8)
    given = np.array([[float(row[name]) for name in VELOCITIES] for row in solved])
    np.testing.assert_array_equal(given, np.hstack([exact.v1, exact.v2])[exact.exists])
    results = lb.run("vectors", "precise").results.query("exists")
    assert (results.error.to_numpy() <= [float(row["tolerance"]) for row in solved]).all()
