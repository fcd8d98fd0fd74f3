"""`tolerance: 1 mm/s` in a suite."""

import pytest

import lambertbench as lb
from support import write
from support.in_process import lambertbench
from support.workers import plugins_here

CASES = """
cases:
  - {id: slow, body: earth, r1: [7000 km, 0, 0], r2: [0, 8000 km, 0], tof: 1500 s}
  - {id: fast, body: earth, r1: [7000 km, 0, 0], r2: [0, 8000 km, 0], tof: 150 s}
"""


def off_by(share):
    def solve(mu, r1, r2, tof):
        found = lb.solve(mu, r1, r2, tof)
        return found.v1, found.v2 * (1 + share)

    return solve


@plugins_here()
def test_it_is_a_bound_in_metres_a_second_and_a_baseline_keeps_it(tmp_path):
    """The speeds are about 8 and 70 km/s, so the errors are about 0.4 and 3.5 mm/s."""
    suite = write(tmp_path, "mine.yaml", f"tolerance: 1 mm/s{CASES}")
    run = lb.run(suite, off_by(5e-8), tmp_path / "run", jobs=1, probe="none", report=False)
    assert list(run.results.outcome) == ["correct", "inaccurate"]
    assert run.manifest["suites"][0]["tolerance_m_s"] == 0.001

    assert lambertbench("baseline", "run", "--out=baseline.json", cwd=tmp_path).returncode == 0
    write(tmp_path, "mine.yaml", f"tolerance: 0.01 m/s{CASES}")
    looser = lb.run(suite, off_by(5e-8), jobs=1, probe="none")
    assert list(looser.results.outcome) == ["correct", "correct"]
    assert "changed from 1 mm/s to 10 mm/s" in str(lb.compare(tmp_path / "baseline.json", looser).to_dict())


def test_a_sharp_answer_gets_no_allowance(tmp_path):
    results = lb.run(write(tmp_path, "mine.yaml", f"tolerance: 1e-20 m/s{CASES}"), "precise", probe="none").results
    assert set(results.outcome) == {"inaccurate"}


def test_a_case_without_units_is_refused(tmp_path):
    text = "tolerance: 1 mm/s\ncases: [{id: a, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1}]"
    with pytest.raises(lb.BadInputError, match=r"mine\.yaml:2: case `?'?a.* has no units"):
        lb.run(write(tmp_path, "mine.yaml", text), "precise")
