"""What has changed since the last check into a directory, judged problem by problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike

from lambertbench._check.examination import FEW
from lambertbench._check.findings import Finding
from lambertbench._check.listed import ListedTrials
from lambertbench._core.hashing import input_digests
from lambertbench._core.outcomes import Outcome
from lambertbench._core.problems import Integers, Mask
from lambertbench._core.text import counted, listed, percent
from lambertbench._core.tolerance import Tolerance, stored_tolerance
from lambertbench._hunt.trials import Trials
from lambertbench._storage.files import whole_file
from lambertbench._storage.manifest import CheckRecord, Manifest
from lambertbench._storage.run import open_run
from lambertbench.solvers._face import BadInputError

FAILURES = "failures.parquet"
_MUCH = 100
"""Rounding does not make an error so many times smaller or larger on more than a few problems."""


@dataclass(frozen=True)
class LastCheck:
    record: CheckRecord
    tolerances: dict[str, Tolerance]
    trials: Trials
    case: Integers
    owners: Integers | None
    """Each problem has the number of the finding to which it belongs, or 0. Older releases did not store these."""

    @classmethod
    def in_directory(cls, out: Path) -> Self | None:
        """Read it before its results are replaced. What cannot be read is not compared with."""
        try:
            run = open_run(out)
            if "check" not in run.manifest:
                return None
            record = run.manifest["check"]
            stored = ListedTrials.as_stored(run, record["solver"])
        except BadInputError:
            return None
        owners = _owners(out / FAILURES, len(stored.trials)) if "problems" in record else None
        return cls(record, _tolerances(run.manifest), stored.trials, stored.case, owners)


def write_owners(out: Path, graded: ListedTrials, owners: Integers) -> None:
    rows = np.flatnonzero(owners)
    table = graded.labels.take(rows).append_column("row", [rows]).append_column("finding", [owners[rows]])
    with whole_file(out / FAILURES) as draft:
        pq.write_table(table, draft)


def _owners(file: Path, count: int) -> Integers | None:
    owners = np.zeros(count, np.int64)
    try:
        with pq.ParquetFile(file) as stored:
            table = stored.read(["row", "finding"])
        owners[table["row"].to_numpy()] = table["finding"].to_numpy()
    except (OSError, LookupError, pa.ArrowException):
        return None
    return owners


def _tolerances(manifest: Manifest) -> dict[str, Tolerance]:
    return {suite["name"]: stored_tolerance(suite) for suite in manifest["suites"]}


def changes_since(
    last: LastCheck, manifest: Manifest, trials: Trials, findings: Sequence[Finding], owners: Integers
) -> list[str]:
    """Say what was fixed, what remains and what is new. The first line is of the whole."""
    record, tolerances = manifest["check"], _tolerances(manifest)
    since = "Since the last check" + (
        "" if last.record["solver"] == record["solver"] else f", of {last.record['solver']}"
    )
    if any(last.tolerances.get(name, each) != each for name, each in tolerances.items()):
        return ["The last check here had another requirement, so this one is not compared with it."]
    now, owners_now = _same_problems(last.trials, trials, owners)
    if not (same := np.count_nonzero(last.trials.asked & now.asked & (now.outcome != Outcome.DEGENERATE))):
        return ["The last check here asked other problems, so this one is not compared with it."]
    mended, broken = last.trials.faulty & now.passed, last.trials.passed & now.faulty
    lines = [
        f"{since}, on the same {counted(int(same), 'problem')}: {mended.sum():,} that failed now pass, "
        f"and {broken.sum():,} that passed now fail."
    ]
    if last.owners is None:
        lines.append("That check did not store which finding each failure belongs to, so findings are not compared.")
    else:
        is_whole = not (record.get("uses") or last.record.get("uses"))
        causes = [finding.cause for finding in findings]
        lucky, harmed = mended & ~_outnumber(mended, broken, last.case), broken & _outnumber(broken, mended, last.case)
        lines += _fates(last, now, owners_now, lucky, causes if is_whole else None)
        lines += list(_arrivals(last, trials, findings, owners, harmed, is_whole)) or [_nothing_new(int(broken.sum()))]
    if added := [line for line in record["call"] if line not in last.record["call"]]:
        lines.append(f"The last call no longer holds. Now: {'; '.join(added)}.")
    return lines


def _outnumber(these: Mask, those: Mask, case: Integers) -> Mask:
    """Mark the problems of each case that has more of these than of those, beyond chance."""
    return _exceeds(np.bincount(case, these), np.bincount(case, those))[case]


def _exceeds(count: ArrayLike, other: ArrayLike) -> Mask:
    """Where rounding decides, any edit lets about as many pass as it makes fail. This asks for three deviations."""
    rows: Mask = np.subtract(count, other) > np.where(other, 3 * np.sqrt(np.add(count, other)), 0)
    return rows


def _fates(last: LastCheck, now: Trials, owners_now: Integers, lucky: Mask, causes: list[str] | None) -> Iterator[str]:
    assert last.owners is not None
    for number, finding in enumerate(last.record["findings"], 1):
        name, own = f"{finding['cause']} (was {number})", last.owners == number
        if not own.any():  # its experiment alone shows it
            if causes is not None:
                yield f"Remains: {name}." if finding["cause"] in causes else f"Fixed: {name}."
        elif not (asked := own & now.asked).any():
            yield f"Not judged: {name}: none of its {counted(int(own.sum()), 'problem')} was asked this time."
        else:
            yield _fate(
                name, last.trials[asked], now[asked], owners_now[asked], lucky[asked], int((own & ~asked).sum())
            )


def _fate(name: str, before: Trials, after: Trials, owners: Integers, lucky: Mask, unasked: int) -> str:
    """`owners` has the finding to which each problem now belongs. The `lucky` ones pass as if by chance."""
    passed = after.passed
    is_refused, was_refused = (each.outcome == Outcome.REFUSED for each in (after, before))
    with np.errstate(all="ignore"):
        nearer, further = ~passed & (_MUCH * after.error < before.error), after.error > _MUCH * before.error
    better = {
        "the error fell 100-fold or more on {:,}": nearer,
        "it now refuses {:,} on which it was silently wrong": before.silent & is_refused & ~passed,
        "it now comes close on {:,} that it refused": was_refused & (after.outcome == Outcome.INACCURATE),
    }
    worse = {
        "it is now silently wrong on {:,} that it refused": was_refused & after.silent,
        "the error grew 100-fold or more on {:,}": further,
    }
    tail = f" Its other {unasked:,} were not asked this time." if unasked else ""
    if passed.all():
        return f"Fixed: {name}: all {len(before):,} of its problems now pass.{tail}"
    own, verb = f"of its {counted(len(before), 'problem')}", "passes" if passed.sum() == 1 else "pass"
    parts = [
        f"{passed.sum():,} {own} now {verb} ({percent(float(passed.mean()))})" if passed.any() else f"none {own} passes"
    ]
    parts += [words.format(rows.sum()) for words, rows in (better | worse).items() if rows.any()]
    heirs = np.flatnonzero(np.bincount(owners[~passed], minlength=1)[1:] >= max((~passed).sum() / 10, 1)) + 1
    gains, losses = (np.any(each, axis=0).sum() for each in ([passed & ~lucky, *better.values()], [*worse.values()]))
    word = "Smaller" if _exceeds(gains, losses + lucky.sum()) else "Remains"
    if heirs.size:
        tail = f" See finding{'s' if heirs.size > 1 else ''} {listed(list(map(str, heirs)))}.{tail}"
    return f"{word}: {name}: {'; '.join(parts)}.{tail}"


def _arrivals(
    last: LastCheck, trials: Trials, findings: Sequence[Finding], owners: Integers, harmed: Mask, is_whole: bool
) -> Iterator[str]:
    """A finding is new only by problems that passed before. Those that went unasked say nothing of the edit."""
    then, was_harmed = _same_problems(trials, last.trials, harmed.astype(np.int64))
    old_causes = [each["cause"] for each in last.record["findings"]]
    for number, finding in enumerate(findings, 1):
        name, own = f"{finding.cause} (finding {number})", owners == number
        if not own.any():
            if is_whole and finding.cause not in old_causes:
                yield f"New: {name}."
            continue
        broken, fresh = int((own & then.passed).sum()), int((own & ~then.asked).sum())
        old = int(own.sum()) - broken - fresh
        if broken > old:
            yield f"New: {name}: {broken:,} of its {counted(int(own.sum()), 'problem')} passed before."
        elif np.count_nonzero(was_harmed[own]) >= FEW:
            yield f"Larger: {name}: {broken:,} of its {counted(int(own.sum()), 'problem')} passed before."
        if fresh > broken + old:
            yield f"Seen for the first time: {name}: {fresh:,} of its problems were not asked before."


def _nothing_new(broken: int) -> str:
    tail = ": what now fails is within the scatter of the faults that it had" if broken else ""
    return f"Nothing is new{tail}."


def _same_problems(wanted: Trials, source: Trials, marks: Integers) -> tuple[Trials, Integers]:
    """Find each wanted problem, and its mark, in another check. One that is not there is unasked, and marked 0."""
    digests, theirs = input_digests(wanted.problems), input_digests(source.problems)
    order = np.argsort(theirs, kind="stable")
    rows = order[np.searchsorted(theirs[order], digests).clip(max=len(order) - 1)]
    found, is_absent = source[rows], theirs[rows] != digests
    found.outcome[is_absent] = Outcome.SKIPPED
    return found, np.where(is_absent, 0, marks[rows])
