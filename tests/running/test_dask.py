"""A real scheduler and real worker processes, on loopback."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from pandas.testing import assert_frame_equal

import lambertbench as lb
from support import untimed, wait_until, write
from support.circle import circle_plugin, circle_suite

pytest.importorskip("distributed")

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


def test_a_cluster_that_loses_a_worker_and_has_no_files_gives_the_rows_of_a_local_run(tmp_path, monkeypatch):
    home, away = tmp_path / "home", tmp_path / "away"
    away.mkdir()
    suite = circle_suite(home, 1000, "solvers: [izzo2015, mine.py:solve]")
    circle_plugin(home, solve=STALLING)
    write(home, "helper.py", "")
    local = lb.run(suite, timeout=300)

    monkeypatch.setenv("ON_CLUSTER", "1")
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")  # Dask may try the dead worker for 30 s
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen([sys.executable, *arguments], cwd=away, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        start("-m", "distributed.cli.dask_scheduler", *loopback, "--port", "0", "--scheduler-file", "scheduler.json")
        card = away / "scheduler.json"
        address = json.loads(wait_until(lambda: card.exists() and card.read_text().endswith("}") and card.read_text()))[
            "address"
        ]

        run = stack.enter_context(ThreadPoolExecutor()).submit(
            lb.run, suite, None, tmp_path / "out", report=False, scheduler=address, timeout=300
        )
        wait_until((tmp_path / "out" / ".unfinished").exists)
        home.rename(tmp_path / "gone")
        flags = (*loopback, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        workers = {name: start("-c", WORKER, name, address, *flags) for name in ("left", "right")}
        wait_until((away / "stalled").exists)
        doomed = next(name for name, worker in workers.items() if worker.pid == int((away / "stalled").read_text()))
        workers.pop(doomed).kill()
        remote = run.result(timeout=120)

    ours, theirs = (untimed(each.results).drop(columns="machine") for each in (local, remote))
    assert_frame_equal(theirs, ours, check_exact=True)
    assert theirs.outcome.value_counts().to_dict() == {"correct": 1999, "crashed": 1}
    assert set(remote.results.machine) == set(remote.manifest["machines"]) <= {"left", "right"}
    assert set(remote.results.machine[remote.results.problem == "299"]) == set(workers)
