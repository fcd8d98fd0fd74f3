"""Any program that reads a problem a line, and prints an answer a line."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from shutil import which
from time import perf_counter
from typing import IO

from lambertbench._adapters.location import COMMAND_PREFIX, Location
from lambertbench._adapters.projects.paths import is_file, normal
from lambertbench._adapters.routines.convention import COLUMNS, Argument, Calls, Convention, Results
from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.results import CallResult
from lambertbench._adapters.routines.routine import Routine, die_as
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.routines.syntax import Syntax
from lambertbench._adapters.workers.shared_buffer import Gauge, SharedBuffer
from lambertbench._core.problems import DIRECTIONS, PATHS

_PROTOCOL = Convention(
    (
        *(Argument(name, name) for name in ("mu", "r1", "r2", "tof", "revs")),
        Argument("direction", "direction", values={word: word for word in DIRECTIONS}),
        Argument("path", "path", values={"high": "high", "": "low"}),
        Argument("normal", "normal"),
    ),
    Results("result[0:3]", "result[3:6]", "result[6]"),
)


def _problem_lines(calls: Calls) -> Iterator[str]:
    problems = calls.problems
    for numbers, direction, path in zip(calls.numbers.tolist(), problems.direction, problems.path, strict=True):
        texts, [revs] = list(map(repr, numbers)), COLUMNS["revs"]
        texts[revs] = f"{int(numbers[revs])} {DIRECTIONS[direction]} {PATHS[path]}"
        yield " ".join(texts)


class CommandRoutine(Routine):
    called = "piped"

    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        super().__init__(replace(location, convention=_PROTOCOL), buffer)
        self.contents = Contents(())
        replies, theirs = _line_buffered_pipe()
        program = location.folder / location.command[0]
        command = [str(program) if program.is_file() else location.command[0], *location.command[1:]]
        self._process = subprocess.Popen(command, cwd=location.folder, stdin=subprocess.PIPE, stdout=theirs, bufsize=0)
        os.close(theirs)
        self._replies: IO[bytes] = os.fdopen(replies, "rb")

    @classmethod
    def project(cls, location: Location) -> None:
        return None

    @classmethod
    def call_line(cls, location: Location, convention: Convention, call: Calls, digits: int) -> str:
        return f"echo {next(_problem_lines(call))} | {location.spec().removeprefix(COMMAND_PREFIX)}"

    def files(self) -> Iterator[Path]:
        folder, command = self.location.folder, self.location.command
        words = [*command, *map(str, self.location.others), which(command[0]) or ""]
        return (path for word in words if is_file(path := normal(folder / word)))

    def is_own(self, path: Path) -> bool:
        return str(path) != which(self.location.command[0]) or os.sep in self.location.command[0]

    def calls(self, name: str, convention: Convention, calls: Calls, everything: bool) -> Iterator[CallResult]:
        assert self._process.stdin
        for line in _problem_lines(calls):
            self.buffer.gauges[Gauge.CALLS] += 1
            began = perf_counter()
            with suppress(OSError):  # it has ended, which the read finds out
                self._process.stdin.write(line.encode() + b"\n")
            word, text = self._reply()
            yield _result(word, text, perf_counter() - began)

    def _reply(self) -> tuple[str, str]:
        """Whatever else it prints is passed over."""
        with suppress(OSError):  # how a terminal tells its end
            for line in self._replies:
                word, *text = line.decode(errors="replace").split(maxsplit=1) or [""]
                if word in ("ok", "refused", "unsupported"):
                    return word, "".join(text).strip()
        return die_as(self._process.wait())


def _result(word: str, text: str, seconds: float) -> CallResult:
    if word != "ok":
        return CallResult(seconds, error=text or word, kinds=("UnsupportedError",) if word == "unsupported" else ())
    with suppress(ValueError):
        numbers = [float(each) for each in text.replace(",", " ").lower().replace("d", "e").split()]
        if 6 <= len(numbers) <= 8:
            return CallResult(numbers[7] if len(numbers) == 8 else seconds, {"result": numbers})
    return CallResult(seconds, error=f"`ok` must be followed by 6 to 8 numbers, not {text!r}", kinds=("TypeError",))


def _line_buffered_pipe() -> tuple[int, int]:
    """Most languages hold their output back from a pipe, which would deadlock, and send each line to a terminal."""
    if sys.platform == "win32":
        return os.pipe()
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    return ours, theirs


LANGUAGE = Language(
    name="a program",
    suffixes=(),
    routine=CommandRoutine,
    syntax=Syntax(constants=("true", "false", "none"), forms={"array": "{x} {y} {z}"}),
    has_our_interface=True,
)
