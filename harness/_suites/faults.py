"""Gathering what is wrong with a file, so that it is all said at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from lambertbench._errors import Fault, FileError, Place
from lambertbench._suites import limits

SLIP = 0.85
"""Two names that are this much alike differ by no more than a slip of the finger."""
_KEPT = 10_000
"""Faults are sorted by line before the first are listed, so many more are kept. Any beyond these are only counted."""


class Faults:
    def __init__(self, file: str) -> None:
        self.file = file
        self._found: dict[Fault, None] = {}
        self._unlisted = 0

    def __len__(self) -> int:
        return len(self._found) + self._unlisted

    def add(self, line: int | None, cause: str) -> None:
        if len(self._found) < _KEPT:
            self._found[Fault(Place(self.file, line), cause)] = None
        else:
            self._unlisted += 1

    def place(self, line: int) -> str:
        return f"line {line}"

    def count_unlisted(self, count: int) -> None:
        self._unlisted += count

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of a step that gives up, and go on."""
        try:
            yield
        except FileError as error:
            self._found.update(dict.fromkeys(error.faults))

    def raise_any(self) -> None:
        if self._found:
            raise self.error()

    def error(self) -> FileError:
        faults = sorted(self._found, key=lambda fault: (fault.place.file != self.file, fault.place.file, _line(fault)))
        del faults[limits.FAULTS_LISTED :]
        if len(self) > len(faults):
            faults.append(Fault(Place(self.file), "and more, which are not listed"))
        return FileError(faults)


def _line(fault: Fault) -> float:
    return fault.place.line or float("inf")


def refusal(file: str, line: int | None, cause: str) -> FileError:
    return FileError([Fault(Place(file, line), cause)])


def quoted(text: str) -> str:
    """Quote a user's text for a message, cut short and with anything invisible spelt out."""
    shown = text if len(text) <= 60 else f"{text[:57]}..."
    return f"`{shown if shown.isprintable() else ascii(shown)[1:-1]}`"


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    return next(iter(get_close_matches(word[:100], list(choices), 1, cutoff)), None)


def advice(word: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    guess = nearest(word, choices)
    return f"did you mean `{guess}`?" if guess else f"use one of {', '.join(choices)}"
