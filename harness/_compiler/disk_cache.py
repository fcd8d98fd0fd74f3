"""Compiling a kernel through numba's disk cache."""

import logging
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.ccallback import CFunc
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from lambertbench._compiler.arrays import OBJECT

_LOADING_ONLY = ContextVar("loading_only", default=False)
_OWN_SOURCE = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))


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


def python_callable(function: Callable[..., Any], signature: Any, digest: str) -> Any:
    """As `numba.njit`, without the GIL unless it takes Python's objects. `digest` covers all that it calls."""
    if numba.config.DISABLE_JIT:
        return function
    nogil = isinstance(signature, str) or OBJECT not in signature
    dispatcher = numba.njit(nogil=nogil, error_model="numpy", no_cfunc_wrapper=True)(_renamed(function, digest))
    _attach_cache(dispatcher, dispatcher.py_func)
    dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


def c_callable(function: Callable[..., Any], signature: Any, digest: str) -> Any:
    """As `numba.cfunc`: compiled code calls the result by its `address`."""
    renamed = _renamed(function, digest)
    compiled = CFunc(renamed, (signature.args, signature.return_type), locals={}, options={"error_model": "numpy"})
    _attach_cache(compiled, renamed)
    compiled.compile()
    return compiled


def cache_kernels_of(package: str) -> None:
    """Keep what numba compiles for someone else's imported package beside our own kernels, until its code changes."""
    modules = [module for name, module in sorted(sys.modules.items()) if name.partition(".")[0] == package]
    try:
        code = b"".join(Path(module.__file__).read_bytes() for module in modules if module.__file__)
    except (AttributeError, OSError):  # as in a zip file, where a change could not be seen
        return
    digest = sha256(code).hexdigest()
    for module in modules:
        for name, value in vars(module).items():
            if isinstance(value, Dispatcher) and value.py_func.__module__ == module.__name__:
                _attach_cache(value, _renamed(cache_kernels_of, f"{digest} {module.__name__} {name}"))


def _renamed(function: Callable[..., Any], digest: str) -> FunctionType:
    # numba files its cache under the function's name, and watches only the function's own file. With a digest of
    # the callees' files in the name, it cannot serve stale code, and no two solvers share an index.
    renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    renamed.__qualname__ = f"{function.__name__}_{sha256(_OWN_SOURCE + digest.encode()).hexdigest()[:16]}"
    return renamed


def _attach_cache(compiled: Any, function: FunctionType) -> None:
    try:
        compiled._cache = _RepairingCache(function)
    except (RuntimeError, OSError):
        _notify("compiling kernels, with nowhere to cache them; set NUMBA_CACHE_DIR to a folder that can be written")


class _ChecksummedCode(CompileResultCacheImpl):  # type: ignore[misc]
    """numba would run damaged machine code, so long as it still unpickles."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        code = dumps(super().reduce(result))
        return sha256(code).digest(), code

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, code = stored
        if sha256(code).digest() != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(code))


class _RepairingCache(FunctionCache):  # type: ignore[misc]
    """What cannot be read is compiled and written again. What cannot be written is done without."""

    _impl_class = _ChecksummedCode

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import all that it needs to compile, scipy too, which takes a third of a second.
            rtsys.initialize(context)
            found = self._load_overload(signature, context)
        except Exception:  # a damaged pickle may raise anything
            found = None
            try:
                self.flush()
            except OSError:
                self.disable()
        if found is None:
            _notify("compiling kernels for this machine; they are cached for next time")
            if _LOADING_ONLY.get():
                raise _NotCachedError
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


@cache
def _notify(sentence: str) -> None:
    """Once in a process."""
    logging.getLogger("lambertbench").warning("lambertbench: %s", sentence)
