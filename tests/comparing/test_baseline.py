import json

import pytest

import lambertbench as lb
from support import write
from support.in_process import lambertbench


@pytest.fixture(scope="module")
def baseline(folder):
    assert lambertbench("baseline", "base", "--out", "baseline.json", cwd=folder).returncode == 0
    return folder / "baseline.json"


@pytest.mark.parametrize("change", ["plain", "permuted", "last_bits", "band", "iterations", "refusal", "swapped"])
def test_a_baseline_judges_as_its_run_does(folder, baseline, change):
    def regressed(base):
        changes = lb.compare(base, folder / "all", pairs={"mine": change}).changes
        return changes.query("verdict == 'regressed'")[["case", "problem", "measure"]].to_numpy().tolist()

    assert sorted(regressed(baseline)) == sorted(regressed(folder / "base"))
    assert bool(regressed(baseline)) == (change not in ("plain", "permuted", "last_bits"))


def test_one_command_makes_and_updates_a_small_file(tmp_path):
    write(tmp_path, "baseline.json", '{"format": "lambertbench-baseline",\n<<<<<<< a merge left this')
    assert (
        lambertbench("baseline", "gauntlet", "--solver=izzo2015", "--out=baseline.json", cwd=tmp_path).returncode == 0
    )
    assert (tmp_path / "baseline.json").stat().st_size < 20_000
    assert lb.compare(tmp_path / "baseline.json", lb.run("gauntlet", "izzo2015")).passed


def test_another_file_is_never_overwritten(folder, tmp_path):
    notes = write(tmp_path, "notes.json", '{"mine": 1}')
    done = lambertbench("baseline", folder / "base", "--out", notes)
    assert done.returncode == 2
    assert notes.read_text(encoding="utf-8") == '{"mine": 1}'


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 99}), "newer format 99"),
        (lambda text: text.replace('"results": "', '"results": "AAAA'), "damaged"),
        (lambda text: text.replace('"plane": 252', '"plane": 251'), "damaged"),
        (lambda text: "[]", "neither a lambertbench baseline"),
    ],
)
def test_a_bad_baseline_is_named_for_what_it_is(folder, baseline, tmp_path, spoil, words):
    with pytest.raises(lb.BadInputError, match=words):
        lb.compare(write(tmp_path, "bad.json", spoil(baseline.read_text(encoding="utf-8"))), folder / "base")
