"""Fresh problems. A fault with no slope towards it is found only by landing on it, so these must go everywhere."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from lambertbench._core.geometry import length
from lambertbench._core.problems import LOW, Floats, Mask, Problems
from lambertbench._core.regions.coordinates import Coordinates, base_time
from lambertbench._sources.regimes import REGIMES, draw
from lambertbench.solvers._face import Domain

RATIOS, TIMES, MOST_REVS = (1e-6, 1e6), (1e-6, 1e7), 10_000
"""A hunt keeps within these, which lie a little beyond the gauntlet's extremes."""
NEAREST_DEG = 1e-8
"""A hunt comes no nearer than this to 0°, 180° and 360°, except at 180° itself."""

# The multiples of a quadratic irrational leave no wide gap, however many are taken: n of the golden ratio's, none over
# 2 / n. Random angles would need five times as many to be as sure of a narrow band.
_STRIDES = np.array([(5**0.5 - 1) / 2, 2**0.5, 3**0.5, 7**0.5, 11**0.5])
_UNITS = np.array(
    [*[(1, 1)] * 5, (4 * np.pi**2, 1), (398600, 5000), (398600.4418, 7000), (3.986e14, 1e7), (1.327e11, 1e8)]
)
"""Each is a mu and a length, as people type them. Half of the draws are canonical, as most tests are."""
_UNIT_VECTORS = np.vstack([np.eye(3), np.eye(3)[:1], np.eye(3)[:1], -np.eye(3)]) + 0.0
"""+x is there three times, since people put r1 on it. Adding zero turns −0 into 0."""


