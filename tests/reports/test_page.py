"""report.html, in a real browser."""

import json
import os
import shlex
import shutil
from functools import cache

import pandas as pd
import pytest
import yaml
from playwright.sync_api import sync_playwright

import lambertbench as lb
from lambertbench.reports._outcomes import COLOURS
from support.in_process import lambertbench

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 360, "height": 740}
ODD = "../odd </script>"
SPECK = ((100.5 - 0.25) / 359.5, (7.5 - 0.25) / 15)
"""Where the one wrong cell lies, as fractions of the axes."""
PROBLEM_AND_VERDICT = [
    *("solver", "outcome", "message", "error", "loss", "condition", "iterations", "mu", "tof", "revs"),
    *("direction", "path", *(vector + axis for vector in ("r1", "r2", "normal", "v1", "v2") for axis in "xyz")),
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None and "CI" not in os.environ:
        pytest.skip("chromium is not on PATH")
    assert chromium, "CI must install chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def opened(browser, reported):
    """Give the page at a size, and a list of its complaints and requests. It is loaded once for each size."""

    @cache
    def opened(width, height):
        page, trouble = browser.new_page(viewport={"width": width, "height": height}), []
        address = (reported.directory / "report.html").as_uri()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda sent: sent.url == address or sent.url.startswith("data:") or trouble.append(sent.url))
        page.goto(address)
        page.wait_for_selector("body[data-ready]")
        return page, trouble

    return opened


@pytest.fixture
def page(opened, request):
    """Whatever a test does with the page must cause no complaint and no request."""
    page, trouble = opened(**getattr(request, "param", DESKTOP))
    yield page
    page.keyboard.press("Escape")  # it closes the inspector, for the next test
    complaints, trouble[:] = trouble[:], []
    assert complaints == []


def canvas(page, plane, solver):
    return page.locator(f'canvas[data-plane="{plane}"][data-solver="{solver}"]')


