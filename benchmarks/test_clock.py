"""The times that a run records, beside those taken directly. Each ratio is of best times."""

from time import perf_counter

import numpy as np
import pytest
from test_precise import prograde

import lambertbench as lb

COUNT = 100_000
PLUGIN = """
import numba

from lambertbench._compiler.callees import callee
from lambertbench.solvers._algorithms.izzo2015 import kernel
from lambertbench.solvers._machinery.kernel import NO_VECTOR, UNREGISTERED, Problem, Settings
from lambertbench.solvers._machinery import native
from lambertbench.solvers._math.geometry import flatten, lift

for function, inline in UNREGISTERED:
    callee(function, inline)


@numba.njit(error_model="numpy")
def izzo(mu, r1, r2, tof, prograde):
    ends = (r1[0], r1[1], r1[2]), (r2[0], r2[1], r2[2])
    _, transfer, frame = flatten(Problem(mu, ends[0], ends[1], tof, 0, 0 if prograde else 1, 0, NO_VECTOR))
    answer = lift(kernel(transfer, Settings(250, 1e-13, 1e-13, 0.0, 0.0), 0), frame)
    return answer.v1, answer.v2, answer.iterations
"""


def recorded(folder, solvers, rounds=3):
    """Return the seconds a problem that a run records for each solver."""
    (folder / "suite.yaml").write_text(f"cases: [{{id: a, random: {{regime: ordinary, count: {COUNT}, seed: 1}}}}]")
    runs = [lb.run(folder / "suite.yaml", solvers, jobs=1, probe="none").manifest["solvers"] for _ in range(rounds)]
    assert all(solver["outcomes"] == {"correct": COUNT} for solver in runs[0])
    return np.min([[solver["timed_seconds"] / solver["timed_problems"] for solver in run] for run in runs], axis=0)


def best(function):
    def seconds():
        start = perf_counter()
        function()
        return perf_counter() - start

    return min(seconds() for _ in range(20))


def test_precise_and_ivlam_in_a_run_against_their_batch_calls(tmp_path, capsys):
    ivlam = pytest.importorskip("ivlam.ivlam", reason="the extra `ivlam` is not installed")
    assert ivlam.initialize(-1) == 0
    _, r1, r2, tof, way = prograde("ordinary", COUNT)
    ours = best(lambda: lb.solve_many(1.0, r1, r2, tof, threads=1))
    theirs = best(lambda: ivlam.zerorev_multipleinput(r1.T, r2.T, tof, way))
    in_run = recorded(tmp_path, ["precise", "ivlam"])
    with capsys.disabled():
        print(f"\nivlam over precise: {in_run[1] / in_run[0]:.2f} in a run, {theirs / ours:.2f} directly")


def test_a_kernel_as_a_numba_plugin_against_the_same_built_in(tmp_path, capsys):
    (tmp_path / "kernel.py").write_text(PLUGIN)
    built_in, plugin = recorded(tmp_path, ["izzo2015", f"{tmp_path / 'kernel.py'}:izzo"], rounds=2)
    with capsys.disabled():
        print(f"\nizzo2015 as a numba plug-in over izzo2015 built in: {plugin / built_in:.2f}")
