"""Ends that are in line with the centre."""

import math

import pandas as pd
import pytest

import lambertbench as lb
from support import write
from support.in_process import lambertbench, unsaved_figures

PLANES = ("i_deg: 0", "i_deg: 28.5, raan_deg: 40, argp_deg: 25", "i_deg: 90, raan_deg: 7", "i_deg: 151, argp_deg: 200")


def suite(folder, tof):
    target = "a: 4, true_anomaly_deg: 91.06094080776434"
    cases = (
        f"{{id: {at}, mu: 1, targeting: {{chaser: {{a: 1, {plane}}}, target: {{{target}, {plane}}}, radius: 0.5, "
        f"tof: {tof}}}}}"
        for at, plane in enumerate(PLANES)
    )
    return write(folder, "s.yaml", f"cases: [{', '.join(cases)}]")


def test_a_hohmann_transfer_costs_the_same_in_any_plane(tmp_path):
    lb.run(
        suite(tmp_path, "[12.418235332245125, 12.41823533224, 12.41823533225]"), "precise", tmp_path / "o", report=False
    )
    transfers = pd.read_csv(tmp_path / "o/transfers.csv").sort_values("launch_dv")
    along, against = transfers[:12], transfers[12:]
    assert along.launch_dv.tolist() == pytest.approx([math.sqrt(1.6) - 1] * 12, abs=1e-11)
    assert along.arrival_dv.tolist() == pytest.approx([0.5 - math.sqrt(0.1)] * 12, abs=1e-11)
    assert against.launch_dv.tolist() == pytest.approx([math.sqrt(1.6) + 1] * 12, abs=1e-11)


@pytest.mark.parametrize("tof", ["1e-200", "[1e30, 1e31]"])
@unsaved_figures()
def test_absurd_times_get_a_warning_and_a_report(tmp_path, tof):
    done = lambertbench("run", suite(tmp_path, tof), "--solver", "precise", "--out", tmp_path / "out")
    assert "a plan needs a `tof` from" in done.stderr
    assert (done.returncode, (tmp_path / "out" / "report.html").exists()) == (0, True), done.stderr
