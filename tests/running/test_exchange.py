"""Solvers in other languages."""

import csv
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._suites.export import export
from lambertbench._suites.reading import load_suite
from support import DATA, ROOT, lambertbench, problems_of, read_rows, write
from support.circle import circle_suite


def exported(suite, folder):
    assert lambertbench("export", suite, "--out", folder / "problems.csv").returncode == 0
    with (folder / "problems.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_example_is_graded_on_problems_exported_bit_for_bit(tmp_path):
    suite = write(tmp_path, "all.yaml", f"cases: [{{id: all, table: '{DATA / 'gauntlet.csv'}'}}]")
    rows, originals = exported(suite, tmp_path), read_rows("gauntlet.csv")
    assert [row["id"] for row in rows] == [f"all/{row['id']}" for row in originals]
    for name, column in vars(problems_of(originals)).items():
        assert getattr(problems_of(rows), name).tobytes() == column.tobytes()

    program = tmp_path / "bisection"
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-o", program, ROOT / "examples/bisection.c", "-lm"], check=True)
    (tmp_path / "c.csv").write_bytes(subprocess.check_output(program, input=(tmp_path / "problems.csv").read_bytes()))
    done = lambertbench("grade", suite, "c.csv", "--out", "out", "--no-report", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    results = lb.open_run(tmp_path / "out").results
    assert (set(results.solver), set(results.timing)) == ({"c"}, {"reported"})
    assert set(results.outcome[results.regime == "ordinary"]) == {"correct"}
    assert set(results.outcome[results.revs > 0]) == {"unsupported"}
    assert "digits" not in done.stdout


def test_any_order_missing_and_empty_rows_and_too_few_digits(tmp_path):
    answers = f"""
        id,v1x,v1y,v1z,v2x,v2y,v2z,iterations,seconds,message
        arc/4,0,1,0,{-np.sin(0.005):.6g},{np.cos(0.005):.6g},0,4,2e-6,
        arc/3,nan,nan,nan,nan,nan,nan,,,
        arc/1,,,,,,,,,lost my way
        arc/2,,,,,,,,,
    """
    write(tmp_path, "answers.csv", answers)
    flags = ("--out", "out", "--no-report", "--label", "fortran", "--require", "no-silent")
    done = lambertbench("grade", circle_suite(tmp_path, 5), "answers.csv", *flags, cwd=tmp_path)
    assert done.returncode == 1
    assert "fortran: The answers were printed with about 6 significant digits, too few for the tolerance" in done.stdout
    results = lb.open_run(tmp_path / "out").results
    assert results.outcome.tolist() == ["refused", "refused", "refused", "non_finite", "inaccurate"]
    assert results.message[:3].tolist() == [
        "the answers have no row for it",
        "lost my way",
        "its row in the answers is empty",
    ]
    assert results.seconds_per_iteration[4] == 5e-7


def test_an_answer_to_no_problem_is_an_error_with_its_line(tmp_path):
    write(tmp_path, "answers.csv", "id,v1x,v1y,v1z,v2x,v2y,v2z\narc/0,0,1,0,0,1,0\narc/77,0,1,0,0,1,0\n")
    done = lambertbench("grade", circle_suite(tmp_path), "answers.csv", "--out", "out", cwd=tmp_path)
    assert (done.returncode, "answers.csv:3:" in done.stderr, "`arc/77`" in done.stderr) == (2, True, True)
    assert not (tmp_path / "out").exists()


def test_an_id_that_a_spreadsheet_would_run_stays_text_and_still_matches(tmp_path):
    case = "{id: '=SUM(1,\"2\")', mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1.5707963267948966}"
    suite = write(tmp_path, "one.yaml", f"cases: [{case}]")
    (row,) = exported(suite, tmp_path)
    assert row["id"].startswith('\'=SUM(1,"2")/')
    with (tmp_path / "answers.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["id", "v1x", "v1y", "v1z", "v2x", "v2y", "v2z"], [row["id"], 0, 1, 0, -1, 0, 0]])
    flags = ("--out", "out", "--no-report", "--require", "correct")
    assert lambertbench("grade", suite, "answers.csv", *flags, cwd=tmp_path).returncode == 0


def test_export_never_overwrites_what_it_reads(tmp_path):
    table = write(tmp_path, "problems.csv", "id,mu,r1x,r1y,r1z,r2x,r2y,r2z,tof,remark\na,1,1,0,0,0,1,0,2,keep me\n")
    write(tmp_path, "suite.yaml", "cases: [{id: mine, table: problems.csv}]")
    assert lambertbench("export", "suite.yaml", "--out", "problems.csv", cwd=tmp_path).returncode == 2
    assert "keep me" in table.read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and links")
def test_export_writes_through_a_link_and_leaves_a_pipe_standing(tmp_path):
    suite, pipe, link = load_suite(str(circle_suite(tmp_path))), tmp_path / "pipe", tmp_path / "link.csv"
    os.mkfifo(pipe)
    link.symlink_to("real.csv")
    export(suite, link)
    with pytest.raises(OSError, match="not an ordinary file"):
        export(suite, pipe)
    assert (pipe.is_fifo(), link.is_symlink(), (tmp_path / "real.csv").is_file()) == (True, True, True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdout")
def test_export_to_a_pipe_sends_the_table_and_nothing_else(tmp_path):
    suite = circle_suite(tmp_path, 3)
    export(load_suite(str(suite)), tmp_path / "problems.csv")
    command = [sys.executable, "-m", "lambertbench", "export", suite, "--out", "/dev/stdout"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    assert done.stdout == (tmp_path / "problems.csv").read_text(encoding="utf-8")
    assert "Wrote 3 problems" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdin")
def test_new_answers_from_a_pipe_replace_the_old_and_a_huge_time_is_unknown(tmp_path):
    command = ("grade", circle_suite(tmp_path, 2), "/dev/stdin", "--out", "out", "--no-report")
    for speed in (1, 2):
        rows = "".join(f"arc/{row},0,{speed},0,0,1,0,1.7e308\n" for row in range(2))
        done = lambertbench(*command, cwd=tmp_path, input="id,v1x,v1y,v1z,v2x,v2y,v2z,seconds\n" + rows)
        assert done.returncode == 0, done.stderr
    results = lb.open_run(tmp_path / "out").results
    assert (set(results.v1y), results.seconds.count()) == ({2}, 0)
