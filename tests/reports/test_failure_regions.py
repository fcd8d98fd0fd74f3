"""Failures in words: the ranges must be true, and must not read meaning into chance."""

import re

import numpy as np
import pandas as pd
import pytest

from lambertbench._core.regions.fitting import BinnedPoints, Histograms, whereabouts
from lambertbench.reports._statistics.rows import ProblemRows

COUNT = 20_000
RANDOM = np.random.default_rng(5)
ANGLE, RATIO, TIME = RANDOM.uniform(0, 360, COUNT), RANDOM.uniform(0.2, 5, COUNT), 10 ** RANDOM.uniform(-2, 2, COUNT)
HIGH, CHANCE = RANDOM.random(COUNT) < 0.3, RANDOM.random(COUNT)


def words_for(failing, angle=ANGLE, time=TIME):
    """The problems are in units where |r1| is 4 and a TU is 2."""
    frame = pd.DataFrame({"angle_deg": angle, "tof": 2 * time, "path": np.where(HIGH, "high", "low")})
    frame = frame.assign(mu=16.0, r1x=0.0, r1y=0.0, r1z=4.0, r2x=4 * RATIO, r2y=0.0, r2z=0.0)
    binned = BinnedPoints(ProblemRows(frame.assign(exists=True, condition=1.0, revs=0, direction="prograde")))
    failed, asked = Histograms(), Histograms()
    failed.add(binned, np.flatnonzero(failing), with_ends=True)
    asked.add(binned, np.arange(COUNT), with_ends=False)
    return whereabouts(failed, asked)


@pytest.mark.parametrize(
    ("failing", "words"),
    [
        (abs(ANGLE - 180) < 9, "for transfer angles from 171° to 189°"),
        ((abs(ANGLE - 115) < 5) | (ANGLE > 350), "for transfer angles from 110° to 120° or 350° to 360°"),
        (
            (ANGLE > 180) & (abs(TIME - 1.5) < 0.5),
            "for transfer angles from 180° to 360° and flight times from 1 to 2 TU",
        ),
        (RATIO > 4, "for radius ratios from 4 to 5"),
        (HIGH, "for the high path"),
        (CHANCE < 0.001, ""),
        (CHANCE < 0.5, ""),
        (CHANCE < 1, ""),
    ],
)
def test_a_planted_fault_is_described(failing, words):
    assert words_for(failing) == words


def test_a_sliver_at_the_parabola_keeps_its_figures():
    chord = np.sqrt(1 + RATIO**2 - 2 * RATIO * np.cos(np.radians(ANGLE)))
    s = (1 + RATIO + chord) / 2
    euler = np.sqrt(2) / 3 * (s**1.5 - np.sign(180 - ANGLE) * (s - chord) ** 1.5)
    failing = CHANCE < 0.01
    time = np.where(failing, euler * (1 + np.linspace(-0.9e-6, 0.9e-6, COUNT)), TIME)
    low, high = re.fullmatch(
        r"for flight times from 1 − (\S+) to 1 \+ (\S+) times the parabolic", words_for(failing, time=time)
    ).groups()
    low, high = 1 - float(low), 1 + float(high)
    assert 1 - 2e-6 < low <= (time / euler)[failing].min()
    assert (time / euler)[failing].max() <= high < 1 + 2e-6


def test_strays_do_not_hide_where_most_failures_are():
    failing = (abs(ANGLE - 90) < 10) | (CHANCE < 0.005)
    share, low, high = map(
        float, re.fullmatch(r"(\d+)% of them for transfer angles from (\S+)° to (\S+)°", words_for(failing)).groups()
    )
    assert (low, high) == pytest.approx((80, 100), abs=1)
    assert share <= 100 * ((low <= ANGLE) & (high >= ANGLE))[failing].mean() < share + 2
