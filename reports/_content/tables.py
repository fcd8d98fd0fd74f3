"""The tables that set solvers against each other."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lambertbench._core.text import duration, one_line, percent, rounded_down, shortened
from lambertbench.reports._content.blocks import Table
from lambertbench.reports._outcomes import FAILURES, NAMES, WORDS
from lambertbench.reports._statistics.rows import problem_record
from lambertbench.reports._statistics.run import RunStatistics, SolverInfo, SolverStatistics, other_clocks
from lambertbench.reports._statistics.timings import TimeSplit

_WORST_EACH = 3
"""With so many rows for each solver, the table stays short enough to scan."""


def ranking_table(statistics: RunStatistics, solvers: Sequence[SolverInfo], rule: str) -> Table:
    records = list(statistics.records.values())

    def totals(*names: str) -> list[int]:
        return [int(record.count(*names).sum()) for record in records]

    silent = totals(*FAILURES["silent"])
    counts = {
        "inaccurate": totals("inaccurate"),
        "refused": totals("refused"),
        **{WORDS[name]: totals(name) for name in (*FAILURES["stopped"], "ill_conditioned") if any(totals(name))},
        "unsupported": totals("unsupported"),
    }
    correct = [record.correct.sum() / graded if (graded := record.graded.sum()) else math.nan for record in records]
    empty = [info.empty_call for info in solvers]
    frame = pd.DataFrame(
        {
            "solver": list(statistics.records),
            "score": [info.score for info in solvers],
            "silent failures": silent,
            "correct": correct,
            "sharp": [record.losses.sharp for record in records],
            **counts,
            "graded": [int(record.graded.sum()) for record in records],
            **({"degenerate": degenerate} if any(degenerate := totals("degenerate")) else {}),
            "time per problem": [info.seconds for info in solvers],
            "timed": [info.called if info.seconds > 0 else None for info in solvers],
            **({"empty call": empty} if any(each > 0 for each in empty) else {}),
            **({"best settings": chosen} if any(chosen := [info.best_settings for info in solvers]) else {}),
        }
    )
    tints = {
        "silent failures": ["silent" if count else "" for count in silent],
        "correct": [_tone(share) for share in correct],
    }
    caption = (
        f"The ranking, best first. {rule} The other columns count every problem alike. A silent failure is a wrong "
        "answer given as a right one. Sharp answers are within 100 times the effect of rounding the inputs, as a share "
        "of the problems that have a transfer. Times are from the throughput over whole batches."
    )
    if other_clocks(solvers):
        caption += " They come from different clocks: compare only those that were timed alike."
    if "empty call" in frame:
        caption += " An empty call is what the same clock gives for a Python function that does nothing."
    formats: dict[str, Any] = {
        "score": rounded_down,
        "correct": percent,
        "sharp": percent,
        "time per problem": duration,
        "empty call": duration,
    }
    return Table("ranking", caption, frame, formats, tints)


def regime_table(statistics: RunStatistics) -> Table:
    """The cells are text, so that the mark of a silent failure survives in every format."""
    columns = {
        solver: [_regime_cell(record, group) for group in statistics.groups.values()]
        for solver, record in statistics.records.items()
    }
    frame = pd.DataFrame({solver: [words for words, _ in cells] for solver, cells in columns.items()})
    frame.insert(0, "regime or case", list(statistics.groups), allow_duplicates=True)
    caption = (
        "The share of problems that are correct. A dagger marks silent failures; "
        "n/a, that all are unsupported; a dash, that none was graded."
    )
    return Table(
        "regimes", caption, frame, tints={solver: [tone for _, tone in cells] for solver, cells in columns.items()}
    )


def outcome_table(statistics: RunStatistics) -> Table:
    outcomes = [name for name in reversed(NAMES) if name not in ("empty", "unmeasured", "no_transfer")]
    rows = [
        (solver, label, *((record.correct if name == "correct" else record.count(name))[group] for name in outcomes))
        for solver, record in statistics.records.items()
        for label, group in statistics.groups.items()
        if record.outcomes[group].any()
    ]
    frame = pd.DataFrame(rows, columns=["solver", "regime or case", *outcomes])
    return Table("outcomes", "Every outcome, counted by solver and regime.", frame, folded=True)


def split_table(splits: Mapping[str, TimeSplit], clocks: Mapping[str, str]) -> Table:
    rows = [
        (solver, s.problems, s.iterations, s.typical, s.set_up, s.per_iteration, s.misfit)
        for solver, s in splits.items()
    ]
    columns = ["solver", "problems", "mean iterations", "typical solve", "set-up", "per iteration", "misfit"]
    caption = (
        "A line through the median time at each count of iterations, over the correct answers. Misfit is the medians' "
        "distance from it, over a typical solve. A dash: the count never varies, or does not explain the time."
    )
    formats: dict[str, Any] = dict.fromkeys(columns[3:6], duration) | {"misfit": ".0%", "mean iterations": ".2f"}
    frame = pd.DataFrame(rows, columns=columns)
    return Table("time-split", caption, frame.assign(timed=[clocks[solver] for solver in splits]), formats)


def worst_table(statistics: RunStatistics) -> Table:
    rows, cells = [], []
    for solver, record in statistics.records.items():
        for row in record.worst.rows().head(_WORST_EACH).to_dict("records") if record.worst else ():
            outcome = NAMES[row["outcome"]]
            figures = {name: row[name] for name in ("error", "loss", "condition")}
            where = {name: row[name] for name in ("suite", "case", "problem")}
            rows.append(
                {"solver": solver, "outcome": "correct" if outcome == "no_transfer" else outcome, **figures, **where}
            )
            message = shortened(one_line(row["message"]), 300) if isinstance(row["message"], str) else ""
            figures |= {name: row[name] for name in ("iterations", "seconds")}
            known = {name: value if np.isfinite(value) else None for name, value in figures.items()}
            cells.append(
                {"solver": solver, "outcome": outcome, "message": message, **known, "problem": problem_record(row)}
            )
    tones = ["silent" if row["outcome"] in FAILURES["silent"] else "" for row in rows]
    caption = "Each solver's worst problems, at most one from a regime or case: by outcome, then by error or loss."
    return Table(
        "worst",
        caption,
        pd.DataFrame(rows),
        dict.fromkeys(("error", "loss", "condition"), ".2g"),
        {"outcome": tones},
        cells,
    )


def _regime_cell(record: SolverStatistics, group: int) -> tuple[str | None, str]:
    if not (graded := record.graded[group]):
        return None, ""
    if record.count("unsupported")[group] == graded:
        return "n/a", ""
    share = record.correct[group] / graded
    return (
        (f"{percent(share)}†", "silent") if record.count(*FAILURES["silent"])[group] else (percent(share), _tone(share))
    )


def _tone(share: float) -> str:
    return "good" if share == 1 else "fair" if share >= 0.9 else "poor" if share >= 0 else ""
