"""Suites and solver files share one loader and one dumper."""

import math

import pytest

import lambertbench as lb
from lambertbench._adapters.routines.solver_file import read_solver_file
from lambertbench._suites.reading import parse_suite
from lambertbench._suites.writing import on_one_line

CASES = "cases: [{id: a, mu: 1, r1: [1, 0], r2: [0, 1], tof: 1}]\n"
ROUTINE = """\
routine: mine.py:solve
results: {v1: result}
arguments:
  - {name: mu, gets: mu}
  - {name: r1, gets: r1}
  - {name: r2, gets: r2}
  - {name: tof, gets: tof}
"""


@pytest.fixture
def solver_file(tmp_path):
    (tmp_path / "mine.py").write_text("def solve(mu, r1, r2, tof, knob): pass")
    return tmp_path / "mine.yaml"


def in_a_suite(typed):
    return parse_suite(f"settings: {{knob: {typed}}}\n{CASES}", "suite.yaml", None).settings["knob"]


def in_a_solver_file(typed, file):
    file.write_text(f"{ROUTINE}  - {{name: knob, value: {typed}}}\n", "utf-8")
    return read_solver_file(file)[0].convention.arguments[-1].value


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("050", 50),
        ("-08", -8),
        ("1_000", 1000),
        ("0x1F", 31),
        ("1e-5", 1e-5),
        ("2.", 2.0),
        ("!!float 2", 2.0),
        ("-.inf", -math.inf),
        (".NaN", math.nan),
        ("Yes", True),
        ("false", False),
        ("~", None),
        ("'050'", "050"),
        ("[Newton, null, 1]", ["Newton", None, 1]),
    ],
)
def test_a_value_is_the_same_in_a_suite_and_in_a_solver_file(typed, value, solver_file):
    assert repr(in_a_suite(typed)) == repr(in_a_solver_file(typed, solver_file)) == repr(value)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("{Tol: 1, tol: 2, long high: 3, max-iter: 4}", {"Tol": 1, "tol": 2, "long high": 3, "max-iter": 4}),
        ("' no\xa0root '", " no\xa0root "),
        ("[6,778, 0]", [6, 778, 0]),
        ("off", False),
    ],
)
def test_a_solver_file_hands_on_what_was_typed(typed, value, solver_file):
    assert in_a_solver_file(typed, solver_file) == value


@pytest.mark.parametrize(
    "text", ["050", "08", "1d5", "-.5", "0x1F", ".iNf", "nULL", "yEs", "off", "", "a\nb", "a\xa0b"]
)
def test_a_text_that_is_written_reads_back(text, solver_file):
    assert in_a_suite(on_one_line(text)) == in_a_solver_file(on_one_line(text), solver_file) == text


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", ":1: the file is empty; a solver file needs `routine`"),
        ("name: a\nroutine: !code b\n", ":2: the tag `!code` means nothing in a solver file"),
        ("name: a\n---\nname: b\n", ":3: .* one solver file"),
        ("name: a\nroutine: [b\n", ":2: this is not valid YAML"),
    ],
)
def test_a_solver_file_that_is_not_yaml_is_refused_by_line(text, complaint, solver_file):
    solver_file.write_text(text)
    with pytest.raises(lb.BadInputError, match=r"mine\.yaml" + complaint):
        read_solver_file(solver_file)
