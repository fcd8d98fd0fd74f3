"""A native routine in a worker: its arguments are laid out a column at a time, and called in a compiled loop."""

import ctypes
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.projects import paths
from lambertbench._adapters.routines.convention import (
    COLUMNS,
    Argument,
    Calls,
    Convention,
    Refusals,
    Results,
    Value,
    bits,
)
from lambertbench._adapters.routines.interpreters import text_of
from lambertbench._adapters.routines.location import RoutineLocation
from lambertbench._adapters.routines.native.build import HERE, built
from lambertbench._adapters.routines.native.glue import entry_name
from lambertbench._adapters.routines.native.layout import PRINTED, SECONDS, THREW, Layout, Slots
from lambertbench._adapters.routines.results import CallResult, value_at, vector_at
from lambertbench._adapters.routines.routine import Routine
from lambertbench._adapters.routines.signature import Contents, Parameter, Signature
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._adapters.workers.watchdog import watchdog
from lambertbench._core.problems import DIRECTIONS, Floats
from lambertbench._interface.answers import Reply
from lambertbench.solvers._face import BadInputError

_MESSAGE_BYTES = 200
_INTERFACE_TYPE = "lambertbench_direction"
_LIBRARY_CALLER = RoutineLocation("C", "lambertbench_entry", HERE / "library.c")


def interface_convention(names: list[str]) -> Convention:
    """That of lambertbench.h, for parameters of these names."""
    roles: list[dict[str, Any]] = [{"gets": gets} for gets in ("mu", "r1", "r2", "tof", "revs")]
    roles += [{"gets": "direction", "values": {word: code for code, word in enumerate(DIRECTIONS)}}]
    roles += [{"gets": "path", "values": {"direct": 0, "low": 0, "high": 1}}, {"gets": "normal"}]
    roles += [{"gets": "output"}, {"gets": "output"}, {"value": -1}]
    arguments = tuple(Argument(name, **role) for name, role in zip(names, roles, strict=True))
    results = Results(f"{names[8]}[0:3]", f"{names[9]}[0:3]", names[10], "result")
    return Convention(arguments, results, refusals=Refusals(success=(0,), unsupported=(-1,)))


