"""Solvers as people write them, and what `check` says when it cannot call one."""

import json
import shutil
import subprocess
import sys

import pytest

import lambertbench as lb
from lambertbench._adapters.routines.solver_file import read_solver_file, solver_file_text
from lambertbench._check.subject import prepare
from lambertbench._sources.regimes import draw
from support import ROOT, in_process, write
from support.here import graded, learnt_here, module_of
from support.routines import PORTS, learnt, notes_of, results_of, small_suite


@pytest.fixture
def project(tmp_path):
    shutil.copy(PORTS / "bisection.py", tmp_path)
    return tmp_path


def is_right(subject, folder):
    outcomes = set(results_of(subject.file, folder, small_suite(folder, 8, ["ordinary"])).outcome)
    return outcomes - {"unsupported"} == {"correct"}


def test_a_script_does_no_harm_and_finds_its_neighbours(project):
    write(project, "notes.txt", "mine")
    write(project, "tools/constants.txt", "4902.8")
    script = """
        import sys
        import a_plotting_package_that_is_not_installed
        from bisection import bisect
        GM = float(open("tools/constants.txt").read())
        def transfer(start, finish, minutes):
            print("working")
            return bisect(start, finish, 60 * minutes, GM)
        def plot(a, b, c):
            return a
        open("notes.txt", "w").write("overwritten")
        days = float(input("How many days? "))
        sys.exit()
    """
    subject = learnt(write(project, "moon.py", script), project)
    assert "mu is fixed at 4902.8, the time is in minutes" in subject.lines()
    assert any("moon.py:2" in note and "a_plotting_package" in note for note in notes_of(subject.file))
    assert is_right(subject, project)
    assert (project / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("Lambert", "class Lambert:\n def __init__(s, a, b, t, mu): s._v = bisect(a, b, t, mu)\n"
         " def get_v1(s): return s._v[0]\n def get_v2(s): return s._v[1]"),
        ("Lambert.solve", "class Lambert:\n def __init__(s, mu): s.mu = mu\n"
         " def solve(s, a, b, t): s.leave, s.arrive = bisect(a, b, t, s.mu)"),
        ("f", "def f(a, b, t, out1, out2):\n out1[:], out2[:] = bisect(a, b, t, GM)\n return 0"),
        ("f", "def f(x1, y1, z1, x2, y2, z2, t, mu):\n"
         " p, q = bisect([x1, y1, z1], [x2, y2, z2], t, mu)\n return *p, *q"),
        ("f", "def f(a, b, t, body, log):\n log.write('go')\n"
         " return bisect(a, b, t.total_seconds(), body['mu'])"),
        ("f", "def f(a, b, t, given):\n use = {'mu': 1.0, 'tm': 1}\n use.update(given)\n"
         " return bisect(a, b, t, use['mu'], use['tm'])"),
        ("f", "def f(*args):\n 'f(gm, r1, r2, tof) gives v1 alone.'\n return bisect(*args[1:], args[0])[0]"),
        ("f", "import astropy.units as u\ndef f(k, a, b, t):\n "
         "v = bisect(a.to_value(u.m), b.to_value(u.m), t.to_value(u.s), "
         "k.to_value(u.m**3 / u.s**2))\n return v * u.m / u.s"),
    ],
    ids=["getters", "method", "global and outputs", "components",
         "timedelta, key and log", "defaults", "docstring", "quantities"],
)  # fmt: skip
def test_a_way_of_writing_gets_in(name, source, project, monkeypatch):
    file = write(project, "mine.py", f"from bisection import bisect\n{source}\n")
    subject, solver = learnt_here(module_of(file, monkeypatch), name)
    assert set(graded(solver, draw("ordinary", 5, 0, 8))[0]) - {"unsupported"} == {"correct"}
    stored = write(project, "solver.yaml", solver_file_text(subject.location, None, project))
    assert read_solver_file(stored)[0].convention == subject.convention


def test_a_rough_solver_is_recognised(project, monkeypatch):
    source = """
        from bisection import bisect
        def f(a, b, t):
            return [[float(f"{x:.3g}") for x in v] for v in bisect(a, b, t, 398600)]
    """
    subject, _ = learnt_here(module_of(write(project, "rough.py", source), monkeypatch))
    assert "mu is fixed at 398600" in subject.lines()


def test_another_environment_needs_nothing_of_ours(project):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", project / "env"], check=True)
    source = """
        import importlib.util
        from bisection import bisect
        def f(a, b, t, mu):
            assert not importlib.util.find_spec("numpy") and not importlib.util.find_spec("lambertbench")
            return bisect(a, b, t, mu)
    """
    assert is_right(learnt(write(project, "bare.py", source), project, python=str(project / "env")), project)


