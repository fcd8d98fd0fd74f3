"""What a run records, and how the command ends."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import lambertbench as lb
from lambertbench._cli.commands import solvers
from lambertbench._cli.options import new_run_directory
from lambertbench._storage.directory import reserved
from support import DATA, ROOT, lambertbench, problems_of, read_rows, vectors, write

COLUMNS = """suite case problem regime solver outcome message exists error condition loss
    iterations seconds seconds_per_iteration timing reported_tpi
    mu r1x r1y r1z r2x r2y r2z tof revs direction path normalx normaly normalz angle_deg v1x v1y v1z v2x v2y v2z"""
QUARTER = "cases: [{id: quarter, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1.5707963267948966%s}]"


def test_a_table_comes_out_whole_and_bit_for_bit(tmp_path):
    rows = read_rows("gauntlet.csv")
    suite = write(tmp_path, "all.yaml", f"cases: [{{id: all, table: '{DATA / 'gauntlet.csv'}'}}]")
    run = lb.run(suite, ["precise", "gauss1809"], tmp_path / "out", report=False)
    results = pd.read_parquet(tmp_path / "out" / "results.parquet")
    assert list(results.columns)[: len(COLUMNS.split())] == COLUMNS.split()
    assert results.groupby("solver").size().to_dict() == {"gauss1809": 600, "precise": 600}

    precise, problems = results[results.solver == "precise"], problems_of(rows)
    assert precise.problem.tolist() == [row["id"] for row in rows]
    assert precise.regime.tolist() == [row["regime"] for row in rows]
    np.testing.assert_array_equal(precise[["r2x", "r2y", "r2z"]], problems.r2)
    np.testing.assert_array_equal(precise.tof, problems.tof)
    np.testing.assert_allclose(precise.condition, [float(row["condition"]) for row in rows], rtol=1e-2)
    np.testing.assert_allclose(precise[["v1x", "v1y", "v1z"]], vectors(rows, "v1"), rtol=1e-4)
    assert (precise.seconds > 0).all()
    assert set(precise.timing) == {"single"}

    gauss = results[results.solver == "gauss1809"]
    assert set(gauss.outcome[(gauss.angle_deg > 180) | (gauss.revs > 0)]) == {"unsupported"}
    assert gauss.message[gauss.outcome.isin(["refused", "unsupported"])].notna().all()
    assert gauss.seconds[gauss.outcome == "unsupported"].isna().all()
    for record, own in zip(run.manifest["solvers"], (precise, gauss), strict=True):
        assert record["outcomes"] == own.outcome.value_counts().to_dict()
        assert record["sharp"] == (own.loss <= 100).sum()
        assert record["timed_problems"] == own.seconds.count()
    assert run.manifest["suites"][0]["text"] == suite.read_text()


def test_blacksburg_as_the_note_has_it():
    results = lb.run("blacksburg").results
    intercept = results[results.case == "intercept"].set_index("solver")
    solved = intercept.drop(["p_secant_plain", "gauss1809"])
    assert {"p_secant", "p_newton", "gauss_substitution", "gauss_cubic", "izzo2015"} <= set(solved.index)
    expected = (0.4481485292127, 0.2679812505187, 0.8665098618586, -0.4282206499336, -0.2317312882149, -0.7802212657017)
    assert np.abs(solved[["v1x", "v1y", "v1z", "v2x", "v2y", "v2z"]] - np.array(expected)).max(axis=None) < 1e-9
    assert set(intercept.outcome[["p_secant_plain", "gauss1809"]]) == {"refused"}


@pytest.mark.parametrize(
    ("extra", "flags", "status", "said"),
    [
        (
            ", expect: {v1: [0, 1, 0], within: 1e-12}",
            ("--solver", "izzo2015", "--require", "correct"),
            0,
            "Problems: 1.",
        ),
        (
            ", expect: {v1: [0, 1, 0], v2: [-1.001, 0, 0], within: 1e-4}",
            ("--solver", "izzo2015"),
            1,
            "is 0.001 from the reference",
        ),
        (", direction: long", ("--solver", "gauss1809"), 0, "Problems: 1."),
        (", direction: long", ("--solver", "gauss1809", "--require", "correct"), 1, "correct: 1 unsupported"),
        (", direction: long", ("--solver", "gauss1809", "--require", "no-silent"), 1, "it solved no problem"),
    ],
)
def test_exit_status(tmp_path, extra, flags, status, said):
    done = lambertbench("run", write(tmp_path, "one.yaml", QUARTER % extra), "--no-report", *flags, cwd=tmp_path)
    assert (done.returncode, said in done.stdout) == (status, True), done.stdout + done.stderr
    assert len(list(tmp_path.glob("runs/*/results.parquet"))) == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"suite": ["blacksburg", "blacksburg"]}, "both named blacksburg"),
        ({"suite": 7}, "a suite is a file"),
        ({"solvers": ["izzo2015", "IZZO2015"]}, "listed twice"),
        ({"solvers": ["a=izzo2015", "a=precise"]}, "two different solvers are called a"),
        ({"solvers": []}, "empty"),
        ({"solvers": [3]}, "a solver is a name"),
        ({"solvers": ["mine.py"]}, "names no function"),
        ({"solvers": ["absent.py:solve"]}, "no such file"),
        ({"solvers": [{"solver": "izzo2015", "settings": {"maxiter": -1}}]}, "maxiter"),
        ({"timeout": float("nan")}, "timeout must be a positive number"),
        ({"jobs": 0}, "jobs must be"),
        ({"give_up_after": 2.5}, "give_up_after must be a whole number"),
        ({"out": 3}, "out is the name of a directory"),
        ({"solvers": [{"solver": "izzo2015", "settings": {1: 2}}]}, "a solver is a name"),
        ({"solvers": ["~nobody-at-all/mine.py:solve"]}, "no such file"),
    ],
)
def test_bad_arguments_are_named_and_nothing_is_written(tmp_path, arguments, cause):
    with pytest.raises(lb.BadInputError, match=cause):
        lb.run(**{"suite": "blacksburg", "out": tmp_path / "out", **arguments})
    assert not (tmp_path / "out").exists()


def test_a_misspelt_setting_is_named_with_its_line(tmp_path):
    suite = write(tmp_path, "one.yaml", "solvers: [p_secant]\nsettings:\n  p_stat: [1, 2]\n" + QUARTER % "")
    with pytest.raises(lb.BadInputError, match=r"one\.yaml:3: .*did you mean `p_start`"):
        lb.run(suite)


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("results.parquet", lambda content: content[:-100], "truncated"),
        ("results.parquet", lambda content: content[:60] + bytes(200) + content[260:], "damaged"),
        ("manifest.json", lambda content: content[:-100], "truncated"),
        ("manifest.json", lambda content: content.replace(b'"rows": ', b'"rows": 1'), "from another run"),
    ],
)
def test_a_damaged_run_says_so(tmp_path, name, damage, cause):
    lb.run("published", "izzo2015", tmp_path, report=False)
    (tmp_path / name).write_bytes(damage((tmp_path / name).read_bytes()))
    with pytest.raises(lb.BadInputError, match=cause):
        len(lb.open_run(tmp_path).results)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "lambertbench", "run", "published", "--solver", "izzo2015", "--no-report"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    subprocess.run(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=terminal, env=environment, check=True)
    shown = os.read(screen, 1 << 16)
    os.close(screen), os.close(terminal)
    assert b"26/26" in shown


def test_solvers_lists_what_cannot_be_loaded_with_the_reason(tmp_path, monkeypatch, capsys):
    write(tmp_path, "broken-1.dist-info/METADATA", "Name: broken\nVersion: 1\n")
    write(tmp_path, "broken-1.dist-info/entry_points.txt", "[lambertbench.solvers]\nbroken = not_installed:solve\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("lambertbench._adapters.naming.peer_names", lambda: ("satkit",))  # each takes a worker
    solvers.command()
    lines = {line.split()[0]: line for line in capsys.readouterr().out.splitlines()}
    assert "satkit" in lines
    assert "short way only" in lines["gauss1809"]
    assert "unavailable" in lines["broken"]
    assert "No module named 'not_installed'" in lines["broken"]


def test_an_unknown_solver_is_listed_with_the_files_other_faults(tmp_path):
    write(tmp_path, "two.yaml", "solvers: [izo2015]\ncases: [{id: a, mu: 1, r1: [1, 0], r2: [0, 1], tof: -1}]")
    done = lambertbench("run", "two.yaml", cwd=tmp_path)
    assert done.returncode == 2
    assert "two.yaml:1: unknown solver" in done.stderr
    assert "two.yaml:2: tof must be positive" in done.stderr


def test_a_run_never_shows_the_rows_of_the_one_that_replaced_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second = (lb.run("published", solver, "out", report=False) for solver in ("izzo2015", "precise"))
    monkeypatch.chdir("out")
    assert set(second.results.solver) == {"precise"}
    with pytest.raises(lb.BadInputError, match="another run has since replaced"):
        len(first.results)


def test_runs_that_start_together_get_a_directory_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    taken = new_run_directory()
    names = iter([taken, taken, taken.with_name("next")])
    with reserved(None, names.__next__) as first, reserved(None, names.__next__) as second:
        assert (first, second.name, second.is_dir()) == (taken, "next", True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"rows": 78', '"rows": "78"', "rows has the wrong type"),
        ('"sharp":', '"blunt":', "lacks solvers.0.sharp"),
        ('"known_failures": {}', '"known_failures": []', "suites.0.cases.1.known_failures has the wrong type"),
    ],
)
def test_damage_anywhere_in_a_manifest_is_named(tmp_path, old, new, cause):
    manifest = shutil.copytree(ROOT / "tests/compatibility/format1/run", tmp_path / "run") / "manifest.json"
    manifest.write_text(manifest.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(lb.BadInputError, match=cause):
        lb.open_run(tmp_path / "run")
