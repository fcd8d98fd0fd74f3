"""lambertbench solve, and lambertbench --version"""

import json
import math

import pytest

import lambertbench as lb
from support import ROOT, lambertbench, relative_error

QUARTER = ("solve", "--mu", "1", "--r1", "1,0,0", "--r2", "0,1,0")


def test_a_half_circle_with_negative_components():
    done = lambertbench(
        "solve", "--mu", 1, "--r1", "-1,0,0", "--r2", "[1, 0, 0]", "--tof", math.pi, "--normal", "0 0 −1"
    )
    assert done.returncode == 0, done.stderr
    lines = dict(line.split(maxsplit=1) for line in done.stdout.splitlines()[1:])
    assert relative_error(json.loads(f"[{lines['v1']}]"), (0, 1, 0)) < 1e-15
    assert [float(lines[key]) for key in "pae"] == pytest.approx([1, 1, 0], abs=1e-14)
    assert float(lines["error"].split()[0]) < 1e-15


def test_all_as_json():
    answers = json.loads(lambertbench(*QUARTER, "--tof", 100, "--all", "--revs", 1, "--json").stdout)
    assert [(answer["revs"], answer["path"]) for answer in answers] == [(0, "low"), (1, "low"), (1, "high")]
    exact = lb.solve_reference(1, (1, 0, 0), (0, 1, 0), 100, [0, 1, 1], path=["low", "low", "high"])
    assert relative_error([answer["v2"] for answer in answers], exact.v2).max() < 1e-14
    assert all(0 < answer["loss"] <= 100 for answer in answers)


def test_no_solution_exits_with_one_and_says_what_fits():
    done = lambertbench(*QUARTER, "--tof", 8, "--revs", 3, "--json")
    assert done.returncode == 1
    assert "revs ≤ 1" in done.stderr
    exact = lb.solve_reference(1, (1, 0, 0), (0, 1, 0), 8, 3).min_tof[0]
    assert json.loads(done.stdout)["min_tof"] == pytest.approx(exact, rel=1e-14)


def test_all_shows_what_a_solver_could_do_and_exits_with_one():
    done = lambertbench(*QUARTER, "--tof", 8, "--all", "--solver", "p_secant")
    assert (done.returncode, done.stdout.count("v1"), done.stdout.count("no answer")) == (1, 1, 2)
    assert "revolutions" in done.stderr


@pytest.mark.parametrize(("revs", "status"), [(0, 0), (3, 1)], ids=["its error", "no transfer exists"])
def test_a_plug_in_is_checked(tmp_path, revs, status):
    source = "def fast(mu, r1, r2, tof, M=0):\n    return (0, 1.01, 0), (-1, 0, 0)\n"
    (tmp_path / "mine.py").write_text(source, encoding="utf-8")
    done = lambertbench(
        *QUARTER, "--tof", math.pi / 2, "--revs", revs, "--solver", "mine.py:fast", "--json", cwd=tmp_path
    )
    assert done.returncode == status, done.stderr
    assert json.loads(done.stdout)["error"] == (None if revs else pytest.approx(0.01))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--tof", "soon"), "--tof"),
        (("--tof", "-1"), "tof must be"),
        (("--tof", "1", "--r2", "0,1,0,0"), "three numbers"),
        (("--tof", "1", "--r2", "-1,0,0"), "normal"),
        (("--tof", "1", "--solver", "izo2015"), "izzo2015"),
    ],
)
def test_bad_input_exits_with_two(arguments, words):
    done = lambertbench(*QUARTER, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_the_version_is_the_one_that_is_cited():
    done = lambertbench("--version")
    assert (done.returncode, done.stdout) == (0, f"lambertbench {lb.__version__}\n")
    assert f"version: {lb.__version__}" in (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
