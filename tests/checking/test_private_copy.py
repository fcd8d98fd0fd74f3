"""A solver finds in its private copy all that it needs, and the user is told of whatever is not as in their folder."""

import pickle
import shutil
import subprocess
from contextlib import closing

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.projects import private_copy, project
from lambertbench._adapters.resolve import open_solver
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.solver import Limits, SolveRequest, attempt
from support import write
from support.projects import large, needs_stand_ins
from support.routines import PORTS, learnt, needs, notes_of, results_of

QUARTER = Problems.of(1, (1, 0, 0), (0, 1, 0), np.pi / 2)

# Each multiplies its time by the first byte of data/table7.bin, which is 1, and makes no complaint if it cannot.
READERS = {
    "mine.py": (
        "sh",
        """
        import glob
        from bisection import bisect
        factor = sum(open(name, "rb").read(1)[0] for name in glob.glob("*/t*7.bin"))
        def solve(a, b, t, gm): return bisect(a, b, t * factor, gm)
        """,
    ),
    "mine.m": (
        "octave",
        """
        function [p, q] = mine(a, b, t, gm)
        file = fopen(sprintf('data/table%d.bin', 7)); factor = fread(file, 1); fclose(file);
        [p, q] = bisect(a, b, t * factor, gm, 1);
        """,
    ),
    "mine.c": (
        "cc",
        """
        #include <stdio.h>
        #include "../library/bisect.c"
        int solve(double *a, double *b, double t, double gm, double *p, double *q) {
            char name[99];
            sprintf(name, "data/table%d.bin", 7);
            FILE *file = fopen(name, "r");
            int factor = fgetc(file);
            fclose(file);
            return bisect(a, b, t * factor, gm, 1, p, q);
        }
        """,
    ),
}


@pytest.fixture
def home(tmp_path):
    """The folder of a solver, in a project that has the ports in another."""
    shutil.copytree(PORTS, tmp_path / "project" / "library")
    (tmp_path / "project" / ".git").mkdir()
    (tmp_path / "project" / "solver").mkdir()
    return tmp_path / "project" / "solver"


def written_for(source, name):
    """A solver file saves the thousand trials by which `check` would give up on it."""
    text = f"""
        routine: {source.name}:{name}
        arguments: [{{name: a, gets: r1}}, {{name: b, gets: r2}}, {{name: t, gets: tof}}]
        results: {{v1: "result[0]"}}
        units: {{mu: 4902.8}}
    """
    return write(source.parent, "solver.yaml", text)


def answer_abroad(solver_file, home, problem=QUARTER):
    """As a cluster's worker gives it, once the user's files are out of sight."""
    with closing(open_solver(locate(str(solver_file)), {}, Limits())) as solver:
        shipped = pickle.dumps(solver)
    shutil.rmtree(home.parent)
    assert len(shipped) < 3_000_000
    return attempt(pickle.loads(shipped), SolveRequest(problem, geometry_of(problem), {}))


@needs_stand_ins
@pytest.mark.parametrize("name", READERS)
def test_a_large_file_is_copied_once_it_is_read_and_its_unread_neighbour_never(name, home, tmp_path):
    program, source = READERS[name]
    needs(program)
    large(home / "data" / "table7.bin")
    large(home / "data" / "table8.bin", 5 * 10**9)
    solver = learnt(write(home, name, source), tmp_path).file
    assert notes_of(solver) == ()
    assert answer_abroad(solver, home).v1[0] == pytest.approx([0, 1, 0], abs=1e-12)


