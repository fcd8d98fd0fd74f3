"""One problem, solved at rising precision until the answer stops changing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from lambertbench._core.geometry import Geometry
from lambertbench._core.problems import LOW, RETROGRADE, Problems
from lambertbench._reference.slow.lagrange import ConicFamily
from lambertbench._reference.slow.numbers import Real, Vector, cross, distance, mp, norm, rounded_up, unit

LEAST_DIGITS = 50
"""So many digits leave a wide margin over the 32 of a head and a tail."""
AGREEMENT = 1e-36
"""The velocities at two precisions must agree to this. The finer of the two is kept, and is better still."""


@dataclass(frozen=True)
class ExactProblem:
    mu: Real
    r1: Vector
    r2: Vector
    tof: Real
    revs: int
    is_low: bool
    normal: Vector | None
    """This is given only where r1 and r2 are opposite."""
    sense: int
    """This is +1 if the motion is about r1 × r2 (or `normal`), and -1 if it is against it."""

    @classmethod
    def of(cls, problems: Problems, geometry: Geometry, row: int) -> Self:
        mp.dps = LEAST_DIGITS
        r1, r2, normal = ([*map(mp.mpf, v[row].tolist())] for v in (problems.r1, problems.r2, problems.normal))
        mu, tof = mp.mpf(problems.mu[row].item()), mp.mpf(problems.tof[row].item())
        opposite = geometry.opposite[row]
        backwards = problems.direction[row] == RETROGRADE if opposite else geometry.long_way[row]
        revs, is_low = int(problems.revs[row]), bool(problems.path[row] == LOW)
        return cls(mu, r1, r2, tof, revs, is_low, normal if opposite else None, -1 if backwards else 1)

    def transfer(self, r1: Vector, r2: Vector) -> ConicFamily:
        """Return the conics between these ends, which are the problem's own or very near them."""
        axis = cross(r1, r2) if self.normal is None else cross(self.r1, cross(self.normal, self.r1))
        return ConicFamily(self.mu, r1, r2, unit(axis, self.sense), self.revs)

    def starting_digits(self) -> int:
        """Choose enough digits to see the smallest feature: two precisions that were blind to it could agree."""
        n1, n2 = norm(self.r1), norm(self.r2)
        sine = norm(cross(self.r1, self.r2)) / (n1 * n2) if self.normal is None else 1
        features = (sine, n1 / n2, self.tof * mp.sqrt(self.mu / max(n1, n2) ** 3), self.revs + 1)
        return LEAST_DIGITS + int(3 * sum(abs(mp.log10(feature)) for feature in features))


@dataclass(frozen=True)
class ExactAnswer:
    min_tof: float
    x: Real = None
    velocities: tuple[Vector, Vector] | None = None
    condition: Real = None

    def agrees_with(self, other: Self) -> bool:
        if self.min_tof != other.min_tof or self.velocities is None or other.velocities is None:
            return self == other
        ends = zip(self.velocities, other.velocities, strict=True)
        close = all(distance(ours, theirs) <= AGREEMENT * norm(ours) for ours, theirs in ends)
        return close and bool(abs(self.condition / other.condition - 1) < 1e-9)


def converged_answer(problem: ExactProblem) -> ExactAnswer:
    mp.dps = problem.starting_digits()
    coarse = _answer(problem, None)
    while True:
        mp.dps += mp.dps // 2
        fine = _answer(problem, coarse.x)
        if fine.agrees_with(coarse):
            return fine
        coarse = fine


def _answer(problem: ExactProblem, start: Real | None) -> ExactAnswer:
    transfer = problem.transfer(problem.r1, problem.r2)
    curve, time = transfer.curve, problem.tof / transfer.time_unit
    if problem.revs:
        quick = curve.quickest()
        min_tof = rounded_up(curve.time_and_slope(quick)[0] * transfer.time_unit)
        if problem.tof < min_tof:
            return ExactAnswer(min_tof)
    else:
        quick, min_tof = 1 + 4 / time, 0.0  # on a hyperbola, T < 2 / x
    x = curve.solve(time, quick, 1 if problem.revs and problem.is_low else -1, start)
    return ExactAnswer(min_tof, x, transfer.velocities(x), _condition(problem, transfer, x))


def _condition(problem: ExactProblem, transfer: ConicFamily, x: Real) -> Real:
    """Follow the definition: change each input a little, and see how far the velocities move."""
    nudge = mp.ldexp(1, -mp.prec // 2)
    time, slope = transfer.curve.time_and_slope(x)
    tof, velocities = time * transfer.time_unit, transfer.velocities(x)
    responses = []
    for changed, changed_tof in [(transfer, tof * (1 + nudge)), *((t, tof) for t in _nudged(problem, transfer, nudge))]:
        # For so small a change, one Newton step is the new root.
        changed_x = x + (changed_tof / changed.time_unit - changed.curve.time_and_slope(x)[0]) / slope
        responses.append([*map(distance, changed.velocities(changed_x), velocities)])
    return max(norm([response[end] for response in responses]) / norm(velocities[end]) for end in (0, 1)) / nudge


def _nudged(problem: ExactProblem, transfer: ConicFamily, nudge: Real) -> Iterator[ConicFamily]:
    """Move each end along each of three perpendicular directions; at 180°, along the two in the plane."""
    outward = unit(problem.r1)
    in_plane = [outward, cross(transfer.axis, outward)]
    for direction in [*in_plane, transfer.axis] if problem.normal is None else in_plane:
        r1, r2 = (
            [p + nudge * radius * q for p, q in zip(r, direction, strict=True)]
            for r, radius in ((problem.r1, transfer.n1), (problem.r2, transfer.n2))
        )
        yield problem.transfer(r1, problem.r2)
        yield problem.transfer(problem.r1, r2)
