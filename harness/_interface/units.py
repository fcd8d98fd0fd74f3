"""The units of a solver that does not take any consistent ones."""

from dataclasses import dataclass, replace

import numpy as np

from lambertbench._core.geometry import length
from lambertbench._core.problems import Floats, Problems


@dataclass(frozen=True)
class SolverUnits:
    """`length`, `time` and `velocity` are the size of each of its units in those of `mu`: a day is 86400."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012

    mu: float | None = None
    """It has one only if `mu` is fixed inside it."""
    radius: float = 1.0
    """With a fixed `mu`, a distance for which it is meant."""
    length: float = 1.0
    time: float = 1.0
    velocity: float = 1.0
    mass: float = 1.0
    """What its `mu` argument is multiplied by: G, if that is a mass."""
    time_step: float = 0.0
    """The resolution of its flight time, such as a timedelta's microsecond."""

    def given(self, problems: Problems) -> tuple[Problems, Floats]:
        """Return the problems that it can really be given, and the factors that bring their velocities back.

        Lengths are scaled by a power of two, which is exact. What else must be rounded is rounded here, so that the
        answer is graded against the very problem that was solved.
        """
        scale = pace = np.ones(len(problems))
        with np.errstate(all="ignore"):
            if self.mu is not None:
                nearest = np.minimum(length(problems.r1), length(problems.r2))
                power = np.nan_to_num(np.ceil(np.log2(self.radius / nearest)), posinf=0, neginf=0)
                scale = np.where(np.abs(problems.mu / self.mu - 1) < 0.01, 1.0, np.exp2(power))
                pace = scale * np.sqrt(scale) * np.sqrt(problems.mu / self.mu)
            r1, r2 = (vector * scale[:, None] / self.length * self.length for vector in (problems.r1, problems.r2))
            tof = problems.tof * pace / self.time * self.time
            if self.time_step:
                per_second = round(1 / self.time_step)
                whole, fraction = np.divmod(tof, 1)
                tof = np.where(
                    tof < 2**53 / per_second, (whole * per_second + np.rint(fraction * per_second)) / per_second, tof
                )
            mu = problems.mu / self.mass * self.mass if self.mu is None else np.full(len(problems), self.mu)
            return replace(problems, mu=mu, r1=r1, r2=r2, tof=tof), pace / scale
