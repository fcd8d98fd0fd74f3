"""Inside a worker: calling a plug-in there and then, with no driver between."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from statistics import fmean
from time import perf_counter
from typing import Any

import numpy as np

from lambertbench._adapters.code import Code
from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.paths import CopyPaths
from lambertbench._adapters.python.arguments import Arguments
from lambertbench._adapters.python.convention import (
    LEADING,
    convention_of,
    extra_parameters,
    hint_for,
    required_settings,
)
from lambertbench._adapters.python.declaration import declaration_of
from lambertbench._adapters.python.loading import load, loaded_code, version_of
from lambertbench._adapters.python.returned import Returned, as_number, as_numbers, jacobian_in, unpacked
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.drivers.lambertbench_observer import Observer
from lambertbench._adapters.routines.drivers.lambertbench_values import as_tree
from lambertbench._adapters.routines.results import MOST_ITERATIONS, CallResult, as_count
from lambertbench._adapters.routines.routine import Description, Routine
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._core.problems import Floats
from lambertbench._interface.answers import Reply
from lambertbench._interface.calibration import calibration_seconds

_SECONDS_BETWEEN_CALIBRATIONS = 0.005
_SLOW_CALL_SECONDS = 2e-4
"""Python's part in a call as long as this is about a hundredth, and not worth three more passes."""
_EMPTY_CALLS, _EMPTY_CALLS_KEPT = 300, 270
"""The slowest tenth may hold an interrupt. The rest give a mean, since the clock may tick more slowly than one call."""


def routine_class(location: Location) -> type[Routine]:
    return PluginRoutine if location.is_plugin else location.language.routine


