"""A file of answers as a solver."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Integers
from lambertbench._core.tolerance import Speed, Tolerance
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import Identity, Solver, SolveRequest
from lambertbench._sources.listed import AnswerTable, ProblemTable
from lambertbench._storage.arrow import as_text
from lambertbench._suites.answers import read_answers
from lambertbench._suites.export import exported_ids
from lambertbench._suites.faults import Faults, quoted
from lambertbench._suites.limits import FAULTS_LISTED
from lambertbench._suites.model import Suite
from lambertbench._suites.slices import problem_count
from lambertbench._suites.table_suite import announce
from lambertbench.solvers._face import BadInputError, Domain

_DIGITS_OF_A_DOUBLE = 17
_NO_TIME = 1e30
"""Programs print their largest number where they have no time, and a sum of those overflows."""


class AnswerFile(Solver):
    """A file of answers, as the solver that gave them."""

    def __init__(self, path: Path | None, suite: Suite) -> None:
        """Without a path, the answers are those that the suite's own tables were read with."""
        if path is None:
            path, sheets = Path(suite.origin), _own_answers(suite)
            self._rows: Integers = np.arange(problem_count(suite))
        else:
            sheets = [read_answers(path, all(case.units for case in suite.cases))]
            announce(path, sheets[0].reading)
            self._rows = _match(str(path), sheets[0].ids, sheets[0].lines, suite)
        # One more row, at index -1, stands for every problem that the file leaves out.
        self._answers = answers = Answers.join([*map(_as_answers, sheets), Answers.blank(1, Reply.REFUSED)])
        answers.message[-1] = "the answers have no row for it"

        notes = [
            *_rounding_note(min((sheet.digits for sheet in sheets if sheet.digits), default=None), suite.tolerance)
        ]
        if missing := int((self._rows < 0).sum()):
            notes.append(f"{path.name} has no row for {missing:,} of the problems; each counts as a refusal.")
        digest = _digest(self._rows, answers)
        self.identity = Identity(path.stem, None, None, Domain(), None, digest, "reported", notes=tuple(notes))

    def answer(self, request: SolveRequest) -> Answers:
        return self._answers[self._rows[request.positions]]


def _own_answers(suite: Suite) -> list[AnswerTable]:
    tables = [case.problems for case in suite.cases if isinstance(case.problems, ProblemTable)]
    if len(tables) < len(suite.cases):
        cure = "name a file of answers after it, or give a table that holds both problems and answers"
        raise BadInputError(f"{suite.origin} has cases that hold no answers; {cure}")
    return [table.answers for table in tables if table.answers]


def _as_answers(sheet: AnswerTable) -> Answers:
    given = Answers.blank(len(sheet.ids), Reply.REFUSED)
    given.v1[:], given.v2[:], given.iterations[:] = sheet.v1, sheet.v2, sheet.iterations
    given.seconds[:] = given.batch_share[:] = np.where(sheet.seconds < _NO_TIME, sheet.seconds, np.nan)
    given.message[:] = sheet.messages.to_numpy(zero_copy_only=False)
    declined = pc.starts_with(sheet.messages, "unsupported", ignore_case=True).fill_null(False)
    given.reply[:] = np.where(sheet.empty, np.where(declined, Reply.UNSUPPORTED, Reply.REFUSED), Reply.ANSWERED)
    given.message[sheet.empty & np.asarray(sheet.messages.is_null())] = "its row in the answers is empty"
    return given


def _digest(rows: Integers, answers: Answers) -> str:
    """The digest is of what was read, since the answers may have come down a pipe, which cannot be read twice."""
    digest = hashlib.sha256(repr(answers.message.tolist()).encode())
    for column in (rows, answers.reply, answers.v1, answers.v2, answers.iterations, answers.seconds):
        digest.update(column.tobytes())
    return digest.hexdigest()


def _match(file: str, sheet_ids: pa.Array, lines: Integers, suite: Suite) -> Integers:
    """Return the row in the answers for each problem of the suite, or -1."""
    wanted, given, faults = exported_ids(suite), as_text(sheet_ids), Faults(file)
    if len(suite.cases) == 1 and not pc.any(pc.is_in(given, value_set=wanted)).as_py():
        own = as_text(pc.binary_join_element_wise(suite.cases[0].id, sheet_ids, "/"))  # as the table itself has them
        given = own if pc.any(pc.is_in(own, value_set=wanted)).as_py() else given
    strangers = np.flatnonzero(~np.asarray(pc.is_in(given, value_set=wanted)))
    for row in strangers[:FAULTS_LISTED].tolist():
        cause = f"{suite.origin} has no problem {quoted(given[row].as_py())}"
        faults.add(int(lines[row]), f"{cause}; use the ids that `export` wrote, such as {quoted(wanted[0].as_py())}")
    faults.count_unlisted(len(strangers[FAULTS_LISTED:]))
    faults.raise_any()
    return np.asarray(pc.index_in(wanted, value_set=given).fill_null(-1), np.int64)


def _rounding_note(digits: int | None, tolerance: Tolerance) -> Iterator[str]:
    if digits is None or digits >= _DIGITS_OF_A_DOUBLE - 1:
        return
    rounding = 5 * 10.0**-digits
    effect = "too few to be sharp"
    if not isinstance(tolerance, Speed) and rounding > tolerance:
        effect = f"too few for the tolerance of {tolerance:g}"
    yield (
        f"The answers were printed with about {digits} significant digits, {effect}: errors up to {rounding:.0e} "
        f"may be the printing's, not the solver's. Print {_DIGITS_OF_A_DOUBLE} digits (%.17g)."
    )
