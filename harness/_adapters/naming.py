"""Parsing the name of a solver, once, into a `Location`; and making that ready to be run or to be learnt."""

import os
import shlex
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lambertbench._adapters.languages import language_in, language_of, languages
from lambertbench._adapters.location import COMMAND_PREFIX, Kind, Location
from lambertbench._adapters.peers import peer_adapter, peer_names
from lambertbench._adapters.projects.listing import project_folders
from lambertbench._adapters.projects.paths import is_file, normal
from lambertbench._adapters.python.declaration import declaration_of
from lambertbench._adapters.python.loading import pickled
from lambertbench._suites.faults import nearest, quoted
from lambertbench.solvers._face import BUILT_IN, BadInputError

_ENTRY_POINT_GROUP = "lambertbench.solvers"


def locate(solver: str | Callable[..., Any], folder: Path | None = None, installed: bool = True) -> Location:
    """Parse whatever names a solver, as it was written in `folder`. Its files need not exist.

    Without `installed`, a name such as `satkit` is that of a module, and not that of a peer or an entry point.
    """
    if callable(solver):
        return _locate_function(solver)
    if (name := solver.strip().lower()) in BUILT_IN:
        return Location(Kind.BUILT_IN, name, name)
    if solver.lower().endswith((".yaml", ".yml")) and not solver.startswith(COMMAND_PREFIX):
        return Location(Kind.SOLVER_FILE, solver, file=file_named(solver, folder), folder=folder or Path())
    if installed and (adapter := peer_adapter(solver)):
        module, name = _split(adapter)
        return Location(Kind.PEER, solver, name, module=module, is_plugin=True)
    if installed and (points := entry_points(group=_ENTRY_POINT_GROUP, name=solver)):
        point = points[solver]
        return Location(Kind.ENTRY_POINT, solver, point.attr, module=point.module, is_plugin=True)
    return locate_code(solver, folder)


def locate_code(text: str, folder: Path | None = None) -> Location:
    """Parse `file`, `file:name`, `module`, `module:name` or `command:...`."""
    folder = folder or Path()
    if text.startswith(COMMAND_PREFIX):
        try:
            words = shlex.split(text.removeprefix(COMMAND_PREFIX), posix=sys.platform != "win32")
        except ValueError as error:
            raise BadInputError(f"cannot read {text}: {error}") from None
        return Location(Kind.COMMAND, text, command=tuple(words), folder=folder)
    home, name = _split(text)
    if _is_module(home, name, folder):
        return Location(Kind.MODULE, text, name or None, module=home, folder=folder)
    return Location(Kind.FILE, text, name or None, file_named(home, folder), folder=folder)


def listed_names() -> list[str]:
    """Return the names of the built-in solvers, the installed entry points and the peers."""
    return list(dict.fromkeys([*BUILT_IN, *sorted(entry_points(group=_ENTRY_POINT_GROUP).names), *peer_names()]))


def file_named(name: str, folder: Path | None) -> Path:
    file = Path(name)
    with suppress(RuntimeError):  # there is no such user
        file = file.expanduser()
    return (folder or Path()) / file


def _split(text: str) -> tuple[str, str]:
    """Split `home:name`, where the name may hold `::`, and a path may hold a drive's colon."""
    home, _, name = text.replace("::", "\0").rpartition(":")
    if not home or {"/", "\\"} & set(name):
        return text.strip(), ""
    return home.strip(), name.replace("\0", "::").strip()


def _is_module(home: str, name: str, folder: Path) -> bool:
    """The likes of `orbits.c:solve` may be a file in C, or the module `c` of a package."""
    language = language_of(Path(home))
    if language is None:
        return True
    if not name or not _is_dotted_name(home) or language is language_in("python") or file_named(home, folder).exists():
        return False
    package = home.partition(".")[0]
    return (folder / package).is_dir() or Path(package).is_dir() or find_spec(package) is not None


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() for part in text.split("."))


def _locate_function(function: Callable[..., Any]) -> Location:
    import lambertbench.solvers

    name = getattr(function, "__name__", "")
    if name in BUILT_IN and vars(lambertbench.solvers).get(name) is function:
        return Location(Kind.BUILT_IN, name, name)
    name, content = pickled(function)
    return Location(Kind.FUNCTION, None, name, pickled=content, declaration=declaration_of(function), is_plugin=True)


def runnable(location: Location) -> Location:
    """Take it as `run` does, for a solver that keeps our conventions, or raise BadInputError. No code is loaded."""
    if location.is_plugin or location.convention or location.kind in (Kind.BUILT_IN, Kind.SOLVER_FILE):
        return location
    if location.language.has_our_interface:
        return as_routine(location)
    if location.language is not language_in("python"):
        raise BadInputError(unlearnt(as_routine(location).text))
    return _as_plugin(location)


def unlearnt(text: str | None) -> str:
    return f"the call of {text} must first be learnt: run `lambertbench check {text}`, and name its solver.yaml"


