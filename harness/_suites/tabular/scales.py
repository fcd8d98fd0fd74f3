"""Bringing a table's columns to one system of units: that of its `mu`, so that consistent numbers keep every bit."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._sources.bodies import BODIES
from lambertbench._suites import units
from lambertbench._suites.faults import quoted
from lambertbench._suites.model import Units
from lambertbench._suites.tabular.layout import quantity_of
from lambertbench._suites.tabular.names import CANONICAL, spelt_unit
from lambertbench._suites.tabular.questions import question
from lambertbench._suites.tabular.reader import TableReader

KM_AND_S = Units("km", "s")
_DIMENSIONS = {"r": units.LENGTH, "tof": units.TIME, "v": units.SPEED, "mu": units.GRAVITY}
_SYSTEMS = [Units(*pair) for pair in product(("km", "m", "au", "ft", "mi", "nmi"), ("s", "day", "yr", "h", "min"))]
_USUAL = (KM_AND_S, Units("m", "s"), Units("au", "day"), Units("au", "yr"))
_SAME_BODY = 0.02
"""A rounded mu, or one that counts the Moon with the Earth, is within this share of the body's own."""


@dataclass(frozen=True)
class Scales:
    system: Units | None
    """It is None where the table does not say."""
    factors: dict[str, Fraction]
    """Each field's numbers are multiplied by its factor. A factor of 1 is left out."""

    def applied(self, name: str, values: Floats) -> Floats:
        """Scale exactly, from the shortest digits of each value, and rounded once."""
        if (factor := self.factors.get(name) or self.factors.get(name[:-1])) is None:
            return values
        distinct, rows = np.unique(values, return_inverse=True)
        return np.array([_scaled(value, factor) for value in distinct.tolist()])[rows]


def scales_of(reader: TableReader, mu: Floats, system: Units | None) -> Scales:
    """`mu` is as typed. `system` is the case's, if it has one."""
    doubts = list[str]()
    sizes = dict(_sizes(reader, doubts))
    found = (system or _system(reader, sizes, mu, doubts)) if sizes else None
    factors = _factors(reader, sizes, found, doubts) if found else {}
    for doubt in doubts:
        reader.doubt(reader.header.line, doubt)
    if found is None or (doubts and reader.is_own_format):
        return Scales(system, {})
    system = found
    named = f"{system.length} and {system.time}"
    has_bare = any(quantity_of(name) in _DIMENSIONS for name in {*reader.places} - {*sizes})
    if factors:
        reader.notes.append(f"The numbers are converted to {named}.")
        if has_bare:
            reader.notes.append("A column without a unit is taken to be in that of its like, or else in those.")
    else:
        reader.notes.append(f"The numbers are in {named}{', as are those without a unit' if has_bare else ''}.")
    return Scales(system, factors)


def _factors(reader: TableReader, sizes: dict[str, Fraction], system: Units, doubts: list[str]) -> dict[str, Fraction]:
    factors = {}
    for name in reader.places:
        if (kind := quantity_of(name)) in _DIMENSIONS:
            kin = {size for other, size in sizes.items() if quantity_of(other) == kind}
            if name not in sizes and len(kin) > 1:
                doubts.append(f"{name} has no unit, and its like have several; give it one")
            if (size := sizes.get(name) or min(kin, default=None)) and size != _size(system, kind):
                factors[name] = size / _size(system, kind)
    return factors


def _sizes(reader: TableReader, doubts: list[str]) -> Iterator[tuple[str, Fraction]]:
    """Yield the size of each field's unit, in km and s."""
    given = {name: place.unit for name, place in reader.places.items() if quantity_of(name) in _DIMENSIONS}
    given = {name: unit for name, unit in given.items() if unit.strip("-–1 ")}
    canonical = [name for name, unit in given.items() if spelt_unit(quantity_of(name), unit) == CANONICAL]
    if canonical and len(canonical) < len(given):
        doubts.append(f"{canonical[0]} is in canonical units, and others are not; use one kind")
    for name, unit in () if canonical else given.items():
        kind = quantity_of(name)
        try:
            yield name, units.size_of(unit, _DIMENSIONS[kind])
        except ValueError as error:
            if unit.replace("_", "").isalnum() and kind in ("v", "mu") and (spelt := spelt_unit(kind, unit)):
                yield name, units.size_of(spelt, _DIMENSIONS[kind])
            else:
                doubts.append(f"{quoted(reader.title(reader.places[name].index))}: {error}")


def system_of_body(mu: Floats) -> Units | None:
    """Find the usual units in which every one of these is the mu of a known body, if there are any."""
    for system in _USUAL:
        known = [body.mu_km3_s2 for name, body in BODIES.items() if system.length != "au" or name == "sun"]
        ratios = np.unique(mu)[:, None] / np.array(known) * float(_size(system, "mu"))
        if len(mu) and (np.abs(ratios - 1) < _SAME_BODY).any(axis=1).all():
            return system
    return None


def _system(reader: TableReader, sizes: dict[str, Fraction], mu: Floats, doubts: list[str]) -> Units | None:
    if "mu" in sizes:
        return next((system for system in _SYSTEMS if _size(system, "mu") == sizes["mu"]), KM_AND_S)
    if system := system_of_body(mu):
        reader.notes.append(f"mu has no unit, but is that of a known body in {_unit(system, 'mu')}.")
        return system
    fitting = [each for each in _SYSTEMS if all(_size(each, quantity_of(own)) == size for own, size in sizes.items())]
    if fitting and fitting[0].time == "s":
        return fitting[0] if len({system.length for system in fitting}) == 1 else None
    cause = "some columns have units, so mu needs one"
    options = [_unit(system, "mu") for system in (KM_AND_S, *fitting[:1], _USUAL[1])]
    if "mu" in reader.places:
        title = reader.title(reader.places["mu"].index)
        cause = question(cause, [{"mu": {"from": title, "unit": unit}} for unit in options])
    else:
        cause += f"; write it in the case like `mu: 398600.4418 {options[0]}`, or name a `body`"
    doubts.append(cause)
    return None


def _unit(system: Units, kind: str) -> str:
    length, time = system.length, system.time
    return {"r": length, "tof": time, "v": f"{length}/{time}", "mu": f"{length}^3/{time}^2"}[kind]


def _size(system: Units, kind: str) -> Fraction:
    return units.size_of(_unit(system, kind), _DIMENSIONS[kind])


def _scaled(value: float, factor: Fraction) -> float:
    try:
        return float(Fraction(repr(value)) * factor) if np.isfinite(value) and value else value
    except OverflowError:
        return value * np.inf
