"""Problems on and beside the values that a solver may treat specially, which no smooth distribution lands on.

Like a regime, a name, a seed and a row number name one problem for ever.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lambertbench._core.geometry import Flaw, geometry_of, has_clear_direction
from lambertbench._core.problems import LONG, LOW, PROGRADE, RETROGRADE, SHORT, Floats, Mask, Problems
from lambertbench._core.regions.coordinates import BY_NORMAL, BY_POLE, BY_WAY, Coordinates, base_time
from lambertbench._core.reproducible_math import angle_of, exp2, log2, sincos_deg
from lambertbench._core.triangle import Triangle
from lambertbench._sources.random import RandomStreams

RATIOS, TIMES, MOST_REVS = (1e-6, 1e6), (1e-6, 1e7), 10_000
"""The problems keep within these, which lie a little beyond the gauntlet's extremes."""
NEAREST_DEG = 1e-8
"""They come no nearer than this to 0°, 180° and 360°, except at 180° itself."""

# The multiples of a quadratic irrational leave no wide gap, however many are taken: n of the golden ratio's, none over
# 2 / n. Random angles would need five times as many to be as sure of a narrow band.
_STRIDES = np.array([(np.sqrt(5) - 1) / 2, *np.sqrt([2, 3, 7, 11])])
_UNITS = np.array(
    [*[(1, 1)] * 5, (4 * np.pi * np.pi, 1), (398600, 5000), (398600.4418, 7000), (3.986e14, 1e7), (1.327e11, 1e8)]
)
"""Each is a mu and a length, as people type them. Half of the draws are canonical, as most tests are."""
_UNIT_VECTORS = np.vstack([np.eye(3), np.eye(3)[:1], np.eye(3)[:1], -np.eye(3)]) + 0.0
"""+x is there three times, since people put r1 on it. Adding zero turns −0 into 0."""
_DECADES = np.array([float(f"1e{power}") for power in range(-10, 16)])


def landmark_coordinates(streams: RandomStreams, angles: tuple[float, float] = (0, 360)) -> Coordinates:
    """Draw an even sweep. In three fifths of it, some coordinates are moved to an extreme or up to a landmark."""
    coordinates, one_of = _sweep(streams, angles), streams.one_of
    wildness = one_of("wildness", 0, 0, 0.2, 0.2, 0.5)

    def sometimes(**values: Floats) -> Coordinates:
        rows = streams.uniform(f"moves {min(values)}") < wildness
        return replace(
            coordinates, **{name: np.where(rows, new, getattr(coordinates, name)) for name, new in values.items()}
        )

    def offset(name: str, least: float, most: float) -> Floats:
        return streams.log_uniform(f"{name} offset", least, most) * one_of(f"{name} side", -1, -1, -1, 0, 1, 1, 1)

    landmark = one_of("angle landmark", 0, 0, 180, 180, 90, 270, 15 * streams.choice("sector", 24))
    angle = (landmark + offset("angle", NEAREST_DEG, 3)) % 360
    coordinates = sometimes(angle=angle.clip(NEAREST_DEG, 360 - NEAREST_DEG))
    extreme = streams.log_uniform("extreme ratio", *RATIOS)
    coordinates = sometimes(ratio=one_of("odd ratio", 1, 1 + offset("ratio", 1e-13, 0.1), extreme, extreme))
    several, many = streams.uniform("several revs", 1, 30), streams.log_uniform("many revs", 1, MOST_REVS)
    coordinates = sometimes(revs=np.rint(one_of("odd revs", 0, several, many)))
    landmark = one_of("time landmark", 1, 1, 1, _least_energy_time(coordinates), _tangent_time(coordinates))
    near = landmark * (1 + offset("time", 1e-13, 0.1))
    coordinates = sometimes(time=one_of("odd time", near, near, streams.log_uniform("extreme time", *TIMES)))
    tilt = one_of("tilt landmark", 0, 90, 180) + offset("tilt", 1e-10, 3)
    coordinates = sometimes(tilt=np.abs((tilt + 180) % 360 - 180))
    mu = one_of("odd mu", coordinates.mu, streams.log_uniform("extreme mu", 1e-15, 1e25))
    coordinates = sometimes(mu=mu, length=streams.log_uniform("extreme length", 1e-8, 1e14))
    # Off the axes, only a power of two keeps r2 exactly opposite to r1.
    ratio = np.where(coordinates.angle == 180, exp2(np.rint(log2(coordinates.ratio))), coordinates.ratio)
    return replace(coordinates, ratio=ratio)


