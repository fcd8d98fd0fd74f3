"""Telling a table in our own format: every field under our own name, and no other name that is plainly a field's.

Such a table's other columns mean nothing, and stored suites and baselines rest on that. So whatever would be a question
about them is a note.
"""

import re
from collections.abc import Collection, Sequence

from lambertbench._suites.faults import SLIP, nearest
from lambertbench._suites.words import SYNONYMS

CHANGING_THE_PROBLEM = ("mu", "revs", "direction", "path", "normalx", "normaly", "normalz")
_PLAINLY_MEANT = {
    "revs": r"(n|no|num|number(of)?|full|complete|multi)?rev(olution)?s?(count|num|number)?",
    "direction": r"(is)?((long|short)?way|cw|clockwise|retrograde)|sense",
    **{f"normal{axis}": f"(n|norm){axis}" for axis in "xyz"},
}
_SYNONYMS = {other.replace("_", ""): own for other, own in SYNONYMS.items()}


def own_columns(typed: Sequence[str], required: Collection[str], optional: Collection[str]) -> dict[str, int]:
    """Give the position of each field, or nothing if the header is not in our own format."""
    names = [re.sub(r"[\s_.'-]", "", name.casefold()) for name in typed]
    fields = {*required, *optional}
    if not {*required} <= {*names} or any(names.count(field) > 1 for field in fields):
        return {}
    absent = fields - {*names}
    if any(_is_meant_for(name, absent) for name in names if name not in fields):
        return {}
    return {name: index for index, name in enumerate(names) if name in fields}


def _is_meant_for(name: str, absent: Collection[str]) -> bool:
    if any(re.match(rf"{field}[(\[/]", name) for field in absent):  # with a unit
        return True
    changing = [field for field in CHANGING_THE_PROBLEM if field in absent]
    alike = next((field for field, pattern in _PLAINLY_MEANT.items() if re.fullmatch(pattern, name)), None)
    return (alike or _SYNONYMS.get(name) or nearest(name, changing, SLIP)) in changing
