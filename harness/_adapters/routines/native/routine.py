"""A native routine in a worker: its arguments are laid out a column at a time, and called in a compiled loop."""

import ctypes
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.location import Location
from lambertbench._adapters.projects import paths
from lambertbench._adapters.routines.convention import COLUMNS, Argument, Calls, Convention, Refusals, Results, Value
from lambertbench._adapters.routines.includes import text_of
from lambertbench._adapters.routines.native.build import built, toolchain_of
from lambertbench._adapters.routines.native.layout import (
    MESSAGE_BYTES,
    PRINTED,
    SECONDS,
    THREW,
    Layout,
    Slots,
    entry_name,
)
from lambertbench._adapters.routines.result_paths import value_at, vector_at
from lambertbench._adapters.routines.results import MOST_ITERATIONS, CallResult
from lambertbench._adapters.routines.routine import Routine
from lambertbench._adapters.routines.signature import Contents, Parameter, Signature
from lambertbench._adapters.routines.words import bits
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._adapters.workers.watchdog import watchdog
from lambertbench._core.problems import DIRECTIONS, Floats, Mask
from lambertbench._interface.answers import Reply
from lambertbench.solvers._face import BadInputError

_INTERFACE_TYPE = "lambertbench_direction"
_COMMENT_LINES_ABOVE = 40
"""A routine's description is looked for this far above it."""
_MOST_PRINTED = 400
"""No more of a message is kept in the results."""


def _interface_convention(names: list[str]) -> Convention:
    """Return the convention of lambertbench.h, for parameters of these names."""
    roles: list[dict[str, Any]] = [{"gets": gets} for gets in ("mu", "r1", "r2", "tof", "revs")]
    roles += [{"gets": "direction", "values": {word: code for code, word in enumerate(DIRECTIONS)}}]
    roles += [{"gets": "path", "values": {"direct": 0, "low": 0, "high": 1}}, {"gets": "normal"}]
    roles += [{"gets": "output"}, {"gets": "output"}, {"value": -1}]
    arguments = tuple(Argument(name, **role) for name, role in zip(names, roles, strict=True))
    *_, v1, v2, iterations = names
    results = Results(f"{v1}[0:3]", f"{v2}[0:3]", iterations, "result")
    return Convention(arguments, results, refusals=Refusals(success=(0,), unsupported=(-1,)))


