"""Each adapter puts the right question, and reports the peer's answer as the peer's."""

import itertools
import json
import pkgutil
from contextlib import nullcontext
from dataclasses import replace

import numba
import numpy as np
import pandas as pd
import pytest

import lambertbench as lb
from lambertbench._adapters.peers import peer_adapter, peer_names
from lambertbench._adapters.python.declaration import declaration_of
from lambertbench._core.geometry import Flaw, geometry_of
from lambertbench._core.problems import DIRECTIONS, HIGH, LOW, PATHS, PROGRADE, Problems
from lambertbench._reference import reference
from lambertbench._sources.regimes import draw
from support import DATA, relative_error, write
from support.workers import plugins_here

TIGHT = {"maxiter": 250, "atol": 1e-13, "rtol": 1e-13}
VECTORS = ("r1", "r2", "normal")
X, Y, Z = np.eye(3)
UNCACHED = {"lamberthub:gooding1990", "lamberthub:gauss1809", "lamberthub:battin1984"}
SHARP = {
    "ivlam": 515,
    "pykep-rust": 441,
    "lamberthub:izzo2015": 438,
    "lamberthub:gooding1990": 430,
    "satkit": 374,
}
"""Counted on the gauntlet without this harness, against its 80-digit answers."""


def suite_of(folder, problems, *other_cases):
    table = {name: getattr(problems, name) for name in ("mu", "tof", "revs")}
    table |= {name + axis: getattr(problems, name)[:, i] for name in VECTORS for i, axis in enumerate("xyz")}
    table |= {"direction": np.take(DIRECTIONS, problems.direction), "path": np.take(PATHS, problems.path)}
    pd.DataFrame(table).to_csv(folder / "problems.csv", index_label="id")
    cases = [{"id": "table", "table": "problems.csv"}, *other_cases]
    return write(folder, "suite.yaml", json.dumps({"name": "peers", "settings": TIGHT, "cases": cases}))


def run(folder, solvers, problems, *other_cases):
    """lamberthub's uncached solvers run in this process, where the kernels that they share compile only once."""
    suite = suite_of(folder, problems, *other_cases)
    with nullcontext() if UNCACHED.isdisjoint(solvers) else plugins_here():
        return lb.run(suite, solvers, jobs=1, probe="none").results


def easy_problems():
    """Every way to say which transfer is meant, in two systems of units, and with and without time for it."""
    ends = [((1, 0.2, 0.3), (-0.4, 1.5, -0.6)), (X, -2 * Y), (X, X + Z), ((3, 4, 0), (-6, -8, 0)), (X + Z, -X - Z)]
    normals = [(np.nan,) * 3, Z, -Z, (0.3, -2, 0.1)]
    times = [(4, 0, LOW), (4, 0, HIGH), (300, 2, LOW), (300, 2, HIGH), (4, 2, LOW)]
    rows = [
        (mu, np.multiply(r1, size), np.multiply(r2, size), tof * np.sqrt(size**3 / mu), revs, direction, path, normal)
        for ((r1, r2), normal, direction, (tof, revs, path)), (mu, size) in zip(
            itertools.product(ends, normals, range(4), times), itertools.cycle([(1, 1), (3.986e14, 2.0**23)])
        )
    ]
    problems = Problems.of(*zip(*rows, strict=True))
    return problems[geometry_of(problems).flaw == Flaw.NONE]


@pytest.fixture(scope="module", params=[*SHARP, "pykep"])
def graded(request, need, tmp_path_factory):
    """The peer, its rows on the easy problems, and those on the gauntlet: one run, as some compile in each."""
    need(request.param)
    gauntlet = {"id": "gauntlet", "table": str(DATA / "gauntlet.csv")}
    rows = run(tmp_path_factory.mktemp("peer"), [request.param], easy_problems(), gauntlet)
    assert set(rows.solver) == {request.param}
    return request.param, rows[rows.case != "gauntlet"], rows[rows.case == "gauntlet"]


