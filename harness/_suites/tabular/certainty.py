"""A column under another name than ours is read only if it is certain: it has no second, and its values make sense."""

import re
from collections import defaultdict

import numpy as np
import pyarrow.compute as pc

from lambertbench._core.geometry import length, unit
from lambertbench._core.problems import Floats, Problems
from lambertbench._core.text import listed
from lambertbench._suites.faults import quoted
from lambertbench._suites.tabular import evidence
from lambertbench._suites.tabular.names import name_of, spelt_unit, squashed, without_unit
from lambertbench._suites.tabular.numbers import components, plain_numbers
from lambertbench._suites.tabular.questions import Entry, question
from lambertbench._suites.tabular.reader import TableReader
from lambertbench._suites.tabular.scales import system_of_body

_ANY_TIME = re.compile(r"(d|δ|∆|delta)?t|time|duration")
_LIKE_A_TIME = re.compile(
    r"(?!.*(cpu|run|solve|wall|exec|comput|stamp))"
    r"(\w*(time|dur|tof|flight|elapsed|span|transit|trip|cruise|coast)\w*|t([12f]|final|end|tr\w*|tot\w*)|tau)"
)
_FASTEST = 10
"""No craft flies so many times the circular speed. An integrator's step, or days read as seconds, ask for more."""
_MOST_PERIODS = 100
"""No revolution takes so many periods of the quickest ellipse. A date, read as a flight time, asks for more."""
_SQUARE = 1e-3
"""A normal that was printed to a few digits is square to the positions to within this cosine."""
_SPARE_REVOLUTIONS = 10
"""A test of refusals asks for a few more than the time allows."""


def check_gravity(reader: TableReader, has_mu: bool) -> None:
    """`k` is mu in some programs, and its square root in others. `has_mu` is whether the case gives it."""
    if _letters(reader, "mu") != "k" or reader.places["mu"].unit:
        return
    values, title = plain_numbers(reader.columns["mu"])[0], reader.title(reader.places["mu"].index)
    if has_mu or not (values > 0).all():
        reader.drop("mu")
    elif not ((values == 1).all() or system_of_body(values)):
        cause = f"{quoted(title)} may be mu, or Gauss's constant, whose square is mu"
        squared = f"{float(values[0]) ** 2:.17g}" if (values == values[0]).all() and values[0] < 1e150 else "NUMBER"
        reader.faults.add(reader.header.line, question(cause, [{"mu": title}], [f"mu: {squared}"]))
        raise reader.faults.error()


def check_second_columns(reader: TableReader) -> None:
    """Our own name wins over a second column for the same field. Between other names, only the user can choose."""
    before = len(reader.faults)
    for field in ("mu", "tof", "revs"):
        if field in reader.places and field not in reader.request.stated:
            _check_scalar(reader, field)
    for quantity in "rv" if "v1" in reader.request.required else "r":
        _check_vectors(reader, quantity)
    if len(reader.faults) > before:
        raise reader.faults.error()


def _check_scalar(reader: TableReader, field: str) -> None:
    place = reader.places[field]
    others = [reader.title(index) for index in reader.unused if _could_be(reader, index, field)]
    titles = [reader.title(place.index), *others]
    if others and place.is_own:
        reader.notes.append(f"{field} is {quoted(titles[0])}, and not {listed([*map(quoted, others)], 'or')}.")
    elif others and not reader.ask(f"{field} may be {' or '.join(map(quoted, titles))}", [{field: t} for t in titles]):
        reader.drop(field)


def _could_be(reader: TableReader, index: int, field: str) -> bool:
    title, chosen = reader.title(index), reader.places[field]
    is_named = (name := name_of(title)) is not None and name.field == field
    if not (is_named or (field == "tof" and _ANY_TIME.fullmatch(_letters(reader, "tof")) and _is_like_a_time(title))):
        return False
    if name and name.unit == chosen.unit and reader.cells[index].equals(reader.cells[chosen.index]):
        return False
    values = plain_numbers(reader.cells[index])[0]
    if field == "revs":
        return bool((values >= 0).any() and (np.nan_to_num(values) % 1 == 0).all())
    return bool((values > 0).all()) and not (field == "tof" and not is_named and _is_arrival(reader, values))


def _is_like_a_time(title: str) -> bool:
    stem, bracketed = without_unit(title)
    ending = bracketed or re.split(r"[\W_]+", stem)[-1]
    has_unit = spelt_unit("tof", ending) and (ending != stem or len(stem) > 2) and squashed(stem) != "seconds"
    return bool(
        _LIKE_A_TIME.fullmatch(squashed(stem)) or (has_unit and _LIKE_A_TIME.fullmatch(f"{squashed(stem)}time"))
    )


