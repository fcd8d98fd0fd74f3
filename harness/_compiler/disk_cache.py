"""Compiling a kernel through numba's disk cache, which must never serve stale or damaged code."""

import logging
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any

import numba

from lambertbench._compiler.callees import OPTIONS
from lambertbench._compiler.interrupts import hearing_ctrl_c

_LOADING_ONLY = ContextVar("loading_only", default=False)
_OWN_SOURCE = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
_NO_CACHE = "compiling kernels, with nowhere to cache them; set NUMBA_CACHE_DIR to a folder that can be written"


class _NotCachedError(Exception):
    pass


def is_cached(load: Callable[[], object]) -> bool:
    """Call `load`, but stop it at the first kernel that it would have to compile and could then cache."""
    before = _LOADING_ONLY.set(True)
    try:
        load()
    except _NotCachedError:
        return False
    finally:
        _LOADING_ONLY.reset(before)
    return True


def python_callable(function: Callable[..., Any], signature: Any, digest: str, **options: Any) -> Any:
    """Compile as `numba.njit` does, by default without the GIL. `digest` must cover all the code that it calls."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"nogil": True, **OPTIONS, **options}
    return _through_cache(partial(numba.njit, [signature], **options), _renamed(function, digest))


def c_callable(function: Callable[..., Any], signature: Any, digest: str) -> Any:
    """Compile as `numba.cfunc` does, so that compiled code can call the result by its `address`."""
    return _through_cache(partial(numba.cfunc, signature, **OPTIONS), _renamed(function, digest))


def _renamed(function: Callable[..., Any], digest: str) -> FunctionType:
    # numba files its cache under the function's name, and watches only the function's own file. With a digest of
    # the callees' files in the name, it cannot serve stale code, and no two solvers share a file.
    versions = f"{numba.__version__} {sys.implementation.cache_tag}"
    key = sha256(_OWN_SOURCE + f"{digest} {versions}".encode()).hexdigest()[:16]
    renamed = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    renamed.__qualname__ = f"{function.__name__}_{key}"
    return renamed


@hearing_ctrl_c()
def _through_cache(decorator: Callable[..., Any], function: FunctionType) -> Any:
    """Load or compile the function. A cache that cannot be written is done without."""
    try:
        files = _CachedFiles(function)
        if not files.are_intact():
            files.remove()
            _notify("compiling kernels for this machine; they are cached for next time")
            if _LOADING_ONLY.get():
                raise _NotCachedError
        compiled = decorator(cache=True)(function)
    except OSError:
        _notify(_NO_CACHE)
        return decorator(cache=False)(function)
    files.record_checksum()
    return compiled


class _CachedFiles:
    """The files in which numba keeps one function, and our checksum of them.

    numba fails on a file that is cut short, and would run damaged machine code so long as it still unpickles.
    """

    def __init__(self, function: FunctionType) -> None:
        try:
            self._folder = Path(numba.njit(cache=True)(function).stats.cache_path)
        except RuntimeError as error:  # numba found no folder that it can write in
            raise OSError(error) from error
        self._name = function.__qualname__
        self._checksum_file = self._folder / f"{self._name}.sha256"

    def are_intact(self) -> bool:
        try:
            return self._checksum_file.read_bytes() == _checksum(self._paths())
        except OSError:
            return False

    def record_checksum(self) -> None:
        if not self.are_intact():
            with suppress(OSError):
                self._checksum_file.write_bytes(_checksum(self._paths()))

    def remove(self) -> None:
        for path in self._paths():
            path.unlink(missing_ok=True)

    def _paths(self) -> list[Path]:
        return sorted(self._folder.glob(f"*{self._name}*.nb[ic]"))


def _checksum(paths: Iterable[Path]) -> bytes:
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest().encode()


@cache
def _notify(sentence: str) -> None:
    """Log each sentence only once in a process."""
    logging.getLogger("lambertbench").warning("lambertbench: %s", sentence)
