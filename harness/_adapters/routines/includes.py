"""Reading a source file, and following what it includes."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lambertbench._adapters.projects.paths import is_file, normal


def text_of(file: Path) -> str:
    return file.read_bytes().decode(errors="replace").lstrip("\ufeff").replace("\r\n", "\n")


def with_includes(first: Iterable[Path], pattern: str, endings: tuple[str, ...] = ("",)) -> Iterator[Path]:
    """Yield these files, those that the pattern finds named in them, and so on. A name may lack one of `endings`."""
    files = list(first)
    for file in files:
        yield file
        names = (name + ending for name in re.findall(pattern, text_of(file)) for ending in endings)
        paths = dict.fromkeys(normal(file.parent / name) for name in names)
        files += [path for path in paths if is_file(path) and path not in files]
