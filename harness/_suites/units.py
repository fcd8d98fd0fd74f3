"""Numbers with units, converted to km and s in exact arithmetic and rounded once."""

import re
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from lambertbench._suites.faults import quoted
from lambertbench._suites.numerals import not_a_number, real, split_number

if TYPE_CHECKING:
    from pint import UnitRegistry


class Dimension(NamedTuple):
    name: str
    unit: str
    powers: tuple[int, int]
    """These are its powers of length and of time."""


LENGTH = Dimension("a length", "km", (1, 0))
TIME = Dimension("a time", "s", (0, 1))
SPEED = Dimension("a speed", "km/s", (1, -1))
GRAVITY = Dimension("a gravitational parameter", "km^3/s^2", (3, -2))
SPIN = Dimension("an angular rate", "rad/s", (0, -1))

_METRE, _DAY, _TURN = (
    Fraction(1, 1000),
    Fraction(86400),
    2 * Fraction("3.14159265358979323846264338327950288419716939937510"),
)
_FOOT = Fraction("0.3048") * _METRE
# The usual units of this field. Any other is left to pint, which takes a third of a second to load.
_UNITS: dict[tuple[int, int], dict[str, Fraction]] = {
    LENGTH.powers: {
        "km|kilomet(er|re)s?": Fraction(1),
        "m|met(er|re)s?": _METRE,
        "(?-i:cm)|centimet(er|re)s?": _METRE / 100,
        "(?-i:mm)|millimet(er|re)s?": _METRE / 1000,
        "(?-i:Mm)|megamet(er|re)s?": Fraction(10**3),
        "(?-i:Gm)|gigamet(er|re)s?": Fraction(10**6),
        "au|astronomical_units?": 149_597_870_700 * _METRE,
        "ft|foot|feet": _FOOT,
        "kft": 1000 * _FOOT,
        "mi|miles?": 5280 * _FOOT,
        "nmi|nautical_miles?": 1852 * _METRE,
    },
    TIME.powers: {
        "s|secs?|seconds?": Fraction(1),
        "(?-i:ms)|msec|milliseconds?": Fraction(1, 1000),
        "(?-i:ks)|ksec|kiloseconds?": Fraction(1000),
        "mins?|minutes?": Fraction(60),
        "h|hrs?|hours?": Fraction(3600),
        "d|days?": _DAY,
        "weeks?": 7 * _DAY,
        "months?": Fraction("365.25") / 12 * _DAY,
        "yrs?|(julian_)?years?": Fraction("365.25") * _DAY,
        "century|centuries": 36525 * _DAY,
    },
    (0, 0): {"rad|radians?": Fraction(1), "°|deg|degrees?": _TURN / 360, "turns?|revs?|revolutions?|cycles?": _TURN},
    SPEED.powers: {"kps": Fraction(1), "mps": _METRE, "fps": _FOOT},
    SPIN.powers: {"rpm": _TURN / 60},
}
# To pint, `r_e` is the radius of the electron, and a hertz is 1 rad/s.
_REFUSED = {
    "nm": "may be nautical miles or nanometres; write `nmi`",
    "du|tu": "depends on the body; write canonical units as bare numbers",
    "r_?(e|earth)|er|earth_radi(us|i)": "depends on the radius that is meant; write km, or canonical units bare",
    r"\w*(hz|hertz)": "may count turns or radians; write `rad/s` or `turn/s`",
    "myr": "may start with mega or milli; write the number of years out",
}
_FACTOR = re.compile(r"\s*([*/·.]?)\s*([^\W\d]+|°)(?:(?:\^|\*\*)?\(?([-+]?[0-9])\)?)?")
_SUPERSCRIPTS = str.maketrans("⁻¹²³", "-123")


def measure(text: str, dimension: Dimension) -> tuple[float, bool]:
    """Read the value, and tell whether it came with a unit."""
    number, unit = split_number(text)
    if not unit:
        return real(text), False
    if not unit[0].isalpha() and unit[0] not in "°/":
        raise not_a_number(text)
    try:
        value = float(Fraction(number) * size_of(unit, dimension)) if abs(number.adjusted()) < 400 else 0.0
    except OverflowError:
        value = 0.0
    if value == 0 and number != 0:
        raise ValueError(f"{quoted(text)} is beyond the range of a double")
    return value, True


@cache
def size_of(unit: str, dimension: Dimension) -> Fraction:
    """Give the size of a unit in km, s and radians."""
    text = unit.translate(_SUPERSCRIPTS).replace(" per ", "/")
    if len(text) > 60 or _FACTOR.sub("", text):
        raise ValueError(f"cannot read the unit {quoted(unit)}; write it like `km`, `min` or `m^3/s^2`")
    size, lengths, times, others = Fraction(1), 0, 0, list[tuple[str, int]]()
    for operator, name, exponent in _FACTOR.findall(text):
        power = int(exponent or 1) * (-1 if operator == "/" else 1)
        if usual := _usual(name):
            (length, time), factor = usual
            size, lengths, times = size * factor**power, lengths + length * power, times + time * power
        else:
            others.append((name, power))
    lacking = dimension.powers[0] - lengths, dimension.powers[1] - times
    rest = _size_by_pint(others, lacking) if others else None if any(lacking) else Fraction(1)
    if rest is None:
        raise ValueError(f"{quoted(unit)} is not a unit for {dimension.name}, such as `{dimension.unit}`")
    return size * rest


def _usual(name: str) -> tuple[tuple[int, int], Fraction] | None:
    for powers, units in _UNITS.items():
        for pattern, size in units.items():
            if re.fullmatch(pattern, name, re.IGNORECASE):
                return powers, size
    for pattern, cause in _REFUSED.items():
        if re.fullmatch(pattern, name, re.IGNORECASE):
            raise ValueError(f"the unit {quoted(name)} {cause}")
    return None


def _size_by_pint(factors: list[tuple[str, int]], powers: tuple[int, int]) -> Fraction | None:
    """Give the size of their product, or None unless it has these powers of length and time."""
    from pint import PintError

    registry = _registry()
    try:
        quantity = registry.Quantity(Fraction(1))
        for name, power in factors:  # one at a time, since pint would evaluate any arithmetic, however long it took
            spelt = name.lower() if len(name) > 2 else name
            prefixes = [prefix for prefix, _, _ in registry.parse_unit_name(spelt)]
            if name[0] == "M" and prefixes[:1] == ["milli"] and not spelt.startswith("milli"):
                raise ValueError(f"the unit {quoted(name)} may start with mega or milli; write the prefix out")
            quantity *= registry.Unit(_pints_name(spelt)) ** power
        return Fraction(quantity.to(registry.km ** powers[0] * registry.s ** powers[1]).magnitude)
    except (PintError, TypeError):
        return None


def _pints_name(spelt: str) -> str:
    """Name a unit so that it has one size: pint 0.26 moved these from the survey foot to the international one."""
    name = _registry().get_name(spelt)
    surveyed = re.sub(r"(link|fathom|rod|chain|furlong|cables_length|league)$", r"survey_\1", name)
    return surveyed if surveyed in _registry() else name


@cache
def _registry() -> "UnitRegistry[Any]":
    from pint import UnitRegistry

    return UnitRegistry(non_int_type=Fraction)
