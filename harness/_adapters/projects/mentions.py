"""The paths that a text mentions: a source in any language, or a solver's complaint."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from lambertbench._adapters.projects.paths import MISSED, normal

_QUOTED = re.compile(r"""(?=(?:"([^"\n]{1,260})"|'([^'\n]{1,260})'))""")
"""It looks ahead, so that a stray apostrophe, such as MATLAB's transpose, does not hide the next string."""
_WORD = re.compile(r"""[^\s"'`,;:=()\[\]{}<>]+""")
_BARE_PATH = re.compile(r"(?<=\s)\.\./[\w./-]+")
"""This matches a bare path, as in MATLAB's `load ../data/table.mat`, or in a command for the shell."""
_PATTERN = re.compile(r"[*?%{]")
"""A wildcard, or a place for a value, makes a name stand for many."""
_COMMENT_OR_INCLUDE = re.compile(r"(?m)^[ \t]*(?:#(?!\s*define\b)|%|//|/?\*|!|^[cC][ \t]+[^\s=]).*")
_ABSOLUTE = re.compile(r"""(?<![^\s"'`=(,>])(?:~|[A-Za-z]:)?[/\\][^\s"'`,;)]+""")
_TOP_FOLDER = re.compile(r"""[=(]\s*["'](/\w+)/?["']""")
"""A whole value, as in `out = "/scratch"`, cannot be the end of a path that is being put together."""
_HOME = re.compile(r"""\b(?:Path\.home\(|os\.homedir\(|homedir\(\))|["']HOME["']|\.HOME\b|\$HOME\b""")
_NOT_THE_USERS = {"dev", "proc", "sys", "usr", "bin", "lib", "etc", ".."}
_GOES_UP = re.compile(r"""["'/\\]\.\.["'/\\]|\.parents?\b|\bpardir\b|(dirname|fileparts)\([\w.]*(?:\1|cwd|pwd)\b""")
_NAMES_THE_PARENT = re.compile(
    r"""["'/\\]\.\.[/\\]?["']|\.parent\.parent\b|\.parents\b|\bpardir\b|(dirname|fileparts)\([\w.]*(?:\1|cwd|pwd)\b"""
)
_LIBRARY_FOLDER = re.compile(rb"\$\{?ORIGIN\}?/([^\0:]+)")
_MOST_LEVELS_UP = 3
_LACKS_A_FILE = re.compile(
    r"(?i)no such file|not found|ENOENT|not exist|n't exist|missing|end of file"
    r"|(?:not|n't|unable to|failed to|error) (?:open|find|load|read|locate)"
)


def without_comments(source: str) -> str:
    """Blank the lines that are only a comment or an include, in whichever of our languages."""
    return _COMMENT_OR_INCLUDE.sub("", source)


def words_in(text: str) -> set[str]:
    """Return whatever may be a path: each quoted string, and each bare word."""
    return _strings_in(text) | {word.rstrip(".") for word in _WORD.findall(text)}


def _strings_in(text: str) -> set[str]:
    return {double or single for double, single in _QUOTED.findall(text)}


def paths_named(source: str, file: Path, home: Path) -> Iterator[Path]:
    """Find the files and folders that its strings lead to, from its own folder or from the working directory."""
    folders = {file.parent, home}
    if _GOES_UP.search(source):  # then a path may be put together from a parent and a name
        folders.update(file.parents[1 : 1 + _MOST_LEVELS_UP])
    for relative in {each.lstrip("/") for each in _strings_in(source)} | set(_BARE_PATH.findall(source)):
        yield from filter(None, (existing_part(folder, relative) for folder in folders))


def names_the_parent(source: str) -> bool:
    """Tell whether it names the folder above, as `genpath('..')` does. Anything in that may then be meant."""
    return _NAMES_THE_PARENT.search(source) is not None


def folders_searched_by(library: Path) -> list[Path]:
    """Find the folders, relative to its own, in which a built library looks for the libraries that it needs."""
    try:
        return [normal(library.parent / os.fsdecode(each)) for each in _LIBRARY_FOLDER.findall(library.read_bytes())]
    except OSError:
        return []


def existing_part(folder: Path, relative: str) -> Path | None:
    """Return the longest start of a path that exists, so that `../data/%d.bin` and `../*.bin` lead to their folders.

    `..` alone is none.
    """
    found, path = None, folder
    for part in re.split(r"[/\\]+", relative):
        if part == ".." and os.path.islink(path):  # noqa: PTH114 (never raises)
            path = Path(os.path.realpath(path))
        if not os.path.exists(path / part):  # noqa: PTH110 (this never raises, however odd the name)
            return path if path != folder and _PATTERN.search(part) else found
        path = normal(path / part)
        if part not in ("", ".", ".."):
            found = path
    return found


def absolute_paths(source: str) -> Iterator[tuple[int, str]]:
    """Find each path by which it could reach a user's files on this machine, with the number of its line."""
    for number, line in enumerate(source.split("\n"), 1):
        if _HOME.search(line):
            yield number, "the home folder"
        for path in _ABSOLUTE.findall(line):
            if path.startswith("~/") or _leads_to_users_files(Path(path)):
                yield number, path
        yield from ((number, path) for path in _TOP_FOLDER.findall(line) if _leads_to_users_files(Path(path, "a")))


def _leads_to_users_files(path: Path) -> bool:
    """A single name after a slash is a division, or the end of a path that is being put together."""
    if not path.is_absolute() or len(path.parts) < 3:
        return False
    return path.parts[1] not in _NOT_THE_USERS and os.path.isdir(Path(*path.parts[:2]))  # noqa: PTH112 (never raises)


def tells_of_a_missing_file(text: str) -> bool:
    return _LACKS_A_FILE.search(text) is not None


def report_missing(scratch: Path, said: str) -> None:
    """In a worker, pass on to its supervisor what the solver said, if that may be about a file that it lacks."""
    if tells_of_a_missing_file(said):
        with (scratch / MISSED).open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{said}\n")
