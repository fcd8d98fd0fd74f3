"""From a routine's file to its convention, or to an account of what was tried."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.convention import Argument, Convention, Results
from lambertbench._adapters.routines.results import CallResult
from lambertbench._adapters.routines.signature import Signature
from lambertbench._check.learning.constants import (
    chosen_by_us,
    notes_on_constants,
    with_authors_values,
    with_best_tolerance,
)
from lambertbench._check.learning.describe import call_line
from lambertbench._check.learning.direction import learn_direction
from lambertbench._check.learning.examples import project_texts, with_examples
from lambertbench._check.learning.jacobians import learn_jacobian
from lambertbench._check.learning.leaves import RECOGNISABLE
from lambertbench._check.learning.probe import RoutineProbe
from lambertbench._check.learning.refusals import changed_inputs, learn_refusals
from lambertbench._check.learning.revolutions import learn_revolutions
from lambertbench._check.learning.search import LACKING, CallSearch, Learner, Turn
from lambertbench._check.learning.spread import Spread, spread_of_problems
from lambertbench._check.learning.trial_problems import COMMONEST_SYSTEMS, System, TrialProblems
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._core.text import listed, one_line, printable, shortened
from lambertbench._sources.regimes import draw
from lambertbench.solvers._face import BadInputError

# Each routine of a file gets a short turn, which is enough for the usual calls. Then the likeliest get a long one.
_SHORT_TURN = Turn(calls=150, lost_seconds=2.0)
_LONG_TURN = Turn(calls=2000, lost_seconds=12.0)
_LONG_TURNS, _MOST_ROUTINES = 2, 30
_MOST_SKIPPED_SHOWN = 6


class NotLearntError(BadInputError):
    def __init__(self, message: str, draft: Location | None = None) -> None:
        super().__init__(message)
        self.draft = draft
        """It has the likeliest convention, for a person to complete."""


@dataclass(frozen=True)
class Learnt:
    location: Location
    notes: list[str] = field(default_factory=list)
    changed_inputs: tuple[Problems, dict[str, Any]] | None = None
    defaults: dict[str, Any] = field(default_factory=dict)
    """These are the values of its optional parameters."""
    chosen_by_us: tuple[str, ...] = ()
    """These parameters have no default and no example, so their values are not the author's."""
    slowest: float = 0.0
    """The seconds of its slowest answer to a plain problem."""
    is_ours: bool = False
    """It keeps our conventions, so there was nothing to learn."""
    is_kept: bool = False
    """Its convention is that of the solver file in the directory, which the user has corrected."""
    is_declared: bool = False
    """It is a Python plug-in."""


@dataclass(frozen=True)
class LastCall:
    """How an earlier check into the same directory called this routine."""

    name: str
    convention: Convention
    is_edited: bool
    """The user has corrected it."""

    def fits(self, signature: Signature) -> bool:
        """Tell whether the routine still has the parameters that it had."""
        names = [each.name for each in self.convention.arguments]
        now = names if signature.parameters is None else [each.name for each in signature.parameters]
        # A person may leave the optional ones out of a solver file.
        required = {each.name for each in signature.parameters or () if each.required}
        is_same = required <= set(names) <= set(now) if self.is_edited else names == now
        return signature.name == self.name and is_same


def learn(probe: RoutineProbe, last: LastCall | None = None) -> Learnt:
    """A convention that the routine already has is kept, and only looked at."""
    location, signatures = probe.location, probe.contents.signatures
    declared = [each for each in signatures if each.is_declared]
    if len(declared) == 1 and not location.program:
        return Learnt(replace(location, name=declared[0].name), is_ours=True, is_declared=True)
    if probe.known:
        name = location.name or next((each.name for each in signatures), None)
        looked_at = _looked_at(probe, replace(location, name=name, convention=probe.known))
        return replace(looked_at, is_ours=location.convention is None)
    if last and any(map(last.fits, signatures)):
        return _learnt_again(probe, last)
    return _learnt_afresh(probe, last)


