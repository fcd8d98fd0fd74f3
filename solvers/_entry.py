"""What a solver declares about itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Domain:
    """The problems that a solver claims. The others are not put to it, and count as ``unsupported``.

    Parameters
    ----------
    max_revs : int, optional
        The most complete revolutions. By default, any number.
    long_way : bool
        Whether it takes transfer angles over 180°.
    opposite : bool
        Whether it takes exactly 180°, in the plane given by `normal`.
    hyperbolas : bool
        Whether it takes flight times at or under the parabolic one.
    angle_deg : (float, float)
        The least and the greatest transfer angle.

    Examples
    --------
    >>> import lambertbench as lb
    >>> print(lb.Domain(max_revs=0, hyperbolas=False))
    no full revolution, ellipses only
    """

    max_revs: int | None = None
    long_way: bool = True
    opposite: bool = True
    hyperbolas: bool = True
    angle_deg: tuple[float, float] = (0.0, 360.0)

    def __str__(self) -> str:
        low, high = self.angle_deg
        limits = {
            "no full revolution" if self.max_revs == 0 else f"revs ≤ {self.max_revs}": self.max_revs is not None,
            "short way only": not self.long_way,
            "not exactly 180°": not self.opposite,
            "ellipses only": not self.hyperbolas,
            f"{low:g}° to {high:g}°": (low, high) != (0, 360),
        }
        return ", ".join(words for words, applies in limits.items() if applies) or "every problem"


TIGHT = {"maxiter": 250, "atol": 1e-13, "rtol": 1e-13}
"""These settings leave room for the slowest method, and ask for nearly every digit that a double has."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    code: str
    """This module has `kernel` (in the plane) or `solve` (in space), and perhaps a vectorised `solve_rows`."""
    citation: str
    domain: Domain
    columns: tuple[str, ...]
    """The kernel records these: the free variable, the residual, then the method's own quantities."""
    guesses: int = 1
    """So many of the recorded rows are starting guesses."""
    defaults: Mapping[str, Any] = field(default_factory=TIGHT.copy)
    """These are the solver's settings, by name."""
