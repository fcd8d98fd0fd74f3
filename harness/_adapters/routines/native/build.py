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

from lambertbench._adapters.languages import language_of, languages
from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.native.declarations import Prototype, declarations_in
from lambertbench._adapters.routines.native.layout import Layout
from lambertbench._adapters.routines.native.sources import HEADERS, defining, included_by, toolchain_for, with_modules
from lambertbench._adapters.routines.native.toolchain import Toolchain
from lambertbench.solvers._face import BadInputError

HERE = Path(__file__).parent
_OWN_FLAGS = ("-fPIC", "-ffunction-sections", "-fdata-sections", "-w")
_EIGEN = Path("/usr/include/eigen3")
"""Many solvers include Eigen, which Debian keeps off the compiler's path."""
_KEPT_BUILDS = 64
"""The cache is kept to some tens of megabytes."""
_MOST_ROUTINES = 40
"""Each adds to the time that the glue takes to compile."""
_MOST_LINKS = 12
"""Each attempt to link adds the sources that define what the last one missed."""
_MOST_LINES_SAID = 60


@dataclass(frozen=True)
class Build:
    library: Path
    layouts: list[Layout]
    """These are of the routines that have glue, in the order of their entries."""
    obstacles: list[str]
    digests: dict[Path, str]
    """There is one for every file that went into it."""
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
    def of(cls, source: Path, location: Location) -> "_Compiler":
        """The user's choice of program and flags holds for the language of the solver's own file."""
        toolchain, language = toolchain_of(source), language_of(source)
        assert language
        program, flags = (location.program, location.flags) if language is location.language else (None, None)
        command = [program] if program else shlex.split(os.environ.get(toolchain.variable, ""))
        usual = toolchain.compilers[-1]
        command = command or [next(filter(shutil.which, toolchain.compilers), usual)]
        if not shutil.which(command[0]):
            raise BadInputError(
                f"{language.name} needs {command[0]}, which is not on the PATH; "
                f"install {usual}, or set {toolchain.variable}"
            )
        return cls(tuple(command), tuple(shlex.split(flags or os.environ.get(toolchain.flags_variable) or "-O2")))

    @property
    def version(self) -> str:
        said = subprocess.run([*self.command, "--version"], capture_output=True, text=True, check=False).stdout
        return said.partition("\n")[0]


def toolchain_of(source: Path) -> Toolchain:
    toolchain = toolchain_for(source)
    assert toolchain
    return toolchain


def with_tools_fixed(location: Location) -> Location:
    """Take the compiler and flags that the environment names now, so that its solver file builds the same later."""
    if (toolchain := location.language.toolchain) is None:
        return location
    program = location.program or shutil.which(os.environ.get(toolchain.variable, ""))
    return replace(location, program=program, flags=location.flags or os.environ.get(toolchain.flags_variable))


