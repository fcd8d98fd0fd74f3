"""A built-in solver, wrapped in any conventions, gets its own outcomes back. Spoilt in any one part, it fails."""

import os

import pytest
from checking.conventions import SENTINELS, wrapper

import lambertbench as lb
from lambertbench._adapters.built_in import BuiltInSolver
from lambertbench._adapters.routines.solver_file import read_solver_file, solver_file_text
from lambertbench._check.learning.learn import NotLearntError
from lambertbench._core.problems import Problems
from lambertbench._sources.regimes import draw
from support import write
from support.here import findings_here, graded, learnt_here, module_of, trials_here
from support.routines import REGIMES

SEEDS = range(*map(int, os.environ.get("CONVENTION_SEEDS", "0 8").split()))
PROBLEMS = Problems.join([draw(each, 5, 0, 20) for each in (*REGIMES, "near_360", "radius_ratio", "near_min_time")])


@pytest.mark.parametrize("seed", SEEDS)
def test_outcomes_come_back(seed, tmp_path, monkeypatch):
    source, both_ways, revolutions = wrapper(seed)
    subject, solver = learnt_here(module_of(write(tmp_path, "wrapped.py", source), monkeypatch), "solve")
    (outcomes, _, losses), (own, _, _) = graded(solver, PROBLEMS), graded(BuiltInSolver("precise"), PROBLEMS)
    asked = outcomes != "unsupported"
    story = source + "\n".join(subject.lines())
    assert list(outcomes[asked]) == list(own[asked]), story
    assert not (losses > 100).any(), story
    could_be = revolutions | (PROBLEMS.revs == 0)
    assert (asked == could_be).all() if both_ways else 0.3 < asked[could_be].mean() < 0.7, story

    stored = write(tmp_path, "solver.yaml", solver_file_text(subject.location, None, tmp_path))
    assert read_solver_file(stored)[0].convention == subject.convention


@pytest.mark.parametrize("seed", SEEDS)
def test_refusing_by_a_sentinel_is_never_blamed(seed, tmp_path, monkeypatch):
    source, _, _ = wrapper(seed, sentinel=list(SENTINELS)[seed % len(SENTINELS)])
    subject, solver = learnt_here(module_of(write(tmp_path, "wrapped.py", source), monkeypatch), "solve")
    assert findings_here(subject, solver, 300) == [], source + "\n".join(subject.lines())


@pytest.mark.parametrize("seed", SEEDS[::8])
def test_being_slow_is_never_blamed(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("lambertbench._check.check._timeout", lambda _: 0.02)
    source, _, _ = wrapper(seed, stall=0.1)
    checked = lb.check(f"{write(tmp_path, 'wrapped.py', source)}:solve", problems=400)
    assert checked.passed, source + str(checked)
    assert checked.run.results.seconds.max() > 0.1


@pytest.mark.parametrize("seed", range(SEEDS.start, SEEDS.start + 3 * len(SEEDS)))
def test_a_spoilt_branch_direction_or_count_never_passes(seed, tmp_path, monkeypatch):
    source, _, _ = wrapper(seed, is_spoilt=True)
    try:
        subject, solver = learnt_here(module_of(write(tmp_path, "wrapped.py", source), monkeypatch), "solve")
    except NotLearntError:
        assert "if direction in ('prograde', 'short')" in source  # the very transfers by which a call is recognised
    else:
        is_misnamed = subject.misnamed_direction or subject.reversal
        assert is_misnamed or trials_here(solver, 500).faulty.any(), source + "\n".join(subject.lines())
