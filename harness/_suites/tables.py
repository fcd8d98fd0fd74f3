"""A table of problems, which may also hold someone's answers."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.geometry import CURES, Flaw, geometry_of
from lambertbench._core.problems import Floats, Integers, Mask, Problems
from lambertbench._sources.listed import ProblemTable
from lambertbench._sources.source import numbered
from lambertbench._suites import limits
from lambertbench._suites.answers import ABOUT_ANSWERS, answers_in
from lambertbench._suites.faults import quoted
from lambertbench._suites.model import Units
from lambertbench._suites.tabular import certainty, evidence
from lambertbench._suites.tabular.choices import Choice
from lambertbench._suites.tabular.formats import cells_of
from lambertbench._suites.tabular.layout import Request, Stated
from lambertbench._suites.tabular.leftovers import check_leftovers, description, find_revolutions, note_units_in_prose
from lambertbench._suites.tabular.numbers import plain_numbers
from lambertbench._suites.tabular.questions import columns_line, question
from lambertbench._suites.tabular.reader import TableReader
from lambertbench._suites.tabular.scales import KM_AND_S, Scales, scales_of
from lambertbench._suites.tabular.solution_lists import left_to_orbits, number_entries
from lambertbench._suites.text import read_bytes

_R1, _R2, _NORMAL = ([f"{vector}{axis}" for axis in "xyz"] for vector in ("r1", "r2", "normal"))
_PROBLEM = ("r1", "r2", "tof")
_OPTIONAL = ("id", "regime", "mu", "revs", "direction", "path", "normal")
_BLOCK = 32_768  # the geometry of so many rows at a time needs little memory


@dataclass(frozen=True)
class TableOptions:
    """What a case says of its table."""

    system: Units | None = None
    """The units of its bare numbers, and of the case's `mu`."""
    stated: dict[str, Stated] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    sheet: str | None = None
    in_suite: bool = True
    with_answers: bool = False
    """Whether its answers are to be graded. Otherwise they only help to read it, and may be in any state."""


def read_table(path: Path, mu: float | None = None, options: TableOptions | None = None) -> ProblemTable:
    return parse_table(read_bytes(path, str(path), limits.TABLE_BYTES), path, mu, options)


def parse_table(data: bytes, path: Path, mu: float | None = None, options: TableOptions | None = None) -> ProblemTable:
    """`path` only names the contents. `mu` is the case's own, for a table without that column."""
    options = options or TableOptions()
    request = Request(_PROBLEM, (*_OPTIONAL, "v1"), options.stated, options.ignored)
    if options.with_answers:
        request = replace(request, required=(*_PROBLEM, "v1", "v2"), optional=(*_OPTIONAL, *ABOUT_ANSWERS))
    elif options.in_suite and not options.stated and not options.ignored:
        request = replace(request, own_format=_PROBLEM if mu else (*_PROBLEM, "mu"))
    reader = TableReader(cells_of(data, str(path), request, options.sheet), request)
    certainty.check_gravity(reader, bool(mu))
    _check_shape(reader, mu)
    certainty.check_second_columns(reader)
    # Baselines rest on the ids and the defaults of a suite's table whose columns all have our own names.
    guessed = {name for name, place in reader.places.items() if not place.is_own and name != "id" and name[0] != "v"}
    has_units = any(place.unit for name, place in reader.places.items() if name[0] != "v")
    is_plain = reader.is_own_format or (options.in_suite and not options.stated and not guessed and not has_units)
    if not options.with_answers:
        _drop_unusable_answers(reader)

    problems, scales = _numbers(reader, mu, options.system)
    v1 = _departure_velocities(reader, problems, scales, options.with_answers)
    problems, by_orbit = _with_revolutions(reader, problems, v1)
    check_leftovers(reader)
    if not reader.faults:
        certainty.check_time(reader, problems, v1)
        certainty.check_normal(reader, problems)
    with reader.faults.gathering():
        problems = _with_choices(
            reader, problems, np.full_like(v1, np.nan) if reader.faults else v1, by_orbit, is_plain
        )
        _check_geometry(reader, problems)
    ids = _ids(reader, is_plain and not guessed & {*reader.places}, bool(by_orbit))
    answers = answers_in(reader, ids, scales, nan_is_refusal=True) if options.with_answers else None
    reader.faults.raise_any()

    note_units_in_prose(reader)
    if answers and evidence.all_far(problems, answers.v1):
        cure = "give each its unit, as in `tof [min]`, if they are not all in the units of mu"
        reader.notes.append(f"No answer is near the reference's. Check that these are the right columns, and {cure}.")
    for name in () if answers else ("v1", "v2", *ABOUT_ANSWERS):
        reader.drop(name)
    regime = reader.texts("regime") if "regime" in reader.columns else None
    digest = hashlib.sha256(data).hexdigest()
    has_units = any(place.unit for name, place in reader.places.items() if name[:2] in ("r1", "r2"))
    reading = tuple(description(reader))
    return ProblemTable(problems, ids, regime, digest, path, reading, has_units, scales.system == KM_AND_S, answers)


