import pickle
import shutil
import subprocess
import sys
from contextlib import closing

import numpy as np
import psutil
import pytest

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import open_solver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.solver import Limits, SolveRequest, attempt
from support import wait_until, write
from support.routines import PORTS, learnt, needs, results_of, small_suite

THREE = """
    cases:
      - {id: a, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1}
      - {id: fatal, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1.25}
      - {id: b, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 2}
"""


def c_solver(folder, deed=""):
    needs("cc")
    source = f"""
        #include <stdlib.h>
        #include "{PORTS / "bisect.c"}"
        int solve(double mu, double *r1, double *r2, double tof, double *v1, double *v2) {{
            if (tof == 1.25) {{ {deed}; }}
            return bisect(r1, r2, tof, mu, 1, v1, v2);
        }}
    """
    return write(folder, "mine.c", source)


@pytest.mark.parametrize(
    ("deed", "outcome"),
    [("abort()", "crashed"), ("exit(3)", "crashed"), ("for (volatile int k = 0;; k = 1)", "timed_out")],
)
def test_a_death_in_the_compiled_loop_costs_one_problem(deed, outcome, tmp_path):
    solver = learnt(c_solver(tmp_path, deed), tmp_path).file
    results = results_of(solver, tmp_path, write(tmp_path, "three.yaml", THREE), timeout=1)
    assert list(results.outcome) == ["correct", outcome, "correct"]


@pytest.mark.parametrize(
    ("name", "program", "source"),
    [
        ("mine.m", "octave", "function [p, q] = mine(a, b, t, gm)\nif t == 1.25, exit(1); end\n"
         "[p, q] = bisect(a, b, t, gm, 1);"),
        ("mine.mjs", "node", 'import { bisect } from "PORTS/bisect.js";\n'
         "export const mine = (a, b, t, gm) => t === 1.25 ? process.exit(1) : bisect(a, b, t, { gm });"),
        ("mine.f90", "gfortran", "subroutine mine(a, b, t, gm, p, q)\nuse transfers\n"
         "real(8) a(3), b(3), t, gm, p(3), q(3)\n"
         "if (t == 1.25d0) stop\ncall bisect(gm, a, b, t, .false., p, q, i)\nend"),
    ],
    ids=["Octave", "Node", "Fortran"],
)  # fmt: skip
def test_exit_and_stop_cost_one_problem(name, program, source, tmp_path):
    needs(program)
    solver = learnt(write(tmp_path, name, source.replace("PORTS", str(PORTS))), tmp_path, others=[PORTS]).file
    results = results_of(solver, tmp_path, write(tmp_path, "three.yaml", THREE))
    assert list(results.outcome) == ["correct", "crashed", "correct"]


def test_the_compiler_is_recorded_and_a_changed_header_changes_the_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setenv("CFLAGS", "-O1")
    source, header = c_solver(tmp_path, "tof *= FACTOR"), write(tmp_path, "factor.h", "#define FACTOR 1\n")
    source.write_text('#include "factor.h"\n' + source.read_text())
    solver, suite = learnt(source, tmp_path).file, write(tmp_path, "three.yaml", THREE)
    monkeypatch.delenv("CFLAGS")
    before = lb.run(suite, str(solver), jobs=1)
    header.write_text("#define FACTOR 2\n")
    after = lb.run(suite, str(solver), jobs=1)
    assert before.manifest["solvers"][0]["version"].endswith("with -O1")
    assert before.manifest["fingerprint"] != after.manifest["fingerprint"]
    assert (list(before.results.outcome), list(after.results.outcome)) == (
        ["correct"] * 3,
        ["correct", "wrong", "correct"],
    )


def test_a_compile_error_is_shown_as_the_compiler_gave_it(tmp_path):
    with pytest.raises(lb.BadInputError, match=r"(?s)mine\.c:4.*error.*nonsense"):
        learnt(c_solver(tmp_path, "tof = nonsense"), tmp_path)


