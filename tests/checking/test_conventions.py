"""A built-in solver, wrapped in any conventions, gets its own outcomes back."""

import os

import pytest
from checking.conventions import wrapper

from lambertbench._adapters.built_in import BuiltInSolver
from lambertbench._adapters.routines.solver_file import read_solver_file, solver_file_text
from lambertbench._core.problems import Problems
from lambertbench._sources.regimes import draw
from support import write
from support.here import graded, learnt_here, module_of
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
