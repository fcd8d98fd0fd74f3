"""A bad suite is refused with its line and its cause, and a huge one before it costs anything."""

import tracemalloc

import pytest

from lambertbench._suites import limits
from lambertbench._suites.reading import load_suite, parse_suite
from lambertbench.solvers._status import BadInputError
from support.in_process import lambertbench

GOOD = """\
tolerance: 1e-9
cases:
  - id: one
    mu: 1
    r1: [1, 0, 0]
    r2: [0, 2, 0]
    tof: 5
  - id: plane
    grid:
      radius_ratio: 2
      angle_deg: {from: 10, to: 350, count: 5}
      tof: [1, 2]
  - id: sample
    random: {regime: near_180, count: 10, seed: 1}
"""


@pytest.mark.parametrize(
    ("good", "bad", "line", "cause"),
    [
        ("tof: 5", "tof: 0", 7, "tof must be positive"),
        ("tof: 5", "tof: .nan", 7, "finite"),
        ("tof: 5", "tof: 1e999", 7, "range of a double"),
        ("tof: 5", "tof: 1,5", 7, "decimal point"),
        ("tof: 5", "tof: 1:30", 7, "not a number"),
        ("tof: 5", "tof:", 7, "has no value"),
        ("tof: 5", "toff: 5", 7, "unknown key `toff` in the case; did you mean `tof`?"),
        ("tof: 5", "tof: 5\n    M: 1", 8, "did you mean `revs`?"),
        ("tof: 5", "tof: 5\n    TOF: 6", 8, "duplicate key `TOF`, first given on line 7"),
        ("tof: 5", "tof: 5\n    revs: 1.5", 8, "whole number"),
        ("tof: 5", "tof: 5\n    revs: 1e12", 8, "limit of 1,000,000"),
        ("tof: 5", "tof: 5\n    direction: retro", 8, "did you mean `retrograde`?"),
        ("tof: 5", "tof: 5\n    body: earth", 3, "both `mu` and `body`"),
        ("tof: 5", "tof: [5, 6]\n    expect: {v1: [1, 0], within: 0.1}", 3, "several flight times"),
        ("tof: 5", "tof: [1,500, 20]", 7, "`1,500` may be one number or two"),
        ("tof: 5", "<<: {tof: 5}\n    <<: {tof: 6}", 8, "that on line 7 both give `tof`"),
        ("tof: 5", "tof: 5 Myr", 7, "mega or milli"),
        ("tof: 5", "tof: 5 km", 7, "`km` is not a unit for a time"),
        ("tof: 5", "tof: 5 s**9**9**9", 7, "cannot read the unit"),
        ("tof: 5", "tof: !!python/name:os.system 5", 7, "tag"),
        ("    tof: 5", "\ttof: 5", 7, "tab in the indentation"),
        ("    tof: 5\n", "", 3, "needs the key `tof`"),
        ("    mu: 1\n", "", 3, "needs the key `mu`"),
        ("mu: 1", "mu: -1", 4, "mu must be positive"),
        ("mu: 1", "mu: *nothing", 4, "alias"),
        ("mu: 1", "mu: \x07", 4, "control character"),
        ("[1, 0, 0]", "[0, 0, -0.0]", 5, "r1 is the zero vector"),
        ("[1, 0, 0]", "[1, 0, 0, 0]", 5, "two or three components"),
        ("[1, 0, 0]", "[1 nm, 0]", 5, "nautical miles"),
        ("[1, 0, 0]", "[1, 0, 0", 6, "starts on line 5"),
        ("[0, 2, 0]", "[2, 0, 0]", 3, "same way"),
        ("[0, 2, 0]", "[-2, 0, 0]", 3, "give a `normal`"),
        ("[0, 2, 0]", "[0, 0, 2]", 3, "short or long"),
        ("id: plane", "id: one", 8, "duplicate id `one`, first used on line 3"),
        ("grid:", "gird:", 9, "did you mean `grid`?"),
        ("to: 350", "to: 400", 11, "revolutions go in `revs`"),
        ("count: 5", "count: 1", 11, "both ends"),
        ("from: 10,", "from: 0, scale: log,", 11, "positive ends"),
        ("count: 5", "count: 1e12", 11, "limit"),
        ("tof: [1, 2]", "tof: [1, 1.0]", 12, "same value"),
        ("tof: [1, 2]", "tof: 1\n      time_gooding: 1", 8, "one of `tof` and `time_gooding`"),
        ("tof: [1, 2]", "tof: 1\n      direction: short", 8, "not every `angle_deg` is the short way"),
        ("near_180", "near_18", 14, "did you mean `near_180`?"),
        ("count: 10", "count: 1e12", 14, "limit"),
        ("random: {regime: near_180, count: 10, seed: 1}", "table: absent.csv", 14, "no table file `absent.csv`"),
        ("tolerance: 1e-9", "tolerance: 0", 1, "positive"),
        ("tolerance: 1e-9", "settings: {maxiter: 0}", 1, "maxiter must be a whole number"),
        ("tolerance: 1e-9", "tolerance: 1e-9\n---", 3, "second document"),
        (GOOD, "# nothing", 1, "empty"),
        (GOOD, "cases: []", 1, "one or more cases"),
    ],
)
def test_one_slip_is_one_fault(load, faults, good, bad, line, cause):
    [(found_line, found_cause)] = faults(load, GOOD.replace(good, bad))
    assert found_line == line
    assert cause in found_cause


