"""The error that counts as correct: a relative one, or a speed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NotRequired, TypedDict

from lambertbench._core.text import compact

DEFAULT_TOLERANCE = 1e-9
_SPEED_UNITS = (("km/s", 1e3), ("m/s", 1.0), ("mm/s", 1e-3))


@dataclass(frozen=True, order=True)
class Speed:
    """A bound on the error at each end, for problems in km and s. It makes no allowance for a sharp answer."""

    m_s: float

    def __str__(self) -> str:
        unit, size = next((pair for pair in _SPEED_UNITS if self.m_s >= pair[1]), _SPEED_UNITS[-1])
        return f"{compact(self.m_s / size)} {unit}"


Tolerance = float | Speed


class _Stored(TypedDict):
    tolerance: float
    tolerance_m_s: NotRequired[float]


def tolerance_in_words(tolerance: Tolerance) -> str:
    return str(tolerance) if isinstance(tolerance, Speed) else f"{tolerance:g}"


def relative_or_default(tolerance: Tolerance) -> float:
    """Give the tolerance for problems of our own that have no units, to which a speed cannot apply."""
    return DEFAULT_TOLERANCE if isinstance(tolerance, Speed) else tolerance


def tolerance_fields(tolerance: Tolerance) -> _Stored:
    """Give the keys under which a run or a baseline stores it. With a speed, no relative error is allowed for."""
    return (
        {"tolerance": 0.0, "tolerance_m_s": tolerance.m_s} if isinstance(tolerance, Speed) else {"tolerance": tolerance}
    )


def stored_tolerance(record: Mapping[str, Any]) -> Tolerance:
    return Speed(record["tolerance_m_s"]) if record.get("tolerance_m_s") else float(record["tolerance"])
