"""Problems, a column a field."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Codes = NDArray[np.int8]
Mask = NDArray[np.bool_]

DIRECTIONS = ("prograde", "retrograde", "short", "long")
PROGRADE, RETROGRADE, SHORT, LONG = range(4)
PATHS = ("low", "high")
LOW, HIGH = range(2)

ROUNDING = 2.0**-53
"""This is the largest relative error of rounding to a double."""
MINIMUM_TIME_BAND = 100 * ROUNDING
"""A flight time within this share of the least is the least, as nearly as doubles can say."""


@dataclass(frozen=True)
class Columns:
    """Columns are arrays of one length, sliced and joined together. One that was not asked for is None."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        columns = (getattr(self, field.name) for field in fields(self))
        return type(self)(*(None if column is None else column[rows] for column in columns))

    def __setitem__(self, rows: slice | NDArray[Any], other: Self) -> None:
        for field in fields(self):
            if (column := getattr(self, field.name)) is not None:
                column[rows] = getattr(other, field.name)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(None if any(each is None for each in column) else np.concatenate(column) for column in columns))


@dataclass(frozen=True)
class Problems(Columns):
    """Of n problems, vectors are (n, 3), `direction` and `path` index DIRECTIONS and PATHS, and no `normal` is NaN."""

    mu: Floats
    r1: Floats
    r2: Floats
    tof: Floats
    revs: Integers
    direction: Codes
    path: Codes
    normal: Floats

    @classmethod
    def of(
        cls,
        mu: ArrayLike,
        r1: ArrayLike,
        r2: ArrayLike,
        tof: ArrayLike,
        revs: ArrayLike = 0,
        direction: ArrayLike = PROGRADE,
        path: ArrayLike = LOW,
        normal: ArrayLike = (np.nan, np.nan, np.nan),
    ) -> Self:
        """Broadcast trusted numbers and codes into fresh, contiguous columns."""
        scalars = (np.shape(value) for value in (mu, tof, revs, direction, path))
        shape = np.broadcast_shapes((1,), *scalars, *(np.shape(vector)[:-1] for vector in (r1, r2, normal)))

        def column(value: ArrayLike, dtype: type, *tail: int) -> NDArray[Any]:
            return np.array(np.broadcast_to(value, (*shape, *tail)), dtype=dtype, order="C")

        return cls(
            column(mu, np.float64),
            column(r1, np.float64, 3),
            column(r2, np.float64, 3),
            column(tof, np.float64),
            column(revs, np.int64),
            column(direction, np.int8),
            column(path, np.int8),
            column(normal, np.float64, 3),
        )

    @property
    def has_normal(self) -> Mask:
        return ~np.isnan(self.normal[:, 0])
