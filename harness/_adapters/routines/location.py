"""Where a routine is, and in which language."""

import hashlib
import os
import shlex
import shutil
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from lambertbench._adapters.projects.paths import CopyPaths, normal
from lambertbench._adapters.python.location import Code, file_named
from lambertbench._adapters.routines.convention import Convention
from lambertbench.solvers._face import BadInputError

COMMAND = "command:"
_SUFFIXES = {
    "Python": ".py .pickle",
    "MATLAB": ".m",
    "JavaScript": ".js .mjs .cjs",
    "Julia": ".jl",
    "C": ".c",
    "C++": ".cpp .cc .cxx .c++ .hpp .hh .hxx .h",
    "Fortran": ".f .for .ftn .f77 .f90 .f95 .f03 .f08",
    "library": ".so .dylib",
}
LANGUAGE_OF = {suffix: language for language, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
NATIVE = ("C", "C++", "Fortran", "library")
_PROJECT_MARKS = (".git", "pyproject.toml", "setup.py", "package.json", "CMakeLists.txt")
_NOT_SOURCES = {"node_modules", "__pycache__", "site-packages", "venv", "runs", "build"}
_MOST_FOLDERS = 200


@dataclass(frozen=True)
class RoutineLocation:
    """One of `file`, `module` and `command` says where it is."""

    language: str
    name: str | None = None
    """None for any in the file."""
    file: Path | None = None
    module: str | None = None
    command: tuple[str, ...] = ()
    folder: Path = Path()
    """Where it was named: a command starts here, and a loose module is looked for here."""
    others: tuple[Path, ...] = ()
    """More sources, and folders to search."""
    program: str | None = None
    """The interpreter or compiler, where the user chose one."""
    flags: str | None = None
    convention: Convention | None = None
    """None while it is still to be learnt."""
    project: tuple[Path, ...] = ()
    """The other folders of its project, which are searched last."""
    copy: CopyPaths | None = None
    """In a worker, the private copy in which it runs."""

    def __str__(self) -> str:
        return self.spec()

    def spec(self, seen_from: Path | None = None) -> str:
        if self.command:
            paths = {word: normal(self.folder / word) for word in self.command}
            moved = {word: shown(path, seen_from) for word, path in paths.items() if seen_from and is_file(path)}
            return COMMAND + shlex.join(moved.get(word, word) for word in self.command)
        home = self.module if self.file is None else shown(self.file, seen_from or Path())
        return f"{home}:{self.name}" if self.name else str(home)

    @property
    def search(self) -> list[Path]:
        named = (other if other.is_dir() else other.parent for other in self.others)
        return list(dict.fromkeys([self.file.parent if self.file else self.folder, *named]))

    def digest(self, code: Code) -> str:
        files = sorted((Path(name).name, content) for name, content in code.own_files.items())
        everything = (self.name, self.command, self.flags, self.convention, files, code.installed)
        return hashlib.sha256(repr(everything).encode()).hexdigest()

    def sources_among_others(self) -> list[Path]:
        """Those of the other files that are in its language. The rest are data, or built libraries."""
        return [other for other in self.others if LANGUAGE_OF.get(other.suffix.lower()) == self.language]

    def relocated(self, copy: CopyPaths) -> Self:
        """As it is found in a private copy."""
        if self.language in NATIVE and copy.is_verbatim:
            # Compiling changes nothing, and a build from the user's own paths is found in the cache next time.
            return replace(self, copy=copy)

        def moved(path: Path) -> Path:
            return copy.copy_of(path) if os.path.exists(copy.copy_of(path)) else path  # noqa: PTH110 (never raises)

        def carried(word: str) -> str:
            path = copy.copy_of(normal(self.folder / word))
            return str(path) if is_file(path) else word

        copy.copy_of(self.folder).mkdir(parents=True, exist_ok=True)
        return replace(
            self,
            file=self.file and moved(self.file),
            folder=copy.copy_of(self.folder),
            others=tuple(map(moved, self.others)),
            project=tuple(map(copy.copy_of, self.project)),
            command=tuple(map(carried, self.command)),
            copy=copy,
        )


def below_root(path: Path) -> str:
    return "/".join(path.parts[1:])


def shown(path: Path, seen_from: Path) -> str:
    """Relative where the two are near, so that a project can be moved whole."""
    try:
        common = Path(os.path.commonpath([path, seen_from := seen_from.resolve()]))
    except ValueError:  # on another drive
        return str(path)
    return (
        Path(os.path.relpath(path, seen_from)).as_posix() if len(common.parts) > 2 or common == seen_from else str(path)
    )


def locate_routine(
    spec: str, folder: Path | None = None, others: Iterable[str | os.PathLike[str]] = (), program: str | None = None
) -> RoutineLocation:
    """`file`, `file:name`, `module`, `module:name` or `command:...`, as seen from `folder`."""
    here = (folder or Path()).resolve()
    paths = tuple(_existing(os.fspath(other), here) for other in others)
    if spec.startswith(COMMAND):
        return RoutineLocation("command", command=_command(spec, here), folder=here, others=paths)
    home, name = split_spec(spec)
    language = LANGUAGE_OF.get(Path(home).suffix.lower())
    if language and name and "/" not in home and language != "Python" and not file_named(home, here).exists():
        language = language if language != "library" and not _is_importable(home) else None
    if language is None:
        if file_named(home, here).is_file() or not all(part.isidentifier() for part in home.split(".")):
            _existing(home, here)
            raise BadInputError(f"cannot tell the language of {home}; the known suffixes are {' '.join(LANGUAGE_OF)}")
        return RoutineLocation("Python", name, module=home, folder=here, others=paths, program=_program(program, here))
    file = _existing(home, here)
    if not file.is_file():
        raise BadInputError(f"{home} is not a file")
    if language == "library" and not name:
        raise BadInputError(f"solver {spec} names no function; write {spec}:symbol")
    project = _project_folders(file.parent)
    return RoutineLocation(language, name, file, None, (), here, paths, _program(program, here), project=project)


def split_spec(spec: str) -> tuple[str, str | None]:
    """A name may hold `::`, and a path a drive's colon."""
    home, _, name = spec.replace("::", "\0").rpartition(":")
    if not home or {"/", "\\"} & set(name):
        return spec.strip(), None
    return home.strip(), name.replace("\0", "::").strip() or None


def _is_importable(module: str) -> bool:
    from importlib.util import find_spec

    top = module.partition(".")[0]
    return top.isidentifier() and find_spec(top) is not None


def _existing(name: str, folder: Path) -> Path:
    path = file_named(name, folder)
    if not path.exists():
        raise BadInputError(f"cannot find {name}: there is no such file")
    return path.parent.resolve() / path.name if path.is_file() else path.resolve()


def _command(spec: str, folder: Path) -> tuple[str, ...]:
    try:
        words = shlex.split(spec.removeprefix(COMMAND), posix=sys.platform != "win32")
    except ValueError as error:
        raise BadInputError(f"cannot read {spec}: {error}") from None
    if not words or not (shutil.which(words[0]) or (folder / words[0]).is_file()):
        raise BadInputError(f"cannot run {spec}: there is no such program")
    return tuple(words)


def _program(name: str | None, folder: Path) -> str | None:
    """An environment's folder stands for its Python. A link is not followed: that would leave the environment."""
    if name is None:
        return None
    path = normal(file_named(name, folder))
    for candidate in (path, path / "bin" / "python", path / "Scripts" / "python.exe", path / "python.exe"):
        if candidate.is_file():
            return str(candidate)
    if found := shutil.which(name):
        return found
    raise BadInputError(f"cannot find the program {name}")


def _project_folders(home: Path) -> tuple[Path, ...]:
    """Without a sign of where the project begins, only its own subfolders and the folder above are taken."""
    above = [home, *home.parents][:6]
    roots = (folder for folder in above if any((folder / mark).exists() for mark in _PROJECT_MARKS))
    root = next(roots, home)
    ancestors = above[1 : max(above.index(root) + 1, 2)]
    below = (folder for start in (home, root) for folder in _subfolders(start))
    return tuple(folder for folder in dict.fromkeys([*ancestors, *below]) if folder != home)


def _subfolders(root: Path) -> Iterator[Path]:
    waiting = [root]
    for folder in waiting:
        yield folder
        if len(folder.parts) - len(root.parts) < 3 and len(waiting) < _MOST_FOLDERS and os.access(folder, os.R_OK):
            inner = (each for each in sorted(folder.iterdir()) if each.name[0] != "." and each.name not in _NOT_SOURCES)
            waiting += [each for each in inner if os.path.isdir(each) and not os.path.exists(each / "pyvenv.cfg")][:50]  # noqa: PTH110, PTH112 (never raise)


def unlearnt(spec: str) -> str:
    return f"the call of {spec} must first be learnt: run `lambertbench check {spec}`, and name its solver.yaml"


def is_file(path: Path) -> bool:
    """Of any word, however long or odd."""
    return os.path.isfile(path)  # noqa: PTH113