def _sweep(streams: RandomStreams, angles: tuple[float, float]) -> Coordinates:
    phases = streams.from_the_start(len(_STRIDES)).uniform("phase")
    angle, ratio, time, tilt, latitude = (phases[:, None] + _STRIDES[:, None] * streams.rows) % 1
    revs = np.where(streams.uniform("revolves") < 0.75, 0, np.floor(streams.log_uniform("revs", 1, 8)))
    mu, size = _UNITS[streams.choice("units", len(_UNITS))].T
    pose = streams.choice("pose", 5)  # 0 and 1 in the x-y plane, 2 along the axes, the rest anyhow
    quarters = [90.0 * streams.choice(f"{name} quarter", 4) for name in ("tilt", "node", "latitude")]
    wording = streams.uniform("wording")
    return Coordinates(
        angle=angles[0] + (angles[1] - angles[0]) * angle,
        ratio=_between(0.1, 10, ratio),
        time=np.where(revs > 0, _between(0.9, 9, time), _between(0.1, 40, time)),
        revs=revs,
        path=streams.one_of("path", 0, 1),
        tilt=np.select([pose < 2, pose == 2], [0, np.abs(quarters[0] - 180)], 180 * tilt),
        node=np.select([pose < 2, pose == 2], [0, quarters[1]], streams.uniform("node", 0, 360)),
        latitude=np.select([pose == 0, pose == 2], [0, quarters[2]], 360 * latitude),
        length=size,
        mu=mu,
        wording=np.select([wording < 0.8, wording < 0.92], [BY_POLE, BY_WAY], float(BY_NORMAL)),
    )


def _between(low: float, high: float, share: Floats) -> Floats:
    """Go this share of the way, in the logarithm."""
    return low * exp2(share * log2(np.array([high / low])))


def _least_energy_time(coordinates: Coordinates) -> Floats:
    """Give the `time` coordinate of the ellipse with a = s / 2, where Lagrange's equation changes branch."""
    triangle = Triangle(coordinates.ratio, *sincos_deg(coordinates.angle / 2))
    with np.errstate(all="ignore"):
        return _relative(coordinates, (triangle.least_energy_time() + np.pi * coordinates.revs) * triangle.time_unit)


def _tangent_time(coordinates: Coordinates) -> Floats:
    """Give the `time` coordinate of the ellipse that leaves from an apsis, as the circle and Hohmann's do."""
    sine, cosine = sincos_deg(coordinates.angle)
    with np.errstate(all="ignore"):
        e = (coordinates.ratio - 1) / (1 - coordinates.ratio * cosine)
        # These are the sine and the cosine of the eccentric anomaly.
        sine, cosine = np.sqrt(1 - e * e) * sine / (1 + e * cosine), (e + cosine) / (1 + e * cosine)
        anomaly = angle_of(np.abs(sine), cosine)
        mean_anomaly = np.where(sine < 0, 2 * np.pi - anomaly, anomaly) - e * sine + 2 * np.pi * coordinates.revs
        return _relative(coordinates, mean_anomaly / ((1 - e) * np.sqrt(1 - e)))


def _relative(coordinates: Coordinates, tof: Floats) -> Floats:
    """Turn flight times into `time` coordinates. The parabola stands in where there is no such ellipse."""
    time = tof / base_time(coordinates.angle, coordinates.ratio, coordinates.revs)
    return np.where((time > TIMES[0]) & (time < TIMES[1]), time, 1)


