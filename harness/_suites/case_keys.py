"""The keys of each kind of case, and the source of problems that they make."""

import os
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from lambertbench._core.geometry import CURES, Flaw, geometry_of
from lambertbench._core.problems import Problems
from lambertbench._core.triangle import TIME_MEASURES
from lambertbench._sources.bodies import BODIES
from lambertbench._sources.grid import Grid
from lambertbench._sources.listed import ProblemTable, Single
from lambertbench._sources.regimes import DRAWS, Sample
from lambertbench._sources.source import Source
from lambertbench._sources.spacing import MagnifiedSpacing, Spacing
from lambertbench._sources.uses import USES
from lambertbench._suites import fields, limits
from lambertbench._suites.axes import axis_of
from lambertbench._suites.checking import Keys
from lambertbench._suites.column_keys import Columns
from lambertbench._suites.faults import quoted
from lambertbench._suites.fields import NUMERIC, POSITIVE, between, one_of, whole
from lambertbench._suites.model import Expectation, Units
from lambertbench._suites.tree import Items, Node, Pairs
from lambertbench._suites.words import DIRECTION_CODES, PATH_CODES


def _known_failures(node: Node) -> dict[str, str]:
    if isinstance(node, Pairs):
        return {str(node.typed[key]): str(fields.scalar(why, "a reason")) if why else "" for key, why in node.items()}
    return {
        str(fields.scalar(label, "a solver's label")): "" for label in (node if isinstance(node, Items) else [node])
    }


_LABELS = {"type": ["array", "object", "string"], "items": {"type": "string"}}


class CaseKeys(Keys):
    id: fields.Name = Field(description="Unique within the suite.")
    source: fields.Text | None = Field(None, description="Where the case was published.")
    known_failures: Annotated[dict[str, str], PlainValidator(_known_failures), WithJsonSchema(_LABELS)] | None = Field(
        None, description="The solvers that must fail this case: a list of labels, or a mapping from label to reason."
    )

    def problems(self, folder: Path | None) -> Source:
        """A ValueError says why the keys, each right by itself, make no problems."""
        raise NotImplementedError

    @property
    def in_km_and_s(self) -> bool:
        """Whether bare numbers have units all the same."""
        return False

    @property
    def expectation(self) -> Expectation | None:
        return None


class CentredCase(CaseKeys):
    mu: fields.Gravity | None = Field(None, description="The gravitational parameter.")
    body: fields.BodyName | None = Field(
        None,
        description="In place of `mu`. Bare numbers are then km and s. A giant planet's name includes its moons, as "
        "`jupiter_system` does; `jupiter_planet` is without them.",
    )

    @model_validator(mode="after")
    def _one_centre(self) -> Self:
        if self.mu is not None and self.body is not None:
            raise ValueError("has both `mu` and `body`; keep one")
        return self

    @property
    def in_km_and_s(self) -> bool:
        return self.body is not None

    @property
    def gravity(self) -> float:
        if self.body is not None:
            return BODIES[self.body].mu_km3_s2
        if self.mu is None:
            raise ValueError("needs the key `mu`, or `body`")
        return self.mu


class Expect(Keys):
    """A printed answer, which the reference must confirm."""

    noun = "`expect`"
    v1: fields.Velocity | None = None
    v2: fields.Velocity | None = None
    within: fields.RelativeError = Field(description="The largest relative distance from the reference.")

    @model_validator(mode="after")
    def _has_velocity(self) -> Self:
        if self.v1 is None and self.v2 is None:
            raise ValueError("needs `v1`, `v2` or both")
        return self


class WorkedExampleKeys(Keys):
    """Have the report work this problem through by the p-iteration."""

    noun = "`worked_example`"
    name: fields.Name = Field(description="For the heading, and the names of the figures and tables.")
    p_start: list[Annotated[fields.Length, POSITIVE]] | None = Field(
        None, description="Two starting values of p, to try beside the thirds of its range."
    )
    note: fields.Text | None = Field(None, description="A paragraph to open the section.")

    @model_validator(mode="after")
    def _two_starts(self) -> Self:
        if self.p_start is not None and (len(self.p_start) != 2 or len(set(self.p_start)) != 2):
            raise ValueError("needs two different values in `p_start`")
        return self


class SingleCase(CentredCase):
    """One problem, or one geometry over several flight times."""

    noun = "the case"
    r1: fields.Position
    r2: fields.Position
    tof: Annotated[Spacing, axis_of(fields.Duration)] = Field(description="The flight time.")
    revs: fields.Revs = Field(0, description="Complete revolutions.")
    direction: fields.Direction = "prograde"
    path: fields.PathWord = Field("low", description="With revolutions: `low` has the larger semi-major axis.")
    normal: fields.Pole | None = Field(None, description="The pole in place of +z. It fixes the plane at 180°.")
    expect: Expect | None = None
    worked_example: WorkedExampleKeys | None = None

    def problems(self, folder: Path | None) -> Single:
        if self.expect and self.tof.count > 1:
            raise ValueError("has `expect`, which is the answer to one problem, and several flight times")
        if self.worked_example and (self.tof.count > 1 or self.revs):
            raise ValueError("has `worked_example`, which needs one flight time and no complete revolution")
        transfer = self.revs, DIRECTION_CODES[self.direction], PATH_CODES[self.path], self.normal or [np.nan] * 3
        problem = Problems.of(self.gravity, self.r1, self.r2, self.tof.given[0], *transfer)
        if flaw := Flaw(geometry_of(problem).flaw[0]):
            raise ValueError(CURES[flaw])
        return Single(problem, self.tof)

    @property
    def expectation(self) -> Expectation | None:
        if self.expect is None:
            return None
        v1, v2 = (fields.vector(given) if given else None for given in (self.expect.v1, self.expect.v2))
        return Expectation(v1, v2, self.expect.within)


