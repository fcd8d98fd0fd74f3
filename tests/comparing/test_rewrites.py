"""What a rewrite of a solver may change, and what it may not."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import lambertbench as lb
from support import write
from support.in_process import lambertbench
from support.workers import plugins_here

ALTERED = Path(__file__).with_name("altered.py")


@plugins_here()
def test_a_noisy_solver_passes_in_other_units_and_fails_with_an_error_in_one_regime(tmp_path):
    pytest.importorskip("lamberthub")
    regimes = ("radius_ratio", "small_angle", "near_360")
    cases = [{"id": name, "random": {"regime": name, "count": 100, "seed": 103}} for name in regimes]
    changes = {"plain": {}, "units": {"change": "other_units"}, "error": {"change": "error", "where": [0, 0.6]}}
    solvers = [{"solver": f"{ALTERED}:peer", "label": label, "settings": how} for label, how in changes.items()]
    run = lb.run(write(tmp_path, "s.yaml", json.dumps({"cases": cases})), solvers, jobs=1)
    pairs = ({"plain": "units"}, {"units": "plain"}, {"plain": "error"})
    assert [lb.compare(run, run, pairs=pair).passed for pair in pairs] == [True, True, False]


@plugins_here()
def test_a_solver_in_a_package_that_stops_reporting_iterations(tmp_path):
    (package := tmp_path / "project/mine").mkdir(parents=True)
    write(package, "__init__.py", "")
    write(
        package.parent,
        "s.yaml",
        "solvers: ['mine.core:solve']\ncases: [{id: a, mu: 1, r1: [1, 0], r2: [0, 2], tof: 3}]",
    )
    for name, returned in (("base", "s.v1, s.v2, 3"), ("new", "s.v1 * 1.001, s.v2")):
        body = f"def solve(mu, r1, r2, tof):\n    s = lb.solve(mu, r1, r2, tof)\n    return {returned}\n"
        write(package, "core.py", f"import lambertbench as lb\n{body}")
        lb.run(package.parent / "s.yaml", out=tmp_path / name, report=False, jobs=1)
    flags = ("--json", "--regressions", "out/r.yaml", "--junit", "j.xml")
    done = lambertbench("compare", "base", "new", *flags, cwd=tmp_path)
    assert json.loads(done.stdout)["verdicts"]["iterations"] == "inconclusive"
    assert "skipped" not in ElementTree.parse(tmp_path / "j.xml").getroot().attrib
    assert lb.run(tmp_path / "out/r.yaml", jobs=1).results.outcome.tolist() == ["wrong"]
