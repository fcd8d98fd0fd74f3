"""Building a routine with its glue, by the user's compiler and flags, and keeping the result."""

import hashlib
import os
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import filelock

from lambertbench._adapters.routines.location import RoutineLocation
from lambertbench._adapters.routines.native.declarations import Prototype, declarations_in
from lambertbench._adapters.routines.native.glue import c_glue, fortran_glue
from lambertbench._adapters.routines.native.layout import Layout
from lambertbench._adapters.routines.native.sources import HEADERS, defining, included_by, language_of, with_modules
from lambertbench.solvers._face import BadInputError

HERE = Path(__file__).parent
_TOOLS = {
    "C": ("CC", "CFLAGS", ("cc", "clang", "gcc")),
    "C++": ("CXX", "CXXFLAGS", ("c++", "clang++", "g++")),
    "Fortran": ("FC", "FFLAGS", ("gfortran",)),
}
_OWN_FLAGS = ("-fPIC", "-ffunction-sections", "-fdata-sections", "-w")
_KEPT_BUILDS, _MOST_ROUTINES, _LINKS = 64, 40, 12


@dataclass(frozen=True)
class Build:
    library: Path
    layouts: list[Layout]
    """Of the routines that have glue, in the order of their entries."""
    obstacles: list[str]
    digests: dict[Path, str]
    """Of every file that went into it."""
    tools: str

    @property
    def sources(self) -> list[Path]:
        """The user's files among those."""
        return [file for file in self.digests if file != self.library and file.parent != HERE]


@dataclass(frozen=True)
class _Compiler:
    command: tuple[str, ...]
    flags: tuple[str, ...]

    @classmethod
    def of(cls, language: str, location: RoutineLocation) -> "_Compiler":
        variable, _, names = _TOOLS[language]
        is_main = language == location.language
        named = [location.program] if is_main and location.program else shlex.split(os.environ.get(variable, ""))
        command = named or [next((name for name in names if shutil.which(name)), names[-1])]
        if not shutil.which(command[0]):
            raise BadInputError(
                f"{language} needs {command[0]}, which is not on the PATH; install {names[-1]}, or set {variable}"
            )
        return cls(tuple(command), tuple(shlex.split((is_main and location.flags) or _flags_in_environment(language))))

    @property
    def version(self) -> str:
        said = subprocess.run([*self.command, "--version"], capture_output=True, text=True, check=False).stdout
        return said.partition("\n")[0]


def _flags_in_environment(language: str) -> str:
    return os.environ.get(_TOOLS[language][1]) or "-O2"


def with_tools_fixed(location: RoutineLocation) -> RoutineLocation:
    """With the compiler and flags that the environment names now, so that its solver file builds the same later."""
    variable, flags_variable, _ = _TOOLS[location.language]
    program = shutil.which(os.environ.get(variable, ""))
    return replace(
        location, program=location.program or program, flags=location.flags or os.environ.get(flags_variable)
    )


def _cache_folder() -> Path | None:
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lambertbench" / "builds"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def built(location: RoutineLocation, scratch: Path) -> Build:
    """The build is kept in `scratch` if the user has no cache folder that can be written."""
    if sys.platform in ("win32", "darwin"):
        raise BadInputError("native code is built only where the compiler writes ELF, as on Linux; use command:PROGRAM")
    assert location.file
    compiler = _Compiler.of(location.language, location)
    tools = f"{compiler.version}, with {' '.join(compiler.flags)}"
    settings = [os.environ.get(name) for variables in _TOOLS.values() for name in (*variables[:2], "LDFLAGS")]
    ours = [_digest(file) for file in sorted(HERE.glob("*.*"))]
    key = repr((location.file, location.name, location.others, compiler, tools, settings, ours))
    home = (_cache_folder() or scratch) / hashlib.sha256(key.encode()).hexdigest()[:24]
    with filelock.FileLock(f"{home}.lock"):
        with suppress(Exception):  # absent or damaged
            build: Build = pickle.loads((home / "build.pickle").read_bytes())
            if all(_digest(file) == digest for file, digest in build.digests.items()):
                return build
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir()
        with tempfile.TemporaryDirectory() as folder:
            build = _Builder(location, Path(folder)).build(home, tools)
        (home / "build.pickle").write_bytes(pickle.dumps(build))
    with suppress(OSError):
        for old in sorted(home.parent.glob("*/build.pickle"), key=lambda file: -file.stat().st_mtime)[_KEPT_BUILDS:]:
            shutil.rmtree(old.parent)
            old.parent.with_suffix(".lock").unlink()
    return build


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


