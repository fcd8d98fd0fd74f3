"""Problems inside an envelope, many of them on its limits and in its corners, where it is likeliest to fail."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from lambertbench._core.problems import Floats
from lambertbench._core.regions.coordinates import BY_POLE, Coordinates
from lambertbench._core.regions.envelope import Envelope
from lambertbench._sources.regimes import LENGTH, MU

_FROM_POLAR_DEG = 0.1
"""Any nearer, and prograde could hang on the last bits of two vectors that are almost in line."""
_REVOLVING_SHARE, _FLAT_SHARE = 0.3, 0.25
"""Most calls have no complete revolution and any plane, but the other kinds must be met often enough to fail."""


def drawn_inside(
    envelope: Envelope, count: int, random: Generator, ordinary: float = 0.3, on_limits: float = 0.25
) -> Coordinates:
    """A coordinate is from its everyday range with the chance `ordinary`, and else on a limit with `on_limits`."""

    def one_of(*options: ArrayLike) -> Floats:
        return np.asarray(random.integers(len(options), size=count).choose(np.broadcast_arrays(*options)), float)

    def logarithmic(low: float, high: float) -> Floats:
        return np.asarray(low * (high / low) ** random.random(count), float)

    def mostly(everyday: Floats, *extremes: ArrayLike) -> Floats:
        return np.where(random.random(count) < ordinary, everyday, one_of(*extremes))

    def or_limit(inner: Floats, *limits: float) -> Floats:
        return np.where(random.random(count) < on_limits, one_of(*limits), inner)

    def spread(low: float, high: float, everyday: tuple[float, float], nearest: float) -> Floats:
        """Draw a ratio that is anywhere, at either end, or near 1."""
        near_one = 1 + one_of(-1, 1) * or_limit(logarithmic(nearest or 1e-13, 0.5), nearest)
        anywhere = logarithmic(low, high)
        near_one = np.where((near_one >= low) & (near_one <= high), near_one, anywhere)
        usual, far = logarithmic(*np.clip(everyday, low, high)), or_limit(anywhere, low, high)
        return mostly(usual, far, far, near_one)  # `far` has two ends to cover, and so two chances

    def distance(least: float) -> Floats:
        return or_limit(logarithmic(least, max(least, 30)), least)

    low, high = envelope.from_0, 360 - envelope.from_360
    edges = distance(envelope.from_0), 360 - distance(envelope.from_360)
    angle = mostly(low + (high - low) * random.random(count), *edges, 180 + one_of(-1, 1) * distance(envelope.from_180))
    most = max(envelope.most_revs, 1)
    revs = mostly(random.geometric(0.4, count).astype(float), or_limit(np.rint(logarithmic(1, most)), 1, most))
    revs = np.where(random.random(count) < _REVOLVING_SHARE, np.minimum(revs, envelope.most_revs), 0)
    direct = spread(envelope.least_time, envelope.most_time, (0.3, 20), envelope.from_parabolic)
    spare = envelope.from_minimum, envelope.most_over_minimum - 1
    revolving = 1 + mostly(logarithmic(0.01, 5), or_limit(logarithmic(*spare), *spare))
    units, flat = random.integers(len(MU), size=count), random.random(count) < _FLAT_SHARE
    points = Coordinates(
        angle=angle,
        ratio=spread(envelope.least_ratio, envelope.most_ratio, (0.2, 5), 0),
        time=np.where(revs > 0, revolving, direct),
        revs=revs,
        path=one_of(0, 1),
        tilt=np.where(flat, one_of(0, 180), np.degrees(np.arccos(random.uniform(-1, 1, count)))),
        node=np.where(flat, 0, random.uniform(0, 360, count)),
        latitude=random.uniform(0, 360, count) * np.where(flat, one_of(0, 1), 1),
        length=LENGTH[units],
        mu=MU[units],
        wording=np.full(count, float(BY_POLE)),
    )
    return moved_inside(envelope, points)


def moved_inside(envelope: Envelope, points: Coordinates) -> Coordinates:
    """Each coordinate that is outside goes to the nearest limit."""
    revs = points.revs.clip(0 if envelope.direct else 1, envelope.most_revs)
    direct = _clipped(points.time, envelope.least_time, envelope.most_time, 1, envelope.from_parabolic)
    revolving = points.time.clip(1 + envelope.from_minimum, envelope.most_over_minimum)
    tilt = _clipped(points.tilt, 0, 180, 90, _FROM_POLAR_DEG)
    tilt = tilt if envelope.retrograde else np.minimum(tilt, 180 - tilt)
    return replace(
        points,
        angle=_clipped(points.angle, envelope.from_0, 360 - envelope.from_360, 180, envelope.from_180),
        ratio=points.ratio.clip(envelope.least_ratio, envelope.most_ratio),
        time=np.where(revs > 0, revolving, direct),
        revs=revs,
        path=points.path if envelope.high_path else np.zeros(len(points)),
        tilt=tilt if envelope.any_plane else np.where(tilt > 90, 180.0, 0.0),
        length=points.length if envelope.any_units else np.ones(len(points)),
        mu=points.mu if envelope.any_units else np.ones(len(points)),
        wording=np.full(len(points), float(BY_POLE)),
    )


def _clipped(values: Floats, low: float, high: float, centre: float, gap: float) -> Floats:
    """Move the values between the ends, and at least `gap` from the centre."""
    values = values.clip(low, high)
    above = ((values > centre) & (centre + gap <= high)) | (centre - gap < low)
    return np.where(np.abs(values - centre) < gap, np.where(above, centre + gap, centre - gap), values)
