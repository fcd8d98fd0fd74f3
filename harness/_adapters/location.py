"""Which solver the user named, and where it is. `naming` makes one of these, and nothing later reads the name again."""

from __future__ import annotations

import hashlib
import os
import shlex
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import TYPE_CHECKING

from lambertbench._adapters.code import Code
from lambertbench._adapters.languages import language_in, language_of
from lambertbench._adapters.projects.paths import CopyPaths, is_file, normal
from lambertbench._adapters.python.declaration import Declaration
from lambertbench._adapters.routines.convention import Convention

if TYPE_CHECKING:
    from lambertbench._adapters.routines.language import Language

COMMAND_PREFIX = "command:"


class Kind(Enum):
    BUILT_IN = auto()
    PEER = auto()
    ENTRY_POINT = auto()
    SOLVER_FILE = auto()
    FILE = auto()
    MODULE = auto()
    COMMAND = auto()
    FUNCTION = auto()
    """It was given from Python, as an object."""


@dataclass(frozen=True)
class Location:
    kind: Kind
    text: str | None = None
    """The name as it was written. A function has none."""
    name: str | None = None
    """The name of the function or routine, or None for any in the file."""
    file: Path | None = None
    module: str | None = None
    command: tuple[str, ...] = ()
    pickled: bytes | None = None
    declaration: Declaration | None = None
    """That of a pickled function, since pickling a numba function drops its attributes."""
    folder: Path = Path()
    """Where it was named. A command starts here, and a module that is not installed is looked for here."""
    is_plugin: bool = False
    """Whether it is taken to keep our conventions, and is called in the worker itself."""

    others: tuple[Path, ...] = ()
    """More sources, and folders to search."""
    program: str | None = None
    """The interpreter or compiler, where the user chose one."""
    flags: str | None = None
    convention: Convention | None = None
    """It is None while the call is still to be learnt."""
    project: tuple[Path, ...] = ()
    """The other folders of its project, which are searched last."""
    copy: CopyPaths | None = None
    """In a worker, this is the private copy in which it runs."""

    def __str__(self) -> str:
        if not self.is_plugin:
            return self.spec()
        return f"function {self.name}" if self.pickled else f"function {self.name} of {self.file or self.module}"

    @property
    def is_listed(self) -> bool:
        """Whether it goes by one of the names that `lambertbench solvers` lists."""
        return self.kind in (Kind.BUILT_IN, Kind.PEER, Kind.ENTRY_POINT)

    @property
    def language(self) -> Language:
        if self.kind is Kind.COMMAND:
            return language_in("command")
        return (language_of(self.file) if self.file else None) or language_in("python")

    @property
    def search(self) -> list[Path]:
        """Its own folder, and those that the user named with it."""
        named = (other if other.is_dir() else other.parent for other in self.others)
        return list(dict.fromkeys([self.file.parent if self.file else self.folder, *named]))

    def spec(self, seen_from: Path | None = None) -> str:
        """Write the name that leads to it from a folder, by default the working directory."""
        if self.is_listed:
            return str(self.text)
        if self.kind is Kind.COMMAND:
            return COMMAND_PREFIX + shlex.join(self._word_seen_from(word, seen_from) for word in self.command)
        home = self.module if self.file is None else shown(self.file.absolute(), seen_from or Path())
        return f"{home}:{self.name}" if self.name else str(home)

    def _word_seen_from(self, word: str, folder: Path | None) -> str:
        path = normal(self.folder.resolve() / word)
        return shown(path, folder) if folder and is_file(path) else word

    def digest(self, code: Code) -> str:
        files = sorted((Path(name).name, content) for name, content in code.own_files.items())
        everything = (self.name, self.pickled, self.command, self.flags, self.convention, files, code.installed)
        return hashlib.sha256(repr(everything).encode()).hexdigest()

    def sources_among_others(self) -> list[Path]:
        """Return those of the other files that are in its language. The rest are data, or built libraries."""
        return [other for other in self.others if other.suffix.lower() in self.language.suffixes]


def shown(path: Path, seen_from: Path) -> str:
    """Write a path as a relative one where the two are near, so that a project can be moved whole."""
    seen_from = seen_from.resolve()
    try:
        common = Path(os.path.commonpath([path, seen_from]))
    except ValueError:  # they are on different drives
        return str(path)
    is_near = len(common.parts) > 2 or common == seen_from  # they share more than the likes of /home
    return Path(os.path.relpath(path, seen_from)).as_posix() if is_near else str(path)
