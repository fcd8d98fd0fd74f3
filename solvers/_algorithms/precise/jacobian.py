"""The derivatives of v1 and v2 by r1, r2 and tof, by the chain rule through λ, ρ and x. docs/jacobians.md derives them.

Each end is moved outward, forward and out of the plane, and the changes are then turned into Cartesian axes.
"""

import math
from typing import NamedTuple

from lambertbench.solvers._algorithms.precise.arithmetic import factors_of_two_to
from lambertbench.solvers._algorithms.precise.flight_time import Point, point_at
from lambertbench.solvers._algorithms.precise.geometry import Goal, ScaledFrame, near_one
from lambertbench.solvers._algorithms.precise.search import TIME_ERROR
from lambertbench.solvers._machinery.kernel import Problem, Vector, inlined
from lambertbench.solvers._math.vectors import cross, dot, times

Change = tuple[float, float]
"""This is a change in a velocity's radial and transverse parts."""
Axes = tuple[Vector, Vector, Vector]
"""The axes point outward, forward and along the angular momentum."""

# (1/3 − (t − atan t) / t³) / z for z = t², from mpmath.chebyfit on [-0.2501, 0.3334].
_SECOND_TAIL = (
    0.2,
    -0.14285714285714288,
    0.11111111111110983,
    -0.09090909090908057,
    0.07692307692357285,
    -0.06666666666963184,
    0.05882352933882135,
    -0.0526315785513886,
    0.04761905288262414,
    -0.04347828967400949,
    0.03999979511985907,
    -0.03703581382188645,
    0.03448702557601761,
    -0.03228898369763944,
    0.03026483446689827,
    -0.028119928260983588,
    0.026910221209203104,
    -0.029017807957796023,
    0.02903720925915211,
    -0.015429463477486659,
)


class Response(NamedTuple):
    """This is how one velocity responds to one position, which moves by its own length."""

    outward: Change
    forward: Change
    lifted: float


class EndResponse(NamedTuple):
    """This is how one velocity responds to each input, in units of sqrt(mu s / 2) / |r|."""

    r1: Response
    r2: Response
    tof: Change


class Responses(NamedTuple):
    v1: EndResponse
    v2: EndResponse


class Gradients(NamedTuple):
    """The gradients of one velocity are three rows of the Jacobian."""

    r1: Axes
    r2: Axes
    tof: Vector


class Placing(NamedTuple):
    """This holds each end's axes. A speed times one of the last three is the unit of a response to that input."""

    axes1: Axes
    axes2: Axes
    speed1: float
    speed2: float
    per_r1: float
    per_r2: float
    per_tof: float


class Root(NamedTuple):
    point: Point
    per_slope: float
    """This is 1 / T′, or NaN where there is no Jacobian: at exactly 180°, and within rounding of the least time."""


@inlined
def root_at(x: float, goal: Goal) -> Root:
    (lam, q, revs), time = goal.curve, goal.time
    point = point_at(x, goal.curve)
    u, per_y, eta = (1 - x) * (1 + x), 1 / point.y, point.eta
    closed = (3 * time * x - 2 * (eta + lam * x * q) * per_y) / u

    # That is 0 / 0 on the parabola. Here are the slopes of T's two terms, with u divided out: t = tan(ψ/2) / √u.
    cos_psi = x * eta + lam
    run = 1 + cos_psi
    t = eta / run
    z = t * t * u
    h = 1 / (1 + math.sqrt(2 / run))  # halving the angle once more brings z within the polynomial's reach
    second = h * h * ((1 + h) * (1 + h) * (1 / 3) + 2 * h * h * h * _second_tail(z * h * h))
    segment = t * t * (6 * cos_psi * second - run * (2 * run - 1)) - 3 * lam * (run - 2 / 3 + 2 * z * second)
    lead = (1 + lam) * q / (x + point.y) ** 2 * (point.y + lam * lam * x)
    small = (revs == 0) & (x > 0) & (cos_psi > -0.5) & (cos_psi < 4.5)
    slope = (t * t * t * segment - lead) * per_y if small else closed

    # T exceeds its least by about T′² / 2T″.
    bend = (3 * time + 5 * x * slope + 2 * q * per_y * per_y * (lam * lam * lam * per_y)) / u
    at_minimum = (revs > 0) & (slope * slope <= 6 * TIME_ERROR * time * bend)
    return Root(point, math.nan if at_minimum | (lam == 0) else 1 / slope)


@inlined
def _second_tail(z: float) -> float:
    c, z2 = _SECOND_TAIL, z * z
    z4 = z2 * z2
    p0 = (c[0] + c[1] * z) + z2 * (c[2] + c[3] * z)
    p1 = (c[4] + c[5] * z) + z2 * (c[6] + c[7] * z)
    p2 = (c[8] + c[9] * z) + z2 * (c[10] + c[11] * z)
    p3 = (c[12] + c[13] * z) + z2 * (c[14] + c[15] * z)
    p4 = (c[16] + c[17] * z) + z2 * (c[18] + c[19] * z)
    return p0 + z4 * ((p1 + z4 * p2) + z4 * z4 * (p3 + z4 * p4))