class NativeRoutine(Routine):
    called = "native"

    def __init__(self, location: RoutineLocation, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        assert location.file
        is_library = location.language == "library"
        self._build = built(_LIBRARY_CALLER if is_library else location, buffer.path.parent)
        self._listen()
        self._library = ctypes.CDLL(str(self._build.library), os.RTLD_LAZY)
        self._library.lambertbench_idle.restype = ctypes.c_double
        self._idle = self._library.lambertbench_idle()
        self._entries: dict[str, tuple[int, Layout]] = {}
        for index, layout in sorted(enumerate(self._build.layouts), key=lambda each: len(each[1].variables)):
            self._entries[location.name or layout.declaration.name] = index, layout  # of overloads, the fullest
        if is_library:
            self._aim_at_library(location.file, location.name or "")
        text = "" if is_library else text_of(location.file)
        signatures = tuple(self._signature(name, layout, text) for name, (_, layout) in self._entries.items())
        ours = {name: layout for name, (_, layout) in self._entries.items() if _keeps_interface(layout)}
        if location.convention is None and len(ours) == 1:
            [(name, layout)] = ours.items()
            convention = interface_convention([each.name for each in layout.declaration.parameters])
            self.location = replace(location, name=name, convention=convention)
            signatures = tuple(each for each in signatures if each.name == name)
        if location.convention:
            self._check_fit(location.convention)
        notes = tuple(self._build.obstacles)
        self.contents = Contents(signatures, notes, None if is_library else self._build.tools)

    @classmethod
    def sources(cls, location: RoutineLocation) -> Iterable[Path]:
        """Only the linker can tell which they are, so it is built now, and its workers find that build in the cache."""
        if location.language == "library":
            return super().sources(location)
        return built(location, watchdog().folder).sources

    def files(self) -> Iterator[Path]:
        yield from self._build.sources
        yield from filter(None, [self.location.file])

    def _listen(self) -> None:
        """What it prints goes to a file, whose length the loop notes after each call."""
        os.environ["GFORTRAN_UNBUFFERED_PRECONNECTED"] = "y"
        self._printed = os.open(self.scratch / paths.PRINTED, os.O_RDWR | os.O_CREAT)
        for descriptor in (1, 2):
            os.dup2(self._printed, descriptor)

    def _aim_at_library(self, file: Path, symbol: str) -> None:
        try:
            self._target = getattr(ctypes.CDLL(str(file)), symbol)
        except (OSError, AttributeError) as error:
            raise BadInputError(str(error)) from None
        ctypes.c_void_p.in_dll(self._library, "lambertbench_target").value = ctypes.cast(
            self._target, ctypes.c_void_p
        ).value

    def _check_fit(self, convention: Convention) -> None:
        if self.location.name not in self._entries:
            raise BadInputError("; ".join(self._build.obstacles))
        declared = [each.name for each in self._entries[self.location.name][1].declaration.parameters]
        if [each.name for each in convention.arguments] != declared:
            raise BadInputError(
                f"its parameters are now {', '.join(declared)}; mend the solver file, or check it again"
            )

    def _signature(self, name: str, layout: Layout, text: str) -> Signature:
        lines, starts = text.split("\n"), sorted(each.declaration.line for each in self._build.layouts)
        start = layout.declaration.line - 1
        end = next((line - 1 for line in starts if line - 1 > start), len(lines))
        nearby = "\n".join(lines[max(start - 40, 0) : start + (40 if self.location.language == "Fortran" else 2)])
        comments = re.findall(
            r"(?s:/\*.*?\*/)|//.*" if self.location.language != "Fortran" else r"(?im)!.*|^[c*].*", nearby
        )
        parameters = tuple(_parameter(each.name, layout.variables[each.name]) for each in layout.declaration.parameters)
        return Signature(name, parameters, "\n".join(comments), "\n".join(lines[start:end]))

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        rows, messages = self._called(name, convention, calls)
        return (self._result(name, rows, messages, row) for row in range(len(calls)))

    def answer(self, convention: Convention, calls: Calls) -> None:
        """Plain answers are stored a column at a time. Of the others, one of each kind is read for all."""
        name, records = self.location.name or "", self.buffer.records[: len(calls)]
        rows, messages = self._called(name, convention, calls)
        places = {key: slots.places() for key, slots in self._entries[name][1].variables.items()}
        kinds = np.column_stack([rows[:, THREW], np.zeros((len(rows), 3))])
        records["reply"], records["seconds"] = Reply.ANSWERED, rows[:, SECONDS]
        for word in ("direct", "low", "high"):
            if (chosen := np.flatnonzero(calls.words & bits(word))).size and (
                results := convention.results_for(bits(word))
            ):
                kinds[chosen, 1:] = self._stored(results, places, rows, chosen)
        spoke = np.diff(rows[:, PRINTED], prepend=0) > 0
        alone = (kinds[:, 1] == np.inf) | (spoke & (kinds[:, 3] > 0))
        for row in np.flatnonzero(alone).tolist():
            self.record(convention, self._result(name, rows, messages, row), calls, row)
        others = np.flatnonzero(~alone)
        keys = np.column_stack(
            [kinds[others], np.unique(messages[others], return_inverse=True)[1] if kinds[:, 0].any() else 0 * others]
        )
        _, firsts, kind_of = np.unique(
            keys @ (1.0, np.pi, np.e, 2**0.5, 7**0.5), return_index=True, return_inverse=True
        )
        for row in others[firsts].tolist():
            self.record(convention, self._result(name, rows, messages, row), calls, row)
        for field in ("reply", "message"):
            records[field][others] = records[field][others[firsts]][kind_of]
        self.buffer.gauges[Gauge.ROW] = len(calls)

    def _stored(self, results: Results, places: dict[str, Any], rows: Floats, chosen: np.ndarray) -> Floats:
        """Returns what tells their kinds apart: the status, the sizes of vectors, and whether they are zeros or NaN."""
        records, variables = self.buffer.records, self._entries[self.location.name or ""][1].variables
        kinds = np.zeros((len(chosen), 3))
        ends = [vector_at(places, place or results.v1) for place in (results.v1, results.v2)]
        if "{" in repr(results) or ends[0] is None or ends[1] is None:
            return kinds + (np.inf, 0, 0)  # noqa: RUF005 (numpy's sum)
        slots = np.array(ends[0] + ends[1], int)
        velocities = np.where(slots > 0, rows[np.ix_(chosen, slots)], 0.0)
        records["v1"][chosen], records["v2"][chosen] = velocities[:, :3], velocities[:, 3:]
        if isinstance(slot := results.iterations and value_at(places, results.iterations), int):
            records["iterations"][chosen] = np.nan_to_num(rows[chosen, slot], nan=-1).clip(-1, 2**62)
        parts = [part for each in variables.values() for part in _all_parts(each)]
        if isinstance(slot := results.status and value_at(places, results.status), int):
            length = max(
                (part.text_length for part in parts if part.first == slot and part.shape.kind == "text"), default=1
            )
            kinds[:, 0] = np.nan_to_num(rows[chosen, slot : slot + length]) @ np.sqrt(np.arange(1, length + 1) + 0.5)
        sizes = [part.first for part in parts if part.shape.kind == "vector"]
        kinds[:, 1] = rows[:, sizes][chosen] @ np.sqrt(np.arange(len(sizes)) + 0.5)
        with np.errstate(all="ignore"):
            kinds[:, 2] = np.isnan(velocities.sum(axis=1)) + 2 * ~velocities.any(axis=1)
        return kinds

    def _called(self, name: str, convention: Convention, calls: Calls) -> tuple[Floats, np.ndarray]:
        index, layout = self._entries[name]
        rows, messages = np.zeros((len(calls), layout.width)), np.zeros(len(calls), f"S{_MESSAGE_BYTES}")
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
        self._library.lambertbench_loop(getattr(self._library, entry_name(index)), *map(ctypes.c_void_p, addresses))
        rows[:, SECONDS] = np.maximum(rows[:, SECONDS] - self._idle, 1e-9)
        return rows, messages

    def _result(self, name: str, rows: Floats, messages: np.ndarray, row: int) -> CallResult:
        numbers, start = rows[row].tolist(), int(rows[row - 1, PRINTED]) if row else 0
        start = max(start, int(numbers[PRINTED]) - 400)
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
        kind = (
            "vector"
            if is_vector and (len(numbers) <= 4 or shape.kind != "record" or len(slots.parts) == 1)
            else "other"
        )
        # A pointer to a real may be to one number as well as to three.
        kind = "" if shape.kind == "array" and shape.count is None and kind == "vector" else kind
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
            rows[chosen, part.first] = len(values) * (slots.shape.kind != "vector" or part is slots)
