"""Listing a project's folders, nearest first, without walking through a whole disk of data."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

_ENVIRONMENT_NAMES = {".git", ".hg", ".svn", "__pycache__", "node_modules", "site-packages", "dist-packages"}
_ENVIRONMENT_MARKS = ({"pyvenv.cfg"}, {"conda-meta"}, {"CACHEDIR.TAG"}, {"manifest.json", "results.parquet"})
"""What a virtual environment, a conda environment, a tool's cache and one of our runs each hold."""
_SYSTEM_FOLDERS = {Path("/dev"), Path("/proc"), Path("/sys")}
"""A project lies beside these in a container. What they hold only looks like files."""
_MOST_SEEN = 50_000
"""No more names than this are read from one folder, which takes a few hundredths of a second."""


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
