"""How far an answer is from the reference's, and from the transfers with another direction, path or revolutions."""

from dataclasses import replace

import numpy as np

from lambertbench._core.geometry import Geometry, length, unit
from lambertbench._core.outcomes import NEAR_ERROR
from lambertbench._core.problems import HIGH, LONG, LOW, PROGRADE, RETROGRADE, SHORT, Floats, Mask, Problems
from lambertbench._interface.answers import Answers
from lambertbench._reference import ReferenceAnswers, reference

_DOUBT = 2 * NEAR_ERROR
"""An answer within NEAR_ERROR of a transfer has its speed and its direction within this, with room to spare."""
_MOST_REVS = 10**9
"""An answer that implies more revolutions than this is wild, and is matched to no branch."""


def distance_to_other_branches(
    problems: Problems, geometry: Geometry, truth: ReferenceAnswers, answers: Answers
) -> Floats:
    """Find each answer's error against the nearest other transfer that could be within NEAR_ERROR, or infinity.

    The answer's own angular momentum and period name the candidates, so most answers cost no reference solution.
    """
    with np.errstate(all="ignore"):
        spin = _spin(problems, truth, answers)
        fewest, likeliest, most = _revolutions(problems, answers)
    reversed_direction = np.where(
        geometry.opposite,
        np.where(problems.direction == PROGRADE, RETROGRADE, PROGRADE),
        np.where(geometry.long_way, SHORT, LONG),
    ).astype(np.int8)

    distance = np.full(len(problems), np.inf)
    for direction, could_turn in ((problems.direction, spin > -_DOUBT), (reversed_direction, spin < _DOUBT)):
        for revs in (likeliest - 1, likeliest, likeliest + 1):
            fits = could_turn & (fewest <= revs) & (revs <= most) & (revs <= _MOST_REVS)
            for path in (LOW, HIGH):
                asked = (direction == problems.direction) & (revs == problems.revs)
                asked &= (revs == 0) | (path == problems.path)
                if not (rows := fits & ~asked & ((revs > 0) | (path == LOW))).any():
                    continue
                other = replace(
                    problems[rows],
                    direction=direction[rows],
                    revs=revs[rows].astype(np.int64),
                    path=np.full(rows.sum(), path, np.int8),
                )
                error = error_against(reference(other), answers.v1[rows], answers.v2[rows])
                distance[rows] = np.fmin(distance[rows], error)
    return distance


def conserves_energy(problems: Problems, answers: Answers) -> Mask:
    """Give False where v1 and v2 disagree so much about the energy that no transfer is within NEAR_ERROR of both."""
    with np.errstate(all="ignore"):
        n1, n2 = length(problems.r1), length(problems.r2)
        radius = np.minimum(n1, n2)
        circular_speed = np.sqrt(problems.mu) / np.sqrt(radius)
        first, second = ((length(velocity) / circular_speed) ** 2 for velocity in (answers.v1, answers.v2))
        gained = second - first - 2 * (radius / n2 - radius / n1)
        conserved: Mask = ~(np.abs(gained) > 2 * _DOUBT * (first + second) + 1e-14)
    return conserved


def _spin(problems: Problems, truth: ReferenceAnswers, answers: Answers) -> Floats:
    """Return the share of the answer's v1 that goes round the way that was asked, negative if it goes the other way."""
    radial = unit(problems.r1)
    pole = np.cross(radial, unit(truth.v1))
    spin = np.einsum("ij,ij->i", np.cross(radial, unit(answers.v1)), unit(pole))
    # A transfer so nearly radial that its plane is lost in rounding could go either way.
    return np.where(length(pole) < 1e-9, 0.0, spin)


def _revolutions(problems: Problems, answers: Answers) -> tuple[Floats, Floats, Floats]:
    """Return the fewest, the likeliest and the most whole periods of the answer's orbit that fit in the flight time."""
    # The farther end has the lower speed, and so gives the energy with less doubt.
    n1, n2 = length(problems.r1), length(problems.r2)
    radius, speed = np.maximum(n1, n2), np.where(n1 > n2, length(answers.v1), length(answers.v2))
    circular_speed = np.sqrt(problems.mu) / np.sqrt(radius)

    def periods(factor: float) -> Floats:
        radius_over_a = np.maximum(2 - (speed * factor / circular_speed) ** 2, 0)
        turns: Floats = problems.tof * circular_speed / radius * radius_over_a**1.5 / (2 * np.pi)
        return np.floor(turns * (2 - factor))

    return periods(1 + _DOUBT), periods(1), periods(1 - _DOUBT)


def relative_error(found: Floats, head: Floats, tail: Floats | float = 0.0) -> Floats:
    """Return |found − (head + tail)| / |head|. The first subtraction is exact for a good answer, so 1e-17 shows."""
    with np.errstate(over="ignore", invalid="ignore"):
        error: Floats = length((found - head) - tail) / length(head)
    return error


def error_against(truth: ReferenceAnswers, v1: Floats, v2: Floats) -> Floats:
    """Return the error at the worse of the two ends."""
    return np.maximum(relative_error(v1, truth.v1, truth.v1_tail), relative_error(v2, truth.v2, truth.v2_tail))
