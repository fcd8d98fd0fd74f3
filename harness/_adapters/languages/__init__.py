"""The languages that a solver may be written in. Each module here defines one, as its `LANGUAGE`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lambertbench._adapters.routines.language import Language

_MODULES = (
    "python",
    "matlab",
    "javascript",
    "julia",
    "c",
    "cpp",
    "fortran",
    "library",
    "command",
)


@cache
def language_in(module: str) -> Language:
    language: Language = import_module(f"{__name__}.{module}").LANGUAGE
    return language


def languages() -> Iterator[Language]:
    """Yield them one at a time, so that a solver in Python waits for no other language to be imported."""
    return map(language_in, _MODULES)


def language_of(file: Path) -> Language | None:
    suffix = file.suffix.lower()
    return next((language for language in languages() if suffix in language.suffixes), None)
