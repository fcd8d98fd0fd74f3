"""What the solving functions return."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lambertbench._core.geometry import length
from lambertbench._core.problems import Codes, Floats, Integers


class ConicShape(NamedTuple):
    p: Floats
    a: Floats
    e: Floats


def elements_of(mu: Floats, r: Floats, v: Floats) -> ConicShape:
    """Find p, a and e of the orbit through each position and velocity, in any units."""
    with np.errstate(all="ignore"):
        radius = length(r)
        outward, v = r / radius[:, None], v * (np.sqrt(radius) / np.sqrt(mu))[:, None]  # in circular speeds
        radial, transverse = np.einsum("ij,ij->i", outward, v), length(np.cross(outward, v))
        e = np.hypot(transverse**2 - 1, radial * transverse)
        return ConicShape(radius * transverse * transverse, radius / (2 - radial**2 - transverse**2), e)


@dataclass(eq=False, slots=True)
class Solution:
    """One transfer, as `solve` returns it.

    Attributes
    ----------
    v1, v2 : ndarray, shape (3,)
        The velocities at departure and at arrival.
    iterations : int
        How many times the solver updated its free variable.
    revs : int
        The number of complete revolutions.
    path : {"low", "high"}
        Which of the two transfers it is. It makes no difference without complete revolutions.
    jacobian : ndarray, shape (6, 7), or None
        If it was asked for: the derivatives of v1x to v2z, in rows, by r1x to r2z and tof, in columns.

    Examples
    --------
    >>> import lambertbench as lb
    >>> hohmann = lb.solve(1, [1, 0, 0], [-2, 0, 0], 5.7715, normal=[0, 0, 1])
    >>> print(f"{hohmann.a:.4f} {hohmann.e:.4f}")
    1.5000 0.3333
    """

    v1: Floats
    v2: Floats
    iterations: int
    revs: int
    path: str
    _mu_and_r1: tuple[float, float, float, float] = field(repr=False)
    jacobian: Floats | None = field(default=None, repr=False)

    @property
    def p(self) -> float:
        """The orbit's semi-latus rectum."""
        return float(self._elements().p[0])

    @property
    def a(self) -> float:
        """The orbit's semi-major axis: negative for a hyperbola, huge or infinite for a parabola."""
        return float(self._elements().a[0])

    @property
    def e(self) -> float:
        """The orbit's eccentricity."""
        return float(self._elements().e[0])

    def _elements(self) -> ConicShape:
        start = np.array([self._mu_and_r1], np.float64)
        return elements_of(start[:, 0], start[:, 1:], self.v1[None])


@dataclass(frozen=True, eq=False)
class Solutions:
    """n transfers, as `solve_many` returns them.

    Attributes
    ----------
    v1, v2 : ndarray, shape (n, 3)
        The velocities at departure and at arrival.
    iterations : ndarray of int, shape (n,)
        How many times the solver updated its free variable.
    status : ndarray of int, shape (n,)
        The values of `Status`. Where it is not zero, the velocities, `p`, `a` and `e` are NaN.
    jacobian : ndarray, shape (n, 6, 7), or None
        If it was asked for, as in `Solution`. NaN without a transfer, at exactly 180° and at the least flight time.

    Examples
    --------
    >>> import lambertbench as lb
    >>> batch = lb.solve_many(1, [1, 0, 0], [0, 2, 0], tof=[0.5, 5])
    >>> batch.v1.shape, (batch.e > 1).tolist()
    ((2, 3), [True, False])
    """

    v1: Floats
    v2: Floats
    iterations: Integers
    status: Codes
    _mu: Floats = field(repr=False)
    _r1: Floats = field(repr=False)
    jacobian: Floats | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.status)

    @property
    def p(self) -> Floats:
        """The orbits' semi-latera recta."""
        return self._elements.p

    @property
    def a(self) -> Floats:
        """The orbits' semi-major axes: negative for a hyperbola, huge or infinite for a parabola."""
        return self._elements.a

    @property
    def e(self) -> Floats:
        """The orbits' eccentricities."""
        return self._elements.e

    @cached_property
    def _elements(self) -> ConicShape:
        return elements_of(self._mu, self._r1, self.v1)
