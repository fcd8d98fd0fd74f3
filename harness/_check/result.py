"""What a check found: on one screen, and in its files."""

import json
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lambertbench._check.findings import Finding
from lambertbench._check.subject import SOLVER_FILE
from lambertbench._core.outcomes import GOOD, SILENT_FAILURES
from lambertbench._core.text import counted, listed, one_line
from lambertbench._storage.files import write_keeping_edits, write_whole
from lambertbench._storage.manifest import SolverRecord
from lambertbench._storage.run import Run
from lambertbench._suites.writing import suite_text

FINDINGS, FAILING = "findings.json", "failing.yaml"
_WIDTH = 118
_PROBLEM_KEYS = ("mu", "r1", "r2", "tof", "revs", "direction", "path", "normal")


@dataclass(frozen=True)
class Check:
    """What `check` found. Printed, it is the screen that the command shows.

    Attributes
    ----------
    findings : list of Finding
        Worst first; empty for a faultless solver.
    verdict : str
        The outcome in a sentence.
    call : list of str
        How the solver was called, in a few lines.
    notes : list of str
        What else was seen, and is no finding.
    run : Run
        The run that was made, with the solver beside `precise` and the installed peers.

    Examples
    --------
    >>> import lambertbench as lb
    >>> checked = lb.check("precise", seconds=1)
    >>> checked.passed, checked.findings
    (True, [])
    """

    findings: list[Finding]
    verdict: str
    call: list[str]
    notes: list[str]
    run: Run

    @property
    def passed(self) -> bool:
        """Whether there is no finding."""
        return not self.findings

    @property
    def directory(self) -> Path:
        """Where the run, ``solver.yaml``, ``findings.json`` and ``failing.yaml`` are."""
        return self.run.directory

    def __repr__(self) -> str:
        return f"<Check with {counted(len(self.findings), 'finding')} in {self.directory}>"

    def __str__(self) -> str:
        lines = [
            _wrapped(f"Called as {self.call[0]}", "", "    "),
            *(_wrapped(line, "  ", "    ") for line in self.call[1:]),
        ]
        lines += ["", _wrapped(self.verdict), *map(_wrapped, self.notes)]
        for number, finding in enumerate(self.findings, 1):
            title = f"{number}. {finding.cause} ({extent(finding.count, finding.evidence)})"
            lines += [
                "",
                _wrapped(f"{title}: {finding.summary}.", "", "   "),
                _wrapped(f"Cure: {finding.cure}", "   ", "   "),
                f"   {one_line(finding.example['call'])}",
                _wrapped(f"gives {finding.example['result']}", "   ", "   "),
            ]
        return "\n".join(lines)


def extent(count: int, evidence: dict[str, object]) -> str:
    return ("about " if evidence.get("count_is_estimated") else "") + counted(count, "problem")


def _wrapped(text: str, first: str = "", others: str = "") -> str:
    return textwrap.fill(
        one_line(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=others,
        break_long_words=False,
        break_on_hyphens=False,
    )


def verdict_of(record: SolverRecord, findings: list[Finding], hunted: int) -> str:
    counts = Counter(record["outcomes"])
    unasked = counts["unsupported"] + counts["skipped"]
    asked = counts.total() - unasked - counts["degenerate"]
    scope = f"{asked:,} problems"
    if unasked:
        scope += f" ({unasked:,} more could not be asked)"
    if not findings:
        return f"No fault was found in {record['label']}, on {scope} and {hunted:,} more from a hunt."
    deeds = {
        "is right on": GOOD,
        "silently wrong on": SILENT_FAILURES,
        "hangs or crashes on": ("crashed", "timed_out"),
        "refuses": ("refused",),
        "loses digits on": ("inaccurate",),
    }
    totals = {deed: sum(counts[kind] for kind in kinds) for deed, kinds in deeds.items()}
    parts = [f"{deed} {total:,}" for deed, total in totals.items() if total or deed == "is right on"]
    return f"{record['label']} has {counted(len(findings), 'fault')}: of {scope}, it {listed(parts)}."


def write_files(folder: Path, findings: list[Finding], settings: Mapping[str, Any]) -> None:
    write_whole(
        folder / FINDINGS, json.dumps([asdict(finding) for finding in findings], indent=1, allow_nan=False) + "\n"
    )
    seen, cases = Counter[str](), []
    for finding in findings:
        seen[finding.cause] += 1
        name = finding.cause if seen[finding.cause] == 1 else f"{finding.cause}-{seen[finding.cause]}"
        problem = {key: finding.example[key] for key in _PROBLEM_KEYS if key in finding.example}
        cases.append({"id": name, "source": one_line(finding.summary), **problem})
    solver = {"solver": SOLVER_FILE, "settings": dict(settings)} if settings else SOLVER_FILE
    write_keeping_edits(folder / FAILING, suite_text("failing", cases, [solver]))
