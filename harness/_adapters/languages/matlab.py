"""MATLAB code, through MATLAB where it is installed and otherwise through Octave."""

import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.dialogue import DRIVERS, PIPES, DrivenRoutine
from lambertbench._adapters.routines.includes import text_of
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.result_paths import paths_read, steps
from lambertbench._adapters.routines.results import CallResult
from lambertbench._adapters.routines.routine import installed
from lambertbench._adapters.routines.signature import (
    DOCUMENTATION_LENGTH,
    Contents,
    Parameter,
    Signature,
    with_entries,
    without_strings,
)
from lambertbench._adapters.routines.syntax import Passed, Syntax
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench._core.text import listed
from lambertbench.solvers._face import BadInputError

_FUNCTION = re.compile(r"(?m)^[ \t]*function\b\s*(?:(\[[^\]]*\]|\w+)\s*=\s*)?(\w+)[ \t]*(?:\(([^)]*)\))?")
_HANDLES = "lambertbench_handle"
_LINE_OF_HANDLES = re.compile(rf"(?i)({_HANDLES}\S*(?: at)? \(?line:? |line (?=\d+.{{0,14}} file .*{_HANDLES}))(\d+)")
"""This matches a line's number in a traceback or a parse error. The lines of other files are right as they are."""
_UNSET_OUTPUT = re.compile("undefined in return list|' undefined$|not assigned")
# They would fail without a screen, or wait for a person.
_SILENCED = "figure plot plot3 hold grid xlabel ylabel zlabel title legend axis drawnow subplot pause keyboard beep clc"
# What an answer makes it do is learnt like the rest of its behaviour.
_INPUT = """function answer = input(prompt, varargin)
answer = 1;
if nargin > 1, answer = regexpi(prompt, '\\<(prograde|pro|short)\\>', 'match', 'once'); end
"""


