"""A real scheduler and real worker processes, on loopback."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from pandas.testing import assert_frame_equal

import lambertbench as lb
from support import untimed, wait_until, write
from support.circle import circle_plugin, circle_suite
from support.routines import PORTS, learnt, needs, small_suite
from support.vandals import contents_of

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
# Each worker has a host name of its own, as on a cluster.
WORKER = """
import socket, sys
from distributed.cli.dask_worker import main
name = sys.argv.pop(1)
socket.gethostname = lambda: name
main()
"""
# On a cluster, the first call at problem 299 notes its Dask worker's process number and waits to be orphaned.
STALLING = """import helper
    if tof == 0.3 and os.environ.get("ON_CLUSTER") and not os.path.exists("stalled"):
        open("noting", "w").write(str(os.getppid())); os.rename("noting", "stalled"); time.sleep(300)
    if tof == 0.4: os._exit(1)"""
# Each needs a neighbour, a source outside its folder or a data file, and deletes a file beside it.
SCRIPTS = {
    "python/mine.py": """
        import os, sys
        sys.path.append("../library")
        from bisection import bisect
        from units import SECOND
        os.remove("results.txt")
        def solve(a, b, t, gm): return bisect(a, b, t * SECOND, gm)
    """,
    "matlab/mine.m": """
        function [p, q] = mine(a, b, t, gm)
        if exist('results.txt', 'file'), delete('results.txt'); end
        [p, q] = bisect(a, b, t * load('data/second.txt'), gm, 1);
    """,
    "c/mine.c": """
        #include <stdio.h>
        #include "../library/bisect.c"
        int solve(double *a, double *b, double t, double gm, double *p, double *q) {
            FILE *file = fopen("data/second.txt", "r");
            double second = fgetc(file) - '0';
            fclose(file);
            remove("results.txt");
            return bisect(a, b, t * second, gm, 1, p, q);
        }
    """,
}


class Cluster:
    """A scheduler, and workers that start in an empty folder."""

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack
        self._start("-m", "distributed.cli.dask_scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", "card.json")
        card = folder / "card.json"
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        self._address = json.loads(card.read_text())["address"]

    def run_without(self, home, suite, solvers=None, hosts=("left", "right")):
        """Start a run, and hide the user's folder before there is a worker. Returns its future, and the workers."""
        out = home.with_name("out")
        run = self._stack.enter_context(ThreadPoolExecutor()).submit(
            lb.run, suite, solvers, out, report=False, scheduler=self._address, timeout=300
        )
        wait_until(lambda: (out / ".unfinished").exists() or run.done())
        home.rename(home.with_name("gone"))
        flags = (*LOOPBACK, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        return run, {name: self._start("-c", WORKER, name, self._address, *flags) for name in hosts}

    def _start(self, *arguments):
        process = subprocess.Popen([sys.executable, *arguments], cwd=self.folder, stderr=subprocess.DEVNULL)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    (tmp_path / "away").mkdir()
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")  # Dask may try a dead worker for 30 s
    with ExitStack() as stack:
        yield Cluster(tmp_path / "away", stack)


def test_solvers_as_their_authors_wrote_them_give_the_same_rows_on_a_cluster_without_their_folders(cluster, tmp_path):
    needs("octave")
    needs("cc")
    home = tmp_path / "home"
    shutil.copytree(PORTS, home / "library")
    (home / ".git").mkdir()
    write(home, "python/units.py", "SECOND = float(open('data/second.txt').read())")
    solvers = []
    for name, source in SCRIPTS.items():
        folder = write(home, name, source).parent
        write(folder, "data/second.txt", "1")
        write(folder, "results.txt", "mine")
        solvers.append(str(learnt(home / name, folder).file))
    suite, before = small_suite(home, 6), contents_of(home)
    local = lb.run(suite, solvers, timeout=300, jobs=1)
    remote = cluster.run_without(home, suite, solvers, ["left"])[0].result(timeout=120)

    ours, theirs = (untimed(each.results).drop(columns="machine") for each in (local, remote))
    assert_frame_equal(theirs, ours, check_exact=True)
    assert theirs.query("outcome == 'correct'").solver.nunique() == len(SCRIPTS)
    assert set(remote.results.machine) == {"left"}
    assert contents_of(tmp_path / "gone") == before


def test_a_cluster_that_loses_a_worker_and_has_no_files_gives_the_rows_of_a_local_run(cluster, tmp_path, monkeypatch):
    home, stalled = tmp_path / "home", cluster.folder / "stalled"
    suite = circle_suite(home, 1000, "solvers: [izzo2015, mine.py:solve]")
    circle_plugin(home, solve=STALLING)
    write(home, "helper.py", "")
    local = lb.run(suite, timeout=300, jobs=1)

    monkeypatch.setenv("ON_CLUSTER", "1")
    run, workers = cluster.run_without(home, suite)
    wait_until(stalled.exists)
    doomed = next(name for name, worker in workers.items() if worker.pid == int(stalled.read_text()))
    workers.pop(doomed).kill()
    remote = run.result(timeout=120)

    ours, theirs = (untimed(each.results).drop(columns="machine") for each in (local, remote))
    assert_frame_equal(theirs, ours, check_exact=True)
    assert theirs.outcome.value_counts().to_dict() == {"correct": 1999, "crashed": 1}
    assert set(remote.results.machine) == set(remote.manifest["machines"]) <= {"left", "right"}
    assert set(remote.results.machine[remote.results.problem == "299"]) == set(workers)
