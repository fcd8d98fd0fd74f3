"""An ordinary suite gives the same result as a clean one."""

import json
from fractions import Fraction

import jsonschema
import numpy as np
import pytest
import yaml

from lambertbench._core.problems import Problems
from lambertbench._sources.regimes import draw
from lambertbench._suites.model import Units
from lambertbench._suites.reading import BUNDLED, load_suite
from lambertbench._suites.writing import case_entry, suite_text
from support.in_process import lambertbench

CLEAN = """\
name: Orbite café  # Müller’s
cases:
  - id: a
    mu: 398600.4418
    r1: [7000.0, -0.00001, 0.0]
    r2: [0.0, 8000.0, 0.0]
    tof: 3600.0
    revs: 10
    direction: retrograde
    path: high
"""
PROBLEM = Problems.of(398600.4418, [7000, -1e-5, 0], [0, 8000, 0], 3600, 10, 1, 1)


def assert_clean(suite):
    assert (suite.name, suite.cases[0].id) == ("Orbite café", "a")
    np.testing.assert_equal(vars(suite.cases[0].problems.rows(0, 1).problems), vars(PROBLEM))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, line_end):
    assert_clean(load(CLEAN.replace("\n", line_end), encoding))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("398600.4418", "398_600.4418"),
        ("398600.4418", "3.986004418e5"),
        ("398600.4418", "'3.986004418D+05'"),
        ("-0.00001", "-1e-5"),
        ("-0.00001", "−1E−5"),
        ("-0.00001", "–.00001"),
        ("revs: 10", "revs: 010"),
        ("revs: 10", "revs: 1e1"),
        ("[0.0, 8000.0, 0.0]", "[0, +8000.]"),
        ("[0.0, 8000.0, 0.0]", "\n      - 0\n      - 8000"),
        ("tof: ", "TOF  :\xa0"),
        ("retrograde", "' Retrograde '"),
        ("path: high", "Path: Short-Period\n\t\n\t# a comment\n    normal: null"),
        ("cases:\n  - id: a", "solvers:\ncommon: &c {ID: a, TOF: 1}\ncases:\n  - <<: *c"),
        ("name:", "```yaml\n---\nname:"),
    ],
)
def test_ways_of_typing(load, clean, typed):
    assert_clean(load(CLEAN.replace(clean, typed)))


@pytest.mark.parametrize("indent", [None, 2, "\t"])
def test_json(load, indent):
    suite = yaml.safe_load(CLEAN) | {"$schema": "suite.schema.json"}
    suite["cases"][0]["source"] = "🚀/"
    loaded = load(json.dumps(suite, indent=indent))
    assert_clean(loaded)
    assert loaded.cases[0].source == "🚀/"


@pytest.mark.parametrize("name", ["no", "007", "1e3", "null", "1.10", "2020-01-01", "../Up"])
def test_an_id_is_kept_as_typed(load, name):
    assert load(CLEAN.replace("id: a", f"id: {name}")).cases[0].id == name


def test_any_code_page_will_do_for_a_comment(load):
    assert load("# Задача Ламберта\ncases: [{id: a, random: {regime: ordinary, count: 3}}]", "cp1251").name == "suite"


def test_units_are_converted_exactly(load):
    case = load("""
        cases:
          - id: a
            mu: 3.986e14 m^3/s^2
            r1: [7000 KM, 0.1 m, 0 km]
            r2: [1.1 AU, 3ft]
            tof: 76.1 min
            expect: {v1: [1 m/s, 3.6 km/h], within: 1e-3}
        """).cases[0]
    r2 = [float(Fraction("1.1") * Fraction("149597870.7")), 0.0009144, 0]
    np.testing.assert_equal(vars(case.problems.problem), vars(Problems.of(398600, [7000, 0.0001, 0], r2, 4566)))
    assert (case.expect.v1, case.units) == ((0.001, 0.001, 0), Units("km", "s"))