def _round_numbers(streams: RandomStreams) -> Problems:
    """Draw problems as people type them. The few that define no transfer are degenerate."""

    def chance(name: str, share: float) -> Mask:
        return (streams.uniform(f"is {name}") < share)[:, None]

    def vectors(name: str, is_planar: Mask | bool = False) -> Floats:
        whole = np.column_stack([streams.choice(f"whole {name} {axis}", 6) - 2 for axis in "xyz"])
        tenths = np.column_stack([streams.choice(f"tenths {name} {axis}", 41) - 20 for axis in "xyz"]) / 10
        size = streams.one_of(f"{name} size", 1, 1, 1, 2, 0.5, 1.5, 10)[:, None]
        along_axis = _UNIT_VECTORS[streams.choice(f"{name} axis", len(_UNIT_VECTORS))] * size
        drawn = np.select(
            [chance(f"{name} on an axis", 0.45), chance(f"{name} whole", 0.5)], [along_axis, whole], tenths
        )
        drawn = np.where(is_planar, drawn * (1, 1, 0), drawn)
        return np.where(drawn.any(axis=1, keepdims=True), drawn, size * (0, 1, 0))

    is_planar, is_opposite = chance("planar", 0.4), chance("opposite", 0.08)
    r1 = vectors("r1", is_planar)
    r2 = vectors("r2", is_planar)
    r2 = np.where(np.cross(r1, r2).any(axis=1, keepdims=True), r2, np.roll(r2, 1, axis=1))
    r2 = np.where(is_opposite, -streams.one_of("ratio", 1, 2, 0.5, 4)[:, None] * r1, r2)
    mu, size = _UNITS[streams.choice("units", len(_UNITS))].T
    r1, r2 = (np.rint(vector * size[:, None] * 100) / 100 + 0.0 for vector in (r1, r2))
    pole = np.where(chance("upright", 0.5), (0, 0, 1), vectors("normal"))
    normal = np.where(is_opposite | chance("given a normal", 0.08), pole + 0.0, np.nan)

    revs = streams.one_of("revs", 0, 0, 0, 0, 0, 0, 1, 1, 2, 3)
    radius = np.maximum(np.abs(r1).max(axis=1), size)
    roughly = radius * np.sqrt(radius / mu) * (1 + 3 * revs) * streams.log_uniform("time", 0.1, 30)
    decade = _DECADES[np.searchsorted(_DECADES, roughly) - 1]
    tof = decade * streams.one_of("figure", 1, 1, 1.5, 2, 3, 3.6, 4, 5, 6, 8)
    eighths = np.pi / 4 * (1 + streams.choice("eighths", 8) + 8 * revs)
    tof = np.where((mu == 1) & chance("in eighths of a turn", 0.2).ravel(), eighths, tof)
    wording = streams.uniform("direction")
    direction = np.select([wording < 0.55, wording < 0.75, wording < 0.9], [PROGRADE, RETROGRADE, SHORT], LONG)
    path = np.where(revs > 0, streams.choice("path", 2), LOW)
    return _clearly_worded(Problems.of(mu, r1, r2, tof, revs, direction, path, normal))


def _clearly_worded(problems: Problems) -> Problems:
    """Where a problem's word for the direction means nothing, or hangs on rounding, use the other kind of word."""
    geometry = geometry_of(problems)
    is_first = np.isin(problems.direction, (PROGRADE, SHORT))
    by_way = ~geometry.opposite & ((geometry.flaw == Flaw.POLAR) | ~has_clear_direction(problems))
    problems.direction[by_way] = np.where(is_first, SHORT, LONG)[by_way]
    problems.direction[geometry.opposite] = np.where(is_first, PROGRADE, RETROGRADE)[geometry.opposite]
    return problems


SPECIAL_VALUES: dict[str, Callable[[RandomStreams], Problems]] = {
    "landmarks": lambda streams: _clearly_worded(landmark_coordinates(streams).problems()),
    "round_numbers": _round_numbers,
}
