"""Which of the user's files make up a solver's project."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from lambertbench._adapters.projects.listing import Listing, listing_of
from lambertbench._adapters.projects.mentions import absolute_paths, paths_named, without_comments, words_in
from lambertbench._adapters.projects.stand_ins import stand_ins_work
from lambertbench._adapters.workers.watchdog import watchdog
from lambertbench._core.text import listed

# Every worker gets a copy, and these limits keep one to about a tenth of a second.
_MOST_ENTRIES, _MOST_ENTRIES_OUTSIDE = 2000, 500
_LARGE_BYTES, _MOST_BYTES, _LARGE_NAMED_BYTES = 1_000_000, 8_000_000, 100_000_000
_MISSES_IN_A_SERIES = 3
"""Each miss costs a restart. After so many files of one kind in one folder, all the others are taken too."""
_SETTINGS_SUFFIXES = {".cfg", ".conf", ".ini", ".json", ".nml", ".toml", ".yaml", ".yml"}
_MOST_SHOWN = 5


@dataclass(frozen=True)
class Project:
    """All paths are the user's own."""

    home: Path | None = None
    """The solver's working directory. None for the files of a solver that runs in place."""
    files: frozenset[Path] = frozenset()
    """Those that are copied."""
    folders: frozenset[Path] = frozenset()
    left_out: Mapping[Path, int] = field(default_factory=dict)
    """The sizes of the files that are copied only once the solver reads them."""
    links: Mapping[Path, Path] = field(default_factory=dict)
    """Where each link ends. In the copy it leads to the copy of that."""
    contents: Mapping[Path, bytes] = field(default_factory=dict)
    """What a file holds in the copy, where that is not to be taken from the disk."""
    cut_short: frozenset[Path] = frozenset()
    """The solver's folders that hold more than was listed."""
    unprotected: tuple[str, ...] = ()
    """Where the sources name a path that leads out of the copy."""
    missed: tuple[Path, ...] = ()

    @classmethod
    def of(cls, home: Path, more_folders: Iterable[Path], sources: Iterable[Path]) -> Self:
        """The small files in these folders, the sources wherever they are, and what those name."""
        listing = listing_of([home, *more_folders], _MOST_ENTRIES, home, [watchdog().folder])
        project = cls(home, cut_short=frozenset(listing.cut_short))._with_listing(listing)
        return project._copying(_small_files(listing)).with_sources(sources)

    def with_sources(self, sources: Iterable[Path]) -> Self:
        assert self.home
        texts = {file: without_comments(_text_of(file)) for file in sources}
        # A source that is a link may look for its files beside the real one.
        texts |= {Path(os.path.realpath(file)): text for file, text in texts.items() if file.is_symlink()}
        named = {path for file, text in texts.items() for path in paths_named(text, file, self.home)}
        named_files = set(filter(os.path.isfile, named))
        project = self._with_folders(path.parent if path in named_files else path for path in named)
        project = project._with_folders(file.parent for file in texts)

        words = {Path(word).name for text in texts.values() for word in words_in(text)}
        named_files |= {path for path in project.left_out if path.name in words}
        # A script may name its largest data only to plot them, so those wait until they are read.
        waiting = {path for path in named_files if project.left_out.get(path, 0) > _LARGE_NAMED_BYTES}
        project = project._copying({*texts, *(named_files - waiting if stand_ins_work() else named_files)})

        texts |= {file: without_comments(_text_of(file)) for file in named_files if file.suffix in _SETTINGS_SUFFIXES}
        places = [
            f"{path} ({file.name}:{line})" for file in sorted(texts) for line, path in absolute_paths(texts[file])
        ]
        return replace(project, unprotected=tuple(dict.fromkeys([*self.unprotected, *places])))

    def with_missed(self, paths: Iterable[Path]) -> Self:
        """With the files and folders that the solver looked for in vain."""
        folders = set(filter(os.path.isdir, paths := set(paths)))
        files = paths - folders
        project = self._with_folders([*folders, *(file.parent for file in files)])
        missed = tuple(dict.fromkeys([*self.missed, *sorted(files)]))
        series = Counter((file.parent, file.suffix) for file in missed)
        files |= {file for file in project.left_out if series[file.parent, file.suffix] >= _MISSES_IN_A_SERIES}
        return replace(project._copying(files), missed=missed)

    def with_code(self, code: Mapping[str, bytes]) -> Self:
        """With those of a loaded solver's files that it does not have yet."""
        lacking = {name: content for name, content in code.items() if self._path_of(name) not in self.files}
        return self.with_contents(lacking)

    def with_contents(self, contents: Mapping[str, bytes]) -> Self:
        """With these files added or changed. Each is named by its path below the root."""
        given = {self._path_of(name): content for name, content in contents.items()}
        return replace(self._copying(given), contents={**self.contents, **given})

    def packed(self) -> Self:
        """With the contents of all its files, for a machine that does not have them."""
        contents = dict(self.contents)
        for file in self.files - contents.keys():
            with suppress(OSError):  # then it is absent there, as it is from a copy here
                contents[file] = file.read_bytes()
        return replace(self, files=frozenset(contents), contents=contents)

    def has(self, path: Path) -> bool:
        return path in self.files or path in self.folders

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

    def _with_folders(self, folders: Iterable[Path]) -> Self:
        assert self.home
        new, passed_over = sorted(set(folders) - self.folders), [watchdog().folder, *self.folders]
        return self._with_listing(listing_of(new, _MOST_ENTRIES_OUTSIDE, self.home, passed_over))

    def _with_listing(self, listing: Listing) -> Self:
        left_out = {file: size for file, size in listing.sizes.items() if file not in self.files}
        folders, links = self.folders | listing.folders, {**self.links, **listing.links}
        return replace(self, folders=folders, left_out={**self.left_out, **left_out}, links=links)

    def _copying(self, files: Iterable[Path]) -> Self:
        files = self.files.union(files)
        left_out = {file: size for file, size in self.left_out.items() if file not in files}
        return replace(self, files=files, left_out=left_out)


def _small_files(listing: Listing) -> list[Path]:
    """As many as fit, the nearest and then the smallest first."""
    files, room = [], _MOST_BYTES
    for file, size in sorted(listing.sizes.items(), key=lambda item: (len(item[0].parts), item[1])):
        if size < min(_LARGE_BYTES, room):
            files.append(file)
            room -= size
    return files


def _text_of(file: Path) -> str:
    """The start of a text file. A built library, or a file that cannot be read, has none."""
    with suppress(OSError), file.open("rb") as stream:
        content = stream.read(_LARGE_BYTES)
        return "" if b"\0" in content else content.decode(errors="replace")
    return ""


def _some(items: tuple[str, ...] | list[str]) -> str:
    if len(items) > _MOST_SHOWN:
        return listed([*items[: _MOST_SHOWN - 1], f"{len(items) - _MOST_SHOWN + 1:,} more"])
    return listed(items)
