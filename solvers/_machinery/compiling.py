"""Compile on first use, and keep the result on disk."""

from collections.abc import Callable
from contextlib import suppress
from threading import RLock
from typing import Any

import numpy as np
from numba import config, types

from lambertbench._compiler.callees import callee
from lambertbench._compiler.disk_cache import c_callable, python_callable
from lambertbench.solvers._machinery.digests import module_digest
from lambertbench.solvers._machinery.kernel import UNREGISTERED

_PLAIN_CALLS = 500
_PLAIN_KINDS: dict[Any, Any] = {types.float64: float, types.int64: lambda value: int(np.int64(value))}
_LOCK = RLock()
_DONE: dict[tuple[Callable[..., Any], Any], Any] = {}


def compiled(function: Callable[..., Any], signature: Any) -> Any:
    """The function as Python can call it, without the GIL."""
    with _LOCK:
        if (function, signature) not in _DONE:
            _DONE[function, signature] = _build(python_callable, function, signature, function.__module__)
        return _DONE[function, signature]


class CompiledLater:
    """A function whose first calls run as plain Python, since a few are over long before numba is ready.

    Only for code that gives the same bits either way: +, −, ×, ÷ and square roots. Where Python raises, as on a
    division by zero, the compiled code is asked. Once it is compiled, `call` is that code itself.
    """

    def __init__(self, function: Callable[..., Any], signature: Any) -> None:
        self._function, self._signature, self._calls_left = function, signature, _PLAIN_CALLS
        self._kinds = [_PLAIN_KINDS.get(kind, lambda value: value) for kind in signature]
        self.call: Callable[..., Any] = self._plainly

    def _plainly(self, *arguments: Any) -> Any:
        self._calls_left -= 1
        if self._calls_left >= 0:
            with suppress(ArithmeticError, ValueError):
                return self._function(*(kind(value) for kind, value in zip(self._kinds, arguments, strict=True)))
        ready = compiled(self._function, self._signature)
        # Without numba's look at the types.
        self.call = ready if config.DISABLE_JIT else ready.get_overload(self._signature)
        return self.call(*arguments)


def callback(function: Callable[..., Any], signature: Any, code: str) -> Any:
    """The function as compiled code can call it, by its `address`. It calls into the module `code`."""
    with _LOCK:
        return _build(c_callable, function, signature, code)


def _build(compiler: Callable[..., Any], function: Callable[..., Any], signature: Any, code: str) -> Any:
    while UNREGISTERED:
        callee(*UNREGISTERED.pop())
    return compiler(function, signature, module_digest(__name__, function.__module__, code))