@pytest.mark.parametrize(
    ("name", "cure"), [("bisect.f90", "install gfortran"), ("bisect.m", "octave"), ("bisect.js", "nodejs")]
)
def test_a_missing_tool_gets_one_line(name, cure, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(lb.BadInputError, match=cure) as refusal:
        learnt(PORTS / name, tmp_path)
    assert "\n" not in str(refusal.value)


def test_a_shim_is_written_and_once_completed_is_a_solver(tmp_path):
    needs("c++")
    source = f"""
        #include <functional>
        #include "{PORTS / "bisect.c"}"
        bool hard(std::function<double *(int)> vector, double tof, double mu, int way) {{
            return !bisect(vector(0), vector(1), tof, mu, way, vector(2), vector(3));
        }}
    """
    with pytest.raises(lb.BadInputError, match=r"(?s)its vector is.*complete .*shim\.cpp"):
        learnt(f"{write(tmp_path, 'hard.cpp', source)}:hard", tmp_path)
    shim = tmp_path / "learnt" / "shim.cpp"
    call = """
        double *all[] = {(double *)r1, (double *)r2, v1, v2};
        int way = (r1[0] * r2[1] > r1[1] * r2[0]) == (direction == LAMBERTBENCH_PROGRADE) ? 1 : -1;
        if (!hard([&](int k) { return all[k]; }, tof, mu, way)) return LAMBERTBENCH_REFUSED; //"""
    shim.write_text(shim.read_text().replace("#error", call))
    suite = small_suite(tmp_path, 8, ("ordinary", "multi_rev"))
    expected = ["correct"] * 8 + ["unsupported"] * 8
    assert (
        list(results_of(learnt(f"{shim}:solve_for_lambertbench", tmp_path).file, tmp_path, suite).outcome) == expected
    )

    subprocess.run(["c++", "-shared", "-fPIC", "-o", tmp_path / "libmine.so", shim], check=True)
    assert list(results_of(tmp_path / "libmine.so:solve_for_lambertbench", tmp_path, suite).outcome) == expected


@pytest.mark.usefixtures("fresh_workers")
def test_a_command_is_a_solver_whose_children_are_limited_and_ended(tmp_path):
    program = f"""
        import subprocess, sys
        sys.path.append({str(PORTS)!r})
        from bisection import bisect
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], stdout=subprocess.DEVNULL)
        open({str(tmp_path / "children")!r}, "a").write(f"{{child.pid}} ")
        print("a banner")
        for line in sys.stdin:
            mu, *ends, tof = map(float, line.split()[:8])
            if tof == 1.25:
                subprocess.run([sys.executable, "-c", "import time; x = b'x' * 600_000_000; time.sleep(60)"])
            v1, v2 = bisect(ends[:3], ends[3:], tof, mu)
            print("ok", *v1, *v2, 56)
    """
    command = f"command:{sys.executable} {write(tmp_path, 'mine.py', program)}"
    results = results_of(command, tmp_path, write(tmp_path, "three.yaml", THREE), memory_gb=0.4, timeout=30)
    assert list(results.outcome) == ["correct", "crashed", "correct"]
    assert "memory limit" in results.message[1]
    assert results.iterations[0] == 56

    def is_alive(number):
        return psutil.pid_exists(number) and psutil.Process(number).status() != psutil.STATUS_ZOMBIE

    children = list(map(int, (tmp_path / "children").read_text().split()))
    assert children
    wait_until(lambda: not any(map(is_alive, children)), 20)


@pytest.mark.parametrize("name", ["bisect.c", "bisection.py"])
def test_a_routine_travels_to_a_machine_that_lacks_its_files(name, tmp_path):
    needs("cc")
    home = tmp_path / "home"
    home.mkdir()
    file = learnt(shutil.copy(PORTS / name, home), tmp_path).file
    with closing(open_solver(locate(str(file)), {}, Limits())) as solver:
        shipped = pickle.dumps(solver)
    shutil.rmtree(home)
    problem = Problems.of(1, (1, 0, 0), (0, 1, 0), np.pi / 2)
    answers = attempt(pickle.loads(shipped), SolveRequest(problem, geometry_of(problem), {}))
    assert answers.v1[0] == pytest.approx([0, 1, 0], abs=1e-12)
