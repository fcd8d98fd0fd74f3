"""Random problems from named regimes, each hard for solvers in its own way.

A regime, a seed and a row number name one problem for ever: see `reproducible_math`.
"""

from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import PROGRADE, RETROGRADE, Floats, Integers, Problems
from lambertbench._core.reproducible_math import sincos
from lambertbench._core.triangle import Triangle
from lambertbench._sources.izzo2015 import IZZO_TESTS
from lambertbench._sources.random import RandomStreams, random_frame
from lambertbench._sources.source import Axis, Rows, numbered, repeated
from lambertbench._sources.special_values import SPECIAL_VALUES
from lambertbench._sources.uses import USES

REGIMES = (
    "ordinary",
    "small_angle",
    "near_180",
    "near_360",
    "near_parabolic",
    "fast_hyperbola",
    "long_flight",
    "radius_ratio",
    "tiny_chord",
    "multi_rev",
    "near_min_time",
    "many_revs",
)
_OTHER_DRAWS = USES | IZZO_TESTS | SPECIAL_VALUES
DRAWS = (*REGIMES, *_OTHER_DRAWS)
"""A random case may name any of these."""

# Canonical units; km and s in low Earth orbit; m and s at 1 au from the Sun.
MU = np.array([1.0, 398600.4418, 1.32712440018e20])
LENGTH = np.array([1.0, 7000.0, 1.495978707e11])
_TIME = LENGTH * np.sqrt(LENGTH / MU)

_BLOCK = 16_384  # rows whose intermediate arrays stay in the cache


@dataclass(frozen=True)
class Sample:
    """This is the source of a `random` case."""

    regime: str
    count: int
    seed: int
    kind = "random"
    axes: tuple[Axis, ...] = ()

    def rows(self, start: int, stop: int) -> Rows:
        cells = np.arange(start, stop, dtype=np.int64)
        problems = draw(self.regime, self.seed, start, stop)
        return Rows(problems, numbered(cells), cells, regime=repeated(self.regime, len(cells)))


def draw(regime: str, seed: int, start: int, stop: int) -> Problems:
    """Draw rows `start` to `stop` of the endless sequence that a regime or a use, and a seed, name."""
    if regime not in DRAWS:
        raise ValueError(f"there is no regime {regime!r}")
    edges = range(start, max(stop, start + 1), _BLOCK)
    return Problems.join(
        [_block(regime, RandomStreams(f"{regime}/{seed}", at, min(at + _BLOCK, stop))) for at in edges]
    )


def _block(regime: str, streams: RandomStreams) -> Problems:
    if regime in _OTHER_DRAWS:
        return _OTHER_DRAWS[regime](streams)
    angle = _angle(regime, streams)
    ratio, revs = _radius_ratio(regime, streams, angle), _revs(regime, streams, len(angle))
    half_sine, half_cosine = sincos(angle / 2)
    triangle = Triangle(ratio, half_sine, half_cosine)
    units = streams.choice("units", len(MU))
    tof = _time(regime, streams, triangle, revs) * triangle.time_unit * _TIME[units]

    sense = streams.sign("direction")
    radial, transverse = random_frame(streams, sense)
    sine, cosine = 2 * half_sine * half_cosine, (half_cosine - half_sine) * (half_cosine + half_sine)
    r1 = radial * LENGTH[units]
    r2 = (radial * cosine + transverse * sine) * (ratio * LENGTH[units])
    path = streams.choice("path", 2) if revs.any() else 0
    return Problems.of(MU[units], r1.T, r2.T, tof, revs, np.where(sense > 0, PROGRADE, RETROGRADE), path)


def _angle(regime: str, streams: RandomStreams) -> Floats:
    match regime:
        case "small_angle":
            return streams.log_uniform("angle", 1e-8, 1e-2)
        case "near_180":
            return np.pi + streams.sign("side") * streams.log_uniform("angle", 1e-8, 1e-2)
        case "near_360":
            return 2 * np.pi - streams.log_uniform("angle", 1e-8, 1e-2)
        case "tiny_chord":
            return streams.log_uniform("angle", 1e-7, 1e-2)
    return streams.uniform("angle", 0.05, 2 * np.pi - 0.05)


def _radius_ratio(regime: str, streams: RandomStreams, angle: Floats) -> Floats:
    match regime:
        case "radius_ratio":
            ratio = streams.log_uniform("ratio", 1e2, 1e5)
            return np.where(streams.sign("side") > 0, ratio, 1 / ratio)
        case "tiny_chord":
            return 1 + streams.sign("side") * angle * streams.log_uniform("ratio", 0.01, 1)
    return streams.log_uniform("ratio", 0.2, 5)


def _revs(regime: str, streams: RandomStreams, count: int) -> Integers:
    match regime:
        case "multi_rev" | "near_min_time":
            return 1 + streams.choice("revs", 5)
        case "many_revs":
            return np.rint(streams.log_uniform("revs", 10, 1000)).astype(np.int64)
    return np.zeros(count, np.int64)


def _time(regime: str, streams: RandomStreams, triangle: Triangle, revs: Integers) -> Floats:
    match regime:
        case "near_parabolic":
            return triangle.parabolic_time() * (1 + streams.sign("side") * streams.log_uniform("time", 1e-12, 1e-2))
        case "fast_hyperbola":
            return triangle.parabolic_time() * streams.log_uniform("time", 1e-5, 0.1)
        case "long_flight":
            return streams.log_uniform("time", 1e2, 1e6)
        case "multi_rev" | "many_revs":
            return triangle.minimum_time(revs) * streams.log_uniform("time", 1.01, 6)
        case "near_min_time":
            return triangle.minimum_time(revs) * (1 + streams.log_uniform("time", 1e-10, 1e-3))
    return triangle.parabolic_time() * streams.log_uniform("time", 0.3, 20)
