"""From a suite of missions to transfers.csv and the report's sections."""

from pathlib import Path

import pandas as pd
import pytest

import lambertbench as lb
from lambertbench._report.missions import mission_sections
from lambertbench.reports._charts.style import house_style
from lambertbench.reports._content.blocks import Chart, Table

SUITE = """\
name: plans
cases:
  - {id: plain, random: {regime: ordinary, count: 3}}
  - id: sweep
    mu: 1
    targeting:
      site: &site {latitude_deg: 37.23274, sidereal_time_deg: 0, radius: 1, spin: 0.05883365}
      target: {a: 1.0974977834464408, i_deg: 63, true_anomaly_deg: 200.8349301405518}
      tof: {from: 1, to: 7, count: 7}
      revs: [0, 1]
  - {id: buried, mu: 1, targeting: {site: *site, target: {a: 0.5}, tof: 1}}
  - {id: polar, mu: 1, targeting: {site: *site, target: {a: 2, i_deg: 90}, tof: 1, direction: prograde}}
  - id: mars
    porkchop: &mars
      origin: earth
      destination: mars
      depart: {from: 2020-06-30, to: 2020-08-29, count: 7}
      arrive: [2020-07-10, 2021-01-01, 2021-02-18, 2021-04-01]
  - {id: one-departure, porkchop: {<<: *mars, depart: 2020-07-30}}
  - {id: one-cell, porkchop: {<<: *mars, depart: 2020-07-20, arrive: 2021-02-18}}
  - {id: one-useful-departure, porkchop: {<<: *mars, depart: [2020-07-20, 2022-01-01]}}
  - {id: too-quick, porkchop: {<<: *mars, revs: 3}}
"""


PLANTED = f"{Path(__file__).with_name('planted.py')}:solve"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("missions")
    (folder / "plans.yaml").write_text(SUITE, encoding="utf-8")
    lb.run(
        folder / "plans.yaml",
        ["izzo2015", {"solver": PLANTED, "label": "planted"}],
        folder / "out",
        report=False,
        jobs=1,
        probe="none",
    )
    (folder / "plans.yaml").unlink()
    return lb.open_run(folder / "out")


@pytest.fixture(scope="module")
def blocks(run):
    sections = {section.title.split(" / ")[1]: section.blocks for section in mission_sections(run)}
    return lambda case, kind: [block for block in sections[case] if isinstance(block, kind)]


def test_transfers_csv_holds_both_kinds(run):
    transfers = pd.read_csv(run.directory / "transfers.csv")
    assert " ".join(transfers) == (
        "suite case problem tof direction revs path launch_dv arrival_dv clears_surface depart arrive c3"
    )
    results = run.results.query("solver == 'izzo2015' and case != 'plain'")
    assert transfers["problem"].astype(str).tolist() == results["problem"].tolist()
    assert transfers["launch_dv"].notna().tolist() == results["exists"].tolist()
    assert transfers.query("case == 'sweep'")["c3"].isna().all()
    assert results.query("case == 'polar'")["outcome"].tolist() == ["degenerate"]


def test_a_transfer_through_the_earth_is_never_best(blocks):
    [table] = blocks("sweep", Table)
    assert table.frame.iloc[:, :3].to_numpy().tolist() == [
        ["best intercept", 3, "short"],
        ["best rendezvous", 6, "short"],
    ]
    assert "no best intercept" in blocks("buried", str)[1]
    assert not blocks("buried", Table)


def test_the_porkchop_names_its_best_window(blocks):
    best = blocks("mars", Table)[0].frame.iloc[0]
    assert (best["depart"], best["arrive"]) == ("2020-07-20", "2021-02-18")
    assert "is 2020-07-10 to 2020-07-30" in blocks("mars", str)[0]
    assert "no transfer exists" in blocks("too-quick", str)[0]


def test_one_row_of_transfers_is_drawn_as_a_curve(blocks):
    with house_style():
        c3_panel = blocks("one-useful-departure", Chart)[0].draw().axes[0]
    assert len(c3_panel.lines[0].get_ydata()) == 3


def test_a_planted_miss_is_found_with_its_size(blocks):
    misses = blocks("mars", Table)[1].frame.set_index("solver")
    found = misses.loc["planted", ["wrong", "largest miss (m/s)", "depart", "arrive"]].tolist()
    assert found == [1, pytest.approx(3), "2020-07-30", "2021-02-18"]
    assert misses.loc["izzo2015", "right"] == 22


@pytest.mark.parametrize(
    ("case", "count"), [("sweep", 1), ("buried", 1), ("mars", 2), ("one-departure", 2), ("one-cell", 0)]
)
def test_every_shape_of_case_can_be_drawn(blocks, case, count):
    charts = blocks(case, Chart)
    assert len(charts) == count
    with house_style():
        for chart in charts:
            chart.draw().draw_without_rendering()
