"""The ranking, on solvers with planted faults."""

import numpy as np
import pandas as pd
import pytest

import lambertbench as lb
from lambertbench._grading.ranking import ranking
from support.workers import plugins_here

PLANTED = """
import numpy as np
import lambertbench as lb


def solve(mu, r1, r2, tof, revs, direction, path, normal, fault="", where="", atol=1e-10):
    solution = lb.solve(mu, r1, r2, tof, revs, direction, path, normal)
    hit = {"": False, "everywhere": True, "grid": r1[1] == 0, "some": r1[1] != 0 and hash(float(tof)) % 23 == 0}[where]
    if (hit and fault == "refuse") or atol < 1e-12:
        raise lb.NoSolutionError("no")
    error = {"wrong": 1e-2, "digits": 1e-7}.get(fault, 0) if hit else 0
    if atol > 1e-9:
        error += 1e-8
    return solution.v1 * (1 + error), solution.v2


@lb.plugin(domain=lb.Domain(long_way=False))
def modest(mu, r1, r2, tof, direction):
    return solve(mu, r1, r2, tof, 0, direction, "low", None)
"""
FAULTS = {
    "refuses-all": {"fault": "refuse", "where": "everywhere"},
    "silent": {"fault": "wrong", "where": "some"},
    "refuses": {"fault": "refuse", "where": "some"},
    "digits": {"fault": "digits", "where": "some"},
    "grid-only": {"fault": "refuse", "where": "grid"},
    "faultless": {},
}
ORDER = ["faultless", "grid-only", "digits", "refuses", "silent", "small-domain", "refuses-all"]
REGIMES = """
  - {id: few, random: {regime: ordinary, count: 40}}
  - {id: many, random: {regime: short_arc, count: 120}}
  - {id: also, random: {regime: near_360, count: 40}}
"""


@plugins_here()
def run(folder, text, **options):
    (folder / "planted.py").write_text(PLANTED)
    (folder / "suite.yaml").write_text(text)
    return lb.run(folder / "suite.yaml", jobs=1, probe="none", **options)


def run_all(folder, text):
    file = folder / "planted.py"
    solvers = [{"solver": f"{file}:solve", "label": label, "settings": how} for label, how in FAULTS.items()]
    return run(folder, text, solvers=[{"solver": f"{file}:modest", "label": "small-domain"}, *solvers])


def scores(finished):
    return {standing.solver["label"]: standing.score for standing in ranking(finished).standings}


def test_the_order_is_the_same_on_a_grid_a_hundred_times_finer(tmp_path):
    grid = "  - {id: grid, grid: {radius_ratio: 2, angle_deg: {from: 10, to: 170, count: %d}, tof: 3}}"
    coarse, fine = (run_all(tmp_path, f"cases:{REGIMES}{grid % count}") for count in (4, 400))
    assert list(scores(coarse).items()) == list(scores(fine).items())
    assert list(scores(fine)) == ORDER
    rows = fine.select(solver="silent").dropna(subset="regime")
    assert scores(fine)["silent"] == pytest.approx(
        pd.Series(np.where(rows.outcome == "wrong", -400, 100)).groupby(rows.regime.to_numpy()).mean().mean()
    )


def test_refusing_where_no_transfer_exists_is_no_better_than_not_being_asked(tmp_path):
    grid = "[{id: a, grid: {radius_ratio: 2, angle_deg: 90, revs: 1, time_over_minimum: [0.5, 0.6, 0.7, 2]}}]"
    found = scores(run_all(tmp_path, f"cases: {grid}"))
    assert (found["faultless"], found["refuses-all"], found["small-domain"]) == (100, 75, 75)


def test_the_best_settings_are_chosen_and_named_only_when_asked_for(tmp_path):
    text = """
settings: {atol: 1e-13}
solvers: [{solver: "planted.py:solve", label: free}, {solver: "planted.py:solve", label: set, settings: {atol: 1e-3}}]
cases: [{id: a, random: {regime: ordinary, count: 10}}]
"""
    plain = run(tmp_path, text)
    assert plain.manifest["suites"][0]["settings"]["free"] == {"atol": 1e-13}
    assert scores(plain) == {"set": 50, "free": 0}

    tuned = run(tmp_path, text, best_settings=True, out=tmp_path / "run")
    assert tuned.manifest["suites"][0]["settings"] == {"free": {}, "set": {"atol": 1e-3}}
    table = pd.read_csv(tmp_path / "run" / "tables" / "ranking.csv", index_col="solver")
    assert table.score.to_dict() == scores(tuned) == {"free": 100, "set": 50}
    assert table["best settings"]["free"] == "its defaults"
