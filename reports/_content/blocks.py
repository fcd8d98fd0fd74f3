"""What a report is made of. The page, the summary, figures/ and tables/ all render these.

Every string is plain text: each format escapes it, so names from users need no care here.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from lambertbench.reports._maps.colours import ColourScale
from lambertbench.reports._maps.planes import Plane


@dataclass(frozen=True, eq=False)
class Table:
    """A table is also written as tables/NAME.csv, .md and .tex. The CSV keeps every digit. No index is shown."""

    name: str
    caption: str
    frame: pd.DataFrame
    formats: Mapping[str, str | Callable[[Any], str]] = field(default_factory=dict)
    """A column may have a format spec or a function. Floats default to three figures, and a null shows as a dash."""
    tints: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """A column may give each cell's tone on the page: good, fair, poor, silent, or nothing."""
    cells: Sequence[Mapping[str, Any]] = ()
    """The page opens each of these results from its row."""
    folded: bool = False
    """Too long to read through: closed on the page, and only linked from the summary."""


@dataclass(frozen=True, eq=False)
class Chart:
    """A chart is also written as figures/NAME.png and .pdf. `draw` is called once, under the house style."""

    name: str
    caption: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Statement:
    tone: str
    lead: str
    """The first words, which are stressed."""
    rest: str = ""


@dataclass(frozen=True)
class Listing:
    """Lines that are shown as they are, to be copied."""

    text: str


@dataclass(frozen=True)
class StatementLists:
    """Lists of statements, by the name of what they are about."""

    subjects: Mapping[str, Sequence[Statement]]


@dataclass(frozen=True)
class Maps:
    """Live on the page, with a switch between the scales; elsewhere a figure for each plane and scale."""

    planes: Sequence[Plane]
    scales: Sequence[ColourScale]


Block = str | Table | Chart | Statement | StatementLists | Listing | Maps
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
