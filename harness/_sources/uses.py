"""Random problems as each kind of real work brings them, in km and s. docs/suites.md gives the reason for each range.

Like a regime, a use, a seed and a row number name one problem for ever.
"""

from collections.abc import Callable

import numpy as np

from lambertbench._core.problems import LOW, PROGRADE, RETROGRADE, Floats, Integers, Problems
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._core.triangle import Triangle
from lambertbench._sources.bodies import AU_KM, BODIES, DAY_S
from lambertbench._sources.random import RandomStreams, random_frame

_EARTH, _SUN = BODIES["earth"], BODIES["sun"]
_GEOSTATIONARY_KM = 42_164.17  # the radius at which a period is a sidereal day
# Perihelion and aphelion in au, and inclination in degrees, of Mercury, Venus, Mars, Jupiter and Saturn.
_PLANETS = np.array([(0.307, 0.467, 7.0), (0.718, 0.728, 3.4), (1.38, 1.67, 1.85), (4.95, 5.46, 1.3), (9.0, 10.1, 2.5)])


def _interplanetary(streams: RandomStreams) -> Problems:
    nearest, farthest, inclination = _PLANETS[streams.choice("planet", len(_PLANETS))].T
    start = streams.uniform("start", 0.983, 1.017) * AU_KM
    end = (nearest + (farthest - nearest) * streams.uniform("end")) * AU_KM
    latitude = inclination * sincos_deg(streams.uniform("latitude", 0, 360))[0]
    r1 = _on_sphere(start, streams.uniform("departure", 0, 360), np.zeros_like(start))
    r2 = _on_sphere(end, streams.uniform("arrival", 0, 360), latitude)
    hohmann = _period(_SUN.mu_km3_s2, (start + end) / 2) / 2
    return Problems.of(_SUN.mu_km3_s2, r1, r2, hohmann * streams.log_uniform("time", 0.25, 2.5))


def _leo_rendezvous(streams: RandomStreams) -> Problems:
    start = _EARTH.radius_km + streams.uniform("start", 300, 600)
    end = start + streams.sign("side") * streams.log_uniform("height", 0.1, 100)
    angle, revs = streams.uniform("angle", 0, 360), 1 + streams.choice("revs", 45)
    laps = (revs + angle / 360) * streams.uniform("phasing", 0.98, 1.02)
    tof = laps * _period(_EARTH.mu_km3_s2, (start + end) / 2)
    return _in_any_plane(streams, _EARTH.mu_km3_s2, start, end, angle, tof, revs)


def _geo_phasing(streams: RandomStreams) -> Problems:
    start = _GEOSTATIONARY_KM + streams.uniform("start", -10, 10)
    end = start + streams.sign("side") * streams.log_uniform("height", 0.1, 50)
    swept = 360 * (1 + streams.choice("days", 30)) + streams.sign("ahead") * streams.log_uniform("angle", 0.01, 10)
    shift = streams.sign("east") * streams.log_uniform("shift", 0.1, 30)
    tof = (swept - shift) / 360 * (2 * np.pi / _EARTH.spin_rad_s)
    longitude, level = streams.uniform("longitude", 0, 360), np.zeros_like(start)
    r1, r2 = _on_sphere(start, longitude, level), _on_sphere(end, longitude + swept, level)
    revs = np.floor(swept / 360)
    return Problems.of(_EARTH.mu_km3_s2, r1, r2, tof, revs, PROGRADE, _path(streams, revs))


def _short_arc(streams: RandomStreams) -> Problems:
    start, tof = streams.log_uniform("start", 6700, _GEOSTATIONARY_KM), streams.log_uniform("time", 1, 600)
    radians = 2 * np.pi * tof / _period(_EARTH.mu_km3_s2, start) * streams.uniform("speed", 0.7, 1.3)
    end = start * (1 + radians * streams.sign("side") * streams.log_uniform("climb", 1e-3, 0.5))
    return _in_any_plane(streams, _EARTH.mu_km3_s2, start, end, radians * (180 / np.pi), tof)


def _ballistic(streams: RandomStreams) -> Problems:
    start = _EARTH.radius_km + streams.uniform("start", 0, 200)
    end = _EARTH.radius_km + streams.uniform("end", 0, 100)
    angle = streams.log_uniform("range", 100, 15_000) / _EARTH.radius_km * (180 / np.pi)
    triangle = Triangle(end / start, *sincos_deg(angle / 2))
    least_energy = triangle.least_energy_time() * triangle.time_unit * start * np.sqrt(start / _EARTH.mu_km3_s2)
    tof = least_energy * streams.log_uniform("time", 0.5, 2.5)
    return _in_any_plane(streams, _EARTH.mu_km3_s2, start, end, angle, tof)


def _optimiser(streams: RandomStreams) -> Problems:
    start, end = (streams.log_uniform(name, 0.3, 30) * AU_KM for name in ("start", "end"))
    tof = streams.log_uniform("time", 1, 20_000) * DAY_S
    revs = np.maximum(streams.choice("revs", 12) - 8, 0)
    return _in_any_plane(streams, _SUN.mu_km3_s2, start, end, streams.uniform("angle", 0, 360), tof, revs)


USES: dict[str, Callable[[RandomStreams], Problems]] = {
    "interplanetary": _interplanetary,
    "leo_rendezvous": _leo_rendezvous,
    "geo_phasing": _geo_phasing,
    "short_arc": _short_arc,
    "ballistic": _ballistic,
    "optimiser": _optimiser,
}


def _period(mu: float, semi_major_axis: Floats) -> Floats:
    period: Floats = 2 * np.pi * semi_major_axis * np.sqrt(semi_major_axis / mu)
    return period


def _on_sphere(radius: Floats, longitude_deg: Floats, latitude_deg: Floats) -> Floats:
    (sine, cosine), (up, out) = sincos_deg(longitude_deg), sincos_deg(latitude_deg)
    return np.column_stack([radius * out * cosine, radius * out * sine, radius * up])


def _in_any_plane(
    streams: RandomStreams, mu: float, start: Floats, end: Floats, angle: Floats, tof: Floats, revs: Integers | int = 0
) -> Problems:
    sense, (sine, cosine) = streams.sign("direction"), sincos_deg(angle)
    radial, transverse = random_frame(streams, sense)
    r1, r2 = radial * start, (radial * cosine + transverse * sine) * end
    return Problems.of(mu, r1.T, r2.T, tof, revs, np.where(sense > 0, PROGRADE, RETROGRADE), _path(streams, revs))


def _path(streams: RandomStreams, revs: Floats | Integers | int) -> Integers:
    """Choose either path at random, where there are two."""
    return np.where(revs > 0, streams.choice("path", 2), LOW)
