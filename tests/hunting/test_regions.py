"""A region holds what its words say, whether it comes from an envelope, a hunt's zones or some failures."""

from dataclasses import replace

import numpy as np
import pytest

from lambertbench._core.regions.axes import ANGLE, MU, PATH, RATIO, REVS, TIME, WORDING, Span
from lambertbench._core.regions.grouping import grouped_by_region
from lambertbench._core.regions.region import Region
from lambertbench._core.regions.zones import Zones
from lambertbench._envelope.describe import sentence
from lambertbench._envelope.fitting import WIDEST
from lambertbench._envelope.limits import VALUES, depths, envelope_at
from lambertbench._envelope.sampling import drawn_inside
from lambertbench._envelope.search import SafeEnvelope

EVERYTHING = envelope_at(WIDEST)
POINTS = drawn_inside(EVERYTHING, 20_000, np.random.default_rng(1), ordinary=0.8)


def point(**values):
    plain = {"angle": 50, "ratio": 2, "time": 2, "revs": 0} | values
    return replace(POINTS[:1], **{name: np.array([float(value)]) for name, value in plain.items()})


@pytest.mark.parametrize(
    ("region", "words"),
    [
        (Region.at(point(angle=180 - 1.234e-7), [ANGLE]), "for a transfer angle of 180° − 1.2e-7°"),
        (Region.at(point(time=1 + 3e-9), [TIME]), "for a flight time of 1 + 3e-9 times the parabolic"),
        (Region.at(point(revs=1), [REVS, TIME]), "for a flight time of 2 times the minimum time and 1 revolution"),
        (Region.at(point(path=0, wording=2), [WORDING, PATH]), "for the low path and a normal"),
        (Region({REVS: (REVS.span_of(2, 3),)}), "for 2 to 50 revolutions"),
        (
            Region({REVS: (REVS.span_of(4, 4),), PATH: (PATH.span_of(0, 0),)}),
            "for 50 or more revolutions and the low path",
        ),
        (
            Region({MU: (MU.span_of(2, 2),), RATIO: (RATIO.span_of(0, 1),)}),
            "for radius ratios under 0.1 and mu over 1.001",
        ),
        (Region({TIME: (Span(5, 100),)}), "for flight times from 5 to 100 times the parabolic or the minimum time"),
    ],
)
def test_its_words(region, words):
    assert str(region) == words


@pytest.mark.parametrize(
    ("values", "is_near"),
    [({}, False), ({"tilt": 90, "revs": 60}, False), ({"angle": 180.5}, True), ({"time": 1.001}, True)],
)
def test_only_the_shape_of_a_transfer_puts_it_near_a_singularity(values, is_near):
    assert Zones.of(point(**values)).is_near_singularity.tolist() == [is_near]


def test_a_range_cannot_be_inverted():
    with pytest.raises(ValueError, match="no value lies"):
        Span(1.5, 1.25)


@pytest.mark.parametrize("limits", [{"least_time": 1.5}, {"least_time": 0.8, "from_parabolic": 0.5}])
def test_an_envelope_without_direct_transfers_neither_claims_nor_tries_any(limits):
    envelope = replace(EVERYTHING, most_time=1.25, **limits)
    assert sentence(SafeEnvelope(envelope, 500), 1e-9, "").endswith(
        "radius ratios from 1e-5 to 1e5; and 1 to 1,000 revolutions, at 1 + 1e-10 to 100 times the minimum time "
        "(tolerance 1e-9)."
    )
    assert drawn_inside(envelope, 500, np.random.default_rng(0)).revs.min() == 1


def test_whatever_its_limits_an_envelope_draws_only_what_it_and_its_search_take_for_inside():
    random, tried = np.random.default_rng(2), 0
    for _ in range(300):
        steps = np.array([random.integers(len(values)) for values in VALUES.values()])
        if (envelope := envelope_at(steps)).direct or envelope.revolving:
            points, tried = drawn_inside(envelope, 50, random), tried + 1
            assert envelope.contains(points).all(), envelope
            assert (depths(points) > steps).all(), envelope
    assert tried > 50


def test_failures_in_two_regions_are_told_apart():
    band, opposite = (POINTS.angle > 100) & (POINTS.angle < 120), abs(POINTS.angle - 180) < 0.1
    failures = POINTS[band | opposite]
    groups = grouped_by_region(failures, POINTS)
    assert [str(group.region) for group in groups] == ["for transfer angles from 100° to 120°", "near 180°"]
    for group in groups:
        assert group.rows.tolist() == group.region.contains(failures).tolist()


def test_a_region_takes_the_singularities_that_it_runs_into():
    failures = POINTS[(POINTS.angle > 180) & (POINTS.time < 1) & (POINTS.revs == 0)]
    [group] = grouped_by_region(failures, POINTS)
    assert str(group.region) == (
        "for transfer angles from 180° to 360° and flight times from 1e-6 to 1 times the parabolic"
    )
