"""Tables as other projects keep them: read as they were meant, or refused with what would settle them."""

import csv
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lambertbench as lb
from lambertbench._core.problems import DIRECTIONS, PATHS
from lambertbench._errors import FileError
from support import write
from support.in_process import lambertbench
from support.tables import HEAD, ROW, TABLES, complaint, read, refusal, table, with_line


def directions(found):
    return [DIRECTIONS[code] for code in found.problems.direction]


@pytest.mark.parametrize(
    ("name", "rows", "said"), [("long-flag", 4, "Not used: `residual`"), ("branches", 10, "`left` is high")]
)
def test_a_table_alone_is_graded(tmp_path, name, rows, said):
    done = lambertbench("grade", TABLES / f"{name}.csv", "--out", tmp_path / "out", "--no-report")
    assert (done.returncode, said in done.stdout) == (0, True), done.stderr
    assert (lb.open_run(tmp_path / "out").results.loss <= 1).tolist() == [True] * rows


def test_names_flags_and_units():
    assert directions(table(TABLES / "long-flag.csv")) == ["short", "long"] * 2
    branches = table(TABLES / "branches.csv")
    assert directions(branches) == ["prograde"] * 5 + ["retrograde"] * 5
    assert branches.ids.to_pylist() == list("0123456789")
    records = table(TABLES / "records.json")
    assert (records.problems.revs.tolist(), directions(records)) == ([1, 2], ["short", "long"])
    planar = table(TABLES / "units.csv").problems
    assert (planar.tof[0], planar.mu[0], planar.r2[0].tolist()) == (1950, 398600.4418, [0, 8200, 0])


def test_each_line_that_a_question_offers_settles_it(tmp_path):
    lines = re.findall("columns: .*", refusal(TABLES / "unclear.csv"))
    found = [directions(table(with_line(tmp_path, TABLES / "unclear.csv", line))) for line in lines]
    pairs = [["prograde", "retrograde"], ["retrograde", "prograde"], ["short", "long"], ["long", "short"]]
    assert found == [*pairs, ["prograde", "prograde"]]


@pytest.mark.parametrize(
    ("names", "cells", "asked"),
    [
        ("kind", ("0", "1"), "`kind` may be a direction"),
        ("mode", ("long", "short"), "`mode` may be a direction"),
        ("revs,branch", ("1,left", "1,right"), "`branch` may be a path"),
        ("revs,direction,side", ("1,short,0", "1,short,1"), "`side` may be a path"),
        ("prograde,long_way", ("1,0", "1,1"), "`prograde` or `long_way` may be a direction"),
        ("nmax", ("0", "3"), "may count revolutions"),
        ("units", ("days", "days"), "names units"),
    ],
)
def test_a_column_that_may_change_the_problems_is_a_question(tmp_path, names, cells, asked):
    path = write(tmp_path, "t.csv", f"{HEAD},{names}\n" + "".join(f"{ROW},{each}\n" for each in cells))
    assert asked in (message := refusal(path))
    assert table(with_line(tmp_path, path, re.findall("columns: .*", message)[-1])).count == 2


def test_answers_settle_a_flag_for_the_whole_table_and_one_wrong_answer_does_not(tmp_path):
    frame = pd.read_csv(TABLES / "long-flag.csv", comment="#", dtype=str)
    frame = pd.concat([frame, frame]).drop(columns="name")
    lying = frame.assign(long=frame["long"].map({"0": "true", "1": "false"})).rename(columns={"long": "prograde"})
    lying.to_csv(tmp_path / "t.csv", index=False)
    assert directions(found := table(tmp_path / "t.csv")) == ["short", "long"] * 4
    assert "against what its name says" in " ".join(found.reading)
    frame.iloc[0, frame.columns.get_loc("long")] = "1"
    frame.to_csv(tmp_path / "t.csv", index=False)
    assert directions(table(tmp_path / "t.csv"))[:3] == ["long", "long", "short"]
    frame.drop(columns="long").to_csv(tmp_path / "t.csv", index=False)
    assert "no one direction fits all the answers" in refusal(tmp_path / "t.csv")