class NativeRoutine(Routine):
    called = "native"

    def __init__(self, location: Location, buffer: SharedBuffer, source: Location | None = None) -> None:
        """`source` is what to build, if that is not the solver's own file."""
        super().__init__(location, buffer)
        source = source or location
        self._build = built(source, buffer.path.parent)
        self._listen()
        self.library = ctypes.CDLL(str(self._build.library), os.RTLD_LAZY)
        self.library.lambertbench_idle.restype = ctypes.c_double
        self._idle = self.library.lambertbench_idle()
        self._entries: dict[str, tuple[int, Layout]] = {}
        for index, layout in sorted(enumerate(self._build.layouts), key=lambda each: len(each[1].variables)):
            self._entries[location.name or layout.declaration.name] = index, layout  # of overloads, the fullest
        signatures = tuple(self._signature(name, layout, source) for name, (_, layout) in self._entries.items())
        ours = {name: layout for name, (_, layout) in self._entries.items() if _keeps_interface(layout)}
        if location.convention is None and len(ours) == 1:
            [(name, layout)] = ours.items()
            convention = _interface_convention([each.name for each in layout.declaration.parameters])
            self.location = replace(location, name=name, convention=convention)
            signatures = tuple(each for each in signatures if each.name == name)
        if location.convention:
            self._check_fit(location.convention)
        notes = tuple(self._build.obstacles)
        self.contents = Contents(signatures, notes, self._build.tools)

    @classmethod
    def sources(cls, location: Location) -> Iterable[Path]:
        """Only the linker can tell which they are, so it is built now, and its workers find that build in the cache."""
        return built(location, watchdog().folder).sources

    @classmethod
    def relocated(cls, location: Location, copy: paths.CopyPaths) -> Location:
        """Compiling changes nothing, and a build from the user's own paths is found in the cache next time."""
        return replace(location, copy=copy) if copy.is_verbatim else super().relocated(location, copy)

    def files(self) -> Iterator[Path]:
        yield from self._build.sources
        yield from filter(None, [self.location.file])

    def _listen(self) -> None:
        """What it prints goes to a file, whose length the loop notes after each call."""
        os.environ["GFORTRAN_UNBUFFERED_PRECONNECTED"] = "y"
        self._printed = os.open(self.scratch / paths.PRINTED, os.O_RDWR | os.O_CREAT)
        for descriptor in (1, 2):
            os.dup2(self._printed, descriptor)

    def _check_fit(self, convention: Convention) -> None:
        if self.location.name not in self._entries:
            raise BadInputError("; ".join(self._build.obstacles))
        declared = [each.name for each in self._entries[self.location.name][1].declaration.parameters]
        if [each.name for each in convention.arguments] != declared:
            raise BadInputError(
                f"its parameters are now {', '.join(declared)}; mend the solver file, or check it again"
            )

    def _signature(self, name: str, layout: Layout, source: Location) -> Signature:
        assert source.file
        lines, starts = text_of(source.file).split("\n"), sorted(each.declaration.line for each in self._build.layouts)
        start, toolchain = layout.declaration.line - 1, toolchain_of(source.file)
        end = next((line - 1 for line in starts if line - 1 > start), len(lines))
        nearby = lines[max(start - _COMMENT_LINES_ABOVE, 0) : start + toolchain.comment_lines_below]
        comments = re.findall(toolchain.comment, "\n".join(nearby))
        parameters = tuple(_parameter(each.name, layout.variables[each.name]) for each in layout.declaration.parameters)
        return Signature(name, parameters, "\n".join(comments), "\n".join(lines[start:end]))

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        rows, messages = self._called(name, convention, calls)
        return (self._result(name, rows, messages, row) for row in range(len(calls)))

    def answer(self, convention: Convention, calls: Calls) -> None:
        """The numbers are stored a column at a time. Then one call is read for all those that must get its reply."""
        name, records = self.location.name or "", self.buffer.records[: len(calls)]
        rows, messages = self._called(name, convention, calls)
        records["reply"], records["seconds"] = Reply.ANSWERED, rows[:, SECONDS]
        has_printed = np.diff(rows[:, PRINTED], prepend=0) > 0
        for word in ("direct", "low", "high"):
            chosen, results = np.flatnonzero(calls.words & bits(word)), convention.results_for(bits(word))
            if not (chosen.size and results):
                continue
            kinds = self._store(results, rows[chosen], chosen, has_printed[chosen])
            # What a call printed, the number that fills its velocities, and their path must each be read for itself.
            is_own_kind = has_printed[chosen] & bool(convention.refusals.printed)
            is_own_kind |= np.isin(records["v1"][chosen, 0], convention.refusals.constants)
            is_own_kind |= convention.either_path and word != "direct"
            kinds.append(np.where(is_own_kind, chosen, -1))
            if rows[chosen, THREW].any():
                kinds.append(np.unique(messages[chosen], return_inverse=True)[1])
            # Sorting rows as bytes is many times faster than sorting them by one column after another.
            keys = np.ascontiguousarray(np.column_stack([rows[chosen, THREW], *kinds]))
            keys = keys.view(f"V{keys.strides[0]}").ravel()
            _, firsts, kind_of = np.unique(keys, return_index=True, return_inverse=True)
            for row in chosen[firsts].tolist():
                self.record(convention, self._result(name, rows, messages, row), calls, row)
            for field in ("reply", "message"):
                records[field][chosen] = records[field][chosen[firsts]][kind_of]
        self.buffer.gauges[Gauge.ROW] = len(calls)

    def _store(self, results: Results, rows: Floats, chosen: np.ndarray, has_printed: Mask) -> list[Any]:
        """Store the numbers of the chosen calls, and return the columns on which their replies depend."""
        records, variables = self.buffer.records, self._entries[self.location.name or ""][1].variables
        places = {key: slots.places() for key, slots in variables.items()}
        v1, v2 = (vector_at(places, place or results.v1) for place in (results.v1, results.v2))
        if "{" in repr(results) or v1 is None or v2 is None:  # the slots differ from call to call, so each is read
            return [chosen]
        slots = np.array(v1 + v2, int)
        velocities = np.where(slots > 0, rows[:, slots], 0.0)
        records["v1"][chosen], records["v2"][chosen] = np.hsplit(velocities, 2)
        if isinstance(slot := results.iterations and value_at(places, results.iterations), int):
            records["iterations"][chosen] = np.nan_to_num(rows[:, slot], nan=-1).clip(-1, MOST_ITERATIONS)
        parts = [part for each in variables.values() for part in _all_parts(each)]
        kinds = [rows[:, part.first] for part in parts if part.shape.kind == "vector"]  # these are their sizes
        if isinstance(slot := results.status and value_at(places, results.status), int):
            lengths = (part.text_length for part in parts if part.first == slot and part.shape.kind == "text")
            kinds.append(rows[:, slot : slot + max(lengths, default=1)])
        with np.errstate(all="ignore"):
            is_nan, is_zeros = np.isnan(velocities.sum(axis=1)), ~velocities.any(axis=1)
        return [*kinds, is_nan, is_zeros, has_printed]

    def _called(self, name: str, convention: Convention, calls: Calls) -> tuple[Floats, np.ndarray]:
        index, layout = self._entries[name]
        rows, messages = np.zeros((len(calls), layout.width)), np.zeros(len(calls), f"S{MESSAGE_BYTES}")
        codes = np.unique(calls.words).tolist()
        for argument in convention.arguments:
            slots = layout.variables[argument.name]
            if argument.values is not None:
                for code in codes:
                    _put(rows, calls.words == code, slots, argument.chosen(code))
            elif argument.gets in COLUMNS:
                _put(rows, slice(None), slots, list(calls.numbers[:, COLUMNS[argument.gets]].T))
            else:
                _put(rows, slice(None), slots, [0.0] * 3 if argument.gets == "output" else argument.value)
        os.ftruncate(self._printed, os.lseek(self._printed, 0, os.SEEK_SET))
        gauges = np.frombuffer(self.buffer.gauges, np.int64).ctypes.data
        addresses = (
            rows.ctypes.data,
            len(rows),
            layout.width,
            messages.ctypes.data,
            gauges + 8 * Gauge.CALLS,
            gauges + 8 * Gauge.CALLING,
        )
        self.library.lambertbench_loop(getattr(self.library, entry_name(index)), *map(ctypes.c_void_p, addresses))
        rows[:, SECONDS] = np.maximum(rows[:, SECONDS] - self._idle, 1e-9)
        return rows, messages

    def _result(self, name: str, rows: Floats, messages: np.ndarray, row: int) -> CallResult:
        numbers, start = rows[row].tolist(), int(rows[row - 1, PRINTED]) if row else 0
        start = max(start, int(numbers[PRINTED]) - _MOST_PRINTED)
        printed = os.pread(self._printed, max(int(numbers[PRINTED]) - start, 0), start).decode(errors="replace")
        printed = self.heard(printed)
        if numbers[THREW]:
            error = self.heard(messages[row].decode(errors="replace"))
            return CallResult(numbers[SECONDS], None, printed, error=error or "an exception")
        values = {key: slots.value(numbers) for key, slots in self._entries[name][1].variables.items()}
        return CallResult(numbers[SECONDS], values, printed)


