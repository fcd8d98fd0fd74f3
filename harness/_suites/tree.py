"""The YAML loader, for suites and solver files. Its tree keeps every scalar as it was typed, with its line.

PyYAML only parses. Its own composer would read `1e-5` as text, `no` as false and `010` as eight, let a duplicate key
win, and expand aliases without bound.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import yaml

from lambertbench._suites import limits, numerals
from lambertbench._suites.faults import Faults, quoted, refusal

_NULLS = ("", "~", "null")


class _Placed:
    line: int
    aliased = False
    """Whether an alias refers to it."""


class Scalar(_Placed, str):
    plain: bool
    """Whether it is neither in quotes nor tagged as a string."""
    tagged_float: bool
    start: int
    """The index of its first character in the text."""

    @property
    def is_null(self) -> bool:
        return self.plain and self.lower() in _NULLS


class Items(_Placed, list["Node"]):
    """A sequence."""


class Pairs(_Placed, dict[str, "Node"]):
    """A mapping, whose keys are folded in a suite. `typed` has the keys as they were written."""

    typed: dict[str, Scalar]


Node = Scalar | Items | Pairs


@dataclass(frozen=True)
class FileKind:
    noun: str
    main_key: str
    verbatim: bool
    """Whether keys, spaces and commas count just as they are typed, because they are handed on to someone's code."""


SUITE = FileKind("suite", "cases", verbatim=False)
SOLVER_FILE = FileKind("solver file", "routine", verbatim=True)

BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}
_NOT_FINITE = {".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan}
_HEXADECIMAL_OR_BINARY = re.compile(r"[-+]?0(x(_?[0-9a-fA-F])+|b(_?[01])+)")


@dataclass(frozen=True)
class _Anchor:
    node: Node
    size: int
    height: int


_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CHARACTERS_PER_VALUE = 100
"""A long text counts as several values, so that aliases cannot multiply it without bound."""
_HARMLESS_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map", "timestamp")),
}


def folded(word: str) -> str:
    """Give a key or a word one spelling, whatever its letter case and spacing."""
    return "_".join(re.sub(r"(?<=\w)-(?=\w)", " ", word.casefold()).split())


def value_of(node: Node, booleans: Mapping[str, bool] = BOOLEANS) -> Any:
    """Turn a node whose type no schema gives into plain values, each of the type that it looks like."""
    if isinstance(node, Pairs):
        return {value_of(node.typed[key], booleans): value_of(value, booleans) for key, value in node.items()}
    if isinstance(node, Items):
        return [value_of(item, booleans) for item in node]
    if not node.plain:
        return str(node)
    value = unquoted_value(str(node), booleans)
    return float(value) if node.tagged_float and isinstance(value, int) else value


def unquoted_value(text: str, booleans: Mapping[str, bool] = BOOLEANS) -> bool | int | float | str | None:
    """Read a scalar that has no quotes. A leading zero does not make a number octal."""
    word = text.lower()
    if word in _NULLS:
        return None
    if word in booleans:
        return booleans[word]
    if word in _NOT_FINITE:
        return _NOT_FINITE[word]
    if _HEXADECIMAL_OR_BINARY.fullmatch(text):
        return int(text, 0)
    try:
        number = numerals.exact_number(text)
    except ValueError:
        return text
    return float(number) if set(word) & set(".ed") else int(number)


def compose(text: str, faults: Faults, kind: FileKind = SUITE) -> Node:
    """Parse the text. Faults that still leave a tree are added to `faults`, and the others raise."""
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", lambda blank: " " * len(blank[0]), text) if "\t" in text else text
    if text.lstrip().startswith(("{", "//")):
        text = re.sub(r"(?m)^[ \t]*//.*", "", text)
        text = re.sub(r"(?i)\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", _astral_escape, text)
    if unprintable := yaml.reader.Reader.NON_PRINTABLE.search(text):
        line = text.count("\n", 0, unprintable.start()) + 1
        raise refusal(faults.file, line, f"the control character {quoted(unprintable[0])} cannot be in a {kind.noun}")
    _check_long_lists(text, faults.file)
    try:
        return _Composer(text, faults, kind).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_refusal(error, text, faults.file) from None


def _check_long_lists(text: str, file: str) -> None:
    """Parsing a million values takes seconds, and counting their commas or dashes does not."""
    if len(text) <= 2 * limits.AXIS_VALUES:
        return
    lists = {",": r"\[[^][{}#]*+(?:#.*+[^][{}#]*+)*+", "\n": r"(?m)^( *)- [^:\n]*+(?:\n\1- [^:\n]*+$)*+"}
    for separator, pattern in lists.items():
        for found in re.finditer(pattern, text):
            if re.sub("#.*", "", found[0]).rstrip(", \n").count(separator) >= limits.AXIS_VALUES:
                cause = f"this list has more than the limit of {limits.AXIS_VALUES:,} values"
                raise refusal(file, text.count("\n", 0, found.start()) + 1, cause)


def _astral_escape(pair: re.Match[str]) -> str:
    """JSON escapes a character beyond U+FFFF in two halves, which YAML does not take."""
    return f"\\U{ord(bytes.fromhex(pair[1] + pair[2]).decode('utf-16-be')):08x}"


