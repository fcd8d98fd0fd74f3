"""What fails a comparison. `--help` shows these without loading numpy."""

import math
from collections.abc import Iterable
from enum import StrEnum
from numbers import Real

from lambertbench.solvers._face import BadInputError

ERROR_FACTOR = 4.0
"""An error must be so many times the solver's noise to count: more than other roundings alone will give."""
TIME_RATIO = 1.5
"""On a shared machine, a smaller change of time cannot be told from noise."""


class Measure(StrEnum):
    OUTCOMES = "outcomes"
    ACCURACY = "accuracy"
    ITERATIONS = "iterations"
    JACOBIANS = "jacobians"
    TIME = "time"


class Gate:
    def __init__(
        self,
        factor: float = ERROR_FACTOR,
        time_ratio: float = TIME_RATIO,
        fail_on_time: bool = False,
        ignore: str | Iterable[str] = (),
    ) -> None:
        for name, value in (("factor", factor), ("time ratio", time_ratio)):
            if not isinstance(value, Real) or not 1 < float(value) < math.inf:
                raise BadInputError(f"the {name} must be a number over 1, not {value!r}")
        ignored = [ignore] if isinstance(ignore, str) or not isinstance(ignore, Iterable) else list(ignore)
        if unknown := [word for word in ignored if word not in list(Measure)]:
            raise BadInputError(f"ignore takes {', '.join(Measure)}, not {unknown[0]!r}")
        self.factor, self.time_ratio = float(factor), float(time_ratio)
        self.measures = [each for each in Measure if each not in ignored and (fail_on_time or each is not Measure.TIME)]