def test_two_solvers_in_a_file_are_a_list_to_choose_from(project, monkeypatch):
    source = """
        from bisection import bisect
        def one(a, b, t, mu): return bisect(a, b, t, mu)
        def two(mu, a, b, t): return one(a, b, t, mu)
    """
    with pytest.raises(lb.BadInputError, match=r"(?s)Choose one.*two\.py:one.*two\.py:two"):
        learnt_here(module_of(write(project, "two.py", source), monkeypatch))


@pytest.mark.usefixtures("short_search")
def test_a_failure_says_what_was_tried_and_its_file_can_be_completed(project):
    source = """
        from bisection import bisect
        def f(a, b, t, mu, key):
            if key != sum(range(1000)):
                raise ValueError("wrong key")
            return bisect(a, b, t, mu)
    """
    with pytest.raises(lb.BadInputError, match=r"(?s)f\(numpy.array\(\[.*ValueError: wrong key"):
        lb.check(write(project, "locked.py", source), project / "out", report=False)
    file = project / "out" / "solver.yaml"
    with pytest.raises(lb.BadInputError, match="solves no easy problem"):
        lb.check(file)
    completed = "\n".join(
        "  - {name: key, value: 499500}" if "name: key" in line else line for line in file.read_text().split("\n")
    )
    file.write_text(completed)
    subject = prepare(str(file), project / "out", None, ())
    assert "key=499500" in subject.lines()[0]
    assert file.read_text() == completed


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (("gets: tof", "gets: time"), r"solver\.yaml:\d+: `gets`"),
        (("name: dt", "nmae: dt"), "unknown key `nmae`"),
        (("short:", "shrot:"), "'shrot' is none of"),
        (("result[0]", "result[0"), "is not a path"),
        (("  - {name: gm, gets: mu}\n", ""), "either an argument gets mu"),
        (("results:", "arguments: []\nresults:"), "duplicate key `arguments`"),
        (("bisection.py", "nowhere.py"), "no such file"),
        (("routine:", "format_version: 2\nroutine:"), "later lambertbench"),
    ],
)
def test_a_faulty_solver_file_gets_its_line_and_cause(change, complaint, project):
    text = (
        "routine: bisection.py:bisect\narguments:\n  - {name: a, gets: r1}\n  - {name: b, gets: r2}\n"
        "  - {name: dt, gets: tof}\n  - {name: gm, gets: mu}\n  - {name: way, gets: direction, values: {short: 1}}\n"
        "results: {v1: 'result[0]', v2: 'result[1]'}\n"
    )
    with pytest.raises(lb.BadInputError, match=complaint):
        lb.run("published", str(write(project, "solver.yaml", text.replace(*change))))


@in_process.unsaved_figures()
def test_the_readmes_example_is_what_the_command_prints_and_its_file_is_a_solver_everywhere(tmp_path, monkeypatch):
    write(tmp_path, "lamberthub.py", "raise ImportError")  # a broken peer is left out
    monkeypatch.syspath_prepend(tmp_path)
    done = in_process.lambertbench("check", ROOT / "examples/textbook.py", "--seconds=1", "--out=out", cwd=tmp_path)
    assert done.returncode == 1, done.stderr
    assert "Hunting" in done.stderr
    readme = (ROOT / "README.md").read_text("utf-8")
    uses, call, *_ = done.stdout.split("\n\n")
    assert uses.splitlines()[0] in readme
    assert call in readme
    causes = [finding["cause"] for finding in json.loads((tmp_path / "out" / "findings.json").read_text())]
    assert "direction_means_way" in causes
    summary = (tmp_path / "out" / "summary.md").read_text("utf-8")
    assert summary.index("direction_means_way") < summary.index("precise")

    solver, failing = str(tmp_path / "out" / "solver.yaml"), tmp_path / "out" / "failing.yaml"
    assert len(lb.run(failing, out=tmp_path / "again", report=False, jobs=1).results) == len(causes)
    assert lb.trace(failing, solver, "direction_means_way").outcome == "correct"
    hunt = ("hunt", "--solver=out/solver.yaml", "--problems=300", "--out=found/h.yaml")
    assert in_process.lambertbench(*hunt, cwd=tmp_path).returncode == 1
    assert "correct" not in set(lb.run(tmp_path / "found" / "h.yaml", jobs=1, probe="none").results.outcome)


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("return bisect(r1, r2, tof * 86400, mu)", "fails even the easiest problems"),
        (
            "raise RuntimeError('no ephemeris')",
            "refused every problem that it was asked, saying “RuntimeError: no ephemeris”",
        ),
        ("return bisect(r1, r2, tof, mu)", None),
    ],
)
def test_a_run_warns_of_a_plugin_that_seems_to_be_called_wrongly(body, warning, project):
    file = write(project, "mine.py", f"from bisection import bisect\ndef solve(mu, r1, r2, tof):\n    {body}\n")
    suite = small_suite(project, 40, ["ordinary"])
    [record] = lb.run(suite, f"{file}:solve", jobs=1, probe="none").manifest["solvers"]
    assert (
        "warning" not in record
        if warning is None
        else warning in record["warning"] and "lambertbench check" in record["warning"]
    )
