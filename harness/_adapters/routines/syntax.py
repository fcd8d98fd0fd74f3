"""A call, written in the routine's own language: as arguments for its driver, and as a line for a person."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lambertbench._adapters.routines.convention import COLUMNS, NUMBERS_IN_A_CALL, OMITTED, Argument, Convention, Value
from lambertbench._adapters.routines.words import HAS_NORMAL

COMPONENTS = "{x}, {y}, {z}"
_ENTRY = re.compile(r"""([\w$]+)(?:\.(\w+)|\[['"](\w+)['"]\])$""")
[_REVS] = COLUMNS["revs"]


def real_text(number: float) -> str:
    """Write NaN and the infinities as divisions by zero, which most languages allow."""
    if math.isfinite(number):
        return repr(number)
    return f"({0.0 if math.isnan(number) else math.copysign(1.0, number)} / 0.0)"


@dataclass(frozen=True)
class Syntax:
    """Its patterns are filled by `str.format`."""

    constants: tuple[str, str, str]
    """These are its words for True, False and None."""
    forms: Mapping[str, str]
    """These are the ways to write a vector. The first is the usual one."""
    text: Callable[[str], str] = json.dumps
    real: Callable[[float], str] = real_text
    number: str = "x[{from_0}]"
    """This is one of a call's numbers, in the expression that a driver is sent."""
    whole: str = "{}"
    """This turns such a number into an integer."""
    record: str = "{{{}}}"
    """This goes round the entries of a dict or a structure."""
    entry: str = "{key}: {value}"
    namespace: str | None = None
    """This turns a record into an object with attributes, in a language where those differ."""
    gap: str | None = None
    """This stands for an omitted argument before a given one, where that cannot go by keyword."""
    construction: str = "{}"
    assignment: str = "{name} = {value}; "
    statement: str = "{}"
    """This is a call whose results are not named."""
    passes_outputs_by_name: bool = False

    def written(self, value: Value) -> str:
        if isinstance(value, dict):
            return str(value.get("code", "left out"))
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(self.written, value))}]"
        if value is None or isinstance(value, bool):
            return self.constants[(True, False, None).index(value)]
        if isinstance(value, str):
            return self.text(value)
        return self.real(value) if isinstance(value, float) else repr(value)

    def record_of(self, entries: Mapping[str, str]) -> str:
        return self.record.format(", ".join(self.entry.format(key=key, value=value) for key, value in entries.items()))


@dataclass(frozen=True)
class ArgumentList:
    """The text of each argument, by the name of its parameter."""

    by_position: dict[str, str] = field(default_factory=dict)
    by_keyword: dict[str, str] = field(default_factory=dict)

    @property
    def positional(self) -> str:
        return ", ".join(self.by_position.values())

    def __str__(self) -> str:
        return ", ".join([*self.by_position.values(), *(f"{key}={text}" for key, text in self.by_keyword.items())])


@dataclass(frozen=True)
class Passed:
    """All that one call is given."""

    constructor: ArgumentList = field(default_factory=ArgumentList)
    routine: ArgumentList = field(default_factory=ArgumentList)
    variables: dict[str, str] = field(default_factory=dict)
    """These are the globals that are set before it."""


def passed_by_driver(syntax: Syntax, convention: Convention, words: int) -> Passed:
    """Write each argument as an expression in `x`, the numbers of one call."""
    numbers = [syntax.number.format(from_0=index, from_1=index + 1) for index in range(NUMBERS_IN_A_CALL)]
    numbers[_REVS] = syntax.whole.format(numbers[_REVS])
    return _passed(syntax, convention, words, numbers)


def call_text(
    syntax: Syntax, name: str, convention: Convention, words: int, numbers: Sequence[float], outputs: Sequence[str]
) -> str:
    texts = [syntax.written(number) for number in numbers]
    texts[_REVS] = str(int(numbers[_REVS]))
    passed = _passed(syntax, convention, words, texts)
    if str(passed.constructor):
        owner, _, method = name.rpartition(".")
        name = syntax.construction.format(f"{owner}({passed.constructor}).{method}")
    call = f"{name}({passed.routine})"
    before = "".join(syntax.assignment.format(name=key, value=text) for key, text in passed.variables.items())
    return before + (f"[{', '.join(outputs)}] = {call}" if outputs else syntax.statement.format(call))


def _passed(syntax: Syntax, convention: Convention, words: int, numbers: Sequence[str]) -> Passed:
    passed, constructor_gap, routine_gap = Passed(), list[str](), list[str]()
    for argument, text in _joined(syntax, convention, words, numbers):
        given, gap = (passed.constructor, constructor_gap) if argument.constructor else (passed.routine, routine_gap)
        if text is None:
            if argument.by == "position":
                gap.append(argument.name)
        elif argument.by == "global":
            passed.variables[argument.name] = text
        elif argument.by == "keyword" or (gap and syntax.gap is None):
            given.by_keyword[argument.name] = text
        else:
            given.by_position.update(dict.fromkeys(gap, str(syntax.gap)) | {argument.name: text})
            gap.clear()
    return passed


def _joined(
    syntax: Syntax, convention: Convention, words: int, numbers: Sequence[str]
) -> Iterator[tuple[Argument, str | None]]:
    """Yield each argument with its text, once the entries of dicts and structures are put together."""
    groups: dict[tuple[str, bool], list[Argument]] = {}
    for argument in convention.arguments:
        entry = _ENTRY.match(argument.name)
        groups.setdefault((entry[1] if entry else argument.name, argument.constructor), []).append(argument)
    for (name, _), members in groups.items():
        texts = {member.name: _text(syntax, member, words, numbers) for member in members}
        if name in texts:
            yield members[0], texts[name]
            continue
        entries = {re.split(r"\W+", key)[1]: text for key, text in texts.items() if text is not None}
        text = syntax.record_of(entries)
        if syntax.namespace and "." in members[0].name:
            text = syntax.namespace.format(text) if entries else syntax.written(None)
        yield replace(members[0], name=name), text


def _text(syntax: Syntax, argument: Argument, words: int, numbers: Sequence[str]) -> str | None:
    if argument.gets == "output":
        if syntax.passes_outputs_by_name:
            return argument.name
        parts = ["0.0"] * 3
    elif argument.gets in COLUMNS and argument.values is None:
        if argument.gets == "normal" and argument.value is None and not words & HAS_NORMAL:
            return syntax.written(None)
        parts = [numbers[column] for column in COLUMNS[argument.gets]]
    else:
        value = argument.chosen(words)
        return None if value == OMITTED else syntax.written(value)
    form = argument.form or (next(iter(syntax.forms)) if len(parts) == 3 else "{}")
    text = syntax.forms.get(form, form).replace("{}", parts[0] if len(parts) == 1 else f"[{COMPONENTS}]")
    for axis, part in zip("xyz", parts, strict=False):
        text = text.replace(f"{{{axis}}}", part)
    return text
