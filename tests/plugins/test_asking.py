"""Finding a plug-in, and putting problems in its own words."""

import functools
import pickle
import shutil
import subprocess
import sys
import threading
from contextlib import closing
from dataclasses import replace

import numba
import numpy as np
import pytest

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.python.convention import LEADING, convention_of
from lambertbench._adapters.resolve import open_solver
from lambertbench._adapters.routines.convention import Argument, Convention
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import PROGRADE, RETROGRADE, SHORT, Problems
from lambertbench._interface.solver import Limits, SolveRequest
from support import lambertbench, write
from support.circle import circle_plugin, circle_suite
from support.here import graded, plugin_here
from support.workers import plugins_here

KINDS = """
    cases:
      - {id: plain, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 3}
      - {id: also plain, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 3, direction: retrograde, normal: [0, 0, -1]}
      - {id: long, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 3, direction: long}
      - {id: short and retrograde, mu: 1, r1: [1, 0, 0], r2: [0, -2, 1], tof: 3, direction: short}
      - {id: tilted pole, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 3, normal: [0, 9, 1]}
      - {id: low, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 40, revs: 1}
      - {id: high, mu: 1, r1: [1, 0, 0], r2: [0, 2, 1], tof: 40, revs: 1, path: high}
      - {id: polar, mu: 1, r1: [1, 0, 0], r2: [0, 0, 2], tof: 3, direction: long}
      - {id: opposite, mu: 1, r1: [1, 0, 0], r2: [-2, 0, 0], tof: 3, direction: retrograde, normal: [0, 1, 1]}
"""
SHAPES = """
    from lambertbench.solvers import izzo2015

    def bare(mu, r1, r2, tof):
        return izzo2015(mu, r1, r2, tof)

    def newer(mu, r1, r2, tof, M=0, is_prograde=True, is_low_path=True, full_output=False):
        return izzo2015(mu, r1, r2, tof, M, is_prograde, is_low_path, full_output=full_output)

    def worded(mu, r1, r2, tof, *, revs, direction, path):
        return izzo2015(mu, r1, r2, tof, revs, low_path=path == "low", direction=direction)

    def with_normal(mu, r1, r2, tof, prograde, normal):
        return izzo2015(mu, r1, r2, tof, prograde=prograde, normal=normal)
"""


def circular(mu, r1, r2, tof):
    return np.array([-r1[1], r1[0], 0.0]), np.array([-r2[1], r2[0], 0.0])


@plugins_here()
def test_each_signature_is_asked_all_that_it_can_express_and_no_more(tmp_path):
    write(tmp_path, "shapes.py", SHAPES)
    names = ("bare", "newer", "worded", "with_normal")
    solvers = [{"solver": f"{tmp_path}/shapes.py:{name}", "label": name} for name in names]
    run = lb.run(write(tmp_path, "kinds.yaml", KINDS), solvers)
    results = run.results
    assert set(results.outcome) == {"correct", "unsupported"}
    assert results[results.outcome == "unsupported"].groupby("solver").case.agg(list).to_dict() == {
        "bare": ["long", "short and retrograde", "tilted pole", "low", "high", "polar", "opposite"],
        "newer": ["polar", "opposite"],
        "worded": ["opposite"],
        "with_normal": ["low", "high"],
    }
    assert "`prograde`" in run.manifest["solvers"][0]["notes"][0]
    newer = results[(results.solver == "newer") & (results.outcome == "correct")]
    assert (newer.reported_tpi > 0).all()
    np.testing.assert_array_equal(newer.seconds_per_iteration, newer.seconds / newer.iterations)
    assert results[results.solver == "bare"].seconds_per_iteration.isna().all()


def test_short_is_not_translated_to_prograde_where_that_hangs_on_the_last_bit():
    problems = Problems.of(1, (0.1, 0.3, 0), [(0.1 * 7, 0.3 * 7, 1), (0.7, 2.2, 1)], 1, direction=SHORT)
    convention = convention_of(lambda mu, r1, r2, tof, prograde: None)
    assert geometry_of(problems).turn.all()
    refusals = [rows for rows, _ in convention.cannot_ask(problems, geometry_of(problems))]
    assert np.any(refusals, axis=0).tolist() == [True, False]