class MatlabRoutine(DrivenRoutine):
    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        super().__init__(location, buffer)
        assert location.file
        program = installed(location, "Octave (Debian's package is octave)", "matlab", "octave-cli", "octave")
        text = text_of(location.file)
        self._files = list(self.sources(location))
        self._outputs = _declared_outputs(location.file)
        signatures = list(self._signatures(text))
        if not signatures:
            raise BadInputError("it is a script, and defines no function")
        if location.name == location.file.stem and all(each.name != location.name for each in signatures):
            signatures = [replace(signatures[0], name=location.name)]
        self._write_handles(location.file, text)
        self._write_stubs()
        if location.name and not (signatures := [each for each in signatures if each.name == location.name]):
            raise BadInputError(f"there is no function {location.name}")

        folders = ", ".join(
            map(_quoted, dict.fromkeys([*(file.parent for file in self._files), self.scratch, DRIVERS]))
        )
        script = f"addpath({folders}); lambertbench_driver('{PIPES[0]}', '{PIPES[1]}')"
        if "matlab" in Path(program).name:
            command, version = [program, "-singleCompThread", "-batch", script], "MATLAB"
        else:
            command = [program, "--no-history", "--no-window-system", "--no-init-file", "--quiet", "--eval", script]
            version = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout
        self.start(command)
        version = version.partition("\n")[0].replace(", version", "")
        self.contents = Contents(tuple(signatures), (), version, tuple(self._alterations()))

    @classmethod
    def sources(cls, location: Location) -> Iterator[Path]:
        """Yield the file, those of its project that it names, and so on. The nearest of a name wins."""
        assert location.file
        named, folders = location.sources_among_others(), [*location.search, *location.project]
        known = {file.stem: file for file in reversed([*named, *(f for at in folders for f in sorted(at.glob("*.m")))])}
        files = [location.file, *named]
        for file in files:
            yield file
            files += [known[word] for word in sorted(_words_used(file) & known.keys()) if known[word] not in files]

    def files(self) -> Iterator[Path]:
        return iter(self._files)

    def heard(self, message: str) -> str:
        """The functions are called in a second copy of their file, where they stand some lines further down."""
        assert self.location.file
        if _HANDLES in message:
            message = _LINE_OF_HANDLES.sub(lambda at: f"{at[1]}{int(at[2]) - self._lines_added}", message)
        return super().heard(message.replace(_HANDLES, self.location.file.stem))

    @classmethod
    def outputs_shown(cls, location: Location, convention: Convention) -> Sequence[str]:
        assert location.file
        return _up_to_last_read(_declared_outputs(location.file).get(location.name or "", []), convention)

    def template(self, passed: Passed, name: str, convention: Convention) -> str:
        outputs = ", ".join(map(repr, _up_to_last_read(self._outputs[name], convention)))
        variables = ", ".join(f"{key!r}, {text}" for key, text in passed.variables.items())
        return "{{" + "}, {".join([passed.routine.positional, outputs, variables]) + "}}"

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        """While it is learnt all outputs are asked for, but for those that it turns out not to set."""
        if not everything:
            yield from super().calls(name, convention, calls, everything)
            return
        declared, unread = self._outputs[name], replace(convention, results=None, low=None, high=None)
        try:
            while True:
                results = list(super().calls(name, unread, calls, everything))
                if len(self._outputs[name]) < 2 or not _UNSET_OUTPUT.search(results[0].error or ""):
                    break
                self._outputs[name] = self._outputs[name][:-1]
        finally:
            self._outputs[name] = declared
        yield from results

    def _signatures(self, text: str) -> Iterator[Signature]:
        code = _joined_lines(text)
        starts = list(_FUNCTION.finditer(code))
        variables = " ".join(re.findall(r"(?m)^\s*global\s+([\w ]+)", "\n".join(map(text_of, self._files))))
        shared = [Parameter(name, "global") for name in dict.fromkeys(variables.split())]
        for index, start in enumerate(starts):
            body = code[start.start() : starts[index + 1].start() if index + 1 < len(starts) else None]
            names = re.findall(r"\w+|~", re.sub("%.*", "", start[3] or ""))
            least = min(map(int, re.findall(r"nargin\s*<\s*(\d+)", body)), default=len(names) + 1) - 1
            least = min([least, *map(int, re.findall(r"nargin\s*(?:==|<=|>)\s*(\d+)", body))])
            names = [f"unused{k}" if name == "~" else name for k, name in enumerate(names) if name != "varargin"]
            declared = [Parameter(name, required=k < max(least, 3)) for k, name in enumerate(names)]
            statements = re.sub("%.*", "", body)
            parameters = [entry for each in declared for entry in with_entries(each, statements, has_transposes=True)]
            parameters += [each for each in shared if each.name not in names]
            comments = "\n".join(re.findall(r"%.*", (text if index == 0 else body)[:DOCUMENTATION_LENGTH]))
            yield Signature(start[2], tuple(parameters), comments, code[start.start() :] if index == 0 else body)

    def _write_handles(self, file: Path, text: str) -> None:
        """Local functions can be reached only from within their file, so a copy gets one that hands them out."""
        text = _joined_lines(text)
        start, names = _FUNCTION.search(text), {match[2] for match in _FUNCTION.finditer(text)}
        assert start
        functions = text[start.start() :]
        code = re.sub(r"""'[^'\n]*'(?<![\w)\]]'{2})|"[^"\n]*"|[%#].*""", "", functions)
        opened = len(re.findall(r"(?m)(?:^|[,;])\s*(?:if|for|parfor|while|switch|try|arguments)\b", code))
        closed = len(
            re.findall(r"(?m)(?:^|[,;]|\s)\s*end(?:if|for|while|switch|function|_try_catch)?\s*(?=[,;]|$)", code)
        )
        cases = "".join(f"case '{name}', handle = @{name if name in names else start[2]};\n" for name in self._outputs)
        head = f"function handle = {_HANDLES}(name)\nswitch name\n{cases}end\n"
        if closed > opened:  # either every function of a file has an `end`, or none has
            head += "end\n"
        self._lines_added = head.count("\n") - text.count("\n", 0, start.start())
        # Beside the file, so that `mfilename` and a `private` folder mean what they did. This is the private copy.
        file.with_stem(_HANDLES).write_text(head + functions, "utf-8")

    def _write_stubs(self) -> None:
        (self.scratch / "input.m").write_text(_INPUT)
        for name in _SILENCED.split():
            stub = f"function varargout = {name}(varargin)\nvarargout = cell(1, nargout);\n"
            (self.scratch / f"{name}.m").write_text(stub)

    def _alterations(self) -> Iterator[str]:
        code = "\n".join(without_strings(_joined_lines(text_of(file)), has_transposes=True) for file in self._files)
        code = re.sub("%.*", "", code)
        defined = {*(match[2] for match in _FUNCTION.finditer(code)), *(file.stem for file in self._files)}
        variables = re.findall(r"(\w+)\s*=(?!=)", code)
        called = set(re.findall(r"(?<![\w.])\w+", code)) - {*defined, *variables}
        if stubbed := [f"`{name}`" for name in _SILENCED.split() if name in called]:
            yield f"Its calls of {listed(stubbed)} do nothing here."
        # A demonstration above the functions can reach them only through these.
        script = _FUNCTION.split(code, maxsplit=1)[0]
        if shared := sorted({f"`{word}`" for word in re.findall(r"\b(?:global|addpath|cd)\b", script)}):
            yield f"The script above its functions is not run, though it uses {listed(shared)}."
        if "input" not in defined and re.search(r"\binput\s*\(", code):
            yield "Where it calls `input`, it is answered 1, or else `prograde`, `pro` or `short` if it offers that."