def _is_arrival(reader: TableReader, times: Floats) -> bool:
    """Tell whether the flight time is the difference between these times and another column."""
    tof = plain_numbers(reader.columns["tof"])[0]
    return any(
        np.allclose(np.abs(times - plain_numbers(reader.cells[index])[0]), tof, rtol=1e-6, atol=0)
        for index in reader.unused
    )


def _check_vectors(reader: TableReader, quantity: str) -> None:
    if all(place.is_own for field, place in reader.places.items() if field[:2] in (f"{quantity}1", f"{quantity}2")):
        return
    groups = defaultdict[str, list[int]](list)
    for index in reader.unused:
        if (name := name_of(reader.title(index))) and name.field == quantity:
            groups[name.group].append(index)
    for group in groups.values():
        if len(group) > 1 or len(components(reader.cells[group[0]][0].as_py()) or ()) > 1:
            titles = [reader.title(index) for index in group]
            named: Entry = titles if titles[1:] else titles[0]
            cause = f"{listed([*map(quoted, titles)])} may be {quantity}1 or {quantity}2"
            reader.ask(cause, [{f"{quantity}1": named}, {f"{quantity}2": named}, {"ignore": titles}])


def check_revolutions(reader: TableReader, problems: Problems, flown: Floats) -> None:
    """`m` may be a mass, `M` a mean anomaly, and `rev` a revision. `flown` are the answers' own revolutions."""
    if not (letters := _letters(reader, "revs")):
        return
    title, cells = reader.title(reader.places["revs"].index), reader.columns["revs"]
    values, is_text = plain_numbers(cells)
    counts, known = np.nan_to_num(values), np.isfinite(flown)
    excess = counts - np.floor(evidence.most_revolutions(problems))
    if not counts.any() and not is_text.all():
        return
    if (counts % 1 != 0).any() or (counts < 0).any() or is_text.all():
        doubt = "does not hold whole numbers"
    elif flown[known].any() and (counts == flown)[known].mean() >= evidence.TO_SETTLE:
        return
    elif excess.max() > _SPARE_REVOLUTIONS:
        doubt = f"{quoted(cells[int(excess.argmax())].as_py())} is far more than the flight time allows"
    elif (
        not re.fullmatch("m|rev(num(ber)?)?", letters)
        or _has_paths(reader)
        or (title == "M" and excess.max() <= 0 and not known.any())
    ):
        return
    else:
        doubt = "may also be something else"
    if not reader.ask(f"{quoted(title)} may count revolutions, but {doubt}", [{"revs": title}, {"ignore": [title]}]):
        reader.drop("revs")
    reader.faults.raise_any()


def _has_paths(reader: TableReader) -> bool:
    """A path means something only with revolutions."""
    columns = [reader.cells[index] for index in reader.candidates("path")]
    return "path" in reader.request.stated or any(pc.any(pc.not_equal(cells, "")).as_py() for cells in columns)


def check_time(reader: TableReader, problems: Problems, v1: Floats) -> None:
    """A time that is absurd in every row is a step, a date, or in another unit than that of mu."""
    if not _letters(reader, "tof") or reader.places["tof"].unit:
        return
    with np.errstate(all="ignore"):
        circular = np.sqrt(problems.mu / np.minimum(length(problems.r1), length(problems.r2)))
        is_short = (length(problems.r2 - problems.r1) > _FASTEST * circular * problems.tof).all()
    is_long = (evidence.most_revolutions(problems) > _MOST_PERIODS * (problems.revs + 1)).all()
    if (is_short or is_long) and not evidence.are_answers(problems, v1):
        title = reader.title(reader.places["tof"].index)
        extreme = "short" if is_short else "long"
        cause = f"{quoted(title)} may be the flight time, but is far too {extreme} for these positions and this mu"
        reader.ask(cause, [{"tof": {"from": title, "unit": "UNIT"}}, {"tof": "NAME"}, {"tof": title}])


def check_normal(reader: TableReader, problems: Problems) -> None:
    """`nx` may count cells, or be the normal of anything. Ours is +z, or is square to both positions."""
    if not re.fullmatch("(n|norm)x", _letters(reader, "normalx")):
        return
    with np.errstate(all="ignore"):
        pole = unit(problems.normal)
        tilts = [np.abs(np.einsum("ij,ij->i", pole, unit(position))) for position in (problems.r1, problems.r2)]
    _, _, northward = pole.T
    if ((np.maximum(*tilts) > _SQUARE) & (northward != 1)).any():
        titles = [reader.title(reader.places[f"normal{axis}"].index) for axis in "xyz"]
        cause = f"{listed([*map(quoted, titles)])} may be the pole of the transfer, but are not square to its plane"
        reader.ask(cause, [{"normal": titles}, {"ignore": titles}])


def _letters(reader: TableReader, field: str) -> str:
    """Give the name by which a field was guessed. It is empty if it has our own, or the case named it."""
    place = reader.places.get(field)
    name = name_of(reader.title(place.index)) if place and not place.is_own else None
    return name.letters if name else ""
