"""Tables of problems and of answers."""

import numpy as np
import pytest

from lambertbench._core.problems import Problems
from lambertbench._suites.answers import read_answers
from lambertbench._suites.tables import read_table
from support import DATA, problems_of, read_rows

CLEAN = """\
id,mu,r1x,r1y,r1z,r2x,r2y,r2z,tof,revs,direction,path,normalx,normaly,normalz
café,398600.4418,7000.5,0.1,0,-12.25,8000,1,4.56e+03,1,short,high,,,
007,1,1,0,0,-2,0,0,1.5e-05,0,retrograde,low,0,0,1
"""
PROBLEMS = Problems.of(
    [398600.4418, 1],
    [[7000.5, 0.1, 0], [1, 0, 0]],
    [[-12.25, 8000, 1], [-2, 0, 0]],
    [4560, 1.5e-5],
    [1, 0],
    [2, 1],
    [1, 0],
    [[np.nan] * 3, [0, 0, 1]],
)
ANSWERS = "id,v1x,v1y,v1z,v2x,v2y,v2z,iterations,seconds,message\n"


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return saved


def by_row(change):
    return "".join(change(line.split(",")) + "\n" for line in CLEAN.splitlines())


def assert_clean(table):
    assert table.ids.to_pylist() == ["café", "007"]
    np.testing.assert_equal(vars(table.problems), vars(PROBLEMS))