def _syntax_refusal(error: yaml.MarkedYAMLError, text: str, file: str) -> Exception:
    lines = text.rstrip().split("\n")
    line = min(error.problem_mark.line + 1, len(lines)) if error.problem_mark else 1
    if re.match(r"[ -]*\t", lines[line - 1]) and not text.lstrip().startswith("{"):
        tabbed = Faults(file)
        for number, content in enumerate(lines, 1):
            if re.match(r"[ -]*\t", content):
                tabbed.add(number, "there is a tab in the indentation; YAML takes only spaces")
        tabbed.raise_any()
    start = error.context_mark.line + 1 if error.context_mark else line
    context = f" ({error.context} that starts on line {start})" if error.context and start < line else ""
    return refusal(file, line, f"this is not valid YAML: {error.problem}{context}")


class _Composer:
    def __init__(self, text: str, faults: Faults, kind: FileKind) -> None:
        self._events = yaml.parse(text, _LOADER)
        self._faults, self._kind = faults, kind
        self._anchors: dict[str, _Anchor] = {}
        self._size = self._aliased = self._deepest = 0

    def document(self) -> Node:
        roots = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                root = self._node(event, 0)
                if not (isinstance(root, Scalar) and root.is_null):
                    roots.append(root)
            if len(roots) > 1:
                cause = f"a second document starts here; a file holds one {self._kind.noun}"
                raise refusal(self._faults.file, roots[1].line, cause)
        if not roots:
            raise refusal(self._faults.file, 1, f"the file is empty; a {self._kind.noun} needs `{self._kind.main_key}`")
        return roots[0]

    def _node(self, event: Any, depth: int) -> Node:
        line, start = event.start_mark.line + 1, event.start_mark.index
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line, depth)
        if event.tag not in _HARMLESS_TAGS:
            self._faults.add(line, f"the tag {quoted(event.tag)} means nothing in a {self._kind.noun}; remove it")
        size_before, deepest_before, self._deepest = self._size, self._deepest, 0
        self._grow(1, depth, line)
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            node = Scalar(event.value if self._kind.verbatim else event.value.strip())
            node.start = start
            node.plain = not event.style and event.tag != "tag:yaml.org,2002:str"
            node.tagged_float = event.tag == "tag:yaml.org,2002:float"
            self._size += len(node) // _CHARACTERS_PER_VALUE
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Items(self._children(depth))
            if event.flow_style and not self._kind.verbatim:
                self._check_commas(node)
        else:
            children = self._children(depth)
            node = self._pairs(list(zip(children[::2], children[1::2], strict=True)))
        node.line = line
        if event.anchor:
            self._anchors[event.anchor] = _Anchor(node, self._size - size_before, self._deepest - depth)
        self._deepest = max(self._deepest, deepest_before)
        return node

    def _children(self, depth: int) -> list[Node]:
        children = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        return children

    def _check_commas(self, items: Items) -> None:
        """Beside commas that have a space after them, the one in `[6,778, 0]` may be a thousands separator."""
        pairs = [(a, b) for a, b in pairwise(items) if isinstance(a, Scalar) and isinstance(b, Scalar)]
        pairs = [(a, b) for a, b in pairs if a.line == b.line]
        tight = [(a, b) for a, b in pairs if b.start == a.start + len(a) + 1]
        for a, b in tight if len(tight) < len(pairs) else ():
            if re.match(r"\W?[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", number := f"{a},{b}"):
                cure = "write no thousands separator, or a space after the comma"
                self._faults.add(a.line, f"{quoted(number)} may be one number or two; {cure}")

    def _alias(self, name: str, line: int, depth: int) -> Node:
        if (anchor := self._anchors.get(name)) is None:
            raise refusal(self._faults.file, line, f"the alias {quoted('*' + name)} has no finished anchor before it")
        self._aliased += anchor.size
        if self._aliased > limits.ALIASED_VALUES:
            cause = f"aliases expand to more than the limit of {limits.ALIASED_VALUES:,} values"
            raise refusal(self._faults.file, line, cause)
        self._grow(anchor.size, depth + anchor.height, line)
        anchor.node.aliased = True
        return anchor.node

    def _grow(self, size: int, depth: int, line: int) -> None:
        if depth > limits.NESTING:
            raise refusal(self._faults.file, line, f"the nesting is deeper than the limit of {limits.NESTING} levels")
        self._size += size
        self._deepest = max(self._deepest, depth)

    def _pairs(self, entries: list[tuple[Node, Node]]) -> Pairs:
        pairs, merged = Pairs(), list[tuple[Scalar, Node]]()
        pairs.typed = {}
        for key, value in entries:
            if not isinstance(key, Scalar):
                self._faults.add(key.line, "a key must be a word, not a list or a mapping")
            elif key == "<<":
                merged += [(key, other) for other in (value if isinstance(value, Items) else [value])]
            elif (name := str(key) if self._kind.verbatim else folded(key)) in pairs:
                self._faults.add(key.line, f"duplicate key {quoted(key)}, first given on line {pairs.typed[name].line}")
            else:
                pairs[name], pairs.typed[name] = value, key
        merged_by: dict[str, Scalar] = {}
        for key, other in merged:
            if not isinstance(other, Pairs):
                self._faults.add(other.line, "`<<` merges only a mapping, or a list of mappings")
                continue
            for name in other:
                if name not in pairs:
                    pairs[name], pairs.typed[name], merged_by[name] = other[name], other.typed[name], key
                elif merged_by.get(name, key) is not key and pairs[name] != other[name]:
                    # YAML readers differ on which of two `<<` wins.
                    cause = f"this `<<` and that on line {merged_by[name].line} both give {quoted(name)}"
                    self._faults.add(key.line, f"{cause}; merge a list, `<<: [*a, *b]`, in which the first wins")
        return pairs
