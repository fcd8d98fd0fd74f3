"""Listing a project's folders, nearest first, without walking through a whole disk of data."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from lambertbench._adapters.projects.paths import is_file, is_folder

_ENVIRONMENT_NAMES = {".git", ".hg", ".svn", "__pycache__", "node_modules", "site-packages", "dist-packages"}
_ENVIRONMENT_MARKS = ({"pyvenv.cfg"}, {"conda-meta"}, {"CACHEDIR.TAG"}, {"manifest.json", "results.parquet"})
"""What a virtual environment, a conda environment, a tool's cache and one of our runs each hold."""
_SYSTEM_FOLDERS = {Path("/dev"), Path("/proc"), Path("/sys")}
"""A project lies beside these in a container. What they hold only looks like files."""
_MOST_SEEN = 50_000
"""No more names than this are read from one folder, which takes a few hundredths of a second."""
_PROJECT_MARKS = (".git", "pyproject.toml", "setup.py", "package.json", "CMakeLists.txt")
_NOT_SOURCES = {"node_modules", "__pycache__", "site-packages", "venv", "runs", "build"}
# Sources lie near one another. These bounds keep the search for them short where a project also holds much data.
_LEVELS_UP, _LEVELS_DOWN, _MOST_FOLDERS, _MOST_IN_ONE_FOLDER = 5, 3, 200, 50


@dataclass
class Listing:
    sizes: dict[Path, int] = field(default_factory=dict)
    """Of the files, nearest first."""
    folders: set[Path] = field(default_factory=set)
    cut_short: set[Path] = field(default_factory=set)
    """The folders that hold more than was listed."""
    links: dict[Path, Path] = field(default_factory=dict)
    """Where each link among them ends."""


def listing_of(roots: Iterable[Path], most_entries: int, home: Path, passed_over: Iterable[Path]) -> Listing:
    """List what is in these folders, a level at a time.

    Links are followed. Environments are left empty, but `home` is listed whatever it looks like.
    """
    level = list(dict.fromkeys(roots))
    listing, seen = Listing(folders=set(level)), {*level, *passed_over}
    while level:
        contents = {folder: _entries(folder) for folder in level}
        level = []
        # The smaller folders go first, so that one full of data does not crowd out its neighbours.
        for folder, entries in sorted(contents.items(), key=lambda item: (len(item[1]), item[0])):
            if folder != home and _is_environment(folder, entries):
                continue
            if len(entries) > most_entries:
                listing.cut_short.add(folder)
                entries = entries[:most_entries]
            most_entries -= len(entries)
            for entry in entries:
                path = folder / entry.name
                with suppress(OSError):  # a broken link, or a file that has just gone
                    if entry.is_symlink():
                        listing.links[path] = Path(os.path.realpath(path, strict=True))
                    if entry.is_file():
                        listing.sizes[path] = entry.stat().st_size
                    elif entry.is_dir() and path not in seen and not _leads_back(entry):
                        listing.folders.add(path)
                        level.append(path)
    return listing


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    """Hidden ones come last, since they are the least likely to be read."""
    if not _SYSTEM_FOLDERS.isdisjoint((folder, *folder.parents)):
        return []
    with suppress(OSError), os.scandir(folder) as found:
        entries = [entry for entry in islice(found, _MOST_SEEN) if entry.name not in _ENVIRONMENT_NAMES]
        return sorted(entries, key=lambda entry: (entry.name.startswith("."), entry.name))
    return []


def _is_environment(folder: Path, entries: list[os.DirEntry[str]]) -> bool:
    names = {entry.name for entry in entries}
    return folder.name in _ENVIRONMENT_NAMES or any(marks <= names for marks in _ENVIRONMENT_MARKS)


def _leads_back(entry: os.DirEntry[str]) -> bool:
    return entry.is_symlink() and Path(entry.path).parent.resolve().is_relative_to(Path(entry.path).resolve())


def project_folders(home: Path) -> tuple[Path, ...]:
    """Return the other folders in which a solver's sources may lie.

    Without a sign of where the project begins, only its own subfolders and the folder above are taken.
    """
    above = [home, *home.parents[:_LEVELS_UP]]
    roots = (folder for folder in above if any((folder / mark).exists() for mark in _PROJECT_MARKS))
    root = next(roots, home)
    ancestors = above[1 : max(above.index(root) + 1, 2)]
    below = (folder for start in (home, root) for folder in _source_folders(start))
    return tuple(folder for folder in dict.fromkeys([*ancestors, *below]) if folder != home)


def _source_folders(root: Path) -> Iterator[Path]:
    waiting = [root]
    for folder in waiting:
        yield folder
        is_shallow = len(folder.parts) - len(root.parts) < _LEVELS_DOWN
        if is_shallow and len(waiting) < _MOST_FOLDERS and os.access(folder, os.R_OK):
            inner = (each for each in sorted(folder.iterdir()) if each.name[0] != "." and each.name not in _NOT_SOURCES)
            folders = [each for each in inner if is_folder(each) and not is_file(each / "pyvenv.cfg")]
            waiting += folders[:_MOST_IN_ONE_FOLDER]
