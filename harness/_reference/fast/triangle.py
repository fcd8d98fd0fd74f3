"""The triangle of r1, r2 and the chord, in forms that have no cancellation at any angle."""

import math
from typing import NamedTuple

from lambertbench._compiler.callees import callee
from lambertbench._core.problems import LONG, RETROGRADE, SHORT
from lambertbench._reference.fast.double_double import DoubleDouble, exact_product, exact_sum, scaled, sqrt

Vector = tuple[float, float, float]
DoubleDoubleVector = tuple[DoubleDouble, DoubleDouble, DoubleDouble]


class SpaceTriangle(NamedTuple):
    n1: DoubleDouble
    n2: DoubleDouble
    s: DoubleDouble
    lam: DoubleDouble
    k: DoubleDouble
    """This is 1 - λ², which is c / s."""
    rho: DoubleDouble
    sigma: DoubleDouble
    cosine: float
    sine: float
    """The sine of the transfer angle is zero only at exactly 180°."""


@callee
def dot(a: Vector, b: Vector) -> DoubleDouble:
    return exact_product(a[0], b[0]) + exact_product(a[1], b[1]) + exact_product(a[2], b[2])


@callee
def cross(a: Vector, b: Vector) -> DoubleDoubleVector:
    """Each component is right to 32 digits, however nearly it cancels, and is zero only if it is exactly so."""
    return (
        exact_product(a[1], b[2]) - exact_product(a[2], b[1]),
        exact_product(a[2], b[0]) - exact_product(a[0], b[2]),
        exact_product(a[0], b[1]) - exact_product(a[1], b[0]),
    )


@callee
def dd_cross(a: DoubleDoubleVector, b: Vector) -> DoubleDoubleVector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@callee
def dd_dot(a: DoubleDoubleVector, b: DoubleDoubleVector) -> DoubleDouble:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@callee
def _is_zero(a: DoubleDoubleVector) -> bool:
    return a[0].head == 0 and a[1].head == 0 and a[2].head == 0


@callee
def orientation(r1: Vector, r2: Vector, direction: int, normal: Vector) -> tuple[DoubleDoubleVector, float, bool]:
    """Return an axis; whether the motion is about it, 1, or against it, -1; and whether r1 and r2 are in line.

    In place of ±1 comes 0 if the geometry defines no transfer, and NaN if 32 digits cannot tell.
    """
    across = cross(r1, r2)
    by_length = direction in (SHORT, LONG)
    sense = -1.0 if direction in (RETROGRADE, LONG) else 1.0
    has_normal = not math.isnan(normal[0])
    if _is_zero(across):
        if by_length or not has_normal or r1[0] * r2[0] + r1[1] * r2[1] + r1[2] * r2[2] > 0:
            return across, 0.0, True
        axis = dd_cross(cross(r1, normal), r1)
        return axis, 0.0 if _is_zero(axis) else sense, True
    if by_length:
        return across, sense, False
    side = across[2].head
    if has_normal:
        x, y, z = across[0] * normal[0], across[1] * normal[1], across[2] * normal[2]
        side = (x + y + z).head
        if abs(side) < 1e-29 * (abs(x.head) + abs(y.head) + abs(z.head)):
            return across, math.nan, False
    return across, 0.0 if side == 0 else sense * math.copysign(1.0, side), False


@callee
def triangle_of(r1: Vector, r2: Vector, area: DoubleDouble, sense: float) -> SpaceTriangle:
    """`area` is |r1 × r2|, and `sense` is -1 the long way round."""
    n1, n2, along = sqrt(dot(r1, r1)), sqrt(dot(r2, r2)), dot(r1, r2)
    difference = exact_sum(r1[0], -r2[0]), exact_sum(r1[1], -r2[1]), exact_sum(r1[2], -r2[2])
    total = exact_sum(r1[0], r2[0]), exact_sum(r1[1], r2[1]), exact_sum(r1[2], r2[2])
    chord, radii, product = sqrt(dd_dot(difference, difference)), n1 + n2, n1 * n2
    s = scaled(radii + chord, 0.5)

    # The roots of n1 n2 (1 ± cos θ) multiply to the area, which gives the one that would cancel.
    is_acute = along.head > 0
    larger = sqrt(scaled(product + (along if is_acute else -along), 2.0))
    smaller = scaled(area, 2.0) / larger
    half_cosine, half_sine = (larger, smaller) if is_acute else (smaller, larger)  # each times 2 sqrt(n1 n2)

    lam, rho = scaled(half_cosine / s, 0.5 * sense), dd_dot(difference, total) / (radii * chord)
    cosine, sine = along.head / product.head, sense * area.head / product.head
    return SpaceTriangle(n1, n2, s, lam, chord / s, rho, half_sine / chord, cosine, sine)