class PluginRoutine(Routine):
    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        self._observer = Observer(self._on_compiling)
        with self._observer.capturing():
            self._function = function = load(location)
        self.location = replace(location, convention=convention_of(function))
        self._parameters = extra_parameters(function)
        self._declaration = location.declaration or declaration_of(function)
        self.contents = Contents((), version=self._declaration.version or version_of(function))
        self._dispatcher = _numba_dispatcher(function)
        if self._declaration.batch:
            self.called = "batch"
        else:
            self.called = "native" if self._dispatcher else "python"

    @classmethod
    def project(cls, location: Location) -> None:
        return None

    @classmethod
    def relocated(cls, location: Location, copy: CopyPaths) -> Location:
        """On a cluster, each of its own files has its path below the folder that it was imported from."""
        parts = location.file.parts[1:] if location.file else ()
        for file in (copy.root.joinpath(*parts[start:]) for start in range(len(parts))):
            if file.is_file():
                return replace(location, file=file, others=(file.parent, copy.root))
        return replace(location, others=(copy.root,))

    def code(self) -> Code:
        return loaded_code()

    def description(self) -> Description:
        return replace(
            super().description(),
            declaration=self._declaration,
            required_settings=required_settings(self._parameters),
            hint=hint_for(self._parameters),
            can_trace="trace" in self._parameters,
            empty_call_seconds=self._empty_call_seconds() if self.called == "python" else None,
        )

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        return map(_result_of, self._reports(calls))

    def answer(self, convention: Convention, calls: Calls) -> None:
        with self._observer.watching():
            if self.called == "batch":
                self._answer_batch(convention, calls, self._arguments(calls), 0, len(calls))
            else:
                self._answer_singly(convention, calls)
            if self.called == "native" and calls.timed:
                self._time_in_compiled_loop(calls)

    def jacobians(self, calls: Calls) -> Floats:
        """They are NaN where it raises, or returns none."""
        arguments = self._arguments(replace(calls, settings={**calls.settings, "jacobian": True}))
        found, is_batch = np.full((len(calls), 6, 7), np.nan), self.called == "batch"
        waiting = [(0, len(calls))] if is_batch else [(row, row + 1) for row in reversed(range(len(calls)))]
        with self._observer.watching():
            while waiting:
                start, stop = waiting.pop()
                self.buffer.gauges[Gauge.ROW] = start
                self.buffer.gauges[Gauge.CALLS] += 1
                positional, named = arguments.of_batch(slice(start, stop)) if is_batch else arguments.of_one(start)
                try:
                    shape = (stop - start, 6, 7) if is_batch else (6, 7)
                    found[start:stop] = jacobian_in(self._function(*positional, **named), shape)
                except BaseException:
                    if stop - start > 1:
                        waiting += [(middle := (start + stop) // 2, stop), (start, middle)]
        return found

    def _arguments(self, calls: Calls) -> Arguments:
        assert self.location.convention
        return Arguments(self._function, self._parameters, self.location.convention, calls)

    def _call(self, arguments_of: Callable[[Any], Any], rows: int | slice, shape: tuple[int, ...]) -> Any:
        value = self._observer.timed(self._function, *arguments_of(rows))
        return unpacked(value, shape) or {"result": as_tree(value, {"v1", "v2"})}

    def _reports(self, calls: Calls) -> Iterator[dict[str, Any]]:
        arguments_of, due = self._arguments(calls).of_one, perf_counter() + _SECONDS_BETWEEN_CALIBRATIONS
        for row in range(len(calls)):
            self.buffer.gauges[Gauge.CALLS] += 1
            yield self._observer.report(self._call, arguments_of, row, (3,))
            if perf_counter() > due:
                self.calibrations.append(calibration_seconds())
                due = perf_counter() + _SECONDS_BETWEEN_CALIBRATIONS

    def _answer_singly(self, convention: Convention, calls: Calls) -> None:
        """As in a batch, a plain answer is stored at once. Reading it would take longer than many a solver does."""
        for row, report in enumerate(self._reports(calls)):
            answer = report.get("values")
            if type(answer) is Returned and not (answer.status or answer.message or "warning" in report):
                v1, v2, iterations = answer.v1.tolist(), answer.v2.tolist(), as_count(as_number(answer.iterations))
                seconds, reported_tpi = report["seconds"], as_number(answer.reported_tpi)
                self.buffer.store(row, Reply.ANSWERED, v1, v2, iterations, seconds, reported_tpi, "")
            else:
                self.record(convention, _result_of(report), calls, row)
            self.buffer.gauges[Gauge.ROW] = row + 1

    def _answer_batch(self, convention: Convention, calls: Calls, arguments: Arguments, start: int, stop: int) -> None:
        """A failure says nothing of which problem caused it, so the batch is halved until it does."""
        self.buffer.gauges[Gauge.CALLS] += 1
        report = self._observer.report(self._call, arguments.of_batch, slice(start, stop), (stop - start, 3))
        if isinstance(answer := report.get("values"), Returned):
            self._store_batch(convention, calls, answer, report["seconds"], start, stop)
        elif stop - start == 1:
            self.record(convention, CallResult(**report), calls, start)
        else:
            self._answer_batch(convention, calls, arguments, start, middle := (start + stop) // 2)
            self._answer_batch(convention, calls, arguments, middle, stop)
        self.buffer.gauges[Gauge.ROW] = stop

    def _store_batch(
        self, convention: Convention, calls: Calls, answer: Returned, seconds: float, start: int, stop: int
    ) -> None:
        """Plain answers are stored a column at a time. Those with a status or a message are read one by one."""
        records, count = self.buffer.records[start:stop], stop - start
        iterations, reported_tpi = as_numbers(answer.iterations, count), as_numbers(answer.reported_tpi, count)
        seconds = (answer.seconds or seconds) / count
        records["reply"], records["v1"], records["v2"] = Reply.ANSWERED, answer.v1, answer.v2
        records["iterations"] = np.nan_to_num(iterations, nan=-1, posinf=-1).clip(-1, MOST_ITERATIONS)
        records["seconds"], records["reported_tpi"], records["message"] = seconds, reported_tpi, b""
        status, said = (np.broadcast_to(np.asarray(each, object), count) for each in (answer.status, answer.message))
        for row in np.flatnonzero(status.astype(bool) | said.astype(bool)).tolist():
            one = Returned(*(column[row] for column in (answer.v1, answer.v2, iterations, reported_tpi, status, said)))
            self.record(convention, _result_of({"values": one, "seconds": seconds}), calls, start + row)

    def _time_in_compiled_loop(self, calls: Calls) -> None:
        """The answers stand as Python got them. Their times are replaced, or dropped if that cannot be done."""
        from lambertbench._adapters.python.compiled_clock import compiled_times  # it loads numba

        records = self.buffer.records[: len(calls)]
        rows = np.flatnonzero(np.isin(records["reply"], (Reply.ANSWERED, Reply.REFUSED)))
        if not rows.size or np.median(records["seconds"][rows]) > _SLOW_CALL_SECONDS:
            return
        records["seconds"], gauges = np.nan, np.frombuffer(self.buffer.gauges, np.int64)
        with suppress(Exception):
            times = compiled_times(self._dispatcher, self._arguments(calls).values, rows, gauges)
            records["seconds"][rows], self.buffer.shares[rows] = times

    def _empty_call_seconds(self) -> float:
        """Time a function that has as many parameters, and does nothing."""
        names = [f"_{place}" for place in range(len(LEADING) + len(self._parameters))]
        nothing, observer = eval(f"lambda {', '.join(names)}: None"), self._observer
        times = sorted(observer.report(observer.timed, nothing, names, {})["seconds"] for _ in range(_EMPTY_CALLS))
        return float(f"{fmean(times[:_EMPTY_CALLS_KEPT]):.2g}")

    def _on_compiling(self, is_compiling: bool) -> None:
        self.buffer.gauges[Gauge.UNTIMED] = is_compiling


def _result_of(report: dict[str, Any]) -> CallResult:
    """Put an answer at the paths of the ready-made convention. A status that is not zero stands for an error."""
    if not isinstance(answer := report.get("values"), Returned):
        return CallResult(**report)
    values = {"v1": answer.v1.tolist(), "v2": answer.v2.tolist(), "iterations": as_number(answer.iterations)}
    message = str(answer.message or report.get("warning", ""))
    error = (message or f"status {answer.status}") if answer.status else None
    return CallResult(report["seconds"], values, "", message, error, (), as_number(answer.reported_tpi))


def _numba_dispatcher(function: Any) -> Any:
    """Return the function as numba compiled it, if compiled code can call it as we do."""
    if isinstance(function, partial) and not (function.args or function.keywords):
        function = function.func
    if not (hasattr(function, "py_func") and getattr(function, "targetoptions", {}).get("nopython")):
        return None
    kinds = (parameter.kind for parameter in inspect.signature(function.py_func).parameters.values())
    return function if max(kinds, default=0) <= inspect.Parameter.POSITIONAL_OR_KEYWORD else None
