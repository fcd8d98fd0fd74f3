"""The rough flight time is as near the true one as the decisions that rest on it assume."""

import mpmath as mp
import numpy as np
import pytest

from lambertbench.solvers._algorithms.precise.flight_time import Curve
from lambertbench.solvers._algorithms.precise.geometry import Goal
from lambertbench.solvers._algorithms.precise.rough import (
    CLEAR_OF_LEAST,
    ROUGH_ERROR,
    is_sound,
    rough_point,
    rough_time,
    roughly_toward_minimum,
)
from lambertbench.solvers._algorithms.precise.search import start_minimum


def curves(count, revs):
    """Half of them with a tiny chord, the short way or the long."""
    random = np.random.default_rng(revs)
    for q in [*random.uniform(0, 1, count // 2), *10 ** random.uniform(-9, 0, count // 2)]:
        yield Curve(float(random.choice([-1, 1]) * np.sqrt(1 - q)), float(q), float(revs))


def lagranges_time(x, curve):
    x, lam = mp.mpf(x), mp.sign(curve.lam) * mp.sqrt(1 - mp.mpf(curve.q))
    root = mp.sqrt(1 - x * x)
    alpha, beta = 2 * mp.acos(x), 2 * mp.asin(lam * root)
    return mp.re((alpha - mp.sin(alpha) - beta + mp.sin(beta) + 2 * mp.pi * curve.revs) / (2 * root**3))


@pytest.mark.parametrize("revs", [0, 1, 40])
@mp.workdps(40)
def test_the_rough_time_is_within_its_bound(revs):
    random, errors = np.random.default_rng(1), []
    for curve in curves(1200, revs):
        x = float(10 ** random.uniform(-6, 0.3 if revs else 3) - 1)
        if is_sound(x, curve):
            errors.append(abs(rough_time(rough_point(x, curve), curve) / lagranges_time(x, curve) - 1))
    assert len(errors) > 500
    assert max(errors) < ROUGH_ERROR


@pytest.mark.parametrize("revs", [1, 2, 7, 1000])
@mp.workdps(30)
def test_a_rough_least_time_cannot_put_a_goal_on_the_wrong_side(revs):
    errors = []
    for curve in curves(60, revs):
        start = start_minimum(curve)
        point = rough_point(start.search.x, curve)
        found = roughly_toward_minimum(start, Goal(curve, 1e9, 1.0), point, rough_time(point, curve))
        if found.search.done:
            low, high = 0.0, 0.5
            for _ in range(32):
                left, right = (2 * low + high) / 3, (low + 2 * high) / 3
                low, high = (low, right) if lagranges_time(left, curve) < lagranges_time(right, curve) else (left, high)
            errors.append(abs(found.time / lagranges_time(low, curve) - 1))
    assert len(errors) > 30
    assert max(errors) < CLEAR_OF_LEAST / 1000
