"""Which column gives which field: what the case's `columns` says, and else what the names say."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lambertbench._suites.tabular.names import OWN, Name, name_of, squashed, without_unit
from lambertbench._suites.tabular.own_format import own_columns

VECTORS = ("r1", "r2", "normal", "v1", "v2")
CHOICES = ("id", "direction", "path")
"""Fields for which the cells, and not the names alone, decide between several columns."""
_NUMBERINGS = ("01", "012", "12", "123")


@dataclass(frozen=True)
class Stated:
    """One entry of `columns`: a column's name, or else a `value` for every row."""

    column: str = ""
    unit: str = ""
    values: Mapping[str, str] | None = None
    value: str = ""


@dataclass(frozen=True)
class Request:
    """What is to be read. A vector is named without its axis."""

    required: tuple[str, ...]
    optional: tuple[str, ...]
    stated: Mapping[str, Stated] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    own_format: tuple[str, ...] = ()
    """The fields that a table in our own format has. Without them, no table counts as one."""


@dataclass(frozen=True)
class Column:
    index: int
    unit: str = ""
    is_own: bool = False
    """It has this field's own name, or the case named it."""


@dataclass
class Layout:
    columns: dict[str, Column] = field(default_factory=dict)
    """They are by field. A vector is under `r1` if one cell holds it, and else under `r1x` and so on."""
    rivals: dict[str, list[list[int]]] = field(default_factory=dict)
    """Where the names leave a field open, these are the columns of each candidate."""
    ignored: set[int] = field(default_factory=set)
    unfound: list[str] = field(default_factory=list)
    """Names in `columns` that the header lacks."""
    is_own_format: bool = False

    def fields_of(self, name: str) -> list[str]:
        return [own for own in self.columns if own == name or (name in VECTORS and own[:-1] == name)]

    def has(self, name: str) -> bool:
        return name in self.rivals or bool(self.fields_of(name))


def quantity_of(own: str) -> str:
    """`r` or `v` for a position or a velocity, or a component of one; any other field is its own."""
    return own[0] if own[:2] in VECTORS else own


def by_axis(fields: Iterable[str]) -> list[str]:
    """List the fields, with the components of each vector in its place."""
    return [own + axis for own in fields for axis in ("xyz" if own in VECTORS else [""])]


def layout_of(typed: Sequence[str], request: Request) -> Layout:
    layout = _layout_by_names(typed, request)
    optional = by_axis(own for own in request.optional if own != "v1")
    if not request.own_format or not (own := own_columns(typed, by_axis(request.own_format), optional)):
        return layout
    # Beside our own names, another is worth a look only for a field that they leave out, and that has a default.
    settled = {*own, *request.own_format, "mu", "normal", *by_axis(["normal"])}
    columns = {name: replace(found, is_own=False) for name, found in layout.columns.items() if name not in settled}
    rivals = {name: found for name, found in layout.rivals.items() if name in CHOICES and name not in settled}
    return Layout(columns | {name: Column(index, "", True) for name, index in own.items()}, rivals, is_own_format=True)


def _layout_by_names(typed: Sequence[str], request: Request) -> Layout:
    layout, stated = Layout(), dict[str, Column]()
    for wanted in request.ignored:
        found = _matches(wanted, typed)
        layout.ignored.update(found)
        layout.unfound += [] if found else [wanted]
    for own, entry in request.stated.items():
        if found := _matches(entry.column, typed):
            name = name_of(typed[found[0]])
            unit = entry.unit or without_unit(entry.column)[1] or without_unit(typed[found[0]])[1]
            stated[own] = Column(found[0], unit or (name.unit if name else ""), True)
            if len(found) > 1:
                layout.rivals[own] = [[index] for index in found]
        elif entry.column and not entry.value:
            layout.unfound.append(entry.column)

    names = {at: name for at, text in enumerate(typed) if at not in layout.ignored and (name := name_of(text))}
    if any(squashed(text) in ("lat", "latitude") for text in typed):  # then `long` is a longitude
        names = {at: name for at, name in names.items() if squashed(typed[at]) != "long"}
    guessed, taken = _guessed(names), {column.index for column in stated.values()}

    def is_open(own: str) -> bool:
        whole = own[:-1] if own[:-1] in VECTORS else own
        overruled = own in request.stated or whole in request.stated or any(key[:-1] == own for key in request.stated)
        return whole in (*request.required, *request.optional) and not overruled

    layout.columns = {own: found for own, found in guessed.columns.items() if is_open(own) and found.index not in taken}
    layout.columns |= stated
    layout.rivals |= {own: rivals for own, rivals in guessed.rivals.items() if is_open(own)}
    return layout


