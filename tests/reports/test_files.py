"""summary.md, tables/ and figures/."""

import re

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from PIL import Image

from lambertbench._core import outcomes
from lambertbench._core.text import percent
from lambertbench.reports import _outcomes
from lambertbench.reports._content.blocks import Table
from lambertbench.reports._output.tables import as_csv, as_latex, as_markdown
from support.in_process import lambertbench
from support.pictures import dots_in

BAND = "=1+1 | $x_{$ *a*"
HOSTILE = ["<script>", BAND, "[a](b) ![c](d)", "`x` _y_ ~~z~~", "a\\|b &amp;", "1. # x", "-2", "@me", "two\nlines"]


def table(reported, name):
    frame = pd.read_csv(reported.directory / "tables" / f"{name}.csv")
    return frame.assign(solver=frame.solver.str.removeprefix("'")).set_index("solver") if "solver" in frame else frame


def texts(markdown):
    """Each run of inline content as a reader sees it; None if any of it became markup."""
    inlines = [token.children for token in MarkdownIt("gfm-like", {"linkify": False}).parse(markdown) if token.children]
    return ["".join(t.content for t in run) if all(t.type == "text" for t in run) else None for run in inlines]


def test_reports_know_the_outcomes_of_the_harness():
    assert set(_outcomes.NAMES) - {"empty", "no_transfer", "unmeasured"} == set(outcomes.OUTCOMES)
    assert set(_outcomes.NAMES[_outcomes.FIRST_SILENT :]) == set(outcomes.SILENT_FAILURES)


def test_the_findings_open_with_the_silent_failures_and_say_where(reported):
    summary = (reported.directory / "summary.md").read_text(encoding="utf-8")
    assert summary.split("## Findings\n\n")[1].startswith("**Silently wrong somewhere:** &lt;script&gt; and ")
    assert "**No failure on any problem:** precise." in summary
    assert "on 1,110 problems (5.1%), for transfer angles from 171° to 189°." in summary
    assert "on 1 problem (&lt;0.1%), for a transfer angle of 100.5° and a flight time of 7.5 TU." in summary


def test_the_tables_count_every_row(reported):
    results, ranking = reported.results, table(reported, "ranking")
    counts = pd.crosstab(results.solver, results.outcome)
    assert table(reported, "outcomes").groupby("solver").sum()[counts.columns].to_dict() == counts.to_dict()
    assert ranking.index[0] == "precise"
    assert ranking["silent failures"].to_dict() == counts.wrong.to_dict()
    assert ranking.unsupported.to_dict() == counts.unsupported.to_dict()
    assert ranking.correct.to_dict() == pytest.approx((counts.correct / counts.sum(axis=1)).to_dict())
    sharp = (results.loss <= 100)[results.exists].groupby(results.solver).mean()
    assert ranking.sharp.to_dict() == pytest.approx(sharp.to_dict())


def test_speed_is_ranked_by_throughput_and_only_single_solves_are_fitted(reported):
    ranking = table(reported, "ranking")
    for solver in reported.manifest["solvers"]:
        seconds = solver["timed_seconds"] / solver["timed_problems"]
        assert ranking["time per problem"][solver["label"]] == pytest.approx(seconds)
    assert (ranking.timed["precise"], ranking.timed[BAND]) == ("compiled loop", "in batches")
    assert set(table(reported, "time-split").index) == {"precise", "hasty", "gauss1809"}


def test_the_worst_problem_is_the_worst_in_the_results(reported):
    worst, results = table(reported, "worst"), reported.results
    assert worst.loss["precise"].max() == pytest.approx(results.loss[results.solver == "precise"].max(), rel=1e-12)
    assert worst.problem["<script>"] == int(results.query("solver == '<script>' and outcome == 'wrong'").problem.item())


def test_published_examples_and_units_are_shown(reported):
    example = table(reported, "published").squeeze()
    assert (example.met, example["solvers right"], example.failed) == (True, 1, "refused: hasty, gauss1809")
    assert "for curtis: km and s" in table(reported, "suites").units[1]


def test_every_figure_and_table_is_there_in_every_format(reported):
    directory = reported.directory
    summary = (directory / "summary.md").read_text(encoding="utf-8")
    pictures = re.findall(r"\]\((figures/[\w-]+)\.png\)", summary)
    assert len(set(pictures)) == 4 + 3 * 7
    files = {path.relative_to(directory).as_posix() for path in directory.glob("figures/*")}
    assert files == {f"{stem}.{suffix}" for stem in pictures for suffix in ("png", "pdf")}
    assert {path.suffix for path in directory.glob("tables/ranking.*")} == {".csv", ".md", ".tex"}
    assert not list(directory.parent.glob("odd*.p*"))


@pytest.mark.parametrize(("figure", "font"), [("accuracy-profile", b"/FontFile2"), ("fine-plane-outcome", None)])
def test_a_figure_suits_a_publisher(reported, figure, font):
    pdf = (reported.directory / "figures" / f"{figure}.pdf").read_bytes()
    assert b"/Type3" not in pdf
    assert font in pdf if font else b"/BaseFont" not in pdf
    with Image.open(reported.directory / "figures" / f"{figure}.png") as png:
        assert (png.width, *png.info["dpi"]) == pytest.approx((3.5 * 300, 300, 300), abs=0.01)


def test_one_wrong_cell_shows_in_the_png(reported):
    picture = (reported.directory / "figures" / "fine-plane-outcome.png").read_bytes()
    wrong, correct = dots_in(picture, _outcomes.COLOURS["wrong"], _outcomes.COLOURS["correct"])
    rows = np.flatnonzero(correct.mean(axis=1) > 0.3)
    panels = np.split(rows, np.flatnonzero(np.diff(rows) > 30) + 1)
    none, speck, band = (wrong[panel].sum() for panel in panels)
    assert none == 0 < speck < band / 20


def test_names_stay_text_in_markdown():
    markdown = as_markdown(Table("", "", pd.DataFrame({"<i>": HOSTILE})))
    assert texts(markdown) == ["<i>", *(name.replace("\n", " ") for name in HOSTILE)]


def test_no_cell_of_a_csv_is_a_formula():
    frame = pd.DataFrame({"=name": ["=1+1", " +1", "-1", "@SUM(A1)", "\t=1", "a;=1"], "number": -0.1})
    assert as_csv(Table("", "", frame)).splitlines() == [
        '"\'=name","number"',
        *(f'"{text}",-0.1' for text in ("'=1+1", "' +1", "'-1", "'@SUM(A1)", "'\t=1", "a;=1")),
    ]


def test_names_stay_text_in_latex():
    latex = as_latex(Table("", "two\n\\input{x}", pd.DataFrame({"a_b": ["\\input{x} & 5% #$^~"]})))
    assert r"\textbackslash{}input\{x\} \& 5\% \#\$\textasciicircum{}\textasciitilde{} \\" in latex
    assert r"a\_b \\" in latex
    assert r"\input" not in latex


@pytest.mark.parametrize(
    ("share", "words"), [(0, "0%"), (1e-7, "<0.1%"), (0.5, "50.0%"), (1 - 1e-7, ">99.9%"), (1, "100%")]
)
def test_rounding_hides_no_failure(share, words):
    assert percent(share) == words


def test_the_command_refuses_what_is_no_run(tmp_path):
    done = lambertbench("report", tmp_path)
    assert done.returncode == 2
    assert "not a lambertbench run directory" in done.stderr
    assert not list(tmp_path.iterdir())
