"""One axis of a map, for the figures and the page alike."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.ticker import MaxNLocator

from lambertbench._core.text import power_of_ten
from lambertbench.reports._maps.magnified import closes_in, magnified_fraction, magnified_ticks
from lambertbench.reports._statistics.rows import Floats

ANGLE = "transfer angle (°)"
TITLES = {
    "radius_ratio": "radius ratio |r2|/|r1|",
    "angle_deg": ANGLE,
    "tof": "flight time (TU)",
    "time_gooding": "Gooding's time (dimensionless)",
    "time_over_parabolic": "flight time / parabolic time",
    "time_over_minimum": "flight time / minimum time",
}
"""Each title is under the name of a grid's axis."""
_USUAL_LANDMARKS = {ANGLE: (0.0, 180.0, 360.0)} | dict.fromkeys(
    (TITLES[name] for name in ("radius_ratio", "time_over_parabolic", "time_over_minimum")), (1.0,)
)
_LABEL_ROOM = 26
"""Characters that fit along a small panel."""


@dataclass(frozen=True, eq=False)
class AxisScale:
    """Cells of equal width, centred on `values`, which are sorted and distinct."""

    title: str
    values: Floats
    names: tuple[str, ...] = ()
    """An axis of words or dates has a label for each value."""
    magnify: tuple[float, ...] = ()

    @cached_property
    def landmarks(self) -> tuple[float, ...]:
        """The values on which the axis closes in. A table of results does not name them, but shows the usual ones."""
        if self.magnify or self.spacing != "listed":
            return self.magnify
        return tuple(mark for mark in _USUAL_LANDMARKS.get(self.title, ()) if closes_in(self.values, mark))

    @cached_property
    def spacing(self) -> str:
        """`linear`, `log`, or `listed` where the steps follow no rule."""
        # matplotlib widens an axis whose ends nearly agree, and the cells would vanish.
        if not (self.names or self.magnify) and len(self.values) > 2 and np.ptp(self.values) > 1e-11 * self.values[-1]:
            if _even(self.values):
                return "linear"
            if self.values[0] > 0 and _even(np.log10(self.values)):
                return "log"
        return "listed"

    @property
    def label(self) -> str:
        if self.landmarks:
            return "transfer angle, magnified" if self.title == ANGLE else self.title
        return f"{self.title}, uneven steps" if self.spacing == "listed" and len(self.values) > 2 else self.title

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The outer edges. Listed values have none, so their axis runs from zero to one."""
        if self.spacing == "listed":
            return 0.0, 1.0
        first, last = self._straightened(self.values[[0, -1]])
        margin = (last - first) / (len(self.values) - 1) / 2
        return (
            (10 ** (first - margin), 10 ** (last + margin))
            if self.spacing == "log"
            else (first - margin, last + margin)
        )

    def fraction(self, values: Floats) -> Floats:
        """Find how far along the axis each value lies. It is NaN off a listed axis."""
        if self.landmarks:
            along = magnified_fraction(self.values, self.landmarks, values)
        elif self.spacing == "listed":
            centres = (np.arange(len(self.values)) + 0.5) / len(self.values)
            along = np.interp(values, self.values, centres, left=np.nan, right=np.nan)
        else:
            low, high = self._straightened(np.array(self.limits))
            along = (self._straightened(values) - low) / (high - low)
        return along

    @cached_property
    def ticks(self) -> dict[float, str]:
        """Labels by value."""
        if self.names:
            return dict(list(zip(self.values.tolist(), self.names, strict=True))[:: math.ceil(len(self.names) / 4)])
        if self.landmarks:
            return magnified_ticks(self.values, self.landmarks, "°" if self.title == ANGLE else "")
        if self.spacing == "listed":
            return _listed_ticks(self.values)
        low, high = self.limits
        if self.title == ANGLE and self.spacing == "linear" and high - low > 200:
            return {
                min(max(angle, low), high): str(angle) for angle in range(0, 361, 90) if low - 1 <= angle <= high + 1
            }
        return round_ticks(low, high, log=self.spacing == "log")

    def _straightened(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log10(values) if self.spacing == "log" else values


def round_ticks(low: float, high: float, log: bool, most: int = 5) -> dict[float, str]:
    if log:
        powers = range(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
        stride = max(1, math.ceil(len(powers) / most))
        marked = [power for power in powers if power % stride == 0]
        if len(marked) >= 2:
            plain = max(map(abs, marked)) <= 3
            return {10.0**power: f"{10.0**power:g}" if plain else power_of_ten(power) for power in marked}
        nearby = (float(f"{lead}e{power}") for power in range(powers.start - 1, powers.stop) for lead in (1, 2, 5))
        if len(values := [value for value in nearby if low <= value <= high]) >= 2:
            return {value: f"{value:g}" for value in values}
    for bins in range(most - 1, 0, -1):
        values = [float(value) for value in MaxNLocator(bins, steps=(1, 2, 5, 10)).tick_values(low, high)]
        ticks = {value: f"{value + 0:.13g}" for value in values if low <= value <= high}
        if _fits(ticks):
            break
    return ticks


def _listed_ticks(values: Floats) -> dict[float, str]:
    for count in range(min(len(values), 7), 0, -1):
        chosen = values[:: math.ceil(len(values) / count)].tolist()
        digits = next(digits for digits in range(4, 18) if len({f"{x:.{digits}g}" for x in chosen}) == len(chosen))
        ticks = {value: min(f"{value:.{max(digits, 10)}g}", f"{value:.{digits}g}", key=len) for value in chosen}
        if _fits(ticks):
            break
    return ticks


def _fits(ticks: dict[float, str]) -> bool:
    return len(ticks) * (max(map(len, ticks.values()), default=0) + 1) <= _LABEL_ROOM


def _even(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.ptp(steps) < 1e-3 * steps.mean())
