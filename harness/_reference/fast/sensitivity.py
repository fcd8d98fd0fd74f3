"""The condition number by the chain rule, and a bound on the error of the velocities. Doubles are enough for both."""

import math

from lambertbench._compiler.callees import callee
from lambertbench._reference.fast.roots import NOISE, Root
from lambertbench._reference.fast.triangle import SpaceTriangle
from lambertbench._reference.fast.velocities import Components

Change = tuple[float, float, float]
"""This is a change in the two radial components and in the transverse one."""


@callee
def condition_number(triangle: SpaceTriangle, root: Root, parts: Components) -> float:
    """Each end is moved outward, forward and out of the plane: a root-sum-square is the same in any frame."""
    radial1, radial2, transverse = parts.radial1.head, parts.radial2.head, parts.transverse.head
    sum1 = sum2 = 0.0
    # The relative changes in |r1| and |r2|, the angles by which r1 and r2 turn forward, and the relative change in tof.
    for grow1, grow2, turn1, turn2, delay in (
        (1.0, 0.0, 0.0, 0.0, 0.0),
        (0.0, 1.0, 0.0, 0.0, 0.0),
        (0.0, 0.0, 1.0, 0.0, 0.0),
        (0.0, 0.0, 0.0, 1.0, 0.0),
        (0.0, 0.0, 0.0, 0.0, 1.0),
    ):
        (d_radial1, d_radial2, d_transverse), grow_s = _response(
            triangle, root, parts, grow1, grow2, turn2 - turn1, delay
        )
        unit1, unit2 = grow_s / 2 - grow1, grow_s / 2 - grow2
        sum1 += (d_radial1 + unit1 * radial1 - turn1 * transverse) ** 2
        sum1 += (d_transverse + unit1 * transverse + turn1 * radial1) ** 2
        sum2 += (d_radial2 + unit2 * radial2 - turn2 * transverse) ** 2
        sum2 += (d_transverse + unit2 * transverse + turn2 * radial2) ** 2
    if triangle.sine != 0:  # lifting one end tilts the plane about the other, by 1 / sin θ
        tilt = transverse / triangle.sine
        sum1 += tilt**2 + (tilt * triangle.cosine - radial1) ** 2
        sum2 += tilt**2 + (tilt * triangle.cosine + radial2) ** 2
    return math.sqrt(_worse(sum1 / (radial1**2 + transverse**2), sum2 / (radial2**2 + transverse**2)))


@callee
def _response(
    triangle: SpaceTriangle, root: Root, parts: Components, grow1: float, grow2: float, widen: float, delay: float
) -> tuple[Change, float]:
    """Find how the components change, and the relative change in s. Lengths are in units of s."""
    lam, k, rho, sigma = triangle.lam.head, triangle.k.head, triangle.rho.head, triangle.sigma.head
    x, y, _, e, time = root.point
    d_n1, d_n2 = grow1 * triangle.n1.head / triangle.s.head, grow2 * triangle.n2.head / triangle.s.head
    grow_mean = (grow1 + grow2) / 2

    # The chord is the hypotenuse of |r1| - |r2| = ρ c and 2 sqrt(|r1| |r2|) sin(θ/2) = σ c.
    d_rise, d_run = d_n1 - d_n2, sigma * k * grow_mean + lam * widen
    grow_s = (d_n1 * parts.plus + d_n2 * parts.minus + sigma * d_run) / 2
    d_slant = (rho * d_run - sigma * d_rise) / k
    d_rho, d_sigma = -sigma * d_slant, rho * d_slant
    d_lam = lam * (grow_mean - grow_s) - sigma * k * widen / 4

    d_x = (time * (delay - 1.5 * grow_s) + 2 * lam * lam * d_lam / y) / root.slope  # ∂T/∂λ = -2λ² / y
    d_y = lam * (lam * x * d_x - e * d_lam) / y
    # For a tiny chord ρ changes by 1 / k, which would magnify a cancellation in λy + x.
    together = lam * y + x if lam * x >= 0 else k * (lam * lam - x * x * (1 + lam * lam)) / (lam * y - x)
    d_lam_y, shift = lam * d_y + y * d_lam, d_rho * together
    return (
        d_lam_y * parts.minus - d_x * parts.plus - shift,
        d_x * parts.minus - d_lam_y * parts.plus - shift,
        (d_sigma / sigma) * parts.transverse.head + sigma * (d_y + lam * d_x + x * d_lam),
    ), grow_s


@callee
def error_bound(triangle: SpaceTriangle, root: Root, parts: Components) -> float:
    """Bound the relative error of either velocity: what x passes on, and the rounding of terms that may cancel."""
    lam, (x, y, _, _, _) = abs(triangle.lam.head), root.point
    in_x = root.error + NOISE * abs(x)
    in_lam_y = root.error * lam**3 * abs(x) / y + NOISE * lam * y
    transverse = parts.transverse.head
    in_transverse = transverse * (root.error * lam / y + NOISE)
    error1 = in_lam_y * parts.minus + in_x * parts.plus + in_transverse
    error2 = in_lam_y * parts.plus + in_x * parts.minus + in_transverse
    speed1, speed2 = math.sqrt(parts.radial1.head**2 + transverse**2), math.sqrt(parts.radial2.head**2 + transverse**2)
    return _worse(error1 / speed1, error2 / speed2)


@callee
def _worse(a: float, b: float) -> float:
    """Unlike `max`, this never hides a NaN."""
    return a if a > b or math.isnan(a) else b
