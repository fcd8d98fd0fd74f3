import json
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._cli.comparison import Outputs
from lambertbench._compare.compare import compare_sides
from lambertbench._compare.gate import Gate
from lambertbench._compare.regression_suite import HEADER
from lambertbench._compare.timing import time_change
from lambertbench._runner.machine import this_machine
from support import write
from support.in_process import lambertbench
from support.workers import plugins_here


def against(folder, change, *flags):
    return lambertbench("compare", "base", "all", "--pair", f"mine={change}", *flags, cwd=folder)


def regressions(folder, change):
    done = against(folder, change, "--json")
    assert done.returncode == 1, done.stderr
    return json.loads(done.stdout)["regressions"]


def run_of(folder, cases, solvers="izzo2015"):
    return lb.run(write(folder, "suite.yaml", f"cases: [{cases}]"), solvers)


def test_an_error_far_inside_the_tolerance_is_caught_in_its_band(folder):
    found = regressions(folder, "band")
    assert {each["measure"] for each in found} == {"accuracy"}
    (band,) = (each for each in found if each["case"] == "band")
    assert band["count"] == 4
    assert band["angle_deg"] == pytest.approx([100.5, 101.5])
    assert all(100 <= angle <= 102 for each in found for angle in each["angle_deg"])


def test_one_more_iteration_is_caught_everywhere(folder):
    found = {each["case"]: each["count"] for each in regressions(folder, "iterations")}
    assert found == {"plane": 252, "band": 16, "round": 40, "noisy": 40}


def test_a_refusal_in_one_cell_is_caught_and_placed(folder):
    done = against(folder, "refusal")
    assert done.returncode == 1
    assert "case plane: outcomes regressed on 1 problem, at angle 45° and tof 4" in done.stdout
    assert "correct → refused" in done.stdout


def test_swapped_paths_are_caught_where_there_are_two(folder):
    found = [each for each in regressions(folder, "swapped") if each["measure"] == "outcomes"]
    assert [(each["case"], each["count"], each["worst"][0]["outcome"]) for each in found] == [
        ("round", 40, "wrong_branch")
    ]


@pytest.mark.parametrize("disguise", ["plain", "permuted", "last_bits", "other_units"])
def test_rounding_raises_no_alarm(folder, disguise):
    there = lb.compare(folder / "base", folder / "all", pairs={"mine": disguise})
    back = lb.compare(folder / "all", folder / "base", pairs={disguise: "mine"})
    assert there.passed, there.failures
    assert back.passed, back.failures
    answers = lb.open_run(folder / "all").results.groupby("solver")["v1x"].agg(list)
    assert (answers[disguise] == answers["plain"]) == (disguise == "plain")


def test_an_improvement_is_told_and_cancels_nothing(folder):
    mended = lb.compare(folder / "new", folder / "base")
    assert mended.passed
    assert mended.verdicts["accuracy"] == "improved"
    traded = lb.compare(folder / "all", folder / "all", pairs={"swapped": "refusal"})
    assert set(traded.changes.query("measure == 'outcomes'")["verdict"]) == {"improved", "regressed"}
    assert traded.verdicts["outcomes"] == "regressed"
    assert not traded


def test_an_ignored_measure_is_reported_and_fails_nothing(folder):
    comparison = lb.compare(folder / "base", folder / "new", ignore="accuracy")
    assert comparison.passed
    assert comparison.verdicts["accuracy"] == "regressed"


@plugins_here()
def test_every_output_tells_the_regression(folder, tmp_path):
    files = {"markdown": "a.md", "junit": "a.xml", "map": "a.png", "regressions": "a.yaml"}
    flags = [f"--{flag}={tmp_path / name}" for flag, name in files.items()]
    assert lambertbench("compare", "base", "new", *flags, cwd=folder).returncode == 1
    assert "**regressed" in (tmp_path / "a.md").read_text(encoding="utf-8")
    tests = ElementTree.parse(tmp_path / "a.xml").iter("testcase")
    assert [test.get("name") for test in tests if test.find("failure") is not None] == ["accuracy"]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")

    again, first = lb.run(tmp_path / "a.yaml", jobs=1).results, lb.open_run(folder / "new").results
    first = first.set_index(first["case"] + "/" + first["problem"]).loc[again["case"]]
    columns = ["r1x", "r2x", "r2y", "tof", "v1x", "v1y", "error"]
    assert len(again) >= 4
    assert np.array_equal(again[columns], first[columns])


def test_what_is_missing_or_changed_fails_and_what_is_added_does_not(tmp_path):
    case = "{id: %s, random: {regime: ordinary, count: %d, seed: %d}}"
    base, longer = run_of(tmp_path, case % ("a", 20, 1)), run_of(tmp_path, case % ("a", 25, 1))
    both = run_of(tmp_path, case % ("a", 20, 1), ["izzo2015", "precise"])
    assert lb.compare(base, longer).passed
    assert lb.compare(base, longer).to_dict()["added"][0]["count"] == 5
    assert lb.compare(base, both).passed
    assert "Missing from NEW: 5 problems" in lb.compare(longer, base).failures[0]
    assert "Missing from NEW: solver precise" in lb.compare(both, base).failures[0]
    assert "Inputs changed: 20 problems" in " ".join(lb.compare(base, run_of(tmp_path, case % ("a", 20, 2))).failures)


def test_comparing_nothing_is_no_pass(tmp_path):
    run = run_of(tmp_path, "{id: a, random: {regime: multi_rev, count: 5}}", "p_secant")
    assert lb.compare(run, run).failures == ["Nothing was compared."]


