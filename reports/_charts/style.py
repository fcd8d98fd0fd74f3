"""The house style of every figure: sized for a journal's column, and safe for colour-blind readers."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import seaborn as sns
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from numpy.typing import NDArray
from PIL import Image

from lambertbench._core.text import one_line, shortened

COLUMN_INCHES = 3.5
"""This is the width of a column in the field's journals."""
DOTS_PER_INCH = 300
"""Publishers ask for at least this."""
FONT = "DejaVu Sans"
"""It ships with matplotlib, so figures are the same on every machine."""
INK, TEXT_COLOUR = "#1b1f24", "#262626"

# Okabe and Ito's colours, without the yellow that a thin line cannot carry.
LINE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)))
_MARKERS = "osD^vP<X>h*"


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save under this: it sets aside the user's matplotlibrc, and puts it back."""
    ours = {
        **sns.axes_style("ticks"),
        **dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize", "figure.labelsize"), 7),
        **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 6.5),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width", "grid.linewidth"), 0.5),
        **dict.fromkeys(("xtick.minor.width", "ytick.minor.width"), 0.4),
        **dict.fromkeys(("xtick.major.size", "ytick.major.size", "xtick.major.pad", "ytick.major.pad"), 2),
        **dict.fromkeys(("xtick.minor.size", "ytick.minor.size"), 1),
        **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
        "axes.prop_cycle": cycler(color=LINE_COLOURS),
        "font.family": FONT,
        "figure.dpi": DOTS_PER_INCH,
        "grid.color": "#e4e4e4",
        "image.cmap": "viridis",
        "lines.linewidth": 1.0,
        "lines.markersize": 3.5,
        "pdf.compression": 3,
        "pdf.fonttype": 42,  # publishers refuse Type 3
    }
    with mpl.style.context(["default", ours]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_axes(height: float = 2.6, width: float = COLUMN_INCHES) -> tuple[Figure, Axes]:
    """Make a figure that pyplot does not know of, so that it needs no screen and no closing."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot()


def solver_style(position: int) -> dict[str, Any]:
    """Give the colour, dashes and marker of the solver at this position, as keywords of `Axes.plot`."""
    lap, colour = divmod(position, len(LINE_COLOURS))
    marker = _MARKERS[position % len(_MARKERS)]
    return {"color": LINE_COLOURS[colour], "linestyle": _DASHES[lap % len(_DASHES)], "marker": marker}


def drawable(text: str, limit: int) -> str:
    """Make a user's name one short line, with no character that the font lacks."""
    return shortened("".join(c if ord(c) in _glyphs() else ascii(c)[1:-1] for c in one_line(text)), limit)


def literal(text: str, limit: int = 28) -> str:
    """Make a name drawable, and keep it from being taken for mathtext."""
    return drawable(text, limit).replace("$", r"\$")


def rendered(figure: Figure, pixels: NDArray[Any] | None = None) -> dict[str, bytes]:
    """Give the figure's files, by suffix, from its RGBA `pixels` if it has been drawn already.

    They carry no date, so the same results give the same bytes.
    """
    png, pdf = io.BytesIO(), io.BytesIO()
    if engine := figure.get_layout_engine():
        # Lay out once for both files; savefig would draw everything twice for each.
        engine.execute(figure)
        figure.set_layout_engine(None)
    if pixels is None:
        figure.set_dpi(DOTS_PER_INCH)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())
    figure.savefig(pdf, format="pdf", dpi=DOTS_PER_INCH, metadata={"CreationDate": None})
    # A report has dozens of figures, and the least compression is several times as quick as the usual.
    Image.fromarray(pixels).convert("RGB").save(png, "png", dpi=(DOTS_PER_INCH, DOTS_PER_INCH), compress_level=1)
    return {"png": png.getvalue(), "pdf": pdf.getvalue()}


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont(FONT)).get_charmap())