def test_easy_problems_are_solved_or_cannot_be_asked(graded):
    peer, rows, _ = graded
    problems = easy_problems()
    geometry = geometry_of(problems)
    unaskable = geometry.opposite if peer == "ivlam" else geometry.opposite | (geometry.turn == 0)
    if peer == "satkit":
        unaskable &= ~(geometry.opposite & (problems.r1[:, 2] == 0) & (abs(problems.normal[:, 2]) == 1))
    assert rows.outcome.tolist() == np.where(unaskable, "unsupported", "correct").tolist()
    assert not rows.exists.all()


def test_the_sharp_count_on_the_gauntlet(graded):
    peer, _, rows = graded
    assert (rows.loss <= 100).sum() == pytest.approx(SHARP.get(peer, SHARP["pykep-rust"]), rel=0.02)  # a port of pykep
    assert not {"wrong_branch", "unsupported", "crashed"} & set(rows.outcome)


def test_the_harness_finds_lamberthubs_two_faults(need, tmp_path):
    need("lamberthub")
    solvers = ["lamberthub:gauss1809", "lamberthub:battin1984"]
    problems = Problems.of(1, X, (1.3, 0.7, 0), [0.6, 30], [0, 1])
    rows = run(tmp_path, solvers, problems)
    assert set(rows[rows.revs == 1].outcome) == {"unsupported"}
    rows = rows[rows.revs == 0].set_index("solver")
    gauss, battin = rows.loc["lamberthub:gauss1809"], rows.loc["lamberthub:battin1984"]
    assert rows.outcome.tolist() == ["wrong", "wrong"]
    assert gauss.error == pytest.approx(5.8e-2, rel=0.02)
    assert relative_error([gauss.v1x, gauss.v1y, gauss.v1z], reference(problems).v1[0]) < 1e-12  # the fault is in v2
    assert battin.error == pytest.approx(4e-4, rel=0.15)
    assert (rows.iterations > 0).all()


def test_every_solver_of_lamberthub_is_a_peer():
    lamberthub = pytest.importorskip("lamberthub")
    for solver in lamberthub.ALL_SOLVERS:
        name = f"lamberthub:{solver.__name__}"
        adapter = pkgutil.resolve_name(peer_adapter(name))
        called = getattr(adapter, "func", None) or adapter.__wrapped__
        assert (called is solver, declaration_of(adapter).name) == (name != "lamberthub:izzo2015", name)
        assert declaration_of(solver).name is None
        assert name in peer_names()


def test_izzo2015_is_called_as_it_is_if_a_release_changes_its_parameters(need):
    need("lamberthub")
    from lambertbench._adapters.peers.lamberthub import _from_the_cache

    changed = numba.njit(lambda mu, r1, r2, tof, M=0, is_prograde=True: (r1, r2))
    assert _from_the_cache(changed) is changed


