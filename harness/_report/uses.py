"""What each solver's failures and errors mean for each kind of real work, in m/s."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.outcomes import SILENT_FAILURES, STOPPED
from lambertbench._core.text import compact, percent
from lambertbench._grading.speeds import errors_m_s
from lambertbench._reference import reference
from lambertbench._sources.uses import USES
from lambertbench._storage.results import INPUT_COLUMNS, VELOCITIES, problems_in, velocities_in
from lambertbench._storage.run import Run, chunks_of
from lambertbench.reports._face import Section, Table

_KINDS = {
    "silently wrong": SILENT_FAILURES,
    "inaccurate": ("inaccurate",),
    "refused": ("refused",),
    "unfinished": STOPPED,
    "unsupported": ("unsupported",),
}
_TONES = {"silently wrong": "silent", "unfinished": "poor", "refused": "poor", "inaccurate": "fair", "unsupported": ""}
_WORST = "largest error (m/s)"


@dataclass
class _UseTotals:
    outcomes: Counter[str] = field(default_factory=Counter)
    worst_m_s: float = np.nan

    @property
    def failures(self) -> dict[str, int]:
        return {kind: sum(self.outcomes[name] for name in names) for kind, names in _KINDS.items()}

    @property
    def words(self) -> str:
        total = self.outcomes.total()
        shares = [f"{percent(count / total)} {kind}" for kind, count in self.failures.items() if count]
        error = "" if np.isnan(self.worst_m_s) else f"; {compact(float(f'{self.worst_m_s:.2g}'))} m/s"
        return (", ".join(shares) or "no failure") + error

    @property
    def tone(self) -> str:
        return next((tone for kind, tone in _TONES.items() if self.failures[kind]), "good")


def use_sections(run: Run, solvers: Sequence[str]) -> Iterator[Section]:
    if not (totals := _totals(run)):
        return
    uses = [use for use in USES if any(key[1] == use for key in totals)]
    labels = [solver for solver in solvers if any(key[0] == solver for key in totals)]
    cells = {use: [totals.get((solver, use)) for solver in labels] for use in uses}
    words = {use: [cell.words if cell else None for cell in column] for use, column in cells.items()}
    tints = {use: [cell.tone if cell else "" for cell in column] for use, column in cells.items()}
    caption = "What fails in each use and how often, then the largest error of any velocity that was returned."
    counts = pd.DataFrame(
        {"solver": solver, "use": use, "problems": own.outcomes.total(), **own.failures, _WORST: own.worst_m_s}
        for solver in labels
        for use in uses
        if (own := totals.get((solver, use)))
    )
    blocks = (
        Table("uses", caption, pd.DataFrame({"solver": labels, **words}), tints=tints),
        Table("use-counts", "The same, counted.", counts, {_WORST: ".2g"}, folded=True),
    )
    yield Section("Does it matter to me?", blocks)


def _totals(run: Run) -> dict[tuple[str, str], _UseTotals]:
    """Add up by solver and use. A table may label its rows with a use's name, but its units are then unknown."""
    totals: dict[tuple[str, str], _UseTotals] = defaultdict(_UseTotals)
    shared, own = ["case", "regime", *INPUT_COLUMNS], ["outcome", *VELOCITIES]
    for suite in run.manifest["suites"]:
        cases = [case["id"] for case in suite["cases"] if case["kind"] == "random"]
        for chunk, answers in chunks_of(run, shared, own, suite=suite["name"], regime=list(USES)) if cases else ():
            chosen = pc.and_(pc.is_in(chunk["case"], pa.array(cases)), pc.is_in(chunk["regime"], pa.array(list(USES))))
            if not len(problems := chunk.filter(chosen)):
                continue
            truth, regimes = reference(problems_in(problems)), problems["regime"].to_numpy()
            members = {use: regimes == use for use in set(regimes)}
            for solver, table in answers.items():
                solved = table.filter(chosen)
                errors, outcomes = errors_m_s(*velocities_in(solved), truth), solved["outcome"].to_numpy()
                for use, rows in members.items():
                    total = totals[solver, use]
                    total.outcomes.update(outcomes[rows])
                    total.worst_m_s = np.fmax.reduce(errors[rows & np.isfinite(errors)], initial=total.worst_m_s)
    return dict(totals)
