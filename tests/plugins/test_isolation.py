"""A plug-in's misbehaviour costs only the problem that caused it."""

import signal
import sys
from contextlib import contextmanager

import psutil
import pytest

import lambertbench as lb
from lambertbench._adapters.workers import pool
from support import running_lambertbench, wait_until, write
from support.circle import SOLVER, circle_plugin, circle_suite

# A loop in C that holds the GIL, which no signal handler or thread of its process can interrupt.
COMPILED_HANG = "any(iter(bool, True))"


def run_mine(folder, function="solve", count=6, **options):
    return lb.run(circle_suite(folder, count), f"{folder / 'mine.py'}:{function}", **options).results


@pytest.mark.parametrize(
    ("misdeed", "outcome", "message"),
    [
        (COMPILED_HANG, "timed_out", "time limit of 1 s"),
        ("ctypes.string_at(0)", "crashed", "SIGSEGV" if sys.platform != "win32" else ""),
        ("os._exit(0)", "crashed", "exited with status 0"),
        ("np.ones(10**15)", "crashed", "MemoryError"),
        ("sys.exit('enough')", "refused", "SystemExit: enough"),
        ("return np.zeros(2), np.zeros(3)", "refused", "shape (2,) as v1"),
        ("return None", "refused", "returned None"),
        ("return r1 * 1j, r2", "refused", "complex"),
        ("warnings.warn('slippery')", "correct", "UserWarning: slippery"),
    ],
)
def test_neighbours_keep_their_results(tmp_path, misdeed, outcome, message):
    circle_plugin(tmp_path, solve=f"if tof == 0.003: {misdeed}")
    results = run_mine(tmp_path, timeout=1, probe="none")
    assert results.outcome.tolist() == ["correct", "correct", outcome, "correct", "correct", "correct"]
    assert message in results.message[2]
    assert results.message.drop(2).isna().all()


@pytest.mark.usefixtures("fresh_workers")
def test_runaway_memory_is_stopped(tmp_path):
    circle_plugin(tmp_path, solve="if tof == 0.003: [np.ones(10**6) for _ in range(400)] and time.sleep(60)")
    results = run_mine(tmp_path, memory_gb=0.25, timeout=60)
    assert results.outcome.tolist() == ["correct", "correct", "crashed", "correct", "correct", "correct"]
    assert "memory limit" in results.message[2]


@pytest.mark.usefixtures("fresh_workers")
def test_a_slow_leak_is_not_blamed_on_the_problem_that_meets_the_limit(tmp_path):
    circle_plugin(tmp_path, solve="globals()[tof] = np.ones(4 * 10**6); time.sleep(0.05)")
    assert set(run_mine(tmp_path, count=12, memory_gb=0.25, probe="none").outcome) == {"correct"}


def test_noise_and_scribbling_harm_nobody(tmp_path, capfd):
    body = "print('x' * 10**5); os.write(2, b'y'); sys.stdin.read(); "
    body += "v = circular(mu, r1, r2, tof); r1[:] = r2[:] = 7; return v"
    plugin = circle_plugin(tmp_path, rude=body, polite="pass")
    results = lb.run(circle_suite(tmp_path), [f"{plugin}:rude", f"{plugin}:polite", "izzo2015"]).results
    assert set(results.outcome) == {"correct"}
    assert set(results.r1x) == {1}
    assert "xx" not in capfd.readouterr().out


@pytest.mark.usefixtures("fresh_workers")
def test_import_first_call_and_late_compilation_are_outside_the_limit_and_the_time(tmp_path):
    source = """
        import numba
        from numba.extending import overload
        time.sleep(1.2)
        first = [True]

        def slow_to_compile(): pass

        @overload(slow_to_compile)
        def _():
            time.sleep(1.2)
            return lambda: None

        rare_branch = numba.njit(lambda: slow_to_compile())

        def solve(mu, r1, r2, tof):
            if first and first.pop(): time.sleep(1.2)
            if tof == 0.003: rare_branch()
            return (*circular(mu, r1, r2, tof), len(rare_branch.signatures))
    """
    write(tmp_path, "mine.py", SOLVER + write(tmp_path, "body", source).read_text())
    results = run_mine(tmp_path, timeout=1)
    assert set(results.outcome) == {"correct"}
    assert results.iterations.tolist() == [0, 0, 1, 1, 1, 1]
    assert results.seconds.max() < 1.2


