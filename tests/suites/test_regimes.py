"""The regimes against their definitions, and against change."""

import hashlib
from itertools import pairwise

import mpmath
import numpy as np
import pytest

from lambertbench._core import reproducible_math
from lambertbench._core.geometry import geometry_of, length, parabolic_time
from lambertbench._core.problems import Problems
from lambertbench._reference import reference
from lambertbench._sources.regimes import REGIMES, draw
from lambertbench._suites.reading import load_suite


def digest(problems):
    columns = (problems.mu, problems.r1, problems.r2, problems.tof, problems.revs, problems.direction, problems.path)
    return hashlib.sha256(b"".join(np.asarray(column, "<f8").tobytes() for column in columns)).hexdigest()[:16]


def measured(problems):
    geometry = geometry_of(problems)
    n1, n2 = length(problems.r1), length(problems.r2)
    s = (n1 + n2 + length(problems.r2 - problems.r1)) / 2
    parabolas = problems.tof / parabolic_time(problems, geometry)
    return {
        "angle": geometry.angle,
        "from 180": abs(geometry.angle - np.pi),
        "from 360": 2 * np.pi - geometry.angle,
        "ratio": n2 / n1,
        "larger ratio": np.maximum(n2 / n1, n1 / n2),
        "gap": abs(n2 / n1 - 1) / geometry.angle,
        "parabolas": parabolas,
        "from parabola": abs(parabolas - 1),
        "T": problems.tof * np.sqrt(2 * problems.mu / s**3),
        "revs": problems.revs,
    }


ANGLE, RATIO, TIME = {"angle": (0.05, 2 * np.pi - 0.05)}, {"ratio": (0.2, 5)}, {"parabolas": (0.3, 20)}
DEFINITIONS = {
    "ordinary": ANGLE | RATIO | TIME,
    "small_angle": {"angle": (1e-8, 1e-2)} | RATIO | TIME,
    "near_180": {"from 180": (1e-8, 1e-2)} | RATIO | TIME,
    "near_360": {"from 360": (1e-8, 1e-2)} | RATIO | TIME,
    "near_parabolic": ANGLE | RATIO | {"from parabola": (1e-12, 1e-2)},
    "fast_hyperbola": ANGLE | RATIO | {"parabolas": (1e-5, 0.1)},
    "long_flight": ANGLE | RATIO | {"T": (1e2, 1e6)},
    "radius_ratio": ANGLE | {"larger ratio": (1e2, 1e5), "ratio": (1e-5, 1e5)} | TIME,
    "tiny_chord": {"angle": (1e-7, 1e-2), "gap": (0.01, 1)} | TIME,
    "multi_rev": ANGLE | RATIO | {"revs": (1, 5)},
    "near_min_time": ANGLE | RATIO | {"revs": (1, 5)},
    "many_revs": ANGLE | RATIO | {"revs": (10, 1000)},
}


@pytest.mark.parametrize("regime", REGIMES)
def test_a_regime_fills_its_ranges(regime):
    problems = draw(regime, 3, 0, 5000)
    found = measured(problems)
    for name, (least, most) in DEFINITIONS[regime].items():
        assert 0.995 * least <= found[name].min() <= 1.15 * least, name
        assert 0.9 * most <= found[name].max() <= 1.005 * most, name
    assert not geometry_of(problems).flaw.any()
    assert set(problems.mu) == {1.0, 398600.4418, 1.32712440018e20}
    assert problems.direction.mean() == pytest.approx(0.5, abs=0.03)
    assert problems.path.mean() == pytest.approx(0.5 if "revs" in DEFINITIONS[regime] else 0, abs=0.03)


@pytest.mark.parametrize(
    ("regime", "least", "most"), [("multi_rev", 0.01, 5), ("many_revs", 0.01, 5), ("near_min_time", 1e-10, 1e-3)]
)
def test_flight_times_lie_above_the_minimum_of_the_reference(regime, least, most):
    problems = draw(regime, 3, 0, 1000)
    excess = problems.tof / reference(problems).min_tof - 1
    assert 0.999 * least <= excess.min() < 2 * least
    assert most / 2 < excess.max() <= 1.001 * most


def test_orientations_are_uniform():
    problems = draw("ordinary", 0, 0, 20_000)
    for vectors in (problems.r1, np.cross(problems.r1, problems.r2)):
        unit = vectors / length(vectors)[:, None]
        assert abs(unit.mean(axis=0)).max() < 0.02
        assert abs(unit.T @ unit / len(unit) - np.eye(3) / 3).max() < 0.01


def test_seeds_and_regimes_are_independent():
    streams = [("ordinary", 1), ("ordinary", 2), ("long_flight", 1)]
    angles = [geometry_of(draw(regime, seed, 0, 10_000)).angle for regime, seed in streams]
    assert abs(np.corrcoef([*angles, np.roll(angles[0], 1)]) - np.eye(4)).max() < 0.04


@pytest.mark.parametrize("regime", ["near_180", "near_min_time", "landmarks", "round_numbers"])
def test_rows_do_not_depend_on_how_they_are_cut(regime):
    cuts = [0, 1, 8, 8, 16_390, 17_000]
    parts = [draw(regime, 5, start, stop) for start, stop in pairwise(cuts)]
    assert digest(Problems.join(parts)) == digest(draw(regime, 5, 0, 17_000))


@pytest.mark.parametrize(
    ("suite", "pinned"),
    [
        ("gauntlet", "5b97549e3b4294a1"),
        ("maps", "0b1b1d5617e22548"),
        ("iterations2021", "381c09f40edabeea"),
        ("edges", "6612f5de96b89a85"),
        ("izzo2015", "e9054e4dd3424c94"),
        ("uses", "57015fe7aa452da1"),
        ("special", "d65c5dba9c2e2175"),
    ],
)
def test_generated_problems_never_change(suite, pinned):
    """Users' baselines hold these bits. If this fails, mend the code and not the digest."""
    sources = [case.problems for case in load_suite(suite).cases]
    assert digest(Problems.join([source.rows(0, source.count).problems for source in sources])) == pinned


@pytest.mark.parametrize(
    ("ours", "exact", "least", "most"),
    [
        (lambda x: reproducible_math.sincos(x)[0], mpmath.sin, -7, 7),
        (lambda x: reproducible_math.sincos_deg(x)[1], lambda x: mpmath.cospi(x / 180), -720, 720),
        (reproducible_math.exp2, lambda x: 2**x, -40, 40),
        (reproducible_math.log2, lambda x: mpmath.log(x, 2), 1e-3, 30),
        (lambda x: reproducible_math.angle_of(np.sqrt((1 - x) * (1 + x)), x), mpmath.acos, -1, 1),
    ],
)
def test_portable_functions_are_good_to_the_last_places(ours, exact, least, most):
    points = np.linspace(least, most, 501)
    with mpmath.workdps(30):
        expected = np.array([float(exact(mpmath.mpf(x))) for x in points])
    assert ours(points) == pytest.approx(expected, rel=8e-16, abs=5e-16)
