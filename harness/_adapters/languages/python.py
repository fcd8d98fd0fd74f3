"""Python: finding a routine's project, and starting its driver."""

import ast
import json
import math
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from lambertbench._adapters.code import is_own
from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.paths import MISSED, is_file, is_folder, normal
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.dialogue import DRIVERS, DrivenRoutine
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.signature import Contents, python_signature, skipped_in_loading
from lambertbench._adapters.routines.syntax import COMPONENTS, Passed, Syntax
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._core.text import listed

_WITHOUT_WINDOWS = {"MPLBACKEND": "Agg", "QT_QPA_PLATFORM": "offscreen", "SDL_VIDEODRIVER": "dummy", "BROWSER": "true"}


class PythonRoutine(DrivenRoutine):
    called, interrupts = "python", True

    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        python, environment = location.program or sys.executable, os.environ | _WITHOUT_WINDOWS
        inherited = _inherited_path(location)
        if not _is_our_python(location):
            environment.pop("PYTHONPATH", None)
            environment.pop("PYTHONHOME", None)
            environment["PATH"] = os.pathsep.join([str(Path(python).parent), environment.get("PATH", "")])
        request = {
            "file": location.file and str(location.file),
            "module": location.module,
            "name": location.name,
            "search": list(map(str, location.search)),
            "fallback": list(map(str, [*location.project, location.folder, *inherited])),
            "installed": [str(folder) for folder in inherited if _holds_installed_packages(folder)],
            "root": str(location.copy.root) if location.copy and location.copy.home else None,
            "missed": str(self.scratch / MISSED),
        }
        said = self.start([python, str(DRIVERS / "lambertbench_driver.py"), json.dumps(request)], environment)
        self.contents = contents_of(said)

    def template(self, passed: Passed, name: str, convention: Convention) -> str:
        record = self.location.language.syntax.record_of
        first, last = (
            f"[{each.positional}], {record(each.by_keyword)}" for each in (passed.constructor, passed.routine)
        )
        return f"({first}, {last}, {record(passed.variables)})"

    @classmethod
    def project(cls, location: Location) -> Project | None:
        """An installed package runs in place, and so does a function that was given as an object."""
        if location.file:
            is_script = location.file.suffix != ".pickle" and is_own(location.file)
            return super().project(location) if is_script else None
        names = str(location.module).split(".")
        for folder in _import_path(location):
            if files := _module_files(folder, names):
                sources = _imported([*files, *location.sources_among_others()], _import_path(location))
                return cls._project_in(folder, sources, location)
        return None

    @classmethod
    def sources(cls, location: Location) -> list[Path]:
        assert location.file
        files, root = [location.file], location.file.parent
        while (root / "__init__.py").is_file() and root != root.parent:
            files, root = [*files, root / "__init__.py"], root.parent
        return _imported(files, [*_import_path(location), root])

    def files(self) -> Iterator[Path]:
        self.send("")
        reply = self.receive()
        yield from (path for path in map(Path, reply["files"]) if path.parent != DRIVERS)
        yield from filter(None, [self.location.file])

    def is_own(self, path: Path) -> bool:
        return super().is_own(path) and not re.search(r"[/\\]lib[/\\]python3\.\d+t?[/\\]", str(path), re.IGNORECASE)


def contents_of(said: dict[str, Any]) -> Contents:
    """Read what the driver says once it has loaded a file."""
    signatures = tuple(map(python_signature, said["routines"]))
    return Contents(signatures, said["notes"], said["version"], tuple(_alterations(said)))


def _alterations(said: dict[str, Any]) -> Iterator[str]:
    yield from skipped_in_loading(said["notes"])
    if said["borrowed"]:
        yield f"It reads names that importing it does not define, so it was given {listed(said['borrowed'])}."
    if said["asks"]:
        yield "If it calls `input` while solving, it is answered `prograde`, `pro`, `short` or 1, where it offers one."


def _is_our_python(location: Location) -> bool:
    return Path(location.program or sys.executable).parent == Path(sys.executable).parent


def _inherited_path(location: Location) -> list[Path]:
    """Our own Python gets our import path. Another gets only PYTHONPATH, since our packages may not suit it."""
    if _is_our_python(location):
        folders = sys.path
    else:
        folders = [each for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
        folders = [each for each in folders if "site-packages" not in each]
    return [normal(Path(folder).absolute()) for folder in folders]


def _holds_installed_packages(folder: Path) -> bool:
    """`pip install --target` makes such a folder under any name."""
    return not is_own(folder / "module") or any(folder.glob("*.dist-info"))


def _import_path(location: Location) -> list[Path]:
    """Return the folders in which the user's own modules may lie."""
    inherited = [folder for folder in _inherited_path(location) if not _holds_installed_packages(folder)]
    return list(dict.fromkeys([*location.search, *location.project, location.folder, *inherited]))


def _module_files(folder: Path, names: Sequence[str]) -> list[Path]:
    """Return what importing a dotted name from this folder runs: each package's `__init__.py`, and the module."""
    files = []
    for name in names:
        if is_file(folder / name / "__init__.py"):
            files.append(folder / name / "__init__.py")
        elif is_file(folder / f"{name}.py"):
            return [*files, folder / f"{name}.py"]
        elif not is_folder(folder / name):
            break
        folder /= name
    return files


def _imported(first: Sequence[Path], folders: Sequence[Path]) -> list[Path]:
    """Return these files, what their imports find in these folders, and so on. The driver reports any other."""
    files, seen = list(dict.fromkeys(first)), set()
    for file in files:
        for level, names in _imports_in(file):
            starts = tuple(file.parents[level - 1 : level] if level else folders)
            is_standard = level == 0 and names[0] in sys.stdlib_module_names
            if not is_standard and names[0] != "lambertbench" and (starts, names) not in seen:
                seen.add((starts, names))
                found = next(filter(None, (_module_files(start, names) for start in starts)), [])
                files += [each for each in found if each not in files]
    return files


def _imports_in(file: Path) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Yield each import's number of leading dots, and its dotted name. `from a import b` may mean the module `a.b`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about the user's escapes in strings, for example
            tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError, RecursionError):  # loading it will say so
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((0, tuple(alias.name.split("."))) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = node.module.split(".") if node.module else []
            yield from ((node.level, (*package, alias.name)) for alias in node.names)


def _real(number: float) -> str:
    return repr(number) if math.isfinite(number) else f"float('{number}')"


_NOWHERE = ({"code": "open(os.devnull, 'w')"}, None, {"code": "os.devnull"})
LANGUAGE = Language(
    name="Python",
    suffixes=(".py", ".pickle"),
    routine=PythonRoutine,
    syntax=Syntax(
        constants=("True", "False", "None"),
        forms={
            "array": "numpy.array({})",
            "list": "{}",
            "tuple": f"({COMPONENTS})",
            "column": "numpy.array([[{x}], [{y}], [{z}]])",
            "row": "numpy.array([{}])",
            "plane": "numpy.array([{x}, {y}])",
        },
        text=repr,
        real=_real,
        whole="int({})",
        entry="{key!r}: {value}",
        namespace="types.SimpleNamespace(**{})",
    ),
    program_key="python",
    log_files=_NOWHERE,
    log_names=_NOWHERE,
    duration_form="datetime.timedelta(seconds={})",
    cure_for_missing_code="--python names the environment that has it",
)
