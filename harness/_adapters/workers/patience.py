"""How long a call is waited for, and whether one that was stopped is made again with more time."""

from dataclasses import dataclass

_LONGEST_SECONDS, _SECONDS_ONCE_HUNG = 15.0, 2.0
"""A second try gets the first of these. Once the solver is known to hang, each further hang must cost less."""
_MARGIN = 4
"""A busy machine may make a call take this many times as long."""


@dataclass
class Patience:
    seconds: float
    """This is the limit on a first try."""
    tries_again: bool = False
    hangs: int = 0
    """So many calls have outlasted a second try."""
    _slowest: float = 0.0

    @property
    def second_try(self) -> float:
        return max(_SECONDS_ONCE_HUNG if self.hangs else _LONGEST_SECONDS, _MARGIN * max(self._slowest, self.seconds))

    def note_second_try(self, seconds: float | None) -> None:
        """`seconds` is None if it was stopped again. Otherwise others will be as slow, and need not be made twice."""
        if seconds is None:
            self.hangs += 1
        elif seconds > self._slowest:
            self._slowest, self.seconds = seconds, max(self.seconds, float(f"{2 * seconds:.2g}"))