def test_a_solver_that_hangs_everywhere_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "WARM_UP_SECONDS", 0.1)
    circle_plugin(tmp_path, solve=COMPILED_HANG)
    results = run_mine(tmp_path, count=3000, timeout=0.1, give_up_after=3)
    assert results.outcome.tolist() == ["timed_out"] * 3 + ["skipped"] * 2997


def test_giving_up_happens_at_the_same_row_on_any_number_of_cores(tmp_path):
    circle_plugin(tmp_path, solve="if tof in (0.06, 0.07, 0.08, 0.13): os._exit(1)")
    expected = ["correct"] * 59 + ["crashed"] + ["correct"] * 9 + ["crashed"] + ["skipped"] * 130
    for jobs in (1, 2):
        assert run_mine(tmp_path, count=200, give_up_after=2, jobs=jobs).outcome.tolist() == expected


def test_a_batch_is_halved_down_to_the_problems_at_fault(tmp_path):
    source = """
        import os, numpy as np, lambertbench as lb

        @lb.plugin(batch=True)
        def solve(mu, r1, r2, tof):
            if 0.002 in tof: os._exit(1)
            if 0.005 in tof: raise RuntimeError("stuck")
            return np.cross([0, 0, 1], r1), np.cross([0, 0, 1], r2), np.full(len(tof), 4)
    """
    write(tmp_path, "mine.py", source)
    results = run_mine(tmp_path)
    assert results.outcome.tolist() == ["correct", "crashed", "correct", "correct", "refused", "correct"]
    assert set(results.timing) == {"batch_mean"}
    assert results.iterations[5] == 4


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_no_worker_or_child_of_one_outlives_the_run(tmp_path, ending):
    spawn = "__import__('subprocess').Popen([sys.executable, '-c', 'import time; time.sleep(300)'])"
    circle_plugin(tmp_path, solve=f"if tof == 0.003: {spawn}; open('hanging', 'w'); {COMPILED_HANG}")
    arguments = ("run", circle_suite(tmp_path), "--solver", "mine.py:solve", "--timeout", 300, "--out", "out")
    with running_lambertbench(*arguments, cwd=tmp_path) as run:
        try:
            wait_until((tmp_path / "hanging").exists)
            family = psutil.Process(run.pid).children(recursive=True)
        finally:
            run.send_signal(getattr(signal, ending))
        _, errors = run.communicate(timeout=60)
    assert len(family) >= 3
    wait_until(lambda: all(map(is_gone, family)), 30)
    assert run.returncode != 0
    assert "Traceback" not in errors


def test_answers_are_read_before_another_thread_can_have_the_worker(tmp_path, monkeypatch):
    lend = pool.Pool.worker

    @contextmanager
    def lend_and_reuse_at_once(self):
        with lend(self) as worker:
            yield worker
        worker.buffer.clear(6)

    monkeypatch.setattr(pool.Pool, "worker", lend_and_reuse_at_once)
    circle_plugin(tmp_path, solve="pass")
    assert set(run_mine(tmp_path).outcome) == {"correct"}


@pytest.mark.usefixtures("fresh_workers")
def test_a_plugins_own_warning_filters_hold_and_the_shells_do_not(tmp_path, monkeypatch):
    source = """
        import types
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("once", FutureWarning)

        def solve(mu, r1, r2, tof):
            v1, v2 = circular(mu, r1, r2, tof)
            if tof == 0.001: v1 *= np.sqrt(-tof)
            if tof in (0.002, 0.003): warnings.warn("soon", FutureWarning)
            if tof == 0.004: warnings.warn("slippery")
            return types.SimpleNamespace(v1=v1, v2=v2, message="with no status" if tof == 0.005 else None)
    """
    write(tmp_path, "mine.py", SOLVER + write(tmp_path, "body", source).read_text())
    monkeypatch.setenv("PYTHONWARNINGS", "error")
    results = run_mine(tmp_path, count=5)
    assert results.outcome.tolist() == ["refused"] + ["correct"] * 4
    assert results.message[1:].tolist() == [*["FutureWarning: soon"] * 2, "UserWarning: slippery", "with no status"]
