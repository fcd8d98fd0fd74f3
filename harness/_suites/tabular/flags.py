"""The readings that a column of flags or words could have, as a direction or a path."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Codes, Mask
from lambertbench._suites.numerals import MINUS_SIGNS
from lambertbench._suites.tabular.names import name_of, squashed
from lambertbench._suites.tabular.questions import Entry
from lambertbench._suites.tree import folded
from lambertbench._suites.words import DIRECTION_CODES, PATH_CODES

CODES = {"direction": DIRECTION_CODES, "path": PATH_CODES}
PAIRS = {"direction": (("prograde", "retrograde"), ("short", "long")), "path": (("low", "high"),)}
_WORDS = {
    "direction": {
        "prograde": "prograde|pro|posigrade|direct|ccw|(counter|anti)_?clockwise|p",
        "retrograde": "retrograde|retro|cw|clockwise|r",
        "short": "short(_?(way|arc))?|sw|s",
        "long": "long(_?(way|arc))?|lw|l",
    },
    "path": {"low": "low(_?path)?|long_?period", "high": "high(_?path)?|short_?period"},
}
_TRUE = {"1", "true", "t", ".true.", "yes", "y", "on", "x", "wahr", "ja", "vrai", "oui", "verdadero", "vero"}
_FALSE = {"0", "-1", "false", "f", ".false.", "no", "n", "off", "falsch", "nein", "faux", "non", "falso"}
_BLANK = {"-", "--", "na", "n/a", "#n/a", "null", "none", "nan"}
_FLAG_LIKE = re.compile(r"[2a-z+-]|left|right|upper|lower|up|down|(type_?)?(i|ii|1|2)|(sw|lw|short|long|pro|retro)_\w+")
_NO_FLAG = re.compile(
    r"(is|has|should|expect(ed)?)?(converge[sd]?|ok|success(ful)?|succeed|valid|pass(ed)?|fail(ed)?|exists|solved"
    r"|feasible|solution|status|exitflag|checked|verified)|\w*(residual|error|err|tol(erance)?|iter(ation)?s?|seconds)\w*"
    r"|(unnamed\d*|index\w*|idx|row|nr?|no|num(ber)?|id|name|case|test|set|group|family|seed|version|digits|condition|"
    r"kappa|loss|e|ecc\w*|a|p|[rv]\d?[xyz]?|)"
)
_MOST_VALUES = 100
"""A column with more distinct cells near its top is no flag, and need not be spelt out in full."""


def spelt(cell: str) -> str:
    """Give a value one spelling: `1.0` is `1`, `Long Way` is `long_way`, and any kind of blank is empty."""
    text = folded(re.sub(f"[{MINUS_SIGNS}]", "-", cell)).removeprefix("'")
    if number := re.fullmatch(r"\+?(-?[0-9])(?:[.,]0*)?(?:[ed][-+]?0+)?", text):
        return str(int(number[1]))
    return "" if text in _BLANK else text


def word_for(field: str, value: str) -> str | None:
    return next((word for word, pattern in _WORDS[field].items() if re.fullmatch(pattern, value)), None)


@dataclass(frozen=True)
class Flag:
    """A column's cells, of which those in `rows` matter."""

    index: int
    title: str
    cells: pa.ChunkedArray
    rows: Mask

    @cached_property
    def encoded(self) -> tuple[list[str], np.ndarray]:
        """The spelling of each distinct cell, and which of them each row has."""
        encoded = self.cells.combine_chunks().dictionary_encode()
        return list(map(spelt, encoded.dictionary.to_pylist())), encoded.indices.to_numpy()

    @cached_property
    def values(self) -> list[str]:
        spellings, which = self.encoded
        return sorted({spellings[at] for at in np.unique(which[self.rows])})

    def looks_like_one(self) -> bool:
        """Judge by its values, unless its name says that it is something else."""
        if _NO_FLAG.fullmatch(squashed(self.title.rpartition(".")[2])) or not self.rows.any():
            return False
        if len(pc.unique(self.cells[:1000])) > _MOST_VALUES:
            return False
        values = [value for value in self.values if value]
        is_worded = [any(word_for(field, value) for field in _WORDS) for value in values]
        is_short = (value in _TRUE | _FALSE or _FLAG_LIKE.fullmatch(value) for value in values)
        return bool(values) and (all(is_worded) or (len(values) <= 2 and all(is_short)))


@dataclass(frozen=True)
class FlagReading:
    """A meaning for each value of a column. Without a column, the meaning of a blank holds for every row."""

    field: str
    flag: Flag | None
    meanings: Mapping[str, str]

    def codes(self, count: int) -> Codes:
        """A value that has no meaning, since it is in no row that matters, is read as our word, or else as 0."""
        if self.flag is None:
            return np.full(count, CODES[self.field][self.meanings[""]], np.int8)
        spellings, which = self.flag.encoded
        known = [CODES[self.field].get(self.meanings.get(value, value), 0) for value in spellings]
        codes: Codes = np.array(known, np.int8)[which]
        return codes

    @property
    def entry(self) -> dict[str, Entry]:
        """The entry of `columns` that would ask for this reading."""
        if self.flag is None:
            return {self.field: {"value": self.meanings[""]}}
        return {self.field: {"from": self.flag.title, "values": dict(self.meanings)}}

    def __str__(self) -> str:
        if self.flag is None:
            return f"{self.meanings['']} in every row"
        pairs = (f"{f'`{value}`' if value else 'a blank'} is {word}" for value, word in self.meanings.items())
        return f"`{self.flag.title}`, where {' and '.join(pairs)}"


def plain_reading(field: str, flag: Flag) -> FlagReading | None:
    """Read a column as its words say, or as the name of a flag does."""
    words = {value: word_for(field, value) or "" for value in flag.values if value}
    is_a_side = bool(words) and {*words} <= {"l", "r"}
    # S may be south, except under Vallado's names for the direction of motion.
    is_lone_letter = len(words) == 1 and len(min(words)) == 1 and squashed(flag.title) not in (field, "dm", "tm")
    if all(words.values()) and not is_lone_letter and not is_a_side:
        return FlagReading(field, flag, words | ({"": PAIRS[field][0][0]} if "" in flag.values else {}))
    name = name_of(flag.title)
    false = _FALSE if _FALSE & {*flag.values} else {""}
    if name and name.field == field and name.when_true and {*flag.values} <= _TRUE | false:
        pair = next(pair for pair in PAIRS[field] if name.when_true in pair)
        opposite = pair[1 - pair.index(name.when_true)]
        return FlagReading(
            field, flag, {value: name.when_true if value in _TRUE else opposite for value in flag.values}
        )
    return None


def readings(field: str, flag: Flag | None) -> Iterator[FlagReading]:
    """Yield every way to read a column of one or two values, or a table without a column."""
    values = flag.values if flag else [""]
    for pair in PAIRS[field] if len(values) <= 2 else ():
        for words in (pair, pair[::-1]):
            yield FlagReading(field, flag, dict(zip(values, words, strict=False)))
