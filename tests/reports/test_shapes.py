"""Runs of unusual shape. Their figures are built but not saved, which is the slow part."""

import numpy as np
import pandas as pd
import pytest
import yaml

import lambertbench as lb
from lambertbench._report.statistics import run_statistics
from lambertbench.reports._content.findings import verdicts
from lambertbench.reports._maps import lattice
from lambertbench.reports._maps.axis_scale import AxisScale
from lambertbench.reports._maps.planes import REFERENCE
from support.in_process import lambertbench, unsaved_figures

ANGLES, TIMES = {"from": 10, "to": 350, "count": 35}, {"from": 0.1, "to": 10, "count": 21, "scale": "log"}
SINGLE = {"mu": 1, "r1": [1, 0, 0], "r2": [0, 2, 0], "tof": 2}


@pytest.fixture(autouse=True)
def unsaved():
    with unsaved_figures():
        yield


def suite_of(tmp_path, *cases):
    suite = {
        "name": "s",
        "settings": {"atol": 1e-13, "rtol": 1e-13},
        "cases": [{"id": f"c{number}", **case} for number, case in enumerate(cases)],
    }
    (tmp_path / "s.yaml").write_text(yaml.safe_dump(suite), encoding="utf-8")
    return tmp_path / "s.yaml"


def grid(radius_ratio=2, angle_deg=ANGLES, tof=TIMES, **more):
    return {"grid": {"radius_ratio": radius_ratio, "angle_deg": angle_deg, "tof": tof, **more}}


def summary_of(tmp_path, solvers, *cases):
    lb.run(suite_of(tmp_path, *cases), solvers, tmp_path / "run", report=False)
    assert lambertbench("report", tmp_path / "run").stdout.strip() == str(tmp_path / "run" / "report.html")
    return (tmp_path / "run" / "summary.md").read_text(encoding="utf-8")


def test_sweeps_along_any_axis_get_maps(tmp_path):
    cases = grid(tof=3), grid(angle_deg=60), grid([0.5, 1, 3], 60), grid([2, 1], [90, 45], [4, 1, 2]), grid(2, 60, 3)
    summary = summary_of(tmp_path, "precise", *cases)
    assert [line for line in summary.split("## How hard")[0].splitlines() if line.startswith("### s/")] == [
        "### s/c0: radius ratio 2, flight time 3 TU",
        "### s/c1: radius ratio 2, transfer angle 60°",
        "### s/c2: transfer angle 60°",
        "### s/c3: radius ratio 1",
        "### s/c3: radius ratio 2",
    ]
    assert "### Problems on no grid\n\n1 problem," in summary


def test_a_solver_that_is_asked_nothing(tmp_path):
    summary = summary_of(tmp_path, "gauss1809", grid(angle_deg=[200, 300], revs=1))
    assert "**Asked nothing:** gauss1809." in summary
    assert "**Unsupported:** 42 problems (100%)." in summary


def test_a_solver_of_one_suite_was_not_asked_every_problem(tmp_path):
    for solver, times in (("precise", [2, 3]), ("izzo2015", 2)):
        suite = {"solvers": [solver], "cases": [{"id": "a", **SINGLE, "tof": times}]}
        (tmp_path / f"{solver}.yaml").write_text(yaml.safe_dump(suite), encoding="utf-8")
    [verdict] = verdicts(run_statistics(lb.run(sorted(tmp_path.glob("*.yaml"))), ["precise", "izzo2015"]))
    assert verdict.lead == "No failure, but not asked every problem:"


def test_an_axis_a_few_roundings_wide_keeps_its_cells_and_labels():
    scale = AxisScale("time", 1 + 2.0**-52 * np.arange(3))
    assert scale.limits == (0, 1)
    assert all(float(label) == value for value, label in scale.ticks.items())


def test_a_run_with_nothing_to_grade(tmp_path):
    summary = summary_of(tmp_path, "precise", grid(angle_deg=[0, 360]))
    assert pd.read_csv(tmp_path / "run" / "tables" / "ranking.csv").degenerate.item() == 42
    assert "No failure" not in summary


def test_an_expectation_that_is_not_met(tmp_path):
    summary = summary_of(tmp_path, "precise", SINGLE | {"expect": {"v1": [1, 1, 1], "within": 1e-3}})
    assert "**Expectation not met:** the reference disagrees with the answer given for s/c0." in summary


def test_graded_answers_have_no_time_maps_and_no_fit(tmp_path):
    suite = suite_of(tmp_path, SINGLE | {"tof": [2, 3]})
    answer = lb.solve(**SINGLE)
    velocities = ",".join(map(repr, [*answer.v1.tolist(), *answer.v2.tolist()]))
    answers = f"id,v1x,v1y,v1z,v2x,v2y,v2z,iterations,seconds\nc0/0,{velocities},3,1e-6\nc0/1,{velocities},4,2e-6\n"
    (tmp_path / "mine.csv").write_text(answers, encoding="utf-8")
    lambertbench("grade", suite, tmp_path / "mine.csv", "--out", tmp_path / "run")
    summary = (tmp_path / "run" / "summary.md").read_text(encoding="utf-8")
    assert "**Silently wrong** on 1 problem (50.0%), for a flight time of 3 TU." in summary
    assert "1.5 µs | own figures" in summary
    assert "scattered-iterations.png" in summary
    assert "seconds" not in summary
    assert "time-split" not in summary


def test_each_pixel_holds_its_worst_cell_whatever_the_order_of_the_axes(tmp_path, monkeypatch):
    monkeypatch.setattr(lattice, "MOST_PIXELS", (7, 5))
    ratios, angles = [3, 0.5, 1.5, 2, 0.7, 4, 5, 6, 0.9, 8, 9, 7], [170, 20, 110, 50, 80, 140, 30, 100, 60, 160]
    run = lb.run(suite_of(tmp_path, grid(ratios, angles)), "gauss1809")
    rows = run.results.set_index("cell")
    rows["plane"] = ((rows.r2x**2 + rows.r2y**2).round(9).rank(method="dense") - 1) // 2
    rows["row"], rows["column"] = (
        (rows.tof.rank(method="dense") - 1) // 3,
        (rows.angle_deg.rank(method="dense") - 1) // 2,
    )
    planes = run_statistics(run, ["gauss1809"]).planes()
    assert len(planes) == 6
    assert {"correct", "refused"} <= set(rows.outcome)
    for (plane, row, column), cells in rows.groupby(["plane", "row", "column"]):
        pixel, hardest = (
            planes[int(plane)].layers[name].pixels[int(row), int(column)] for name in ("gauss1809", REFERENCE)
        )
        outcome = next(name for name in ("wrong", "inaccurate", "refused", "correct") if name in set(cells.outcome))
        shown = cells.loc[pixel["cell"]]
        assert shown.outcome == outcome
        assert outcome == "refused" or shown.error == cells.error[cells.outcome == outcome].max()
        assert cells.condition[hardest["cell"]] == pytest.approx(cells.condition.max(), rel=1e-12)