def _learnt_again(probe: RoutineProbe, last: LastCall) -> Learnt:
    """An edit may change what its flags and constants mean. But one that breaks a part must not hide that part."""
    kept = replace(probe.location, name=last.name, convention=last.convention)
    if last.is_edited:
        with suppress(NotLearntError):
            return replace(_looked_at(probe, kept), is_kept=True)
    try:
        learnt = _learnt_afresh(probe, last)
    except NotLearntError:
        with suppress(NotLearntError):
            return _looked_at(probe, kept, within=np.inf)
        raise
    now = learnt.location.convention
    assert now
    if now.units == last.convention.units and not now.why_no_revs and _askable(now) < _askable(last.convention):
        refusals = replace(now.refusals, success=last.convention.refusals.success)
        return replace(learnt, location=replace(kept, convention=replace(last.convention, refusals=refusals)))
    return learnt


def _askable(convention: Convention) -> int:
    problems = Problems.join([draw(regime, 0, 0, 40) for regime in ("ordinary", "multi_rev")])
    return int(convention.askable(problems, geometry_of(problems)).sum())


def _learnt_afresh(probe: RoutineProbe, last: LastCall | None) -> Learnt:
    location, notes = probe.location, list[str]()
    texts = project_texts(location)
    signatures = [with_examples(each, location.file, texts) for each in probe.contents.signatures]
    search = _as_last_time(probe, signatures, last) or _solving_routine(probe, signatures)
    assert search.found
    learner, convention = search.found
    convention = with_authors_values(learner, convention)
    convention = learn_direction(learner, convention, notes)
    convention = learn_revolutions(learner, convention)
    convention, spread = learn_refusals(learner, with_best_tolerance(learner, convention))
    convention = learn_jacobian(learner, convention, notes)
    location = replace(location, name=search.signature.name, convention=convention)
    notes = [*notes_on_constants(learner, convention), *notes]
    learnt = _learnt(location, search.signature, spread)
    return replace(learnt, notes=notes, chosen_by_us=tuple(chosen_by_us(learner, convention)))


def _as_last_time(probe: RoutineProbe, signatures: Sequence[Signature], last: LastCall | None) -> CallSearch | None:
    """Spare the search for the routine, and for the order and the form of its arguments, if those still hold."""
    for signature in signatures:
        if last and signature.name == last.name:
            search = CallSearch(probe, signature, like=last.convention)
            search.go_on(_SHORT_TURN)
            return search if search.found else None
    return None


def _looked_at(probe: RoutineProbe, location: Location, within: float = RECOGNISABLE) -> Learnt:
    """A given convention is not changed. But a solver is never graded through one that plainly does not fit."""
    convention = location.convention
    assert convention
    signature = next((each for each in probe.contents.signatures if each.name == location.name), Signature("", ()))
    units = convention.units
    worlds = COMMONEST_SYSTEMS if units.mu is None else [System("", units.mu, units.radius)]
    for world, end in product(worlds, (0, 1)):
        learner = Learner(
            probe, signature, TrialProblems(replace(world, units=units, planar=convention.is_planar)), end
        )
        spread = Spread.of(learner, convention, *spread_of_problems(learner, convention))
        if (spread.errors < within).any():
            return _learnt(location, signature, spread)
        if probe.lost_seconds > _LONG_TURN.lost_seconds / 2:
            break
    call = call_line(location, convention, spread.calls.problems[:1], digits=4)
    raise NotLearntError(
        f"called as was said, {location} solves no easy problem:\n  {call}\n    {_said(spread.results[0])}"
    )


def _learnt(location: Location, signature: Signature, spread: Spread) -> Learnt:
    assert location.convention
    change = changed_inputs(location.convention, spread)
    example = change and (spread.calls.problems[change[0] : change[0] + 1], change[1])
    defaults = {each.name: each.default for each in signature.parameters or () if not each.required}
    times = [
        result.seconds for result, plain in zip(spread.results, spread.plain, strict=True) if plain and not result.error
    ]
    return Learnt(location, [], example, defaults, slowest=max(times, default=0.0))


