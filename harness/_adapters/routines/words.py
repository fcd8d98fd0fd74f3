"""The words in which a solver is told which transfer is wanted, and the tables that give its value for each word."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from lambertbench._core.geometry import Geometry, unit
from lambertbench._core.problems import LOW, ROUNDING, SHORT, Codes, Integers, Mask, Problems

SENSES, WAYS = ("prograde", "retrograde"), ("short", "long")
OPPOSITES = {"prograde": "retrograde", "retrograde": "prograde", "short": "long", "long": "short"}
WORDS = (*SENSES, *WAYS, "direct", "low", "high")
"""A transfer is `direct` without complete revolutions, and else `low` or `high`. Each word has one bit."""
HAS_NORMAL = 1 << len(WORDS)
_WORDED_BY_WAY = HAS_NORMAL << 1
"""A table that has both senses and ways gives such a problem the value for its way."""
_DOUBTFUL = 16 * ROUNDING
"""A solver's own rounding may change the sign of a difference that is this small beside its terms."""


@cache
def bits(words: str) -> int:
    return sum(1 << WORDS.index(word) for word in words.split())


def words_of(problems: Problems, geometry: Geometry, takes_normal: bool) -> Integers:
    """Return the bits of all that is true of each transfer, about the pole that the solver knows."""
    is_by_way = problems.direction >= SHORT
    if not takes_normal:
        x, y, z = problems.normal.T
        is_by_way |= problems.has_normal & ((x != 0) | (y != 0) | (z <= 0))
    sees_normal = problems.has_normal & takes_normal
    sense = _fair_sense(problems, np.where(sees_normal, geometry.sense, geometry.turn), is_by_way & ~sees_normal)
    words: Integers = np.select([sense > 0, sense < 0], [bits("prograde"), bits("retrograde")])
    words |= np.select([geometry.opposite, geometry.long_way], [0, bits("long")], bits("short"))
    words |= np.select([problems.revs == 0, problems.path == LOW], [bits("direct"), bits("low")], bits("high"))
    words[problems.has_normal] |= HAS_NORMAL
    words[is_by_way | (sense == 0)] |= _WORDED_BY_WAY
    return words


def _fair_sense(problems: Problems, sense: Codes, is_translated: Mask) -> Codes:
    """Where our translation hangs on the last bits of r1 × r2, the solver may rightly read it the other way."""
    if is_translated.any():
        u1, u2 = unit(problems.r1), unit(problems.r2)
        left, right = u1[:, 0] * u2[:, 1], u1[:, 1] * u2[:, 0]
        sense[is_translated & (np.abs(left - right) <= _DOUBTFUL * (np.abs(left) + np.abs(right)))] = 0
    return sense


def fitting_rows(table: Mapping[str, Any], words: Integers) -> Mask:
    """Tell for each transfer whether the table has an entry that fits it."""
    words = _in_one_wording(table, words)
    fits: Mask = np.any([words & bits(key) == bits(key) for key in table], axis=0)
    return fits


def first_fitting(table: Mapping[str, Any], words: int) -> Any:
    """Return the first entry whose words are all among these. If none fits, as in a warm-up, return the very first."""
    words = _in_one_wording(table, words)
    return next((value for key, value in table.items() if words & bits(key) == bits(key)), next(iter(table.values())))


def _in_one_wording(table: Mapping[str, Any], words: Any) -> Any:
    if not {word for key in table for word in key.split()} >= {*SENSES, *WAYS}:
        return words
    return words & ~np.where(words & _WORDED_BY_WAY, bits("prograde retrograde"), bits("short long"))
