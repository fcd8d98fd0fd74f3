"""Finding, in a routine's project, the headers, modules and other sources that it needs."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lambertbench._adapters.languages import language_of
from lambertbench._adapters.projects.paths import is_file
from lambertbench._adapters.routines.includes import text_of
from lambertbench._adapters.routines.native.toolchain import Toolchain

_INCLUDE = re.compile(r"""(?im)^\s*#?\s*include\s*["'<]([^"'>\n]+)["'>]""")
_UNDEFINED = re.compile(r"undefined (?:reference to [`'‘]|symbol: )([^'’(\n\[<]+)")
HEADERS = (".h", ".hpp", ".hh", ".hxx")


def toolchain_for(file: Path) -> Toolchain | None:
    language = language_of(file)
    return language.toolchain if language else None


def included_by(source: Path, folders: Sequence[Path]) -> dict[Path, tuple[Path, str]]:
    """Find the files that it includes, and so on, each with the folder that has it and the name that was asked."""
    found: dict[Path, tuple[Path, str]] = {}
    waiting = [source]
    for file in waiting:
        for name in _INCLUDE.findall(text_of(file)):
            places = [(each, each / name) for each in (file.parent, *folders)]
            # Code from Windows may spell a file in any case.
            places += [(file.parent, each) for each in file.parent.iterdir() if each.name.lower() == name.lower()]
            folder, path = next((place for place in places if is_file(place[1])), (None, file))
            if folder and (path := Path(os.path.normpath(path))) not in found and b"\0" not in path.read_bytes():
                found[path] = folder, name
                waiting.append(path)
    return found


def with_modules(sources: Sequence[Path], folders: Sequence[Path]) -> list[Path]:
    """Add the files of the modules that these use, in an order in which each is built before its users."""
    ordered: list[Path] = []

    def add(source: Path, chain: tuple[Path, ...]) -> None:
        if source in ordered or source in chain:
            return
        toolchain = toolchain_for(source)
        for pattern in toolchain.modules_used(text_of(source)) if toolchain and toolchain.modules_used else ():
            alike = (file for file, its in _candidates(folders) if its is toolchain)
            if home := next((file for file in (source, *sources, *alike) if re.search(pattern, text_of(file))), None):
                add(home, (*chain, source))
        ordered.append(source)

    for source in sources:
        add(source, ())
    return ordered


def defining(linker_said: str, folders: Sequence[Path], known: Sequence[Path]) -> list[Path]:
    """Find sources that seem to define what the linker missed."""
    found: dict[Path, Toolchain] = {}
    others = [(file, toolchain) for file, toolchain in _candidates(folders) if file not in known]
    for symbol in dict.fromkeys(_UNDEFINED.findall(linker_said)):
        for file, toolchain in [*found.items(), *others]:
            if (pattern := toolchain.definition(symbol)) and re.search(pattern, text_of(file)):
                found[file] = toolchain
                break
    return list(found)


def _candidates(folders: Sequence[Path]) -> Iterator[tuple[Path, Toolchain]]:
    for file in (file for folder in folders if folder.is_dir() for file in sorted(folder.iterdir())):
        if (toolchain := toolchain_for(file)) and file.suffix not in HEADERS and file.is_file():
            yield file, toolchain
