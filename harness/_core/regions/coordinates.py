"""Problems in coordinates that can each change without disturbing the others."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lambertbench._core.geometry import Geometry, length
from lambertbench._core.problems import LONG, PROGRADE, RETROGRADE, SHORT, Columns, Floats, Problems
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._core.triangle import Triangle

BY_POLE, BY_WAY, BY_NORMAL = range(3)
_NEARLY_POLAR = 1e-6
"""A pole with a smaller z than this is too near the x-y plane for prograde and retrograde to be safe."""


@dataclass(frozen=True)
class Coordinates(Columns):
    """Angles are in degrees. Counts and codes are floats too, so that every coordinate can be handled alike."""

    angle: Floats
    ratio: Floats
    time: Floats
    """The flight time over the parabolic one or, with complete revolutions, over the least."""
    revs: Floats
    path: Floats
    tilt: Floats
    node: Floats
    latitude: Floats
    """The angle from the ascending node to r1."""
    length: Floats
    mu: Floats
    wording: Floats
    """How the direction is put: prograde or retrograde about +z, short or long, or with a `normal`."""

    @classmethod
    def of(cls, problems: Problems, geometry: Geometry) -> Self:
        """Place some problems. The coordinates mean nothing where the geometry has a flaw."""
        n1, n2 = length(problems.r1), length(problems.r2)
        radial = problems.r1 / n1[:, None]
        pole = np.cross(radial, problems.r2 / n2[:, None]) * np.where(geometry.long_way, -1, 1)[:, None]
        given = np.cross(radial, np.cross(problems.normal, radial)) * geometry.sense[:, None]
        x, y, z = np.where(geometry.opposite[:, None], given, pole).T
        tilt = np.degrees(np.arctan2(np.hypot(x, y), z))
        node = np.where((x == 0) & (y == 0), 0, np.degrees(np.arctan2(x, -y)))
        ahead, summit = _plane(tilt, node)
        latitude = np.degrees(np.arctan2((radial * summit).sum(axis=1), (radial * ahead).sum(axis=1)))
        angle, ratio, revs = np.degrees(geometry.angle), n2 / n1, problems.revs.astype(float)
        time = problems.tof / (base_time(angle, ratio, revs) * n1 * np.sqrt(n1 / problems.mu))
        wording = np.select([problems.has_normal, problems.direction >= SHORT], [BY_NORMAL, BY_WAY], float(BY_POLE))
        path, mu = problems.path.astype(float), problems.mu.copy()
        return cls(angle, ratio, time, revs, path, tilt, node % 360, latitude % 360, n1, mu, wording)

    @property
    def canonical_time(self) -> Floats:
        """The flight time in TU = sqrt(|r1|³ / mu)."""
        return self.time * base_time(self.angle, self.ratio, self.revs)

    def problems(self) -> Problems:
        """Multiples of 90° are exact. Where a wording would mean nothing, the next that does is used."""
        ahead, summit = _plane(self.tilt, self.node)
        sine, cosine = (part[:, None] for part in sincos_deg(self.latitude))
        radial, transverse = ahead * cosine + summit * sine, summit * cosine - ahead * sine
        sine, cosine = (part[:, None] for part in sincos_deg(self.angle))
        size, pole = self.length[:, None], np.cross(ahead, summit)
        r2 = self.ratio[:, None] * (size * (radial * cosine + transverse * sine))
        tof = self.canonical_time * self.length * np.sqrt(self.length / self.mu)

        by_normal = (self.wording == BY_NORMAL) | (self.angle == 180)
        _, _, northward = pole.T
        by_way = ~by_normal & ((self.wording == BY_WAY) | (np.abs(northward) < _NEARLY_POLAR))
        retrograde = northward < 0
        direction = np.where(
            by_way, np.where(self.angle > 180, LONG, SHORT), np.where(retrograde, RETROGRADE, PROGRADE)
        )
        normal = np.where(by_normal[:, None], np.where(retrograde[:, None], -pole, pole), np.nan)
        path = np.where(self.revs > 0, self.path, 0)
        return Problems.of(self.mu, size * radial + 0.0, r2 + 0.0, tof, self.revs, direction, path, normal + 0.0)


def base_time(angle: Floats, ratio: Floats, revs: Floats) -> Floats:
    """Give the parabolic flight time or, with complete revolutions, the least, for mu = |r1| = 1."""
    sine, cosine = sincos_deg(angle / 2)
    triangle = Triangle(ratio, sine, cosine)
    time = triangle.parabolic_time()
    if (rows := revs > 0).any():
        with np.errstate(all="ignore"):  # NaN without a chord
            time[rows] = Triangle(ratio[rows], sine[rows], cosine[rows]).exact_minimum_time(revs[rows].astype(np.int64))
    return time * triangle.time_unit


def _plane(tilt: Floats, node: Floats) -> tuple[Floats, Floats]:
    """Give the unit vectors to the ascending node, and 90° on from it."""
    (sin_tilt, cos_tilt), (sin_node, cos_node) = sincos_deg(np.nan_to_num(tilt)), sincos_deg(np.nan_to_num(node))
    ahead = np.column_stack([cos_node, sin_node, np.zeros_like(node)])
    return ahead, np.column_stack([-sin_node * cos_tilt, cos_node * cos_tilt, sin_tilt])
