"""The columns that are not read: asking about those that could change the problems, and naming all of them."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from lambertbench._core.problems import Floats
from lambertbench._core.text import one_line, shortened
from lambertbench._suites.faults import SLIP, nearest, quoted
from lambertbench._suites.tabular.layout import VECTORS
from lambertbench._suites.tabular.names import squashed
from lambertbench._suites.tabular.numbers import plain_numbers
from lambertbench._suites.tabular.own_format import CHANGING_THE_PROBLEM
from lambertbench._suites.tabular.reader import TableReader

_LIKE_REVS = re.compile(r"n|k|nr|[nm]max|max[nm]|\w*(?<![a-z]p)rev(?!i|er)\w*|(n|num)?(orbits|laps|turns|loops)")
_LONG_TIMES = r"\b(days|hours|minutes|years)\b|[\[(,] ?(day|d|h|hr|min|yr) ?[\]),]"
_MOST_NAMED = 30  # more titles would bury the notes below them
_MOSTLY = 0.9  # a few wrong answers must not hide a column that agrees with the rest


def find_revolutions(reader: TableReader, flown: Floats) -> list[str]:
    """A column that counts the revolutions of the answers is read as `revs`. Without one, list those that may be."""
    known, doubtful = np.isfinite(flown), []
    for index in reader.unused:
        title = reader.title(index)
        if not (is_named := _LIKE_REVS.fullmatch(squashed(title))) and not flown[known].any():
            continue
        counts = np.nan_to_num(plain_numbers(reader.cells[index])[0])
        if not counts.any() or (counts != np.floor(counts)).any():
            continue
        if flown[known].any() and (counts == flown)[known].mean() >= _MOSTLY and (is_named or counts.max() > 1):
            reader.use("revs", index)
            reader.notes.append(f"The revolutions are {quoted(title)}, as the answers show.")
            return []
        if is_named and (flown[known].any() or not counts[known].any()):
            doubtful.append(title)
    return doubtful


def check_leftovers(reader: TableReader) -> None:
    """To ignore a misspelt `normalx`, or a column that gives the time's unit, would change the problems."""
    absent = [
        name for name in CHANGING_THE_PROBLEM if name not in reader.columns and not reader.header.layout.has(name)
    ]
    absent = [name for name in absent if name not in reader.request.stated]
    for index in reader.unused:
        title = reader.title(index)
        if meant := nearest(squashed(title), absent, SLIP):
            cause = f"the column {quoted(title)} would be ignored; did you mean `{meant}`? If so, rename it"
            reader.ask(cause, [{meant: title}, {"ignore": [title]}])
        elif "r1z" not in reader.columns and re.fullmatch(
            r"(r|pos\w*)?[012if]?z\w{0,3}[012if]|r\w{1,3}z\w*", squashed(title)
        ):
            cause = f"the table has no `r1z` and `r2z`, but {quoted(title)} may be one"
            reader.ask(cause, [{"r1z": "Z1", "r2z": "Z2"}, {"ignore": [title]}])
        elif "unit" in title.lower() and not reader.places["tof"].unit:
            pattern = r"\b(days?|d|h|hrs?|hours?|min|minutes?|yr|years?)\b"
            if pc.any(pc.match_substring_regex(reader.cells[index], pattern, ignore_case=True)).as_py():
                time = {"from": reader.title(reader.places["tof"].index), "unit": "UNIT"}
                cause = f"{quoted(title)} names units, which are read only from a header, or a row under it"
                reader.ask(cause, [{"tof": time}, {"ignore": [title]}])


def note_units_in_prose(reader: TableReader) -> None:
    line = next((line for line in reader.prose if re.search(_LONG_TIMES, line, re.IGNORECASE)), None)
    if line and not reader.places["tof"].unit:
        cure = "the time is read in the units of mu, unless its header has one, as in `tof [day]`"
        reader.notes.append(f"A title or comment says {quoted(line.strip())}, but {cure}.")


def description(reader: TableReader) -> Iterator[str]:
    """Say how the columns were read."""
    read: dict[str, list[str]] = {}
    for name in sorted(reader.places, key=lambda name: reader.places[name].index):
        read.setdefault(name[:-1] if name[:-1] in VECTORS else name, []).append(name)
    phrases = []
    for whole, names in read.items():
        places = [reader.places[name] for name in sorted(names)]
        titles = [reader.title(place.index) for place in places]
        unit = f" in {one_line(places[0].unit)}" if places[0].unit and places[0].unit not in titles[0] else ""
        is_plain = [title.lower() for title in titles] == sorted(names)
        phrases.append((whole if is_plain else f"{whole} from {' '.join(map(quoted, titles))}") + unit)
    yield f"Read: {', '.join(phrases)}."
    unused = sorted({*reader.unused, *reader.header.layout.ignored})
    if titles := [quoted(shortened(reader.header.typed[at], 60) or f"column {at + 1}") for at in unused]:
        more = ", and more" if len(titles) > _MOST_NAMED else ""
        yield f"Not used: {', '.join(titles[:_MOST_NAMED])}{more}."
    yield from reader.notes