@pytest.mark.parametrize("mu", ["km3/s2", "km³/s²", "km**3 / s**2", "km^3 s^-2", "kilometers^3/second^2"])
def test_spellings_of_a_unit(rows, mu):
    assert rows(f"mu: 5 {mu}, r1: [1 km, 0 m], r2: [0 m, 1 km], tof: 2 Days").problems.mu == 5


def test_a_body_makes_bare_numbers_km_and_s(load):
    case = load("cases: [{id: a, body: Earth, r1: [7000, 0], r2: [0, 8e6 m], tof: 1 h}]").cases[0]
    problem = case.problems.problem
    assert (problem.mu, problem.r1[0, 0], problem.r2[0, 1], problem.tof) == (398600.4418, 7000, 8000, 3600)
    assert (case.units, load(CLEAN).cases[0].units) == (Units("km", "s"), None)


def test_solvers_settings_and_known_failures(load, tmp_path):
    suite = load("""
        solvers:
          - Mine.py:Solve
          - {solver: p_secant, label: Started, settings: {p_start: [0.8842, 1], ATOL: 1e-5}}
        settings:
          MaxIter: 2e2
          Order: '5'
          safe: true
        cases:
          - {id: a, random: {regime: ordinary, count: 1}, known_failures: [Started]}
          - {id: b, random: {regime: ordinary, count: 1}, known_failures: {Started: no hyperbolas}}
        """)
    assert [(entry.spec, entry.label, entry.settings, entry.folder, entry.place.line) for entry in suite.solvers] == [
        ("Mine.py:Solve", None, {}, tmp_path, 2),
        ("p_secant", "Started", {"p_start": [0.8842, 1], "atol": 1e-5}, tmp_path, 3),
    ]
    assert repr(suite.settings) == "{'maxiter': 200, 'Order': '5', 'safe': True}"
    assert {name: place.line for name, place in suite.settings_places.items()} == {"maxiter": 5, "Order": 6, "safe": 7}
    assert [case.known_failures for case in suite.cases] == [{"Started": ""}, {"Started": "no hyperbolas"}]


def test_a_written_suite_reads_back_bit_for_bit(load):
    odd = Problems.of(5e-324, [1e300, -0.0, 0], [-1e22, 0, 0], 1e-5, 0, 1, 1, [0, 0.1, 1])
    problems = Problems.join([draw("near_min_time", 1, 0, 6), odd])
    names = ["no", "1e3", "a: b #c", "null", "né\xa0e", "<<", "'\""]
    solvers, settings = ["a.py:f", {"solver": "b", "label": "1"}], {"atol": 1e-13, "p_start": (1.0, 2.0), "word": "1e3"}
    entries = [case_entry(name, problems, row) for row, name in enumerate(names)]
    suite = load(suite_text("found", entries, solvers=solvers, settings=settings, tolerance=1e-7))
    found = Problems.join([case.problems.problem for case in suite.cases])
    assert [column.tobytes() for column in vars(found).values()] == [c.tobytes() for c in vars(problems).values()]
    assert [case.id for case in suite.cases] == names
    assert (suite.settings, suite.tolerance) == (settings | {"p_start": [1, 2]}, 1e-7)
    assert [(entry.spec, entry.label) for entry in suite.solvers] == [("a.py:f", None), ("b", "1")]


def test_a_file_wins_over_a_bundled_suite_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "maps").mkdir()
    (tmp_path / "gauntlet").write_text(CLEAN, encoding="utf-8")
    assert (load_suite("maps").name, load_suite("gauntlet").name) == ("maps", "Orbite café")


def test_the_json_schema_accepts_the_bundled_suites_and_no_slips():
    schema = json.loads(lambertbench("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for text in [CLEAN, *(load_suite(name).text for name in BUNDLED)]:
        validator.validate(json.loads(json.dumps(yaml.safe_load(text), default=str)))
    for clean, slip in [("tof:", "toff:"), ("retrograde", "backwards"), ("cases:", "case:"), ("3600.0", "soon")]:
        assert not validator.is_valid(yaml.safe_load(CLEAN.replace(clean, slip)))
