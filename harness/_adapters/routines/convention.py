"""How a solver is called: what each argument is given, and where the results are.

A solver file holds a convention, and a plug-in has one ready-made from its signature.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from lambertbench._adapters.routines.words import HAS_NORMAL, SENSES, WAYS, bits, first_fitting, fitting_rows, words_of
from lambertbench._core.geometry import Flaw, Geometry, plane_normal
from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._interface.units import SolverUnits

Value = Any
"""A number, a Boolean, a text, None or a list; `{"code": text}` for an expression; or OMITTED."""
OMITTED = {"omit": True}

COLUMNS = {"mu": (0,), "r1": (1, 2, 3), "r2": (4, 5, 6), "tof": (7,), "revs": (8,), "normal": (9, 10, 11)}
"""Where each quantity is among the numbers of a call."""
NUMBERS_IN_A_CALL = sum(map(len, COLUMNS.values()))
COLUMNS |= {name + axis: (k,) for name in ("r1", "r2") for axis, k in zip("xyz", COLUMNS[name], strict=True)}

# A clock that ticks, such as a timedelta, must give a flight time three digits, and counts no further than 64 bits.
_FEWEST_TICKS, _MOST_TICKS = 1000, 1e19

Quantity = Literal[
    "mu", "r1", "r2", "tof", "revs", "direction", "path", "normal", "output", "r1x", "r1y", "r1z", "r2x", "r2y", "r2z"
]


class _Strict:
    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012


@dataclass(frozen=True)
class Argument(_Strict):
    name: str
    """`options['key']` or `options.key` is one entry of the argument `options`."""
    gets: Quantity | None = None
    form: str | None = None
    """`array`, `list` and the like, or an expression round `{}` or `{x}`, `{y}` and `{z}`."""
    value: Value = field(default_factory=OMITTED.copy)
    """A constant. For a normal, None means that None is given where a problem has no normal, and not +z."""
    values: Mapping[str, Value] | None = None
    """Its value by the words that the transfer must fit, such as `short` or `long high`."""
    sign: Mapping[str, Literal[1, -1]] | None = None
    """What its number is multiplied by, likewise by words."""
    by: Literal["position", "keyword", "global"] = "position"
    constructor: bool = False

    def chosen(self, words: int) -> Value:
        return self.value if self.values is None else first_fitting(self.values, words)


VectorPath = str | tuple[str, ...]
"""A path into what a call gave, or one for each component of a vector."""


@dataclass(frozen=True)
class Results(_Strict):
    v1: VectorPath
    v2: VectorPath | None = None
    iterations: str | None = None
    status: str | None = None
    jacobian: str | None = None
    """It is read from a call whose argument `jacobian`, if it has one, is true."""


@dataclass(frozen=True)
class Refusals(_Strict):
    """A routine's ways of refusing, beside an exception and an absent result."""

    success: tuple[Value, ...] = ()
    """The values of the status that are no refusal."""
    unsupported: tuple[Value, ...] = ()
    """Those by which it says that it does not claim the problem."""
    nan: bool = False
    zeros: bool = False
    constants: tuple[float, ...] = ()
    """Velocities that are filled with one of these numbers, such as -1, are a refusal."""
    printed: tuple[str, ...] = ()
    """A bad answer is a refusal if it printed or warned one of these. An empty text stands for anything printed."""


@dataclass(frozen=True)
class Calls:
    """Problems as a routine is given them."""

    numbers: Floats
    """There is a row for each call, laid out as COLUMNS says."""
    words: Integers
    """These are the bits of the words that are true of each transfer."""
    problems: Problems
    long_way: Mask
    settings: Mapping[str, Any]
    timed: bool = False
    """Whether the times are wanted, where taking them costs extra."""

    def __len__(self) -> int:
        return len(self.words)

    def __getitem__(self, rows: slice) -> Self:
        columns = ("numbers", "words", "problems", "long_way")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})