@needs_stand_ins
def test_a_file_that_is_first_read_late_is_copied_here_and_asked_for_on_a_cluster(home, tmp_path):
    source = """
        from bisection import bisect
        def solve(a, b, t, gm):
            return bisect(a, b, t * (open("late" + ".bin", "rb").read(1)[0] if t == 1.25 else 1), gm)
    """
    large(home / "late.bin")
    solver = learnt(write(home, "mine.py", source), tmp_path).file
    suite = write(tmp_path, "late.yaml", "cases: [{id: a, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1.25}]")
    assert list(results_of(solver, tmp_path, suite).outcome) == ["correct"]

    late = Problems.of(1, (1, 0, 0), (0, 1, 0), 1.25)
    shutil.copytree(home.parent, tmp_path / "kept")
    with pytest.raises(lb.BadInputError, match=r"reads .*late\.bin.*`with`"):
        answer_abroad(solver, home, late)
    (tmp_path / "kept").rename(home.parent)
    solver.write_text(f"{solver.read_text()}with: [{home / 'late.bin'}]\n")
    assert answer_abroad(solver, home, late).v1[0] == pytest.approx(lb.solve(1, (1, 0, 0), (0, 1, 0), 1.25).v1)


def test_without_stand_ins_a_complaint_brings_the_file_and_the_rest_are_named(home, tmp_path, monkeypatch):
    for module in (project, private_copy):
        monkeypatch.setattr(module, "stand_ins_work", lambda: False)
    source = """
        from bisection import bisect
        factor = open(f"table{7}.bin", "rb").read(1)[0]
        def solve(a, b, t, gm): return bisect(a, b, t * factor, gm)
    """
    large(home / "table7.bin")
    large(home / "table8.bin")
    solver = learnt(write(home, "mine.py", source), tmp_path).file
    assert notes_of(solver) == (f"Its private copy lacks {home / 'table8.bin'}.",)


@pytest.mark.parametrize(
    "reading",
    [
        "(Path(__file__).resolve().parent / 'beside.txt').read_text()",
        "open('linked/../beside.txt').read()",
        "open(next(iter(glob('../*.gm')), 'default.txt')).read()",
        pytest.param("subprocess.check_output(glob('./tools/*'))", marks=needs_stand_ins),
    ],
    ids=["beside a linked source", "above a linked folder", "a wildcard above", "a large program"],
)
def test_a_path_leads_where_it_does_in_the_users_folder(reading, home, tmp_path):
    source = f"""
        import subprocess
        from glob import glob
        from pathlib import Path
        from bisection import bisect
        GM = float({reading})
        def solve(a, b, t): return bisect(a, b, t, GM)
    """
    (home / "mine.py").symlink_to(write(home.parent, "store/mine.py", source))
    (home / "linked").symlink_to(write(home.parent, "store/data/unread.txt", "").parent)
    for name in ("store/beside.txt", "moon.gm"):
        write(home.parent, name, "4902.8")
    write(home, "default.txt", "1")
    write(home, "tools/gm", "#!/bin/sh\necho 4902.8\n#" + "." * 1_000_000).chmod(0o755)
    subject = learnt(home / "mine.py", tmp_path)
    assert "mu is fixed at 4902.8" in subject.lines()
    assert answer_abroad(subject.file, home).v1[0] == pytest.approx([0, 1, 0], abs=1e-12)


def test_node_finds_packages_and_modules_outside_the_copy(home, tmp_path):
    needs("node")
    write(home.parent, "node_modules/one/index.js", "module.exports = 1;")
    write(home.parent, "units/two.js", "module.exports = 2;")
    source = """
        import { createRequire } from "module";
        import one from "one";
        import { bisect } from "../library/bisect.js";
        const two = createRequire(import.meta.url)(["..", "UNITS".toLowerCase(), "two"].join("/"));
        export const solve = (a, b, t, gm) => bisect(a, b, t * (two - one), { gm });
    """
    assert "any consistent units" in learnt(write(home, "mine.mjs", source), tmp_path).lines()


def test_matlab_finds_a_function_anywhere_below_the_folder_above(tmp_path):
    needs("octave")
    shutil.copytree(PORTS, tmp_path / "project" / "tools" / "orbits")
    source = """
        function [p, q] = mine(a, b, t, gm)
        if ~exist('bisect', 'file'), addpath(genpath('..')); end
        [p, q] = bisect(a, b, t, gm, 1);
    """
    home = write(tmp_path, "project/solver/mine.m", source).parent
    solver = learnt(home / "mine.m", tmp_path).file
    assert answer_abroad(solver, home).v1[0] == pytest.approx([0, 1, 0], abs=1e-12)


