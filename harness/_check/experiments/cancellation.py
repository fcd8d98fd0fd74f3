"""Does the error grow as a power of the distance from a singularity, faster than the condition number does?

Failing problems near each singularity are walked out from it, a half decade at a time, with all else kept as it was.
"""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from lambertbench._check.examination import Examination, figure, simplest_first
from lambertbench._core.outcomes import SHARP_LOSS
from lambertbench._core.problems import Floats, Mask
from lambertbench._core.regions.axes import TIME
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._core.regions.named import SINGULARITIES, Singularity
from lambertbench._core.text import listed
from lambertbench._hunt.trials import Trials

_RUNGS = 10.0 ** np.arange(-0.5, -12.1, -0.5)
"""These are the distances from the singularity, in radians or as a share of the time."""
_NEAR = 0.1
"""A failure within this distance is walked. If the walks show a power, it is explained."""
_MARGIN, _FARTHEST = 30, 0.3
"""Others fail farther out than the few that were walked, so the cause reaches so many times as far, up to this."""
_WALKS, _TRIES = 4, 16
"""The power is the median of so many walks, sought among so many failures."""
_LEAST_POWER, _LEAST_RUNGS, _LEAST_DECADES = 0.4, 4, 2
"""The gentlest cancellation, under a square root, has a power of 0.5. It must last long enough not to be noise."""
_NO_DIGIT_LEFT = 0.1


@dataclass(frozen=True)
class _Walk:
    error_power: float
    loss_power: float
    trials: Trials
    reach: float
    """This is the farthest rung that fails."""


@dataclass(frozen=True)
class _Growth:
    """How the error grows towards one singularity."""

    singularity: Singularity
    walks: list[_Walk]
    explained: Mask

    @property
    def power(self) -> float:
        return round(float(np.median([walk.error_power for walk in self.walks])), 1)

    @property
    def evidence(self) -> dict[str, object]:
        return {
            "place": self.singularity.name,
            "power": self.power,
            "power_beyond_condition": round(float(np.median([walk.loss_power for walk in self.walks])), 1),
            "fails_within": figure(min(max(walk.reach for walk in self.walks), _FARTHEST / _MARGIN)),
            "walks": len(self.walks),
        }


def cancellation(examination: Examination) -> None:
    growths = [growth for singularity in SINGULARITIES if (growth := _growth(examination, singularity))]
    if not growths:
        return
    trials = Trials.join([walk.trials for growth in growths for walk in growth.walks])
    growths.sort(key=lambda growth: (examination.weights[growth.explained].sum(), growth.singularity.name))
    worst, *others = reversed(growths)
    laws = [f"as 1/d^{worst.power:g} at a distance d from {worst.singularity.name}"]
    laws += [f"as 1/d^{growth.power:g} from {growth.singularity.name}" for growth in others]
    evidence = worst.evidence | {"places": [growth.evidence for growth in (worst, *others)]}
    explained = np.any([growth.explained for growth in growths], axis=0)
    shown_by = trials[trials.faulty & np.isfinite(trials.error)]
    examination.claim("cancellation", f"the error grows {listed(laws)}", evidence, explained, shown_by)


def _growth(examination: Examination, singularity: Singularity) -> _Growth | None:
    failures = examination.failures
    distance = singularity.distance(failures.coordinates)
    near = np.flatnonzero(examination.open_answers & (distance < _NEAR) & (distance > 0))
    # Those that are near nothing else come first, and then a spread of the others.
    near = near[simplest_first(failures[near])]
    bases = np.concatenate([near[:_WALKS], examination.random.permutation(near[_WALKS:])])[:_TRIES]
    tries = (_walk(examination, singularity, failures[row : row + 1].coordinates) for row in bases)
    walks = list(islice(filter(None, tries), _WALKS))
    # One walk may show a power by luck, so it is believed only if there was no other to take.
    if not walks or len(walks) == 1 < len(bases):
        return None
    reach = np.clip(_MARGIN * max(walk.reach for walk in walks), _NEAR, _FARTHEST)
    return _Growth(singularity, walks, examination.open & (distance < reach))


def _walk(examination: Examination, singularity: Singularity, base: Coordinates) -> _Walk | None:
    """A jump from right to wrong is no power, so there must be several rungs on the slope."""
    trials = examination.ask(_ladder(singularity, base).problems())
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
    return _Walk(error_power, loss_power, trials, _RUNGS[trials.faulty.argmax()]) if is_steep else None


def _power(distances: Floats, values: Floats) -> float:
    """Fit with Theil and Sen's median of slopes, since a rounding error may by luck be tiny."""
    from scipy.stats import theilslopes  # it takes a while to load, and most checks fit nothing

    return float(theilslopes(np.log10(values), -np.log10(distances)).slope)


def _ladder(singularity: Singularity, base: Coordinates) -> Coordinates:
    ladder = base[np.zeros(len(_RUNGS), int)]
    if singularity.axis is TIME:
        return replace(ladder, time=1 + np.copysign(_RUNGS, base.time[0] - 1))
    offset = base.angle[0] - singularity.value
    ladder = replace(ladder, angle=singularity.value + np.copysign(np.degrees(_RUNGS), offset))
    # With radii that are nearly equal, the chord must go on shrinking with the angle.
    if singularity.value != 180 and abs(base.ratio[0] - 1) < 10 * np.radians(abs(offset)):
        return replace(ladder, ratio=np.exp(np.log(base.ratio[0]) * _RUNGS / np.radians(abs(offset))))
    return ladder
