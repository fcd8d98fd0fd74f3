"""The widest envelope that leaves out some known failures."""

import math

import numpy as np
from numpy.typing import NDArray

from lambertbench._envelope.limits import VALUES, Depths, Steps

WIDEST: Steps = np.zeros(len(VALUES), np.int64)
_SIZES = np.array([len(values) for values in VALUES.values()])
_COLUMNS = _SIZES.max() + 1
_LEAST_SIZE = 4
"""An envelope that holds fewer of the typical problems than this is of no use to anyone."""
_AT_ONCE = 1000
"""Failures are fitted so many at a time, since the first few leave out most of the rest."""


def inside(points: Depths, steps: Steps) -> Depths:
    return points[(points > steps).all(axis=1)]


class Fitter:
    """The size of an envelope is how many of the `typical` problems it holds: everyday ones that the solver can do."""

    def __init__(self, typical: Depths) -> None:
        self._typical = typical

    def size(self, steps: Steps | None) -> int:
        return 0 if steps is None else len(inside(self._typical, steps))

    def fitted(self, failures: Depths, widest: Steps = WIDEST) -> Steps | None:
        """Find an envelope within `widest`, or None if next to nothing would be left."""
        steps, taken = widest, failures[:0]
        while len(left := inside(failures, steps)):
            taken = np.concatenate([taken, left[:: math.ceil(len(left) / _AT_ONCE)]])
            if (narrowed := self._narrowed(taken, widest)) is None:
                return None
            steps = self._traded(self._widened(narrowed, taken, widest), taken, widest)
        return steps

    def one_step_further(self, steps: Steps, before: Steps) -> Steps:
        """Move again the limits that have just moved, unless that would halve the envelope."""
        further: Steps = np.minimum(steps + (steps > before), _SIZES - 1)
        return further if self.size(further) >= max(self.size(steps) / 2, _LEAST_SIZE) else steps

    def _narrowed(self, failures: Depths, steps: Steps, ends: Steps = _SIZES) -> Steps | None:
        """Make the move that leaves out the most failures for the least loss of size, until none is left.

        No limit moves as far as its step in `ends`.
        """
        steps, typical = steps.copy(), self._typical
        while len(failures := inside(failures, steps)):
            typical = inside(typical, steps)
            gain, loss = _left_out(failures), _left_out(typical)
            possible = (np.arange(_COLUMNS) < ends[:, None]) & (len(typical) - loss >= _LEAST_SIZE) & (gain > 0)
            if not possible.any():
                return None
            # By the share that is lost, in logarithms: else a move that leaves almost nothing would look cheap.
            cost = -np.log1p(-(loss + 0.5) / (len(typical) + 1))
            limit, step = np.unravel_index(np.where(possible, gain / cost, 0).argmax(), gain.shape)
            steps[limit] = step
        return steps

    def _traded(self, steps: Steps, failures: Depths, widest: Steps) -> Steps:
        """Give back some of each limit in turn, where narrowing others in its place leaves more."""
        for limit in np.flatnonzero(steps > widest).tolist():
            while steps[limit] > widest[limit]:
                start, ends = steps.copy(), _SIZES.copy()
                start[limit], ends[limit] = widest[limit], steps[limit]
                other = self._narrowed(failures, start, ends)
                if other is None or self.size(other := self._widened(other, failures, widest)) <= self.size(steps):
                    break
                steps = other
        return steps

    def _widened(self, steps: Steps, failures: Depths, widest: Steps) -> Steps:
        """Take back the moves that later ones made needless, the costliest first."""

        def released(limit: int) -> Steps:
            wider = steps.copy()
            wider[limit] = 0
            wider[limit] = inside(failures, wider)[:, limit].max(initial=widest[limit])
            return wider

        while options := [
            w for limit in np.flatnonzero(steps > widest).tolist() if ((w := released(limit)) < steps).any()
        ]:
            steps = max(options, key=self.size)
        return steps


def _left_out(points: Depths) -> NDArray[np.int64]:
    """Count, by limit and step, how many of the points that step would leave out."""
    places = points + _COLUMNS * np.arange(len(VALUES))
    return np.bincount(places.ravel(), minlength=_COLUMNS * len(VALUES)).reshape(-1, _COLUMNS).cumsum(axis=1)
