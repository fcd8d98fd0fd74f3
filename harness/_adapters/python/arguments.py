"""The values that a plug-in is passed: for one problem, or for a batch."""

import inspect
from collections.abc import Callable, Mapping
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lambertbench._adapters.python.convention import LEADING
from lambertbench._adapters.routines.convention import COLUMNS, Argument, Calls, Convention


class Column:
    """An argument that differs from one problem to the next."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values


class Arguments:
    """Each call gets fresh copies, so that a solver which writes to its arguments spoils nothing."""

    def __init__(
        self,
        function: Callable[..., Any],
        parameters: Mapping[str, inspect.Parameter],
        convention: Convention,
        calls: Calls,
    ) -> None:
        columns = [_column(argument, calls) for argument in convention.arguments if argument.gets]
        names = [argument.name for argument in convention.arguments if argument.gets]
        offered: dict[str, Any] = {"full_output": True} | dict(
            zip(names[len(LEADING) :], columns[len(LEADING) :], strict=True)
        )
        offered |= {name: value for name, value in calls.settings.items() if name in convention.settings | {"trace"}}

        # numba's dispatch is 30 times slower unless it gets every parameter, and gets it by position.
        is_compiled = hasattr(getattr(function, "func", function), "py_func")
        self.values: list[Any] = [*columns[: len(LEADING)]]
        """Those that go by position come first. Each is a Column or a constant."""
        self._keywords: list[str] = []
        is_in_order = True
        for name, parameter in parameters.items():
            if name in offered:
                self.values.append(offered[name])
            elif parameter.default is parameter.empty:
                self.values.append(None)
            elif is_compiled or parameter.kind is parameter.POSITIONAL_ONLY:
                self.values.append(parameter.default)
            else:
                is_in_order = False  # an extension's signature may show a default that cannot be passed back to it
                continue
            if not is_in_order or parameter.kind is parameter.KEYWORD_ONLY:
                self._keywords.append(name)
        self._count, self._rows = len(calls), list[tuple[Any, ...]]()
        self._vectors = [k for k, each in enumerate(self.values) if isinstance(each, Column) and each.values.ndim == 2]

    def of_one(self, row: int) -> tuple[list[Any], dict[str, Any]]:
        """Give Python's own numbers and strings, and an array for a vector."""
        if not self._rows:
            self._rows = list(zip(*(self._each(place) for place in range(len(self.values))), strict=True))
        values = list(self._rows[row])
        for place in self._vectors:
            if values[place] is not None:
                values[place] = values[place].copy()
        return self._split(values)

    def of_batch(self, rows: slice) -> tuple[list[Any], dict[str, Any]]:
        return self._split([each.values[rows].copy() if isinstance(each, Column) else each for each in self.values])

    def _each(self, place: int) -> Any:
        argument = self.values[place]
        if not isinstance(argument, Column):
            return repeat(argument, self._count)
        if argument.values.ndim == 1:
            return argument.values.tolist()
        if place < len(LEADING):
            return argument.values
        is_absent = np.isnan(argument.values).any(axis=1).tolist()  # the one other vector is the normal
        return [None if absent else normal for normal, absent in zip(argument.values, is_absent, strict=True)]

    def _split(self, values: list[Any]) -> tuple[list[Any], dict[str, Any]]:
        if not self._keywords:
            return values, {}
        first = len(values) - len(self._keywords)
        return values[:first], dict(zip(self._keywords, values[first:], strict=True))


def _column(argument: Argument, calls: Calls) -> Column:
    if argument.values:
        codes, indices = np.unique(calls.words, return_inverse=True)
        kind = np.array(list(argument.values.values())).dtype  # the same for every batch, or numba would compile again
        return Column(np.array([argument.chosen(code) for code in codes.tolist()], kind)[indices])
    if argument.gets == "revs":
        return Column(calls.problems.revs)
    places = COLUMNS[str(argument.gets)]
    return Column(np.ascontiguousarray(calls.numbers[:, places if len(places) > 1 else places[0]]))