def test_a_path_that_is_told_by_the_way_goes_with_a_direction_that_is_told_by_the_sense():
    direction = Argument("prograde", "direction", values={"prograde": True, "retrograde": False})
    by_way = {"short low": 0, "short high": 1, "long low": 1, "long high": 0, "direct": 0}
    convention = Convention(
        (*LEADING, Argument("n", "revs"), direction, path := Argument("side", "path", values=by_way))
    )
    problems = Problems.of(1, (1, 0, 0), (0, 1, 0), 40, 1, [PROGRADE, RETROGRADE, SHORT])
    assert convention.askable(problems, geometry_of(problems)).all()
    words = convention.calls(problems, geometry_of(problems), {}).words.tolist()
    assert [(direction.chosen(each), path.chosen(each)) for each in words] == [(True, 0), (False, 1), (True, 0)]


@plugins_here()
def test_numba_gets_every_argument(tmp_path):
    @lb.plugin(name="kernel")
    @numba.njit
    def kernel(mu, r1, r2, tof, maxiter=35, spare=7):
        return (-r1[1], r1[0], 0.0), (-r2[1], r2[0], 0.0), maxiter + spare

    results = lb.run(circle_suite(tmp_path, head="settings: {maxiter: 100}"), kernel).results
    assert (set(results.solver), set(results.outcome), set(results.iterations)) == ({"kernel"}, {"correct"}, {107})

    graded(plugin_here(kernel)[1], Problems.of(1, (1, 0, 0), (0, 1, 0), 1))
    assert [signature[4:] for signature in kernel.signatures] == [(numba.int64, numba.int64)]  # none is Omitted


@plugins_here()
def test_closures_partials_labels_and_domains(tmp_path):
    offset = 20

    def counted(mu, r1, r2, tof, maxiter=1):
        return (*circular(mu, r1, r2, tof), offset + maxiter)

    narrow = lb.plugin(name="narrow", citation="Us", domain=lb.Domain(angle_deg=(0, 0.1)))(
        functools.partial(counted, maxiter=3)
    )
    solvers = [counted, {"solver": counted, "label": "patient", "settings": {"maxiter": 9}}, narrow]
    run = lb.run(circle_suite(tmp_path, 2, "settings: {maxiter: 5, atol: 1e-3}"), solvers)
    assert run.results.solver.tolist() == ["counted"] * 2 + ["patient"] * 2 + ["narrow"] * 2
    assert run.results.iterations[:5].tolist() == [25, 25, 29, 29, 23]
    assert run.results.outcome.tolist() == ["correct"] * 5 + ["unsupported"]
    assert run.manifest["solvers"][2]["citation"] == "Us"


