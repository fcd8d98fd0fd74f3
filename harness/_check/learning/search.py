"""Trying guesses until a routine solves easy problems."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice

import numpy as np

from lambertbench._adapters.routines.convention import COLUMNS, OMITTED, Convention, Results, Value, VectorPath
from lambertbench._adapters.routines.result_paths import vector_at
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult
from lambertbench._adapters.routines.signature import Parameter, Signature
from lambertbench._check.learning.guesses import Guess, guesses
from lambertbench._check.learning.leaves import RECOGNISABLE, distance, vectors
from lambertbench._check.learning.names import is_named
from lambertbench._check.learning.probe import RoutineProbe
from lambertbench._check.learning.recognition import LEAST_AGREEING, Fit, fits, steady
from lambertbench._check.learning.trial_problems import TrialProblems
from lambertbench._check.learning.units import constants_in, systems_for, units_of
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import LONG, SHORT, Floats, Problems
from lambertbench._reference import reference

_RECOGNITION_PROBLEMS = 6
"""So many answers in one ratio to their problems are no accident, even if a third of them fail."""
_ENOUGH_OF_ONE_ERROR = 60
"""By this many calls, every likely order and form of the arguments has been tried."""
_MOST_PASSED_OVER = 10_000
"""No search gets further than this through the guesses."""
LACKING = (
    r"NameError|ModuleNotFoundError|ImportError|AttributeError: [Mm]odule|'\w+' undefined|UndefVarError|ReferenceError"
)


@dataclass(frozen=True)
class Turn:
    """A search pauses once it has used up either of these."""

    calls: int
    lost_seconds: float
    """These are the seconds lost to hangs and crashes."""


@dataclass(frozen=True)
class Learner:
    """A routine that is known to solve, with the means to ask it more."""

    probe: RoutineProbe
    signature: Signature
    problems: TrialProblems
    end: int
    """The velocity by which its answers are recognised: 0 for v1, unless that one is wrong."""
    is_frail: bool = False
    """It gives up on many easy problems, so it takes more of them to see what it does."""

    def call(self, convention: Convention, problems: Problems, most_hangs: int = 1) -> list[CallResult]:
        return self.probe.call(self.signature.name, convention, problems, most_hangs)

    def truth(self, convention: Convention, problems: Problems, end: int | None = None) -> Floats:
        """In the routine's own unit of velocity."""
        answers = reference(problems)
        return (answers.v2 if (self.end if end is None else end) else answers.v1) / convention.units.velocity

    def velocity(self, results: Results | None, result: CallResult, revs: int = 0) -> list[float] | None:
        assert results
        return vector_at(result.values, (self.end and results.v2) or results.v1, revs)

    def errors(self, convention: Convention, problems: Problems) -> Floats:
        """Ask direct transfers, and return how far off each answer is."""
        answers = (self.velocity(convention.results, result) for result in self.call(convention, problems))
        return np.array([distance(*pair) for pair in zip(answers, self.truth(convention, problems), strict=True)])

    def flags(self, convention: Convention) -> list[Parameter]:
        """Return the parameters that may yet choose the direction, the revolutions or the path."""
        declared = {each.name: each for each in self.signature.parameters or ()}
        free = [declared.get(each.name, Parameter(each.name)) for each in convention.arguments if not each.gets]
        others = ("tolerance", "limit", "guess", "upper", "lower", "quiet", "file", "scale", "more", "normal")
        meant = ("direction", "prograde", "retrograde", "short", "long", "revs")
        return [each for each in free if is_named(each.name, *meant) or not is_named(each.name, *others)]

    @staticmethod
    def present_value(convention: Convention, name: str) -> Value:
        return next((each.value for each in convention.arguments if each.name == name), OMITTED)


