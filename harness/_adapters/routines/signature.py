"""What a routine shows of itself before it is called."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from lambertbench._adapters.routines.convention import Value
from lambertbench._core.text import listed, shortened

DOCUMENTATION_LENGTH = 6000
"""Comments further than this many characters from a routine's head are taken to be about something else."""


class Example(NamedTuple):
    """A value that the routine's author gives to a parameter."""

    value: Value
    place: str
    """This is a file's name and a line."""
    is_computed_too: bool = False
    """In other calls the author gives it what is no constant."""


@dataclass(frozen=True, eq=False)
class Parameter:
    name: str
    by: Literal["position", "keyword", "global"] = "position"
    constructor: bool = False
    required: bool = True
    default: Value = None
    omissible: bool = True
    """It is false if a default has to be passed all the same."""
    type: str = ""
    """Its declared type. In native code that is `real`, `integer`, `boolean`, `text`, `vector` or `other`."""
    choices: tuple[Value, ...] = ()
    """The values that its type allows, such as an enumeration's."""
    example: Example | None = None


@dataclass(frozen=True)
class Signature:
    name: str
    parameters: tuple[Parameter, ...] | None
    """They are None if nothing shows them."""
    documentation: str = ""
    source: str = ""
    constants: tuple[float, ...] = ()
    """Numbers that its file has computed."""
    forms: tuple[dict[str, str], ...] = ()
    """Its own types for the `vector`, `tof` and `mu` arguments, as expressions."""
    is_declared: bool = False
    """It is marked as a plug-in, and so keeps our conventions."""


@dataclass(frozen=True)
class Contents:
    """What a file offers."""

    signatures: tuple[Signature, ...]
    notes: tuple[str, ...] = ()
    """What went wrong in loading it, which may be why it cannot be called."""
    version: str | None = None
    alterations: tuple[str, ...] = ()
    """Each way in which it is not run as its author would run it, in a sentence."""


def skipped_in_loading(notes: Sequence[str]) -> list[str]:
    """Name every statement that was skipped, given `file:line: reason` for each. Those with one reason go together."""
    places: dict[str, list[str]] = {}
    for note in notes:
        place, _, reason = note.partition(": ")
        places.setdefault(shortened(reason, 160), []).append(place)
    return [
        f"Loading it skipped {listed(list(dict.fromkeys(each)))}: {reason.rstrip('.')}."
        for reason, each in places.items()
    ]


def python_signature(described: dict[str, Any]) -> Signature:
    documentation, source = described["documentation"], described["source"]
    parameters = None
    if described["parameters"] is not None:
        found: list[Parameter] = []
        for each in described["parameters"]:
            parameter = Parameter(**{**each, "choices": tuple(each["choices"])})
            if each["by"] == "keywords":
                found += [replace(entry, by="keyword") for entry in _entries(parameter, source, "{1}")]
            else:
                found += with_entries(parameter, source)
        parameters = tuple(found)
    elif documented := _documented_parameters(described["name"].rpartition(".")[2], documentation):
        parameters = tuple(documented)
    if parameters is not None:
        parameters += tuple(Parameter(name, "global") for name in described["globals"])
    documentation += "\n" + described["file_documentation"]
    return Signature(
        described["name"],
        parameters,
        documentation,
        source,
        tuple(described["constants"]),
        tuple(described["forms"]),
        described["declared"],
    )


def _documented_parameters(name: str, documentation: str) -> list[Parameter]:
    """An extension function may show its signature in its docstring, as a call or as a list."""
    for call in re.finditer(rf"\b(?:{re.escape(name)}|__init__)\s*\(", documentation):
        text = re.sub(r"\s*\[\s*,", ",", bracketed(documentation, call.end() - 1))
        found = parameters_in(re.sub(r"\(\w+\)(?=\w)", "", text))
        found = [each for each in found if each.name not in ("self", "arg1", "args", "kwargs")]
        if len(found) >= 3:
            return [replace(each, omissible=isinstance(each.default, dict)) for each in found]
    section = re.split(r"(?im)^\W*(?:returns?|raises|examples?)\b", documentation)[0]
    lines = re.findall(r"(?m)^\s*(?::param |[-*] )?[*`]*(\w+)[*`]*\s*(?:\(.*\))?\s*(?::| - )(.*)", section)
    return [
        Parameter(name, required=not re.search("(?i)optional|default", rest))
        for name, rest in lines
        if name.lower() not in ("args", "arguments", "parameters", "inputs", "note", "usage")
    ]


