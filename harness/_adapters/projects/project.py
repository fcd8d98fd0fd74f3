"""Which of the user's files make up a solver's project."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from lambertbench._adapters.projects.listing import Listing, listing_of
from lambertbench._adapters.projects.mentions import (
    absolute_paths,
    names_the_parent,
    paths_named,
    without_comments,
    words_in,
)
from lambertbench._adapters.projects.stand_ins import stand_ins_work
from lambertbench._adapters.workers.watchdog import watchdog
from lambertbench._core.text import listed

# Every worker gets a copy, and these limits keep one to about a tenth of a second.
_MOST_ENTRIES, _MOST_ENTRIES_OUTSIDE = 2000, 500
_LARGE_BYTES, _MOST_BYTES = 1_000_000, 8_000_000
_MOST_LIKELY_BYTES = 100_000_000
"""The most that is copied at once of files that the solver is likely to read, but has not read yet."""
_MISSES_IN_A_SERIES = 3
"""Each miss costs a restart. After so many files of one kind in one folder, others of that kind are taken too."""
_SETTINGS_SUFFIXES = {".cfg", ".conf", ".ini", ".json", ".nml", ".toml", ".yaml", ".yml"}
_MOST_SHOWN = 5


@dataclass(frozen=True)
class Project:
    """All paths are the user's own."""

    home: Path | None = None
    """This is the solver's working directory, or None for a solver that runs in place."""
    files: frozenset[Path] = frozenset()
    """These are copied."""
    folders: frozenset[Path] = frozenset()
    left_out: Mapping[Path, int] = field(default_factory=dict)
    """The sizes of the files that are copied only once the solver reads them."""
    links: Mapping[Path, Path] = field(default_factory=dict)
    """Where each link ends. In the copy it leads to the copy of that."""
    contents: Mapping[Path, bytes] = field(default_factory=dict)
    """What a file holds in the copy, where that is not to be taken from the disk."""
    cut_short: frozenset[Path] = frozenset()
    """The solver's folders that hold more than was listed."""
    glimpsed: frozenset[Path] = frozenset()
    """The folders near it that were listed only in part, and are listed again if it turns out to need them."""
    unprotected: tuple[str, ...] = ()
    """Where the sources name a path that leads out of the copy."""
    missed: tuple[Path, ...] = ()

    @classmethod
    def of(cls, home: Path, more_folders: Iterable[Path], sources: Iterable[Path]) -> Self:
        """Take the small files in these folders, the sources wherever they are, and what those name."""
        roots = [home, *more_folders]
        listing = listing_of(roots, _MOST_ENTRIES, home, [watchdog().folder])
        project = cls(home, cut_short=frozenset(listing.cut_short))._with_listing(listing)
        return project._copying(_small_files(listing, roots)).with_sources(sources)

    def with_sources(self, sources: Iterable[Path]) -> Self:
        """Add these sources, what they name, and what the settings files among those name."""
        assert self.home
        texts = _texts_of(sources)
        project, named = self._copying(texts)._with_named(texts)
        settings = _texts_of(file for file in named if file.suffix in _SETTINGS_SUFFIXES)
        project, _ = project._with_named(settings)
        texts |= settings
        # This is the vaguest mention, so it comes last and takes no room from the others.
        above = {file.parent.parent for file, text in texts.items() if names_the_parent(text)}
        project = project._with_folders({*above, self.home.parent} if above else ())
        places = [
            f"{path} ({file.name}:{line})" for file in sorted(texts) for line, path in absolute_paths(texts[file])
        ]
        return replace(project, unprotected=tuple(dict.fromkeys([*self.unprotected, *places])))

    def with_missed(self, paths: Iterable[Path]) -> Self:
        """Add the files and folders that the solver looked for in vain."""
        folders = set(filter(os.path.isdir, paths := set(paths)))
        files = paths - folders
        project = self._with_folders(folders, are_needed=True)._with_folders(file.parent for file in files)
        missed = tuple(dict.fromkeys([*self.missed, *sorted(files)]))
        series = Counter((file.parent, file.suffix) for file in missed)
        alike = [file for file in project.left_out if series[file.parent, file.suffix] >= _MISSES_IN_A_SERIES]
        return replace(project._copying(files)._copying_likely(alike), missed=missed)

    def with_code(self, code: Mapping[str, bytes]) -> Self:
        """Add those of a loaded solver's files that it does not have yet."""
        lacking = {name: content for name, content in code.items() if self._path_of(name) not in self.files}
        return self.with_contents(lacking)

    def with_contents(self, contents: Mapping[str, bytes]) -> Self:
        """Add or change these files. Each is named by its path below the root."""
        given = {self._path_of(name): content for name, content in contents.items()}
        return replace(self._copying(given), contents={**self.contents, **given})

    def packed(self) -> Self:
        """Read in the contents of all its files, for a machine that does not have them."""
        contents = dict(self.contents)
        for file in self.files - contents.keys():
            with suppress(OSError):  # then it is absent there, as it is from a copy here
                contents[file] = file.read_bytes()
        return replace(self, files=frozenset(contents), contents=contents)

    def has(self, path: Path) -> bool:
        return path in self.files or (path in self.folders and path not in self.glimpsed)

    @property
    def warning(self) -> str | None:
        if not self.unprotected:
            return None
        return (
            f"The solver names {_some(self.unprotected)}. An absolute path leads out of the private copy in which it "
            "runs, so the files there are not protected."
        )

    def notes(self) -> list[str]:
        """Say how the solver's surroundings may differ from the user's folder without our noticing."""
        notes = [self.warning] if self.warning else []
        if self.cut_short:
            folders = _some([str(folder) for folder in sorted(self.cut_short)])
            notes.append(f"There are too many files in {folders}, so its private copy has only some of them.")
        lacking = [str(file) for file in sorted(self.left_out) if self.home in file.parents]
        if lacking and not stand_ins_work():
            notes.append(f"Its private copy lacks {_some(lacking)}.")
        return notes

    def _path_of(self, name: str) -> Path:
        return Path(self.home.anchor if self.home else os.sep, name)

    def _with_named(self, texts: Mapping[Path, str]) -> tuple[Self, set[Path]]:
        """Add the files that these texts name, and return those too."""
        assert self.home
        named = {path for file, text in texts.items() for path in paths_named(text, file, self.home)}
        files, folders = set(filter(os.path.isfile, named)), set(filter(os.path.isdir, named))
        project = self._with_folders(folders, are_needed=True)._with_folders(file.parent for file in {*files, *texts})
        words = {Path(word).name for text in texts.values() for word in words_in(text)}
        files |= {path for path in (*project.files, *project.left_out) if path.name in words}
        # A script may name its largest data only to plot them, so those wait until they are read.
        return project._copying_likely(files), files

    def _with_folders(self, folders: Iterable[Path], are_needed: bool = False) -> Self:
        """If they `are_needed`, and hold too much to be listed, a note will say so."""
        assert self.home
        listed_before = self.folders - self.glimpsed
        new = sorted(set(folders) - listed_before)
        listing = listing_of(new, _MOST_ENTRIES_OUTSIDE, self.home, [watchdog().folder, *listed_before])
        glimpsed = self.glimpsed - listing.folders | listing.cut_short.difference(new if are_needed else ())
        cut_short = self.cut_short | listing.cut_short if are_needed else self.cut_short
        return replace(self._with_listing(listing), glimpsed=glimpsed, cut_short=cut_short)

    def _with_listing(self, listing: Listing) -> Self:
        left_out = {file: size for file, size in listing.sizes.items() if file not in self.files}
        folders, links = self.folders | listing.folders, {**self.links, **listing.links}
        return replace(self, folders=folders, left_out={**self.left_out, **left_out}, links=links)

    def _copying(self, files: Iterable[Path]) -> Self:
        files = self.files.union(files)
        left_out = {file: size for file, size in self.left_out.items() if file not in files}
        return replace(self, files=files, left_out=left_out)

    def _copying_likely(self, files: Iterable[Path]) -> Self:
        """Copy the smallest of these files. The others wait until their stand-ins are read, if there are stand-ins."""
        if not stand_ins_work():
            return self._copying(files)
        sizes = {file: _size_of(file) for file in set(files) - self.files}
        chosen = _first_that_fit(sorted(sizes, key=lambda file: (sizes[file], file)), sizes, _MOST_LIKELY_BYTES)
        return self._with_listing(Listing(sizes))._copying(chosen)