def test_a_suite_that_was_read_before_keeps_its_ids(tmp_path):
    path = write(tmp_path, "t.csv", f"name,{HEAD}\nfirst,{ROW}\n")
    assert table(with_line(tmp_path, path, "")).ids.to_pylist() == ["0"]
    assert table(path).ids.to_pylist() == ["first"]


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        ("mu,r0,r1,dt\n398600,[7000 0 0],[0 8000 0],0.1", "columns: {tof: 'dt [min]'}", (398600, 7000, 6)),
        ("x1,y1,x2,y2,tof_days\n7e3,0,0,8e3,2", "body: earth", (398600.4418, 7000, 172800)),
        ("mu_m3_s2,r1_km,r2_km,tofHours\n4e14,(7000,0,0),(0,8000,0),1", "", (4e14, 7e6, 3600)),
        (f"{HEAD}\n# au^3/day^2,au,au,au,au,au,au,day\n3e-4,1,0,0,0,2,0,90", "", (3e-4, 1, 90)),
        ("r1_1,r1_2,r1_3,r2_1,r2_2,r2_3,T\nm,m,m,m,m,m,s\n7e6,0,0,0,8e6,0,9", "mu: 4e14 m^3/s^2", (4e5, 7e3, 9)),
        ("a,b,c,d,e,f\n1,3,0,0,2,5", "columns: {mu: a, r1: [b, c], r2: [d, 5], tof: f}", (1, 3, 5)),
    ],
)
def test_units_and_stated_columns(tmp_path, text, line, expected):
    problems = table(with_line(tmp_path, write(tmp_path, "t.csv", text), line)).problems
    assert (problems.mu[0], problems.r1[0, 0], problems.tof[0]) == expected


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD},revs,note\n{ROW},1,a\n1,1,0,0,2,0.3,40.5,1\n",
        f"{HEAD},revs\n{ROW},1,\n{ROW},1,\n1,1,0,0,2,0.3,40.5,1,\n",
        f"{HEAD},revs\n{ROW},\n{ROW.replace('40.5', '40,5')},\n",
        f"{HEAD},note\n{ROW},a remark\n{ROW.replace('40.5', '40,5')}\n",
        f"id,{HEAD}\na,{ROW}\nb,{ROW}\nTotal,{ROW}\n",
        'mu,r1,r2,tof\n1,"[1, 0, 1]","[0, 1, 1]",2\n1,"[1, 1]","[0, 1, 1]",2\n',
    ],
)
def test_shifted_cells_are_refused(text):
    assert re.search(r"t\.csv:\d", complaint(text))


def test_a_title_of_cases_over_a_rule_of_hashes_is_no_suite(tmp_path):
    assert table(write(tmp_path, "t.csv", f"Cases:\n{'#' * 80}\n{HEAD}\n{ROW}\n")).count == 1


