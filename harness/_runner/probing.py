"""How much of a run is probed for noise, apart so that `--help` can show it without loading numpy."""

from enum import StrEnum

PROBES = 12
"""Each probed problem gets so many. Two sets of 13 tosses of one coin are all heads and all tails once in 4¹³ times."""
PROBED_IN_FULL = 2_500
"""So many problems of a suite are all probed, smallest cases first. That covers most suites, and costs little time."""
PROBED_SHARE = 1 / 50
"""At most this share of the other cases is probed, so that probes add no more than a quarter to their solves."""


class Probe(StrEnum):
    AUTO = "auto"
    ALL = "all"
    NONE = "none"
