"""Formatting numbers for people, and escaping users' text for Markdown, LaTeX and spreadsheets."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"
"""A spreadsheet would evaluate text that begins like this. Python and Arrow both read this pattern."""

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_ESCAPE_CODES = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")
# An underscore inside a word is no markup, and solvers' names are full of them.
_MARKDOWN = re.compile(r"[\\`*\[\]|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|^[-+=]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_GREEK = ("theta", "kappa", "lambda", "mu", "nu", "xi", "pi", "psi")
_LATEX = str.maketrans(
    {
        **{letter: "\\" + letter for letter in "&%$#_{}"},
        **{letter: "{" + letter + "}" for letter in "[]*"},  # they would be arguments of the \\ before them
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "°": r"\textdegree{}",
        "†": r"\dag{}",
        "µ": r"\textmu{}",
        "–": "--",
        "−": "$-$",
        "≤": r"$\le$",
        "≥": r"$\ge$",
        "×": r"$\times$",
        "²": "$^2$",
        "³": "$^3$",
        "Δ": r"$\Delta$",
        **{letter: f"$\\{name}$" for letter, name in zip("θκλμνξπψ", _GREEK, strict=True)},
    }
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def one_line(text: str) -> str:
    return _CONTROLS.sub(" ", _ESCAPE_CODES.sub("", text)).strip()


def printable(text: str) -> str:
    """Keep its lines and their indents, and take out whatever else a terminal would obey."""
    return "\n".join(_CONTROLS.sub(" ", line) for line in _ESCAPE_CODES.sub("", text).split("\n"))


def shortened(text: str, limit: int) -> str:
    """Cut in the middle, since names that are alike tend to differ at an end."""
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[-((limit - 1) // 2) :]}"


def markdown_text(text: str) -> str:
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKDOWN.sub(r"\\\g<0>", one_line(text))).translate(_ENTITIES)


def latex_text(text: str) -> str:
    return one_line(text).translate(_LATEX)


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return re.sub(FORMULA_START, r"'\1", text)


def file_stem(name: str) -> str:
    """Make a name safe on every file system, also those that ignore case. Different names may give one stem."""
    return re.sub("[^a-z0-9_]+", "-", name.lower())[:80].strip("-") or "unnamed"


def percent(share: float) -> str:
    """Write a share as a percentage, which is never 0% unless it is none, nor 100% unless it is all."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 0.001:
        return "<0.1%"
    return ">99.9%" if share > 0.999 else f"{share:.1%}"


def rounded_down(score: float) -> str:
    """Round down to one decimal place, so that only a perfect score reads 100."""
    return f"{math.floor(round(score * 10, 6)) / 10:.1f}"


def duration(seconds: float) -> str:
    rounded = float(f"{seconds:.3g}")
    unit, size = next((pair for pair in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if rounded >= pair[1]), ("ns", 1e-9))
    return f"{rounded / size:g} {unit}"


def power_of_ten(exponent: int) -> str:
    """Write a power of ten in plain characters, since mathtext is slow and the page has none."""
    return "1" if exponent == 0 else "10" + str(exponent).translate(_SUPERSCRIPTS)


def compact(value: float) -> str:
    """Write a number that is not negative to six figures: 0.25, 1000, 1e-7."""
    if value == 0 or 0.01 <= value <= 1000:
        return f"{value:.6g}"
    figures, power = f"{value:.5e}".split("e")
    return f"{float(figures):g}e{int(power)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], last: str = "and") -> str:
    return "".join(items) if len(items) < 2 else f"{', '.join(items[:-1])} {last} {items[-1]}"


def extent(count: int, evidence: Mapping[str, Any]) -> str:
    """Say how many problems a finding has, for the terminal and the report alike."""
    if "outcomes" not in evidence:  # none of the check's own problems fails by it
        return f"shown on {counted(count, 'other problem')}"
    about, ordinary = "about " if evidence.get("count_is_estimated") else "", evidence.get("ordinary")
    if ordinary in (0, count):
        return about + counted(count, "ordinary problem" if ordinary else "extreme problem")
    return about + counted(count, "problem") + (f", {ordinary:,} of them ordinary" if ordinary else "")