_GridNumber = Annotated[fields.Real, POSITIVE, between(1e-100, 1e100)]
_GridAngle = Annotated[fields.Degrees, between(0, 360, "; complete revolutions go in `revs`")]
_GridAxis = Annotated[Spacing, axis_of(_GridNumber, magnifiable=True)]


class GridKeys(Keys):
    """Every combination of the axes, with mu = 1, r1 = (1, 0, 0) and r2 in the x-y plane."""

    noun = "`grid`"
    radius_ratio: _GridAxis = Field(description="|r2| / |r1|.")
    angle_deg: Annotated[Spacing, axis_of(_GridAngle, magnifiable=True)] = Field(
        description="The angle swept, from 0 to 360."
    )
    tof: _GridAxis | None = Field(None, description="The flight time.")
    time_gooding: _GridAxis | None = Field(
        None, description="In place of `tof`: tof · sqrt(8 mu / s³), where s is the semi-perimeter."
    )
    time_over_parabolic: _GridAxis | None = Field(None, description="In place of `tof`: over the parabolic time.")
    time_over_minimum: _GridAxis | None = Field(None, description="In place of `tof`: over the least time for `revs`.")
    revs: fields.Revs = 0
    direction: fields.Direction = "prograde"
    path: fields.PathWord = "low"
    first: Annotated[int, whole(1, limits.PROBLEMS), NUMERIC] | None = Field(
        None, description="Take only so many cells: a coarse lattice, and then ever finer ones."
    )


class GridCase(CaseKeys):
    noun = "a grid case"
    grid: GridKeys
    mu: Annotated[fields.Real, between(1, 1, ": a grid is in canonical units")] = 1

    def problems(self, folder: Path | None) -> Grid:
        grid = self.grid
        given = [measure for measure in TIME_MEASURES if getattr(grid, measure)]
        if len(given) != 1:
            raise ValueError(
                "needs one of `tof` and `time_gooding` in its `grid`, or else `time_over_parabolic` or "
                "`time_over_minimum`"
            )
        if grid.time_over_minimum and not grid.revs:
            raise ValueError("has `time_over_minimum`, which needs `revs`; with none, use `time_over_parabolic`")
        angles = grid.angle_deg.values if isinstance(grid.angle_deg, MagnifiedSpacing) else grid.angle_deg.given
        if {"short": max(angles) >= 180, "long": min(angles) <= 180}.get(grid.direction):
            raise ValueError(f"not every `angle_deg` is the {grid.direction} way; use prograde, which suits any angle")
        transfer = grid.revs, DIRECTION_CODES[grid.direction], PATH_CODES[grid.path]
        return Grid(grid.radius_ratio, grid.angle_deg, getattr(grid, given[0]), given[0], *transfer, grid.first)


class RandomKeys(Keys):
    """Problems drawn from a regime or a use: the same on every machine."""

    noun = "`random`"
    regime: Annotated[str, *one_of(DRAWS)]
    count: Annotated[int, whole(1, limits.PROBLEMS), NUMERIC]
    seed: Annotated[int, whole(0, 2**128 - 1), NUMERIC] = 0


class RandomCase(CaseKeys):
    noun = "a random case"
    random: RandomKeys

    def problems(self, folder: Path | None) -> Sample:
        return Sample(self.random.regime, self.random.count, self.random.seed)

    @property
    def in_km_and_s(self) -> bool:
        return self.random.regime in USES


class TableCase(CentredCase):
    noun = "a table case"
    table: fields.Text = Field(description="A file of problems, relative to the suite.")
    columns: Columns | None = Field(None, description="What the table's names leave open, such as `{tof: dt [min]}`.")
    sheet: fields.Text | None = Field(None, description="Which sheet of a workbook, or which list of a JSON object.")

    def problems(self, folder: Path | None, mu_has_unit: bool = False, with_answers: bool = False) -> ProblemTable:
        from lambertbench._suites.tables import TableOptions, read_table

        paths = [(folder or Path()) / name for name in (self.table, self.table.replace("\\", "/"))]
        path = next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113 (never raises)
        if path is None:
            raise ValueError(f"there is no table file {quoted(self.table)} in {folder or 'the working directory'}")
        system = Units("km", "s") if self.body or mu_has_unit else None
        options = TableOptions(system, *(self.columns or ({}, ())), self.sheet, with_answers=with_answers)
        return read_table(path, self.gravity if self.mu or self.body else None, options)
