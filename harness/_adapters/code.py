"""The code that a loaded solver brought in, and which of it is the user's own."""

import hashlib
import sys
import sysconfig
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

_STANDARD_LIBRARY = sysconfig.get_path("stdlib")


@dataclass(frozen=True)
class Code:
    own_files: Mapping[str, bytes] = field(default_factory=dict)
    """The files that are not installed, each by its path below the root of a private copy."""
    installed: str = ""
    """A digest of the other files, which is good for this machine only."""


def code_in(files: Mapping[Path, str], is_own: Callable[[Path], bool]) -> Code:
    """Read the user's own files, under the names given, and make a digest of the rest."""
    own_files, installed = {}, hashlib.sha256()
    for path, name in sorted(files.items()):
        if not path.is_file():
            continue
        if is_own(path):
            own_files[name] = path.read_bytes()
        else:
            status = path.stat()
            installed.update(f"{path} {status.st_size} {status.st_mtime_ns}".encode(errors="replace"))
    return Code(own_files, installed.hexdigest())


def is_own(file: Path) -> bool:
    """Tell whether a file is the user's, and not Python's, an installed package's or lambertbench's."""
    if {"site-packages", "dist-packages"} & set(file.parts):
        return False
    ours = [sys.modules[name].__path__[0] for name in ("lambertbench", "lambertbench.solvers") if name in sys.modules]
    return not any(file.is_relative_to(home) for home in (_STANDARD_LIBRARY, *ours))
