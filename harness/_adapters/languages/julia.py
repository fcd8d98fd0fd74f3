"""Julia: a script, or a file of a package."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.paths import is_file
from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.dialogue import DRIVERS, PIPES, DrivenRoutine
from lambertbench._adapters.routines.includes import text_of, with_includes
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.routine import installed
from lambertbench._adapters.routines.signature import (
    DOCUMENTATION_LENGTH,
    Contents,
    Signature,
    bracketed,
    parameters_in,
    skipped_in_loading,
    split_outside_brackets,
)
from lambertbench._adapters.routines.syntax import COMPONENTS, Passed, Syntax
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench.solvers._face import BadInputError

_INCLUDE = r"""\binclude\s*\(\s*"([^"]*)"\s*\)"""
_ENVIRONMENT = ("Project.toml", "Manifest.toml")


class JuliaRoutine(DrivenRoutine):
    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        assert location.file
        julia = installed(location, "Julia (conda-forge's package is julia)", "julia")
        files = with_includes([location.file, *location.sources_among_others()], _INCLUDE)
        signatures = [each for file in files for each in self._signatures(text_of(file))]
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

    def template(self, passed: Passed, name: str, convention: Convention) -> str:
        positional = "".join(f"{text}, " for text in passed.routine.by_position.values())
        return f"(({positional}), {self.location.language.syntax.record_of(passed.routine.by_keyword)})"

    @staticmethod
    def _signatures(text: str) -> Iterator[Signature]:
        starts = list(re.finditer(r"(?m)^(?:\s*(?:@\w+\s+)*function\s+([\w!]+)\(|([\w!]+)\((?=.*\)\s*=[^=]))", text))
        for start, end in zip(starts, [*(each.start() for each in starts[1:]), len(text)], strict=False):
            declared = bracketed(re.sub(r"#.*", "", text[start.end() - 1 : end]), 0)
            given, named, *_ = (*map(parameters_in, split_outside_brackets(declared, ";")), [])
            parameters = [replace(each, omissible=False) for each in given] + [replace(p, by="keyword") for p in named]
            documentation = re.search(r'(?s)"""((?:(?!""").)*)"""\s*$', text[: start.start()][-DOCUMENTATION_LENGTH:])
            source = text[start.start() : end]
            yield Signature(start[1] or start[2], tuple(parameters), documentation[1] if documentation else "", source)

    @classmethod
    def sources(cls, location: Location) -> Iterator[Path]:
        assert location.file
        yield from with_includes([cls._root(location), *location.sources_among_others()], _INCLUDE)
        if folder := cls._environment(location.file):
            yield from filter(is_file, (folder / name for name in _ENVIRONMENT))

    def files(self) -> Iterator[Path]:
        return (file for file in self.sources(self.location) if file.name not in _ENVIRONMENT)

    @staticmethod
    def _environment(file: Path) -> Path | None:
        return next((folder for folder in file.parents[:2] if is_file(folder / "Manifest.toml")), None)

    @staticmethod
    def _root(location: Location) -> Path:
        """A file of a package is loaded through the module that includes it, which has its `using` lines."""
        file = location.file
        assert file
        pattern = rf'(?ms)^module\b.*\binclude\("(\./)?{re.escape(file.name)}"\)'
        return next((each for each in sorted(file.parent.glob("*.jl")) if re.search(pattern, text_of(each))), file)


LANGUAGE = Language(
    name="Julia",
    suffixes=(".jl",),
    routine=JuliaRoutine,
    syntax=Syntax(
        constants=("true", "false", "nothing"),
        forms={"array": "{}", "tuple": f"({COMPONENTS})", "static": f"SVector({COMPONENTS})"},
        number="x[{from_1}]",
        whole="Int({})",
        record="(; {})",
        entry="{key}={value}",
    ),
    # Julia compiles anew for each type of argument, and does not say when.
    least_timeout=10.0,
    trial_timeout=15.0,
)
