"""From the `cases` of a suite to their sources of problems."""

from collections.abc import Iterator
from copy import copy
from pathlib import Path

from lambertbench._errors import FileError, Place
from lambertbench._sources.source import Source
from lambertbench._suites import limits
from lambertbench._suites.case_keys import CaseKeys, SingleCase, TableCase
from lambertbench._suites.checking import Validation, checked, described
from lambertbench._suites.faults import Faults, nearest, quoted
from lambertbench._suites.model import Case, Units, WorkedExample
from lambertbench._suites.suite_keys import SOURCES
from lambertbench._suites.tree import Items, Node, Pairs, Scalar

_WAY = ("revs", "direction", "path")
_ALSO_BESIDE = {"grid": _WAY, "porkchop": _WAY, "targeting": (*_WAY, "radius")}


def read_cases(entries: Items, folder: Path | None, faults: Faults, with_answers: bool) -> Iterator[Case]:
    first_lines: dict[str, int] = {}
    problems = 0
    for entry in entries:
        if not isinstance(entry, Pairs):
            faults.add(entry.line, f"a case must be a mapping that starts like `- id: name`, not {described(entry)}")
            continue
        if isinstance(name := entry.get("id"), Scalar):
            if name in first_lines:
                faults.add(name.line, f"duplicate id {quoted(name)}, first used on line {first_lines[name]}")
            first_lines.setdefault(name, name.line)
        with faults.gathering():
            if case := _case(entry, folder, faults, with_answers):
                if problems <= limits.PROBLEMS < (problems := problems + case.problems.count):
                    faults.add(entry.line, f"this makes {problems:,} problems, over the limit of {limits.PROBLEMS:,}")
                yield case


def _case(entry: Pairs, folder: Path | None, faults: Faults, with_answers: bool) -> Case | None:
    kinds = [kind for kind in SOURCES if kind in entry]
    if len(kinds) > 1:
        faults.add(entry.typed[kinds[1]].line, f"the case has both `{kinds[0]}` and `{kinds[1]}`; make it two cases")
        return None
    if not kinds and "r1" not in entry:
        strangers = (key for key in entry if key not in SingleCase.model_fields)
        kinds = [kind for key in strangers if (kind := nearest(key, SOURCES))]
    validation = Validation(faults)
    keys = checked(SOURCES[kinds[0]] if kinds else SingleCase, _gathered(entry, kinds, faults), validation)
    if keys is None:
        return None
    units = _units(keys, validation)
    try:
        problems: Source
        if isinstance(keys, TableCase):
            problems = table = keys.problems(folder, bool(validation.with_units), with_answers)
            units = Units("km", "s") if table.in_km_and_s else None
            for mu in () if table.has_units else validation.with_units:
                cure = "write mu bare, in the table's units; or give the table's columns theirs; or name a `body`"
                faults.add(mu.line, f"{quoted(mu)} has a unit, but a table's numbers have none; {cure}")
        else:
            problems = keys.problems(folder)
    except FileError:
        raise
    except ValueError as error:
        faults.add(entry.typed["table"].line if "table" in entry else entry.line, f"case {quoted(keys.id)}: {error}")
        return None
    place = Place(faults.file, entry.line)
    asked = keys.worked_example if isinstance(keys, SingleCase) else None
    example = WorkedExample(asked.name, asked.p_start, asked.note) if asked else None
    return Case(keys.id, problems, place, keys.source, keys.expectation, units, keys.known_failures or {}, example)


def _gathered(entry: Pairs, kinds: list[str], faults: Faults) -> Node:
    """The entry with keys such as `revs` inside its source's mapping, if they were written beside it."""
    inner = entry.get(kinds[0]) if kinds and kinds[0] in _ALSO_BESIDE else None
    if not isinstance(inner, Pairs):
        return entry
    entry, inner = copy(entry), copy(inner)
    entry[kinds[0]], inner.typed = inner, dict(inner.typed)
    for key in _ALSO_BESIDE[kinds[0]]:
        if key in entry and key in inner:
            faults.add(entry.typed[key].line, f"duplicate key `{key}`, also given on line {inner.typed[key].line}")
        if key in entry:
            inner[key], inner.typed[key] = entry.pop(key), entry.typed[key]
    return entry


def _units(keys: CaseKeys, validation: Validation) -> Units | None:
    if validation.with_units and not keys.in_km_and_s:
        example = validation.with_units[0]
        for number in validation.bare:
            cause = f"{quoted(number)} has no unit, but {quoted(example)} on line {example.line} has one"
            validation.faults.add(number.line, f"{cause}; give every number its unit, or name a `body`")
    return Units("km", "s") if validation.with_units or keys.in_km_and_s else None
