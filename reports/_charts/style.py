"""The house style of every figure: sized for a journal's column, and safe for colour-blind readers."""

import atexit
import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import seaborn as sns
from fontTools.subset import Options, Subsetter
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from numpy.typing import NDArray

from lambertbench._core.text import one_line, shortened
from lambertbench.reports._charts.png import png_of

COLUMN_INCHES = 3.5
DOTS_PER_INCH = 300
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
        "font.family": families(),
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
    """A figure that pyplot does not know of, so that it needs no screen and no closing."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot()


def solver_style(position: int) -> dict[str, Any]:
    """Colour, dashes and marker for the solver at this position, as keywords of `Axes.plot`."""
    lap, colour = divmod(position, len(LINE_COLOURS))
    marker = _MARKERS[position % len(_MARKERS)]
    return {"color": LINE_COLOURS[colour], "linestyle": _DASHES[lap % len(_DASHES)], "marker": marker}


def drawable(text: str, limit: int) -> str:
    """A user's name as one short line, with no character that the font lacks."""
    return shortened("".join(c if ord(c) in glyphs() else ascii(c)[1:-1] for c in one_line(text)), limit)


def literal(text: str, limit: int = 28) -> str:
    """As `drawable`, and never taken for mathtext."""
    return drawable(text, limit).replace("$", r"\$")


def rendered(figure: Figure, pixels: NDArray[Any] | None = None) -> dict[str, bytes]:
    """The figure's files, by suffix, from its RGBA `pixels` if it has been drawn already.

    They carry no date, so the same results give the same bytes.
    """
    pdf = io.BytesIO()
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
    return {"png": png_of(pixels, DOTS_PER_INCH), "pdf": pdf.getvalue()}


_ORIGINAL, _PLAIN = "DejaVu Sans", "DejaVu Sans Plain"
_NAME_IDS = (1, 4, 6, 16)
_COMMON = bytes(range(32, 127)).decode() + "°±⁻⁰¹²³⁴⁵⁶⁷⁸⁹µ×·Δé–…−≈≤≥∞"


@cache
def families() -> list[str]:
    """The common characters of DejaVu Sans, which ships with matplotlib, and then that font for any others.

    Each PDF cuts its own copy from the font, and with the whole font that takes longer than all its drawing. The one
    setting that avoids it gives Type 3 fonts.
    """
    with TTFont(font_manager.findfont(_ORIGINAL), recalcTimestamp=False) as font:
        for table in {"FFTM", "GDEF", "GPOS", "GSUB", "MATH"} & {*font.keys()}:
            del font[table]
        subsetter = Subsetter(Options(hinting=False, glyph_names=True, legacy_kern=True, notdef_outline=True))
        subsetter.populate(text=_COMMON)
        subsetter.subset(font)
        for record in font["name"].names:
            if record.nameID in _NAME_IDS:
                record.string = _PLAIN.replace(" ", "") if record.nameID == 6 else _PLAIN
        folder = tempfile.mkdtemp(prefix="lambertbench-font-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        font.save(path := Path(folder, "plain.ttf"))
    font_manager.fontManager.addfont(path)
    return [_PLAIN, _ORIGINAL]


@cache
def glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont(_ORIGINAL)).get_charmap())
