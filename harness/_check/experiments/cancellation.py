"""Does the error grow as a power of the distance from a singularity, faster than the condition number does?

Failing problems near each singularity are walked out from it, a half decade at a time, with all else kept as it was.
A loose tolerance or a wrong formula can grow so too, so the error must also be shown to be one of rounding.
"""

from dataclasses import dataclass, replace

import numpy as np

from lambertbench._check.examination import Examination, figure, simplest_first
from lambertbench._core.outcomes import SHARP_LOSS, Outcome
from lambertbench._core.problems import Floats, Integers, Mask
from lambertbench._core.regions.axes import TIME
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.named import SINGULARITIES, Singularity
from lambertbench._core.text import listed
from lambertbench._hunt.trials import Trials

_RUNGS = 10.0 ** np.arange(-0.5, -12.1, -0.5)
"""These are the distances from the singularity, in radians or as a share of the time."""
_NEAR, _FARTHEST = 0.1, 0.3
"""A failure within the first of these is walked. One within the second may have the cause that the walks show."""
_WALKS, _TRIES = 4, 16
"""The power is the median of up to so many walks, sought among up to so many failures."""
_OF_ROUNDING = 1e-13
"""An error that would be below this far from the singularity began as rounding."""
_MOVES = 0.1
"""So did one that moves by this share of itself when the problem's last bits change."""
_SCATTER = 100
"""Other problems than those that were walked may have errors so many times as large."""
_LEAST_POWER, _LEAST_RUNGS, _LEAST_DECADES = 0.4, 4, 2
"""The gentlest cancellation, under a square root, has a power of 0.5. It must last long enough not to be noise."""
_NO_DIGIT_LEFT = 0.1


@dataclass(frozen=True)
class _Walk:
    error_power: float
    loss_power: float
    far_off: float
    """This is the error that its law gives at a distance of 1."""
    trials: Trials
    reach: float
    """This is the farthest rung that fails."""


@dataclass(frozen=True)
class _Growth:
    """How the error grows towards one singularity."""

    singularity: Singularity
    walks: list[_Walk]

    @property
    def power(self) -> float:
        return round(float(np.median([walk.error_power for walk in self.walks])), 1)

    @property
    def evidence(self) -> dict[str, object]:
        return {
            "place": self.singularity.name,
            "power": self.power,
            "power_beyond_condition": round(float(np.median([walk.loss_power for walk in self.walks])), 1),
            "fails_within": figure(max(walk.reach for walk in self.walks)),
            "walks": len(self.walks),
        }


def cancellation(examination: Examination) -> None:
    growths = [growth for singularity in SINGULARITIES if (growth := _growth(examination, singularity))]
    if not growths:
        return
    failures, at = examination.failures, examination.at
    near = {growth.singularity.name: growth.singularity.distance(at) < _FARTHEST for growth in growths}
    is_bad_answer = examination.open_answers | (examination.open & (failures.outcome == Outcome.NON_FINITE))
    among = is_bad_answer & np.any(list(near.values()), axis=0)
    rows = examination.sample(among)
    explained = examination.like_those(among, rows, _are_explained(examination, growths, rows))
    if not explained.any():
        return
    growths.sort(key=lambda growth: ((explained & near[growth.singularity.name]).sum(), growth.singularity.name))
    worst, *others = reversed(growths)
    laws = [f"as 1/d^{worst.power:g} at a distance d from {worst.singularity.name}"]
    laws += [f"as 1/d^{growth.power:g} from {growth.singularity.name}" for growth in others]
    evidence = worst.evidence | {"places": [growth.evidence for growth in (worst, *others)]}
    trials = Trials.join([walk.trials for growth in growths for walk in growth.walks])
    shown_by = trials[trials.faulty & (trials.error < _NO_DIGIT_LEFT)]
    examination.claim("cancellation", f"the error grows {listed(laws)}", evidence, explained, shown_by, tested=rows)


def _are_explained(examination: Examination, growths: list[_Growth], rows: Integers) -> Mask:
    """A failure must go when its problem is moved away from the singularities, and be of rounding itself."""
    before, moved = examination.failures[rows], examination.at[rows]
    fits_a_law = np.zeros(len(rows), bool)
    for growth in growths:
        distance = growth.singularity.distance(examination.at[rows])
        expected = np.max([walk.far_off / distance**walk.error_power for walk in growth.walks], axis=0)
        fits_a_law |= np.nan_to_num(before.error, nan=1) < _SCATTER * expected
        near = distance < _FARTHEST
        moved[near] = _at_distances(growth.singularity, moved[near], np.full(near.sum(), _FARTHEST))
    after = examination.ask(moved.problems())
    explained: Mask = after.passed | (100 * after.error < before.error)
    doubtful = explained & ~fits_a_law
    explained[doubtful] = _is_noise(examination, before[doubtful])
    return explained