class _Builder:
    def __init__(self, location: RoutineLocation, folder: Path) -> None:
        assert location.file
        self._location, self._main, self._folder = location, location.file, folder
        self._search = [*location.search, *location.project, HERE]
        self._objects: dict[Path, Path] = {}
        self._files: set[Path] = set()

    def build(self, home: Path, tools: str) -> Build:
        location, main = self._location, self._main
        others = [other for other in location.others if other.is_file() and other.suffix not in HEADERS]
        archives = [other for other in others if _is_built(other)]
        sources = [other for other in others if language_of(other) in _TOOLS]
        self._add([*sources, main] if location.language == "Fortran" else sources)
        wanted, obstacles = self._declarations()
        layouts = self._glued([Layout.of(each) for each in wanted], obstacles)
        self._add([HERE / "loop.c"])
        library = home / "solver.so"
        self._link(library, archives)
        files = sorted({*self._files, *archives, library})
        return Build(library, layouts, obstacles, {file: _digest(file) for file in files}, tools)

    def _declarations(self) -> tuple[list[Prototype], list[str]]:
        location, described = self._location, self._folder / "described.o"
        flags = [
            "-g",
            "-O0",
            "-fno-lto",
            *["-femit-class-debug-always"] * (location.language == "C++" and self._is_gnu()),
        ]
        name, found = location.name or "", list[Prototype]()
        for more in ([], ["-fkeep-inline-functions"]):  # that is slow with the standard library's headers
            if not found and (not more or (location.language != "Fortran" and self._is_gnu())):
                self._compile(self._main, described, [*flags, *more])
                every = declarations_in(described, self._main)
                found = [
                    each
                    for each in every
                    if (_is_called(each, name, location) if name else len(each.parameters) >= 3 or each.obstacle)
                ]
        obstacles = [f"{each.name}: {each.obstacle}" for each in found if each.obstacle]
        if name and not found:
            obstacles.append(f"{name}: there is no such function, or it is a template")
        return [each for each in found if each.obstacle is None][:_MOST_ROUTINES], obstacles

    def _is_gnu(self) -> bool:
        return "clang" not in _Compiler.of(self._location.language, self._location).version

    def _glued(self, layouts: list[Layout], obstacles: list[str]) -> list[Layout]:
        """Those whose glue compiles: a private routine's does not, for one."""
        language = self._location.language
        glue = self._folder / {"C": "glue.c", "C++": "glue.cpp", "Fortran": "glue.f90"}[language]

        def compiles(chosen: Sequence[Layout]) -> str | None:
            glue.write_text(
                fortran_glue(chosen) if language == "Fortran" else c_glue(self._main, chosen, language == "C++")
            )
            try:
                self._objects[glue] = self._compile(
                    glue, self._folder / "glue.o", ["-fno-strict-aliasing"] * (language != "Fortran")
                )
            except BadInputError as error:
                return next(iter(re.findall(r"(?i)error: (.*)", str(error))), "its glue does not compile")
            return None

        if compiles(layouts):
            errors = [compiles([layout]) for layout in layouts]
            obstacles += [
                f"{each.declaration.name}: {error}" for each, error in zip(layouts, errors, strict=True) if error
            ]
            compiles(layouts := [each for each, error in zip(layouts, errors, strict=True) if not error])
        return layouts

    def _add(self, sources: Sequence[Path]) -> None:
        for source in with_modules(sources, self._search):
            if source not in self._objects:
                target = self._folder / f"{len(self._objects)}.o"
                self._objects[source] = self._compile(source, target, [f"-Dmain=lambertbench_main_{target.stem}"])

    def _compile(self, source: Path, target: Path, more: Sequence[str]) -> Path:
        language = str(language_of(source))
        compiler, included = _Compiler.of(language, self._location), included_by(source, self._search)
        self._files |= {file for file in (source, *included) if self._folder not in file.parents}
        for file, (folder, name) in included.items():
            if not (folder / name).exists() and not (self._folder / name).exists():
                (self._folder / name).symlink_to(file)
        folders = dict.fromkeys(
            [
                *self._location.search,
                *(folder for folder, _ in included.values()),
                self._folder,
                *filter(Path.is_dir, [Path("/usr/include/eigen3")]),
            ]
        )
        own = {"Fortran": ["-ffree-line-length-none", "-std=legacy"], "C++": ["-x", "c++"]}.get(language, [])
        if language != "Fortran":
            # __FILE__ must not lead out of the private copy, so it is made relative to the working directory.
            home = self._main.parent
            own += [f"-fmacro-prefix-map=/={'../' * (len(home.parts) - 1)}", f"-fmacro-prefix-map={home}/=./"]
        command = [*compiler.command, *own, *compiler.flags, *_OWN_FLAGS, *more, *(f"-I{each}" for each in folders)]
        if said := self._run([*command, "-c", str(source), "-o", str(target)]):
            raise BadInputError(f"{compiler.command[0]} could not compile {source.name}:\n{said}")
        return target

    def _link(self, library: Path, archives: Sequence[Path]) -> None:
        """Only what the routine reaches is kept, so what the rest of its file lacks does not matter."""
        exports = self._folder / "exports"
        exports.write_text("{ global: lambertbench_*; local: lambertbench_main*; *; };\n")
        for _ in range(_LINKS):
            languages = {language_of(source) for source in self._objects}
            compiler = _Compiler.of(next(each for each in ("Fortran", "C++", "C") if each in languages), self._location)
            command = [
                *compiler.command,
                "-shared",
                "-o",
                str(library),
                *map(str, [*self._objects.values(), *archives]),
            ]
            command += [
                *compiler.flags,
                *shlex.split(os.environ.get("LDFLAGS", "")),
                "-lm",
                *["-lstdc++"] * ("C++" in languages),
            ]
            command += [
                "-Wl,--gc-sections",
                f"-Wl,--version-script={exports}",
                *(f"-Wl,-rpath,{each.parent}" for each in archives),
            ]
            if not (said := self._run([*command, "-Wl,--no-undefined"])):
                return
            if not (more := defining(said, self._search, [self._main, *self._objects])):
                break
            self._add(more)
        if self._location.name or self._run([*command, "-Wl,-z,lazy"]):
            raise BadInputError(f"the linker failed; --with names more sources, and LDFLAGS more libraries:\n{said}")

    def _run(self, command: Sequence[str]) -> str | None:
        """What it said, if it failed."""
        done = subprocess.run(command, cwd=self._folder, capture_output=True, text=True, errors="replace", check=False)
        return "\n".join((done.stderr or f"status {done.returncode}").splitlines()[:60]) if done.returncode else None


def _is_built(file: Path) -> bool:
    """Whether it is an object, an archive or a library, and not data. A linker's script may be named like one."""
    with file.open("rb") as stream:
        return file.suffix in (".a", ".o", ".so", ".ld") or stream.read(4) in (b"\x7fELF", b"!<ar")


def _is_called(declaration: Prototype, name: str, location: RoutineLocation) -> bool:
    name = name.lower() if location.language == "Fortran" else name
    return f"::{declaration.name}".endswith(f"::{name}")
