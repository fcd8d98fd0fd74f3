"""Settling a table's direction and path, once for all its rows: by the case, the names, or the answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lambertbench._core.problems import Codes, Mask
from lambertbench._suites.faults import advice, quoted
from lambertbench._suites.tabular.evidence import TO_SETTLE, UNKNOWN
from lambertbench._suites.tabular.flags import CODES, PAIRS, Flag, FlagReading, plain_reading, readings, word_for
from lambertbench._suites.tabular.names import name_of
from lambertbench._suites.tabular.questions import Entry, columns_line
from lambertbench._suites.tabular.reader import TableReader

_TO_OVERRULE = 0.95
"""The share of the answers that must agree with a reading for it to win against what a name says."""
_MOST_VALUES_OFFERED, _MOST_LINES_OFFERED = 8, 12
"""A longer question would not be read."""


@dataclass(frozen=True)
class Choice:
    reader: TableReader
    field: str
    rows: Mask
    """The field has an effect on these rows."""
    effect: Callable[[Codes], Codes]
    """This turns the field's codes into numbers that are equal where the transfers are."""
    flown: Callable[[], Codes]
    """The effect that each row's answer shows, or UNKNOWN."""
    keeps_default: bool

    def codes(self) -> Codes:
        reader, field = self.reader, self.field
        named = [self._flag(index) for index in reader.candidates(field)]
        is_own = field in reader.places and reader.places[field].is_own
        reading = self._stated(named) or self._inferred(named, is_own)
        if reading is None:
            raise reader.faults.error()
        if reading.flag is None:
            reader.drop(field)
        elif not is_own:
            reader.use(field, reading.flag.index)
        return reading.codes(len(reader))

    def _flag(self, index: int) -> Flag:
        return Flag(index, self.reader.title(index), self.reader.cells[index], self.rows)

    def _stated(self, named: Sequence[Flag]) -> FlagReading | None:
        stated = self.reader.request.stated.get(self.field)
        if stated is None or (named and stated.values is None):
            return None
        reading = FlagReading(self.field, None, {"": stated.value})
        if named and stated.values is not None:
            self._refuse_unknown(named[0], stated.values.__contains__, "is not among its `values`")
            reading = FlagReading(self.field, named[0], stated.values)
        return self._noted(reading, "as the case says")

    def _inferred(self, named: Sequence[Flag], is_own: bool) -> FlagReading | None:
        reader, field = self.reader, self.field
        default = FlagReading(field, None, {"": PAIRS[field][0][0]})
        named = [flag for flag in named if is_own or any(flag.values) or not self.rows.any()]
        plain = [plain_reading(field, flag) for flag in named]
        if len(named) == 1 and plain[0] is None and (is_own or self._has_many(named[0])):
            self._check_spelling(named[0])
        if not self.rows.any():
            return plain[0] if is_own and plain[0] else default
        suspects = named or [flag for flag in map(self._flag, self._spare()) if flag.looks_like_one()]
        said = [reading for reading in plain if reading]
        if len(said) == len(named) and self._alike(said) and (named or not suspects):
            return self._checked(said[0] if said else default, suspects, is_own)

        options = [*said, *(reading for flag in suspects for reading in readings(field, flag))]
        if best := self._best(options if named else [default, *options, *readings(field, None)], TO_SETTLE):
            if reader.is_own_format and not named and len(best.meanings) == 1:  # the column has told nothing
                return self._checked(default, [], is_own)
            return self._noted(best, "as the answers show")
        if worded := [reading for flag in suspects if (reading := plain_reading(field, flag))]:
            options = worded
        options = options or [
            FlagReading(field, flag, dict.fromkeys(flag.values[:_MOST_VALUES_OFFERED], "...")) for flag in suspects
        ]
        titles = [flag.title for flag in suspects]
        cause = f"{' or '.join(map(quoted, titles))} may be a {field}, and nothing shows what its values mean"
        if is_own:
            cause = f"nothing shows what the values of {quoted(titles[0])} mean"
        reader.header.layout.is_own_format &= not is_own  # our format has our own words
        self._ask(cause, [*(option.entry for option in options[:_MOST_LINES_OFFERED]), {"ignore": titles}])
        return default if reader.is_own_format else None

    def _has_many(self, flag: Flag) -> bool:
        return len(flag.values) > 2 and not self.reader.is_own_format

    def _spare(self) -> list[int]:
        """A column that is named as the path is one, if it has no words for a direction."""
        paths = self.reader.candidates("path") if self.field == "direction" else []
        ways = [at for at in paths if all(word_for("direction", value) for value in self._flag(at).values if value)]
        ways = [at for at in ways if {*self._flag(at).values} - {"l", "r", ""}]
        return [
            at for at in self.reader.unused if at not in paths and not _names_a_number(self.reader.title(at))
        ] + ways

    def _checked(self, said: FlagReading, flags: Sequence[Flag], is_own: bool) -> FlagReading | None:
        """Keep the reading that the names give, unless the answers speak against it."""
        flown, is_default = self.flown(), said.flag is None
        known = int((flown != UNKNOWN).sum())
        misses = known - self._hits(said, flown)
        is_ours = is_own and {*said.meanings} <= {*CODES[self.field], ""}
        others = [other for flag in flags for other in readings(self.field, flag)] or [*readings(self.field, None)]
        best = self._best(others, _TO_OVERRULE) if misses else None
        if best and misses > 1 and not is_ours and not (is_default and self.keeps_default):
            against = "" if is_default else ", against what its name says"
            return self._noted(best, f"as the answers show{against}")
        if is_default and misses > max(1, known // 10) and not self.keeps_default:
            cause = f"no column gives the {self.field}, and no one {self.field} fits all the answers; add a column"
            self._ask(f"{cause}, or choose", [other.entry for other in others])
            return None
        if not is_ours:
            self._noted(said, "by default" if is_default else "as the answers confirm" if known > misses else "")
        if best and not self._alike([best, said]):
            cause = f"{misses:,} of the answers go against that {self.field}"
            self.reader.notes.append(f"{cause}. They would agree with: {columns_line(best.entry)}")
        return said

    def _best(self, options: Sequence[FlagReading], share: float) -> FlagReading | None:
        """Find the reading that agrees with most answers, if enough do, and no other problems would agree as well."""
        flown = self.flown()
        if not options or not (known := (flown != UNKNOWN).sum()):
            return None
        hits = [self._hits(option, flown) for option in options]
        best = [option for option, count in zip(options, hits, strict=True) if count == max(hits)]
        return best[0] if max(hits) >= share * known and self._alike(best) else None

    def _hits(self, reading: FlagReading, flown: Codes) -> int:
        return int((self._effect(reading) == flown).sum()) if (flown != UNKNOWN).any() else 0

    def _effect(self, reading: FlagReading) -> Codes:
        return self.effect(reading.codes(len(self.reader)))

    def _alike(self, options: Sequence[FlagReading]) -> bool:
        return all((self._effect(other) == self._effect(options[0]))[self.rows].all() for other in options[1:])

    def _noted(self, reading: FlagReading, why: str) -> FlagReading:
        self.reader.notes.append(f"The {self.field} is {reading}{f', {why}' if why else ''}.")
        return reading

    def _ask(self, cause: str, answers: Sequence[dict[str, Entry]]) -> None:
        if not self.reader.faults:  # once those are mended, the answers may settle it
            self.reader.ask(cause, answers)

    def _check_spelling(self, flag: Flag) -> None:
        """Among words that are known, one that is not is a slip."""
        if any(word_for(self.field, value) for value in flag.values if len(value) > 1):
            self._refuse_unknown(flag, lambda value: not value or word_for(self.field, value), "is not known")

    def _refuse_unknown(self, flag: Flag, is_known: Callable[[str], object], cause: str) -> None:
        spellings, which = flag.encoded
        unknown = np.array([not is_known(value) for value in spellings], bool)[which] & self.rows

        def sentence(row: int) -> str:
            cure = f"; {advice(spellings[which[row]], CODES[self.field])}" if cause == "is not known" else ""
            return f"{self.field}: {quoted(flag.cells[row].as_py())} {cause}{cure}"

        self.reader.refuse(unknown, sentence)
        self.reader.faults.raise_any()


def _names_a_number(title: str) -> bool:
    """A single letter may mean anything."""
    return (name := name_of(title)) is not None and name.field in ("mu", "tof", "revs") and len(name.letters) > 1
