"""A solver's settings, checked."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

from lambertbench.solvers._catalog import BUILT_IN
from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.kernel import Settings
from lambertbench.solvers._status import BadInputError

_MOST = 2**62
"""A count must fit a 64-bit integer, with room to be added to."""
_LARGEST = 1e308
"""A larger integer might not convert to a double."""


def entry_of(name: str) -> Entry:
    if name not in BUILT_IN:
        raise BadInputError(f"unknown solver {name!r}; the built-in ones are {', '.join(BUILT_IN)}")
    return BUILT_IN[name]


def check_settings(name: str, settings: Mapping[str, Any] | None) -> Settings:
    """Return the solver's defaults, overridden by `settings`."""
    defaults = entry_of(name).defaults
    for key in settings or ():
        if key not in defaults:
            raise BadInputError(f"{name} has no setting {key!r}; it has {', '.join(defaults)}")
    chosen = {**defaults, **(settings or {})}
    return Settings(
        whole_number("maxiter", chosen["maxiter"], 1),
        tolerance("atol", chosen["atol"]),
        tolerance("rtol", chosen["rtol"]),
        *_start(chosen.get("p_start")),
    )


def whole_number(key: str, value: Any, least: int) -> int:
    whole = isinstance(value, int | Integral) or (_is_number(value) and float(value).is_integer())
    if isinstance(value, bool) or not whole or not least <= int(value) <= _MOST:
        raise BadInputError(f"{key} must be a whole number from {least} to 2**62, not {value!r}")
    return int(value)


def tolerance(key: str, value: Any) -> float:
    if not _is_number(value) or value < 0:
        raise BadInputError(f"{key} must be a finite number that is not negative, not {value!r}")
    return float(value)


def _start(value: Any) -> tuple[float, float]:
    if value is None:
        return math.nan, math.nan
    try:
        p0, p1 = value
    except (TypeError, ValueError):
        p0 = p1 = None
    if not (_is_number(p0) and _is_number(p1) and p0 > 0 and p1 > 0 and p0 != p1):
        raise BadInputError(f"p_start must be two different positive numbers, not {value!r}")
    return float(p0), float(p1)


def _is_number(value: Any) -> bool:
    real = isinstance(value, float | Real) and not isinstance(value, bool)
    return real and bool(abs(value) < math.inf) and abs(int(value)) < _LARGEST
