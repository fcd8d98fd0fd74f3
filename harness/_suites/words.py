"""The words that suites and tables share."""

from collections.abc import Collection

from lambertbench._core.problems import DIRECTIONS, HIGH, LOW
from lambertbench._suites.faults import advice, quoted
from lambertbench._suites.tree import folded

DIRECTION_CODES = {word: code for code, word in enumerate(DIRECTIONS)}
PATH_CODES = {"low": LOW, "high": HIGH, "long_period": LOW, "short_period": HIGH}

_OTHER_NAMES = {
    "revs": ("m", "revolutions", "nrev", "nrevs"),
    "direction": ("prograde", "is_prograde", "retrograde", "dir"),
    "path": ("low_path", "is_low_path", "branch"),
    "mu": ("gm", "μ"),
    "tof": ("dt", "time", "time_of_flight"),
    "from": ("start", "min"),
    "to": ("stop", "end", "max"),
    "count": ("n", "num", "steps"),
}
SYNONYMS = {other: ours for ours, others in _OTHER_NAMES.items() for other in others}
"""Other tools call our keys by these names. They are never accepted, but are good for advice."""


def word_among(text: str, words: Collection[str]) -> str:
    if (word := folded(text)) not in words:
        raise ValueError(f"{quoted(text)} is not known; {advice(word, words)}")
    return word
