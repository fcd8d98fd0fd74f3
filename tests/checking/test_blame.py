"""A solver is held to what it claims, called as its author calls it, and blamed for nothing else."""

import shutil
from pathlib import Path

import pytest

import lambertbench as lb
from support import write
from support.here import findings_here, learnt_here, module_of, trials_here
from support.routines import PORTS, learnt, needs, results_of

FAULTS = Path(__file__).parent / "faults"
PRECISE = "from lambertbench.solvers import precise\n"


@pytest.fixture
def here(tmp_path, monkeypatch):
    return lambda source: learnt_here(module_of(write(tmp_path, "mine.py", source), monkeypatch), "solve")


def findings_of_file(name, monkeypatch):
    return findings_here(*learnt_here(module_of(FAULTS / name, monkeypatch)), 800)


def test_a_wrong_low_path_is_no_convention(monkeypatch):
    first = findings_of_file("low_path_wrong.py", monkeypatch)[0]
    assert first.summary.startswith("it is wrong")
    assert "the low path" in first.summary
    assert (first.example["revs"] > 0, first.example.get("path", "low")) == (True, "low")


def test_two_ends_of_one_orbit_are_not_one_end_wrong(monkeypatch):
    assert {finding.cause for finding in findings_of_file("both_ends_right.py", monkeypatch)} == {"unexplained"}


def test_a_tolerance_that_mends_nothing_is_not_blamed(monkeypatch):
    causes = [finding.cause for finding in findings_of_file("tolerance_takes_the_blame.py", monkeypatch)]
    assert "cancellation" in causes
    assert "loose_tolerance" not in causes


def test_a_documented_count_is_asked_though_it_never_works(here):
    source = f'''{PRECISE}def solve(r1, r2, tof, mu, k):
    """k: the number of complete revolutions"""
    v1, v2 = precise(mu, r1, r2, tof)
    return v1 * (1 + k), v2 * (1 + k)'''
    trials = trials_here(here(source)[1], 200)
    revolving = trials[trials.asked & (trials.problems.revs > 0) & trials.exists]
    assert len(revolving) > 10
    assert revolving.faulty.all()


def test_a_count_that_it_declines_is_not_asked_and_its_words_are_the_reason(here):
    source = f"""{PRECISE}def solve(r1, r2, tof, mu, nrev):
    if nrev:
        raise NotImplementedError("only direct transfers are supported")
    return precise(mu, r1, r2, tof)"""
    subject, solver = here(source)
    assert not trials_here(solver, 200).faulty.any()
    assert "only direct transfers" in subject.convention.why_no_revs


def test_no_fault_in_a_part_does_not_read_like_no_fault(tmp_path):
    file = write(tmp_path, "mine.py", f"{PRECISE}def solve(r1, r2, tof, mu):\n    return precise(mu, r1, r2, tof)")
    checked = lb.check(file, problems=100)
    assert checked.passed
    assert checked.verdict.startswith("mine.py:solve could be checked only in part")
    assert "it takes no count of revolutions" in checked.verdict
    fit = {each.use for each in checked.fitness if each.is_fit}
    assert not fit & {"leo_rendezvous", "geo_phasing"}


@pytest.mark.parametrize(
    ("files", "place"),
    [
        ({"mine.py": "if __name__ == '__main__':\n    TOL = 3e-7\n    solve(a, b, 9, 1, TOL, 77)"}, "mine.py"),
        ({"test_mine.py": "from mine import solve\nsolve(a, b, 9, 1, max_steps=77, tol=3e-7)"}, "test_mine.py"),
        ({"README.md": "Use it so:\n\n    v1, v2 = solve(a, b, 9, 1, 3e-7, 77)"}, "README.md"),
    ],
)
def test_its_authors_values_come_before_ours(files, place, tmp_path):
    shutil.copy(PORTS / "bisection.py", tmp_path)
    source = (
        "from bisection import bisect\ndef solve(r1, r2, tof, mu, tol, max_steps):\n return bisect(r1, r2, tof, mu)\n"
    )
    for name, text in ({"mine.py": ""} | files).items():
        write(tmp_path, name, source + text if name == "mine.py" else text)
    lines = learnt(tmp_path / "mine.py", tmp_path).lines()
    assert "tol=3e-07, max_steps=77" in lines[0]
    assert any(f"as its author has them, in {place}:" in line for line in lines)


def test_a_bound_that_its_author_computes_is_not_guessed(tmp_path):
    source = f"""{PRECISE}def solve(r1, r2, tof, mu, nrev, bound):
    v1, v2 = precise(mu, r1, r2, tof, M=nrev)
    return (v1, v2) if nrev == 0 or bound < 60 else (v2, v1)
def example(a, b):
    bound = 0.0
    solve(a, b, 9, 1, 0, bound)
    bound, least = bounds(a, b, 1)
    solve(a, b, 9, 1, 1, bound)"""
    assert "hang on `bound`" in learnt(f"{write(tmp_path, 'mine.py', source)}:solve", tmp_path).convention.why_no_revs


def test_a_nan_that_comes_of_arithmetic_is_no_refusal(here):
    source = f"""{PRECISE}import numpy as np
def solve(r1, r2, tof, mu):
    v1, v2 = precise(mu, r1, r2, tof)
    return v1 + 0 * np.sqrt(100 - np.linalg.norm(r2) / np.linalg.norm(r1)), v2"""
    subject, solver = here(source)
    assert "non_finite" in {finding.example["outcome"] for finding in findings_here(subject, solver, 300)}


@pytest.mark.parametrize(
    "giving_up", ["for (int k = 0; k < 3; k++) v1[k] = v2[k] = -1", 'puts("no convergence"); v1[0] = v2[1] = tof']
)
def test_compiled_code_refuses_by_a_sentinel(giving_up, tmp_path):
    needs("cc")
    source = f"""
        #include <stdio.h>
        #include "{PORTS / "bisect.c"}"
        void solve(double mu, double *r1, double *r2, double tof, double *v1, double *v2) {{
            if (bisect(r1, r2, tof, mu, 1, v1, v2)) {{ {giving_up}; }}
        }}
    """
    cases = ", ".join(f"{{id: t{k}, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1e{k}}}" for k in (0, 15))
    solver = learnt(f"{write(tmp_path, 'mine.c', source)}:solve", tmp_path).file
    results = results_of(solver, tmp_path, write(tmp_path, "two.yaml", f"cases: [{cases}]"))
    assert list(results.outcome) == ["correct", "refused"]
