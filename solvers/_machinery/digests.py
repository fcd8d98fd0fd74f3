"""Fingerprints of this package's source files."""

import re
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = "lambertbench.solvers"
_FOLDER = Path(__file__).parents[1]
_IMPORT = re.compile(rf"^\s*from ({re.escape(_PACKAGE)}[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def package_digest() -> str:
    return _digest(_FOLDER.rglob("*.py"))


def module_digest(*modules: str) -> str:
    """Hash these modules, and all that they import from this package by `from ... import`, at any depth."""
    files: set[Path] = set()
    waiting = list(modules)
    while waiting:
        file = _file_of(waiting.pop())
        if file is not None and file not in files:
            files.add(file)
            for module, names in _IMPORT.findall(_text(file)):
                waiting += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return _digest(files)


@cache
def _file_of(module: str) -> Path | None:
    stem = _FOLDER.joinpath(*module.split(".")[2:])
    return next((file for file in (stem / "__init__.py", stem.with_suffix(".py")) if file.is_file()), None)


@cache
def _text(file: Path) -> str:
    """Read once, as the package is imported, so that a later edit is not taken for the code in memory."""
    return file.read_text(encoding="utf-8")


def _digest(files: Iterable[Path]) -> str:
    return sha256("\0".join(sorted(map(_text, files))).encode()).hexdigest()
