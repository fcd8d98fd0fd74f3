"""From the user's paths to those of a private copy, and back."""

import os
from dataclasses import dataclass
from pathlib import Path

MISSED = "missed"
"""The file in a worker's scratch folder that gets whatever may name a file which the copy lacks."""
PRINTED = "printed"
"""The file there that gets what native code prints, and an interpreter's own complaints."""


@dataclass(frozen=True)
class CopyPaths:
    root: Path
    home: Path | None
    """The user's name for the folder in which the solver works. None for one that works wherever it is started."""
    is_verbatim: bool
    """Whether every file is as it is on this machine's disk."""

    def copy_of(self, path: Path) -> Path:
        return self.root.joinpath(*path.parts[1:])

    def original_of(self, path: Path) -> Path:
        """A path outside the copy is returned as it is."""
        if not path.is_relative_to(self.root):
            return path
        return Path(self._anchor, path.relative_to(self.root))

    def in_users_paths(self, text: str) -> str:
        return text.replace(f"{self.root}{os.sep}", self._anchor)

    @property
    def _anchor(self) -> str:
        return self.home.anchor if self.home else os.sep


def normal(path: Path) -> Path:
    """Take out each `..`, and follow no link."""
    return Path(os.path.normpath(path))


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, this never raises, however long or odd the path."""
    return os.path.isfile(path)  # noqa: PTH113


def is_folder(path: Path) -> bool:
    """Unlike `Path.is_dir`, this never raises."""
    return os.path.isdir(path)  # noqa: PTH112