def _said(result: CallResult) -> str:
    values = result.values or {}
    said = shortened(one_line(result.error or f"returned {values.get('result', values)!r}"), 240)
    return said + (f", and printed {result.printed.strip()[-120:]!r}" if result.printed.strip() else "")


def _solving_routine(probe: RoutineProbe, offered: Sequence[Signature]) -> CallSearch:
    location = probe.location
    signatures = [each for each in offered if each.parameters is None or len(each.parameters) >= 3]
    signatures.sort(
        key=lambda each: (not re.search("(?i)lamb|solve|izzo|gauss|battin|good", each.name), "_" in each.name[:1])
    )
    searches = [CallSearch(probe, signature) for signature in signatures[:_MOST_ROUTINES]]
    for search in searches:
        is_main = location.language.first_routine_is_main and search.signature is offered[0]
        search.go_on(_SHORT_TURN)
        if search.found and is_main:
            return search
    for search in searches[:_LONG_TURNS]:
        if not any(each.found for each in searches) and probe.lost_seconds < 2 * _LONG_TURN.lost_seconds:
            search.go_on(_LONG_TURN)
    if not (solving := [each for each in searches if each.found]):
        raise _failure(probe, searches)

    def is_lesser(search: CallSearch) -> tuple[bool, bool]:
        assert search.found
        assert search.found[1].results
        return search.found[1].results.v2 is None, search.signature.name.rpartition(".")[2].startswith("_")

    best = [each for each in solving if is_lesser(each) == min(map(is_lesser, solving))]
    names = [each.signature.name for each in best]
    # A class whose constructor solves is one solver, whichever method is called next.
    best = [each for each in best if each.signature.name.rpartition(".")[0] not in names]
    if len(best) > 1:
        choices = "".join(f"\n  lambertbench check {replace(location, name=each.signature.name)}" for each in best)
        raise NotLearntError(f"{location} has {len(best)} routines that solve Lambert's problem. Choose one:{choices}")
    return best[0]


def _failure(probe: RoutineProbe, searches: list[CallSearch]) -> NotLearntError:
    location, names = probe.location, [each.name for each in probe.contents.signatures]
    lines = [f"no way was found to call {location} so that it solves Lambert's problem."]
    if len(names) != 1:
        lines.append(
            f"Its routines are {shortened(listed(names), 400)}." if names else "It has no routine that can be called."
        )
    tried = [search for search in searches if search.tried]
    if names and not tried:
        lines.append("A solver takes two positions and a time, and no routine here has parameters for those.")
    for search in tried[:2]:
        lines.append(f"{search.signature.name} was tried in {search.replies.total():,} ways, among them:")
        for guess, problem, result in search.tried[: 3 if len(tried) == 1 else 2]:
            call = call_line(replace(location, name=search.signature.name), guess.convention, problem, digits=4)
            lines += [f"  {call}", f"    {_said(result)}"]
        if search.remark:
            lines.append(f"{search.remark}.")
    lines += [f"Skipped {shortened(note, 160)}" for note in probe.contents.notes[:_MOST_SKIPPED_SHOWN]]

    if tried:
        likeliest, _, result = tried[0].tried[0]
        name, draft, is_lacking = tried[0].signature.name, likeliest.convention, re.match(LACKING, result.error or "")
    else:
        name = location.name or next(iter(names), "solve")
        draft = Convention(tuple(Argument(each, each) for each in ("mu", "r1", "r2", "tof")))
        is_lacking = re.search("ModuleNotFound", " ".join(probe.contents.notes))
    if is_lacking:
        lines.append(f"It lacks something that it needs; {location.language.cure_for_missing_code}.")
    draft = replace(draft, results=Results("result[0]", "result[1]"))
    return NotLearntError(printable("\n".join(lines)), replace(location, name=name, convention=draft))
