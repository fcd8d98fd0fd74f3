"""What a table's own answers show of the transfers that were meant."""

from dataclasses import replace
from itertools import product

import numpy as np

from lambertbench._core.geometry import Flaw, geometry_of, length, plane_normal, unit
from lambertbench._core.problems import (
    HIGH,
    LONG,
    LOW,
    PROGRADE,
    RETROGRADE,
    SHORT,
    Codes,
    Floats,
    Integers,
    Mask,
    Problems,
)
from lambertbench._reference import reference
from lambertbench._suites.limits import REVOLUTIONS

UNKNOWN = -1
TO_SETTLE = 0.75
"""The share of the answers that must agree with a reading, where the names say nothing."""
_NEAR = 0.02
"""An answer within this relative distance is meant for that transfer, even if it was printed to three digits."""
_SAMPLE = 2000
"""So many rows settle a reading, and the reference solves them at once."""
_FEW = 50
"""Each of these is solved in sixteen ways, so fewer are taken."""


def ways(problems: Problems, direction: Codes) -> Codes:
    """Give one code to directions that give the same transfer: 0 for the short way, and 1 for the long."""
    geometry = geometry_of(replace(problems, direction=direction))
    way = np.where(geometry.opposite, 2 + direction, geometry.long_way)
    return np.where(geometry.flaw == Flaw.NONE, way, 2 + LONG).astype(np.int8)


def ways_flown(problems: Problems, v1: Floats) -> Codes:
    """Give the codes of `ways` by the angular momentum of each answer that lies in the plane of its problem."""
    with np.errstate(all="ignore"):
        spin = np.cross(unit(problems.r1), unit(v1))
        along = np.where(length(spin) > 1e-6, np.einsum("ij,ij->i", unit(spin), plane_normal(problems)), np.nan)
        about_pole = np.einsum("ij,ij->i", unit(spin), unit(problems.normal))
    opposite = geometry_of(problems).opposite
    cases = (along > 0.9, along < -0.9, opposite & (about_pole > 0), opposite & (about_pole < 0))
    return np.select(cases, (0, 1, 2 + PROGRADE, 2 + RETROGRADE), UNKNOWN).astype(np.int8)


def revolutions_flown(problems: Problems, v1: Floats) -> Floats:
    """Count how many periods of each answer's orbit fit in the flight time."""
    with np.errstate(all="ignore"):
        radius = length(problems.r1)
        radius_over_a = np.maximum(2 - length(v1) ** 2 * radius / problems.mu, 0)
        turns: Floats = np.floor(problems.tof * np.sqrt(problems.mu * (radius_over_a / radius) ** 3) / (2 * np.pi))
    return turns


def most_revolutions(problems: Problems) -> Floats:
    """Count how many periods of the quickest ellipse through both positions fit in the flight time."""
    with np.errstate(all="ignore"):
        a = (length(problems.r1) + length(problems.r2) + length(problems.r2 - problems.r1)) / 4
        periods: Floats = problems.tof * np.sqrt(problems.mu / a) / a / (2 * np.pi)
    return periods


def transfers_flown(problems: Problems, v1: Floats) -> tuple[Problems, Mask]:
    """Give each problem the revolutions, direction and path of the solution that is nearest to its answer.

    The mask has the rows that have an answer.
    """
    opposite = geometry_of(problems).opposite
    turns = np.minimum(np.nan_to_num(revolutions_flown(problems, v1)), REVOLUTIONS - 1).astype(np.int64)
    none = np.zeros_like(turns)
    best = replace(problems, revs=none.copy(), direction=problems.direction.copy(), path=problems.path.copy())
    least = np.full(len(problems), np.inf)
    # Rounding can move the count by one, and there is always a solution with none.
    for revs, way, path in product((none, turns - 1, turns, turns + 1), (0, 1), (LOW, HIGH)):
        direction = np.where(opposite, (PROGRADE, RETROGRADE)[way], (SHORT, LONG)[way]).astype(np.int8)
        tried = replace(problems, revs=revs, direction=direction, path=np.full(len(problems), path, np.int8))
        rows = np.flatnonzero((revs >= (1 if path == HIGH else 0)) & np.isfinite(v1).all(axis=1))
        rows = rows[geometry_of(tried[rows]).flaw == Flaw.NONE]
        distance = _distance(tried[rows], v1[rows]) if len(rows) else np.empty(0)
        is_nearer = distance < least[rows]
        rows = rows[is_nearer]
        least[rows] = distance[is_nearer]
        best.revs[rows], best.direction[rows], best.path[rows] = revs[rows], direction[rows], path
    return best, np.isfinite(least)


def are_answers(problems: Problems, v1: Floats) -> bool:
    """Tell whether most velocities of a sample solve their problems, as those of a planet or a chaser do not."""
    rows = np.flatnonzero(np.isfinite(v1).all(axis=1))
    rows = rows[:: len(rows) // _FEW + 1]
    flown, is_known = transfers_flown(problems[rows], v1[rows])
    rows, flown = rows[is_known], flown[is_known]
    return len(rows) > 0 and bool((_distance(flown, v1[rows]) < _NEAR).mean() >= 0.5)


def paths_flown(problems: Problems, v1: Floats) -> Codes:
    """Find the path that each answer of a sample is plainly nearer to."""
    flown = np.full(len(problems), UNKNOWN, np.int8)
    if len(rows := _sample(problems, v1, problems.revs > 0)):
        low, high = (
            _distance(replace(problems[rows], path=np.full(len(rows), path, np.int8)), v1[rows]) for path in (LOW, HIGH)
        )
        is_low, is_high = ((near < _NEAR) & (4 * near < far) for near, far in ((low, high), (high, low)))
        flown[rows] = np.select((is_low, is_high), (LOW, HIGH), UNKNOWN)
    return flown


def all_far(problems: Problems, v1: Floats) -> bool:
    rows = _sample(problems, v1, np.ones(len(problems), bool))
    return len(rows) > 0 and not (_distance(problems[rows], v1[rows]) < _NEAR).any()


def _sample(problems: Problems, v1: Floats, wanted: Mask) -> Integers:
    rows = np.flatnonzero(wanted & np.isfinite(v1).all(axis=1))
    rows = np.sort(np.random.default_rng(0).permutation(rows)[:_SAMPLE])
    sound: Integers = rows[geometry_of(problems[rows]).flaw == Flaw.NONE]
    return sound


def _distance(problems: Problems, v1: Floats) -> Floats:
    truth = reference(problems).v1
    with np.errstate(all="ignore"):
        distance: Floats = length(v1 - truth) / length(truth)
    return distance
