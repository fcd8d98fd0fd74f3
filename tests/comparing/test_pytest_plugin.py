import io
import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest

import lambertbench as lb
from support import write
from support.in_process import lambertbench

SUITE = """
solvers: [izzo2015, p_secant_plain]
cases:
  - {id: easy, mu: 1, r1: [1, 0], r2: [0, 1], tof: 1.6}
  - {id: hard, mu: 1, r1: &a [0.796, 0, 0.605], r2: &b [0, 0.498, 0.978], tof: [2, 5]}
  - {id: known, mu: 1, r1: *a, r2: *b, tof: 5, known_failures: [izzo2015, p_secant_plain]}
"""
ONLY_WHAT_IS_NEEDED = ["-pno:hypothesispytest", "-pno:xdist", "-pno:faulthandler", "-pno:unraisableexception"]
"""The last of these would collect this whole process's garbage several times at the end of each inner session."""


def verdicts_in(output):
    return dict(re.findall(r"::(.+?) (PASSED|FAILED|XFAIL|SKIPPED)", output))


@pytest.fixture(autouse=True)
def alone(tmp_path, monkeypatch):
    """The inner pytest must not take itself for one of xdist's workers."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("PYTEST_XDIST")]:
        monkeypatch.delenv(name)


def run_pytest(*arguments):
    """It runs in this process, which has the solvers loaded already."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(output):
        pytest.main(["-v", "--capture=no", *ONLY_WHAT_IS_NEEDED, *arguments])
    return verdicts_in(output.getvalue()), output.getvalue()


def test_one_option_makes_a_test_of_each_case_and_solver(tmp_path):
    write(tmp_path, "suite.yaml", SUITE)
    verdicts, output = run_pytest("--lambertbench", "suite.yaml")
    assert verdicts == {
        "easy[izzo2015]": "PASSED",
        "easy[p_secant_plain]": "PASSED",
        "hard[izzo2015]": "PASSED",
        "hard[p_secant_plain]": "FAILED",
        "known[izzo2015]": "FAILED",  # marked as failing, but it passes
        "known[p_secant_plain]": "XFAIL",
    }
    assert "Worst: problem 1, refused" in output
    command = re.search("To reproduce it: lambertbench (.*)", output)[1]
    assert json.loads(lambertbench(*shlex.split(command), "--json", cwd=tmp_path).stdout)["outcome"] == "refused"


def test_ini_lines_gate_against_a_baseline(tmp_path):
    suite = "solvers: [izzo2015]\ncases:\n  - {id: a, random: {regime: ordinary, count: 30}}\n"
    write(tmp_path, "suite.yaml", suite + "  - {id: b, random: {regime: multi_rev, count: 5}}\n")
    write(tmp_path, "pytest.ini", "[pytest]\nlambertbench_suites = suite.yaml\nlambertbench_baseline = baseline.json")
    assert lambertbench("baseline", "suite.yaml", "--out", "baseline.json", cwd=tmp_path).returncode == 0
    assert list(run_pytest()[0].values()) == ["PASSED"] * 3

    write(tmp_path, "suite.yaml", suite + "settings: {atol: 0.1}\n")
    verdicts, output = run_pytest()
    assert verdicts == {"a[izzo2015]": "FAILED", "covers the baseline": "FAILED"}
    assert "accuracy regressed" in output
    assert "no longer tested: case b" in output


def test_a_gate_that_holds_nothing_is_no_pass(tmp_path):
    suite = "solvers: [p_secant]\ncases: [{id: a, random: {regime: multi_rev, count: 5}}]"
    lb.run(write(tmp_path, "suite.yaml", suite), out=tmp_path / "base", report=False)
    assert "no suite is named" in run_pytest("--lambertbench-baseline=base")[1]
    verdicts, _ = run_pytest("--lambertbench=suite.yaml", "--lambertbench-baseline=base")
    assert verdicts["a[p_secant]"] == "SKIPPED"

    verdicts, output = run_pytest("--lambertbench=suite.yaml", "--lambertbench-baseline=absent.json")
    assert not verdicts
    assert "absent.json was not found" in output


def test_the_cases_become_benchmarks(tmp_path):
    write(tmp_path, "suite.yaml", SUITE)
    flags = ["--lambertbench=suite.yaml", "--benchmark-only", "-k", "easy or hard"]
    run_pytest(*flags, "--benchmark-json=out.json", "--benchmark-autosave")
    benchmarks = json.loads((tmp_path / "out.json").read_bytes())["benchmarks"]
    assert sorted(each["group"] for each in benchmarks) == ["suite: easy"] * 2 + ["suite: hard"] * 2
    for info in (each["extra_info"] for each in benchmarks):
        assert info["iterations"] >= 1
        assert info["seconds_per_iteration"] > 0
        assert info["worst_error"] < 1e-9

    _, output = run_pytest(*flags, "--benchmark-compare", "--benchmark-histogram=histogram")
    assert "easy[izzo2015] (NOW)" in output
    assert len(list(tmp_path.glob("histogram*.svg"))) == 2


def test_it_loads_nothing_until_it_is_used(tmp_path):
    code = """
        import sys

        def test_modules():
            assert {name for name in sys.modules if name.startswith(("lambertbench", "numba"))} == {
                "lambertbench", "lambertbench._pytest_plugin"
            }
    """
    write(tmp_path, "test_it.py", code)
    command = [sys.executable, "-m", "pytest", "-v", *ONLY_WHAT_IS_NEEDED]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
    assert verdicts_in(done.stdout) == {"test_modules": "PASSED"}