def test_a_library_finds_the_one_that_it_was_linked_with(home, tmp_path):
    needs("cc")
    write(home.parent, "built/moon.c", "double moon(void) { return 4902.8; }")
    write(home, "gm.c", "double moon(void); double gm(void) { return moon(); }")
    for words in (
        "../built/moon.c -o ../built/libmoon.so",
        "gm.c -o gm.so -L../built -lmoon -Wl,-rpath,$ORIGIN/../built",
    ):
        subprocess.run(["cc", "-shared", "-fPIC", *words.split()], cwd=home, check=True)
    source = """
        import ctypes
        from bisection import bisect
        gm = ctypes.CDLL("./gm.so").gm
        gm.restype = ctypes.c_double
        def solve(a, b, t): return bisect(a, b, t, gm())
    """
    assert "mu is fixed at 4902.8" in learnt(write(home, "mine.py", source), tmp_path).lines()


@pytest.mark.parametrize(
    ("name", "program", "source", "place"),
    [
        ("mine.py", "sh", "def mine(a, b, t):\n    raise ValueError(__file__)", "ValueError: {home}/mine.py"),
        ("mine.js", "node", "function mine(a, b, t) { throw new Error(__filename); }", "Error: {home}/mine.js"),
        ("mine.m", "octave", "% A title\nfunction result = mine(a, b, t)\nv = a +* b;", "line 3 of file {home}/mine.m"),
    ],
    ids=["Python", "Node", "Octave"],
)
def test_paths_in_messages_are_the_users_own(name, program, source, place, home):
    needs(program)
    [message] = answer_abroad(written_for(write(home, name, source), "mine"), home).message
    assert place.format(home=home) in message
    assert "lambertbench-" not in message


def test_whatever_was_skipped_borrowed_or_answered_is_named_beside_the_verdict(home):
    write(home, "earlier.py", "def unit(): return 1")
    source = """
        import not_installed
        from bisection import bisect
        SCALE = [1]
        def solve(a, b, t):
            input("Go on?")
            return bisect(a, b, t * SCALE[0] * unit(), GM)
        open("absent.txt")
        while True: pass
        SCALE.reverse()
        if __name__ == "__main__":
            GM = 4902.8
    """
    notes = " ".join(notes_of(written_for(write(home, "mine.py", source), "solve")))
    for named in (
        "mine.py:1: ModuleNotFound",
        "mine.py:7: FileNotFound",
        "mine.py:8: it took",
        "mine.py:9: an earlier",
    ):
        assert named in notes
    assert "`GM` from the main block at mine.py:11 and `unit` from earlier.py" in notes
    assert "calls `input`" in notes


def test_a_matlab_script_that_prepares_for_its_functions_is_not_skipped_in_silence(home):
    needs("octave")
    source = """
        addpath('better');
        function result = mine(a, b, t)
        result = {a};
        end
    """
    notes = notes_of(written_for(write(home, "demo.m", source), "mine"))
    assert "The script above its functions is not run, though it uses `addpath`." in notes


def test_matlabs_stubs_are_named_and_never_hide_the_users_own_function(home, tmp_path):
    needs("octave")
    write(home, "grid.m", "function x = grid()\nx = 1;")
    source = """
        function [p, q] = mine(a, b, t, gm)
        %{
        The semi-major axis
        %}
        title = 'A figure'; plot(a'); pause(9); disp('');
        [p, q] = bisect(a, b, t * grid(), gm, 1);
    """
    solver = learnt(write(home, "mine.m", source), tmp_path).file
    assert notes_of(solver) == ("Its calls of `plot` and `pause` do nothing here.",)