FORMS = {
    "clean": CLEAN,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "single spaces": CLEAN.replace(",", " "),
    "aligned right": by_row(lambda cells: "".join(cell.rjust(14) for cell in cells)),
    "aligned with gaps": by_row(lambda cells: "".join(cell.ljust(14) for cell in reversed(cells))),
    "quoted": by_row(lambda cells: ",".join(f'"{cell}"' for cell in cells)),
    "spaced quotes": by_row(lambda cells: ", ".join(f'"{cell}"' for cell in cells)),
    "stray spaces": CLEAN.replace(",", " , "),
    "other order, extra columns": by_row(lambda cells: ",".join(["note", *reversed(cells), "condition"])),
    "letter case": CLEAN.replace("r1x", "R1_X").replace("tof", "TOF").replace("short", "Short"),
    "title and comments": "Cases; March, 2021\n# id, mu, r1x and so on\n\n" + CLEAN.replace("\n0", "\n# next, 1\n0"),
    "underlined header": by_row(lambda cells: f"|{'|'.join(cells)}|").replace("\n", f"\n|{'---|' * 15}\n", 1),
    "a name that starts with a mark": by_row(lambda cells: ",".join(["#1" if "1" in cells else "name", *cells])),
    "a gap and two words": by_row(
        lambda cells: "".join(cell.ljust(14) for cell in [*cells, "note" if "id" in cells else "it has 2 burns"])
    ),
    "commented header": f"# {CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,,,,,,,,,,\n  \n"),
    "header repeated": CLEAN.replace("\n007", f"\n{CLEAN.splitlines()[0]}\n007"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "trailing blanks left off": CLEAN.replace(",,,", ""),
    "Fortran": CLEAN.replace("4.56e+03", "0.456D+04").replace("1.5e-05", "+1.5d-005").replace(",,,", ",NaN,NaN,NaN"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "other names": CLEAN.replace("revs", "num_revs (count)").replace("mu", "GM").replace("tof", "dt"),
    "totals": CLEAN + "Total,,,,,,,,4560.000015,,,,,,\n",
    "other words": CLEAN.replace("high", "short_period").replace(",0,retrograde,low", ",,retrograde,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_table(saved, form):
    assert_clean(read_table(saved(FORMS[form])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_of_a_table(saved, encoding):
    assert_clean(read_table(saved(CLEAN.replace("\n", "\r\n"), encoding)))


def test_the_gauntlet_survives_bit_for_bit_with_its_regimes():
    rows, found = read_rows("gauntlet.csv"), read_table(DATA / "gauntlet.csv").rows(100, 600)
    np.testing.assert_equal(vars(found.problems), vars(problems_of(rows[100:])))
    assert found.regime.to_pylist() == [row["regime"] for row in rows[100:]]


def test_a_table_is_found_beside_its_suite_and_is_part_of_its_digest(load, saved):
    digests = set()
    for tof in (600, 700):
        saved(f"r1x,r1y,r1z,r2x,r2y,r2z,tof\n7000,0,0,0,7000,0,{tof}\n")
        suite = load("cases: [{id: a, body: earth, table: table.csv}]")
        found = suite.cases[0].problems.rows(0, 1)
        assert (found.problems.mu, found.problems.tof, found.ids.to_pylist()) == (398600.4418, tof, ["0"])
        digests.add(suite.digest)
    assert len(digests) == 2


@pytest.mark.parametrize(
    ("good", "bad", "line", "cause"),
    [
        ("1.5e-05", "0", 3, "tof must be positive"),
        ("1.5e-05", "nan", 3, "tof must be finite"),
        ("1.5e-05", "", 3, "tof has no value"),
        ("1.5e-05", "5 s", 3, "tof: `5 s` is not a number"),
        ("1.5e-05", "1,5e-05", 3, "16 cells, but the header has 15"),
        ("1.5e-05", '"1,500"', 3, "thousands separator"),
        ("007,1,1", "007,-1,1", 3, "mu must be positive"),
        ("007,1,1", "\n\n007,1,0", 5, "r1 is the zero vector"),
        ("007", "café", 3, "duplicate id `café`, first used on line 2"),
        ("007", "", 3, "no id"),
        ("007", '"007', 3, "never closed"),
        ("low,0,0,1", "low,,,", 3, "give a `normal`"),
        ("low,0,0,1", "low,0,,1", 3, "normaly has no value"),
        ("1,short", "1.5,short", 2, "revs must be a whole number"),
        ("short", "shrot", 2, "did you mean `short`?"),
        ("tof,", "tof [min],", 1, "mu needs one"),
        ("tof,", "tof [km],", 1, "`km` is not a unit for a time"),
        ("tof,revs", "dt,N", 1, "columns: {revs: N}"),
        ("revs", "TOF", 1, "duplicate column `tof`"),
        (CLEAN, CLEAN.splitlines()[0], 1, "no problems"),
        (CLEAN, "1,2,3", 1, "no line names the columns"),
        (CLEAN, "PK\x03\x04", None, "spreadsheet"),
    ],
)
def test_one_slip_in_a_table_is_one_fault(saved, faults, good, bad, line, cause):
    [(found_line, found_cause)] = faults(read_table, saved(CLEAN.replace(good, bad)))
    assert found_line == line
    assert cause in found_cause


def test_a_lost_cell_does_not_shift_the_others(saved, faults):
    text = "mu r1x r1y r1z r2x r2y r2z tof revs\n1 1 0 0 0 1 0 20 1\n1 1 0 0 1 0 20 1\n"
    assert (3, "this row has 8 cells, but the header has 9") in faults(read_table, saved(text))


HEAD, SWAPPED, ROW = "mu r1x r1y r1z r2x r2y r2z tof", "mu r2x r2y r2z r1x r1y r1z tof", "1 2 3 4 5 6 7 8"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"{ROW}\n{HEAD}\n{ROW}", 1, "above the header on line 2"),
        (f"{HEAD}\n{ROW}\n{SWAPPED}\n{ROW}", 3, "`r2x` is not a number"),
        (f"# {HEAD}\n{ROW}\n# {SWAPPED}\n{ROW}", 3, "not those of the header on line 1"),
        (f"# Columns: {HEAD} revs\n{ROW} 1", 2, "counting `Columns:`"),
        (f"{HEAD} [min]\n{ROW}", 1, "mu needs one"),
        (f'{HEAD} note\n{ROW} "\n{ROW} "'.replace(" ", ","), 2, "takes in the next row"),
        (f"{HEAD.replace('mu', 'GM')}\n2{ROW}", 2, "mu is 21.0, but the suite's case has 1.0"),
    ],
)
def test_no_row_or_column_is_lost_or_moved(saved, faults, text, line, cause):
    assert any(at == line and cause in found for at, found in faults(read_table, saved(text), 1.0))


def test_a_table_does_not_take_a_mu_with_units(load, saved, faults):
    saved("r1x,r1y,r1z,r2x,r2y,r2z,tof\n7e6,0,0,0,7e6,0,600\n")
    [(_, cause)] = faults(load, "cases: [{id: a, mu: 3.986e14 m^3/s^2, table: table.csv}]")
    assert "a table's numbers have none" in cause


def test_a_flood_of_faults_is_cut_short(saved, faults):
    found = faults(read_table, saved("mu,r1x,r1y,r1z,r2x,r2y,r2z,tof\n" + "1,1,0,0,0,1,0,x\n" * 500))
    assert [line for line, _ in found] == [*range(2, 102), None]


def test_answers_tell_a_refusal_from_a_nan(saved):
    rows = 'a/0,1,2,3,4,5,6,3,1e-6,\n#a/1,nan,0,0,0,0,0,-1,,"one\ntwo"\nb,,,,,,,250,,gave up, sorry\nc\n'
    answers = read_answers(saved(ANSWERS + rows))
    assert answers.ids.to_pylist() == ["a/0", "#a/1", "b", "c"]
    assert (answers.v1[0].tolist(), answers.v2[0].tolist()) == ([1, 2, 3], [4, 5, 6])
    assert answers.empty.tolist() == [False, False, True, True]
    assert answers.iterations.tolist() == [3, -1, 250, -1]
    np.testing.assert_equal(answers.seconds, [1e-6, np.nan, np.nan, np.nan])
    assert answers.messages.to_pylist() == [None, "one\ntwo", "gave up, sorry", None]
    assert answers.lines.tolist() == [2, 3, 5, 6]


def test_a_row_of_nans_is_no_comment(saved):
    assert read_answers(saved(f"{ANSWERS}#1{',NaN' * 6},,,\n")).empty.tolist() == [False]


NUMBERS = dict.fromkeys(["NaN", "-nan", "-nan(ind)", "nan(0x8000)", "1.#QNAN0", "-1.#IND00", "NaNQ"], np.nan)
NUMBERS |= {"Inf": np.inf, "+Infinity": np.inf, "-1.#INF00": -np.inf, "0.1234-100": 0.1234e-100, "0x1.8p-1": 0.75}


@pytest.mark.parametrize("printed", NUMBERS)
def test_numbers_as_other_languages_print_them(saved, printed):
    answers = read_answers(saved(f"{ANSWERS}a,{printed},1,1,1,1,1,,,\n"))
    np.testing.assert_equal((answers.v1[0, 0], answers.empty[0]), (NUMBERS[printed], False))


@pytest.mark.parametrize("style", [repr, "{:.17g}".format, lambda x: f"{x:.16E}".replace("E", "D"), float.hex])
def test_any_double_survives(saved, style):
    values = np.random.default_rng(1).integers(0, 0x7FF << 52, (300, 6)).view(float) * [1, -1, 1, -1, 1, -1]
    rows = "".join(f"{index},{','.join(map(style, row))}\n" for index, row in enumerate(values.tolist()))
    answers = read_answers(saved(ANSWERS + rows))
    assert np.hstack([answers.v1, answers.v2]).tobytes() == values.tobytes()
    assert answers.digits == 17


@pytest.mark.parametrize(("style", "digits"), [("{:g}", 6), ("{:.4f}", 5), ("{:.9e}", 10)])
def test_the_digits_of_answers_are_counted(saved, style, digits):
    cells = ",".join(map(style.format, (7 / 3, -0.001 / 3, 0, 1, 0.5, 2 / 3)))
    assert read_answers(saved(f"{ANSWERS}a,{cells}\nb,nan,nan,nan,nan,nan,nan\n")).digits == digits


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,1,2,3,,,", "v2x has no value"),
        ("a,1,2,3,4,5,*******", "Fortran format"),
        ("a,1,2,3,4,5,6,2.5", "iterations must be a count"),
        ("a,1,5,2,5,3,5,4,5,5,5,6,5,,,", "decimal commas need semicolons"),
    ],
)
def test_doubtful_answers_are_refused(saved, faults, row, cause):
    [(line, found)] = faults(read_answers, saved(ANSWERS + row))
    assert line == 2
    assert cause in found