def truncate(directory):
    content = (directory / "results.parquet").read_bytes()
    (directory / "results.parquet").write_bytes(content[: len(content) // 2])


def edit_manifest(**changes):
    def edit(directory):
        manifest = json.loads((directory / "manifest.json").read_bytes())
        write(directory, "manifest.json", json.dumps(manifest | changes))

    return edit


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (truncate, "truncated"),
        (edit_manifest(format="other"), "not a lambertbench run"),
        (edit_manifest(format_version=99), "newer format 99"),
    ],
)
def test_a_bad_directory_is_named_for_what_it_is(folder, tmp_path, spoil, words):
    spoil(shutil.copytree(folder / "new", tmp_path / "bad"))
    done = lambertbench("compare", folder / "base", tmp_path / "bad")
    assert done.returncode == 2
    assert words in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "spoil",
    [
        lambda manifest: manifest["solvers"].clear(),
        lambda manifest: manifest["solvers"][0].pop("spec"),
        lambda manifest: manifest["suites"][0].update(tolerance=None),
        lambda manifest: manifest["suites"][0]["settings"].update(mine=None),
        lambda manifest: manifest["suites"][0]["cases"][0]["axes"][0].pop("values"),
    ],
)
def test_damage_deep_in_a_manifest_is_bad_input(folder, tmp_path, spoil):
    spoil(manifest := lb.open_run(folder / "new").manifest)
    edit_manifest(**manifest)(shutil.copytree(folder / "new", tmp_path / "bad"))
    with pytest.raises(lb.BadInputError, match="damaged"):
        lb.compare(folder / "base", tmp_path / "bad")


@pytest.mark.parametrize("pairs", [["mine"], {"mine": None}, {1: "mine"}])
def test_pairs_are_of_labels(folder, pairs):
    with pytest.raises(lb.BadInputError, match="pairs is a dict"):
        lb.compare(folder / "base", folder / "new", pairs=pairs)


def test_a_replaced_run_is_not_compared_with_its_successor(tmp_path):
    suite = write(tmp_path, "suite.yaml", "cases: [{id: a, random: {regime: ordinary, count: 20}}]")
    solvers = ({"solver": "izzo2015", "settings": {"atol": atol}} for atol in (1e-13, 0.1))
    before, after = (lb.run(suite, [solver], tmp_path / "out", report=False) for solver in solvers)
    with pytest.raises(lb.BadInputError, match="replaced"):
        lb.compare(before, after)


def test_the_regressions_replace_no_suite_but_their_own(folder, tmp_path):
    mine, earlier = write(tmp_path, "mine.yaml", "cases: []"), write(tmp_path, "earlier.yaml", f"{HEADER}\ncases: []")
    Outputs(None, None, None, earlier).check()
    assert lambertbench("compare", "base", "new", "--regressions", mine, cwd=folder).returncode == 2
    assert mine.read_text(encoding="utf-8") == "cases: []"


@plugins_here()
def test_the_regressions_find_a_module_that_lay_beside_the_suite(tmp_path):
    code = "def solve(mu, r1, r2, tof):\n    return 2 * r1, r2"
    write(tmp_path, "beside.py", code)
    case = "{id: a, mu: 1, r1: [1, 0], r2: [0, 1], tof: 2}"
    base, new = (
        run_of(tmp_path, case),
        lb.run(write(tmp_path, "suite.yaml", f"{{solvers: ['beside:solve'], cases: [{case}]}}")),
    )
    found = tmp_path / "elsewhere" / "found.yaml"
    Outputs(None, None, None, found).write(compare_sides(base, new, {"izzo2015": "beside:solve"}, Gate()))
    assert lb.run(found).results["outcome"].item() == "wrong"


def test_time_between_machines_is_inconclusive(folder, tmp_path):
    far = this_machine() | {"host": "far"}
    edit_manifest(machines={"far": far})(shutil.copytree(folder / "base", tmp_path / "far"))
    comparison = lb.compare(folder / "base", tmp_path / "far", fail_on_time=True)
    assert comparison.passed
    assert comparison.verdicts["time"] == "inconclusive"


@pytest.mark.parametrize(
    ("ratios", "verdict"),
    [
        ([2] * 1600, "regressed"),
        ([0.5] * 1600, "improved"),
        ([1.1] * 1600, "unchanged"),
        ([1] * 1450 + [5] * 150, "unchanged"),
        ([1] * 700 + [3] * 900, "inconclusive"),  # a busy spell is not 900 pieces of evidence
        ([2] * 5, "inconclusive"),
    ],
)
def test_the_verdict_on_given_times(ratios, verdict):
    base, new = np.random.default_rng(1).lognormal(-13, 0.1, (2, len(ratios)))
    assert time_change(base, new * ratios, np.full(len(ratios), np.nan), 1.5).verdict == verdict


@pytest.mark.parametrize(
    ("clock", "calibration", "verdict"),
    [(2, 2, "unchanged"), (0.5, 0.5, "unchanged"), (1.2, 0.6, "regressed"), (1, 0.3, "inconclusive")],
)
def test_the_machines_own_speed_is_allowed_for(clock, calibration, verdict):
    base, new = np.random.default_rng(1).lognormal(-13, 0.1, (2, 1600))
    assert time_change(base, new * clock, np.full(1600, calibration), 1.5).verdict == verdict


def test_a_run_keeps_a_yardstick_for_each_chunk_of_any_solver(folder):
    for run in (lb.open_run(folder / "base"), lb.run(folder / "gate.yaml", "precise")):
        (suite,) = run.manifest["suites"]
        (yardsticks,) = suite["yardsticks"].values()
        assert len(yardsticks) == len(suite["chunks"]) > 1
        assert min(yardsticks) > 0
