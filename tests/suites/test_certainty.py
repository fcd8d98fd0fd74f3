"""A guess about a table is certain, or it is a question."""

import json
from random import Random

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._errors import FileError
from support import write
from support.in_process import lambertbench
from support.tables import HEAD, ROW, TABLES, complaint, offered, read, refusal, table, with_line

LEO = "398600,7000,0,0,0,8000,0"
SUMS = "2,2,0,0,0,-4,0.6,81"


@pytest.mark.parametrize(
    ("text", "times", "said"),
    [
        (f"id,{HEAD}\na,{ROW}\nb,{ROW}\nTotal,{SUMS}", [40.5] * 2, "Line 4 holds totals, and is left out."),
        (f"id,{HEAD}\na,{ROW}\nb,{ROW}\nSumme:,,,,,,,,81", [40.5] * 2, "Line 4 holds totals, and is left out."),
        (f"{HEAD}\n{ROW}\n{ROW}\n{SUMS}", [40.5, 40.5, 81], "is not labelled as a total"),
        (f"id,{HEAD}\nmin,{LEO},3e3\nmax,{LEO},5e3\nmean,{LEO},4e3", [3e3, 5e3, 4e3], "is not labelled as a total"),
    ],
)
def test_a_last_row_is_left_out_only_with_the_label_and_the_sums(text, times, said):
    for found in (read(text), read(text, in_suite=True)):
        assert found.problems.tof.tolist() == times
        assert said in " ".join(found.reading)


@pytest.mark.parametrize(
    ("names", "cells", "asked", "field", "meant"),
    [
        ("duration,dt", "1500,10", "tof may be `dt` or `duration`", "tof", [10, 1500]),
        ("dt,transfer_time_min", "10,25", "tof may be", "tof", [10, 1500]),
        ("tof,m", "1500,750", "far more than the flight time allows", "revs", [750, 0]),
        ("tof,m", "15000,2", "may count revolutions", "revs", [2, 0]),
        ("tof,nrev,revolutions", "15000,1,2", "revs may be", "revs", [1, 2]),
    ],
)
def test_a_second_column_or_an_absurd_value_is_a_question(tmp_path, names, cells, asked, field, meant):
    path = write(tmp_path, "t.csv", f"mu,r1x,r1y,r1z,r2x,r2y,r2z,{names}\n{LEO},{cells}\n")
    message = refusal(path)
    assert asked in message
    answered = [getattr(table(with_line(tmp_path, path, line)).problems, field)[0] for line in offered(message)]
    assert sorted(answered) == sorted(meant)


@pytest.mark.parametrize(("time", "extreme"), [("60", "short"), ("2459000.5", "long")])
def test_a_step_or_a_date_is_not_taken_for_the_flight_time(tmp_path, time, extreme):
    path = write(tmp_path, "t.csv", f"mu,x1,y1,z1,x2,y2,z2,time\n{LEO},{time}\n")
    message = refusal(path)
    assert f"far too {extreme}" in message
    assert table(with_line(tmp_path, path, offered(message)[-1])).problems.tof.tolist() == [float(time)]


def test_k_is_mu_only_with_the_value_of_a_known_body(tmp_path):
    text = "k,r1x,r1y,r2x,r2y,tof\n{},1,0,0,1.5,200\n"
    path = write(tmp_path, "t.csv", text.format(0.01720209895))
    answered = [table(with_line(tmp_path, path, line)).problems.mu[0] for line in offered(refusal(path))]
    assert answered == [0.01720209895, 0.01720209895**2]
    assert read(text.format(398600.4418)).problems.mu[0] == 398600.4418


def test_long_beside_lat_is_not_taken_for_the_long_way():
    assert "`long` may be a direction" in complaint(f"{HEAD},lat,long\n{ROW},37.2,1")


def test_formulas_stored_as_zero_are_refused():
    assert "have it recalculate" in refusal(TABLES / "uncomputed.xlsx")


@pytest.mark.parametrize(("name", "cells"), [("leg", "1 2"), ("n", "1 2"), ("tof [days]", "1.5 2")])
def test_in_a_suite_other_columns_beside_our_own_get_a_note(name, cells):
    found = read(f"{HEAD},{name}\n" + "".join(f"{ROW},{cell}\n" for cell in cells.split()), in_suite=True)
    np.testing.assert_equal(vars(found.problems), vars(read(f"{HEAD}\n{ROW}\n{ROW}").problems))
    assert f"Not used: `{name}`." in found.reading
    assert any(f"`{name}`" in note for note in found.reading[2:])


@pytest.mark.parametrize("seed", range(3))
def test_each_entry_in_a_list_of_solutions_is_known_by_its_orbit(tmp_path, seed):
    records = json.loads((TABLES / "all_solutions.json").read_text())
    for record in records:
        Random(seed).shuffle(record["solutions"])
    path = write(tmp_path, "t.json", json.dumps(records))
    done = lambertbench("grade", path, "--out", tmp_path / "out", "--no-report")
    assert "of its own orbit" in done.stdout, done.stderr
    assert lb.open_run(tmp_path / "out").results.outcome.tolist() == ["correct"] * 8


