"""Trial calls of a routine, in a worker, within a budget for those that hang."""

from time import monotonic

from lambertbench._adapters.python.signature import PluginConvention
from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.location import RoutineLocation
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult
from lambertbench._adapters.workers.pool import Pool
from lambertbench._adapters.workers.process import WorkerDiedError
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import Limits

_FIRST_SECONDS, _LEAST_SECONDS = 6.0, 0.4
_JULIA_SECONDS = 15.0
"""It compiles anew for each type of argument, and does not say when."""


class RoutineProbe:
    def __init__(self, location: RoutineLocation) -> None:
        """Load the routine's file, or raise BadInputError."""
        self.location, self._pool = location, Pool(location, {}, Limits())
        self._pool.warms_up = False
        try:
            description = self._pool.start()
        except BaseException:
            self.close()
            raise
        assert description.contents
        assert self._pool.code
        assert not isinstance(description.convention, PluginConvention)
        self.contents, self.code, self.known = description.contents, self._pool.code, description.convention
        self.name = location.name or next((each.name for each in self.contents.signatures), None)
        self.lost_seconds, self.calls = 0.0, 0
        """What hangs and crashes have cost, and how many calls were made."""
        self._patience = _FIRST_SECONDS

    def close(self) -> None:
        self._pool.close()

    def call(self, name: str, convention: Convention, problems: Problems, most_hangs: int = 1) -> list[CallResult]:
        """The problems are in the routine's own units. After so many hangs and crashes, the rest are not asked."""
        calls, results = convention.job(problems, geometry_of(problems), {}), list[CallResult]()
        patience = _JULIA_SECONDS if self.location.language == "Julia" else self._patience
        for row in range(len(calls)):
            if most_hangs <= 0:
                results.append(CallResult(error="it was not asked", kinds=(INTERRUPTED,)))
                continue
            began, self.calls = monotonic(), self.calls + 1
            try:
                one = calls[row : row + 1]
                [result] = self._pool.ask("try_calls", name, convention, one, patience, seconds=patience)
            except WorkerDiedError as death:
                result = CallResult(error=None if death.reply == Reply.TIMED_OUT else str(death), kinds=(INTERRUPTED,))
            if INTERRUPTED in result.kinds:
                is_crash = result.error and not result.error.startswith(INTERRUPTED)
                result = result if is_crash else result._replace(error=f"no answer within {patience:.2g} s")
                self.lost_seconds, most_hangs = self.lost_seconds + monotonic() - began, most_hangs - 1
                self._patience = min(self._patience, max(self._patience / 3, _LEAST_SECONDS))
            elif result.error is None:
                self._patience = min(max(20 * result.seconds, _LEAST_SECONDS, self._patience / 3), 4 * _FIRST_SECONDS)
            results.append(result)
        return results
