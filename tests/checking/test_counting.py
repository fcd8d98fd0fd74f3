"""What a check asks is fixed by count, and no clock decides what it finds."""

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._check import size
from lambertbench._check.problem_list import first_problems, listed_suites
from lambertbench._check.scope import Scope
from lambertbench._core.hashing import input_digests
from lambertbench._core.problems import Problems
from lambertbench._suites.slices import labelled_problems, slices_of
from support import ROOT, write
from support.routines import PORTS


def test_a_shorter_list_is_part_of_a_longer_one():
    short, long = (input_digests(first_problems(Scope(), count)) for count in (61, 700))
    assert (len(short), len(long)) == (61, 700)
    assert set(short) < set(long)


@pytest.mark.parametrize("count", [1, 60, 701])
def test_the_suites_of_a_check_hold_the_start_of_the_list(count, tmp_path):
    suites = listed_suites(Scope(), count, tmp_path)
    held = Problems.join([labelled_problems(part)[0] for suite in suites for part in slices_of(suite)])
    assert sorted(input_digests(held)) == sorted(input_digests(first_problems(Scope(), count)))


@pytest.mark.parametrize(
    ("seconds_a_call", "load", "last", "expected"),
    [
        (1e-6, 1, None, 32_000),
        (2e-3, 1, None, 4000),
        (0.02, 1, None, 500),
        (0.02, 4, None, 500),
        (9.0, 1, None, 60),
        (2e-3, 1, 32_000, 32_000),
        (0.02, 1, 32_000, 500),
    ],
)
def test_the_size_follows_the_least_time_of_a_few_calls(seconds_a_call, load, last, expected, monkeypatch):
    seen = set()

    def times(_configured, problems):
        """Only the first try of each batch meets the load."""
        is_first = len(problems) not in seen
        seen.add(len(problems))
        return np.full(len(problems), seconds_a_call * (load if is_first else 1))

    monkeypatch.setattr(size, "_times", times)
    assert size.chosen_size(None, Scope(), size.SECONDS, last) == expected


def test_a_slower_machine_gives_the_same_findings_and_their_counts_add_up(tmp_path):
    source = (ROOT / "examples/textbook.py").read_text()
    stalling = source.replace("    mu = ", "    time.sleep(PAUSE * (random.random() < 0.1))\n    mu = ", 1)
    assert stalling != source
    stored = []
    for pause in (0, 0.002):
        file = write(tmp_path, "mine.py", f"import random, time; PAUSE = {pause}\n{stalling}")
        checked = lb.check(file, tmp_path / f"after-{pause}", problems=300, report=False)
        stored.append((checked.directory / "findings.json").read_bytes())
    lb.check(file, checked.directory, problems=300, report=False)
    assert stored[0] == stored[1] == (checked.directory / "findings.json").read_bytes()

    results = checked.run.results.query("solver != 'precise'")
    failed = results.outcome.isin(["wrong", "wrong_branch", "non_finite", "phantom", "inaccurate", "refused"]).sum()
    counted = sum(finding.count for finding in checked.findings if "outcomes" in finding.evidence)
    assert counted == failed > 50


def in_place_of_one_answer(deed, folder):
    """Check a solver on three problems, of which the second makes it do the deed first."""
    source = f"""
        import sys, time
        sys.path.append({str(PORTS)!r})
        from bisection import bisect
        def solve(r1, r2, tof, mu):
            if tof == 1.25:
                {deed}
            return bisect(r1, r2, tof, mu)
    """
    cases = (f"{{id: t{k}, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: {tof}}}" for k, tof in enumerate((1, 1.25, 2)))
    return lb.check(write(folder, "mine.py", source), uses=write(folder, "three.yaml", f"cases: [{', '.join(cases)}]"))


def test_a_call_that_outlasts_its_limit_is_asked_again_and_not_blamed(tmp_path, monkeypatch):
    monkeypatch.setattr("lambertbench._check.check._timeout", lambda _: 0.1)
    checked = in_place_of_one_answer("time.sleep(0.5)", tmp_path)
    assert checked.passed, str(checked)


def test_a_call_that_never_ends_is_a_hang(tmp_path, monkeypatch):
    monkeypatch.setattr("lambertbench._check.check._timeout", lambda _: 0.1)
    for name in ("_LONGEST_SECONDS", "_SECONDS_ONCE_HUNG"):
        monkeypatch.setattr(f"lambertbench._adapters.workers.patience.{name}", 0.1)
    [finding] = in_place_of_one_answer("time.sleep(1e4)", tmp_path).findings
    assert (finding.count, finding.example["outcome"], finding.example["tof"]) == (1, "timed_out", 1.25)
