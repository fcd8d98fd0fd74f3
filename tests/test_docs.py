"""The manual's examples are run as they are printed.

In each page, in order and in one folder: a block that starts with `# file: NAME` is saved under that name; other
`python` blocks are run; a `yaml` block with cases is read as a suite; and each `lambertbench` line of an `sh` block
must exit with 0, or with the N of its `# exit N`.
"""

import re
import shlex

import pytest

from lambertbench._suites.reading import parse_suite
from support import ROOT, write
from support.in_process import lambertbench, unsaved_figures
from support.workers import plugins_here

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [
    page for page in PAGES if re.search(r"^(```python|lambertbench |cases:)", page.read_text("utf-8"), re.MULTILINE)
]


def run_commands(block, folder):
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("lambertbench "):
            command, _, target = line.partition(" > ")
            done = lambertbench(*shlex.split(command, comments=True)[1:], cwd=folder)
            status = re.search(r"# exit (\d+)", line)
            assert done.returncode == (int(status[1]) if status else 0), f"{line}\n{done.stdout}{done.stderr}"
            if target:
                write(folder, target.split()[0], done.stdout)


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
@unsaved_figures()
@plugins_here()
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if named := re.match(r"# file: (\S+)", block):
            write(tmp_path, named[1], block)
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        elif language == "sh":
            run_commands(block, tmp_path)
        if language == "yaml" and re.search("^cases:", block, re.MULTILINE):
            assert parse_suite(block, page.name, tmp_path).cases


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
