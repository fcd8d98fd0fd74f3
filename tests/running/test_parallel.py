"""Sharing jobs with helper processes, whatever becomes of those."""

import os
import pickle
import signal
import subprocess
import sys
import time
from functools import partial

import cloudpickle
import psutil
import pytest

import lambertbench as lb
from lambertbench._parallel import helpers_started, in_threads, side_by_side
from support import wait_until, write
from support.in_process import unsaved_figures


def meeting(folder):
    """Make a job that returns only once two have begun. It is a closure, since a helper cannot import this file."""

    def meet(number):
        (folder / f"{number}.begun").touch()
        deadline = time.monotonic() + 60
        while len(list(folder.glob("*.begun"))) < 2 and time.monotonic() < deadline:
            time.sleep(0.005)
        return number, os.getpid()

    return meet


def test_results_come_in_order_from_both_processes(tmp_path):
    numbers, processes = zip(*side_by_side([partial(meeting(tmp_path), n) for n in range(6)], 2), strict=True)
    assert numbers == tuple(range(6))
    assert len(set(processes)) == 2
    assert [process for process in set(processes) if psutil.pid_exists(process)] == [os.getpid()]


def test_helpers_that_were_started_early_take_the_jobs_and_end_with_their_block(tmp_path):
    with helpers_started(2, ["json"]):
        started = {child.pid for child in psutil.Process().children()}
        processes = {process for _, process in side_by_side([partial(meeting(tmp_path), n) for n in range(2)], 2)}
    [helper] = processes - {os.getpid()}
    assert helper in started
    wait_until(lambda: not psutil.pid_exists(helper))


def test_a_job_whose_process_dies_is_done_again(tmp_path):
    meet, parent = meeting(tmp_path), os.getpid()

    def job(number):
        if meet(number)[1] != parent:
            os._exit(1)
        return number

    assert list(side_by_side([partial(job, n) for n in range(3)], 2)) == [0, 1, 2]


def test_an_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(side_by_side([lambda: 1, lambda: 1 / 0, lambda: 2], 2))


def test_jobs_are_done_here_where_no_process_can_be_started(monkeypatch):
    def refuse(*_arguments, **_options):
        raise OSError("no semaphores")

    monkeypatch.setattr("loky.ProcessPoolExecutor", refuse)
    assert list(side_by_side([os.getpid] * 3, 2)) == [os.getpid()] * 3


def test_threads_keep_the_order():
    assert in_threads(str, range(50), 3) == [str(number) for number in range(50)]


UNGUARDED = """
import os, pathlib, time
from lambertbench._parallel import side_by_side

def job():
    pathlib.Path(f"{os.getpid()}.begun").touch()
    time.sleep(600)

print("the script began", flush=True)
try:
    list(side_by_side([job, job], 2))
except KeyboardInterrupt:
    pass
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize(("script", "ending"), [("script.py", "SIGINT"), ("-", "SIGKILL")])
def test_no_helper_runs_the_users_script_or_outlives_it(tmp_path, script, ending):
    (tmp_path / "script.py").write_text(UNGUARDED, encoding="utf-8")
    with (tmp_path / "script.py").open(encoding="utf-8") as text:
        streams = {"stdin": text, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen([sys.executable, script], cwd=tmp_path, start_new_session=True, **streams)
    wait_until(lambda: len(list(tmp_path.glob("*.begun"))) == 2)
    children = psutil.Process(process.pid).children(recursive=True)
    if ending == "SIGINT":
        os.killpg(process.pid, signal.SIGINT)  # as a terminal sends it
    else:
        process.kill()
    printed, errors = process.communicate(timeout=120)
    assert printed == "the script began\n"
    assert "Traceback" not in errors
    wait_until(lambda: all(map(has_ended, children)))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_reports_drawings_can_be_sent_to_helpers(tmp_path, monkeypatch):
    """One that could not would be done at home, and so go unnoticed."""
    sent = []

    def by_pickle(jobs, cores, imports):
        sent.extend(jobs)
        return (pickle.loads(cloudpickle.dumps(job))() for job in jobs)

    monkeypatch.setattr("lambertbench.reports._output.files.side_by_side", by_pickle)
    suite = write(tmp_path, "s.yaml", "cases: [{id: a, grid: {radius_ratio: 2, angle_deg: [60, 90], tof: [1, 2]}}]")
    with unsaved_figures():
        lb.run(suite, ["precise", "izzo2015"], tmp_path / "run")
    assert len(sent) > 3
    assert (tmp_path / "run" / "report.html").is_file()
