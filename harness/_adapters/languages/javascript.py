"""JavaScript, through Node.js: a module of either kind, or a script for a web page."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.dialogue import DRIVERS, PIPES, DrivenRoutine
from lambertbench._adapters.routines.includes import text_of, with_includes
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.routine import installed
from lambertbench._adapters.routines.signature import (
    Contents,
    Parameter,
    Signature,
    bracketed,
    parameters_in,
    with_entries,
)
from lambertbench._adapters.routines.syntax import Passed, Syntax
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._core.text import listed

_IMPORT = r"""(?:require|from|import)\s*\(?\s*['"](\.[^'"]*)['"]"""
_ENDINGS = ("", ".js", ".json", "/index.js")
_DECLARED = r"(?:function|class|var|let|const)\s+([\w$]+)"


class JavaScriptRoutine(DrivenRoutine):
    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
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

    def template(self, passed: Passed, name: str, convention: Convention) -> str:
        return f"[[{passed.constructor.positional}], [{passed.routine.positional}]]"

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
    def _page_scripts(location: Location) -> list[Path]:
        """Return what a web page would load before it: the scripts named, and the neighbours whose names it uses."""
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
    def sources(cls, location: Location) -> Iterator[Path]:
        files = cls._scripts(location)
        yield from files
        for file in files:  # the nearest package.json says which kind of module it is
            yield from islice(filter(Path.is_file, (folder / "package.json" for folder in file.parents)), 1)

    def files(self) -> Iterator[Path]:
        return iter(self._scripts(self.location))

    @classmethod
    def _scripts(cls, location: Location) -> list[Path]:
        assert location.file
        named = [location.file, *location.sources_among_others()]
        return [*cls._page_scripts(location), *with_includes(named, _IMPORT, _ENDINGS)]


LANGUAGE = Language(
    name="JavaScript",
    suffixes=(".js", ".mjs", ".cjs"),
    routine=JavaScriptRoutine,
    syntax=Syntax(
        constants=("true", "false", "null"),
        forms={"array": "{}", "object": "{x: {x}, y: {y}, z: {z}}", "plane": "[{x}, {y}]"},
        gap="undefined",
        construction="new {}",
    ),
)
