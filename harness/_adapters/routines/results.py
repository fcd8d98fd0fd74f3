"""Reading what a solver gave back, by whichever road it came: whether it answered or refused, and its numbers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from lambertbench._adapters.peers.shared import NOT_AMONG_SOLUTIONS, branch_of
from lambertbench._adapters.routines.convention import Calls, Convention, Refusals, Results
from lambertbench._adapters.routines.result_paths import INDEX, Vector, paths_of, value_at, vector_at
from lambertbench._adapters.routines.words import bits
from lambertbench._interface.answers import Reply

INTERRUPTED = "OutOfTime"
"""This is the kind of error of a call that its driver ended."""
MOST_ITERATIONS = 2**62
"""A larger count would not fit in the results."""
_BUGS = {
    *("TypeError", "NameError", "AttributeError", "ImportError", "SyntaxError"),
    *("LookupError", "SystemError", "OSError", "ArgumentError"),
}
_SLACK = 1e-3
"""Velocities are taken for another transfer than their place says only if their revolutions are so nearly whole."""
_NO_VECTOR = [math.nan] * 3
# A message must fit on a line or two of a table.
_MOST_PRINTED, _MOST_SKETCHED = 200, 120


class CallResult(NamedTuple):
    """One call, as its driver reports it."""

    seconds: float = math.nan
    values: Any = None
    """These are lists, dicts and plain values, under `result`, `self` and the names of arguments."""
    printed: str = ""
    warning: str = ""
    error: str | None = None
    kinds: Sequence[str] = ()
    """These are the error's class and its bases, in Python's names."""
    reported_tpi: float = math.nan

    @property
    def is_exit(self) -> bool:
        return "BaseException" in self.kinds and "Exception" not in self.kinds

    @property
    def is_bug(self) -> bool:
        """Whether it is a programming error, which is never the right way to refuse."""
        return self.is_exit or not _BUGS.isdisjoint(self.kinds)

    @property
    def is_wrong_call(self) -> bool:
        """Whether it is a bug that the call itself may have caused. An unset result is how some routines give up."""
        return self.is_bug and "UnboundLocalError" not in self.kinds


class Reading(NamedTuple):
    reply: Reply
    message: str = ""
    v1: Vector = _NO_VECTOR
    v2: Vector = _NO_VECTOR
    iterations: int = -1


def read(convention: Convention, result: CallResult, calls: Calls, row: int) -> Reading:
    words, revs = int(calls.words[row]), int(calls.problems.revs[row])
    results, values = convention.results_for(words), result.values
    assert results
    if result.error is not None:
        return Reading(*_failure(result), iterations=_iterations(results, values, revs))
    if revs and convention.low and convention.high:
        results = _among_solutions(convention, values, calls, row)
        if results is None:
            return Reading(Reply.REFUSED, NOT_AMONG_SOLUTIONS)
    said = result.printed and " ".join(result.printed.split())[-_MOST_PRINTED:]
    refusals = convention.refusals
    if results.status is not None:
        status = value_at(values, results.status, revs)
        if status in refusals.unsupported:
            return Reading(Reply.UNSUPPORTED, "it does not claim this problem")
        if status not in refusals.success:
            return Reading(Reply.REFUSED, said or (_sketch(values) if status is None else f"status {status!r}"))
    v1 = vector_at(values, results.v1, revs)
    v2 = v1 if results.v2 is None else vector_at(values, results.v2, revs)
    if v1 is None or v2 is None:
        return Reading(Reply.REFUSED, said or _sketch(values))
    complaint = _complaint(refusals, result, said) if said or result.warning else ""
    if refusal := _refusal_by_value(refusals, v1, v2, complaint):
        return Reading(Reply.REFUSED, refusal)
    if revs and convention.either_path and _branch(convention, calls, row, v1, v2) == (revs, not words & bits("low")):
        return Reading(Reply.UNSUPPORTED, "it cannot be told the path, and gave the other")
    reply = Reply.COMPLAINED if complaint else Reply.ANSWERED
    return Reading(reply, complaint or result.warning, v1, v2, _iterations(results, values, revs))


def _complaint(refusals: Refusals, result: CallResult, said: str) -> str:
    """A warning counts only by its words, since arithmetic raises warnings that the author never meant."""
    if said and any(text in said for text in refusals.printed):
        return said
    return result.warning if any(text and text in result.warning for text in refusals.printed) else ""


def _failure(result: CallResult) -> tuple[Reply, str]:
    message = str(result.error).strip()
    if "UnsupportedError" in result.kinds:
        return Reply.UNSUPPORTED, message.removeprefix(f"{result.kinds[0]}: ")
    if "MemoryError" in result.kinds:
        return Reply.CRASHED, message
    if result.is_exit:  # a script prints its reason, and then exits
        return Reply.BUG, f"{message} {result.printed.strip()}".strip()
    return Reply.BUG if result.is_bug else Reply.REFUSED, message


def _iterations(results: Results, values: Any, revs: int) -> int:
    return as_count(value_at(values, results.iterations, revs) if results.iterations else None)


def as_count(iterations: Any) -> int:
    """Return -1 for whatever is no count of iterations."""
    return int(iterations) if type(iterations) in (int, float) and 0 <= iterations < MOST_ITERATIONS else -1


def _refusal_by_value(refusals: Refusals, v1: Vector, v2: Vector, complaint: str) -> str | None:
    if not (complaint or refusals.zeros or refusals.nan or refusals.constants):
        return None
    is_zeros, is_nan = not any(v1 + v2), math.isnan(sum(v1 + v2))
    if complaint and (is_zeros or is_nan):
        return complaint
    if is_zeros and refusals.zeros:
        return "it returned zeros"
    if (constant := filling_of(v1, v2)) in refusals.constants:
        return complaint or f"it returned {constant:g} in every component"
    if is_nan and refusals.nan:
        return "it returned NaN"
    return None


def filling_of(v1: Vector, v2: Vector) -> float | None:
    """Return the one number that fills both velocities, if there is one. A vector in the plane has a zero for its z."""
    return v1[0] if v1 == v2 and v1[0] == v1[1] and v1[2] in (v1[0], 0) else None


def _branch(
    convention: Convention, calls: Calls, row: int, v1: Vector, v2: Vector, slack: float = _SLACK
) -> tuple[int, bool]:
    """Return the revolutions of an answer's own orbit, and whether its path is low."""
    problems = calls.problems
    v1, v2 = ([convention.units.velocity * number for number in end] for end in (v1, v2))
    mu, r1, r2, tof = problems.mu[row], problems.r1[row].tolist(), problems.r2[row].tolist(), problems.tof[row]
    try:
        return branch_of(float(mu), r1, r2, float(tof), not calls.long_way[row], v1, v2, slack)
    except (ArithmeticError, ValueError):
        return 0, False


