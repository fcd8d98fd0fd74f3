"""What the second release, commit 1c98ae3, stored must work in every later one. `release2` is never made again.

lambertbench check project/mine.py --out check --seconds 0.05 --no-report
lambertbench run suite.yaml --out run --no-report
lambertbench baseline run --out baseline.json

`solver-files` has the solver.yaml from a check of each other kind of solver in `project`.
"""

import shutil
from pathlib import Path

import pytest

import lambertbench as lb
from support import lambertbench
from support.routines import needs

INPUTS = ["case", "problem", "solver", "mu", "r1x", "r1y", "r1z", "r2x", "r2y", "r2z", "tof", "revs", "direction"]
CAUSES = ["cancellation", "misses_solutions"]


@pytest.fixture
def stored(tmp_path):
    """Moved to another folder, as a user's project may be."""
    return shutil.copytree(Path(__file__).with_name("release2"), tmp_path / "stored")


def test_the_run_opens_whole(stored):
    results = lb.open_run(stored / "run").results
    assert results.shape == (5 * (1 + 8 + 6 + 4), 47)
    assert results.outcome.value_counts()[["correct", "unsupported", "refused"]].tolist() == [89, 4, 2]
    (row,) = results.query("case == 'arc' and solver == 'precise'").itertuples()
    assert abs(row.v1x - 1.186045) < 1e-6
    assert max(row.miss, row.jacobian_error) < 1e-13


def test_the_check_opens_whole(stored):
    run = lb.open_run(stored / "check")
    assert run.results.shape == (2 * 84, 47)
    assert [finding["cause"] for finding in run.manifest["check"]["findings"]] == CAUSES


@pytest.mark.parametrize(("name", "words"), [("run", "gooding"), ("check", "mine.py:transfer has 2 faults")])
def test_their_reports_can_be_drawn(name, words, stored):
    done = lambertbench("report", stored / name)
    assert done.returncode == 0, done.stderr
    assert words in (stored / name / "summary.md").read_text(encoding="utf-8")


def test_the_suite_gives_the_same_problems_and_passes_both_gates(stored):
    new = lb.run(stored / "suite.yaml")
    assert new.results[INPUTS].equals(lb.open_run(stored / "run").results[INPUTS])
    for base in ("run", "baseline.json"):
        assert lb.compare(stored / base, new).failures == []


def test_the_checks_failing_problems_still_fail_through_its_solver_file(stored):
    results = lb.run(stored / "check" / "failing.yaml").results
    assert dict(zip(results.case, results.outcome, strict=True)) == dict(zip(CAUSES, ["wrong", "refused"], strict=True))


def test_its_solver_file_is_checked_again_in_its_own_directory(stored):
    solver_file = stored / "check" / "solver.yaml"
    before, call = solver_file.read_bytes(), lb.open_run(stored / "check").manifest["check"]["call"]
    checked = lb.check(solver_file, stored / "check", seconds=0.2, report=False)
    assert "cancellation" in [finding.cause for finding in checked.findings]
    assert checked.call == call
    assert solver_file.read_bytes() == before


@pytest.mark.parametrize(
    ("kind", "program"), [("module", "sh"), ("command", "python3"), ("matlab", "octave"), ("c", "cc")]
)
def test_every_kind_of_solver_file_still_calls_its_solver(kind, program, stored):
    needs(program)
    results = lb.run(stored / "suite.yaml", str(stored / "solver-files" / f"{kind}.yaml"), probe="none").results
    assert list(results.outcome) == ["correct"] * 15 + ["unsupported"] * 4