def bracketed(text: str, start: int) -> str:
    """Return what stands between the bracket at `start` and its partner."""
    depth = 0
    for index in range(start, len(text)):
        depth += (text[index] in "([{") - (text[index] in ")]}")
        if depth == 0 or (text[index] == ")" and text.count("(", start, index) == text.count(")", start, index + 1)):
            return text[start + 1 : index]
    return text[start + 1 :]


def split_outside_brackets(text: str, separator: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for index, character in enumerate(text):
        depth = max(depth + (character in "([{") - (character in ")]}"), 0)
        if character == separator and depth == 0:
            parts.append(text[start:index])
            start = index + 1
    return [part.strip() for part in (*parts, text[start:])]


def parameters_in(text: str) -> list[Parameter]:
    """Read a list such as `r1, tof: float, revs=0`, in Python, JavaScript or Julia."""
    found: list[Parameter] = []
    for entry in split_outside_brackets(text, ","):
        head, *default = split_outside_brackets(entry, "=")
        if head.startswith("{"):  # JavaScript's options, taken apart in the signature
            keys = parameters_in(re.sub(r":\s*\w+", "", head.strip("{}")))
            found += [replace(each, name=f"options{len(found) or ''}.{each.name}") for each in keys]
        elif name := re.match(r"[^\W\d][\w$]*", head):
            kind = head[name.end() :].strip(" :")
            if not kind.endswith("..."):
                value = _default_in(default[0]) if default else None
                found.append(Parameter(name[0], required=not default, default=value, type=kind))
    return found


def _default_in(text: str) -> Value:
    """A docstring may put optional parameters in square brackets, whose ends then follow the last default."""
    return literal(text if text.startswith("[") else text.rstrip("] "))


def literal(text: str) -> Value:
    words = {"true": True, "false": False, "null": None, "nothing": None}
    with suppress(ValueError, SyntaxError):
        value = words[text] if text in words else ast.literal_eval(text)
        if isinstance(value, bool | int | float | str | None):
            return value
    return {"code": text}


def with_entries(parameter: Parameter, source: str, has_transposes: bool = False) -> list[Parameter]:
    """A dict or structure of options stands for the entries that the source reads from it."""
    is_plain = type(parameter.default) in (bool, int, float, str)
    entries = [] if is_plain else list(_entries(parameter, source, "{0}[{1!r}]"))
    code = without_strings(source, has_transposes)
    attributes = set(re.findall(rf"(?<![\w.]){re.escape(parameter.name)}\.([^\W\d]\w*)\b(?!\s*\()", code))
    if not (is_plain or entries or attributes & _ARRAY_ATTRIBUTES or parameter.choices):
        entries = [replace(parameter, name=f"{parameter.name}.{name}", type="") for name in sorted(attributes)]
        entries = [replace(entry, default=None) for entry in entries]
    return entries or [parameter]


def without_strings(source: str, has_transposes: bool) -> str:
    """A file's name, such as `a.txt`, would pass for a field of `a`. What a string has in braces may be code."""
    opening = r"(?<![\w)\]}.'])'" if has_transposes else "'"
    string = rf"""{opening}[^'\n]*'|"[^"\n]*"|`[^`\n]*`"""
    return re.sub(string, lambda found: f"'{' '.join(re.findall('{.*?}', found[0]))}'", source)


_ARRAY_ATTRIBUTES = {"x", "X", "T", "shape", "size", "ndim", "length", "dtype", "value", "unit", "units", "magnitude"}
_ARRAY_ATTRIBUTES |= {"mag", "norm", "real", "days", "seconds", "m"}


def _entries(parameter: Parameter, source: str, spelling: str) -> Iterator[Parameter]:
    name, seen = re.escape(parameter.name), {"x", "y", "z"}
    if re.search(rf"\b{name}\.(keys|items)\(|\.update\(\s*{name}\b|\{{.*\*\*\s*{name}\b|\|=? *{name}\b", source):
        # It is merged into a dict of defaults.
        for key, default in re.findall(r"""['"](\w+)['"]\s*:\s*([^,\n}#]+)""", source):
            seen.add(key)
            entry = spelling.format(parameter.name, key)
            yield replace(parameter, name=entry, type="", required=False, default=literal(default.strip()))
    for use in re.finditer(rf"""\b{name}(?:\s+or\s+\{{\}}\))?(\[|\.(?:get|pop|setdefault)\()['"](\w+)['"]""", source):
        if use[2] not in seen:
            seen.add(use[2])
            _, *default = split_outside_brackets(bracketed(source, use.end(1) - 1), ",")
            yield Parameter(
                spelling.format(parameter.name, use[2]),
                parameter.by,
                parameter.constructor,
                required=use[1] == "[" and not re.search(rf"""['"]{use[2]}['"]\s*(in\b|:)""", source),
                default=literal(default[0]) if default else None,
            )
