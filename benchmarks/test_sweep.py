"""The harness's own cost: a million cells as a whole process, and what it adds to each call of a plug-in."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._reference import reference
from lambertbench._runner.machine import usable_cores
from lambertbench._suites.reading import load_suite

GRID = """
settings: {maxiter: 250, atol: 1e-13, rtol: 1e-13}
cases:
  - id: plane
    grid:
      radius_ratio: 2
      angle_deg: {from: 0.5, to: 359.5, count: %d}
      tof: {from: 0.01, to: 100, count: %d, scale: log}
"""


def grid(folder, angles, times):
    (folder / "grid.yaml").write_text(GRID % (angles, times), encoding="utf-8")
    return folder / "grid.yaml"


def test_a_million_cells_against_a_loop_over_gooding(benchmark, tmp_path, capsys):
    gooding = pytest.importorskip("lamberthub").gooding1990
    sample = load_suite(str(grid(tmp_path, 100, 100))).cases[0].problems.rows(0, 10_000).problems

    def seconds_a_call():
        start = time.perf_counter()
        for r1, r2, tof in zip(sample.r1, sample.r2, sample.tof.tolist(), strict=True):
            gooding(1.0, r1, r2, tof)
        return (time.perf_counter() - start) / len(sample)

    loop = 1e6 * min(seconds_a_call() for _ in range(3))
    flags = ["--solver", "izzo2015", "--no-report", "--fresh", "--out", tmp_path / "out"]
    command = [sys.executable, "-m", "lambertbench", "run", grid(tmp_path, 1000, 1000), *flags]
    benchmark.pedantic(subprocess.run, [command], {"check": True, "capture_output": True}, rounds=3, warmup_rounds=1)
    benchmark.extra_info["times_as_fast"] = ratio = loop / benchmark.stats["min"]
    with capsys.disabled():
        print(
            f"\nA million cells: {benchmark.stats['min']:.2f} s, {ratio:.1f} times as fast as the loop ({loop:.0f} s)"
        )


def idle(mu, r1, r2, tof, M=0, prograde=True, low_path=True, maxiter=35, atol=1e-5, rtol=1e-7):
    """Wrong answers are the dearest to grade."""
    return r1, r2


def right(mu, r1, r2, tof, M=0, prograde=True, low_path=True, maxiter=35, atol=1e-5, rtol=1e-7):
    found = lb.solve(mu, r1, r2, tof, M, "prograde" if prograde else "retrograde")
    return found.v1, found.v2


@pytest.mark.parametrize("plug_in", [idle, right])
def test_overhead_for_a_python_plugin(tmp_path, capsys, plug_in):
    """All of a one-core run but the reference and the plug-in's own time: grading, probes and writing too.

    The processor time of both processes, less that of a small run.
    """

    def processor_seconds():
        return sum(os.times()[:4])

    def harness_seconds(angles):
        suite = grid(tmp_path, angles, 500)
        problems = load_suite(str(suite)).cases[0].problems.rows(0, angles * 500).problems
        start = processor_seconds()
        reference(problems)
        middle = processor_seconds()
        run = lb.run(suite, plug_in, jobs=1)
        running, solving = processor_seconds() - middle, middle - start
        [record] = run.manifest["solvers"]
        if plug_in is idle:
            assert np.array_equal(run.select(columns=["v2x", "v2y", "v2z"]), problems.r2)
        else:
            assert record["outcomes"] == {"correct": len(problems)}
        return running - record["timed_seconds"] - solving, solving

    small, large = np.min([[harness_seconds(20), harness_seconds(1020)] for _ in range(4)], axis=0)
    ours, solving = 1e6 * (large - small) / 500_000
    with capsys.disabled():
        print(f"\nThe plug-in `{plug_in.__name__}`: {ours:.1f} µs a problem, {ours / solving:.1f} times the reference")


def test_a_million_cells_of_c_against_a_built_in_solver(tmp_path, capsys):
    """A built-in solver of its speed is izzo2015's run, with the C solver's own time in place of its own."""
    port = Path(__file__).parents[1] / "tests" / "languages" / "ports" / "bisect.c"
    lb.check(port, tmp_path / "checked", seconds=0.5, report=False)
    suite, walls, solving = grid(tmp_path, 1000, 1000), {}, {}
    for solver in ("izzo2015", str(tmp_path / "checked" / "solver.yaml")) * 2:
        start = time.perf_counter()
        [record] = lb.run(suite, solver).manifest["solvers"]
        walls[record["called"]] = min(time.perf_counter() - start, walls.get(record["called"], np.inf))
        solving[record["called"]] = record["timed_seconds"] / usable_cores()
    alike = walls["compiled"] - solving["compiled"] + solving["native"]
    with capsys.disabled():
        print(f"\nC: {walls['native']:.1f} s, {walls['native'] / alike:.2f} times a built-in solver of its speed")
