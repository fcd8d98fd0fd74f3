"""Jacobians in a run, its report, the gate and `check`."""

import csv
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._compare.baseline import write_baseline
from lambertbench._compare.compare import open_side
from lambertbench._compare.formats import junit, markdown
from support import ROOT, write
from support.workers import plugins_here

OFFERED = Path(__file__).with_name("offered.py")
SUITE = "cases: [{id: plane, grid: {radius_ratio: 2, angle_deg: [100, 180, 250], tof: [1, 2, 3, 4, 5]}}]"


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    return write(tmp_path_factory.mktemp("suite"), "small.yaml", SUITE)


@pytest.fixture(scope="module")
def run(suite):
    solvers = ["precise", *(f"{name}={OFFERED}:{name}" for name in ("sound", "blunt", "fragile"))]
    return lb.run(suite, solvers, suite.parent / "run", jobs=1, probe="none")


def test_those_of_a_plug_in_are_graded_and_cost_its_velocities_nothing(run):
    rows = run.results.query("angle_deg != 180").set_index("solver")
    assert set(rows["outcome"]) == {"correct"}
    assert rows.loc["precise", "jacobian_error"].isna().all()
    assert (rows.loc["sound", "jacobian_loss"] < 100).all()
    assert rows.loc["blunt", "jacobian_error"].to_numpy() == pytest.approx(1e-8, rel=1e-6)
    fragile = rows.loc["fragile"]
    assert np.array_equal(np.isinf(fragile["jacobian_error"]), fragile["tof"].isin([2, 4]))
    assert (fragile.query("tof not in (2, 4)")["jacobian_loss"] < 100).all()


def test_the_report_counts_and_maps_them(run):
    lines = (run.directory / "tables/jacobians.csv").read_text().splitlines()
    counts = {row[0]: row[1:5] for row in csv.reader(lines)}
    assert counts["solver"] == ["sharp", "blunt", "wrong", "not given"]
    assert [counts[name] for name in ("sound", "blunt", "fragile")] == [["10", *"000"], ["0", "10", *"00"], [*"6004"]]
    assert (run.directory / "figures/jacobian-small-plane-error.png").is_file()


def test_those_of_precise_are_graded_on_request(suite, tmp_path):
    by_setting = write(tmp_path, "asks.yaml", "settings: {jacobian: true}\n" + SUITE)
    for asked in (lb.run(suite, "precise", jobs=1, jacobian=True), lb.run(by_setting, ["precise"], jobs=1)):
        assert np.array_equal(asked.results["jacobian_loss"] < 100, asked.results["angle_deg"] != 180)
    with pytest.raises(lb.BadInputError, match="none of these solvers has Jacobians"):
        lb.run(suite, "izzo2015", jacobian=True)
    with pytest.raises(lb.BadInputError, match="no solver takes the setting"):
        lb.run(write(tmp_path, "none.yaml", "solvers: [izzo2015]\n" + by_setting.read_text()))


@pytest.mark.skipif(not find_spec("ivlam"), reason="ivlam is not installed")
@plugins_here()
def test_ivlam_is_asked_in_its_own_units(tmp_path):
    suite = write(tmp_path, "s.yaml", "cases: [{id: laps, random: {regime: multi_rev, count: 60}}]")
    assert (lb.run(suite, "ivlam", jobs=1, probe="none", jacobian=True).results["jacobian_error"] < 1e-10).all()
    assert lb.run(suite, "ivlam", jobs=1, probe="none").results["jacobian_error"].isna().all()


def test_the_gate_sees_them_through_a_baseline(run, tmp_path):
    write_baseline(open_side(run), baseline := tmp_path / "baseline.json")
    assert lb.compare(baseline, run).verdicts["jacobians"] == "unchanged"
    for worse, count in (("blunt", 10), ("fragile", 4)):
        found = lb.compare(baseline, run, pairs={"sound": worse})
        [failure] = found.failures
        assert f"jacobians regressed on {count} problems" in failure
        assert "**regressed" in markdown(found._details)
        assert b'name="jacobians"' in junit(found._details)
        assert lb.compare(baseline, run, pairs={"sound": worse}, ignore="jacobians")
        assert lb.compare(baseline, run, pairs={worse: "sound"}).verdicts["jacobians"] == "improved"
    assert lb.compare(baseline, run, pairs={"sound": "precise"}).verdicts["jacobians"] == "inconclusive"
    assert "jacobians" not in lb.compare(baseline, run, pairs={"precise": "precise"}).verdicts


def test_a_run_of_the_release_has_the_new_columns_empty():
    old = lb.open_run(ROOT / "tests/compatibility/format1/run")
    for table in (old.select(["jacobian_loss", "miss"]), old.select("miss", miss=[None])):
        assert len(table) == old.manifest["rows"]
        assert table["miss"].isna().all()


def test_check_finds_a_right_jacobian_in_other_units_and_no_fault(tmp_path):
    checked = lb.check(f"{OFFERED}:in_days", tmp_path, seconds=1, report=False)
    assert "wrong_jacobian" not in [finding.cause for finding in checked.findings]
    assert "jacobian: result.partials" in (tmp_path / "solver.yaml").read_text()
    errors = checked.run.select("jacobian_error", solver="offered.py:in_days")["jacobian_error"].dropna()
    assert len(errors) > 10
    assert errors.median() < 1e-14


@plugins_here()
def test_check_names_the_wrong_entry_of_a_declared_plug_in(tmp_path):
    @lb.plugin(name="declared", batch=True)
    def doubled(mu, r1, r2, tof, direction, jacobian=False):
        found = lb.solve_many(mu, r1, r2, tof, direction=direction, jacobian=jacobian)
        if jacobian:
            found.jacobian[:, :3, 6] *= 2
        return found

    [finding] = lb.check(doubled, tmp_path, seconds=1, report=False).findings
    assert finding.summary.startswith("dv1x/dtof, dv1y/dtof and dv1z/dtof are 2 times the true value")
