"""A user's program, written against the second release and its manual. It is never brought up to date."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import lambertbench as lb
from lambertbench import reports
from lambertbench.solvers import izzo2015

r1, r2 = [1, 0, 0], [0, 2, 0]

transfer = lb.solve(1, r1, r2, 3, jacobian=True)
later, earlier = (lb.solve(1, r1, r2, 3 + step).v1 for step in (1e-6, -1e-6))
assert np.allclose(transfer.jacobian[:3, 6], (later - earlier) / 2e-6)
batch = lb.solve_many(1, r1, r2, tof=[3, 4], jacobian=True)
exact = lb.solve_reference(1, r1, r2, tof=[3, 4], jacobian=True)
assert batch.jacobian.shape == exact.jacobian_tail.shape == (2, 6, 7)
assert np.allclose(batch.jacobian, exact.jacobian)
assert (exact.jacobian_condition > 0).all()
assert np.allclose(lb.solve("earth", [7000, 0], [0, 9000], "1 h").v1, lb.solve("earth", [7000, 0], [0, 9000], 3600).v1)

# A script with a fault, whose neighbour lies in another folder.
Path("library").mkdir()
Path("library/rounding.py").write_text("import numpy\ndef rounded(v): return numpy.float32(v)\n", encoding="utf-8")
Path("mine.py").write_text(
    """
from lambertbench.solvers import izzo2015
from rounding import rounded

def transfer(start, finish, seconds, gm):
    return [rounded(v) for v in izzo2015(gm, start, finish, seconds, atol=1e-13, rtol=1e-13)]
""",
    encoding="utf-8",
)
checked = lb.check("mine.py:transfer", "checked", 0.2, with_files=["library"], best_settings=False, report=False)
assert not checked.passed
assert checked.verdict.startswith("mine.py:transfer has")
assert "any consistent units" in " ".join(checked.call)
assert all(isinstance(note, str) for note in checked.notes)
(finding,) = (each for each in checked.findings if each.cause == "single_precision")
assert finding.count > 0
assert all([finding.summary, finding.evidence, finding.example, finding.cure])
stored = json.loads((checked.directory / "findings.json").read_text(encoding="utf-8"))
assert [each["cause"] for each in stored] == [each.cause for each in checked.findings]
assert checked.run.manifest["check"]["verdict"] == checked.verdict

Path("suite.yaml").write_text(
    """
solvers:
  - precise
  - {solver: gooding1990, label: gooding, sweep: {maxiter: [1, 250]}}
  - {solver: checked/solver.yaml, label: mine}
settings: {atol: 1e-13, rtol: 1e-13}
cases:
  - {id: sample, random: {regime: short_arc, count: 5, seed: 1}}
  - id: edge
    grid: {radius_ratio: 2, angle_deg: {magnify: [180], down_to: 1, from: 90, to: 270, count: 4}, tof: 3}
""",
    encoding="utf-8",
)
run = lb.run("suite.yaml", out="run", report=False, jacobian=True, envelope=False)
assert set(run.results.solver) == {"precise", "gooding@1", "gooding@250", "mine"}
ours = run.select(["miss", "jacobian_error"], solver="precise", case="edge")
assert len(ours) == 4
assert (ours < 1e-9).all(axis=None)
assert sum(len(table) for table in run.batches(["case"], solver="gooding@250", outcome="correct")) == 9
assert np.allclose(izzo2015(1, r1, r2, 3)[0], transfer.v1)

reports.plot_performance_profile(run.results, manifest=run.manifest)
plt.savefig("figure.png")
plt.close("all")