def _cache_folder() -> Path | None:
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lambertbench" / "builds"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def built(location: Location, scratch: Path) -> Build:
    """The build is kept in `scratch` if the user has no cache folder that can be written."""
    if sys.platform in ("win32", "darwin"):
        raise BadInputError("native code is built only where the compiler writes ELF, as on Linux; use command:PROGRAM")
    assert location.file
    compiler = _Compiler.of(location.file, location)
    tools = f"{compiler.version}, with {' '.join(compiler.flags)}"
    toolchains = [language.toolchain for language in languages() if language.toolchain]
    variables = [name for each in toolchains for name in (each.variable, each.flags_variable)]
    settings = [os.environ.get(name) for name in (*variables, "LDFLAGS")]
    ours = [_digest(file) for file in sorted([*HERE.glob("*.*"), *HERE.parents[1].glob("languages/*.py")])]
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
    def __init__(self, location: Location, folder: Path) -> None:
        assert location.file
        self._location, self._main, self._folder = location, location.file, folder
        self._toolchain = toolchain_of(location.file)
        self._search = [*location.search, *location.project, HERE]
        self._objects: dict[Path, Path] = {}
        self._files: set[Path] = set()

    def build(self, home: Path, tools: str) -> Build:
        others = [other for other in self._location.others if other.is_file() and other.suffix not in HEADERS]
        archives = [other for other in others if _is_built(other)]
        sources = [other for other in others if toolchain_for(other)]
        self._add(sources if self._toolchain.is_included else [*sources, self._main])
        wanted, obstacles = self._declarations()
        layouts = self._glued([Layout.of(each) for each in wanted], obstacles)
        self._add([HERE / "loop.c"])
        library = home / "solver.so"
        self._link(library, archives)
        files = sorted({*self._files, *archives, library})
        return Build(library, layouts, obstacles, {file: _digest(file) for file in files}, tools)

    def _declarations(self) -> tuple[list[Prototype], list[str]]:
        is_gnu = "clang" not in _Compiler.of(self._main, self._location).version
        flags = ["-g", "-O0", "-fno-lto", *(self._toolchain.gnu_debugging_flags if is_gnu else ())]
        found = self._declared(flags)
        if not found and is_gnu and self._toolchain.is_included:
            found = self._declared([*flags, "-fkeep-inline-functions"])  # this is slow with the standard headers
        obstacles = [f"{each.name}: {each.obstacle}" for each in found if each.obstacle]
        if self._location.name and not found:
            obstacles.append(f"{self._location.name}: there is no such function, or it is a template")
        return [each for each in found if each.obstacle is None][:_MOST_ROUTINES], obstacles

    def _declared(self, flags: Sequence[str]) -> list[Prototype]:
        """Return the routines of the wanted name. Without one, return all that might take two positions and a time."""
        every = declarations_in(self._compile(self._main, self._folder / "described.o", flags), self._main)
        if not (name := self._location.name):
            return [each for each in every if len(each.parameters) >= 3 or each.obstacle]
        name = name.lower() if self._toolchain.ignores_case else name
        return [each for each in every if f"::{each.name}".endswith(f"::{name}")]

    def _glued(self, layouts: list[Layout], obstacles: list[str]) -> list[Layout]:
        """Return those whose glue compiles, and tell of the others. That of a private routine does not, for one."""
        if self._glue_error(layouts) is None:
            return layouts
        sound = []
        for layout in layouts:
            if error := self._glue_error([layout]):
                obstacles.append(f"{layout.declaration.name}: {error}")
            else:
                sound.append(layout)
        self._glue_error(sound)
        return sound

    def _glue_error(self, layouts: Sequence[Layout]) -> str | None:
        """Compile the glue for these routines, and return the first error."""
        glue = self._folder / self._toolchain.glue_file
        glue.write_text(self._toolchain.glue(self._main, layouts))
        flags = ["-fno-strict-aliasing"] if self._toolchain.is_included else []  # that glue copies by address
        try:
            self._objects[glue] = self._compile(glue, self._folder / "glue.o", flags)
        except BadInputError as error:
            return next(iter(re.findall(r"(?i)error: (.*)", str(error))), "its glue does not compile")
        return None

    def _add(self, sources: Sequence[Path]) -> None:
        for source in with_modules(sources, self._search):
            if source not in self._objects:
                target = self._folder / f"{len(self._objects)}.o"
                self._objects[source] = self._compile(source, target, [f"-Dmain=lambertbench_main_{target.stem}"])

    def _compile(self, source: Path, target: Path, more: Sequence[str]) -> Path:
        toolchain, compiler = toolchain_of(source), _Compiler.of(source, self._location)
        included = included_by(source, self._search)
        self._files |= {file for file in (source, *included) if self._folder not in file.parents}
        for file, (folder, name) in included.items():
            if not (folder / name).exists() and not (self._folder / name).exists():
                (self._folder / name).symlink_to(file)
        folders = dict.fromkeys([*self._location.search, *(folder for folder, _ in included.values()), self._folder])
        if _EIGEN.is_dir():
            folders[_EIGEN] = None
        own = list(toolchain.flags)
        if toolchain.is_included:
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
        for _ in range(_MOST_LINKS):
            leader = max(self._objects, key=lambda source: toolchain_of(source).link_rank)
            compiler = _Compiler.of(leader, self._location)
            command = [
                *compiler.command,
                *("-shared", "-o", str(library)),
                *map(str, [*self._objects.values(), *archives]),
                *compiler.flags,
                *shlex.split(os.environ.get("LDFLAGS", "")),
                "-lm",
                *{name for source in self._objects for name in toolchain_of(source).libraries},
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
        """Return what it said, if it failed."""
        done = subprocess.run(command, cwd=self._folder, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode == 0:
            return None
        return "\n".join((done.stderr or f"status {done.returncode}").splitlines()[:_MOST_LINES_SAID])


def _is_built(file: Path) -> bool:
    """Tell an object, an archive or a library from data. A linker's script may be named like one of those."""
    with file.open("rb") as stream:
        return file.suffix in (".a", ".o", ".so", ".ld") or stream.read(4) in (b"\x7fELF", b"!<ar")
