"""Learning a routine's call and running it, without the rest of a check."""

import os
import shutil
from contextlib import closing

import pytest

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import open_solver
from lambertbench._check.subject import prepare
from lambertbench._interface.solver import Limits
from support import ROOT, write

PORTS = ROOT / "tests" / "languages" / "ports"
REGIMES = ("ordinary", "small_angle", "near_180", "near_parabolic", "fast_hyperbola", "long_flight", "multi_rev")


def needs(program):
    """CI installs all but Julia, so there a missing one is a failure."""
    if not shutil.which(program) and (program == "julia" or not os.environ.get("CI")):
        pytest.skip(f"{program} is not installed")


def learnt(spec, folder, python=None, others=()):
    return prepare(str(spec), folder / "learnt", python, others)


def small_suite(folder, count=12, regimes=REGIMES):
    cases = "".join(f"  - {{id: {each}, random: {{regime: {each}, count: {count}, seed: 5}}}}\n" for each in regimes)
    return write(folder, "small.yaml", f"cases:\n{cases}")


def results_of(solver, folder, suite=None, **options):
    return lb.run(suite or small_suite(folder), str(solver), jobs=1, probe="none", **options).results


def notes_of(solver_file):
    """What a run or a check says beside its verdict."""
    with closing(open_solver(locate(str(solver_file)), {}, Limits())) as solver:
        return solver.identity.notes
