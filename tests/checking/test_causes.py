import json
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from checking import planted

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import open_solver
from lambertbench._check.experiments import EXPERIMENTS, one_end_wrong
from lambertbench._check.findings import CURES
from lambertbench._check.result import write_files
from lambertbench._check.subject import Subject
from lambertbench._interface.solver import Limits
from lambertbench._suites.reading import load_suite
from lambertbench._suites.slices import labelled_problems, slices_of
from support.here import findings_here, graded, learnt_here
from support.workers import plugins_here

PLANTED = Path(planted.__file__)
IN_AN_EDITED_COPY = "returns_unconverged"


@pytest.mark.parametrize("cause", [cause for cause in CURES if cause != IN_AN_EDITED_COPY])
def test_a_planted_fault_gets_its_cause_and_no_other(cause, tmp_path):
    subject, solver = learnt_here(planted, cause)
    findings = findings_here(subject, solver)
    assert [finding.cause for finding in findings] == [cause], findings
    [finding] = findings
    assert finding.count > 0
    if cause != "misses_solutions":  # the line that reproduces it is a call that works
        exec(finding.example["call"], {"numpy": np, **vars(planted)})
    if cause == "cancellation":
        assert finding.evidence["place"] == "180°"
        assert finding.evidence["power"] == pytest.approx(3, abs=0.2)
    if cause == "wrong_jacobian":
        assert (finding.evidence["entries"], finding.evidence["factor"]) == (["dv2y/dr1x"], -1)
        assert finding.summary.startswith("dv2y/dr1x is of the wrong sign")

    write_files(tmp_path, findings, {})
    assert [each["cause"] for each in json.loads((tmp_path / "findings.json").read_text())] == [cause]
    if cause in ("flag_ignored", "unexplained"):
        [stored] = slices_of(load_suite(tmp_path / "failing.yaml"))
        [outcome], _, _ = graded(solver, labelled_problems(stored)[0])
        assert outcome == finding.example["outcome"] != "correct"


def test_a_whole_check_finds_a_limit_in_the_source(tmp_path):
    checked = lb.check(f"{PLANTED}:{IN_AN_EDITED_COPY}", tmp_path, problems=500, report=False)
    [finding] = json.loads((tmp_path / "findings.json").read_text())
    assert (finding["cause"], checked.passed) == (IN_AN_EDITED_COPY, False), str(checked)
    assert finding["count"] > 0
    assert finding["example"]["call"] in str(checked)
    exec(finding["example"]["call"], {"numpy": np, **vars(planted)})


def test_a_faultless_solver_gets_no_finding(tmp_path):
    checked = lb.check(f"{PLANTED}:faultless", tmp_path, problems=2000, report=False)
    assert checked.passed, str(checked)
    assert json.loads((tmp_path / "findings.json").read_text()) == []
    assert "retro: False is prograde, True is retrograde" in checked.call
    assert lb.open_run(tmp_path).manifest["check"]["verdict"].startswith("No fault was found in planted.py:faultless")


@pytest.mark.skipif(not find_spec("lamberthub"), reason="lamberthub is not installed")
@plugins_here()
def test_lamberthubs_gauss_has_one_end_wrong(monkeypatch):
    # It is slow to fail. Later experiments cannot take a cause away, so they are not run.
    monkeypatch.setattr("lambertbench._check.findings.EXPERIMENTS", EXPERIMENTS[: EXPERIMENTS.index(one_end_wrong) + 1])
    with closing(open_solver(location := locate("lamberthub:gauss1809"), {}, Limits())) as solver:
        findings = findings_here(Subject(Path(), location), solver, count=56)
    assert "one_end_wrong" in [finding.cause for finding in findings]