def _growth(examination: Examination, singularity: Singularity) -> _Growth | None:
    distance = singularity.distance(examination.at)
    near = np.flatnonzero(examination.open_answers & (distance < _NEAR) & (distance > 0))
    # Those that are near nothing else come first, and then a spread of the others.
    near = near[simplest_first(examination.failures[near])]
    wanted, most = np.clip([examination.size // 20, examination.size // 8], 2, [_WALKS, _TRIES]).tolist()
    bases = np.concatenate([near[:wanted], examination.random.permutation(near[wanted:])])[:most]
    walks: list[_Walk] = []
    for start in range(0, len(bases), wanted):
        if len(walks) < wanted:
            rows = bases[start : start + wanted]
            rungs = _at_distances(singularity, examination.at[rows.repeat(len(_RUNGS))], np.tile(_RUNGS, len(rows)))
            trials = examination.ask(rungs.problems())
            ladders = (trials[first : first + len(_RUNGS)] for first in range(0, len(trials), len(_RUNGS)))
            walks += filter(None, (_walk(examination, ladder) for ladder in ladders))
    # One walk may show a power by luck, so it is believed only if there was no other to take.
    return _Growth(singularity, walks[:wanted]) if len(walks) >= min(max(len(bases), 1), 2) else None


def _walk(examination: Examination, trials: Trials) -> _Walk | None:
    """A jump from right to wrong is no power, so there must be several rungs on the slope."""
    sloping = (trials.loss > SHARP_LOSS / 10) & (trials.error < _NO_DIGIT_LEFT) & np.isfinite(trials.loss)
    # Past the rung where all digits are gone, the errors say nothing.
    sloping &= np.cumsum(np.nan_to_num(trials.error) >= _NO_DIGIT_LEFT) == 0
    if sloping.sum() < _LEAST_RUNGS or not trials.faulty.any():
        return None
    last = np.flatnonzero(sloping)[np.argmax(trials.loss[sloping])]
    sloping[last + 1 :] = False  # a loss may level off, where the code changes to a series or the chord stops shrinking
    if sloping.sum() < _LEAST_RUNGS:
        return None
    error_power, loss_power = (_power(_RUNGS[sloping], each[sloping]) for each in (trials.error, trials.loss))
    is_steep = loss_power >= _LEAST_POWER and np.ptp(np.log10(trials.loss[sloping])) >= _LEAST_DECADES
    far_off = np.median(trials.error[sloping] * _RUNGS[sloping] ** error_power)
    if not is_steep or not (far_off < _OF_ROUNDING or _is_noise(examination, trials[sloping]).mean() >= 0.5):
        return None
    return _Walk(error_power, loss_power, far_off, trials, _RUNGS[trials.faulty.argmax()])


def _is_noise(examination: Examination, trials: Trials) -> Mask:
    again = examination.ask(examination.nudged(trials.problems))
    rows: Mask = np.abs(again.error - trials.error) > _MOVES * trials.error
    return rows


def _power(distances: Floats, values: Floats) -> float:
    """Fit with Theil and Sen's median of slopes, since a rounding error may by luck be tiny."""
    from scipy.stats import theilslopes  # it takes a while to load, and most checks fit nothing

    return float(theilslopes(np.log10(values), -np.log10(distances)).slope)


def _at_distances(singularity: Singularity, points: Coordinates, distances: Floats) -> Coordinates:
    """Move each problem to its distance from the singularity, on its own side."""
    if singularity.axis is TIME:
        return replace(points, time=1 + np.copysign(distances, points.time - 1))
    offset = points.angle - singularity.value
    moved = replace(points, angle=singularity.value + np.copysign(np.degrees(distances), offset))
    # With radii that are nearly equal, the chord must go on shrinking with the angle.
    distance = np.radians(np.abs(offset))
    is_short = (singularity.value != 180) & (np.abs(points.ratio - 1) < 10 * distance)
    return replace(moved, ratio=np.where(is_short, np.exp(np.log(points.ratio) * distances / distance), points.ratio))