def test_all_faults_are_listed_at_once_in_order(load, faults):
    text = GOOD.replace("tolerance", "tolerence").replace("mu: 1", "mu: 0").replace("tof: 5", "tof: x")
    text = text.replace("id: sample", "id: one").replace("ratio: 2", "ratio: -2").replace("seed: 1", "sed: 1")
    assert [line for line, _ in faults(load, text)] == [1, 4, 7, 10, 13, 14]


def test_an_unknown_solver_is_listed_with_the_other_faults(faults):
    def check(request):
        if request.spec != "known":
            raise BadInputError(f"no solver {request.spec}")

    found = faults(parse_suite, "solvers: [known, other]\n" + GOOD.replace("mu: 1", "mu: 0"), "a.yaml", None, check)
    assert found == [(1, "no solver other"), (5, "mu must be positive, not 0")]


def test_bare_numbers_do_not_mix_with_units(load, faults):
    found = faults(load, GOOD.replace("tof: 5", "tof: 76 min"))
    assert {line for line, _ in found} == {4, 5, 6}
    assert all("`76 min` on line 7" in cause for _, cause in found)


def test_a_name_in_an_unknown_code_page_is_not_guessed_at(load, faults):
    assert faults(load, f"name: Ламберт\n{GOOD}", "cp1251") == [
        (1, "name is in an unknown code page; save the file as UTF-8")
    ]


def test_a_missing_file_names_the_nearest_bundled_suite(faults):
    assert "`blacksburg`" in faults(load_suite, "blacksberg")[0][1]


def bomb(level):
    return "x-0: &a0 {a: 1}\n" + "".join(f"x-{n + 1}: &a{n + 1} {level(f'*a{n}')}\n" for n in range(40)) + GOOD


HUGE_GRID = "{id: a, grid: {radius_ratio: &r {from: 1, to: 2, count: COUNT}, angle_deg: *r, tof: *r}}"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        pytest.param(bomb(lambda alias: f"[{', '.join([alias] * 9)}]"), "aliases expand", id="aliases"),
        pytest.param(bomb(lambda alias: f"{{<<: [{', '.join([alias] * 9)}]}}"), "aliases expand", id="merges"),
        pytest.param(bomb(lambda alias: f"[{alias}]"), "nesting", id="deep aliases"),
        pytest.param("cases: &a [*a]", "no finished anchor", id="cycle"),
        pytest.param("cases: " + "[" * 100_000, "nesting", id="brackets"),
        pytest.param(f"cases: [{HUGE_GRID.replace('COUNT', '1e6')}]", "over the limit", id="cells"),
    ],
)
def test_a_limit_is_met_before_memory_is_spent(load, faults, text, cause):
    load(GOOD)
    tracemalloc.start()
    found = faults(load, text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert cause in found[0][1]
    assert peak < 3e6


def test_a_file_past_the_size_limit_is_refused(tmp_path, faults):
    with (tmp_path / "big.yaml").open("wb") as file:
        file.truncate(limits.SUITE_BYTES + 1)
    assert "limit of 8 MiB" in faults(load_suite, tmp_path / "big.yaml")[0][1]


def test_a_billion_cells_are_within_the_limits(load):
    source = load(f"cases: [{HUGE_GRID.replace('COUNT', '1000')}]").cases[0].problems
    assert source.rows(10**9 - 1, 10**9).problems.tof.tolist() == [2]


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("tof: 5", "tof: -5", "bad.yaml:7: tof must be positive"),
        ("tolerance: 1e-9", "solvers: [izo2015]", "bad.yaml:1: "),
    ],
)
def test_the_command_exits_2_and_writes_nothing(tmp_path, good, bad, message):
    (tmp_path / "bad.yaml").write_text(GOOD.replace(good, bad), encoding="utf-8")
    done = lambertbench("run", "bad.yaml", "--out", "out", cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bad.yaml"]


@pytest.mark.parametrize(("opening", "item", "closing"), [("[", "1,", "]"), ("\n", "  - 1\n", "")])
def test_too_long_a_list_is_refused_before_it_is_parsed(load, faults, opening, item, closing):
    [(_, cause)] = faults(load, f"cases: {opening}{item * 1_000_001}{closing}\nnot: valid: YAML")
    assert "more than the limit of 1,000,000 values" in cause