def _small_files(listing: Listing, roots: Collection[Path]) -> list[Path]:
    """Return as many as fit, the nearest and then the smallest first."""
    sizes = listing.sizes
    files = [file for file in sizes if sizes[file] < _LARGE_BYTES]
    if stand_ins_work():  # a hidden file may hold a key, which should not go to a cluster unless the solver needs it
        files = [file for file in files if not _is_hidden(file, roots)]
    return _first_that_fit(sorted(files, key=lambda file: (len(file.parts), sizes[file])), sizes, _MOST_BYTES)


def _first_that_fit(files: Iterable[Path], sizes: Mapping[Path, int], room: int) -> list[Path]:
    chosen = []
    for file in files:
        if sizes[file] <= room:
            chosen.append(file)
            room -= sizes[file]
    return chosen


def _is_hidden(file: Path, roots: Collection[Path]) -> bool:
    """The project itself may lie under a hidden folder."""
    while file not in roots and not file.name.startswith("."):
        file = file.parent
    return file not in roots


def _size_of(file: Path) -> int:
    with suppress(OSError):
        return file.stat().st_size
    return 0


def _texts_of(files: Iterable[Path]) -> dict[Path, str]:
    texts = {file: without_comments(_text_of(file)) for file in files}
    # A source that is a link may look for its files beside the real one.
    return texts | {Path(os.path.realpath(file)): text for file, text in texts.items() if file.is_symlink()}


def _text_of(file: Path) -> str:
    """Return the start of a text file. A built library, or a file that cannot be read, has none."""
    with suppress(OSError), file.open("rb") as stream:
        content = stream.read(_LARGE_BYTES)
        return "" if b"\0" in content else content.decode(errors="replace")
    return ""


def _some(items: tuple[str, ...] | list[str]) -> str:
    if len(items) > _MOST_SHOWN:
        return listed([*items[: _MOST_SHOWN - 1], f"{len(items) - _MOST_SHOWN + 1:,} more"])
    return listed(items)
