"""From the ratios that a routine's answers imply to the exact units and `mu` that it has inside."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement

from lambertbench._check.learning.recognition import Fit
from lambertbench._check.learning.trial_problems import AU_KM, DAY, SYSTEMS, System
from lambertbench._interface.units import SolverUnits

_NEAR = 0.04
"""A rough solver's ratios may be off by this much, while no two units in use are so close."""
_TIMES = (1.0, DAY, 3600.0, 60.0, 365.25 * DAY, 365.25, 1 / 365.25, 1 / DAY, 1 / 3600, 1 / 60, 1e-3)
_LENGTHS = (1.0, 1e3, 1e-3, AU_KM, 1e3 * AU_KM, 6378.137)
_MASSES = (1.0, 6.6743e-11, 6.6743e-20, 1e9, 1e-9)
_KNOWN_MU = (
    *dict.fromkeys(system.mu for system in SYSTEMS),
    *(398600.0, 398600.4415, 398600.5, 3.986e14, 1.327e11, 1.327e20, 1.32712440041939e11, 0.01720209895**2),
)
_NUMBER = re.compile(
    r"(?<![\w.])(\d[\d_]*\.?\d*|\.\d+)(?:[eEdD]([-+]?\d+)|\s*\*\s*\(?10\.?0?\s*(?:\*\*|\^)\s*\(?([-+]?\d+))?"
)


def constants_in(texts: Iterable[str]) -> list[float]:
    found = (float(f"{m[1].replace('_', '')}e{m[2] or m[3] or 0}") for text in texts for m in _NUMBER.finditer(text))
    return [number for number in dict.fromkeys(found) if 0 < number < math.inf]


def systems_for(constants: Sequence[float]) -> list[System]:
    """Return the usual systems; then, in case it has a `mu` of its own, one for each large constant in its source."""
    # A multiple of 60 is a time. At the radius chosen, an orbit takes a few hours, as it does near a planet.
    odd = [mu for mu in constants if mu > 1e3 and mu % 60 and all(abs(mu / s.mu - 1) > 0.5 for s in SYSTEMS)]
    return [*SYSTEMS, *(System(f"mu = {mu:g}", mu, 120 * mu ** (1 / 3)) for mu in odd[:6])]


def units_of(fit: Fit, tried: SolverUnits, constants: Sequence[float]) -> SolverUnits | None:
    """Return the simplest units that explain a fit, or None if its time is in no unit that anyone uses.

    In the units of `mu`, let its positions be in L, its time in T and its velocities in V. Then the fit's `mu` is the
    true one over L·V², and its time ratio is T·V / L.
    """
    measured = None
    for length, time, velocity in _scales(fit, constants):
        units = replace(tried, length=length, time=time, velocity=velocity)
        mu, doubt = fit.mu * length * velocity**2, 10 * max(fit.mu_scatter, 1e-14)
        if tried.mu is None:
            if mass := next((each for each in _MASSES if abs(mu / each - 1) < _NEAR), None):
                return replace(units, mass=mass if mass == 1 else _nearest(mu, [*constants, mass], _NEAR) or mass)
            continue
        products = (a * b for a, b in combinations_with_replacement(constants[:400], 2))
        bias = 10 * abs(fit.time * length / time / velocity - 1)
        known = _nearest(mu, constants, doubt) or _nearest(mu, products, min(doubt, 1e-9))
        known = known or _nearest(mu, _KNOWN_MU, doubt)
        rough = min(doubt + bias, _NEAR)
        if known := known or _nearest(mu, constants, rough) or _nearest(mu, _KNOWN_MU, rough):
            return replace(units, mu=known)
        digits = next(n for n in range(1, 18) if abs(float(f"{mu:.{n}g}") / mu - 1) <= max(fit.mu_scatter, 2e-15))
        measured = measured or replace(units, mu=float(f"{mu:.{digits}g}"))
    return measured


def _scales(fit: Fit, constants: Sequence[float]) -> Iterator[tuple[float, float, float]]:
    """Yield the sizes of its units of length, time and velocity that agree with the time ratio."""
    for length in _variants(_LENGTHS, constants):
        for time in _variants(_TIMES, constants):
            for velocity in dict.fromkeys((1.0, length / time, 1e3, 1e-3, DAY / AU_KM)):
                if abs(fit.time * length / time / velocity - 1) < (_NEAR if length == velocity == 1 else _doubt(fit)):
                    yield length, time, velocity
    for unit in constants:  # a time unit or a velocity unit of its own
        for time, velocity in ((unit, 1.0), (1 / unit, 1.0), (1.0, 1 / unit), (1.0, DAY / unit), (DAY, 1 / unit)):
            if abs(math.log(unit)) > 2 and abs(fit.time / time / velocity - 1) < _doubt(fit):
                yield 1.0, time, velocity


def _doubt(fit: Fit) -> float:
    return min(max(20 * fit.time_scatter, 1e-7), _NEAR)


def _variants(sizes: Sequence[float], constants: Sequence[float]) -> list[float]:
    """Its source may have a year or an astronomical unit of its own, which is tried first."""
    exact = (1.0, DAY, 3600.0, 60.0, 1e3, 1e-3)
    near = ([] if size in exact else [each for each in constants if abs(each / size - 1) < 5e-3] for size in sizes)
    return [variant for size, own in zip(sizes, near, strict=True) for variant in dict.fromkeys([*own, size])]


def _nearest(value: float, candidates: Iterable[float], within: float) -> float | None:
    best = min(candidates, key=lambda each: abs(each / value - 1), default=None)
    return best if best is not None and abs(best / value - 1) <= within else None
