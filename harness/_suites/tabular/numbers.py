"""Columns of numbers as C, Fortran, MATLAB and spreadsheets print them, each read to the nearest double."""

import math
import re
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lambertbench._core.problems import Floats, Mask
from lambertbench._suites.numerals import MINUS_SIGNS, exact_number, not_a_number

_CLEAN = r"^-?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?$"
FINITE = re.compile(r"\s*[-+−]?[.,]?[0-9][-+0-9.,eEdD]*\s*")
"""This is loose, and only tells numbers from words."""
_NAN = re.compile(r"[-+]?(\.?[qs]?nan[qs]?(\(\w*\))?|1\.#(ind|[qs]nan)[0e+]*)")
_INFINITY = re.compile(r"([-+]?)(\.?inf(inity)?|1\.#inf[0e+]*|∞)")
_HEXADECIMAL = re.compile(r"[-+]?0x[0-9a-f]+\.?[0-9a-f]*p[-+]?[0-9]{1,4}")
UNCOMPUTED = "a formula that no spreadsheet has computed yet"
"""Stands in the cell of one."""
_MISSING = {"na", "n/a", "#n/a", "null", "none", "missing", "-"}


def plain_numbers(cells: pa.ChunkedArray) -> tuple[Floats, Mask]:
    """Give the values, with NaN for a blank, and the rows that are in some form for `odd_number` to judge."""
    cells = pc.if_else(pc.equal(cells, ""), "nan", cells)
    odd = np.zeros(len(cells), bool)
    if (values := _cast(cells)) is None:
        cells = pc.ascii_lower(cells)
        for typed, plain in (("d", "e"), (",", "."), ("−", "-")):
            cells = pc.replace_substring(cells, typed, plain)
        if (values := _cast(cells)) is None:
            clean = pc.or_(pc.match_substring_regex(cells, _CLEAN), pc.equal(cells, "nan"))
            values, odd = pc.if_else(clean, cells, "nan").cast(pa.float64()), ~clean.to_numpy()
    return np.array(values.to_numpy(), np.float64), odd


def _cast(cells: pa.ChunkedArray) -> pa.ChunkedArray | None:
    try:
        cells[:100].cast(pa.float64())  # a cast that fails goes through every cell first, and slowly
        return cells.cast(pa.float64())
    except pa.ArrowInvalid:
        return None


@lru_cache(maxsize=64)
def odd_number(cell: str) -> float | None:
    """Read one cell, giving None for a word that means a blank. A ValueError says why it is no number."""
    text = re.sub(f"[{MINUS_SIGNS}]", "-", cell.lower()).replace(",", ".").removeprefix("'")
    if text in _MISSING:
        return None
    if _NAN.fullmatch(text):
        return math.nan
    if infinity := _INFINITY.fullmatch(text):
        return float(f"{infinity[1]}inf")
    if "**" in text:
        raise ValueError("the number did not fit its Fortran format; print it with ES25.17E3")
    try:
        if _HEXADECIMAL.fullmatch(text):
            return float.fromhex(text)
        # Fortran drops the E to make room for an exponent of three digits.
        return float(exact_number(re.sub(r"(\.[0-9]+)([-+][1-3][0-9]{2})$", r"\1e\2", text)))
    except (ValueError, OverflowError):
        raise not_a_number(cell) from None


def components(cell: str) -> list[str] | None:
    """Split a vector in one cell. A blank has no components. Give None if its commas could be read in two ways."""
    text = re.sub(r"np\.float64\(([^()]*)\)|^(?:np\.)?array(?=\()", lambda call: call[1] or "", cell)
    inner = text.strip("[](){}<> ")
    if not inner or inner.lower() in _MISSING:
        return []
    if ";" in inner:
        parts = [part.strip() for part in inner.split(";")]
    elif re.search(r",\s|\s,", inner):
        parts = re.split(r"\s*,\s+|\s+,", inner)
        if any("," in part for part in parts):
            return None
    else:
        parts = inner.split() if " " in inner or "\t" in inner else inner.split(",")
        if inner == text and re.fullmatch(r"[^\s,.]*,[0-9]+", inner):  # one number with a decimal comma?
            return None
    return [""] * len(parts) if all(part.lower() in _MISSING for part in parts) else parts


def looks_numeric(cell: str) -> bool:
    text = cell.strip().strip('"').lower()
    return any(form.fullmatch(text) for form in (FINITE, _NAN, _INFINITY, _HEXADECIMAL))


def significant_digits(cell: str) -> int:
    """Count the digits as printed, trailing zeros included. Zero has none, and nor has what is not a number."""
    if "x" in cell.lower():
        return 17 if _HEXADECIMAL.fullmatch(cell.lower()) else 0
    mantissa = re.match(r"\W?([0-9.,_]*)(?!.*#)", cell)
    return len(re.sub(r"\D", "", mantissa[1]).lstrip("0")) if mantissa else 0
