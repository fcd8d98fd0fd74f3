"""The key `columns` of a table's case."""

from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from lambertbench._suites.checking import described
from lambertbench._suites.faults import advice, quoted
from lambertbench._suites.fields import scalar
from lambertbench._suites.tabular.layout import VECTORS, Stated
from lambertbench._suites.tree import Items, Node, Pairs, folded
from lambertbench._suites.words import DIRECTION_CODES, PATH_CODES, word_among

_WORDS = {"direction": DIRECTION_CODES, "path": PATH_CODES}
_SCALARS = ("id", "regime", "mu", "tof", "revs", *_WORDS, "iterations", "seconds", "message")
_FIELDS = (*_SCALARS, *VECTORS, *(vector + axis for vector in VECTORS for axis in "xyz"))

StatedColumns = tuple[dict[str, Stated], tuple[str, ...]]
"""These are the entries by field, and the columns to ignore."""


def _columns(node: Node) -> StatedColumns:
    if not isinstance(node, Pairs):
        raise ValueError(f"must be a mapping like {{tof: dt}}, not {described(node)}")
    stated, ignored = dict[str, Stated](), list[str]()
    for field, entry in node.items():
        try:
            if field == "ignore":
                ignored = _names(entry)
            elif field in _FIELDS:
                stated |= _entries(field, entry)
            else:
                raise ValueError(f"is not known; {advice(field, (*_SCALARS, *VECTORS, 'ignore'))}")
        except ValueError as error:
            raise ValueError(f"{quoted(field)} {error}") from None
    return stated, tuple(ignored)


def _names(node: Node) -> list[str]:
    return [str(scalar(name, "a column's name")) for name in (node if isinstance(node, Items) else [node])]


def _entries(field: str, entry: Node) -> dict[str, Stated]:
    keys = entry if isinstance(entry, Pairs) else {"from": entry}
    allowed = ("from", "values", "value") if field in _WORDS else ("from", "unit")
    if unknown := [key for key in keys if key not in allowed]:
        raise ValueError(f"has the unknown key {quoted(unknown[0])}; {advice(unknown[0], allowed)}")
    if "value" in keys and len(keys) == 1:
        return {field: Stated(value=word_among(scalar(keys["value"], "a word"), _WORDS[field]))}
    if "from" not in keys or "value" in keys:
        otherwise = ", or else `value` alone" if field in _WORDS else ""
        raise ValueError(f"needs `from`, the column's name{otherwise}")
    names, unit = _names(keys["from"]), str(scalar(keys["unit"], "a unit")) if "unit" in keys else ""
    if field in VECTORS and field != "normal" and len(names) == 6:  # a state
        names = names[:3] if field[0] == "r" else names[3:]
    if field in VECTORS and len(names) in (2, 3):
        return {field + axis: Stated(name, unit) for axis, name in zip("xyz", names, strict=False)}
    if len(names) != 1:
        raise ValueError(f"must name {'one, two, three or six columns' if field in VECTORS else 'one column'}")
    if "values" in keys:
        return {field: Stated(names[0], values=_values(field, keys["values"]))}
    # `direction: short` is that word in every row, unless a column has it as its name.
    return {field: Stated(names[0], unit, value=word if (word := folded(names[0])) in _WORDS.get(field, ()) else "")}


def _values(field: str, node: Node) -> dict[str, str]:
    from lambertbench._suites.tabular.flags import spelt

    if not isinstance(node, Pairs):
        raise ValueError(f"needs `values` like {{0: {next(iter(_WORDS[field]))}}}, not {described(node)}")
    return {spelt(node.typed[key]): word_among(scalar(word, "a word"), _WORDS[field]) for key, word in node.items()}


_NAMES: dict[str, Any] = {"type": ["string", "integer", "array"]}
_ENTRY = {"from": _NAMES, "unit": {"type": "string"}, "values": {"type": "object"}, "value": {"type": "string"}}
_COLUMN = {"anyOf": [_NAMES, {"type": "object", "properties": _ENTRY, "additionalProperties": False}]}
_SCHEMA = {"type": "object", "properties": dict.fromkeys(_FIELDS, _COLUMN) | {"ignore": _NAMES}}

Columns = Annotated[StatedColumns, PlainValidator(_columns), WithJsonSchema(_SCHEMA | {"additionalProperties": False})]