def _among_solutions(convention: Convention, values: Any, calls: Calls, row: int) -> Results | None:
    """Find the wanted transfer in a list of all solutions.

    Where entries are missing, or in no fixed order, a place in the list says nothing. Each is then known by its own
    orbit, and never by how near it is to the truth.
    """
    assert convention.low
    assert convention.high
    revs, is_low = int(calls.problems.revs[row]), calls.words[row] & bits("low")
    placed, other = (convention.low, convention.high) if is_low else (convention.high, convention.low)

    def branch(results: Results, slack: float = 0.5) -> tuple[int, bool] | None:
        v1, v2 = (vector_at(values, place or results.v1, revs) for place in (results.v1, results.v2))
        return None if v1 is None or v2 is None else _branch(convention, calls, row, v1, v2, slack)

    index = INDEX.search(next(paths_of(placed)))
    if index is None or placed.v2 is None or ":{" in str(placed.v1):
        return placed
    own = branch(placed)
    whole = index[2] != "any" and own is not None and branch(other) is not None
    if whole and own and own[0] == revs:
        return placed
    for entry in count():
        results = _at_entry(placed, index[0], entry)
        if (found := branch(results, 0.5 if index[2] == "any" else _SLACK)) == (revs, bool(is_low)):
            return results
        if found is None and entry > 0:
            break
    return placed if whole else None


def read_jacobian(convention: Convention, result: CallResult, calls: Calls, row: int) -> Any:
    """Return whatever is at its path, or None if nothing is."""
    results, revs = convention.results_for(int(calls.words[row])), int(calls.problems.revs[row])
    if result.error is None and revs and convention.low and convention.high:
        results = _among_solutions(convention, result.values, calls, row)
    return value_at(result.values, results.jacobian, revs) if results and results.jacobian else None


def _at_entry(results: Results, index: str, entry: int) -> Results:
    def moved(place: Any) -> Any:
        return place.replace(index, str(entry)) if isinstance(place, str) else place and tuple(map(moved, place))

    return replace(results, **{name: moved(place) for name, place in vars(results).items()})


def _sketch(values: Any) -> str:
    text = repr(values.get("result", values) if isinstance(values, dict) else values)
    return f"it returned {text if len(text) < _MOST_SKETCHED else text[: _MOST_SKETCHED - 3] + '...'}"
