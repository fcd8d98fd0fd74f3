"""Inside a worker: timing a numba plug-in in a compiled loop, as the built-in solvers are timed."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from lambertbench._adapters.python.arguments import Column
from lambertbench._adapters.workers.shared_buffer import Gauge
from lambertbench._core.problems import Floats
from lambertbench.solvers._face import clock_address, nanoseconds

_CALLS = int(Gauge.CALLS)
_SAMPLES = 2
"""Each call is timed this often, and the least time counts, since a sample may hold an interrupt."""
_CLOCK_READINGS = 64
"""The cost of reading the clock is the mean of this many readings, which together span many ticks."""


def compiled_times(
    dispatcher: Any, arguments: Sequence[Any], rows: NDArray[np.intp], gauges: NDArray[np.int64]
) -> tuple[Floats, Floats]:
    """Time these rows. Returns the seconds of each call alone, and its share of one plain pass."""
    alone, share = np.full((2, len(rows)), np.inf)
    sink = np.empty(1, np.intp)
    # numba gives a word, or a `normal` that is absent, a type of its own. So rows are timed in groups that share those.
    kinds = np.column_stack([_kind(each.values[rows]) for each in arguments if isinstance(each, Column)])
    groups = kinds @ 8 ** np.arange(kinds.shape[1])  # no argument has as many as 8 kinds
    for group in np.unique(groups):
        members = groups == group
        chosen, seconds = rows[members], np.empty(members.sum())
        for sample in range(_SAMPLES + 1):
            given = [_narrowed(each, chosen) for each in arguments]  # copies, since it may write to them
            loop = _loop(dispatcher, tuple(isinstance(each, Column) for each in given))
            values = tuple(each.values if isinstance(each, Column) else each for each in given)
            total = loop(values, clock_address(), sink.ctypes.data, gauges, seconds, sample < _SAMPLES)
            alone[members] = np.minimum(alone[members], seconds)
        share[members] = total / len(chosen)
    return alone, share


def _kind(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind == "U":
        return np.unique(values, return_inverse=True)[1]
    return np.isnan(values[:, 0]).astype(int) if values.ndim == 2 else np.zeros(len(values), int)


def _narrowed(argument: Any, rows: NDArray[np.intp]) -> Any:
    if not isinstance(argument, Column):
        return argument
    values = argument.values[rows]
    if values.dtype.kind == "U":
        return str(values[0])
    return None if values.ndim == 2 and np.isnan(values[0, 0]) else Column(values)


@cache
def _loop(dispatcher: Any, varies: tuple[bool, ...]) -> Any:
    """Compile a loop that calls the plug-in on each row. `varies` says which of its arguments are columns."""
    # numba cannot loop over a tuple of mixed types to build another, so the picking is written out.
    picks = "".join(f"values[{place}][row], " if each else f"values[{place}], " for place, each in enumerate(varies))
    arguments_at: Callable[..., Any] = numba.njit(inline="always")(eval(f"lambda values, row: ({picks})"))

    # Under Python 3.13, numba's `try` catches nothing if it is inside the loop itself.
    @numba.njit(forceinline=True)  # type: ignore[untyped-decorator]
    def call(arguments: Any, sink: int) -> None:
        try:
            _keep(dispatcher(*arguments), sink)
        except Exception:  # a refusal is timed like an answer
            return

    def loop(values: Any, clock: int, sink: int, gauges: Any, seconds: Any, one_by_one: bool) -> float:
        start = last = nanoseconds(clock)
        for _ in range(_CLOCK_READINGS):
            last = nanoseconds(clock)
        reading, start, before = (last - start) / _CLOCK_READINGS, last, last
        for row in range(len(seconds)):
            gauges[_CALLS] += 1
            call(arguments_at(values, np.uint64(row)), sink)
            if one_by_one:
                last = nanoseconds(clock)
                seconds[row], before = 1e-9 * max(last - before - reading, 1.0), last
        return float(1e-9 * (nanoseconds(clock) - start))

    return numba.njit(loop)


def _keep_alive(typing: Any, result: Any, sink: Any) -> Any:
    """Store a result, and publish its address in the word at `sink`, so that the optimiser cannot drop the call."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value, address = arguments
        with builder.goto_entry_block():
            place = builder.alloca(value.type)
        builder.store(value, place)
        word = address.type
        builder.store(builder.ptrtoint(place, word), builder.inttoptr(address, word.as_pointer()))
        builder.fence("seq_cst", "singlethread")  # which costs no instruction

    return types.none(result, sink), generate


_keep = intrinsic(_keep_alive)
