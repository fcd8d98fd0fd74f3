"""Places and ticks on an axis that closes in on some landmarks, such as 180°. Its cells are of equal width."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lambertbench._core.text import compact
from lambertbench.reports._statistics.rows import Floats

_ANGLE_GAP, _OTHER_GAP = 0.072, 0.105
"""The least share of the axis between two ticks. Angles run across a map, which is wider than it is tall."""


def closes_in(values: Floats, landmark: float) -> bool:
    """Tell whether the values lie at distances of many orders of magnitude from the landmark, and never on it."""
    distances = np.abs(values - landmark)
    if not distances.min() > 0:
        return False
    decades = np.unique(np.floor(np.log10(distances[distances < 1])))
    return len(decades) >= 3 and distances.min() < 1e-4


def magnified_fraction(cells: Floats, landmarks: tuple[float, ...], values: Floats) -> Floats:
    """Find how far along the axis each value lies, or NaN off it. A landmark at an end is on the frame."""
    nearest = min(np.abs(cells - landmark).min() for landmark in landmarks)

    def straightened(x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            opened: Floats = np.sum([np.arcsinh((x - landmark) / nearest) for landmark in landmarks], axis=0)
            return opened + np.log(x) if landmarks[0] > 0 and cells[0] > 0 else opened

    knots, places = cells, (np.arange(len(cells)) + 0.5) / len(cells)
    if landmarks[0] < cells[0]:
        knots, places = np.append(landmarks[0], knots), np.append(0, places)
    if landmarks[-1] > cells[-1]:
        knots, places = np.append(knots, landmarks[-1]), np.append(places, 1)
    along: Floats = np.interp(straightened(values), straightened(knots), places, left=np.nan, right=np.nan)
    return along


def magnified_ticks(cells: Floats, landmarks: tuple[float, ...], unit: str) -> dict[float, str]:
    """Mark the landmarks and the points halfway between them, then round distances, as evenly as they will go."""
    gap = _ANGLE_GAP if unit else _OTHER_GAP
    halfway = [(below + above) / 2 for below, above in pairwise(landmarks)]
    main = {value: compact(value) + unit for value in (*landmarks, *halfway)}
    labels = dict(_round_values(cells, landmarks, unit)) | main
    along = magnified_fraction(cells, landmarks, np.array(list(labels))).tolist()
    places = {value: place for value, place in zip(labels, along, strict=True) if not math.isnan(place)}
    chosen: list[float] = []

    def offer(value: float) -> None:
        if all(abs(places[value] - places[other]) >= gap for other in chosen):
            chosen.append(value)

    for value in filter(places.__contains__, main):
        offer(value)
    for end in (min(places), max(places)):
        offer(end)
    for start, stop in pairwise(sorted(places[value] for value in chosen)):
        for target in np.linspace(start, stop, int((stop - start) / (1.1 * gap)) + 1)[1:-1]:
            offer(list(places)[np.abs(np.array(list(places.values())) - target).argmin()])
    return {value: labels[value] for value in sorted(chosen)}


def _round_values(cells: Floats, landmarks: tuple[float, ...], unit: str) -> Iterator[tuple[float, str]]:
    for end in cells[[0, -1]].tolist():
        if len(label := compact(end)) <= 5 and float(label) == end:
            yield end, label + unit
    for landmark in landmarks:
        for power in range(-16, 101):
            if 10.0**power <= 0.1 * landmark:
                for sign, distance in (("−", -(10.0**power)), ("+", 10.0**power)):
                    yield landmark + distance, f"{compact(landmark)}{unit} {sign} {compact(abs(distance))}"
    for power in range(-100, 101):
        if all(abs(10.0**power - landmark) >= 0.5 * landmark for landmark in landmarks):
            yield float(f"1e{power}"), compact(10.0**power) + unit
