"""What kind of transfer a problem asks for, decided exactly from its doubles."""

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

import numpy as np

from lambertbench._core.problems import (
    LONG,
    PROGRADE,
    RETROGRADE,
    ROUNDING,
    SHORT,
    Codes,
    Columns,
    Floats,
    Mask,
    Problems,
)


class Flaw(IntEnum):
    """A flaw is the reason that two vectors and a direction do not define a transfer."""

    NONE = 0
    SAME_WAY = 1
    NO_PLANE = 2
    NO_SHORT_WAY = 3
    POLAR = 4


# The solvers have their own copy of these words: the reference uses this module, so it may not import them.
CURES = {
    Flaw.SAME_WAY: "r1 and r2 point the same way, so no plane or transfer angle is defined; move one off that line",
    Flaw.NO_PLANE: "r1 and r2 are opposite, so they fix no plane; give a `normal` that is not along them",
    Flaw.NO_SHORT_WAY: "r1 and r2 are opposite, so neither way is short or long; "
    "give a `normal`, and the direction prograde or retrograde",
    Flaw.POLAR: "the plane of r1 and r2 contains the pole (+z, or `normal`), so prograde and retrograde mean nothing; "
    "use the direction short or long, or another `normal`",
}


@dataclass(frozen=True)
class Geometry(Columns):
    flaw: Codes
    opposite: Mask
    long_way: Mask
    """The transfer angle is over 180°."""
    turn: Codes
    """This is the sign of the transfer's angular momentum along +z: zero in a polar plane."""
    sense: Codes
    """This is the same sign along the problem's own pole, which is `normal` if it has one."""
    angle: Floats
    """This is the angle swept, in radians, without the complete revolutions."""


def geometry_of(problems: Problems) -> Geometry:
    """Classify problems whose vectors are finite and not zero."""
    r1, r2 = _rescaled(problems.r1), _rescaled(problems.r2)
    pole = _rescaled(np.where(problems.has_normal[:, None], problems.normal, (0.0, 0.0, 1.0)))
    across, along = _cross(r1, r2), np.einsum("ij,ij->i", r1, r2)
    collinear = ~across.any(axis=1)
    opposite = collinear & (along < 0)
    side = _side_of_pole(r1, r2, across, pole)

    direction = problems.direction
    by_pole = (direction == PROGRADE) | (direction == RETROGRADE)
    asked = np.where(direction == RETROGRADE, -1, 1)
    long_way = ~collinear & np.where(by_pole, side * asked < 0, direction == LONG)
    way = np.where(long_way, -1, 1)
    turn, sense = np.sign(across[:, 2]) * way, np.where(by_pole, asked, side * way)

    flaw = np.zeros(len(problems), np.int8)
    flaw[by_pole & (side == 0) & ~collinear] = Flaw.POLAR
    flaw[collinear & ~opposite] = Flaw.SAME_WAY
    if opposite.any():
        forward = _cross(pole[opposite], r1[opposite])
        flaw[opposite] = np.where(forward.any(axis=1) & problems.has_normal[opposite], Flaw.NONE, Flaw.NO_PLANE)
        flaw[opposite & ((direction == SHORT) | (direction == LONG))] = Flaw.NO_SHORT_WAY
        turn[opposite] = np.sign(_cross(r1[opposite], forward)[:, 2]) * asked[opposite]

    angle = np.arctan2(length(across), along)
    swept = np.where(long_way, 2 * np.pi - angle, angle)
    return Geometry(flaw, opposite, long_way, turn.astype(np.int8), sense.astype(np.int8), swept)


def has_clear_direction(problems: Problems) -> Mask:
    """Give False where prograde or retrograde hangs on the last bits of r1 × r2, and may rightly be read either way."""
    with np.errstate(all="ignore"):
        pole = np.where(problems.has_normal[:, None], problems.normal, (0.0, 0.0, 1.0))
        u1, u2, pole = unit(problems.r1), unit(problems.r2), unit(pole)
        side = np.abs((np.cross(u1, u2) * pole).sum(axis=1))
        opposite = ~np.cross(problems.r1, problems.r2).any(axis=1) & (length(np.cross(u1, pole)) > 1e-3)
    clear: Mask = ((side > 100 * ROUNDING) | opposite | (problems.direction >= SHORT)) & np.isfinite(side)
    return clear


def length(vectors: Floats) -> Floats:
    """Return the Euclidean length of each row, in any units."""
    with np.errstate(over="ignore", under="ignore"):
        lengths: Floats = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    if (extreme := (lengths < 1e-140) | (lengths > 1e140)).any():
        lengths[extreme] = np.hypot.reduce(vectors[extreme], axis=1)
    return lengths


def unit(vectors: Floats) -> Floats:
    return vectors / length(vectors)[:, None]


def plane_normal(problems: Problems) -> Floats:
    """Return the unit vector along r1 × r2, to its last bits even where they are nearly in line."""
    return unit(_cross(_rescaled(problems.r1), _rescaled(problems.r2)))


def parabolic_time(problems: Problems, geometry: Geometry) -> Floats:
    """Return Euler's flight time on the parabola, in a form that survives a tiny chord."""
    n1, n2, chord = length(problems.r1), length(problems.r2), length(problems.r2 - problems.r1)
    s = (n1 + n2 + chord) / 2
    lam = np.sqrt(n1 / s) * np.sqrt(n2 / s) * np.cos(geometry.angle / 2)
    one_minus_lam = np.where(lam > 0, chord / s / (1 + np.abs(lam)), 1 - lam)
    with np.errstate(over="ignore"):
        time: Floats = np.sqrt(2 * s) / np.sqrt(problems.mu) * s / 3 * one_minus_lam * (1 + lam + lam**2)
    return time


def _rescaled(vectors: Floats) -> Floats:
    """Multiply each row by a power of two that brings it near one. That is exact, and products cannot overflow."""
    size = np.abs(vectors)
    _, exponent = np.frexp(np.maximum(np.maximum(size[:, 0], size[:, 1]), size[:, 2]))
    return np.ldexp(vectors, -exponent[:, None])


def _cross(a: Floats, b: Floats) -> Floats:
    """Return a × b, each component right to its last bits, and zero only if it is exactly so."""
    cross = np.empty_like(a)
    for axis, (i, j) in enumerate(((1, 2), (2, 0), (0, 1))):
        (left, left_error), (right, right_error) = _product(a[:, i], b[:, j]), _product(a[:, j], b[:, i])
        cross[:, axis] = ((left - right) + left_error) - right_error
    return cross


def _product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the rounded product and what the rounding dropped, by Dekker's method."""
    a_split, b_split = a * (2**27 + 1), b * (2**27 + 1)
    a_high, b_high = a_split - (a_split - a), b_split - (b_split - b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


def _side_of_pole(r1: Floats, r2: Floats, across: Floats, pole: Floats) -> Floats:
    """Return the sign of (r1 × r2) · pole, in rational arithmetic where rounding could have decided it."""
    terms = across * pole
    total = terms[:, 0] + terms[:, 1] + terms[:, 2]
    side: Floats = np.sign(total)
    for row in np.flatnonzero(np.abs(total) < 1e-14 * np.einsum("ij->i", np.abs(terms))):
        a, b, n = ([Fraction(x) for x in vectors[row].tolist()] for vectors in (r1, r2, pole))
        exact = sum(n[k] * (a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2]) for k in range(3))
        side[row] = (exact > 0) - (exact < 0)
    return side