@inlined
def responses_at(root: Root, goal: Goal, frame: ScaledFrame) -> Responses:
    (lam, q, _), (x, _, y, _, zeta) = goal.curve, root.point
    plus, minus, sigma = frame.one_plus_rho, frame.one_minus_rho, frame.sigma
    rho, per_q, per_y, u = 0.5 * (plus - minus), 1 / q, 1 / y, (1 - x) * (1 + x)
    radial1, radial2, transverse = lam * y * minus - x * plus, x * minus - lam * y * plus, sigma * zeta
    # λy + x. On a tiny chord ρ changes by 1 / q, which would magnify a cancellation here.
    together = lam * y + x if lam * x >= 0 else q * (lam * lam - x * x * (1 + lam * lam)) / (lam * y - x)

    def changes(grow_s: float, d_lam: float, slant: float, delay: float) -> tuple[Change, Change]:
        """s grows by a share of itself, and (ρ, σ) turns by the angle `slant`."""
        d_x = (goal.time * (delay - 1.5 * grow_s) + 2 * lam * lam * d_lam * per_y) * root.per_slope
        d_lam_y = lam * lam * per_y * (lam * x * d_x - u * d_lam) + y * d_lam
        d_zeta = (lam * zeta * d_x + (x * zeta - lam) * d_lam) * per_y
        shift, d_transverse = sigma * slant * together, rho * slant * zeta + sigma * d_zeta + 0.5 * grow_s * transverse
        d_radial1 = d_lam_y * minus - d_x * plus + shift + 0.5 * grow_s * radial1
        return (d_radial1, d_transverse), (d_x * minus - d_lam_y * plus + shift + 0.5 * grow_s * radial2, d_transverse)

    slant = 0.5 * sigma * (1 + lam * lam) * per_q
    own1, other2 = changes(0.5 * plus, -0.5 * lam * rho, -slant, 0.0)
    other1, own2 = changes(0.5 * minus, 0.5 * lam * rho, slant, 0.0)
    wide1, wide2 = changes(0.5 * sigma * lam, -0.25 * sigma * (1 + lam * lam), rho * lam * per_q, 0.0)
    late1, late2 = changes(0.0, 0.0, 0.0, 1.0)

    # Lifting one end tilts the plane about the other: these are the transverse part over sin θ, and over tan θ.
    spin = zeta / lam
    tilt = spin * per_q * (lam * lam + 0.5 * q * plus) * (lam * lam + 0.5 * q * minus)
    lean = tilt - 0.5 * spin * sigma * sigma * q
    v1_r1 = Response(
        (own1[0] - radial1, own1[1] - transverse), (-wide1[0] - transverse, radial1 - wide1[1]), radial1 - lean
    )
    v2_r2 = Response(
        (own2[0] - radial2, own2[1] - transverse), (wide2[0] - transverse, wide2[1] + radial2), radial2 + lean
    )
    v1_r2, v2_r1 = Response(other1, wide1, tilt), Response(other2, (-wide2[0], -wide2[1]), -tilt)
    return Responses(EndResponse(v1_r1, v1_r2, late1), EndResponse(v2_r1, v2_r2, late2))


@inlined
def placing_of(problem: Problem, frame: ScaledFrame) -> Placing:
    a_length, b_length = math.sqrt(dot(frame.a, frame.a)), math.sqrt(dot(frame.b, frame.b))
    per_a, per_b = 1 / a_length, 1 / b_length
    out1, out2 = times(per_a, frame.a), times(per_b, frame.b)
    axes1, axes2 = (out1, cross(frame.pole, out1), frame.pole), (out2, cross(frame.pole, out2), frame.pole)
    per_r1 = _times_two_to(per_a, frame.speed_exponent - _split_off(problem.r1, frame.a))
    per_r2 = _times_two_to(per_b, frame.speed_exponent - _split_off(problem.r2, frame.b))
    per_tof = _times_two_to(1 / problem.tof, frame.speed_exponent)
    return Placing(axes1, axes2, frame.k1 * a_length, frame.k2 * b_length, per_r1, per_r2, per_tof)


@inlined
def in_space(response: EndResponse, speed: float, axes: Axes, placing: Placing) -> Gradients:
    """Express a response in the problem's own axes and units. `speed` and `axes` are those of this velocity's end."""
    by_r1 = _block(response.r1, speed * placing.per_r1, axes, placing.axes1)
    by_r2 = _block(response.r2, speed * placing.per_r2, axes, placing.axes2)
    return Gradients(by_r1, by_r2, _along(response.tof, speed * placing.per_tof, axes))


@inlined
def _split_off(end: Vector, in_frame: Vector) -> int:
    return near_one(end, True)[1] - near_one(in_frame, True)[1]


@inlined
def _times_two_to(value: float, power: int) -> float:
    first, second = factors_of_two_to(power)
    return value * first * second


@inlined
def _along(change: Change, unit: float, axes: Axes) -> Vector:
    out, on = times(change[0] * unit, axes[0]), times(change[1] * unit, axes[1])
    return out[0] + on[0], out[1] + on[1], out[2] + on[2]


@inlined
def _block(response: Response, unit: float, rows: Axes, columns: Axes) -> Axes:
    p, q = _along(response.outward, unit, rows), _along(response.forward, unit, rows)
    r = times(response.lifted * unit, rows[2])
    return _row((p[0], q[0], r[0]), columns), _row((p[1], q[1], r[1]), columns), _row((p[2], q[2], r[2]), columns)


@inlined
def _row(parts: Vector, axes: Axes) -> Vector:
    p, q, r = times(parts[0], axes[0]), times(parts[1], axes[1]), times(parts[2], axes[2])
    return p[0] + q[0] + r[0], p[1] + q[1] + r[1], p[2] + q[2] + r[2]
