"""Starting the drivers of JavaScript and Julia, and reading their routines' signatures."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from lambertbench._adapters.projects.paths import normal
from lambertbench._adapters.routines.dialogue import DRIVERS, PIPES, DrivenRoutine
from lambertbench._adapters.routines.location import RoutineLocation, is_file
from lambertbench._adapters.routines.signature import (
    Contents,
    Parameter,
    Signature,
    bracketed,
    parameters_in,
    skipped_in_loading,
    split_outside_brackets,
    with_entries,
)
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._core.text import listed
from lambertbench.solvers._face import BadInputError

_JULIA_INCLUDE = r"""\binclude\s*\(\s*"([^"]*)"\s*\)""", ("",)
_JULIA_ENVIRONMENT = ("Project.toml", "Manifest.toml")
_JAVASCRIPT_IMPORT = r"""(?:require|from|import)\s*\(?\s*['"](\.[^'"]*)['"]""", ("", ".js", ".json", "/index.js")
_DECLARED = r"(?:function|class|var|let|const)\s+([\w$]+)"


def installed(location: RoutineLocation, cure: str, *programs: str) -> str:
    """The program that the user chose, or else the first of these that there is."""
    if found := location.program or next(filter(None, map(shutil.which, programs)), None):
        return found
    raise BadInputError(f"{location.language} needs {programs[-1]}, which is not on the PATH; install {cure}")


def text_of(file: Path) -> str:
    return file.read_bytes().decode(errors="replace").lstrip("\ufeff").replace("\r\n", "\n")