class CallSearch:
    """A search can be resumed, so that the routines of one file take turns."""

    def __init__(self, probe: RoutineProbe, signature: Signature, like: Convention | None = None) -> None:
        """With `like`, only the guesses are tried that pass the problem as that convention does."""
        self._probe, self.signature = probe, signature
        own = constants_in([signature.source, signature.documentation])
        computed = [number for number in signature.constants if number > 0]
        self._constants = list(dict.fromkeys([*computed, *own, *constants_in(probe.sources)]))
        self._guesses: Iterator[tuple[int, Guess]]
        self._guesses = enumerate(guesses(probe.location.language, signature, systems_for(self._constants)))
        if like:
            likeliest = islice(self._guesses, _MOST_PASSED_OVER)
            self._guesses = (entry for entry in likeliest if _roles(entry[1].convention) == _roles(like))
        self._broken: set[str] = set()
        self.tried: list[tuple[Guess, Problems, CallResult]] = []
        """The first call to get each distinct reply."""
        self.replies = Counter[str]()
        self.remark: str | None = None
        """What came nearest to an answer."""
        self.found: tuple[Learner, Convention] | None = None

    def go_on(self, turn: Turn) -> None:
        probe = self._probe
        calls, lost_seconds = probe.calls + turn.calls, probe.lost_seconds + turn.lost_seconds
        while not self.found and probe.calls < calls and probe.lost_seconds < lost_seconds:
            if self._lacks_something() or (entry := next(self._guesses, None)) is None:
                return
            # A programming error will not go away in other units.
            if (call := repr(entry[1].convention.arguments)) not in self._broken and self._try(*entry):
                self._broken.add(call)

    def _lacks_something(self) -> bool:
        """Tell whether its likeliest calls all fail for want of a name or a package, which no other guess will mend."""
        first = self.tried[0][2].error if self.tried else None
        return self.replies.total() >= _ENOUGH_OF_ONE_ERROR and bool(re.match(LACKING, first or ""))

    def _try(self, seed: int, guess: Guess) -> bool:
        """Try one guess, and tell whether its call was a programming error."""
        convention, source = guess.convention, TrialProblems(guess.system, seed)
        problem = source.easy(1)
        [result] = self._probe.call(self.signature.name, convention, problem)
        reply = (result.error or "it returned no transfer")[:60]
        if reply not in self.replies:
            self.tried.append((guess, problem, result))
        self.replies[reply] += 1
        if any(self._fits(convention, problem, [result])):
            problems, results = self._several_answers(convention, source)
            for fit in _best_first(steady(list(self._fits(convention, problems, results)))):
                if self.found is None:
                    self.found = self._confirmed(fit, guess, source)
        return result.is_wrong_call

    def _several_answers(self, convention: Convention, source: TrialProblems) -> tuple[Problems, list[CallResult]]:
        """Return problems that got something like a transfer. A solver that often gives up is asked more."""
        kept, answers = [source.easy(1)[:0]], list[CallResult]()
        for _ in range(4):
            problems = source.easy(_RECOGNITION_PROBLEMS)
            results = self._probe.call(self.signature.name, convention, problems)
            rows = np.array([bool(each) for each in self._fits(convention, problems, results)])
            kept.append(problems[rows])
            answers += compress(results, rows)
            if len(answers) >= _RECOGNITION_PROBLEMS - 1 or INTERRUPTED in results[-1].kinds:
                break
        return Problems.join(kept), answers

    @staticmethod
    def _fits(convention: Convention, problems: Problems, results: Sequence[CallResult]) -> Iterator[list[Fit]]:
        numbers = convention.calls(problems, geometry_of(problems), {}).numbers
        return (list(fits(*each, convention.units.mu is None)) for each in zip(results, numbers, strict=True))

    def _confirmed(self, fit: Fit, guess: Guess, source: TrialProblems) -> tuple[Learner, Convention] | None:
        """With its units made exact, it must agree with the reference on new problems."""
        units, system = units_of(fit, guess.convention.units, self._constants), guess.system
        if units is None:
            self.remark = (
                f"{fit.place} is the velocity of a transfer, but one that takes {fit.time:.6g} times the time given"
                + (f", with mu {fit.mu:.6g} times that given" if guess.convention.units.mu is None else "")
                + ". If those are its units, say so under `units`"
            )
            return None
        radius = system.radius / system.units.length * units.length
        if units.mu is not None:
            usual = [each for each in systems_for([]) if abs(np.log(each.mu / units.mu)) < 0.1]
            radius = usual[0].radius if usual and units.length == 1 else radius
            units = replace(units, radius=float(f"{radius:.3g}"))
        convention = replace(guess.convention, units=units)
        learner = Learner(self._probe, self.signature, source.in_units(units, units.mu or system.mu, radius), fit.end)
        calls = self._probe.calls
        problems, results = self._several_answers(convention, learner.problems)
        if len(problems) < LEAST_AGREEING:
            return None
        learner = replace(learner, is_frail=self._probe.calls - calls > _RECOGNITION_PROBLEMS)
        for way in (SHORT, LONG):
            asked = replace(problems, direction=np.full_like(problems.direction, way))
            truths = [learner.truth(convention, asked, end) for end in (0, 1)]
            if _share_near(fit.place, results, truths[fit.end]) >= 0.5:
                other = _other_end(fit, results, truths[1 - fit.end], problems, convention)
                if fit.end == 0 or other is not None:
                    ends = (fit.place, other) if fit.end == 0 else (other, fit.place)
                    return learner, replace(convention, results=Results(*ends))
        return None