def test_a_function_typed_into_an_unguarded_script_or_notebook(tmp_path):
    circle_suite(tmp_path)
    script = "import lambertbench as lb\nf = lambda mu, a, b, t: ([-a[1], a[0], 0], [-b[1], b[0], 0])\n"
    script += "print(*lb.run('circle.yaml', [f]).results.outcome)"
    done = subprocess.run([sys.executable, "-"], input=script, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["correct"] * 6
    assert sorted(path.name for path in tmp_path.iterdir()) == ["circle.csv", "circle.yaml"]


def test_files_are_relative_to_the_suite_and_modules_and_entry_points_load(tmp_path, monkeypatch):
    circle_plugin(tmp_path, "suite/methods/helper.py", solve="pass")
    write(tmp_path, "suite/methods/__init__.py", "")
    write(tmp_path, "suite/methods/mine.py", "from .helper import solve")
    circle_plugin(tmp_path, "site/published.py", solve="pass")
    write(tmp_path, "site/published-1.dist-info/METADATA", "Name: published\nVersion: 1\n")
    write(tmp_path, "site/published-1.dist-info/entry_points.txt", "[lambertbench.solvers]\ntheirs = published:solve\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    names = ["methods/mine.py:solve", "methods.helper:solve", "theirs"]
    results = lb.run(circle_suite(tmp_path / "suite", 1, f"solvers: {names}")).results
    assert (results.solver.tolist(), set(results.outcome)) == (names, {"correct"})


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import os\nimport not_installed", r"ModuleNotFoundError: No module named 'not_installed' \(line 2\)"),
        ("def solve(:", "SyntaxError"),
        ("def other(): pass", "no attribute 'solve'"),
        ("import os; os._exit(3)", "exited with status 3"),
        ("def solve(r1, r2, tof): pass", "must take mu, r1, r2 and tof"),
        ("def solve(mu, r1, r2, tof, guess): pass", "needs the argument guess"),
    ],
)
def test_a_plugin_that_cannot_be_used_is_named_before_any_work(tmp_path, source, cause):
    with pytest.raises(lb.BadInputError, match=rf"function solve of .*mine\.py.*{cause}"):
        lb.run("blacksburg", ["izzo2015", f"{write(tmp_path, 'mine.py', source)}:solve"], tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_command_exits_2_with_the_suites_line_for_each_bad_solver(tmp_path):
    write(tmp_path, "mine.py", "import not_installed")
    circle_suite(
        tmp_path, head="solvers:\n- mine.py:solve\n- izo2015\n- {solver: izzo2015, settings: {p_start: [1, 2]}}"
    )
    done = lambertbench("run", "circle.yaml", cwd=tmp_path)
    assert done.returncode == 2
    first, second, third = done.stderr.splitlines()
    assert all(words in first for words in ("circle.yaml:3:", "mine.py", "function solve", "not_installed"))
    assert "circle.yaml:4: unknown solver `izo2015`; did you mean `izzo2015`?" in second
    assert "circle.yaml:5: izzo2015 has no setting p_start" in third
    assert not (tmp_path / "runs").exists()


def test_a_setting_can_be_any_object_and_a_change_inside_it_is_a_new_run(tmp_path):
    class Knob:
        turns = 1

    def tuned(mu, r1, r2, tof, knob, scale, table):
        return (*circular(mu, r1, r2, tof), scale(knob.turns) + table[0, 0])

    knob, suite = Knob(), circle_suite(tmp_path, 1)
    solver = {"solver": tuned, "settings": {"knob": knob, "scale": lambda turns: 10 * turns, "table": {(0, 0): 3}}}
    for knob.turns in (1, 2):
        assert lb.run(suite, solver, tmp_path / "out", report=False).results.iterations[0] == 10 * knob.turns + 3
    with pytest.raises(lb.BadInputError, match="cannot send the setting knob"):
        lb.run(suite, {"solver": tuned, "settings": {"knob": threading.Lock()}})


@pytest.mark.parametrize(
    "keys",
    [{"name": 3}, {"version": 1.0}, {"domain": lb.Domain(max_revs="1")}, {"domain": lb.Domain(angle_deg=90)}],
)
def test_a_bad_declaration_is_refused_where_it_is_made(keys):
    with pytest.raises(lb.BadInputError, match="must be"):
        lb.plugin(**keys)


def test_suites_in_two_folders_can_name_the_same_plugin_but_not_two_alike(tmp_path):
    circle_plugin(tmp_path, solve="pass")
    case = "cases: [{id: a, mu: 1, r1: [1, 0, 0], r2: [0, 1, 0], tof: 1.5707963267948966}]"
    suites = [
        write(tmp_path, f"{name}/{name[0]}.yaml", f"solvers: [../mine.py:solve]\n{case}") for name in ("a", "b", "c/c")
    ]
    assert lb.run(suites[:2]).manifest["solvers"][0]["outcomes"] == {"correct": 2}
    circle_plugin(tmp_path, "c/mine.py", solve="tof += 1")
    with pytest.raises(lb.BadInputError, match="two different solvers"):
        lb.run(suites[1:])


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("cc"), reason="needs a C compiler")
def test_a_library_travels_to_its_place_beside_the_plugin_and_the_version_must_match(tmp_path):
    home = tmp_path / "home"
    source = write(home, "build/seven.c", "int seven(void) { return 7; }")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", source.with_suffix(".so"), source], check=True)
    body = "return r1, r2, library.seven()\nlibrary = ctypes.CDLL(os.path.dirname(__file__) + '/build/seven.so')"
    write(home, "mine.py", f"import ctypes, os\ndef solve(mu, r1, r2, tof): {body}")
    problems = Problems.of(1, (1, 0, 0), (0, 1, 0), 1)
    request = SolveRequest(problems, geometry_of(problems), {})
    with closing(open_solver(locate("mine.py:solve", home), {}, Limits())) as solver:
        abroad, mismatched = (pickle.loads(pickle.dumps(solver)) for _ in range(2))
    shutil.rmtree(home)
    assert abroad.answer(request).iterations.tolist() == [7]
    mismatched.bundle = replace(mismatched.bundle, version="2.0", tag="another run")
    with pytest.raises(lb.BadInputError, match=r"began with 2\.0"):
        mismatched.answer(request)
