"""Lagrange's time equation in the variables of Lancaster and Blanchard, "A Unified Form of Lambert's Theorem".

The formulas are the textbook's, cancellations and all: the working precision pays for them.
"""

from dataclasses import dataclass

from lambertbench._reference.slow.numbers import Real, Vector, cross, distance, mp, norm, root


@dataclass(frozen=True)
class LagrangeEquation:
    """This gives the flight time T, in units of sqrt(s³ / 2 mu), as a function of x."""

    lam: Real
    revs: int

    def y(self, x: Real) -> Real:
        return mp.sqrt(1 - self.lam**2 * (1 - x * x))

    def time_and_slope(self, x: Real) -> tuple[Real, Real]:
        y = self.y(x)
        (outer, outer_slope), (inner, inner_slope) = _segment(x), _segment(y)
        time, slope = outer - self.lam**3 * inner, outer_slope - self.lam**5 * x / y * inner_slope
        if not self.revs:
            return time, slope
        laps = self.revs * mp.pi / mp.sqrt(1 - x * x) ** 3
        return time + laps, slope + 3 * x * laps / (1 - x * x)

    def quickest(self) -> Real:
        """Find the x of the least time with complete revolutions. The slope is -2 at x = 0, and unbounded towards 1."""

        def slope_and_bend(x: Real) -> tuple[Real, Real]:
            time, slope = self.time_and_slope(x)
            corner = 2 * (1 - self.lam**2) * self.lam**3 / self.y(x) ** 3
            return slope, (3 * time + 5 * x * slope + corner) / (1 - x * x)

        return root(slope_and_bend, mp.zero, mp.one, mp.one / (5 * self.revs + 2))

    def solve(self, time: Real, quick: Real, slow_end: int, start: Real | None) -> Real:
        """Find the x that takes `time`, between `quick`, which takes less, and the pole at x = `slow_end`, which is ±1.

        The unknown is the logarithm of the distance from the pole, in which log T is nearly straight.
        """

        def x_of(u: Real) -> Real:
            return slow_end * (1 - mp.exp(u))

        def excess(u: Real) -> tuple[Real, Real]:
            x = x_of(u)
            found, slope = self.time_and_slope(x)
            return mp.log(found / time), slope / found * (x - slow_end)

        far = mp.log(abs(quick - slow_end))
        near = -mp.log(2 + time) - 2  # so close to the pole that T is above `time` for every λ
        return x_of(root(excess, far, near, (far + near) / 2 if start is None else mp.log(abs(start - slow_end))))


def _segment(x: Real) -> tuple[Real, Real]:
    """Return (α - sin α) / (2 sin³(α/2)) for x = cos(α/2), continued to the hyperbola, and its slope."""
    if abs(1 - x) < 1e-3:
        z = (1 - x) / 2
        return 2 * mp.hyp2f1(3, 1, (5, 2), z) / 3, -2 * mp.hyp2f1(4, 2, (7, 2), z) / 5
    half_angle = mp.acos(x) if x < 1 else mp.acosh(x)
    value = (half_angle / mp.sqrt(abs(1 - x * x)) - x) / (1 - x * x)
    return value, (3 * x * value - 2) / (1 - x * x)


class ConicFamily:
    """These are the conics from r1 to r2 that turn about the unit vector `axis`."""

    def __init__(self, mu: Real, r1: Vector, r2: Vector, axis: Vector, revs: int) -> None:
        self.mu, self.r1, self.r2, self.axis = mu, r1, r2, axis
        self.n1, self.n2, chord = norm(r1), norm(r2), distance(r1, r2)
        s = (self.n1 + self.n2 + chord) / 2
        angle = mp.atan2(mp.fdot(cross(r1, r2), axis), mp.fdot(r1, r2)) % (2 * mp.pi)
        mean_radius = mp.sqrt(self.n1 * self.n2)
        self.curve = LagrangeEquation(mean_radius * mp.cos(angle / 2) / s, revs)
        self.time_unit = mp.sqrt(s**3 / (2 * mu))
        self.gamma = mp.sqrt(mu * s / 2)
        self.rho, self.sigma = (self.n1 - self.n2) / chord, 2 * mean_radius * mp.sin(angle / 2) / chord

    def velocities(self, x: Real) -> tuple[Vector, Vector]:
        """Find both velocities from Gooding's radial and transverse components."""
        lam, y = self.curve.lam, self.curve.y(x)
        transverse = self.sigma * (y + lam * x)

        def velocity(r: Vector, radius: Real, radial: Real) -> Vector:
            scale = self.gamma / radius**2
            return [scale * (radial * p + transverse * q) for p, q in zip(r, cross(self.axis, r), strict=True)]

        minus, plus = lam * y - x, self.rho * (lam * y + x)
        return velocity(self.r1, self.n1, minus - plus), velocity(self.r2, self.n2, -minus - plus)
