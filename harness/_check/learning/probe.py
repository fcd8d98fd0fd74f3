"""Trial calls of a routine, within a budget for those that hang. This is all that learning knows of a solver."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from time import monotonic

from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.results import INTERRUPTED, CallResult
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.workers.pool import Pool
from lambertbench._adapters.workers.process import WorkerDiedError
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.answers import Reply
from lambertbench._interface.solver import Limits

TryCall = Callable[[str, Convention, Calls, float], CallResult]
"""This makes one call of the routine of that name, allows it so many seconds, and reports all that came back."""

# A first call may import much. After it the limit follows the routine's own speed, since a wrong guess often hangs.
_FIRST_SECONDS, _LEAST_SECONDS, _MOST_SECONDS = 6.0, 0.4, 24.0
_TIMES_THE_LAST_CALL, _FASTEST_FALL = 20, 3
_SECOND_TRY_SECONDS, _MOST_SECOND_TRIES = 6.0, 2
"""A call that was stopped is made again, in case it was only slow, until so many have hung a second time."""


class RoutineProbe:
    def __init__(
        self,
        location: Location,
        contents: Contents,
        try_call: TryCall,
        sources: Sequence[str],
        known: Convention | None = None,
    ) -> None:
        """`sources` are the texts of the user's own files. `known` is the convention, if none need be learnt."""
        self.location, self.contents, self.sources, self.known = location, contents, sources, known
        self._try_call, self._patience = try_call, _FIRST_SECONDS
        self._second_tries, self._least_seconds = _MOST_SECOND_TRIES, _LEAST_SECONDS
        self.calls = 0
        self.lost_seconds = 0.0
        """Hangs and crashes have cost this much."""

    def call(self, name: str, convention: Convention, problems: Problems, most_hangs: int = 1) -> list[CallResult]:
        """The problems are in the routine's own units. After so many hangs and crashes, the rest are not asked."""
        calls, results = convention.calls(problems, geometry_of(problems), {}), list[CallResult]()
        patience = self.location.language.trial_timeout or self._patience
        for row in range(len(calls)):
            if most_hangs <= 0:
                results.append(CallResult(error="it was not asked", kinds=(INTERRUPTED,)))
                continue
            began, self.calls = monotonic(), self.calls + 1
            result = self._try_call(name, convention, calls[row : row + 1], patience)
            lost_seconds = monotonic() - began
            if result.error == INTERRUPTED and self._second_tries and patience < _SECOND_TRY_SECONDS:
                result = self._try_call(name, convention, calls[row : row + 1], _SECOND_TRY_SECONDS)
                if result.error == INTERRUPTED:
                    self._second_tries -= 1
                else:
                    patience = self._least_seconds = max(self._least_seconds, patience, 2 * result.seconds)
            shorter = max(self._patience / _FASTEST_FALL, self._least_seconds)
            if INTERRUPTED in result.kinds:
                if result.error == INTERRUPTED:
                    result = result._replace(error=f"no answer within {patience:.2g} s")
                self.lost_seconds, most_hangs = self.lost_seconds + lost_seconds, most_hangs - 1
                self._patience = shorter
            elif result.error is None:
                self._patience = min(max(_TIMES_THE_LAST_CALL * result.seconds, shorter), _MOST_SECONDS)
            results.append(result)
        return results


@contextmanager
def probe_in_worker(location: Location) -> Iterator[RoutineProbe]:
    """Load the routine's file in a worker process, or raise BadInputError."""
    with closing(Pool(location, {}, Limits())) as pool:

        def try_call(name: str, convention: Convention, call: Calls, seconds: float) -> CallResult:
            try:
                result: CallResult = pool.ask("try_calls", name, convention, call, seconds, seconds=seconds)[0]
            except WorkerDiedError as death:
                error = INTERRUPTED if death.reply == Reply.TIMED_OUT else str(death)
                return CallResult(error=error, kinds=(INTERRUPTED,))
            return result

        pool.warms_up = False
        description = pool.start()
        assert pool.code
        texts = [content.decode(errors="replace") for content in pool.code.own_files.values() if b"\0" not in content]
        yield RoutineProbe(location, description.contents, try_call, texts, description.convention)
