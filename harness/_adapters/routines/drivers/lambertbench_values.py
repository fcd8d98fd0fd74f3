"""Turning whatever a Python solver returns into lists, dicts and plain values."""

from __future__ import annotations

import enum
import inspect
import itertools
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_PLAIN = (float, int, bool, str, type(None))
_GETTER = re.compile(r"get|v_?[0-2if]$|.*velocit|.*iter", re.IGNORECASE)
# A result may refer to itself, or be a generator that never ends.
_MOST_DEPTH, MOST_ITEMS = 6, 50_000


def as_tree(value: Any, wanted: set[str] | None, depth: int = 0) -> Any:
    """Of an object, only the `wanted` attributes are read. None wants them all."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind.__name__ == "ndarray" and value.dtype.char in "dfilq?":
        return value.tolist()
    if depth > _MOST_DEPTH or inspect.ismodule(value) or inspect.isclass(value) or inspect.isroutine(value):
        return None
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        value = dict(zip(value._fields, value))
    if isinstance(value, (tuple, list)):
        return [as_tree(item, wanted, depth + 1) for item in value[:MOST_ITEMS]]
    if isinstance(value, Mapping):
        return {str(key): as_tree(item, wanted, depth + 1) for key, item in value.items()}
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, complex):
        return value.real if value.imag == 0 else float("inf")
    for convert in (_without_unit, _as_list, float):
        with suppress(Exception):
            return as_tree(convert(value), wanted, depth + 1)
    return _attributes(value, wanted, depth)


def _without_unit(quantity: Any) -> Any:
    """Read a quantity of astropy's or of Pint's. Anything else raises AttributeError."""
    if hasattr(quantity, "unit"):
        field = "value"
    elif hasattr(quantity, "units"):
        field = "magnitude"
    else:
        raise AttributeError
    bare = getattr(quantity, field)
    with suppress(Exception):
        return getattr(quantity.to("km/s"), field)
    return bare


def _as_list(value: Any) -> Any:
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return listed
    if all(hasattr(value, axis) for axis in "xyz") and not hasattr(value, "vx"):
        return [part() if callable(part) else part for part in (value.x, value.y, value.z)]
    if hasattr(value, "v1"):
        raise TypeError
    return list(itertools.islice(value, MOST_ITEMS))


def _attributes(value: Any, wanted: set[str] | None, depth: int) -> dict[str, Any]:
    found = {}
    own = getattr(value, "__dict__", {})
    for name in wanted if wanted is not None else [*own, *(name for name in dir(value) if name[0] != "_")]:
        with suppress(Exception, SystemExit):
            attribute = getattr(value, name)
            if not inspect.isroutine(attribute):
                found[name] = as_tree(attribute, wanted, depth + 2)
            elif _GETTER.match(name) or wanted is not None:
                found[f"{name}()"] = as_tree(attribute(), wanted, depth + 2)
    return found
