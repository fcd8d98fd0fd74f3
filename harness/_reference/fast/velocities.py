"""From x to the velocities, by Gooding's radial and transverse components."""

from typing import NamedTuple

from lambertbench._compiler.callees import callee
from lambertbench._core.problems import Floats
from lambertbench._reference.fast.double_double import DoubleDouble, sqrt
from lambertbench._reference.fast.triangle import DoubleDoubleVector, SpaceTriangle, Vector, dd_cross


class Components(NamedTuple):
    """Each end's components are in units of sqrt(mu s / 2) / |r|, so the transverse one is the same at both."""

    radial1: DoubleDouble
    radial2: DoubleDouble
    transverse: DoubleDouble
    plus: float
    """This is 1 + ρ."""
    minus: float
    """This is 1 - ρ."""


@callee
def components_at(triangle: SpaceTriangle, x: DoubleDouble) -> Components:
    lam, k, rho, sigma = triangle.lam, triangle.k, triangle.rho, triangle.sigma
    lam_x = lam * x
    y = sqrt(k + lam_x * lam_x)
    larger = (rho if rho.head > 0 else -rho) + 1.0
    smaller = sigma * sigma / larger
    plus, minus = (larger, smaller) if rho.head > 0 else (smaller, larger)
    lam_y, transverse = lam * y, sigma * (y + lam_x if lam_x.head >= 0 else k / (y - lam_x))
    return Components(lam_y * minus - x * plus, x * minus - lam_y * plus, transverse, plus.head, minus.head)


@callee
def store_velocity(
    r: Vector,
    axis: DoubleDoubleVector,
    outward: DoubleDouble,
    forward: DoubleDouble,
    unit: float,
    heads: Floats,
    tails: Floats,
    row: int,
) -> None:
    """Store outward r + forward (axis × r), in the problem's own units."""
    ahead = dd_cross(axis, r)
    for i in range(3):
        velocity = outward * r[i] + forward * ahead[i]
        heads[row, i], tails[row, i] = velocity.head * unit + 0.0, velocity.tail * unit + 0.0  # never -0
