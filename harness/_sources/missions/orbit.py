"""Where a body on any conic is at a later time, in the same bits on every machine."""

from dataclasses import dataclass
from functools import cached_property
from math import factorial, sqrt

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._core.reproducible_math import LN2, exp2, log2, polynomial, sincos_deg

_C2, _C3 = ([(-1) ** k / factorial(2 * k + order) for k in range(16)] for order in (2, 3))


@dataclass(frozen=True)
class Orbit:
    """An orbit has these elements at time zero. Inside, the unit of length is the periapsis radius and mu is 1."""

    mu: float
    periapsis: float
    e: float
    i_deg: float
    raan_deg: float
    argp_deg: float
    true_anomaly_deg: float

    def states(self, times: Floats) -> tuple[Floats, Floats]:
        """Return positions and velocities, each (n, 3)."""
        speed = sqrt(self.mu / self.periapsis)
        chi = self._anomaly(self._time_since_periapsis + times * (speed / self.periapsis))
        z = (1 - self.e) * chi * chi
        c2, c3 = _stumpff(z)
        drop, swing, momentum = chi * chi * c2, chi * (1 - z * c3), sqrt(1 + self.e)
        rate = speed / (1 + self.e * drop)
        return (
            self._in_space(self.periapsis * (1 - drop), self.periapsis * momentum * swing),
            self._in_space(-swing * rate, momentum * (1 - z * c2) * rate),
        )

    def _in_space(self, x: Floats, y: Floats) -> Floats:
        """Turn coordinates in the orbit's plane, with x towards periapsis, into vectors."""
        sines, cosines = sincos_deg(np.array([self.i_deg, self.raan_deg, self.argp_deg]))
        (sin_i, sin_node, sin_w), (cos_i, cos_node, cos_w) = sines, cosines
        along, above = x * cos_w - y * sin_w, x * sin_w + y * cos_w
        level = above * cos_i
        components = [along * cos_node - level * sin_node, along * sin_node + level * cos_node, above * sin_i]
        vectors: Floats = np.column_stack(components) + 0.0
        return vectors

    @cached_property
    def _time_since_periapsis(self) -> float:
        """It is found in multiple precision, which is the same everywhere and needs no care near the parabola."""
        from mpmath import MPContext

        mp = MPContext()
        mp.dps = 60
        e, half = mp.mpf(self.e), mp.mpf((self.true_anomaly_deg + 180) % 360 - 180) * mp.pi / 360
        if e == 1:
            return float(mp.sqrt(2) * (mp.tan(half) + mp.tan(half) ** 3 / 3))
        tangent = mp.sqrt(abs(1 - e) / (1 + e)) * mp.tan(half)
        if e < 1:
            anomaly = 2 * mp.atan(tangent)
            return float((anomaly - e * mp.sin(anomaly)) / mp.sqrt(1 - e) ** 3)
        anomaly = 2 * mp.atanh(tangent)
        return float((e * mp.sinh(anomaly) - anomaly) / mp.sqrt(e - 1) ** 3)

    def _anomaly(self, time: Floats) -> Floats:
        """Solve t = χ + e χ³ c3 for the universal anomaly χ. It is convex, so Newton's steps from above descend."""
        e, root = self.e, sqrt(abs(1 - self.e))
        motion = root * root * root
        if e < 1:
            period = 2 * np.pi / motion
            time = time - period * np.rint(time / period)
        span = np.abs(time)
        chi = np.minimum(span, exp2(log2(10 * span / e) / 3)) if e > 0.5 else span
        if e < 1:
            chi = np.minimum(chi, np.pi / root)
        elif e > 1:
            chi = np.minimum(chi, (1 + LN2 * log2(1 + 2 * span * root)) / root)
        while True:
            c2, c3 = _stumpff((1 - e) * chi * chi)
            lower = chi - (chi + e * chi * chi * chi * c3 - span) / (1 + e * chi * chi * c2)
            descends = (lower < chi) & (lower >= 0)
            if not descends.any():
                return np.copysign(chi, time)
            chi = np.where(descends, lower, chi)


def _stumpff(z: Floats) -> tuple[Floats, Floats]:
    """Return c2 and c3, for z up to π²."""
    c2, c3 = polynomial(_C2, z), polynomial(_C3, z)
    if (far := z < -10).any():
        angle = np.sqrt(-z[far])
        growth = exp2(angle / LN2)
        c2[far] = (1 - (growth + 1 / growth) / 2) / z[far]
        c3[far] = (1 - (growth - 1 / growth) / 2 / angle) / z[far]
    return c2, c3
