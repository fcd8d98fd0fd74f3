"""What a Python solver does in a call besides returning: it takes time, prints, warns, raises, and has numba compile.

A plug-in and a routine are both called under this observer, so that one solver is reported alike by either road.
"""

from __future__ import annotations

import io
import sys
import warnings
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from time import perf_counter
from typing import Any, Callable, Iterator, Mapping, Sequence

_MOST_CHARACTERS = 400
"""No more of a message is kept in the results."""


class Printed(io.TextIOBase):
    """Stands in for the standard streams, and keeps the end of what is written to them."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.text = ""

    def write(self, text: str) -> int:
        self.text = (self.text + text)[-_MOST_CHARACTERS:]
        return len(text)

    # Solvers and their libraries expect these of a real stream. What they write through them is not kept.
    @property
    def buffer(self) -> Any:
        return open(self.fileno(), "wb", buffering=0, closefd=False)

    def fileno(self) -> int:
        return 1

    def writable(self) -> bool:
        return True

    def reconfigure(self, **_options: Any) -> None:
        pass

    def close(self) -> None:
        pass


class Observer:
    def __init__(self, on_compiling: Callable[[bool], None]) -> None:
        """`on_compiling` is told when numba starts and stops compiling, which is no part of a call's time."""
        self._on_compiling = on_compiling
        self._printed = Printed()
        self._warning = ""
        self._seconds: float | None = None
        self._compilations = self._compiler_depth = 0

    @contextmanager
    def capturing(self) -> Iterator[None]:
        """Keep what is printed. The solver is loaded under this too, since it may hold on to the streams."""
        with redirect_stdout(self._printed), redirect_stderr(self._printed):
            yield

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Calls are made under this."""
        # Each warning is shown, and not only a line's first. But a solver may rely on filters that raise or ignore.
        filters: Any = warnings.filters
        filters[:] = [(action if action in ("error", "ignore") else "always", *rest) for action, *rest in filters]
        warnings.simplefilter("always", append=True)
        warnings.showwarning = self._keep_warning
        with self.capturing(), ExitStack() as stack:
            event: Any = sys.modules.get("numba.core.event")
            if event:
                methods = {"on_start": lambda *_: self._on_compiler(1), "on_end": lambda *_: self._on_compiler(-1)}
                listener = type("Listener", (event.Listener,), methods)()
                stack.enter_context(event.install_listener("numba:compiler_lock", listener))
            yield

    def report(self, call: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
        """Return the fields of a `CallResult` for `call`, which goes into the solver's own code through `timed`."""
        compilations = self._compilations
        report = self._report_once(call, arguments)
        if self._compilations == compilations:
            return report
        kinds = report.get("kinds")
        if kinds and ("TypeError" in kinds or "Exception" not in kinds):  # it did not compile, or it was interrupted
            return report
        return self._report_once(call, arguments)  # the first time was mostly the compiler's

    def timed(self, function: Callable[..., Any], positional: Sequence[Any], named: Mapping[str, Any]) -> Any:
        began = perf_counter()
        try:
            return function(*positional, **named)
        finally:
            self._seconds = perf_counter() - began + (self._seconds or 0.0)

    def _report_once(self, call: Callable[..., Any], arguments: Sequence[Any]) -> dict[str, Any]:
        self._seconds, self._warning, self._printed.text = None, "", ""
        try:
            report = {"values": call(*arguments)}
        except BaseException as error:
            kinds = [kind.__name__ for kind in type(error).__mro__]
            # Arguments that cannot be made, and code that numba cannot compile, are programming errors.
            if self._seconds is None or type(error).__module__.startswith("numba."):
                kinds.append("TypeError")
            report = {"error": error_text(error), "kinds": kinds}
        report["seconds"] = self._seconds or 0.0
        if self._printed.text:
            report["printed"] = self._printed.text
        if self._warning:
            report["warning"] = self._warning
        return report

    def _keep_warning(self, message: Any, category: type[Warning], *_place: Any, **_more: Any) -> None:
        self._warning = self._warning or f"{category.__name__}: {message}"

    def _on_compiler(self, step: int) -> None:
        was_compiling = self._compiler_depth > 0
        self._compiler_depth += step
        self._compilations += 1
        if was_compiling != (self._compiler_depth > 0):
            self._on_compiling(not was_compiling)


def error_text(error: BaseException, most_characters: int | None = _MOST_CHARACTERS) -> str:
    text = ""
    with suppress(Exception):
        text = " ".join(str(error).split())
    return f"{type(error).__name__}: {text}"[:most_characters] if text else type(error).__name__
