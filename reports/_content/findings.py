"""The report's first words: which solver to trust, and where not to."""

from collections.abc import Iterator, Sequence

import pandas as pd

from lambertbench._core.regions.fitting import Histograms, whereabouts
from lambertbench._core.text import counted, listed, one_line, percent, shortened
from lambertbench.reports._content.blocks import Statement, StatementLists, Table
from lambertbench.reports._outcomes import FAILURES, WORDS
from lambertbench.reports._statistics.run import ASKED, RunStatistics, SolverInfo, SolverStatistics

_LEADS = {"silent": "Silently wrong", "inaccurate": "Inaccurate", "refused": "Refuses", "stopped": "Does not finish"}
_TONES = {"silent": "silent", "inaccurate": "fair", "refused": "fair", "stopped": "poor"}
_NAMED_GROUPS = 3
"""A sentence names so many regimes and cases, and counts the rest."""


def verdicts(statistics: RunStatistics) -> list[Statement]:
    """List each solver under the worst that can be said of it."""
    classes: dict[tuple[str, str], list[str]] = {
        ("silent", "Silently wrong somewhere:"): [],
        ("good", "No failure on any problem:"): [],
        ("good", "No failure, but not asked every problem:"): [],
        ("fair", "Never silently wrong, but fails somewhere:"): [],
        ("", "Asked nothing:"): [],
    }
    silent, whole, partial, failing, idle = classes.values()
    for solver, record in statistics.records.items():
        asked = (record.graded - record.count("unsupported")).sum()
        if record.histograms["silent"]:
            silent.append(solver)
        elif any(record.histograms[kind] for kind in FAILURES):
            failing.append(solver)
        else:
            (idle if not asked else whole if asked == statistics.graded else partial).append(solver)
    return [Statement(tone, lead, f"{listed(solvers)}.") for (tone, lead), solvers in classes.items() if solvers]


def findings(statistics: RunStatistics, solvers: Sequence[SolverInfo]) -> StatementLists:
    return StatementLists({info.label: list(_about(info, statistics)) for info in solvers})


def failure_table(statistics: RunStatistics) -> Table:
    names = list(statistics.groups)
    rows = [
        (
            solver,
            kind,
            names[group],
            failed.total,
            asked.total,
            whereabouts(failed, asked) or ("everywhere" if failed.total == asked.total else "no pattern"),
        )
        for kind in FAILURES
        for solver, record in statistics.records.items()
        for group, failed in sorted(record.histograms[kind].items())
        for asked in [record.histograms[ASKED][group]]
    ]
    frame = pd.DataFrame(rows, columns=["solver", "failure", "in", "problems", "asked", "where"])
    return Table("failures", "Where each solver fails, in every regime and case.", frame, folded=True)


def _about(info: SolverInfo, statistics: RunStatistics) -> Iterator[Statement]:
    record = statistics.records[info.label]
    graded, unsupported, hard = (
        int(count.sum()) for count in (record.graded, record.count("unsupported"), record.count("ill_conditioned"))
    )
    failures = [kind for kind in FAILURES if record.histograms[kind]]
    if info.envelope:
        yield Statement("good" if info.envelope["limits"] else "", "Envelope.", info.envelope["sentence"])
    for kind in failures:
        count = int(record.count(*FAILURES[kind]).sum())
        amount = f"{counted(count, 'problem')} ({percent(count / graded)}{_breakdown(record, kind)})"
        where = ("." if info.envelope else _ranges(record, kind)) + _groups(record, kind, list(statistics.groups))
        rest = f"{'' if kind == 'refused' else 'on '}{amount}{where}"
        if kind == "refused" and record.refusals:
            rest += f" It says most often: “{shortened(one_line(record.refusals.most_common(1)[0][0]), 200)}”"
        yield Statement(_TONES[kind], _LEADS[kind], rest)
    if not failures and graded > unsupported:
        yield Statement("good", "No failure", f"on the {counted(graded - unsupported, 'problem')} that it was asked.")
    if hard:
        yield Statement("", "Ill-conditioned:", f"{counted(hard, 'problem')}, where a large error is not its fault.")
    if unsupported:
        domain = "" if info.domain == "every problem" else f" Its domain: {info.domain}."
        yield Statement(
            "", "Unsupported:", f"{counted(unsupported, 'problem')} ({percent(unsupported / graded)}).{domain}"
        )
    for note in info.notes:
        yield Statement("", "Note:", note)


def _breakdown(record: SolverStatistics, kind: str) -> str:
    counts = {name: count for name in FAILURES[kind] if (count := int(record.count(name).sum()))}
    if list(counts) in (["wrong"], [kind]):
        return ""
    return "; " + ", ".join(
        f"{count:,} {WORDS[name]}" if len(counts) > 1 else WORDS[name] for name, count in counts.items()
    )


def _ranges(record: SolverStatistics, kind: str) -> str:
    """Say where a solver fails that has no envelope, such as a file of answers, which can be asked nothing more."""
    failed, asked = record.histograms[kind], record.histograms[ASKED]
    # Set against the regimes and cases in which it fails, or the ranges would only describe those.
    ranges = whereabouts(
        Histograms.joined(list(failed.values())), Histograms.joined([asked[group] for group in failed])
    )
    return f", {ranges}." if ranges else "."


def _groups(record: SolverStatistics, kind: str, names: Sequence[str]) -> str:
    failed, asked = record.histograms[kind], record.histograms[ASKED]
    if len(asked) == 1:
        return ""
    # A few more problems in each count keep one failure in one from leading.
    groups = sorted(failed, key=lambda group: -failed[group].total / (asked[group].total + 10))
    worst = [f"{names[group]} ({failed[group].total:,} of {asked[group].total:,})" for group in groups[:_NAMED_GROUPS]]
    if len(groups) <= _NAMED_GROUPS:
        return f" Found in {listed(worst)}."
    return f" Worst in {listed(worst)}; also in {len(groups) - _NAMED_GROUPS} more."