def test_a_wrong_entry_in_a_list_of_solutions_is_still_wrong(tmp_path):
    records = json.loads((TABLES / "all_solutions.json").read_text())
    records[0]["solutions"][2]["v1"][0] *= 1.001
    lambertbench("grade", write(tmp_path, "t.json", json.dumps(records)), "--out", tmp_path / "out", "--no-report")
    assert (lb.open_run(tmp_path / "out").results.outcome == "correct").tolist() == [row != 2 for row in range(8)]


def test_a_state_of_six_components_starts_with_the_position(tmp_path):
    record = {"mu": 1, "state1": [1, 2, 3, 0.1, 0.2, 0.3], "state2": [-4, 5, 6, 0.4, 0.5, 0.6], "tof": 19}
    path = write(tmp_path, "t.json", json.dumps(record))
    line = offered(refusal(path))[0]
    problems = table(with_line(tmp_path, path, line)).problems
    assert (line, problems.r1.tolist(), problems.r2.tolist()) == (
        "columns: {r1: state1, r2: state2}",
        [[1, 2, 3]],
        [[-4, 5, 6]],
    )


@pytest.mark.parametrize("separator", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("above", ["", "# made by hand\n"])
def test_a_table_without_a_header_is_read_by_column_numbers(tmp_path, separator, above):
    path = write(tmp_path, "t.dat", above + "1 0 0 0 2 0 3 1\n1 0 0 -1 2 0 4.5 2\n".replace(" ", separator))
    problems = table(with_line(tmp_path, path, offered(refusal(path))[0])).problems
    assert (problems.tof.tolist(), problems.mu.tolist(), problems.r2[1].tolist()) == ([3, 4.5], [1, 2], [-1, 2, 0])


MEANT = {
    "mu": ["mu", "GM"],
    "tof": ["tof", "dt", "time", "duration", "time_of_flight"],
    "ends": [("r1{}", "r2{}"), ("{}1", "{}2"), ("r0_{}", "rf_{}")],
}
INNOCENT = {
    "m mass M m0 fuel Isp": lambda random, row: random.choice([1, 2, 500, 750.5]),
    "dt step h dt_max timestep tol": lambda random, row: random.choice([0.1, 1, 10, 60]),
    "t t0 epoch time jd mjd duration T period": lambda random, row: random.choice([0, 5400, 59000.5, 2459000.5]),
    "k K n N i leg rev run stage phase index seed orbit nx": lambda random, row: row + 1,
    "k a e r r0 r1 r2 v dv p x y z alt inc lat long lon angle C3": lambda random, row: round(random.uniform(0.1, 9), 3),
    "ok flag valid converged mode type side high low": lambda random, row: random.choice([0, 1]),
    "note name status source author vehicle body frame": lambda random, row: random.choice(["a", "mean", "long", "J2"]),
}


def with_innocents(random):
    """The text of a table, and the numbers that it stands for."""
    count = random.randint(2, 4)
    rows = [[398600.4418, *(random.uniform(7e3, 2e4) for _ in range(6)), random.randint(2, 40) * 1e3] for _ in "12345"]
    rows, labels = rows[:count], [f"p{row}" for row in range(count)]
    if summary := random.choice([None, np.sum, np.mean, np.max, np.min, np.median]):
        rows.append(summary(rows, axis=0).tolist())
        labels.append(random.choice(["last", "mean", "max", "min", "nominal", "total_dv", "summer"]))
    ends = [name.format(axis) for name in random.choice(MEANT["ends"]) for axis in "xyz"]
    names = [random.choice(MEANT["mu"]), *ends, random.choice(MEANT["tof"])]
    columns = dict(zip(names, zip(*rows, strict=True), strict=True)) | random.choice([{}, {"id": labels}])
    for pool, cell in random.sample(list(INNOCENT.items()), random.randint(1, 3)):
        columns.setdefault(random.choice(pool.split()), [cell(random, row) for row in range(len(rows))])
    order = random.sample(list(columns), len(columns))
    lines = [order, *zip(*(map(str, columns[name]) for name in order), strict=True)]
    return "\n".join(map(",".join, lines)), rows


def is_read_as_meant(seed):
    """False for a question."""
    text, meant = with_innocents(Random(seed))
    try:
        problems = read(text, in_suite=bool(seed % 2)).problems
    except FileError as error:
        assert offered(str(error)) or "duplicate column" in str(error), text  # noqa: PT017
        return False
    assert np.column_stack([problems.mu, problems.r1, problems.r2, problems.tof]).tolist() == meant, text
    assert not np.any([problems.revs, problems.direction]), text
    assert np.isnan(problems.normal).all(), text
    return True


def test_innocent_columns_and_last_rows_give_the_same_problems_or_a_question():
    assert sum(is_read_as_meant(seed) for seed in range(400)) > 200