def test_a_spreadsheet_has_sheets_merged_cells_and_formulas(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("legs")
    for row in ([*HEAD.split(","), "direction"], [1, 1, 0, 0, 0, 2, 0, 3, "long"], [1, 1, 0, 0, 0, 2, 0, 4]):
        sheet.append(row)
    sheet.merge_cells("I2:I3")
    book.save(path := tmp_path / "t.xlsx")
    assert directions(table(path)) == ["long", "long"]
    book.copy_worksheet(sheet)["H3"] = "=H2*2"
    book.save(path)
    assert "sheet: legs" in refusal(path)
    assert "t.xlsx:3: tof is `a formula that no" in refusal(with_line(tmp_path, path, "sheet: legs Copy"))


NAMES = {
    "mu": ["mu", "GM", "mu_km3_s2", "mu [km^3/s^2]"],
    "tof": ["tof", "dt", "timeOfFlight", "TOF (s)"],
    "revs": ["revs", "M", "nrev", "revolutions"],
    "vectors": [("r1{}", "r2{}"), ("r0_{}", "r1_{}"), ("{}1", "{}2"), ("r{}0", "r{}f"), ("r1", "r2"), ("r0", "r")],
    "direction": [("direction", "short", "long"), ("long_way", 0, 1), ("short", True, False), ("lw", "no", "yes")],
    "path": [("path", "low", "high"), ("low_path", True, False), ("branch", "long_period", "short_period")],
}


def drawn(random):
    """Rows under names of their own, and the numbers and words that they stand for."""
    names = {key: options[random.integers(len(options))] for key, options in NAMES.items()}
    count, axes = random.integers(3, 7), "xyz"[: random.integers(2, 4)]
    numbers = np.round(random.uniform(1, 9, (count, 8)), random.choice([1, 5, 14]))
    numbers[:, [3, 6]] *= len(axes) == 3
    numbers[:, 4] *= -1
    revs, long, high = random.integers(1, 3, count).tolist(), *random.integers(0, 2, (2, count))
    columns = {names["mu"]: numbers[:, 0].tolist(), names["tof"]: numbers[:, 7].tolist(), names["revs"]: revs}
    for name, vectors in zip(names["vectors"], (numbers[:, 1:4], numbers[:, 4:7]), strict=True):
        by_axis = {name.format(axis): vectors[:, at].tolist() for at, axis in enumerate(axes)}
        columns |= by_axis if "{" in name else {name: vectors[:, : len(axes)].tolist()}
    for (name, *words), flags in ((names["direction"], long), (names["path"], high)):
        columns[name] = [words[flag] for flag in flags]
    columns["remark"] = random.choice(["", "two words", "fine"], count).tolist()
    meant = numbers.tolist(), revs, [("short", "long")[flag] for flag in long], [PATHS[flag] for flag in high]
    return pd.DataFrame(columns)[random.permutation(list(columns))], meant


def read_back(found):
    problems = found.problems
    numbers = np.column_stack([problems.mu, problems.r1, problems.r2, problems.tof]).tolist()
    return numbers, problems.revs.tolist(), directions(found), [PATHS[code] for code in problems.path]


WRITERS = {
    "t.csv": lambda frame, path: frame.to_csv(path, index=False),
    "semicolons.csv": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", encoding="utf-8-sig"),
    "t.tsv": lambda frame, path: frame.to_csv(path, sep="\t", index=False, quoting=csv.QUOTE_ALL, encoding="utf-16"),
    "t.json": lambda frame, path: path.write_text(json.dumps({"data": frame.to_dict("records")})),
    "columns.json": lambda frame, path: path.write_text(json.dumps(frame.to_dict())),
    "t.jsonl": lambda frame, path: path.write_text("\n".join(map(json.dumps, frame.to_dict("records")))),
    "rows.json": lambda frame, path: path.write_text(json.dumps([["A title"], [*frame], *frame.to_numpy().tolist()])),
    "t.parquet": lambda frame, path: frame.to_parquet(path),
    "t.xlsx": lambda frame, path: frame.to_excel(path, startrow=2, startcol=1, index=False),
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_was_written_is_read_back(tmp_path, name):
    for seed in range(12):
        frame, meant = drawn(np.random.default_rng([seed, len(name)]))
        WRITERS[name](frame, tmp_path / name)
        assert read_back(table(tmp_path / name)) == meant, seed


def as_parquet(columns):
    return pd.DataFrame(columns).to_parquet()


def as_json(columns):
    return json.dumps([dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)])


@pytest.mark.parametrize("written", [as_parquet, as_json])
def test_a_cell_of_a_record_is_never_taken_for_syntax(written):
    ids = ['# a, "b"', "1,5", "c;\td"]
    plane = {"mu": [1] * 3, "r1": [[1, 0]] * 3, "r2": [[0, 2]] * 3}
    found = read(written({"id": ids, **plane, "tof": [0.1 + 0.2, 7, 9], "remark": ["a", "5", "b"]}))
    assert (found.ids.to_pylist(), found.problems.tof.tolist()) == ([*ids[:2], "c; d"], [0.1 + 0.2, 7, 9])
    assert complaint(written({**plane, "tof": [1, 2, -3]})) == "t.csv: record 3: tof must be positive, not `-3`"


def test_rows_in_json_may_give_units_but_may_not_lose_a_number():
    rows = [
        ["mu", "x1", "y1", "x2", "y2", "tof", "revs"],
        ["km^3/s^2", *["km"] * 4, "h", "-"],
        [4e5, 7e3, 0, 0, 8e3, 9, 1],
    ]
    assert read(json.dumps(rows)).problems.tof.tolist() == [9 * 3600]
    assert "record 3: this row has 6 cells" in complaint(json.dumps([*rows, [4e5, 7e3, 1, 8e3, 9, 1]]))


def test_a_damaged_row_is_read_as_it_was_meant_or_refused():
    refused = 0
    for seed in range(300):
        frame, meant = drawn(random := np.random.default_rng(seed))
        lines = frame.to_csv(index=False).splitlines()
        row = random.integers(1, len(lines))
        number = random.choice(list(re.finditer(r"-?\d+\.\d+", lines[row])))
        before, after = lines[row][: number.start()], lines[row][number.end() :]
        lines[row] = before + (number[0].replace(".", ",") + after if seed % 2 else after[1:])
        ending = [lambda line: line, lambda line: line.rstrip(","), lambda line: line + ","][seed % 3]
        try:
            assert read_back(read("\n".join(map(ending, lines)))) == meant, seed
        except FileError:
            refused += 1
    assert refused > 200