def _up_to_last_read(names: list[str], convention: Convention) -> list[str]:
    """To ask for an output that a routine leaves unset is an error."""
    read = {steps(path)[0] for path in paths_read(convention)}
    return names[: max((index + 1 for index, name in enumerate(names) if name in read), default=None)]


def _declared_outputs(file: Path) -> dict[str, list[str]]:
    """Return the outputs of each function. MATLAB also knows a file's first by the file's name."""
    matches = _FUNCTION.finditer(_joined_lines(text_of(file)))
    outputs = {m[2]: re.findall(r"\w+", (m[1] or "").replace("varargout", "out1 out2")) for m in matches}
    return {file.stem: next(iter(outputs.values()), [])} | outputs


def _joined_lines(text: str) -> str:
    """Turn block comments into plain ones, and put each function's header on one line."""
    text = re.sub(
        r"(?ms)^[ \t]*%\{\s*?$.*?^[ \t]*%\}",
        lambda block: "\n".join(f"% {line}" for line in block[0].split("\n")),
        text,
    )
    return re.sub(
        r"(?m)^[ \t]*function\b(?:[^%\n]*\.\.\..*\n)+", lambda head: re.sub(r"\.\.\..*\n", " ", head[0]), text
    )


def _words_used(file: Path) -> set[str]:
    """Leave out its comments, and the functions that it defines."""
    text = re.sub("%.*", "", text_of(file))
    return set(re.findall(r"\w+", text)) - {match[2] for match in _FUNCTION.finditer(text)}


def _quoted(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"


LANGUAGE = Language(
    name="MATLAB",
    suffixes=(".m",),
    routine=MatlabRoutine,
    syntax=Syntax(
        constants=("true", "false", "[]"),
        forms={"row": "{}", "column": "[{x}; {y}; {z}]", "plane": "[{x}, {y}]"},
        text=repr,
        number="x({from_1})",
        record="struct({})",
        entry="{key!r}, {value}",
        gap="[]",
        assignment="global {name}; {name} = {value}; ",
    ),
    first_routine_is_main=True,
    flags_are_numbers=True,
    log_files=(1,),
)
