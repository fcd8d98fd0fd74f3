"""From pixels to colours. One scale serves every solver and plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import seaborn as sns
from matplotlib.colors import to_rgba_array

from lambertbench._core.outcomes import GOOD
from lambertbench._core.text import duration, power_of_ten
from lambertbench.reports._maps.axis_scale import round_ticks
from lambertbench.reports._maps.planes import REFERENCE, Plane
from lambertbench.reports._outcomes import CODES, COLOURS, MISSED, NAMES, among
from lambertbench.reports._statistics.rows import Array, log_of

QUANTITIES = {
    "error": "relative velocity error",
    "loss": "loss (error over that of rounding the inputs)",
    "outcome": "outcome",
    "iterations": "iterations",
    "seconds": "time per solve",
    "seconds_per_iteration": "time per iteration",
    "condition": "condition number",
}
SHADES = 64
"""Two ramps of so many shades, and the outcomes, fit the one byte that a pixel has."""
_COOL = ("#c9f4f4", "#6fcdec", "#359ada", "#2560bd", "#221f7d")
_WARM = ("#fdb04e", "#ee6428", "#c21a15", "#7a0403")
_EXTREMES = {"error": (1e-17, 1e-12, 1.0), "loss": (0.1, 1e3, 1e16), "condition": (1.0, 100.0, 1e16)}
"""The least that a scale starts from, and the least and the most that it reaches: rounding noise must look harmless."""


@dataclass(frozen=True)
class Ramp:
    """Values beyond its ends take the end's colour."""

    label: str
    low: float
    high: float
    log: bool
    ticks: dict[float, str]

    def fraction(self, values: Array) -> Array:
        straighten = log_of if self.log else np.asarray
        low, high = straighten(np.array([self.low, self.high]))
        along: Array = np.clip((straighten(values) - low) / (high - low), 0, 1)
        return along


@dataclass(frozen=True)
class ColourScale:
    quantity: str
    good: Ramp | None
    missed: Ramp | None
    """This ramp is for failures that have a size. Its colours are never those of `good`."""
    note: str = ""
    """The end of its title."""

    @property
    def ramps(self) -> list[tuple[Ramp, tuple[str, ...], int]]:
        """Each ramp, with the outcomes that it colours and where its shades start in the palette."""
        both = ((self.good, GOOD, len(NAMES)), (self.missed, MISSED, len(NAMES) + SHADES))
        return [(ramp, outcomes, start) for ramp, outcomes, start in both if ramp]

    def title(self, ramp: Ramp) -> str:
        return f"{self.quantity}, where {ramp.label}" if ramp.label else QUANTITIES[self.quantity] + self.note

    def shades(self, pixels: Array) -> Array:
        """Give each pixel's position in the palette."""
        outcome = pixels["outcome"]
        shades: Array = outcome.copy()
        if self.quantity != "outcome":
            values = values_of(pixels, self.quantity)
            shades[among(outcome, GOOD)] = CODES["unmeasured"]
            for ramp, outcomes, start in self.ramps:
                shaded = among(outcome, outcomes) & ~np.isnan(values)
                shades[shaded] = start + np.rint(ramp.fraction(values[shaded]) * (SHADES - 1))
        return shades


@cache
def palette() -> Array:
    """RGBA bytes: the outcomes, then the cool shades, then the warm."""
    colours = [*COLOURS.values(), *sns.blend_palette(_COOL, SHADES), *sns.blend_palette(_WARM, SHADES)]
    return np.asarray(np.rint(to_rgba_array(colours) * 255), np.uint8)


def values_of(pixels: Array, quantity: str) -> Array:
    if quantity != "seconds_per_iteration":
        return pixels[quantity]
    each: Array = pixels["seconds"] / np.where(pixels["iterations"] > 0, pixels["iterations"], np.nan)
    return each


def layers_for(plane: Plane, quantity: str) -> list[str]:
    return [REFERENCE] if quantity == "condition" else [s for s in plane.solvers if s not in plane.unasked]


def colour_scale(planes: Sequence[Plane], quantity: str) -> ColourScale:
    if quantity == "outcome":
        return ColourScale(quantity, None, None)
    layers = [plane.layers[solver].pixels for plane in planes for solver in layers_for(plane, quantity)]

    def ramp(label: str, outcomes: tuple[str, ...]) -> Ramp | None:
        parts = [values_of(pixels, quantity)[among(pixels["outcome"], outcomes)] for pixels in layers]
        values = np.concatenate(parts) if parts else np.empty(0)
        values = values[~np.isnan(values)]
        return _ramp(label, quantity, values, outcomes) if values.size else None

    if quantity in ("error", "loss"):
        return ColourScale(quantity, ramp("correct", GOOD), ramp("failed", MISSED))
    return ColourScale(quantity, ramp("", GOOD), None)


def _ramp(label: str, quantity: str, values: Array, outcomes: tuple[str, ...]) -> Ramp:
    if quantity == "iterations":
        most = float(values.max())
        low, high, log = (1.0, most, True) if most > 20 else (0.0, max(most, 4.0), False)
        return Ramp(label, low, high, log, round_ticks(low, high, log, most=6))
    # A few stray values should not use up the scale. They stand out all the more in its last colour.
    least, most = np.quantile(values[:: 1 + len(values) // 200_000], (0.001, 0.999), method="nearest").tolist()
    if quantity in _EXTREMES:
        floor, reach, ceiling = _EXTREMES[quantity]
        low = 10.0 ** math.floor(math.log10(min(max(least, floor), ceiling / 100)))
        high = 10.0 ** math.ceil(math.log10(min(max(most, reach, low * 100), ceiling)) - 1e-9)
        high = ceiling if outcomes == MISSED else high
        ticks = round_ticks(low, high, log=True, most=4)
        if values.max() > high:
            ticks = {value: text for value, text in ticks.items() if value < low * (high / low) ** 0.72}
            ticks[high] = f"≥{high:g}" if 1 <= high <= 1000 else f"≥{power_of_ten(round(math.log10(high)))}"
        return Ramp(label, low, high, True, ticks)
    low, high = max(least, 1e-10) / 1.2, max(most, 1e-10) * 1.2
    return Ramp(label, low, high, True, {value: duration(value) for value in round_ticks(low, high, log=True)})
