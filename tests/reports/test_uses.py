"""The suite `uses`: its problems look like the work that they stand for, and the report gives errors in m/s."""

import numpy as np
import pandas as pd
import pytest

import lambertbench as lb
from support import write
from support.in_process import unsaved_figures

EARTH_KM, AU_KM, DAY_S = 6378.137, 1.495978707e8, 86400

PLANTED = """
import lambertbench as lb


@lb.plugin(batch=True, domain=lb.Domain(max_revs=0))
def solve(mu, r1, r2, tof, revs, direction, path):
    found = lb.solve_many(mu, r1, r2, tof, revs, direction, path)
    return found.v1 + [0, 0.001, 0], found.v2
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("uses")
    planted = {"solver": f"{write(folder, 'planted.py', PLANTED)}:solve", "label": "a_metre_a_second_off"}
    with unsaved_figures():
        return lb.run("uses", ["precise", planted], folder / "run", probe="none")


@pytest.mark.parametrize(
    ("use", "radius_km", "seconds", "median_speed_km_s"),
    [
        ("interplanetary", (0.3 * AU_KM, 10.2 * AU_KM), (20 * DAY_S, 6000 * DAY_S), (25, 45)),
        ("leo_rendezvous", (EARTH_KM + 200, EARTH_KM + 700), (5000, 3.3 * DAY_S), (7.4, 7.8)),
        ("geo_phasing", (42_100, 42_230), (0.8 * DAY_S, 31 * DAY_S), (2.5, 3.2)),
        ("short_arc", (4000, 44_000), (1, 600), (3, 8)),
        ("ballistic", (EARTH_KM, EARTH_KM + 100), (50, 7200), (2, 6)),
        ("optimiser", (0.3 * AU_KM, 30 * AU_KM), (DAY_S, 20_000 * DAY_S), (20, 500)),
    ],
)
def test_each_use_has_the_scales_of_its_work(run, use, radius_km, seconds, median_speed_km_s):
    rows = run.select(solver="precise", regime=use)
    assert set(rows.outcome) == {"correct"}
    assert rows["exists"].mean() > 0.7
    assert pd.Series(np.linalg.norm(rows[["r2x", "r2y", "r2z"]], axis=1)).between(*radius_km).all()
    assert rows.tof.between(*seconds).all()
    slowest, fastest = median_speed_km_s
    assert slowest < np.nanmedian(np.linalg.norm(rows[["v1x", "v1y", "v1z"]], axis=1)) < fastest


def test_the_report_counts_failures_and_gives_errors_in_metres_a_second(run):
    counts = pd.read_csv(run.directory / "tables" / "use-counts.csv", index_col=["solver", "use"])
    planted = counts.loc["a_metre_a_second_off"]
    assert planted.loc["ballistic", "largest error (m/s)"] == pytest.approx(1)
    assert planted.loc["ballistic", "silently wrong"] == planted.loc["leo_rendezvous", "unsupported"] == 300
    assert counts.loc["precise"]["largest error (m/s)"].max() < 1e-4
    assert "100% silently wrong; 1 m/s" in (run.directory / "summary.md").read_text(encoding="utf-8")
