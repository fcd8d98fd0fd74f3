"""An interrupted run goes on from its finished chunks, and a run directory is never spoilt."""

import errno
import json
import signal
import sys
from contextlib import chdir
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import lambertbench as lb
from support import lambertbench, running_lambertbench, untimed, wait_until, write
from support.circle import circle_plugin, circle_suite

COUNT = 400
# Logs each call, and waits at problem 299 for as long as the file `hold` exists.
HOLDING = "open('calls', 'a').write(f'{tof}\\n')\n    while tof == 0.3 and os.path.exists('hold'): time.sleep(0.02)"
SOLVERS = ["mine.py:solve", "izzo2015"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    circle_suite(tmp_path, COUNT)
    circle_plugin(tmp_path, solve=HOLDING)
    return tmp_path


def run(out="out", jobs=1, **options):
    Path("calls").write_text("")
    return lb.run("circle.yaml", SOLVERS, out, report=False, timeout=300.0, jobs=jobs, **options)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """These are the rows of a run that nothing interrupted, on all cores."""
    folder = tmp_path_factory.mktemp("unbroken")
    circle_suite(folder, COUNT)
    circle_plugin(folder, solve=HOLDING)
    with chdir(folder):
        return untimed(run(jobs=None).results)


def solved():
    """The suite's flight times that the plug-in saw in the last run."""
    return set(map(float, Path("calls").read_text().split())) & {row / 1000 for row in range(1, COUNT + 1)}


def fill_the_disk_at_the_third_chunk(monkeypatch, **options):
    write_bytes, written = Path.write_bytes, []

    def write_until_full(path, content):
        if ".unfinished" in path.parts and len(written) == 2:
            write_bytes(path, content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")
        written.extend([path] if ".unfinished" in path.parts else [])
        return write_bytes(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_until_full)
        with pytest.raises(OSError, match="No space"):
            run(**options)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_killed_run_resumes_to_the_same_rows_and_meanwhile_keeps_others_out(folder, unbroken, ending):
    (folder / "hold").touch()
    flags = ("--solver", SOLVERS[0], "--solver", SOLVERS[1], "--timeout", 300, "--no-report", "--out", "out")
    with running_lambertbench("run", "circle.yaml", *flags) as first:
        try:
            wait_until(lambda: len(list(folder.glob("out/.unfinished/*/*.chunk"))) == 4)
            with pytest.raises(lb.BadInputError, match="in use by another run"):
                lb.run("circle.yaml", "izzo2015", "out")
        finally:
            first.send_signal(getattr(signal, ending))
        _, errors = first.communicate(timeout=60)
    assert ending == "SIGKILL" or (first.returncode == 130 and "repeat the command with --out out" in errors)
    with pytest.raises(lb.BadInputError, match="unfinished run"):
        lb.open_run("out")

    (folder / "hold").unlink()
    (folder / "calls").write_text("")
    assert lambertbench("run", "circle.yaml", *flags).returncode == 0
    assert (min(solved()), len(solved())) == (0.257, COUNT - 256)
    assert_frame_equal(untimed(lb.open_run("out").results), unbroken, check_exact=True)
    assert not (folder / "out" / ".unfinished").exists()


def test_a_full_disk_or_a_damaged_chunk_loses_only_that_chunk(folder, unbroken, monkeypatch):
    fill_the_disk_at_the_third_chunk(monkeypatch)
    assert sorted(path.name for path in folder.glob("out/.unfinished/*/*")) == ["0.chunk", "1.chunk"]
    damaged = next(folder.glob("out/.unfinished/*/0.chunk"))
    damaged.write_bytes(damaged.read_bytes()[:-50])
    resumed = run()
    assert solved() == {row / 1000 for row in range(1, COUNT + 1) if not 64 < row <= 128}
    assert_frame_equal(untimed(resumed.results), unbroken, check_exact=True)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("helper.py", "1", "2"),
        ("mine.py", "0.02", "0.03"),
        ("circle.csv", "\n399,", "\nlast,"),
        ("circle.yaml", "name: circle", "name: circle\nsettings: {maxiter: 9}"),
    ],
)
def test_old_chunks_are_not_used_after_a_change(folder, monkeypatch, file, old, new):
    write(folder, "helper.py", "SETTING = 1")
    circle_plugin(folder, solve=f"import helper\n    {HOLDING}")
    fill_the_disk_at_the_third_chunk(monkeypatch)
    write(folder, file, (folder / file).read_text().replace(old, new))
    run()
    assert len(solved()) == COUNT


def test_an_edit_during_the_run_stops_it(folder):
    circle_plugin(folder, solve="if tof == 0.003: open(__file__, 'a').write('# new'); open('x', 'w'); os._exit(1)")
    with pytest.raises(lb.BadInputError, match=r"mine\.py changed during the run"):
        run()


def test_a_finished_run_is_repeated_only_on_request_and_replaced_only_by_a_whole_one(folder, monkeypatch):
    run()
    notes = write(folder, "out/notes.txt", "mine")
    run()
    assert not solved()
    run(fresh=True)
    assert len(solved()) == COUNT

    circle_suite(folder, COUNT - 1)
    fill_the_disk_at_the_third_chunk(monkeypatch)
    assert len(lb.open_run("out").results) == 2 * COUNT
    assert len(run().results) == 2 * (COUNT - 1)
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("thesis.tex", "years of work", "no manifest.json"),
        ("manifest.json", '{"name": "a web app"}', "another program's"),
        ("manifest.json", json.dumps({"format": "lambertbench-run", "format_version": 99}), "newer format 99"),
    ],
)
def test_a_directory_that_is_not_ours_is_left_alone(tmp_path, name, content, cause):
    write(tmp_path, name, content)
    with pytest.raises(lb.BadInputError, match=f"{cause}.*Nothing was overwritten"):
        lb.run("blacksburg", "izzo2015", tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: content}


def test_an_interrupted_fresh_run_goes_on_and_does_not_leave_the_old_rows(folder, monkeypatch):
    lb.run("circle.yaml", SOLVERS, "out", report=False, timeout=300, jobs=1)  # a whole number, and yet the same limit
    fill_the_disk_at_the_third_chunk(monkeypatch, fresh=True)
    run()
    assert len(solved()) == COUNT - 128
    assert not (folder / "out" / ".unfinished").exists()