def _as_plugin(location: Location) -> Location:
    text = str(location.text)
    if location.file and not location.name:
        raise BadInputError(f"solver {text} names no function; write {text}:function")
    if ":" not in text:
        raise unknown_solver(text, nearest(text, listed_names()))
    if not location.name or not _is_dotted_name(location.name):
        raise BadInputError(f"solver {text!r} is not of the form file.py:function or module:function")
    if location.file is None:
        return replace(location, is_plugin=True, others=(location.folder.absolute(), Path.cwd()))
    file = location.file.absolute()
    if not file.is_file():
        raise BadInputError(f"cannot load function {location.name} of {file}: there is no such file")
    if file.suffix == ".pickle":
        return replace(location, is_plugin=True, pickled=file.read_bytes())
    return replace(location, is_plugin=True, file=file, others=(file.parent,))


def unknown_solver(text: str, guess: str | None) -> BadInputError:
    cure = f"did you mean `{guess}`?" if guess else "yours is named file.py:function or module:function."
    return BadInputError(f"unknown solver {quoted(text)}; {cure} `lambertbench solvers` lists the names")


def as_routine(
    location: Location, others: Iterable[str | os.PathLike[str]] = (), program: str | None = None
) -> Location:
    """Take it as its author wrote it: find its file and its project, or raise BadInputError."""
    folder = location.folder.resolve()
    if location.kind is Kind.COMMAND:
        words = location.command
        if not words or not (shutil.which(words[0]) or is_file(folder / words[0])):
            raise BadInputError(f"cannot run {location.text}: there is no such program")
    elif location.file is None:
        home = str(location.module)
        if is_file(file_named(home, folder)) or not _is_dotted_name(home):
            _existing(file_named(home, location.folder), location.folder)
            suffixes = " ".join(suffix for language in languages() for suffix in language.suffixes)
            raise BadInputError(f"cannot tell the language of {home}; the known suffixes are {suffixes}")
    else:
        file = _existing(location.file, location.folder)
        if not file.is_file():
            raise BadInputError(f"{_as_written(location.file, location.folder)} is not a file")
        if not (location.name or location.language.lists_its_routines):
            raise BadInputError(f"solver {location.text} names no function; write {location.text}:symbol")
        location = replace(location, file=file, project=project_folders(file.parent))
    return extended(replace(location, folder=folder), others, program, folder)


def extended(
    location: Location, others: Iterable[str | os.PathLike[str]], program: str | None, folder: Path
) -> Location:
    """Give a routine more sources or another program, which were named in `folder`."""
    paths = (_existing(file_named(os.fspath(other), folder), folder) for other in others)
    program = _program(program, folder.resolve()) if program else location.program
    return replace(location, others=(*location.others, *paths), program=program)


def _existing(path: Path, folder: Path) -> Path:
    """Make it absolute. A link to a file is kept, since its neighbours are those of the link."""
    if not path.exists():
        raise BadInputError(f"cannot find {_as_written(path, folder)}: there is no such file")
    return path.parent.resolve() / path.name if path.is_file() else path.resolve()


def _as_written(path: Path, folder: Path) -> Path:
    return path.relative_to(folder) if path.is_relative_to(folder) else path


def _program(name: str, folder: Path) -> str:
    """An environment's folder stands for its Python. A link is not followed: that would leave the environment."""
    path = normal(file_named(name, folder))
    for candidate in (path, path / "bin" / "python", path / "Scripts" / "python.exe", path / "python.exe"):
        if candidate.is_file():
            return str(candidate)
    if found := shutil.which(name):
        return found
    raise BadInputError(f"cannot find the program {name}")


def spec_seen_from(folder: Path, spec: str, beside: Path = Path()) -> str:
    """Write a run's name for a solver so that a suite in `folder` finds it, from any working directory.

    A file in `spec` is seen from the working directory. A command or a module may also lie `beside` the run's suite.
    """
    location = locate(spec)
    if location.kind in (Kind.COMMAND, Kind.MODULE):
        location = replace(location, folder=beside)
    return portable_spec(location, folder)


def portable_spec(location: Location, folder: Path) -> str:
    """Write the name of a solver that keeps our conventions, for a file in `folder`."""
    if location.is_listed or location.kind is Kind.COMMAND:
        return location.spec(folder)
    text, file = str(location.text), location.file or _loose_module(location)
    if file is None or text.startswith("~") or Path(text).is_absolute():
        return text
    file = file.parent.resolve() / file.name
    with suppress(ValueError):  # they are on different drives
        file = Path(os.path.relpath(file, folder.resolve()))
    return f"{file.as_posix()}:{location.name}" if location.name else file.as_posix()


def _loose_module(location: Location) -> Path | None:
    """Find the file of a module that is not installed."""
    if not location.name:
        return None
    stem = str(location.module).replace(".", "/")
    files = (place / (stem + ending) for ending in ("/__init__.py", ".py") for place in (location.folder, Path()))
    return next(filter(is_file, files), None)
