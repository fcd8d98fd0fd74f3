"""Numbers as people and programs write them. A ValueError says why a text is not one."""

import math
import re
from decimal import Decimal

from lambertbench._suites.faults import quoted

MINUS_SIGNS = "−–‐‑‒﹣－"
_PLAIN = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = re.compile(rf"([-+]?) ?((?:{_DIGITS})(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eEdD]([-+]?[0-9]{{1,5}}))?")
_LONGEST = 1200  # the exact decimal expansion of any double fits


def split_number(text: str) -> tuple[Decimal, str]:
    """Give the number that a text starts with, exactly, and whatever follows it."""
    text = text.translate(_PLAIN)
    if len(text) > _LONGEST or not (match := _DECIMAL.match(text)):
        raise not_a_number(text)
    return Decimal(f"{match[1]}{match[2]}e{match[3] or 0}"), text[match.end() :].strip()


def exact_number(text: str) -> Decimal:
    number, rest = split_number(text)
    if rest:
        raise not_a_number(text)
    return number


def real(text: str) -> float:
    number = exact_number(text)
    value = float(number)
    if math.isinf(value) or (value == 0 and number != 0):
        raise ValueError(f"{quoted(text)} is beyond the range of a double")
    return value


def whole(text: str, least: int, most: int) -> int:
    number = exact_number(text)
    if number > most:
        raise ValueError(f"{quoted(text)} is more than the limit of {most:,}")
    if number < least or number != number.to_integral_value():
        raise ValueError(f"must be a whole number, {least} or more, not {quoted(text)}")
    return int(number)


def not_a_number(text: str) -> ValueError:
    if not text:
        return ValueError("has no value")
    if re.fullmatch(r"[-+]?\.?(nan|inf|infinity)", text, re.IGNORECASE):
        return ValueError(f"must be a finite number, not {quoted(text)}")
    if re.match(r"[-+]?[0-9.]+[, '][0-9]", text):
        return ValueError(f"{quoted(text)} is not one number; write a decimal point, and no thousands separator")
    return ValueError(f"{quoted(text)} is not a number")
