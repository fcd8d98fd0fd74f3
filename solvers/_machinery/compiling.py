"""Compile on first use, and keep the result on disk."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import RLock
from typing import Any

from lambertbench._compiler.callees import callee
from lambertbench._compiler.disk_cache import c_callable, python_callable
from lambertbench.solvers._machinery.digests import module_digest
from lambertbench.solvers._machinery.kernel import UNREGISTERED

_PLAIN_CALLS = 500
"""So many plain calls take about as long as loading the compiled code from the cache."""
_LOCK = RLock()
_DONE: dict[tuple[Callable[..., Any], Any], Any] = {}


def compiled(function: Callable[..., Any], signature: Any, nogil: bool = True) -> Any:
    """Compile the function for Python to call. Only a very short one is quicker with the GIL kept."""
    with _LOCK:
        if (function, signature) not in _DONE:
            compiler = partial(python_callable, nogil=nogil)
            _DONE[function, signature] = _build(compiler, function, signature, function.__module__)
        return _DONE[function, signature]


class CompiledLater:
    """The first calls of such a function run as plain Python, since a few are over long before numba is ready.

    Only for code that gives the same bits either way: +, −, ×, ÷ and square roots. Where Python raises, as on a
    division by zero, the compiled code is asked. Once it is compiled, `call` is that code itself.
    """

    def __init__(self, plain: Callable[..., Any], load: Callable[[], Callable[..., Any]]) -> None:
        self.plain, self.load, self._calls_left = plain, load, _PLAIN_CALLS
        self.call: Callable[..., Any] = self._call_plainly

    def _call_plainly(self, *arguments: Any) -> Any:
        self._calls_left -= 1
        if self._calls_left >= 0:
            with suppress(ArithmeticError, ValueError):
                return self.plain(*arguments)
        self.call = self.load()
        return self.call(*arguments)


def callback(function: Callable[..., Any], signature: Any, code: str) -> Any:
    """Compile the function for compiled code to call, by its `address`. It calls into the module `code`."""
    with _LOCK:
        return _build(c_callable, function, signature, code)


def _build(compiler: Callable[..., Any], function: Callable[..., Any], signature: Any, code: str) -> Any:
    while UNREGISTERED:
        callee(*UNREGISTERED.pop())
    return compiler(function, signature, module_digest(__name__, function.__module__, code))