def _roles(convention: Convention) -> list[tuple[str, str, str | None]]:
    """Say which arguments get the positions, the time and mu, and in what form."""
    given = (each for each in convention.arguments if each.gets in COLUMNS and each.gets not in ("revs", "normal"))
    return [(each.name, str(each.gets), each.form) for each in given]


def _best_first(found: list[Fit]) -> list[Fit]:
    """Put the more exact first; then v1 before v2; then what is returned before what is merely kept."""

    def merit(fit: Fit) -> tuple[bool, int, bool, bool]:
        is_rougher = fit.time_scatter > 1e4 * min(each.time_scatter for each in found) + 1e-12
        return is_rougher, fit.end, "self" in str(fit.place), "._" in str(fit.place)

    return sorted(found, key=merit)


def _share_near(place: VectorPath, results: Sequence[CallResult], truth: Floats, within: float = RECOGNISABLE) -> float:
    errors = [distance(vector_at(result.values, place), row) for result, row in zip(results, truth, strict=True)]
    return float(np.mean(np.array(errors) < within))


def _other_end(
    fit: Fit, results: Sequence[CallResult], truth: Floats, problems: Problems, convention: Convention
) -> VectorPath | None:
    """Find the other velocity. If none is right, find the result that is meant to be it, so that it is graded."""
    places = [
        place for place in dict.fromkeys(p for each in results for p, _ in vectors(each.values)) if place != fit.place
    ]
    places.sort(key=lambda place: -_likeness(str(place), str(fit.place)))
    if right := [place for place in places if _share_near(place, results, truth) >= 0.5]:
        return right[0]
    known = [problems.r1 / convention.units.length, problems.r2 / convention.units.length]
    known.append(np.array([vector_at(each.values, fit.place) or [np.nan] * 3 for each in results], float))
    for place in places:
        name, is_twin = str(place), _are_twins(str(place), str(fit.place))
        is_copy = any(_share_near(place, results, each, 1e-12) > 0.5 for each in known[: 2 if is_twin else 3])
        is_named_so = is_named(name, "velocity") and name.rstrip("()")[-1:] in ("2f" if fit.end == 0 else "01i")
        if not is_copy and (is_twin or is_named_so):
            return place
    return None


def _likeness(one: str, other: str) -> float:
    return sum(a == b for a, b in zip(one, other, strict=False)) / max(len(one), len(other))


def _are_twins(one: str, other: str) -> bool:
    """Twins are neighbours in a list, or have names such as v1 and v2, or v_dep and v_arr."""
    if {one[-5:], other[-5:]} == {"[0:3]", "[3:6]"}:
        return True
    changes = [(a, b) for a, b in zip(one, other, strict=False) if a != b]
    if one.endswith("]") or "(" in one[:1]:
        is_step = all(a.isdigit() and b.isdigit() and abs(int(a) - int(b)) == 1 for a, b in changes)
        return len(one) == len(other) and is_step and ":" not in one
    return is_named(one, "velocity") and is_named(other, "velocity") and _likeness(one, other) >= 0.4
