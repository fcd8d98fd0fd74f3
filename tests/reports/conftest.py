"""One real run with planted faults and hostile names, and its report."""

import pytest

import lambertbench as lb
from support.workers import plugins_here

PLANTED = """
import numpy as np
import lambertbench as lb


def _planted(mu, r1, r2, tof, revs, direction, path, normal, wrong):
    found = lb.solve_many(mu, r1, r2, tof, revs, direction, path, normal)
    angle = np.degrees(np.arctan2(r2[:, 1], r2[:, 0])) % 360
    on_plane = (r2[:, 2] == 0) & (revs == 0)
    return found.v1 * np.where(on_plane & wrong(angle), 1.01, 1)[:, None], found.v2


@lb.plugin(batch=True, domain=lb.Domain(max_revs=0))
def band(mu, r1, r2, tof, revs, direction, path, normal):
    return _planted(mu, r1, r2, tof, revs, direction, path, normal, lambda angle: abs(angle - 180) < 9.01)


@lb.plugin(batch=True, domain=lb.Domain(max_revs=0))
def speck(mu, r1, r2, tof, revs, direction, path, normal):
    wrong = lambda angle: (abs(angle - 100.5) < 0.01) & (abs(tof - 7.5) < 1e-6)
    return _planted(mu, r1, r2, tof, revs, direction, path, normal, wrong)
"""

# More angles than a map has pixels.
FINE = """
name: fine
tolerance: 1e-8
solvers:
  - precise
  - {solver: "planted.py:band", label: "=1+1 | $x_{$ *a*"}
  - {solver: "planted.py:speck", label: "<script>"}
cases:
  - id: plane
    grid:
      radius_ratio: 2
      angle_deg: {from: 0.5, to: 359.5, count: 719}
      tof: {from: 0.5, to: 15, count: 30}
"""

ODD = """
name: "../odd </script>"
settings: {maxiter: 9, atol: 1e-13, rtol: 1e-13}
solvers: [precise, gauss1809, {solver: izzo2015, label: hasty, settings: {maxiter: 2}}]
cases:
  - id: plane
    grid:
      radius_ratio: 0.7
      angle_deg: [300, 20, 90, 180, 47.3]
      time_gooding: {from: 1, to: 40, count: 9, scale: log}
      revs: 1
      path: high
      direction: retrograde
  - {id: "it's <b>", random: {regime: ordinary, count: 60, seed: 3}}
  - id: curtis
    body: earth
    r1: [5000, 10000, 2100]
    r2: [-14600, 2500, 7000]
    tof: 3600
    expect: {v1: [-5.9925, 1.9254, 3.2456], within: 1e-4}
    source: Curtis, Orbital Mechanics for Engineering Students, Example 5.2
"""


@pytest.fixture(scope="session")
@plugins_here()
def reported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reported")
    for name, text in {"planted.py": PLANTED, "fine.yaml": FINE, "odd suite.yaml": ODD}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return lb.run([folder / "fine.yaml", folder / "odd suite.yaml"], out=folder / "run", jobs=1, probe="none")
