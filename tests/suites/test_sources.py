"""Grids, single problems and the bundled suites."""

import subprocess
import sys

import numpy as np
import pytest

from lambertbench._core.geometry import Flaw, geometry_of, length
from lambertbench._reference import reference
from lambertbench._suites.reading import BUNDLED, DEFAULT_SUITES, load_suite
from support import problems_of, read_rows, relative_error, vectors


def test_a_grid_hits_the_right_angles_exactly(rows):
    found = rows("grid: {radius_ratio: 2, angle_deg: {from: 0, to: 360, count: 5}, tof: 1}").problems
    assert found.r2.tobytes() == np.array([[2, 0, 0], [0, 2, 0], [-2, 0, 0], [0, -2, 0], [2, 0, 0]], float).tobytes()
    assert geometry_of(found).flaw.tolist() == [Flaw.SAME_WAY, 0, 0, 0, Flaw.SAME_WAY]
    assert (found.normal == (0, 0, 1)).all()


def test_ranges_pass_through_round_numbers(load):
    axes = "angle_deg: {from: 0.1, to: 359.9, count: 3599}, tof: {from: 1e-3, to: 100, count: 11, scale: log}"
    _, angle, tof = load(f"cases: [{{id: a, grid: {{radius_ratio: 1, {axes}}}}}]").cases[0].problems.axes
    assert angle.values == tuple(tenths / 10 for tenths in range(1, 3600))
    assert (tof.values[::2], tof.scale) == ((0.001, 0.01, 0.1, 1, 10, 100), "log")


def test_the_last_axis_runs_fastest_however_the_rows_are_cut(load):
    source = (
        load("cases: [{id: a, grid: {radius_ratio: [1, 3], angle_deg: [90, 270], tof: [4, 5, 6]}}]").cases[0].problems
    )
    cells = [(y, tof) for y in (1, -1, 3, -3) for tof in (4, 5, 6)]
    for start, stop in [(0, 12), (4, 4), (2, 7), (11, 12)]:
        found = source.rows(start, stop)
        assert list(zip(found.problems.r2[:, 1], found.problems.tof, strict=True)) == cells[start:stop]
        assert found.ids.to_pylist() == [str(cell) for cell in range(start, stop)]


def test_the_first_cells_of_a_grid_are_a_coarse_lattice_and_keep_their_ids(rows):
    axes = "radius_ratio: 2, angle_deg: {from: 10, to: 170, count: 9}, tof: {from: 1, to: 9, count: 9}"
    whole, nine, twenty = (rows(f"grid: {{{axes}{first}}}") for first in ("", ", first: 9", ", first: 20"))
    cells = [int(cell) for cell in twenty.ids.to_pylist()]
    assert sorted(map(int, nine.ids.to_pylist())) == [9 * angle + tof for angle in (0, 4, 8) for tof in (0, 4, 8)]
    assert set(nine.ids.to_pylist()) < set(twenty.ids.to_pylist())
    assert (twenty.problems.r2 == whole.problems.r2[cells]).all()
    assert (twenty.problems.tof == whole.problems.tof[cells]).all()
    assert len(rows(f"grid: {{{axes}, first: 1000}}").problems) == 81


@pytest.mark.parametrize(
    "transfer", ["tof: 9}, direction: retrograde, revs: 1", "tof: 9, direction: retrograde, revs: 1}"]
)
def test_the_angle_of_a_retrograde_grid_is_the_angle_swept(rows, transfer):
    found = rows("grid: {radius_ratio: 2, angle_deg: [30, 180, 300], " + transfer)
    assert np.degrees(geometry_of(found.problems).angle) == pytest.approx([30, 180, 300])
    assert (found.problems.revs.tolist(), found.problems.direction.tolist()) == ([1] * 3, [1] * 3)


def test_goodings_time_is_twice_lancasters():
    found = load_suite("iterations2021").cases[0].problems.rows(0, 2500).problems
    s = (3 + length(found.r2 - found.r1)) / 2
    centres = (np.arange(50) + 0.5) * 2 * np.pi / 50
    assert found.tof * np.sqrt(8 / s**3) == pytest.approx(np.tile(centres, 50), rel=1e-14)
    assert geometry_of(found).angle == pytest.approx(np.repeat(centres, 50), rel=1e-14)


def test_a_single_problem_may_have_several_flight_times(load):
    source = load("cases: [{id: a, mu: 2, r1: [1, 0], r2: [0, 1], tof: {from: 1, to: 3, count: 3}}]").cases[0].problems
    assert [(axis.name, axis.values) for axis in source.axes] == [("tof", (1, 2, 3))]
    assert source.rows(1, 3).problems.tof.tolist() == [2, 3]


def test_published_holds_the_printed_examples():
    printed, cases = read_rows("published.csv"), load_suite("published").cases
    assert [(case.id, case.source) for case in cases] == [(row["id"], row["source"]) for row in printed]
    for case, row in zip(cases, printed, strict=True):
        np.testing.assert_equal(vars(case.problems.rows(0, 1).problems), vars(problems_of([row])))
        assert case.expect.v1 == tuple(vectors([row], "v1")[0])
        assert case.expect.within == pytest.approx(1.05 * float(row["printed_error"]), rel=1e-12, abs=0)


def test_the_reference_confirms_every_bundled_expectation():
    cases = [case for name in BUNDLED for case in load_suite(name).cases if case.expect]
    assert len(cases) == 27
    for case in cases:
        answer = reference(case.problems.rows(0, 1).problems)
        assert relative_error(case.expect.v1, answer.v1[0]) <= case.expect.within, case.id
        assert case.expect.v2 is None or relative_error(case.expect.v2, answer.v2[0]) <= case.expect.within, case.id


def test_the_maps_are_fine_and_include_180_degrees():
    for case in load_suite("maps").cases:
        _, angle, tof = case.problems.axes
        assert (len(angle.values), len(tof.values), 180 in angle.values) == (360, 200, True)


def test_the_default_suites_load_nothing_heavy():
    code = (
        "import sys; from lambertbench._suites.reading import load_suite\n"
        f"[case.problems.rows(0, 1) for name in {DEFAULT_SUITES} for case in load_suite(name).cases]\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "numba", "pint", "erfa"} & set(loaded)
