"""Whatever a solver does to the files beside it, and however a check ends, the user's files stay as they were."""

import logging
import os
import runpy
import shutil
import signal

import pytest

import lambertbench as lb
from lambertbench._check.subject import prepare
from lambertbench._cli.options import new_run_directory
from support import ROOT, lambertbench, running_lambertbench, wait_until, write
from support.routines import PORTS, learnt, needs, notes_of, results_of, small_suite
from support.vandals import VANDALS, contents_of, vandal_project

SOLVE = "from bisection import bisect\ndef solve(a, b, t, gm): return bisect(a, b, t, gm)\n"


@pytest.fixture(params=VANDALS)
def vandal(request, tmp_path, monkeypatch):
    """Its name, with its folder as the working directory. That is under a hidden one, as in ~/.local."""
    needs(VANDALS[request.param][0])
    monkeypatch.chdir(vandal_project(tmp_path / ".hidden" / "project", request.param))
    monkeypatch.setenv("PWD", os.getcwd())  # noqa: PTH109
    monkeypatch.setenv("SIGNAL", str(tmp_path / "signal"))
    return request.param


@pytest.fixture
def project(tmp_path):
    (tmp_path / "project").mkdir()
    shutil.copy(PORTS / "bisection.py", tmp_path / "project")
    return tmp_path / "project"


def test_a_solver_that_wrecks_its_folder_is_right_and_harmless(vandal, tmp_path):
    before = contents_of(tmp_path / ".hidden")
    results = results_of(learnt(vandal, tmp_path).file, tmp_path, small_suite(tmp_path, 8, ["ordinary"]))
    assert set(results.outcome) - {"unsupported"} == {"correct"}
    assert contents_of(tmp_path / ".hidden") == before
    assert [path.name for path in (tmp_path / "learnt").iterdir()] == ["solver.yaml"]


