"""The survey's page of the manual."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from PIL import Image

import lambertbench as lb
from lambertbench._core.outcomes import GOOD, SILENT_FAILURES
from lambertbench._core.text import markdown_text, percent

_MAP, _FEWEST_CELLS = "parabola", 500
_OPENING = """\
# Which public solver should I use?

You want a Lambert solver from a public library, and to know where it can be trusted. `make survey` writes this page.
It installs each library at a pinned version in an environment of its own, and runs [`check`](checking.md) on it,
through a [solver file](solver-files.md) in `survey/solvers`. To add a solver, add a file there. It
needs `micromamba` and `npm`, and the network, and it is no part of CI.

The score is that of [the ranking](grading.md): 100 if every answer is sharp, 0 for a refusal or a problem that cannot
be asked, and -400 for a silent failure, with every regime and use weighing the same. A slow solver is asked fewer
problems, so trust a difference of a few points only where both were asked thousands. Each has the best of a few
settings. The shares are of the gauntlet and the uses, which are chosen to be hard: read the envelope to see what
matters to you. `precise` scores 100.

Every finding below was confirmed by making its call directly, in the library's own environment. Those that could not
be, such as any that came through our adapter for ivlam, are counted and left out. Each map is the case `parabola` of
the suite `edges`: blue is right, warm colours and black are failures, and grey could not be asked. A pixel shows
the worst of its cells, and a slow solver has no map.

| Solver | Score | Problems | Right | Silently wrong | Refused | Not asked | Settings |
|---|---|---|---|---|---|---|---|
"""


def write_page(entries: Mapping[Path, dict[str, Any]], docs: Path) -> None:
    order = sorted(entries, key=lambda folder: -entries[folder]["score"])
    (docs / "survey").mkdir(exist_ok=True)
    rows = "".join(_row(lb.open_run(folder), entries[folder]) for folder in order)
    sections = "".join(line + "\n" for folder in order for line in _section(folder, entries[folder], docs))
    (docs / "survey.md").write_text(_OPENING + rows + sections, "utf-8")


def _row(run: lb.Run, entry: dict[str, Any]) -> str:
    outcomes = run.select(["outcome"], solver=entry["name"], suite=["gauntlet", "uses"]).outcome
    kinds = (GOOD, SILENT_FAILURES, ("refused", "crashed", "timed_out"), ("unsupported", "skipped"))
    shares = " | ".join(percent(outcomes.isin(kind).mean()) for kind in kinds)
    settings = ", ".join(f"{name} {value:g}" for name, value in entry["settings"].items()) or "its own"
    link = f"[{entry['name']}](#{entry['name'].replace(' ', '-')})"
    return f"| {link} | {entry['score']:.0f} | {len(outcomes):,} | {shares} | {settings} |\n"


def _section(folder: Path, entry: dict[str, Any], docs: Path) -> Iterator[str]:
    yield from ("", f"## {entry['name']}", "")
    if _drew_map(lb.open_run(folder), entry["name"], docs / "survey" / f"{folder.name}.png"):
        yield from (f'<img src="survey/{folder.name}.png" width="380" alt="Outcomes of {entry["name"]}">', "")
    yield f"`{entry['packages']}`. {markdown_text(entry['envelope'])}"
    for finding in entry["findings"]:
        example = finding["example"]
        yield from ("", f"**`{finding['cause']}`**: {markdown_text(finding['summary'])}.", "")
        yield from (f"    {example['call']}", f"    gives {example['result']}")
    if entry["unconfirmed"]:
        yield from ("", f"Findings that were not confirmed by a direct call: {len(entry['unconfirmed'])}.")


def _drew_map(run: lb.Run, solver: str, path: Path) -> bool:
    rows = run.select(solver=solver, case=_MAP)
    if len(rows) < _FEWEST_CELLS:  # it was too slow for a map that shows anything
        path.unlink(missing_ok=True)
        return False
    figure, ax = plt.subplots(figsize=(5.2, 4.2), layout="constrained")
    lb.reports.plot_map(rows, "outcome", ax=ax).set_title("")
    figure.savefig(path, dpi=100)
    plt.close(figure)
    Image.open(path).convert("RGB").quantize(32).save(path, optimize=True)
    return True
