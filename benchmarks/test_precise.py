"""`precise` beside the fastest peers, from the public calls. Each ratio is of best times, taken in turns."""

import inspect
import re
from functools import partial
from time import perf_counter

import numba
import numpy as np
import pytest

import lambertbench as lb
from lambertbench._api.arguments import thread_count
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import DIRECTIONS, LOW, PATHS
from lambertbench._sources.regimes import draw
from lambertbench.solvers._algorithms.precise import batch, stages
from lambertbench.solvers._machinery.loops import ANSWERS, COLUMNS
from lambertbench.solvers._machinery.native import SETTINGS
from support import relative_error

COUNT = 1_000_000


def prograde(regime, count=COUNT):
    """Draw problems in random planes, mirrored where they were retrograde, with mu = 1 as ivlam needs it."""
    problems = draw(regime, 1, 0, count)
    mirror = np.where(problems.direction[:, None] == DIRECTIONS.index("retrograde"), (1, -1, 1), 1)
    way = np.where(geometry_of(problems).long_way, -1, 1).astype(np.int32)
    return problems, problems.r1 * mirror, problems.r2 * mirror, problems.tof * np.sqrt(problems.mu), way


def seconds(function):
    start = perf_counter()
    function()
    return perf_counter() - start


def speedup(benchmark, ours, theirs, rounds, each):
    """The peer runs before each of our rounds, so that both meet the same machine."""
    ours(), theirs()
    peer = []
    benchmark.pedantic(ours, setup=lambda: peer.append(seconds(theirs)), rounds=rounds)
    ratio = min(peer) / benchmark.stats["min"]
    figures = {"ours_ns": benchmark.stats["min"] / each * 1e9, "peer_ns": min(peer) / each * 1e9, "ratio": ratio}
    benchmark.extra_info.update(figures)
    return figures


@pytest.fixture
def report(request, capsys):
    def show(figures):
        with capsys.disabled():
            print(f"\n{request.node.name}: " + ", ".join(f"{key} {value:.4g}" for key, value in figures.items()))

    return show


@pytest.fixture(scope="module")
def ivlam():
    ivlam = pytest.importorskip("ivlam.ivlam", reason="the extra `ivlam` is not installed")
    assert ivlam.initialize(-1) == 0
    return ivlam


def test_direct_batch_against_ivlam(benchmark, report, ivlam):
    _, r1, r2, tof, way = prograde("ordinary")

    def ours():
        return lb.solve_many(1.0, r1, r2, tof, threads=1)

    def theirs():
        return ivlam.zerorev_multipleinput(r1.T, r2.T, tof, way)  # Fortran's own layout: nothing is copied

    assert np.median(relative_error(theirs()[0].T, ours().v1)) < 1e-13
    report(speedup(benchmark, ours, theirs, 10, COUNT))


def test_revolving_batch_against_ivlam(benchmark, report, ivlam):
    problems, r1, r2, tof, way = prograde("multi_rev")
    path = np.array(PATHS)[problems.path]
    signed_revs = np.where(problems.path == LOW, problems.revs, -problems.revs).astype(np.int32)

    def ours():
        return lb.solve_many(1.0, r1, r2, tof, problems.revs, path=path, threads=1)

    def theirs():
        return ivlam.singlen_multipleinput(r1.T, r2.T, tof, way, signed_revs, False)

    assert np.median(relative_error(theirs()[0].T, ours().v1)) < 1e-13
    report(speedup(benchmark, ours, theirs, 10, COUNT))


@pytest.mark.parametrize("rest", [(), (0, "prograde", "low", None, "precise")], ids=["defaults", "all_arguments"])
def test_single_call_against_lamberthub(benchmark, report, rest):
    izzo2015 = pytest.importorskip("lamberthub", reason="the extra `peers` is not installed").izzo2015
    _, r1, r2, tof, _ = prograde("ordinary")
    problems = list(zip(r1[:2000], r2[:2000], tof[:2000].tolist(), strict=True))
    ours_given = [(1.0, *problem, *rest) for problem in problems]
    theirs_given = [(1.0, *problem, 0, True, True, 35, 1e-5, 1e-7) for problem in problems]

    def ours():
        for arguments in ours_given:
            solution = lb.solve(*arguments)
            velocities = solution.v1, solution.v2
        return velocities

    def theirs():
        for arguments in theirs_given:
            velocities = izzo2015(*arguments)
        return velocities

    assert relative_error(theirs()[0], ours()[0]) < 1e-9
    report(speedup(benchmark, ours, theirs, 200, len(problems)))


@pytest.mark.skipif(thread_count(None) < 2, reason="needs two processors")
def test_two_threads_against_one(benchmark, report):
    _, r1, r2, tof, _ = prograde("ordinary")
    two, one = (partial(lb.solve_many, 1.0, r1, r2, tof, threads=threads) for threads in (2, 1))
    report(speedup(benchmark, two, one, 20, COUNT))


def test_every_stage_is_vectorised():
    lb.solve_many(1, [1, 0, 0], [0, 1, 0], 1)  # which makes the stages known to numba
    signature = numba.types.none(COLUMNS, SETTINGS, *ANSWERS)
    fresh = numba.njit(signature, error_model="numpy")(batch.solve_rows)  # cached code cannot be inspected
    code = fresh.inspect_llvm(signature.args).split("\ndefine")[1]  # the first function, with all else inlined
    vector_loops = re.findall(r"(?m)^vector\.body[.i\d]*:", code)
    # The two loops of _expand serve two searches.
    assert len(vector_loops) >= sum(inspect.getsource(part).count("in range(LANES)") for part in (batch, stages)) + 2