@dataclass(frozen=True)
class Convention(_Strict):
    arguments: tuple[Argument, ...]
    results: Results | None = None
    low: Results | None = None
    """Where the low path is among several solutions."""
    high: Results | None = None
    refusals: Refusals = field(default_factory=Refusals)
    units: SolverUnits = field(default_factory=SolverUnits)
    only: tuple[str, ...] = ()
    """What it always does, having no argument for it: `prograde`, `short` or `low`, for example."""
    most_revs: int | None = None
    either_path: bool = False
    """It cannot be told the path, and promises neither. So an answer on the other path is not held against it."""
    why_no_revs: str | None = None
    """Why no revolutions are asked, although it has a parameter for them."""

    @property
    def settings(self) -> frozenset[str]:
        return frozenset(argument.name for argument in self.arguments if not argument.gets)

    def argument(self, quantity: str) -> Argument | None:
        return next((argument for argument in self.arguments if argument.gets == quantity), None)

    def changed(self, name: str, **changes: Any) -> Self:
        """Return a copy in which one argument is altered."""
        altered = (replace(each, **changes) if each.name == name else each for each in self.arguments)
        return replace(self, arguments=tuple(altered))

    def configured(self, settings: Mapping[str, Any]) -> Self:
        for name, value in settings.items():
            self = self.changed(name, value=value.tolist() if hasattr(value, "tolist") else value)
        return self

    @property
    def offers_jacobian(self) -> bool:
        return bool(self.results and self.results.jacobian)

    def with_jacobian(self) -> Self:
        return self.changed("jacobian", value=True)

    @property
    def tables(self) -> list[Mapping[str, Value]]:
        """These are all the choices that it makes by words."""
        return [table for each in self.arguments for table in (each.values, each.sign) if table is not None]

    @property
    def takes_revolutions(self) -> bool:
        return bool(self.argument("revs") or self.low or self.high)

    @property
    def is_planar(self) -> bool:
        r1 = self.argument("r1")
        if r1 is None:
            return self.argument("r1z") is None
        form = r1.form or ""
        return "{x}" in form and "{z}" not in form

    def results_for(self, words: int) -> Results | None:
        if self.low and words & bits("low"):
            return self.low
        if self.high and words & bits("high"):
            return self.high
        return self.results

    def cannot_ask(self, problems: Problems, geometry: Geometry) -> Iterator[tuple[Mask, str]]:
        """Yield the problems that its arguments cannot express, with the reason."""
        if self.is_planar:
            yield (problems.r1[:, 2] != 0) | (problems.r2[:, 2] != 0), "it works in the x-y plane alone"
        if not self.takes_revolutions:
            yield problems.revs > 0, self.why_no_revs or "it takes no count of revolutions"
        if (most := self.most_revs) is not None:
            yield problems.revs > most, f"no more than {most} revolutions can be read from its results"
        if not self.argument("normal"):
            yield geometry.opposite, "at exactly 180° the plane needs a normal, which it does not take"
        if self.units != SolverUnits():
            fits = np.isfinite(problems.r1 + problems.r2).all(axis=1) & (problems.tof > 0) & (problems.tof < np.inf)
            yield ~fits, "its numbers do not fit in the solver's units"
        if tick := self.units.time_step:
            is_held = (_FEWEST_TICKS * tick <= problems.tof) & (problems.tof <= _MOST_TICKS * tick)
            yield ~is_held, "its clock cannot hold this flight time"

        words, _ = self._words(problems, geometry)
        for word in self.only:
            is_other = words & bits(word) == 0
            if word in ("low", "high"):
                is_other &= problems.revs > 0
            elif word in WAYS and not set(self.only).isdisjoint(SENSES):
                is_other &= ~geometry.opposite  # there the sense alone says which way it goes
            yield is_other, f"it solves only {word} transfers"
        is_polar = words & bits("prograde retrograde") == 0
        for table in self.tables:
            fits = fitting_rows(table, words)
            yield ~fits & is_polar, "it cannot be told the way round in a polar plane"
            yield ~fits, f"it can be told only {', '.join(table)}"

    def askable(self, problems: Problems, geometry: Geometry) -> Mask:
        barred: Mask = np.any([rows for rows, _ in self.cannot_ask(problems, geometry)], axis=0)
        return np.broadcast_to(~barred, len(problems))

    def calls(self, problems: Problems, geometry: Geometry, settings: Mapping[str, Any], timed: bool = False) -> Calls:
        (words, normal), units = self._words(problems, geometry), self.units
        if (argument := self.argument("normal")) and argument.value is not None:
            normal = np.where(np.isnan(normal), (0.0, 0.0, 1.0), normal)
        r1, r2 = problems.r1 / units.length, problems.r2 / units.length
        numbers = np.column_stack([problems.mu / units.mass, r1, r2, problems.tof / units.time, problems.revs, normal])
        for argument in self.arguments:
            if argument.sign and argument.gets:
                for code in np.unique(words).tolist():
                    if first_fitting(argument.sign, code) == -1:
                        numbers[np.ix_(words == code, COLUMNS[argument.gets])] *= -1
        return Calls(numbers, words, problems, geometry.long_way, settings, timed)

    def _words(self, problems: Problems, geometry: Geometry) -> tuple[Integers, Floats]:
        """Return the words for each transfer, and the normal that they go with."""
        takes_normal = self.argument("normal") is not None
        words, normal = words_of(problems, geometry, takes_normal), problems.normal
        tables = [each.values or {} for each in self.arguments if each.gets == "direction"]
        is_told_by_sense = tables and all(set(table) <= set(SENSES) for table in tables)
        is_polar = (words & bits("prograde retrograde") == 0) & (geometry.flaw == Flaw.NONE)
        if takes_normal and is_told_by_sense and is_polar.any():
            # About its own angular momentum, any transfer is prograde.
            normal = normal.copy()
            normal[is_polar] = plane_normal(problems[is_polar]) * np.where(geometry.long_way[is_polar], -1, 1)[:, None]
            words[is_polar] |= bits("prograde") | HAS_NORMAL
        return words, normal