class Sampler:
    def __init__(self, random: Generator, domain: Domain) -> None:
        self._random, self._swept, self._drawn = random, 0, 0
        self._seed, self._phases = int(random.integers(2**32)), random.random(len(_STRIDES))
        low, high = domain.angle_deg
        self._angles = low, high if domain.long_way else min(high, 180)

    def problems(self, count: int) -> Problems:
        """Draw about so many: three quarters from the sweep, and the rest from the regimes and from round numbers."""
        each = max(count // 7 // len(REGIMES), 1)
        regimes = [draw(regime, self._seed, self._drawn, self._drawn + each) for regime in REGIMES]
        self._drawn += each
        return Problems.join(
            [*regimes, round_number_problems(self._random, count // 8), self.coordinates(count * 3 // 4).problems()]
        )

    def coordinates(self, count: int) -> Coordinates:
        """Draw an even sweep. In three fifths of it, some coordinates are moved to an extreme or up to a landmark."""
        random, coordinates = self._random, self._sweep(count)
        wildness = random.choice([0, 0.2, 0.5], count, p=[0.4, 0.4, 0.2])

        def sometimes(**values: Floats) -> Coordinates:
            rows = random.random(count) < wildness
            return replace(
                coordinates, **{name: np.where(rows, new, getattr(coordinates, name)) for name, new in values.items()}
            )

        def one_of(*options: ArrayLike) -> Floats:
            return np.asarray(random.integers(len(options), size=count).choose(np.broadcast_arrays(*options)), float)

        def logarithmic(low: float, high: float) -> Floats:
            return np.exp(random.uniform(np.log(low), np.log(high), count))

        def offset(least: float, most: float) -> Floats:
            return logarithmic(least, most) * one_of(-1, -1, -1, 0, 1, 1, 1)

        landmark = one_of(0, 0, 180, 180, 90, 270, 15 * random.integers(24, size=count))
        coordinates = sometimes(angle=(landmark + offset(NEAREST_DEG, 3)) % 360)
        coordinates = sometimes(ratio=one_of(1, 1 + offset(1e-13, 0.1), logarithmic(*RATIOS), logarithmic(*RATIOS)))
        coordinates = sometimes(revs=np.rint(one_of(0, random.uniform(1, 30, count), logarithmic(1, MOST_REVS))))
        landmark = one_of(1, 1, 1, _least_energy_time(coordinates), _tangent_time(coordinates))
        near = landmark * (1 + offset(1e-13, 0.1))
        coordinates = sometimes(time=one_of(near, near, logarithmic(*TIMES)))
        coordinates = sometimes(tilt=np.abs((one_of(0, 90, 180) + offset(1e-10, 3) + 180) % 360 - 180))
        coordinates = sometimes(mu=one_of(coordinates.mu, logarithmic(1e-15, 1e25)), length=logarithmic(1e-8, 1e14))
        # Off the axes, only a power of two keeps r2 exactly opposite to r1.
        return replace(
            coordinates,
            ratio=np.where(coordinates.angle == 180, 2 ** np.rint(np.log2(coordinates.ratio)), coordinates.ratio),
        )

    def _sweep(self, count: int) -> Coordinates:
        random, (low, high) = self._random, self._angles
        steps = np.arange(self._swept, self._swept + count)
        self._swept += count
        angle, ratio, time, tilt, latitude = (self._phases[:, None] + _STRIDES[:, None] * steps) % 1
        revs = np.where(random.random(count) < 0.75, 0, random.geometric(0.4, count))
        mu, size = _UNITS[random.integers(len(_UNITS), size=count)].T
        pose = random.integers(5, size=count)  # 0 and 1 in the x-y plane, 2 along the axes, the rest anyhow
        quarters = 90.0 * random.integers(4, size=(3, count))
        return Coordinates(
            angle=low + (high - low) * angle,
            ratio=10 ** (2 * ratio - 1),
            time=np.where(revs > 0, 0.9 * 10**time, 0.1 * 400**time),
            revs=revs.astype(float),
            path=random.integers(2, size=count).astype(float),
            tilt=np.select([pose < 2, pose == 2], [0, np.abs(quarters[0] - 180)], 180 * tilt),
            node=np.select([pose < 2, pose == 2], [0, quarters[1]], random.uniform(0, 360, count)),
            latitude=np.select([pose == 0, pose == 2], [0, quarters[2]], 360 * latitude),
            length=size,
            mu=mu,
            wording=random.choice(3, count, p=[0.8, 0.12, 0.08]).astype(float),
        )


def _least_energy_time(coordinates: Coordinates) -> Floats:
    """Give the `time` coordinate of the ellipse with a = s / 2, where Lagrange's equation changes branch."""
    half = np.radians(coordinates.angle) / 2
    s = (1 + coordinates.ratio + np.hypot(coordinates.ratio - 1, 2 * np.sqrt(coordinates.ratio) * np.sin(half))) / 2
    lam = (np.sqrt(coordinates.ratio) * np.cos(half) / s).clip(-1, 1)
    return _relative(
        coordinates, (np.arccos(lam) + lam * np.sqrt(1 - lam**2) + np.pi * coordinates.revs) * np.sqrt(s**3 / 2)
    )


def _tangent_time(coordinates: Coordinates) -> Floats:
    """Give the `time` coordinate of the ellipse that leaves from an apsis, as the circle and Hohmann's do."""
    half = np.radians(coordinates.angle) / 2
    with np.errstate(all="ignore"):
        e = (coordinates.ratio - 1) / (1 - coordinates.ratio * np.cos(2 * half))
        anomaly = 2 * np.arctan2(np.sqrt(1 - e) * np.sin(half), np.sqrt(1 + e) * np.cos(half))
        return _relative(coordinates, (anomaly - e * np.sin(anomaly) + 2 * np.pi * coordinates.revs) / (1 - e) ** 1.5)


def _relative(coordinates: Coordinates, tof: Floats) -> Floats:
    """Turn flight times into `time` coordinates. The parabola stands in where there is no such ellipse."""
    with np.errstate(all="ignore"):
        time = tof / base_time(coordinates.angle, coordinates.ratio, coordinates.revs)
    return np.where((time > TIMES[0]) & (time < TIMES[1]), time, 1)


def round_number_problems(random: Generator, count: int) -> Problems:
    """Some are no problem at all, having a zero vector or no plane; the trial runner leaves those out."""

    def chance(share: float) -> Mask:
        return random.random((count, 1)) < share

    def vectors() -> Floats:
        whole, tenths = random.integers(-2, 4, (count, 3)), random.integers(-20, 21, (count, 3)) / 10
        along_axis = random.choice(_UNIT_VECTORS, count) * random.choice([1, 1, 1, 2, 0.5, 1.5, 10], (count, 1))
        return np.where(chance(0.45), along_axis, np.where(chance(0.5), whole, tenths))

    r1, r2, opposite = vectors(), vectors(), chance(0.08)
    planar = chance(0.4).ravel()
    r1[planar], r2[planar] = r1[planar] * (1, 1, 0), r2[planar] * (1, 1, 0)
    r2 = np.where(opposite, -random.choice([1, 2, 0.5, 4], (count, 1)) * r1, r2)
    mu, size = _UNITS[random.integers(len(_UNITS), size=count)].T
    r1, r2 = (np.round(vector * size[:, None], 6) + 0.0 for vector in (r1, r2))
    normal = np.where(opposite | chance(0.08), np.where(chance(0.5), (0, 0, 1), vectors()), np.nan)

    revs = random.choice([0, 0, 0, 0, 0, 0, 1, 1, 2, 3], count)
    scale = np.maximum(length(r1), size) ** 1.5 / np.sqrt(mu) * (1 + 3 * revs)
    decade = 10 ** np.floor(np.log10(scale) + random.uniform(-1, 1.5, count))
    tof = decade * random.choice([1, 1, 1.5, 2, 3, 3.6, 4, 5, 6, 8], count)
    tof = np.where((mu == 1) & chance(0.2).ravel(), np.pi / 4 * (random.integers(1, 9, count) + 8 * revs), tof)
    direction = random.choice(4, count, p=[0.55, 0.2, 0.15, 0.1])
    path = np.where(revs > 0, random.integers(2, size=count), LOW)
    return Problems.of(mu, r1, r2, tof, revs, direction, path, normal)
