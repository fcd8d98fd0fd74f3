"""The safe envelope leaves out planted faults, keeps the rest, and holds on fresh problems."""

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import ConfiguredSolver, open_solver
from lambertbench._envelope.describe import sentence
from lambertbench._envelope.sampling import drawn_inside
from lambertbench._envelope.search import safe_envelope
from lambertbench._hunt.trials import TrialRunner
from lambertbench._interface.solver import Limits
from support.in_process import unsaved_figures
from support.workers import plugins_here

PLANTED = """
import numpy as np
import lambertbench as lb


@lb.plugin(batch=True)
def solve(mu, r1, r2, tof, revs, direction, path, fault=""):
    found = lb.solve_many(mu, r1, r2, tof, revs, direction, path)
    n1, n2 = np.linalg.norm(r1, axis=1), np.linalg.norm(r2, axis=1)
    opposite = (r1 * r2).sum(axis=1) / n1 / n2 < -np.cos(np.radians(0.5))
    wrong = {"edges": opposite | (revs > 30) | (n2 > 400 * n1), "all": tof > 0, "speck": tof == 0.123456}[fault]
    return found.v1 * np.where(wrong, 1.01, 1)[:, None], found.v2
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("envelope")
    (folder / "planted.py").write_text(PLANTED)
    return folder


@pytest.fixture(scope="module")
def planted(folder):
    solver = open_solver(locate("planted.py:solve", folder), {"fault": "speck"}, Limits())
    yield lambda fault: ConfiguredSolver("planted", solver, {"fault": fault})
    solver.close()


@plugins_here()
def test_it_stops_at_the_first_round_value_beyond_each_fault(planted):
    found = safe_envelope(planted("edges"), trials=8000)
    assert found.trials == 8000
    assert sentence(found, 1e-9, "") == (
        "No failure in 8,000 trials with transfer angles from 1e-7° to 360° − 1e-7°, at least 1° from 180°; radius "
        "ratios from 1e-5 to 100; flight times from 1e-6 to 1e6 times the parabolic; and up to 20 revolutions, at "
        "1 + 1e-10 to 100 times the minimum time (tolerance 1e-9)."
    )


def test_a_solver_that_always_fails_has_none(planted):
    assert "fails too widely" in sentence(safe_envelope(planted("all")), 1e-9, "")


def test_nothing_is_claimed_without_the_time_to_confirm_it(planted):
    assert "time ran out" in sentence(safe_envelope(planted("speck"), seconds=0), 1e-9, "")


@pytest.mark.parametrize("name", ["vallado2013", "gauss_cubic"])
@plugins_here()
def test_it_holds_on_fresh_problems(name):
    configured = ConfiguredSolver(name, open_solver(locate(name), {}, Limits()), {"atol": 1e-13, "rtol": 1e-13})
    envelope = safe_envelope(configured, seconds=1e6).envelope
    points = drawn_inside(envelope, 30_000, np.random.default_rng(77))
    assert envelope.contains(points).all()
    assert (points.ratio.min(), points.ratio.max()) == (envelope.least_ratio, envelope.most_ratio)
    trials = TrialRunner(configured, 1e-9)(points.problems())
    assert trials.asked.all()
    assert not trials.faulty.any()


@plugins_here()
def test_a_failure_in_the_run_is_left_out_and_the_report_says_so(folder):
    (folder / "suite.yaml").write_text(
        'solvers: [{solver: "planted.py:solve", settings: {fault: speck}}]\n'
        "cases: [{id: speck, mu: 1, r1: [1, 0, 0], r2: [0, 2000, 0], tof: 0.123456}]"
    )
    with unsaved_figures():
        lb.run(folder / "suite.yaml", out=folder / "run", envelope=True)
    envelope = lb.open_run(folder / "run").manifest["solvers"][0]["envelope"]
    limits = envelope["limits"]
    assert limits["most_ratio"] < 2000 or limits["least_time"] > 0.123456 / 42_000
    assert envelope["sentence"] in (folder / "run" / "summary.md").read_text(encoding="utf-8")