def _check_shape(reader: TableReader, mu: float | None) -> None:
    line = reader.header.line
    if not len(reader) and not reader.faults:
        reader.faults.add(line, "there are no problems under the header")
        raise reader.faults.error()
    if "mu" not in reader.columns and not mu:
        reader.faults.add(line, question("there is no column `mu`", [{"mu": "NAME"}], ["mu: NUMBER", "body: earth"]))
        raise reader.faults.error()
    solid = {name: f"{name}z" in reader.columns for name in reader.request.required if name != "tof"}
    if any(solid.values()) and not all(solid.values()):
        flat = min(solid, key=solid.__getitem__)
        reader.faults.add(line, f"{flat} has two components, but {max(solid, key=solid.__getitem__)} has three")
        raise reader.faults.error()
    if "r1z" not in reader.columns:
        reader.notes.append("The vectors have two components, so z is 0.")


def _drop_unusable_answers(reader: TableReader) -> None:
    if not all(f"v1{axis}" in reader.columns for axis in "xyz" if f"r1{axis}" in reader.columns):
        reader.drop("v1")


def _numbers(reader: TableReader, mu: float | None, system: Units | None) -> tuple[Problems, Scales]:
    """Read the problems, each still with no revolution, prograde and on the low path."""
    reader.check_decimal_marks(["mu", *_R1, *_R2, "tof", *_NORMAL])
    gravity = _positive(reader, "mu") if "mu" in reader.columns else np.full(len(reader), mu, np.float64)
    scales = scales_of(reader, gravity, system)
    gravity, tof = scales.applied("mu", gravity), scales.applied("tof", _positive(reader, "tof"))
    if mu:
        differs = (gravity > 0) & (gravity != mu)
        place = reader.places.get("mu")
        ignore = columns_line({"ignore": [reader.title(place.index)]}) if place and not place.is_own else ""
        cure = ignore and f"; if that column is something else, add: {ignore}"
        reader.refuse(differs, lambda row: f"mu is {gravity[row]}, but the suite's case has {mu}{cure}")
    r1, r2, normal = (_vectors(reader, names, scales) for names in (_R1, _R2, _NORMAL))
    if scales.factors:
        numbers = np.column_stack([gravity, tof, r1, r2])
        lost = np.asarray(np.isinf(numbers).any(axis=1))
        if not reader.faults:  # or else a zero may have been typed, and is refused already
            lost |= (gravity == 0) | (tof == 0)
        reader.refuse(lost, lambda row: "in the units of mu, this row is beyond the range of a double")
    return Problems.of(gravity, r1, r2, tof, normal=normal), scales


def _departure_velocities(reader: TableReader, problems: Problems, scales: Scales, with_answers: bool) -> Floats:
    """Read v1, which is NaN wherever the table has no answer that can be read."""
    none = np.full((len(reader), 3), np.nan)
    if reader.faults or "v1x" not in reader.columns:
        return none
    v1 = np.zeros((len(reader), 3))
    for axis, name in enumerate(("v1x", "v1y", "v1z")):
        if name in reader.columns:
            v1[:, axis] = scales.applied(name, plain_numbers(reader.columns[name])[0])
    return v1 if with_answers or evidence.are_answers(problems, v1) else none


def _with_revolutions(reader: TableReader, problems: Problems, v1: Floats) -> tuple[Problems, dict[str, np.ndarray]]:
    """Add the revolutions. Also give whatever each row's own orbit must settle, if the table is a list of solutions."""
    if reader.faults:
        return replace(problems, revs=_revs(reader)), {}
    flown = evidence.revolutions_flown(problems, v1)
    doubtful = [] if "revs" in reader.columns else find_revolutions(reader, flown)
    by_orbit = {} if reader.is_own_format else left_to_orbits(reader, problems, v1)
    if "revs" in by_orbit:
        return replace(problems, **by_orbit), by_orbit
    for title in doubtful:
        reader.ask(f"{quoted(title)} may count revolutions", [{"revs": title}, {"ignore": [title]}])
    certainty.check_revolutions(reader, problems, flown)
    return replace(problems, revs=_revs(reader), **by_orbit), by_orbit


