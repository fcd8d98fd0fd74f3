"""Flight times on the triangle of r1, r2 and the chord, for |r1| = mu = 1, in the same bits on every machine."""

import numpy as np

from lambertbench._core.problems import Floats, Integers
from lambertbench._core.reproducible_math import angle_of, sincos_deg

_NEWTON_STEPS, _HALVINGS = 5, 44
"""Either count takes x near enough to the minimum for T, which is flat there, to have its last places."""
_SHORT_CHORD = 0.3
"""On a chord under this share of the semi-perimeter, so few of Newton's steps do not reach the last places."""

TIME_MEASURES = ("tof", "time_gooding", "time_over_parabolic", "time_over_minimum")
"""A grid can give its flight times in any of these ways."""


class Triangle:
    """Times are Lancaster's T = tof · sqrt(2 mu / s³); `time_unit` turns one into a flight time."""

    def __init__(self, radius_ratio: Floats, half_sine: Floats, half_cosine: Floats) -> None:
        gap = radius_ratio - 1
        chord = np.sqrt(gap * gap + 4 * radius_ratio * half_sine * half_sine)
        s = (1 + radius_ratio + chord) / 2
        self.time_unit: Floats = s * np.sqrt(s / 2)
        self._lam: Floats = np.sqrt(radius_ratio) * half_cosine / s
        self._one_minus_lam_squared: Floats = chord / s

    def parabolic_time(self) -> Floats:
        lam = self._lam
        one_minus_lam = np.where(lam > 0, self._one_minus_lam_squared / (1 + np.abs(lam)), 1 - lam)
        return 2 / 3 * one_minus_lam * (1 + lam + lam * lam)

    def least_energy_time(self) -> Floats:
        """Return the time on the ellipse with a = s / 2."""
        sine = np.sqrt(self._one_minus_lam_squared)
        return angle_of(sine, self._lam) + self._lam * sine

    def minimum_time(self, revs: Integers) -> Floats:
        """Apply Newton's method to (1 − x²) dT/dx. The steps are counted, so that no row depends on its neighbours."""
        lam, lam_cubed, turns = self._lam, self._lam * self._lam * self._lam, revs * np.pi
        x = 2 / (3 * turns + 1.5 * np.pi)
        for _ in range(_NEWTON_STEPS):
            u = 1 - x * x
            y, root = np.sqrt(1 - lam * lam * u), np.sqrt(u)
            time: Floats = ((angle_of((y - lam * x) * root, x * y + lam * u) + turns) / root - x + lam * y) / u
            slope = 3 * time * x - 2 + 2 * lam_cubed * x / y
            x = x - slope / (3 * time + 3 * x * slope / u + 2 * lam_cubed * self._one_minus_lam_squared / (y * y * y))
        return time

    def exact_minimum_time(self, revs: Integers) -> Floats:
        """Return the least time for any chord. `minimum_time` must stay, since the bits of the regimes come from it."""
        time, rows = self.minimum_time(revs), self._one_minus_lam_squared < _SHORT_CHORD
        if not rows.any():
            return time
        lam, rest = self._lam[rows], self._one_minus_lam_squared[rows]
        turns = np.broadcast_to(revs, rows.shape)[rows] * np.pi
        x, step = np.full(len(lam), 0.125), 0.125
        for _ in range(_HALVINGS):
            u, step = 1 - x * x, step / 2
            y, root = np.sqrt(rest + lam * lam * x * x), np.sqrt(u)
            least = ((angle_of((y - lam * x) * root, x * y + lam * u) + turns) / root - x + lam * y) / u
            x = np.where(3 * least * x - 2 + 2 * lam * lam * lam * x / y > 0, x - step, x + step)
        time[rows] = least
        return time


def time_scale(measure: str, radius_ratio: Floats, angle_deg: Floats, revs: int = 0) -> Floats:
    """Return the flight time that is 1 in one of TIME_MEASURES. Without a chord it is NaN, or not positive."""
    if measure == "tof":
        return np.ones(np.broadcast(radius_ratio, angle_deg).shape)
    with np.errstate(all="ignore"):
        triangle = Triangle(radius_ratio, *sincos_deg(np.nan_to_num(angle_deg) / 2))
        if measure == "time_gooding":
            return triangle.time_unit / 2
        if measure == "time_over_parabolic":
            return triangle.parabolic_time() * triangle.time_unit
        return triangle.exact_minimum_time(np.array([revs])) * triangle.time_unit
