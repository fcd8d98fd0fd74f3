"""Inside a worker: calling a plug-in, with the clock round the call alone."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import repeat
from statistics import fmean, median
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lambertbench._adapters.python.compiler_events import watch_compiler
from lambertbench._adapters.python.loading import loaded_code
from lambertbench._adapters.python.location import Code
from lambertbench._adapters.python.returned import Returned, as_stored, jacobian_in, reply_to, understand
from lambertbench._adapters.python.signature import Job, extra_parameters
from lambertbench._adapters.workers.shared_buffer import MESSAGE_BYTES, NUMBERS, Gauge, SharedBuffer
from lambertbench._core.problems import Floats
from lambertbench._interface.answers import Reply
from lambertbench._interface.calibration import calibration_seconds

_SECONDS_BETWEEN_CALIBRATIONS = 0.005
_SLOW_CALL_SECONDS = 2e-4
"""Python's part in a call as long as this is about a hundredth, and not worth three more passes."""


class Caller:
    def __init__(self, function: Callable[..., Any], batch: bool, buffer: SharedBuffer) -> None:
        self._function, self._batch, self._buffer = function, batch, buffer
        self._parameters = extra_parameters(function)
        self._dispatcher = None if batch else _numba_dispatcher(function)
        self.called = "batch" if batch else "native" if self._dispatcher else "python"
        self._warning = ""
        self._compilations = 0
        self._watching = False
        self._calibrations: list[float] = []

    def run(self, job: Job) -> None:
        """Answer into the shared buffer. A call during which numba compiled something is made again, for its time."""
        self._watching = self._watching or watch_compiler("numba:compiler_lock", self._on_compiler)
        self._calibrations = [calibration_seconds()]
        with warnings.catch_warnings():
            _show_every_warning()
            warnings.showwarning = self._keep_warning
            (self._run_batch if self._batch else self._run_each)(job, 0, len(job))
            if self._dispatcher and job.timed:
                self._time_in_compiled_loop(job)
        self._buffer.gauges[Gauge.CALIBRATION] = round(1e9 * median([*self._calibrations, calibration_seconds()]))

    def jacobians(self, job: Job) -> Floats:
        """Untimed. NaN where it raises, or returns none."""
        self._watching = self._watching or watch_compiler("numba:compiler_lock", self._on_compiler)
        job, found = replace(job, constants={**job.constants, "jacobian": True}), np.full((len(job), 6, 7), np.nan)
        waiting = [(0, len(job))] if self._batch else [(row, row + 1) for row in reversed(range(len(job)))]
        while waiting:
            start, stop = waiting.pop()
            spread = (lambda column: column) if self._batch else (lambda column: next(iter(_each(column))))
            positional, named = self._arguments(job[start:stop], spread, lambda value: value)
            self._buffer.gauges[Gauge.ROW] = start
            self._buffer.gauges[Gauge.CALLS] += 1
            try:
                shape = (stop - start, 6, 7) if self._batch else (6, 7)
                found[start:stop] = jacobian_in(self._function(*positional, **named), shape)
            except BaseException:
                if stop - start > 1:
                    waiting += [(middle := (start + stop) // 2, stop), (start, middle)]
        return found

    def code(self) -> Code:
        return loaded_code()

    def empty_call_seconds(self) -> float | None:
        """What our clock gives for a function with as many parameters that does nothing."""
        if self.called != "python":
            return None
        arguments, options, times = (0.0,) * (4 + len(self._parameters)), dict[str, Any](), []
        nothing = eval(f"lambda {', '.join(f'_{place}' for place in range(len(arguments)))}: None")
        for _ in range(300):
            began = perf_counter()
            nothing(*arguments, **options)
            times.append(perf_counter() - began)
        return float(f"{fmean(sorted(times)[:270]):.2g}")  # a mean, since the clock may tick more slowly than this

    def _time_in_compiled_loop(self, job: Job) -> None:
        """The answers stand as Python got them. Their times are replaced, or dropped if that cannot be done."""
        from lambertbench._adapters.python.compiled_clock import Column, compiled_times  # loads numba

        records = self._buffer.records[: len(job)]
        rows = np.flatnonzero(np.isin(records["reply"], (Reply.ANSWERED, Reply.REFUSED)))
        if not rows.size or np.median(records["seconds"][rows]) > _SLOW_CALL_SECONDS:
            return
        records["seconds"] = np.nan
        arguments, _ = self._arguments(job, Column, lambda value: value)
        with suppress(Exception):
            times = compiled_times(self._dispatcher, arguments, rows, np.frombuffer(self._buffer.gauges, np.int64))
            records["seconds"][rows], self._buffer.shares[rows] = times

    def _run_each(self, job: Job, start: int, stop: int, may_repeat: bool = True) -> None:
        records, gauges, function = self._buffer.records, self._buffer.gauges, self._function
        store, memory, size = NUMBERS.pack_into, self._buffer.record_bytes, records.itemsize
        messages = records["message"]
        positional, named = self._arguments(job[start:stop], _each, repeat)
        keywords = (dict(zip(named, values, strict=True)) for values in zip(*named.values(), strict=False))
        calls = zip(range(start, stop), zip(*positional, strict=False), keywords if named else repeat({}), strict=False)
        # All that the loop needs is local, since it would take as long to look up as to use.
        calls_gauge, row_gauge, answered = int(Gauge.CALLS), int(Gauge.ROW), int(Reply.ANSWERED)
        clock, array, double, nan = perf_counter, np.ndarray, np.dtype(np.float64), np.nan
        due = clock() + _SECONDS_BETWEEN_CALIBRATIONS
        for row, arguments, options in calls:
            self._warning, compilations = "", self._compilations
            gauges[calls_gauge] += 1
            began = clock()
            try:
                value = function(*arguments, **options)
                seconds = clock() - began
                # The commonest answers are read here, in a fifth of the time that `as_stored` takes.
                parts = len(value) if type(value) is tuple else 0
                v1, v2 = (value[0], value[1]) if 2 <= parts <= 4 else (None, None)
                count, tpi = value[2] if parts > 2 else -1, value[3] if parts > 3 else nan
                if (
                    type(v1) is array is type(v2) and v1.dtype == double == v2.dtype and v1.shape == (3,) == v2.shape
                    and (parts == 2 or (type(count) is int and -1 <= count < 2**62 and type(tpi) is float))
                ):  # fmt: skip
                    store(memory, row * size, answered, v1.tobytes(), v2.tobytes(), count, seconds, tpi)
                    message = self._warning
                else:
                    v1, v2, count, tpi, status, said = as_stored(value)
                    reply, message = _read_status(status, said or self._warning)
                    store(memory, row * size, reply, v1, v2, count, seconds, tpi)
                if message or not may_repeat:
                    messages[row] = cut_message(message)
            except BaseException as error:
                self._record_failure(row, error, clock() - began)
            if self._compilations != compilations and may_repeat:
                self._run_each(job, row, row + 1, may_repeat=False)
            gauges[row_gauge] = row + 1
            if began > due:
                self._calibrations.append(calibration_seconds())
                due = began + _SECONDS_BETWEEN_CALIBRATIONS

    def _run_batch(self, job: Job, start: int, stop: int, may_repeat: bool = True) -> None:
        """An exception says nothing of which problem caused it, so the batch is halved until it does."""
        positional, named = self._arguments(job[start:stop], lambda column: column, lambda value: value)
        self._warning, compilations = "", self._compilations
        self._buffer.gauges[Gauge.CALLS] += 1
        began = perf_counter()
        try:
            value = self._function(*positional, **named)
            seconds = perf_counter() - began
            self._record_batch(self._buffer.records[start:stop], understand(value, (stop - start, 3)), seconds)
        except BaseException as error:
            if stop - start == 1:
                self._record_failure(start, error, perf_counter() - began)
            else:
                self._run_batch(job, start, middle := (start + stop) // 2, may_repeat)
                self._run_batch(job, middle, stop, may_repeat)
                return
        if may_repeat and self._compilations != compilations:
            self._run_batch(job, start, stop, may_repeat=False)
        self._buffer.gauges[Gauge.ROW] = stop

    def _record_batch(self, records: NDArray[Any], answer: Returned, seconds: float) -> None:
        records["reply"], records["v1"], records["v2"] = Reply.ANSWERED, answer.v1, answer.v2
        records["iterations"], records["reported_tpi"] = answer.iterations, answer.reported_tpi
        records["seconds"], records["message"] = (answer.seconds or seconds) / len(records), b""
        if answer.status is not None or answer.message is not None:
            status = np.broadcast_to(0 if answer.status is None else answer.status, len(records))
            said = np.broadcast_to(np.asarray(answer.message, object), len(records))
            for row in np.flatnonzero(status.astype(bool) | said.astype(bool)):
                reply, message = _read_status(status[row], said[row] or "")
                records["reply"][row], records["message"][row] = reply, cut_message(message)

    def _record_failure(self, row: int, error: BaseException, seconds: float) -> None:
        reply, message = reply_to(error)
        self._buffer.records[row] = (reply, np.nan, np.nan, -1, seconds, np.nan, cut_message(message))

    def _arguments(
        self, job: Job, spread: Callable[[NDArray[Any]], Any], fill: Callable[[Any], Any]
    ) -> tuple[list[Any], dict[str, Any]]:
        """Every parameter is passed, by position if it can be: numba's dispatch is 30 times slower otherwise."""
        positional, named = [spread(column) for column in job.leading], {}
        compiled = hasattr(getattr(self._function, "func", self._function), "py_func")
        in_order = True
        for parameter in self._parameters:
            name = parameter.name
            if name in job.columns:
                value = spread(job.columns[name])
            elif name in job.constants:
                value = fill(job.constants[name])
            elif parameter.default is parameter.empty:
                value = fill(None)
            elif compiled or parameter.kind is parameter.POSITIONAL_ONLY:
                value = fill(parameter.default)
            else:
                in_order = False  # an extension's signature may show a default that cannot be passed back to it
                continue
            if in_order and parameter.kind is not parameter.KEYWORD_ONLY:
                positional.append(value)
            else:
                named[name] = value
        return positional, named

    def _on_compiler(self, starting: bool, _function: Any) -> None:
        self._buffer.gauges[Gauge.UNTIMED] += 1 if starting else -1
        self._compilations += 1

    def _keep_warning(self, message: Warning | str, category: type[Warning], *_place: Any, **_more: Any) -> None:
        self._warning = self._warning or f"{category.__name__}: {message}"


def _numba_dispatcher(function: Any) -> Any:
    """The function as numba compiled it, if compiled code can call it as we do; else None."""
    if isinstance(function, partial) and not (function.args or function.keywords):
        function = function.func
    if not getattr(function, "targetoptions", {}).get("nopython") or not hasattr(function, "overloads"):
        return None
    kinds = (parameter.kind for parameter in inspect.signature(function.py_func).parameters.values())
    return function if max(kinds, default=0) <= inspect.Parameter.POSITIONAL_OR_KEYWORD else None


def _show_every_warning() -> None:
    """Not only the first from each line. A solver may rely on its own filters that raise or ignore, so those stay."""
    filters: Any = warnings.filters
    filters[:] = [(action if action in ("error", "ignore") else "always", *rest) for action, *rest in filters]
    warnings.simplefilter("always", append=True)


def _each(column: NDArray[Any]) -> Iterable[Any]:
    """Python's own numbers and strings, and an array for a vector; an absent `normal` is None."""
    if column.ndim == 1:
        return list(column.tolist())
    if not np.isnan(column[:, 0]).any():
        return iter(column)
    return [None if absent else vector for vector, absent in zip(column, np.isnan(column[:, 0]).tolist(), strict=True)]


def _read_status(status: Any, message: Any) -> tuple[Reply, str]:
    return (Reply.REFUSED, str(message or f"status {status}")) if status else (Reply.ANSWERED, str(message))


def cut_message(message: str) -> bytes:
    return message.encode(errors="replace")[:MESSAGE_BYTES]
