"""The table that ends a run."""

import math
import textwrap

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lambertbench._core.outcomes import SILENT_FAILURES
from lambertbench._core.text import duration, rounded_down
from lambertbench._grading.checks import Requirement, failed_checks
from lambertbench._grading.ranking import count, graded, ranking, seconds_per_solve, settings_advice
from lambertbench._storage.manifest import SolverRecord
from lambertbench._storage.run import Run

_MOST_ENVELOPES = 3
"""More would push the table off the screen, so they are left to the report."""
_ALWAYS = ("correct", "unsupported")
_GROUPS = {
    "correct": ("correct",),
    "inaccurate": ("inaccurate",),
    "refused": ("refused",),
    "unsupported": ("unsupported",),
    "ill-conditioned": ("ill_conditioned",),
    "crashed": ("crashed",),
    "timed out": ("timed_out",),
    "skipped": ("skipped",),
}
_MARKS = {
    "python": ("*", "called through Python"),
    "interpreted": ("'", "inside its own interpreter"),
    "piped": ("|", "through a pipe, unless it gives its own figure"),
    "batch": ("+", "in batches"),
    "reported": ("~", "its own figure"),
}


def print_table(table: Table) -> None:
    """Print it at its natural width, since a wrapped line is better than a number cut short."""
    console = Console(highlight=False, width=1000)
    console.print(table)


def new_table(*headings: str, left: int = 1) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index < left else "right")
    return table


def finish(run: Run, requirement: Requirement | None, reported: bool) -> None:
    """Print the summary and where the files are, and exit with 1 if a check failed."""
    ranked = ranking(run)
    solvers = [standing.solver for standing in ranked.standings]
    for solver in solvers:
        if "warning" in solver:
            print(solver["warning"], end="\n\n")
    groups = {
        name: kinds for name, kinds in _GROUPS.items() if name in _ALWAYS or any(count(s, *kinds) for s in solvers)
    }
    table = new_table("solver", "silent", *groups, "sharp", "score", "per solve")
    for standing in ranked.standings:
        solver = standing.solver
        silent = count(solver, *SILENT_FAILURES)
        table.add_row(
            Text(solver["label"]),
            Text(f"{silent:,}", "bold red" if silent else ""),
            *(f"{count(solver, *kinds):,}" for kinds in groups.values()),
            f"{solver['sharp']:,}",
            "-" if math.isnan(standing.score) else rounded_down(standing.score),
            _speed(solver),
        )
    print_table(table)
    for called, (mark, meaning) in _MARKS.items():
        if any(solver["called"] == called and solver["timed_problems"] for solver in solvers):
            empty = [s["empty_call_seconds"] for s in solvers if s["called"] == called and "empty_call_seconds" in s]
            print(f"{mark} {meaning}" + (f", where an empty call takes {duration(max(empty))}" if empty else ""))
    print(textwrap.fill(ranked.rule, 100), end="\n\n")
    for solver in solvers:
        if silent := count(solver, *SILENT_FAILURES):
            kinds = ", ".join(f"{count(solver, kind):,} {kind}" for kind in SILENT_FAILURES if count(solver, kind))
            print(f"{solver['label']} fails silently on {silent:,} of {graded(solver):,} problems: {kinds}.")
    for solver in solvers:
        for note in solver["notes"]:
            print(f"{solver['label']}: {note}")
    for solver in solvers:
        if chosen := solver.get("best_settings"):
            print(f"{solver['label']} did best with {chosen}.")
    envelopes = [f"{s['label']}: {s['envelope']['sentence']}" for s in solvers if "envelope" in s]
    if reported and len(envelopes) > _MOST_ENVELOPES:
        envelopes = ["The report gives each solver's safe envelope."]
    for envelope in envelopes:
        print(textwrap.fill(envelope, 100, subsequent_indent="  ", break_on_hyphens=False))
    if advice := settings_advice(run.manifest):
        print(advice)
    if degenerate := max(count(solver, "degenerate") for solver in solvers):
        print(f"Degenerate problems, kept but not graded: {degenerate:,}.")
    print(f"Problems: {run.manifest['problems']:,}. Results: {run.directory}")
    if reported:
        print(f"Report: {run.directory.absolute() / 'report.html'}")
    if failures := list(failed_checks(run.manifest, requirement)):
        print(*(f"FAILED {failure}" for failure in failures), sep="\n")
        raise typer.Exit(1)


def _speed(solver: SolverRecord) -> str:
    if (seconds := seconds_per_solve(solver)) is None:
        return "-"
    return f"{duration(seconds)}{_MARKS.get(solver['called'], ' ')[0]}"