def _matches(wanted: str, typed: Sequence[str]) -> list[int]:
    """Look by the name as typed, then by its letters, then without a unit, and last as a column's number."""
    for form in (str.strip, squashed, lambda text: squashed(without_unit(text)[0])):
        if form(wanted) and (found := [at for at, text in enumerate(typed) if form(text) == form(wanted)]):
            return found
    return [int(wanted) - 1] if wanted in map(str, range(1, len(typed) + 1)) else []


def _guessed(names: Mapping[int, Name]) -> Layout:
    layout, scalars = Layout(), defaultdict[str, list[int]](list)
    vectors = defaultdict[tuple[str, str], list[int]](list)
    for index, name in names.items():
        is_vector = name.field in ("r", "v", "normal")
        (vectors[name.field, name.group] if is_vector else scalars[name.field]).append(index)
    for own, found in scalars.items():
        surest = min(names[index].sureness for index in found)
        _settle(layout, own, [[index] for index in found if names[index].sureness == surest], names)
    usable = [group for group in vectors.values() if _axes(group, names)]
    _settle(layout, "normal", _surest([group for group in usable if names[group[0]].field == "normal"], names), names)
    ends: Sequence[int] = ()
    for quantity in "rv":
        groups = [group for group in usable if names[group[0]].field == quantity]
        ends = _settle_ends(layout, quantity, groups, names, ends)
    return layout


def _settle_ends(
    layout: Layout, quantity: str, groups: list[list[int]], names: Mapping[int, Name], of_positions: Sequence[int]
) -> Sequence[int]:
    """`r1` departs beside `r2`, and arrives beside `r0`."""
    by_end = defaultdict[int | None, list[list[int]]](list)
    for group in groups:
        by_end[names[group[0]].end].append(group)
    if (bare := by_end.pop(None, None)) and list(by_end) == [0]:
        by_end[2] = bare
    ends = sorted(end for end in by_end if end is not None)
    if len(ends) == 3 and all(any(names[group[0]].sureness == OWN for group in by_end[end]) for end in (1, 2)):
        ends = [1, 2]
    if len(ends) == 3:
        layout.rivals[f"{quantity}1"], layout.rivals[f"{quantity}2"] = by_end[0] + by_end[1], by_end[1] + by_end[2]
        return ()
    if len(ends) == 1:
        ends = list(of_positions) if ends[0] in of_positions else [0, 2] if ends == [0] else [1, 2]
    for number, end in enumerate(ends, 1):
        _settle(layout, f"{quantity}{number}", _surest(by_end[end], names), names)
    return ends


def _surest(groups: list[list[int]], names: Mapping[int, Name]) -> list[list[int]]:
    """Beside components, a column `r1` is most likely the length."""
    ranks = [(len(group) == 1, names[group[0]].sureness) for group in groups]
    return [group for group, rank in zip(groups, ranks, strict=True) if rank == min(ranks)]


def _axes(group: Collection[int], names: Mapping[int, Name]) -> list[str]:
    """Give each column's letter, or none if they are numbered, but not as a vector is."""
    axes = [names[index].axis for index in group]
    if not axes[0].isdigit():
        return axes
    return ["xyz"[int(axis) - int(min(axes))] for axis in axes] if "".join(sorted(axes)) in _NUMBERINGS else []


def _settle(layout: Layout, own: str, candidates: list[list[int]], names: Mapping[int, Name]) -> None:
    if len(candidates) > 1:
        layout.rivals[own] = candidates
    elif candidates:
        places = defaultdict[str, list[int]](list)
        for index, axis in zip(candidates[0], _axes(candidates[0], names), strict=True):
            places[own + axis].append(index)
        for place, found in places.items():
            name = names[found[0]]
            layout.columns[place] = Column(found[0], name.unit, name.sureness == OWN)
            if len(found) > 1:
                layout.rivals[place] = [[index] for index in found]
