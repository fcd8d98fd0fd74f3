"""The interface that every kind of solver has, and `attempt`, through which each is asked."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from lambertbench._core.geometry import CURES, Geometry, parabolic_time
from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.limits import GIVE_UP_AFTER, MEMORY_GB, TIMEOUT_SECONDS
from lambertbench._interface.units import SolverUnits
from lambertbench.solvers._face import BadInputError, Domain


@dataclass(frozen=True)
class Limits:
    """What a plug-in is allowed: seconds a problem, memory a process, and crashes or time-outs a run."""

    timeout: float = TIMEOUT_SECONDS
    memory_gb: float = MEMORY_GB
    give_up_after: int = GIVE_UP_AFTER

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise BadInputError(f"{name} must be a positive number, not {value!r}")
        if self.give_up_after % 1:
            raise BadInputError(f"give_up_after must be a whole number, not {self.give_up_after!r}")
        # One type each, since 5 and 5.0 would give the same run two fingerprints.
        vars(self).update(
            timeout=float(self.timeout), memory_gb=float(self.memory_gb), give_up_after=int(self.give_up_after)
        )


class Jacobians(Enum):
    """Whether a solver has Jacobians, and whether they are graded when the setting `jacobian` does not say."""

    NONE = auto()
    ON_REQUEST = auto()
    GRADED = auto()


@dataclass(frozen=True)
class Identity:
    """See SolverRecord for the fields that the manifest keeps."""

    name: str
    spec: str | None
    citation: str | None
    domain: Domain
    version: str | None
    code_digest: str
    called: str
    settings: frozenset[str] = frozenset()
    """The names of the settings that it takes."""
    hint: str | None = None
    """How it could be asked more, to be shown if there was something that it could not be asked."""
    notes: tuple[str, ...] = ()
    empty_call_seconds: float | None = None
    keeps_defaults: bool = False
    """A suite's shared maxiter, atol and rtol are not for it: its call is frozen, and the words may mean otherwise."""
    jacobians: Jacobians = Jacobians.NONE


@dataclass(frozen=True)
class SolveRequest:
    problems: Problems
    geometry: Geometry
    settings: Mapping[str, Any]
    crash_budget: int = GIVE_UP_AFTER
    """After this many crashes and time-outs, the remaining problems are skipped."""
    timed: bool = False
    """Whether the times are wanted, where taking them costs extra."""
    positions: Integers | None = None
    """Each problem's row number in its suite."""


@dataclass(frozen=True)
class Iterations:
    """A solver's steps on one problem: the free variable, the residual, then its own quantities."""

    columns: tuple[str, ...] = ()
    rows: Floats = field(default_factory=lambda: np.empty((0, 0)))
    guesses: int = 0
    """How many of the rows are starting guesses."""
    note: str | None = None


class Solver(ABC):
    """A solver can be used from several threads at once, and on another machine once pickled."""

    identity: Identity
    units: SolverUnits | None = None
    """They are None if it takes any consistent ones."""
    turn: AbstractContextManager[Any] = nullcontext()
    """A lock here keeps an isolated solver to one process, where loading another would cost more than its work."""
    hangs_everywhere = False
    """It hung on the easiest problems, so a run need not wait for it again and again."""

    def check_settings(self, settings: Mapping[str, Any]) -> None:
        """Raise BadInputError if it cannot run with these."""

    def cannot_ask(self, problems: Problems, geometry: Geometry) -> Iterator[tuple[Mask, str]]:
        """Yield the problems that its arguments cannot express, with the reason."""
        return iter(())

    @abstractmethod
    def answer(self, request: SolveRequest) -> Answers:
        """Answer problems that are sound, in its domain and can be asked. Callers use `attempt`."""

    def iterations(self, request: SolveRequest, answers: Answers) -> Iterations:
        """Return its steps on one problem, to which it gave these answers when it was asked as in a run."""
        return Iterations(note="This kind of solver cannot show its iterations.")

    def jacobians(self, request: SolveRequest) -> Floats:
        """Return one of shape (6, 7) for each problem, or NaN where it gives none; or fewer, if it was given up."""
        return np.empty((0, 6, 7))

    def pack(self) -> None:
        """Read now all the files that it needs on another machine."""

    def restart(self) -> None:
        """Forget the calls so far, as far as that can be done."""

    def in_another_process(self) -> AbstractContextManager[None]:
        """Within this block, the calls go to a process that has seen none, as far as that can be done."""
        return nullcontext()

    def close(self) -> None:
        """Release its processes."""


CANNOT_ASK = "cannot be asked: "


def attempt(solver: Solver, request: SolveRequest) -> Answers:
    """Put to a solver the problems that it claims, in its own units, and say of the others why not."""
    if solver.units is None:
        return _attempt(solver, request)
    given, to_asked = solver.units.given(request.problems)
    answers = _attempt(solver, replace(request, problems=given))
    with np.errstate(all="ignore"):
        v1, v2 = answers.v1 * solver.units.velocity, answers.v2 * solver.units.velocity
        seen = np.column_stack([given.mu, given.r1, given.r2, given.tof, v1, v2])
        return replace(answers, v1=v1 * to_asked[:, None], v2=v2 * to_asked[:, None], given=seen)


def _attempt(solver: Solver, request: SolveRequest) -> Answers:
    problems, geometry = request.problems, request.geometry
    answers = Answers.blank(len(problems), Reply.UNSUPPORTED)
    asked = np.ones(len(problems), bool)
    for rows, reason in chain(
        ((geometry.flaw == flaw, cure) for flaw, cure in CURES.items()),
        ((rows, f"outside its domain: {why}") for rows, why in _outside(solver.identity.domain, problems, geometry)),
        ((rows, CANNOT_ASK + why) for rows, why in solver.cannot_ask(problems, geometry)),
    ):
        answers.message[rows & asked] = reason
        asked &= ~rows
    if asked.all():
        answers = solver.answer(request)
    elif asked.any():
        positions = None if request.positions is None else request.positions[asked]
        part = replace(request, problems=problems[asked], geometry=geometry[asked], positions=positions)
        answers[asked] = solver.answer(part)
    answers.message[answers.reply == Reply.SKIPPED] = (
        "the harness gave up on this solver, after too many crashes and time-outs"
    )
    unanswered = answers.reply != Reply.ANSWERED
    answers.v1[unanswered] = answers.v2[unanswered | answers.only_v1] = np.nan
    untimed = (answers.reply == Reply.UNSUPPORTED) | answers.died
    answers.seconds[untimed] = answers.batch_share[untimed] = np.nan
    answers.iterations[untimed] = -1
    return answers


def _outside(domain: Domain, problems: Problems, geometry: Geometry) -> Iterator[tuple[Mask, str]]:
    if domain.max_revs is not None:
        yield problems.revs > domain.max_revs, f"more than {domain.max_revs} complete revolutions"
    if not domain.long_way:
        yield geometry.long_way, "a transfer angle over 180°"
    if not domain.opposite:
        yield geometry.opposite, "a transfer angle of exactly 180°"
    if not domain.hyperbolas:
        yield (problems.revs == 0) & (problems.tof <= parabolic_time(problems, geometry)), "not an ellipse"
    low, high = domain.angle_deg
    if (low, high) != (0, 360):
        angle = np.degrees(geometry.angle).round(10)  # so that a grid's 90° is inside a domain that ends at 90°
        yield (angle < low) | (angle > high), f"a transfer angle not from {low:g}° to {high:g}°"