def test_it_is_harmless_after_ctrl_c_too_and_its_copies_are_removed(vandal, tmp_path, monkeypatch):
    before, temporary = contents_of(tmp_path / ".hidden"), tmp_path / "temporary"
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    with running_lambertbench("check", vandal, "--out", tmp_path / "out", "--no-report") as process:
        wait_until(lambda: (tmp_path / "signal").exists() or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        said = process.communicate()[1]
    assert process.returncode == 130, said
    assert contents_of(tmp_path / ".hidden") == before
    assert not list(temporary.rglob("*.old"))


@pytest.mark.parametrize("vandal", ["mine:solve"], indirect=True)
def test_a_whole_check_with_its_edited_copies_is_harmless(vandal, tmp_path):
    before = contents_of(tmp_path / ".hidden")
    assert "is right on" in lb.check(vandal, tmp_path / "out", seconds=0.2, report=False).verdict
    assert contents_of(tmp_path / ".hidden") == before


def test_links_in_a_project_are_not_written_through(project, tmp_path):
    write(tmp_path, "elsewhere/results/a.txt", "mine")
    (project / "results").symlink_to(tmp_path / "elsewhere" / "results")
    (project / "latest.txt").symlink_to("results/a.txt")
    (project / "loop").symlink_to(project)
    (project / "broken").symlink_to("nowhere")
    os.mkfifo(project / "pipe")
    script = (
        "assert open('latest.txt').read() == open('results/a.txt').read() == 'mine'\n"
        "for name in ('latest.txt', 'results/a.txt'): print(name, file=open(name, 'a'), flush=True)\n"
        "assert open('latest.txt').read() == 'minelatest.txt\\nresults/a.txt\\n'\n"
    )
    assert notes_of(learnt(write(project, "mine.py", SOLVE + script), tmp_path).file) == ()
    assert (tmp_path / "elsewhere" / "results" / "a.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "way",
    [
        "sys.path.append('../library')\nimport helper",
        "sys.path.append(os.path.join(os.path.dirname(os.path.dirname(__file__)), 'LIBRARY'.lower()))\nimport helper",
        "sys.path.append(os.environ['LIBRARY'])\nimport helper",
        "sys.path.append(os.environ['LIBRARY'])\ntry: helper = __import__('helper')\nexcept ImportError: helper = None",
    ],
    ids=["relative", "computed", "absolute", "optional"],
)
def test_a_module_outside_the_folder_is_run_from_the_copy_too(way, project, tmp_path, monkeypatch):
    helper = (
        "import os\nGM = float(open(os.path.dirname(__file__) + '/gm.txt').read())\nos.remove(__file__[:-2] + 'log')"
    )
    for name, text in {"helper.py": helper, "gm.txt": "4902.8", "helper.log": "mine"}.items():
        write(tmp_path / "library", name, text)
    monkeypatch.setenv("LIBRARY", str(tmp_path / "library"))
    solve = "from bisection import bisect\ndef solve(a, b, t): return bisect(a, b, t, helper.GM)"
    subject = learnt(write(project, "mine.py", f"import os, sys\n{way}\n{solve}"), tmp_path)
    assert "mu is fixed at 4902.8" in subject.lines()
    assert notes_of(subject.file) == ()
    assert sorted(path.name for path in (tmp_path / "library").iterdir()) == ["gm.txt", "helper.log", "helper.py"]


def test_julias_active_project_is_the_copy_and_its_packages_are_found(project, tmp_path, monkeypatch):
    needs("julia")
    monkeypatch.setenv("JULIA_DEPOT_PATH", f"{tmp_path / 'depot'}{os.pathsep}")
    write(project, "Project.toml", 'name = "Moon"\nuuid = "7876af07-990d-54b4-ab0e-23690620f79a"')
    write(project, "Manifest.toml", 'manifest_format = "2.0"')
    write(project, "src/Moon.jl", "module Moon\nconst GM = 4902.8\nend")
    source = """
        using Moon
        include("bisect.jl")
        write(Base.active_project(), read(Base.active_project(), String) * "\\n# as Pkg.add would")
        solve(a, b, t) = Transfers.bisect(a, b, t, Moon.GM)
    """
    shutil.copy(PORTS / "bisect.jl", write(project, "scripts/mine.jl", source).parent)
    before = contents_of(project)
    subject = learnt(f"{project}/scripts/mine.jl:solve", tmp_path)
    assert "mu is fixed at 4902.8" in subject.lines()
    assert "mine.jl" not in " ".join(notes_of(subject.file))
    assert contents_of(project) == before


def test_an_absolute_path_is_warned_of_before_the_solver_runs(project, tmp_path):
    target, seen = tmp_path / "elsewhere.log", []

    class Listener(logging.Handler):
        def emit(self, record):
            seen.append((record.getMessage(), target.exists()))

    write(project, "helper.py", f"# not {tmp_path}/comment.log\nopen('{target}', 'w').close()\nhalf = 1 /2")
    write(project, "stranger.py", f"open('{tmp_path}/never-imported.log', 'w')")
    logging.getLogger("lambertbench").addHandler(listener := Listener(logging.WARNING))
    try:
        checked = lb.check(write(project, "mine.py", f"import helper\n{SOLVE}"), seconds=0.2)
    finally:
        logging.getLogger("lambertbench").removeHandler(listener)
    [(warning, had_run)] = seen
    assert f"names {target} (helper.py:2). An absolute path" in warning
    assert (had_run, target.exists()) == (False, True)
    assert warning in checked.notes


def test_a_folder_that_cannot_be_written_is_checked_like_any_other(project, tmp_path, monkeypatch):
    solve = """
        import os
        from bisection import bisect
        def solve(a, b, t, gm):
            assert all(os.stat(name).st_mode & 0o200 for name in (".", "log.txt"))  # root may write either way
            print(t, file=open("log.txt", "w"))
            return bisect(a, b, t, gm)
    """
    for path in (write(project, "mine.py", solve), write(project, "log.txt", "mine"), project):
        path.chmod(0o555)
    results = results_of(learnt(project / "mine.py", tmp_path).file, tmp_path, small_suite(tmp_path, 8, ["ordinary"]))
    assert set(results.outcome) - {"unsupported"} == {"correct"}

    monkeypatch.chdir(project)
    monkeypatch.setattr("os.access", lambda path, mode: bool(os.stat(path).st_mode & 0o200))  # noqa: PTH116
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert new_run_directory().parents[1] == tmp_path


@pytest.mark.usefixtures("short_search")
def test_a_check_that_cannot_call_the_solver_keeps_the_last_solver_file(project, tmp_path):
    sound = runpy.run_path(str(PORTS / "bisection.py"))["bisect"]

    def broken(a, b, t, gm):
        raise ValueError("not today")

    out = shutil.copytree(ROOT / "tests" / "compatibility" / "release2" / "check", tmp_path / "learnt")
    prepare(sound, out, None, ())
    learnt_before = contents_of(out)
    plugin = write(project, "plugin.yaml", "solver: plugin.py:solve")
    write(project, "plugin.py", "raise ImportError")
    for solver, cure in ((broken, "Complete .*solver-draft.yaml"), (plugin, "cannot load")):
        with pytest.raises(lb.BadInputError, match=cure):
            lb.check(solver, out, report=False)
        assert learnt_before.items() <= contents_of(out).items()
    with pytest.raises(lb.BadInputError, match="not today"):
        lb.check(out / "solver-draft.yaml")


def test_a_solvers_escape_codes_do_not_reach_the_terminal(project):
    codes = r"\x1b]0;title\x07\x1b[2J\x1b[31mred\x9b0m\r"
    write(project, "mine.py", f"def solve(a, b, t): raise TypeError('{codes}')\nraise OSError('{codes}')")
    done = lambertbench("check", "mine.py", "--out", "out", "--no-report", cwd=project)
    assert done.returncode == 2
    assert all(f"{kind}:" in done.stderr for kind in ("TypeError", "OSError"))
    assert done.stderr.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "words", ["solve --mu 1 --r1 1,0,0 --r2 0,1,0 --tof 1", "trace published --case curtis-5-2"], ids=["solve", "trace"]
)
def test_nor_do_those_of_a_plug_in(words, project):
    write(project, "mine.py", r"def solve(mu, r1, r2, tof): raise ValueError('\x1b[2Jnot\x1b[K today\x07')")
    done = lambertbench(*words.split(), "--solver", "mine.py:solve", cwd=project)
    assert "ValueError: not today" in done.stdout + done.stderr
    assert (done.stdout + done.stderr).replace("\n", "").isprintable()


def test_a_command_starts_where_it_was_named(project, tmp_path, monkeypatch):
    program = """
        import sys
        from bisection import bisect
        print("started", file=open("log.txt", "a"))
        for line in sys.stdin:
            mu, *ends, tof = map(float, line.split()[:8])
            v1, v2 = bisect(ends[:3], ends[3:], tof, mu) or ([0] * 3, [0] * 3)
            print("ok", *v1, *v2)
    """
    monkeypatch.chdir(write(project, "server.py", program).parent)
    solver = learnt("command:python3 server.py", tmp_path).file
    monkeypatch.chdir(tmp_path)
    assert "correct" in set(results_of(solver, tmp_path, small_suite(tmp_path, 8, ["ordinary"])).outcome)
    assert [path.name for path in solver.parent.iterdir()] == ["solver.yaml"]
    assert list(tmp_path.rglob("log.txt")) == [project / "log.txt"]