def test_a_solver_that_lamberthub_adds_is_found(tmp_path, monkeypatch):
    (tmp_path / "lamberthub.py").write_text(
        "from lambertbench.solvers import izzo2015\n"
        "def novel2030(mu, r1, r2, tof):\n    return izzo2015(mu, r1, r2, tof)[:2]\n"
        "ALL_SOLVERS, MULTI_REV_SOLVERS = [novel2030], []\n"
    )
    (tmp_path / "lamberthub-9.dist-info").mkdir()
    (tmp_path / "lamberthub-9.dist-info" / "METADATA").write_text("Name: lamberthub\nVersion: 9\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    assert [name for name in peer_names.__wrapped__() if "lamberthub" in name] == ["lamberthub:novel2030"]
    assert lb.run("blacksburg", "lamberthub:novel2030", jobs=1).select(case="intercept").outcome.item() == "correct"
    with pytest.raises(lb.BadInputError, match="no solver izzo2015; it has novel2030"):
        lb.run("blacksburg", "lamberthub:izzo2015")


def test_ivlams_warnings_are_kept_and_its_failures_are_refusals(need, tmp_path):
    need("ivlam")
    cases = [
        (Y, 2, 0, "correct", ""),
        (Y, 1e9, 0, "correct", "status 10"),
        (Y, 1e6, 100_000, "correct", "status 1"),
        ((-1, 1e-5, 0), 3, 0, "correct", "close to 180°"),
        (Y, 2, 1, "correct", "status 5"),
        (Y, 1e-9, 0, "refused", "status -2"),
        ((1, 1e-12, 0), 2, 0, "refused", "status -1"),
        ((-1, 1e-200, 0), 3, 0, "refused", "exactly 180°"),
    ]
    r2, tof, revs, outcomes, remarks = zip(*cases, strict=True)
    rows = run(tmp_path, ["ivlam"], Problems.of(1, X, r2, tof, revs))
    assert tuple(rows.outcome) == outcomes
    for message, remark in zip(rows.message.astype(object).fillna(""), remarks, strict=True):
        assert remark in message
        assert bool(remark) == bool(message)


@pytest.mark.parametrize("regime", ["ordinary", "tiny_chord", "near_180", "near_360"])
def test_satkits_solutions_are_found_whichever_others_are_missing(need, monkeypatch, regime):
    need("satkit")
    from lambertbench._adapters.peers import satkit

    drawn = draw(regime, 1, 0, 4)
    times = reference(replace(drawn, revs=np.full(4, 3))).min_tof * (1 + 1e-6)
    for mu, r1, r2, tof, direction in zip(drawn.mu, drawn.r1, drawn.r2, times, drawn.direction, strict=True):
        word = "prograde" if direction == PROGRADE else "retrograde"
        every = lb.solve_reference(mu, r1, r2, tof, [0, 1, 1, 2, 2, 3, 3], word, ["low", *["high", "low"] * 3])
        for kept in itertools.product([True, False], repeat=6):
            listed = [(every.v1[i], every.v2[i]) for i in range(7) if (True, *kept)[i]]
            monkeypatch.setattr(satkit, "_lambert", lambda *_, listed=listed: listed)
            for place in range(1, 7):
                arguments = (mu, r1, r2, tof, (place + 1) // 2, word, place % 2 == 0, None)
                if kept[place - 1]:
                    assert (satkit.solve(*arguments)[0] == every.v1[place]).all()
                else:
                    with pytest.raises(lb.NoSolutionError):
                        satkit.solve(*arguments)


def test_satkit_does_leave_solutions_out(need, tmp_path):
    need("satkit")
    least = reference(Problems.of(1, X, 2 * Y, 1, 1)).min_tof[0]
    rows = run(tmp_path, ["satkit"], Problems.of(1, X, 2 * Y, least * (1 + 1e-8), 1, PROGRADE, [HIGH, LOW]))
    assert rows.outcome.tolist() == ["correct", "refused"]


def test_iterations_cover_the_same_branches_as_the_time(need):
    need("pykep-rust"), need("lamberthub:gooding1990")
    import pykep_rust

    from lambertbench._adapters.peers.pykep_rust import solve

    branches = pykep_rust.LambertProblem(X.tolist(), Y.tolist(), 40.0, 1.0, False, 3).solutions
    assert len(branches) == 7
    assert solve(1.0, X, Y, 40.0, 3, True, True)[2] == sum(branch.iterations for branch in branches)
    gooding = pkgutil.resolve_name(peer_adapter("lamberthub:gooding1990"))
    assert [len(gooding(1.0, X, Y, 40.0, revs, full_output=True)) for revs in (0, 1)] == [4, 2]


def test_a_missing_peer_names_its_extra():
    from lambertbench._adapters.peers.shared import imported

    with pytest.raises(ModuleNotFoundError, match=r"absent_peer is not installed.*lambertbench\[peers\]"):
        imported("absent_peer.solver", "peers")


def test_the_way_round_is_decided_exactly():
    from lambertbench._adapters.peers.shared import short_way_turns_about

    # The two products differ by one part in 2^104, and round to the same double.
    r1, r2 = (1 + 2**-52, 1.0, 0.0), (1.0, 1 - 2**-52, 0.0)
    for pole, expected in ((0.0, 0.0, 1.0), False), ((0.0, 0.0, -1.0), True), ((5.0, 1.0, -1e-300), True):
        assert short_way_turns_about(r1, r2, pole) is expected
        assert short_way_turns_about(r2, r1, pole) is not expected
