"""How much can be asked of a solver in the time allowed, and the bundled suites thinned to that size."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from time import monotonic

import numpy as np

from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import SolveRequest, attempt
from lambertbench._runner.machine import usable_cores
from lambertbench._storage.files import write_keeping_edits
from lambertbench._suites.model import Suite
from lambertbench._suites.reading import load_suite
from lambertbench._suites.slices import labelled_problems, problem_count, slices_of

SUITES_FOLDER = "suites"
SECONDS = 12.0
"""This is the default. It stretches for a slow solver, up to LONGEST_SECONDS, until the whole gauntlet fits."""
LONGEST_SECONDS = 40.0
RUN_SHARE, HUNT_SHARE, EXPERIMENT_SHARE, ENVELOPE_SHARE = 0.4, 0.13, 0.3, 0.17
SAMPLES = ("gauntlet", "uses")
_GRIDS = ("edges", "maps")
_CELLS_A_SECOND = 2500
"""No more are asked, however fast the solver: the peers and the report must keep up."""
_LEAST_COUNT = 7
"""A map with fewer cells than this along an axis shows nothing."""
_SHARES = {"gauntlet": 0.6, "uses": 0.25, "edges": 0.75, "maps": 1.0}
"""Each suite may take this share of the problems that the suites before it have left."""
_EXPERIMENT_SIZES = (40, 600)
"""Fewer problems than the first show no cause, and more than the second show nothing new."""
_OVERHEAD = {"compiled": 5e-6, "native": 5e-6, "batch": 5e-6, "python": 6e-5, "piped": 6e-5, "interpreted": 6e-4}
"""These are the seconds that it takes us to make one call, by how the solver is called."""
_GRADING_SECONDS = 1e-4
_QUESTIONS = 20
"""All the experiments together ask about this many times as many problems as one may."""


@dataclass(frozen=True)
class Workload:
    seconds: float
    suites: list[Suite]
    experiment_size: int
    deaths: int
    """The crashes and time-outs that the run can afford."""


def workload_of(configured: ConfiguredSolver, seconds: float | None, timeout: float, out: Path) -> Workload:
    full = {name: load_suite(name) for name in _SHARES}
    cost, alive = _seconds_a_problem(configured, full["gauntlet"], (seconds or SECONDS) / 8)
    needed = problem_count(full["gauntlet"]) * cost / usable_cores() / (_SHARES["gauntlet"] * RUN_SHARE)
    seconds = seconds or min(max(SECONDS, needed), LONGEST_SECONDS)
    affordable = RUN_SHARE * seconds * usable_cores() / cost
    suites: list[Suite] = []
    for name, share in _SHARES.items():
        if name in _GRIDS:
            cells = sum(problem_count(suite) for suite in suites if suite.name in _GRIDS)
            affordable = min(affordable, _CELLS_A_SECOND * seconds - cells)
        if suite := _thinned(full[name], share * affordable, out):
            suites.append(suite)
            affordable -= problem_count(suite)
    size = EXPERIMENT_SHARE * seconds / alive / _QUESTIONS
    return Workload(
        seconds, suites, int(np.clip(size, *_EXPERIMENT_SIZES)), math.ceil(seconds * usable_cores() / timeout)
    )


def _seconds_a_problem(configured: ConfiguredSolver, gauntlet: Suite, seconds: float) -> tuple[float, float]:
    """Time a few of each regime. Return the cost with its hangs and crashes, and the cost without them."""
    problems = Problems.join([labelled_problems(each)[0] for each in slices_of(gauntlet)])
    regimes, began = len(gauntlet.cases), monotonic()
    overhead, times, lost, asked = _OVERHEAD[configured.solver.identity.called], [0.0], 0.0, 0
    for row in range(5):
        part, before = problems[np.arange(regimes) * (len(problems) // regimes) + row], monotonic()
        answers = attempt(configured.solver, SolveRequest(part, geometry_of(part), configured.settings, 2))
        times += answers.seconds[np.isfinite(answers.seconds)].tolist()
        if answers.died.any():
            lost += monotonic() - before
        asked += int((answers.reply != Reply.SKIPPED).sum())
        if monotonic() - began > seconds:
            break
    return overhead + (sum(times) + lost) / asked, overhead + _GRADING_SECONDS + float(np.mean(times))


def _thinned(suite: Suite, most: float, out: Path) -> Suite | None:
    """Every `count` shrinks alike, in steps so coarse that a noisy clock seldom changes them."""
    if problem_count(suite) <= most:
        return suite
    is_grid = suite.name in _GRIDS
    factor = 2 ** (np.floor(np.log2(max(most, 1) / problem_count(suite))) / (2 if is_grid else 1))
    counts = [int(count) for count in re.findall(r"\bcount: (\d+)", suite.text)]
    if is_grid and factor * max(counts) < 2 * _LEAST_COUNT:
        return None
    least = _LEAST_COUNT if is_grid else 1
    text = re.sub(r"(?<=\bcount: )\d+", lambda count: str(max(round(int(count[0]) * factor), least)), suite.text)
    write_keeping_edits(path := out / SUITES_FOLDER / f"{suite.name}.yaml", text)
    return load_suite(path)
