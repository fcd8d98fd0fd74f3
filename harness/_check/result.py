"""What a check found: on one screen, and in its files."""

import json
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from lambertbench._check.findings import Finding
from lambertbench._check.fitness import Fitness
from lambertbench._check.subject import SOLVER_FILE
from lambertbench._core.text import counted, extent, one_line
from lambertbench._core.tolerance import Tolerance
from lambertbench._storage.files import write_keeping_edits, write_whole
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
        The outcome, with what was not asked and why. For uses that were asked for, it has one line each.
    call : list of str
        How the solver was called, in a few lines.
    notes : list of str
        What else was seen, and is no finding.
    run : Run
        The run that was made, with the solver beside `precise` and the installed peers.
    fitness : list of Fitness
        Whether it is fit for each use: for those that were asked for, or else for all six.
    uses : list of str
        The uses and suites that were asked for. It is empty for a check of the whole list.
    changes : list of str
        What was fixed, what remains and what is new, if the directory held an earlier check.

    Examples
    --------
    >>> import lambertbench as lb
    >>> checked = lb.check("precise", problems=500)
    >>> checked.passed, checked.findings
    (True, [])
    """

    findings: list[Finding]
    verdict: str
    call: list[str]
    notes: list[str]
    run: Run
    fitness: list[Fitness] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Whether it is fit for all the uses that were asked for; or, if none was, whether there is no finding."""
        return all(each.is_fit for each in self.fitness) if self.uses else not self.findings

    @property
    def directory(self) -> Path:
        """Where the run, ``solver.yaml``, ``findings.json`` and ``failing.yaml`` are."""
        return self.run.directory

    def __repr__(self) -> str:
        return f"<Check with {counted(len(self.findings), 'finding')} in {self.directory}>"

    def __str__(self) -> str:
        call = _headed([f"Called as {self.call[0]}", *self.call[1:]])
        if self.uses:  # each answer stays on its one line
            paragraphs = [list(map(one_line, self.verdict.split("\n"))), [*call, *map(_wrapped, self.notes)]]
        else:
            uses = _headed(self.run.manifest["check"].get("overview", []))
            paragraphs = [uses, call, [_wrapped(self.verdict), *map(_wrapped, self.notes)]]
        for number, finding in enumerate(self.findings, 1):
            title = f"{number}. {finding.cause} ({extent(finding.count, finding.evidence)})"
            paragraphs.append(
                [
                    _wrapped(f"{title}: {finding.summary}.", "", "   "),
                    _wrapped(f"Cure: {finding.cure}", "   ", "   "),
                    f"   {one_line(finding.example['call'])}",
                    _wrapped(f"gives {finding.example['result']}", "   ", "   "),
                ]
            )
        return "\n\n".join("\n".join(lines) for lines in (_headed(self.changes), *paragraphs) if lines)


def _headed(lines: list[str]) -> list[str]:
    """Indent all but the first."""
    return [_wrapped(line, "  " if place else "", "    ") for place, line in enumerate(lines)]


def _wrapped(text: str, first: str = "", others: str = "") -> str:
    return textwrap.fill(
        one_line(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=others,
        break_long_words=False,
        break_on_hyphens=False,
    )


def write_files(
    folder: Path, findings: list[Finding], settings: Mapping[str, Any], tolerance: Tolerance | None = None
) -> None:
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
    write_keeping_edits(folder / FAILING, suite_text("failing", cases, [solver], tolerance=tolerance))