def _with_choices(
    reader: TableReader, problems: Problems, v1: Floats, settled: Collection[str], is_plain: bool
) -> Problems:
    """Add the direction and the path, unless they are `settled`."""
    unknown, has_answers = np.full(len(problems), evidence.UNKNOWN, np.int8), np.isfinite(v1).any()
    ways = cache(lambda: evidence.ways_flown(problems, v1) if has_answers else unknown)
    every = np.ones(len(problems), bool)
    with np.errstate(all="ignore"):
        choice = Choice(reader, "direction", every, lambda codes: evidence.ways(problems, codes), ways, is_plain)
        directed = problems if "direction" in settled else replace(problems, direction=choice.codes())
    if "path" in settled:
        return directed
    if reader.candidates("path") == reader.candidates("direction"):
        reader.drop("path")
    paths = cache(lambda: evidence.paths_flown(directed, v1) if has_answers else unknown)
    choice = Choice(reader, "path", problems.revs > 0, lambda codes: codes, paths, is_plain)
    return replace(directed, path=choice.codes())


def _ids(reader: TableReader, is_plain: bool, lists_solutions: bool) -> pa.Array:
    """A column with another name than `id` serves only if it tells the rows apart."""
    if "id" in reader.places and reader.places["id"].is_own:
        if lists_solutions:
            number_entries(reader)
        return reader.ids()
    candidates = reader.candidates("id")
    reader.drop("id")
    for index in candidates:
        title, distinct = reader.title(index), pc.unique(reader.cells[index])
        if len(distinct) < len(reader) or pc.any(pc.equal(distinct, "")).as_py():
            reader.notes.append(f"{quoted(title)} repeats or has blanks, so it is not the id.")
        elif is_plain:
            reader.notes.append(f"The rows are numbered from 0. To name them, add: {columns_line({'id': title})}")
        else:
            reader.use("id", index)
            return reader.ids()
    return numbered(np.arange(len(reader), dtype=np.int64))


def _finite(reader: TableReader, name: str, excused: Mask | None = None) -> Floats:
    values, blank, refused = reader.numbers(name)
    wrong = ~np.isfinite(values) & ~refused & (True if excused is None else ~excused)
    reader.refuse(wrong & blank, lambda row: f"{name} has no value")
    reader.refuse_cells(name, wrong & ~blank, "must be finite, not {}")
    return np.where(np.isfinite(values), values, np.nan)


def _positive(reader: TableReader, name: str) -> Floats:
    values = _finite(reader, name)
    reader.refuse_cells(name, values <= 0, "must be positive, not {}")
    return values


def _vectors(reader: TableReader, names: list[str], scales: Scales) -> Floats:
    absent = np.all([np.isnan(reader.numbers(name)[0]) for name in names], axis=0) if names is _NORMAL else None
    vectors = np.zeros((len(reader), 3))
    for axis, name in enumerate(names):
        if name in reader.columns or names is _NORMAL:
            vectors[:, axis] = scales.applied(name, _finite(reader, name, absent))
    reader.refuse(
        np.count_nonzero(vectors, axis=1) == 0,
        lambda row: f"{names[0][:-1]} is the zero vector, which has no direction",
    )
    return vectors


def _revs(reader: TableReader) -> Integers:
    values, blank, refused = reader.numbers("revs")
    good = (values >= 0) & (values <= limits.REVOLUTIONS) & (values == np.floor(values))
    cause = f"must be a whole number from 0 to the limit of {limits.REVOLUTIONS:,}, not {{}}"
    reader.refuse_cells("revs", ~(good | blank | refused), cause)
    return np.where(good, values, 0).astype(np.int64)


def _check_geometry(reader: TableReader, problems: Problems) -> None:
    sound = problems.direction >= 0
    for vectors in (problems.r1, problems.r2):
        sound &= vectors.any(axis=1) & np.isfinite(vectors).all(axis=1)
    missing = np.isnan(problems.normal).sum(axis=1)
    rows = np.flatnonzero(sound & ((missing == 3) | ((missing == 0) & problems.normal.any(axis=1))))
    flaws = np.zeros(len(problems), np.int8)
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        flaws[block] = geometry_of(problems[block]).flaw
    reader.refuse(flaws != Flaw.NONE, lambda row: CURES[Flaw(flaws[row])])
