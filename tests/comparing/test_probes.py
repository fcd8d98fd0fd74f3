from pathlib import Path

import lambertbench as lb
from support import write

GRID = "cases: [{id: plane, grid: {radius_ratio: 2, angle_deg: [30, 60, 90], tof: [1, 2]}}]"


def test_probes_measure_noise_and_change_no_grade(tmp_path):
    suite = write(tmp_path, "plane.yaml", GRID)
    probed, plain = (lb.run(suite, "izzo2015", probe=probe).results for probe in ("all", "none"))
    assert probed[["outcome", "error"]].equals(plain[["outcome", "error"]])
    assert plain["noise_outcomes"].isna().all()
    assert (probed["noise_error_min"] < probed["noise_error_max"]).all()


def test_a_death_in_a_probe_costs_no_outcome(tmp_path):
    run = lb.run(write(tmp_path, "plane.yaml", GRID), f"{Path(__file__).with_name('altered.py')}:fragile", jobs=1)
    assert set(run.results["outcome"]) == {"correct"}
    assert run.results["noise_outcomes"].isna().all()
    assert any("probed no further" in note for note in run.manifest["solvers"][0]["notes"])
