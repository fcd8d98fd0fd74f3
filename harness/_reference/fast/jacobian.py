"""The derivatives of the velocities, by the chain rule in double-doubles. docs/jacobians.md derives them."""

from typing import NamedTuple

from lambertbench._compiler.callees import callee
from lambertbench._core.problems import Floats
from lambertbench._reference.fast.double_double import DoubleDouble, scaled, sqrt
from lambertbench._reference.fast.flight_time import fine_slope
from lambertbench._reference.fast.triangle import DoubleDoubleVector, SpaceTriangle, Vector, dd_cross
from lambertbench._reference.fast.velocities import Components

Change = tuple[DoubleDouble, DoubleDouble]
"""This is a change in a velocity's radial and transverse components."""
Axes = tuple[DoubleDoubleVector, DoubleDoubleVector, DoubleDoubleVector]
"""The axes point outward, forward and along the angular momentum."""


class Linearisation(NamedTuple):
    """This is what the changes of the components are made of, at the root."""

    x: DoubleDouble
    y: DoubleDouble
    zeta: DoubleDouble
    together: DoubleDouble
    """This is λy + x."""
    plus: DoubleDouble
    minus: DoubleDouble
    time: DoubleDouble
    slope: DoubleDouble


class Units(NamedTuple):
    gamma: DoubleDouble
    tof: float
    per_length: float
    per_time: float
    """These turn a speed over a length, and a speed over a time, into the problem's own units."""


@callee
def store_jacobian(
    triangle: SpaceTriangle, revs: float, time: DoubleDouble, x: DoubleDouble, parts: Components,
    ends: tuple[Vector, Vector], pole: DoubleDoubleVector, units: Units, out: Floats,
) -> None:  # fmt: skip
    """`out` is (2, 6, 7): heads and tails. Each end is moved outward, forward and out of the plane."""
    lam, k, rho, sigma = triangle.lam, triangle.k, triangle.rho, triangle.sigma
    at = _linearised(triangle, revs, time, x)
    zero, one = DoubleDouble(0.0, 0.0), DoubleDouble(1.0, 0.0)
    half_run, half_rise = scaled(sigma * (lam * lam + 1.0), 0.5), scaled(lam * rho, 0.5)
    grown = (
        _changes(triangle, at, parts, scaled(at.plus, 0.5), -half_rise, -half_run / k, zero),
        _changes(triangle, at, parts, scaled(at.minus, 0.5), half_rise, half_run / k, zero),
    )
    widened = _changes(triangle, at, parts, scaled(sigma * lam, 0.5), scaled(half_run, -0.5), rho * lam / k, zero)
    delayed = _changes(triangle, at, parts, zero, zero, zero, one)

    # Lifting one end tilts the plane about the other: these are the transverse component over sin θ, and over tan θ.
    tilt = at.zeta * triangle.n1 * triangle.n2 / (triangle.s * triangle.s * k * lam)
    lean = tilt - scaled(at.zeta * sigma * sigma * k / lam, 0.5)
    radii, radials = (triangle.n1, triangle.n2), (parts.radial1, parts.radial2)
    axes = (_axes(ends[0], radii[0], pole), _axes(ends[1], radii[1], pole))
    for end in range(2):
        speed = units.gamma / radii[end]
        for moved in range(2):
            sign = 1.0 if moved else -1.0
            outward, forward = grown[moved][end], (scaled(widened[end][0], sign), scaled(widened[end][1], sign))
            lifted = scaled(tilt, sign)
            if moved == end:  # its own unit and its own axes move too
                outward = outward[0] - radials[end], outward[1] - parts.transverse
                forward = forward[0] - parts.transverse, forward[1] + radials[end]
                lifted = radials[end] + scaled(lean, sign)
            unit, columns = speed / radii[moved], axes[moved]
            for i in range(3):
                p, q = _along(outward, axes[end], i) * unit, _along(forward, axes[end], i) * unit
                r = lifted * pole[i] * unit
                for j in range(3):
                    entry = p * columns[0][j] + q * columns[1][j] + r * pole[j]
                    _store(entry, units.per_length, out, 3 * end + i, 3 * moved + j)
        for i in range(3):
            entry = _along(delayed[end], axes[end], i) * speed / DoubleDouble(units.tof, 0.0)
            _store(entry, units.per_time, out, 3 * end + i, 6)


@callee
def _linearised(triangle: SpaceTriangle, revs: float, time: DoubleDouble, x: DoubleDouble) -> Linearisation:
    lam, k, rho = triangle.lam, triangle.k, triangle.rho
    lam_x = lam * x
    y = sqrt(k + lam_x * lam_x)
    if lam_x.head >= 0:
        zeta, together = y + lam_x, lam * y + x
    else:
        zeta, together = k / (y - lam_x), k * (lam * lam - x * x - lam_x * lam_x) / (lam * y - x)
    larger = (rho if rho.head > 0 else -rho) + 1.0
    smaller = triangle.sigma * triangle.sigma / larger
    plus, minus = (larger, smaller) if rho.head > 0 else (smaller, larger)
    return Linearisation(x, y, zeta, together, plus, minus, time, fine_slope(lam, k, revs, x, time))


@callee
def _changes(
    triangle: SpaceTriangle, at: Linearisation, parts: Components,
    grow_s: DoubleDouble, d_lam: DoubleDouble, slant: DoubleDouble, delay: DoubleDouble,
) -> tuple[Change, Change]:  # fmt: skip
    """Find each end's change when s and tof grow by shares `grow_s` and `delay`, and (ρ, σ) turns by `slant`."""
    lam, x, y, grow_unit = triangle.lam, at.x, at.y, scaled(grow_s, 0.5)
    d_x = (at.time * (delay - grow_s * 1.5) + scaled(lam * lam * d_lam / y, 2.0)) / at.slope  # ∂T/∂λ = -2λ² / y
    d_lam_y = lam * lam * (lam * x * d_x + (x - 1.0) * (x + 1.0) * d_lam) / y + y * d_lam
    d_zeta = (lam * at.zeta * d_x + (x * at.zeta - lam) * d_lam) / y
    shift = triangle.sigma * slant * at.together
    d_transverse = triangle.rho * slant * at.zeta + triangle.sigma * d_zeta + grow_unit * parts.transverse
    return (
        (d_lam_y * at.minus - d_x * at.plus + shift + grow_unit * parts.radial1, d_transverse),
        (d_x * at.minus - d_lam_y * at.plus + shift + grow_unit * parts.radial2, d_transverse),
    )


@callee
def _axes(r: Vector, radius: DoubleDouble, pole: DoubleDoubleVector) -> Axes:
    inverse, ahead = DoubleDouble(1.0, 0.0) / radius, dd_cross(pole, r)
    outward = inverse * r[0], inverse * r[1], inverse * r[2]
    return outward, (ahead[0] * inverse, ahead[1] * inverse, ahead[2] * inverse), pole


@callee
def _along(change: Change, axes: Axes, i: int) -> DoubleDouble:
    return change[0] * axes[0][i] + change[1] * axes[1][i]


@callee
def _store(entry: DoubleDouble, unit: float, out: Floats, row: int, column: int) -> None:
    out[0, row, column], out[1, row, column] = entry.head * unit + 0.0, entry.tail * unit + 0.0  # never -0
