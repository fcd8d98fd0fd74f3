"""Hunts here are bounded by a count of problems, so that no result hangs on the machine's speed."""

import re
from pathlib import Path

import pytest

import lambertbench as lb
from lambertbench._adapters.resolve import open_solvers
from lambertbench._hunt.hunt import _distilled
from lambertbench._hunt.search import FailureSearch
from lambertbench._hunt.trials import TrialRunner
from lambertbench._interface.solver import Limits
from lambertbench._suites.model import Suite
from support import write
from support.in_process import lambertbench
from support.workers import plugins_here

PLANTED = f"{Path(__file__).with_name('planted.py')}:solve"


def hunt(folder, solver, problems, *flags):
    return lambertbench("hunt", "--solver", solver, "--problems", problems, "--out=found.yaml", *flags, cwd=folder)


@plugins_here()
def test_a_thousandth_of_the_angles_is_found_once_and_rounded(tmp_path):
    assert hunt(tmp_path, PLANTED, 10_000, "--setting=fault=band").returncode == 1
    (row,) = lb.run(tmp_path / "found.yaml", jobs=1, probe="none").results.itertuples()
    assert row.outcome == "wrong"
    assert 117 < row.angle_deg < 117.36
    assert all(len(repr(abs(number))) <= 7 for number in (row.mu, row.r1x, row.r1y, row.r2x, row.r2y, row.tof))


@plugins_here()
def test_a_fault_beside_the_parabola_is_found(tmp_path):
    done = hunt(tmp_path, PLANTED, 5_000, "--setting=fault=parabola")
    assert done.returncode == 1
    assert re.search(r"for a flight time of 1( [+−] \S+)? times the parabolic", done.stdout)
    assert set(lb.run(tmp_path / "found.yaml", jobs=1, probe="none").results["outcome"]) == {"wrong"}


def test_a_crash_is_a_finding_but_no_silent_failure(tmp_path):
    done = hunt(tmp_path, PLANTED.replace(":solve", ":crash"), 200, "--seed=1")
    assert done.returncode == 0, done.stderr
    assert "crashed-1" in done.stdout


def test_precise_withstands_it(tmp_path):
    done = hunt(tmp_path, "precise", 100_000)
    assert done.returncode == 0
    assert "No failure was found" in done.stdout
    assert lb.run(tmp_path / "found.yaml", jobs=1, probe="none").results["loss"].item() <= 100


def test_it_keeps_to_the_domain_and_a_seed_repeats(tmp_path):
    texts = []
    for _ in range(2):
        assert hunt(tmp_path, "gauss1809", 1_000, "--seed=7").returncode == 0
        texts.append((tmp_path / "found.yaml").read_text(encoding="utf-8"))
    assert texts[0] == texts[1]
    outcomes = set(lb.run(tmp_path / "found.yaml", jobs=1, probe="none").results["outcome"])
    assert "refused" in outcomes
    assert not outcomes & {"unsupported", "correct"}


def test_it_says_what_it_had_no_time_for():
    with open_solvers([Suite("hunt", "", "", "", ())], ["gauss1809"], Limits()) as [[configured]]:
        runner = TrialRunner(configured, 1e-9)
        search = FailureSearch(runner, configured.solver.identity.domain, seed=7, most=200)
        search.go_on()
        notes = []
        findings = _distilled(search.worst, runner, 0.0, notes.append)  # a deadline long past
    assert {failure.outcome for failure in findings} == set(search.worst.outcome[search.worst.faulty])
    assert any(note.startswith("Time ran out") for note in notes)


@pytest.mark.parametrize("flags", [(), ("--seconds=0",), ("--solver=nobody",)])
def test_bad_input_leaves_the_users_file_alone(tmp_path, flags):
    mine = write(tmp_path, "found.yaml", "cases: []")
    done = hunt(tmp_path, "precise", 10, *flags)
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    assert mine.read_text(encoding="utf-8") == "cases: []"
