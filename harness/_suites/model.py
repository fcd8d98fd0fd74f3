"""A suite once it has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lambertbench._core.tolerance import DEFAULT_TOLERANCE, Tolerance
from lambertbench._errors import Place
from lambertbench._sources.source import Source

Vector = tuple[float, float, float]
Sweep = tuple[Mapping[str, Any], ...]
"""The settings of each step."""


@dataclass(frozen=True)
class SolverEntry:
    """One entry of `solvers`: a name, `module:function` or `file.py:function`."""

    spec: str
    label: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    """These win over the suite's."""
    folder: Path | None = None
    """A relative file is looked for here. None means the working directory."""
    place: Place | None = None
    sweep: Sweep = ()


@dataclass(frozen=True)
class Expectation:
    """A printed answer to a single problem, which must lie `within` this relative distance of the reference."""

    v1: Vector | None
    v2: Vector | None
    within: float


@dataclass(frozen=True)
class WorkedExample:
    """A request that the report show a single problem's p-iteration, step by step."""

    name: str
    p_start: list[float] | None
    note: str | None


@dataclass(frozen=True)
class Units:
    length: str
    time: str


@dataclass(frozen=True)
class Case:
    id: str
    problems: Source
    place: Place
    source: str | None = None
    """Where the case was published."""
    expect: Expectation | None = None
    units: Units | None = None
    """It is None where the numbers are bare, in any consistent units."""
    known_failures: Mapping[str, str] = field(default_factory=dict)
    """The reason, by solver label."""
    worked_example: WorkedExample | None = None


@dataclass(frozen=True)
class Suite:
    name: str
    origin: str
    """This names it on the command line: the file as given, or a bundled suite's name."""
    text: str
    digest: str
    """A hash of the text and of every table that it reads."""
    cases: tuple[Case, ...]
    solvers: tuple[SolverEntry, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    tolerance: Tolerance = DEFAULT_TOLERANCE
    settings_places: Mapping[str, Place] = field(default_factory=dict)
    sweep: Sweep = ()
    is_cut_by_case: bool = False
    """Whether no chunk may hold problems of two cases."""
