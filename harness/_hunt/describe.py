"""What a hunt found: in words, and as the suite that it writes."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.naming import spec_seen_from
from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._core.outcomes import OUTCOMES, SHARP_LOSS, SILENT_FAILURES
from lambertbench._core.regions.axes import ANGLE, RATIO, TIME
from lambertbench._core.regions.region import Region
from lambertbench._hunt.clustering import Failure
from lambertbench._hunt.hunt import HuntResult
from lambertbench._hunt.trials import Trials
from lambertbench._storage.files import stamped, write_output
from lambertbench._suites.limits import SUITE_BYTES
from lambertbench._suites.writing import case_entry, suite_text
from lambertbench.solvers._face import BadInputError

_MESSAGE_CHARACTERS = 100
"""A solver's message is cut to about a line."""


def entries(result: HuntResult) -> list[dict[str, Any]]:
    """Without a failure, the one case is the problem that came nearest to one."""
    cases, seen = [], Counter[str]()
    for failure in result.findings:
        seen[outcome := OUTCOMES[failure.outcome]] += 1
        cases.append((f"{outcome}-{seen[outcome]}", failure.trial, _where(failure)))
    if not cases:
        cases.append(("highest-loss", result.highest_loss, "the highest loss that the hunt met"))
    return [
        {"id": name, "source": f"{_verdict(trial)}; {where}"} | case_entry(name, trial.problems, 0)
        for name, trial, where in cases
    ]


def summary(result: HuntResult, solver: str) -> Iterator[str]:
    silent = sum(OUTCOMES[failure.outcome] in SILENT_FAILURES for failure in result.findings)
    if result.failed:
        yield (
            f"{solver} failed on {result.failed:,} of {result.asked:,} problems, chosen to be hard. "
            f"Distinct failures: {len(result.findings)}, of which silent: {silent}."
        )
    else:
        yield f"No failure was found: {solver} passed {result.asked:,} problems."
    if not np.isnan(loss := result.highest_loss.loss[0]):
        yield f"The highest loss was {loss:.3g}; an answer is sharp up to {SHARP_LOSS:g}."
    if result.hopeless:
        yield f"Not held against it: {result.hopeless:,} problems too ill-conditioned for any solver."
    yield from result.notes


def _verdict(trial: Trials) -> str:
    words = OUTCOMES[trial.outcome[0]]
    if not np.isnan(trial.error[0]):
        return f"{words}, error {trial.error[0]:.2g}, loss {trial.loss[0]:.2g}"
    message = " ".join("".join(c if c.isprintable() else " " for c in trial.message[0] or "").split())
    if len(message) > _MESSAGE_CHARACTERS:
        message = f"{message[: _MESSAGE_CHARACTERS - 3]}..."
    return f"{words} ({message})" if message else words


def _where(failure: Failure) -> str:
    """Give the problem's own values, on the axes that matter."""
    axes = list(failure.region.ranges)
    if not axes and failure.trial.died[0]:  # a death costs too much to be walked
        axes = [ANGLE, TIME, RATIO]
    return str(Region.at(failure.trial.coordinates, axes)) if axes else "on an ordinary problem"


_STAMP = "# Written by lambertbench hunt, which replaces this file only while it is unedited. Checksum "


def check_writable(path: Path) -> None:
    """Raise BadInputError unless `path` is new, empty, or as a hunt left it."""
    if os.path.lexists(path):
        if not path.is_file():
            raise BadInputError(f"{path} is not a file; give --out a name such as found.yaml")
        with path.open(encoding="utf-8", errors="replace") as file:
            stamp, body = file.readline(SUITE_BYTES), file.read(SUITE_BYTES)
        if stamp and stamp + body != stamped(body, _STAMP):
            cause = "has been edited since hunt wrote it" if stamp.startswith(_STAMP) else "was not written by hunt"
            raise BadInputError(f"{path} {cause}. Nothing was overwritten; choose another --out")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise BadInputError(f"cannot write {path}: {error.strerror or error}") from None


def write_suite(
    path: Path,
    configured: ConfiguredSolver,
    tolerance: float,
    entries: Iterable[Mapping[str, Any]],
    remarks: Iterable[str],
) -> None:
    name = re.sub(r"[^\w.-]+", "-", path.stem)[:100].strip("-") or "hunt"
    solver = spec_seen_from(path.parent, configured.solver.identity.spec or configured.label)
    comments = "".join(f"# {remark if remark.isprintable() else ascii(remark)}\n" for remark in remarks)
    body = comments + suite_text(name, entries, [solver], configured.settings, tolerance)
    check_writable(path)
    write_output(path, stamped(body, _STAMP))