def point_at(page, canvas, x, y):
    canvas.evaluate("canvas => canvas.scrollIntoView({block: 'end'})")
    box = canvas.bounding_box()
    page.mouse.move(*(point := (box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"])))
    return point


def values(page, holder):
    names, shown = (page.locator(f"{holder} {part}").all_text_contents() for part in ("dt", "dd"))
    return dict(zip(names, shown, strict=True))


def dots_of(canvas, outcome):
    count = """(c, [red, green, blue]) => c.getContext('2d').getImageData(0, 0, c.width, c.height).data
        .filter((byte, at, all) => at % 4 === 0 && byte === red && all[at + 1] === green && all[at + 2] === blue)
        .length"""
    return canvas.evaluate(count, list(bytes.fromhex(COLOURS[outcome].removeprefix("#"))))


def stored(reported, shown):
    rows = reported.results
    rows = rows[(rows.solver == shown["solver"]) & (rows.problem == shown["problem"])]
    return rows[rows.suite + "/" + rows.case == shown["case"]].squeeze()


def test_names_from_users_are_text(page):
    assert page.locator("h1").text_content() == f"Lambert solvers on fine and {ODD}"
    assert "<script>" in page.locator('[data-name="ranking"] td:first-child').all_text_contents()
    assert "<script>" in page.locator(".panel figcaption").all_text_contents()
    assert page.locator("main script, main b").count() == 0


def test_the_switch_repaints_the_maps_and_their_key(page):
    pictures = set()
    for quantity in ("loss", "outcome", "iterations", "seconds", "seconds_per_iteration", "error"):
        page.click(f'.switch [data-quantity="{quantity}"]')
        pictures.add(canvas(page, 0, "precise").evaluate("canvas => canvas.toDataURL()"))
        assert page.locator(".key:visible").first.get_attribute("data-quantity") == quantity
    assert len(pictures) == 6


@pytest.mark.parametrize("page", [DESKTOP, PHONE], indirect=True, ids=["desktop", "phone"])
def test_one_wrong_cell_is_seen_and_found_at_any_width(page):
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
    page.click('.switch [data-quantity="outcome"]')
    speck = canvas(page, 0, "<script>")
    assert speck.evaluate("canvas => canvas.width <= canvas.clientWidth")
    assert dots_of(speck, "wrong") == 1
    assert dots_of(canvas(page, 0, "precise"), "wrong") == 0
    page.mouse.click(*point_at(page, speck, *SPECK))
    shown = values(page, "#values")
    assert (shown["outcome"], shown["transfer angle"], shown["flight time"]) == ("wrong", "100.5°", "7.5 TU")


def test_hovering_gives_the_values_of_the_cell_under_the_pointer(page, reported):
    for x, y in [(0.003, 0.02), (0.31, 0.77), (0.64, 0.4), (0.997, 0.98)]:
        point_at(page, canvas(page, 0, "precise"), x, y)
        shown = values(page, "#tooltip")
        row = stored(reported, shown)
        assert row.angle_deg == pytest.approx(360 * x, abs=2)
        assert row.tof == pytest.approx(0.25 + 15 * y, abs=0.3)
        assert (shown["outcome"], int(shown["iterations"])) == (row.outcome, row.iterations)
        for name, column in {"error": "error", "loss": "loss", "condition number": "condition"}.items():
            assert float(shown[name]) == float(f"{row[column]:.1e}")
        if row.iterations:
            figure, unit = shown["per iteration"].split()
            seconds = float(figure) * {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3}[unit]
            assert seconds == pytest.approx(row.seconds_per_iteration, rel=0.051)


@pytest.mark.parametrize(
    ("plane", "solver", "x", "y"),
    [(0, "<script>", *SPECK), (0, "precise", 0.77, 0.6), (1, "precise", 0.3, 0.83), (1, "hasty", 0.9, 0.95)],
)
def test_the_yaml_from_a_click_reproduces_the_cell(page, reported, tmp_path, plane, solver, x, y):
    page.mouse.click(*point_at(page, canvas(page, plane, solver), x, y))
    assert_reproduced(page, reported, tmp_path)


def test_a_problem_on_no_grid_is_reproduced_too(page, reported, tmp_path):
    scattered = canvas(page, 2, "hasty")
    last_dot = """c => {
        const dot = new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)
            .findLastIndex(colour => colour !== 0xffffffff);
        return [(dot % c.width + 0.5) / c.width, 1 - (Math.floor(dot / c.width) + 0.5) / c.height];
    }"""
    page.mouse.click(*point_at(page, scattered, *scattered.evaluate(last_dot)))
    assert_reproduced(page, reported, tmp_path)


def test_every_cell_of_a_grid_in_goodings_time_is_exact(page, reported):
    rows = reported.results.query("suite == @ODD and case == 'plane' and solver == 'precise'").set_index("problem")
    canvas(page, 1, "precise").focus()
    read_all = """canvas => {
        const press = (key, shiftKey) => canvas.dispatchEvent(new KeyboardEvent('keydown', {key, shiftKey}));
        const texts = [];
        press('ArrowDown', true);
        for (let row = 0; row < 9; row++, press('ArrowUp')) {
            press('ArrowLeft', true);
            for (let column = 0; column < 5; column++, press('ArrowRight')) {
                press('Enter');
                texts.push(document.getElementById('yaml').textContent);
                document.getElementById('inspector').close();
            }
        }
        return texts;
    }"""
    cases = [yaml.safe_load(text)["cases"][0] for text in canvas(page, 1, "precise").evaluate(read_all)]
    found = {case["id"].removeprefix("plane-"): [case["tof"].hex(), *map(float.hex, case["r2"])] for case in cases}
    assert found == {key: [row[name].hex() for name in ("tof", "r2x", "r2y", "r2z")] for key, row in rows.iterrows()}


def test_the_command_of_a_worst_problem_traces_that_failure(page, tmp_path):
    page.locator('[data-name="worst"] tr', has_text="hasty").filter(has_text="it's <b>").locator("button").click()
    shown, (program, *arguments) = values(page, "#values"), shlex.split(page.text_content("#command"))
    traced = lambertbench(*arguments, "--json", cwd=tmp_path)
    assert (program, traced.returncode) == ("lambertbench", 0), traced.stderr
    trace = json.loads(traced.stdout)
    assert (trace["outcome"], trace["iterations"]) == (shown["outcome"], int(shown["iterations"])) == ("refused", 2)


def assert_reproduced(page, reported, tmp_path):
    (tmp_path / "cell.yaml").write_text(page.text_content("#yaml"), encoding="utf-8")
    again = lb.run(tmp_path / "cell.yaml", jobs=1)
    before = stored(reported, values(page, "#values"))
    assert again.manifest["suites"][0]["tolerance"] == (1e-8 if before.suite == "fine" else 1e-9)
    exactly = {name: "" if pd.isna(before[name]) else before[name] for name in PROBLEM_AND_VERDICT}
    assert {
        name: "" if pd.isna(value) else value for name, value in again.results.squeeze()[PROBLEM_AND_VERDICT].items()
    } == exactly