def _keeps_interface(layout: Layout) -> bool:
    parameters = layout.declaration.parameters
    return len(parameters) == 11 and parameters[5].spelling == _INTERFACE_TYPE


def _all_parts(slots: Slots) -> Iterator[Slots]:
    yield slots
    for part in slots.parts:
        yield from _all_parts(part)


def _parameter(name: str, slots: Slots) -> Parameter:
    shape, numbers = slots.shape, list(slots.numbers())
    kind = "text" if shape.kind == "character" else shape.kind
    if slots.parts:
        is_vector = len(numbers) >= 2 and all(each.shape.kind == "real" for each in numbers[:3])
        is_state_or_more = len(numbers) > 4 and shape.kind == "record" and len(slots.parts) > 1
        kind = "vector" if is_vector and not is_state_or_more else "other"
        if kind == "vector" and shape.kind == "array" and shape.count is None:
            kind = ""  # a pointer to a real may be to one number as well as to three
    return Parameter(name, type=kind, choices=tuple(number for _, number in shape.choices))


def _put(rows: Floats, chosen: Any, slots: Slots, value: Value) -> None:
    numbers = [each.first for each in slots.numbers()]
    if isinstance(value, str):
        numbers = list(range(slots.first, slots.first + (slots.text_length if slots.shape.kind == "text" else 1)))
        value = list(value.encode())
    values = value if isinstance(value, list | tuple) else [value if isinstance(value, int | float) else 0]
    for slot, each in zip(numbers, values, strict=False):
        rows[chosen, slot] = each
    for part in _all_parts(slots):
        if part.shape.kind == "vector" and part.parts[0].shape.kind == "real" and part.parts[0].first == numbers[0]:
            is_inner = slots.shape.kind == "vector" and part is not slots  # a list of solutions starts with empty ones
            rows[chosen, part.first] = 0 if is_inner else len(values)