class JavaScriptRoutine(DrivenRoutine):
    def __init__(self, location: RoutineLocation, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        assert location.file
        node = installed(location, "Node.js (Debian's package is nodejs)", "nodejs", "node")
        scripts = self._page_scripts(location)
        original = location.copy.original_of(location.file) if location.copy else location.file
        request = {"file": str(location.file), "name": location.name, "before": list(map(str, scripts))}
        request |= {"original": str(original)}
        # Installed packages are no part of the copy, and are found from the user's own folder.
        packages = [*(str(folder / "node_modules") for folder in original.parents), os.environ.get("NODE_PATH", "")]
        command = [node, str(DRIVERS / "lambertbench_driver.cjs"), *PIPES, json.dumps(request)]
        said = self.start(command, os.environ | {"NODE_PATH": os.pathsep.join(packages)})
        alterations = [f"Loading it stopped early, and skipped the rest of {note}." for note in said["notes"]]
        if unasked := [script.name for script in scripts if script not in location.others]:
            alterations.append(f"It uses names that it does not import, so {listed(unasked)} was loaded before it.")
        signatures = tuple(map(self._signature, said["routines"]))
        self.contents = Contents(signatures, said["notes"], said["version"], tuple(alterations))

    @staticmethod
    def _signature(described: dict[str, Any]) -> Signature:
        def parameters(source: str, constructor: bool) -> list[Parameter]:
            text = re.sub(r"/\*.*?\*/|//[^\n]*", "", source, flags=re.DOTALL)
            opening = re.search(r"\bconstructor\s*\(" if text.startswith("class") else r"\(", text)
            declared = parameters_in(bracketed(text, opening.end() - 1)) if opening else []
            # Any argument may be left out, and a default is often given in the body.
            return [each for p in declared for each in with_entries(replace(p, constructor=constructor), text)]

        found = parameters(described["owner"], True) + parameters(described["source"], False)
        source = described["owner"] or described["source"]
        return Signature(
            described["name"], tuple(found), described["documentation"], source, (), (*described["forms"],)
        )

    @staticmethod
    def _page_scripts(location: RoutineLocation) -> list[Path]:
        """Those that a web page would have loaded before it: the ones named, and the neighbours whose names it uses."""
        assert location.file
        scripts, text = location.sources_among_others(), text_of(location.file)
        if re.search(r"\b(require\s*\(|import\s|export\s)", text):
            return scripts
        declared = set(re.findall(_DECLARED, text))
        used = set(re.findall(r"(?<![\w$.])([\w$]+)\s*[.(]", re.sub(r"//.*", "", text))) - declared
        for file in (each for folder in location.search for each in sorted(folder.glob("*.js"))):
            offered = {re.split(r"\W", file.name)[0], *re.findall(rf"(?m)^{_DECLARED}", text_of(file))}
            if file != location.file and file not in scripts and offered & used:
                scripts.append(file)
                used -= offered
        return scripts

    @classmethod
    def sources(cls, location: RoutineLocation) -> Iterator[Path]:
        files = cls._scripts(location)
        yield from files
        for file in files:  # the nearest package.json says which kind of module it is
            yield from islice(filter(Path.is_file, (folder / "package.json" for folder in file.parents)), 1)

    def files(self) -> Iterator[Path]:
        return iter(self._scripts(self.location))

    @classmethod
    def _scripts(cls, location: RoutineLocation) -> list[Path]:
        return [*cls._page_scripts(location), *_included(location, *_JAVASCRIPT_IMPORT)]


class JuliaRoutine(DrivenRoutine):
    def __init__(self, location: RoutineLocation, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        assert location.file
        julia = installed(location, "Julia (conda-forge's package is julia)", "julia")
        signatures = [each for file in _included(location, *_JULIA_INCLUDE) for each in self._signatures(text_of(file))]
        if location.name and not (signatures := [each for each in signatures if each.name == location.name]):
            raise BadInputError(f"there is no function {location.name}")
        flags, variables = ["--startup-file=no"], dict(os.environ)
        if folder := self._environment(location.file):
            # `Pkg.add` and `active_project` must lead to the copy. Packages are first looked for in the user's own
            # environment, since Julia would compile the project's package anew for each copy.
            flags.append(f"--project={folder}")
            if location.copy and is_file(location.copy.original_of(folder) / "Manifest.toml"):
                places = [str(location.copy.original_of(folder)), variables.get("JULIA_LOAD_PATH", "")]
                variables["JULIA_LOAD_PATH"] = os.pathsep.join(places)
        scripts = map(str, [*location.sources_among_others(), self._root(location)])
        driver = [str(DRIVERS / "lambertbench_driver.jl"), *PIPES, *scripts]
        said = self.start([julia, *flags, *driver], variables)
        self.contents = Contents(
            tuple(signatures), said["notes"], said["version"], (*skipped_in_loading(said["notes"]),)
        )

    @staticmethod
    def _signatures(text: str) -> Iterator[Signature]:
        starts = list(re.finditer(r"(?m)^(?:\s*(?:@\w+\s+)*function\s+([\w!]+)\(|([\w!]+)\((?=.*\)\s*=[^=]))", text))
        for start, end in zip(starts, [*(each.start() for each in starts[1:]), len(text)], strict=False):
            declared = bracketed(re.sub(r"#.*", "", text[start.end() - 1 : end]), 0)
            given, named, *_ = (*map(parameters_in, split_outside_brackets(declared, ";")), [])
            parameters = [replace(each, omissible=False) for each in given] + [replace(p, by="keyword") for p in named]
            documentation = re.search(r'(?s)"""((?:(?!""").)*)"""\s*$', text[: start.start()][-6000:])
            source = text[start.start() : end]
            yield Signature(start[1] or start[2], tuple(parameters), documentation[1] if documentation else "", source)

    @classmethod
    def sources(cls, location: RoutineLocation) -> Iterator[Path]:
        assert location.file
        yield from _included(replace(location, file=cls._root(location)), *_JULIA_INCLUDE)
        if folder := cls._environment(location.file):
            yield from filter(is_file, (folder / name for name in _JULIA_ENVIRONMENT))

    def files(self) -> Iterator[Path]:
        return (file for file in self.sources(self.location) if file.name not in _JULIA_ENVIRONMENT)

    @staticmethod
    def _environment(file: Path) -> Path | None:
        return next((folder for folder in file.parents[:2] if is_file(folder / "Manifest.toml")), None)

    @staticmethod
    def _root(location: RoutineLocation) -> Path:
        """A file of a package is loaded through the module that includes it, which has its `using` lines."""
        file = location.file
        assert file
        pattern = rf'(?ms)^module\b.*\binclude\("(\./)?{re.escape(file.name)}"\)'
        return next((each for each in sorted(file.parent.glob("*.jl")) if re.search(pattern, text_of(each))), file)


def _included(location: RoutineLocation, pattern: str, suffixes: tuple[str, ...]) -> Iterator[Path]:
    assert location.file
    files = [location.file, *location.sources_among_others()]
    for file in files:
        yield file
        names = (name + suffix for name in re.findall(pattern, text_of(file)) for suffix in suffixes)
        paths = dict.fromkeys(normal(file.parent / name) for name in names)
        files += [path for path in paths if is_file(path) and path not in files]
