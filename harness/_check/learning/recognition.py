"""Telling whether a guess makes a routine solve Lambert's problem, whatever its units and its `mu`.

Two positions and either velocity fix a conic, and so the `mu` and the flight time that the velocity answers to. A
result is a solver's velocity if those stand in the same ratio to what it was given on problem after problem.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lambertbench._adapters.routines.convention import COLUMNS, VectorPath
from lambertbench._adapters.routines.result_paths import Vector
from lambertbench._adapters.routines.results import CallResult
from lambertbench._check.learning.leaves import RECOGNISABLE, vectors
from lambertbench._core.problems import Floats

_STEADY = 2 * RECOGNISABLE
"""Two ratios agree within this, since each goes as the square of a velocity."""
LEAST_AGREEING = 4


@dataclass(frozen=True)
class Fit:
    """What a velocity implies, in the routine's own numbers."""

    place: VectorPath
    end: int
    """It is 0 for v1, and 1 for v2."""
    mu: float
    """This is divided by its `mu` argument, if it has one."""
    time: float
    """This is divided by its time argument."""
    mu_scatter: float = 0.0
    time_scatter: float = 0.0


def fits(result: CallResult, numbers: Floats, takes_mu: bool) -> Iterator[Fit]:
    [mu], r1, r2, [tof] = (numbers[list(COLUMNS[name])] for name in ("mu", "r1", "r2", "tof"))
    for place, vector in vectors(result.values):
        backwards = [-part for part in vector]
        for end, conic in enumerate((_conic(r1, r2, vector), _conic(r2, r1, backwards))):
            if conic:
                yield Fit(place, end, conic[0] / (mu if takes_mu else 1), conic[1] / tof)


def steady(trials: Sequence[Sequence[Fit]]) -> list[Fit]:
    """Return the fits that hold on several problems, and on most that have one, in the order of the results."""
    found = []
    for place, end in dict.fromkeys((fit.place, fit.end) for trial in trials for fit in trial):
        ratios = np.array([(f.mu, f.time) for trial in trials for f in trial if (f.place, f.end) == (place, end)])
        middle = np.median(ratios, axis=0)
        off = np.abs(ratios / middle - 1)
        if (off.max(axis=1) < _STEADY).sum() >= max(LEAST_AGREEING, 0.7 * len(ratios)):
            found.append(Fit(place, end, *middle.tolist(), *np.quantile(off, 0.6, axis=0).tolist()))
    return found


def _cross(a: Floats, b: Floats) -> Floats:
    """numpy's own is made for arrays of vectors, and would be most of the time that learning takes here."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def _conic(start: Floats, stop: Floats, velocity: Vector) -> tuple[float, float] | None:
    """Return the `mu` under which this velocity leads from start to stop, and the time that it takes."""
    with np.errstate(all="ignore"):
        v = np.array(velocity, float)
        pole, n1, n2 = _cross(start, v), np.linalg.norm(start), np.linalg.norm(stop)
        h = np.linalg.norm(pole)
        if not (h > 1e-3 * n1 * np.linalg.norm(v) and abs(pole @ stop) < RECOGNISABLE * h * n2):
            return None
        angle = math.atan2(_cross(start, stop) @ pole / h, start @ stop) % math.tau
        e_sine_over_p = (start @ v) / n1 / h
        p = (1 - math.cos(angle)) / (1 / n2 - math.cos(angle) / n1 + e_sine_over_p * math.sin(angle))
        e, anomaly = math.hypot(p / n1 - 1, p * e_sine_over_p), math.atan2(p * e_sine_over_p, p / n1 - 1)
        halves, q = np.tan(np.array([anomaly, anomaly + angle]) / 2) * np.sqrt(abs((1 - e) / (1 + e))), abs(1 - e * e)
        if e < 1:
            eccentric = 2 * np.arctan(halves)
            swept = np.diff(eccentric - e * np.sin(eccentric))[0] % math.tau
        else:
            hyperbolic = 2 * np.arctanh(halves)
            swept = np.diff(e * np.sinh(hyperbolic) - hyperbolic)[0]
        mu, time = h * h / p, swept * p * p / h / q**1.5
    return (float(mu), float(time)) if 0 < mu < math.inf and 0 < time < math.inf else None
