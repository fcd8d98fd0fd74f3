"""Calls a Python routine with given values. It runs under any Python from 3.8 on, with the standard library alone."""

from __future__ import annotations

import ast
import builtins
import enum
import functools
import importlib
import inspect
import io
import itertools
import json
import os
import re
import signal
import sys
import time
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_PLAIN = (float, int, bool, str, type(None))
_GETTER = re.compile(r"get|v_?[0-2if]$|.*velocit|.*iter", re.IGNORECASE)
_DEPTH, _ITEMS = 6, 50_000


class OutOfTime(BaseException):
    """Not an Exception, so that a solver's own handlers let it pass."""

    count = 0


class Printed(io.StringIO):
    """Keeps the end of what a call prints."""

    def write(self, text: str) -> int:
        if self.tell() > 10_000:
            self.take()
        return super().write(text)

    def take(self) -> str:
        text = self.getvalue()
        self.seek(0)
        self.truncate()
        return text

    def reconfigure(self, **_options: Any) -> None:
        pass


def set_alarm(seconds: float) -> None:
    """It goes on ringing, in case a bare `except` swallows it. Zero turns it off."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds, 0.05 if seconds else 0)


def _ring(_signal: int, frame: Any) -> None:
    if frame.f_code.co_filename != __file__:
        OutOfTime.count += 1
        raise OutOfTime


def as_tree(value: Any, wanted: set[str] | None, depth: int = 0) -> Any:
    """Lists, dicts and plain values. Of an object, only the `wanted` attributes are read; None wants them all."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind.__name__ == "ndarray" and value.dtype.char in "dfilq?":
        return value.tolist()
    if depth > _DEPTH or inspect.ismodule(value) or inspect.isclass(value) or inspect.isroutine(value):
        return None
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        value = dict(zip(value._fields, value))
    if isinstance(value, (tuple, list)):
        return [as_tree(item, wanted, depth + 1) for item in value[:_ITEMS]]
    if isinstance(value, Mapping):
        return {str(key): as_tree(item, wanted, depth + 1) for key, item in value.items()}
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, complex):
        return value.real if value.imag == 0 else float("inf")
    for convert in (_without_unit, _as_list, _as_number):
        with suppress(Exception):
            return as_tree(convert(value), wanted, depth + 1)
    return _attributes(value, wanted, depth)


def _without_unit(quantity: Any) -> Any:
    field = "value" if hasattr(quantity, "unit") else "magnitude" if hasattr(quantity, "units") else ""
    bare = getattr(quantity, field)
    with suppress(Exception):
        return getattr(quantity.to("km/s"), field)
    return bare


def _as_list(value: Any) -> Any:
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return listed
    if all(hasattr(value, axis) for axis in "xyz") and not hasattr(value, "vx"):
        return [part() if callable(part) else part for part in (value.x, value.y, value.z)]
    if hasattr(value, "v1"):
        raise TypeError
    return list(itertools.islice(value, _ITEMS))


def _as_number(value: Any) -> Any:
    return float(value)


def _attributes(value: Any, wanted: set[str] | None, depth: int) -> dict[str, Any]:
    found = {}
    own = getattr(value, "__dict__", {})
    for name in wanted if wanted is not None else [*own, *(name for name in dir(value) if name[0] != "_")]:
        with suppress(Exception, SystemExit):
            attribute = getattr(value, name)
            if not inspect.isroutine(attribute):
                found[name] = as_tree(attribute, wanted, depth + 2)
            elif _GETTER.match(name) or wanted is not None:
                found[f"{name}()"] = as_tree(attribute(), wanted, depth + 2)
    return found


class Driver:
    def __init__(self, module: Any, replies: Any, printed: Printed) -> None:
        self._module, self._replies, self._printed = module, replies, printed
        self._templates: dict[str, Any] = {}
        self._warning, self._limit = "", 0.0
        self._compiling = self._compilations = 0
        self._listening = False
        filters: Any = warnings.filters  # a solver may rely on its own filters that raise or ignore, so those stay
        filters[:] = [(action if action in ("error", "ignore") else "always", *rest) for action, *rest in filters]
        warnings.simplefilter("always", append=True)
        warnings.showwarning = self._keep_warning

    def obey(self, block: str) -> None:
        name, names, limit, count, *lines = block.split("\n")
        wanted, self._limit = None if names == "*" else set(names.split()), float(limit)
        self._listen_to_numba()
        for row in lines[int(count) :]:
            index, *numbers = map(float, row.split())
            compilations = self._compilations
            reply = self._call(name, lines[int(index)], numbers, wanted)
            if self._compilations != compilations and "error" not in reply:
                reply = self._call(name, lines[int(index)], numbers, wanted)
            say(self._replies, reply)
            if "OutOfTime" in reply.get("kinds", ()):
                return

    def _call(self, name: str, template: str, numbers: list[float], wanted: set[str] | None) -> dict[str, Any]:
        reply: dict[str, Any] = {}
        self._warning, began, interruptions = "", None, OutOfTime.count
        try:
            first, first_named, given, named, variables = self._template(template)(numbers)
            owner, function = self._resolve(name)
            vars(self._module).update(variables)
            if hasattr(function, "py_func"):  # numba's dispatch is 30 times slower if a default is left out
                bound = inspect.signature(function.py_func).bind(*given, **named)
                bound.apply_defaults()
                given, named = bound.args, bound.kwargs
            try:
                set_alarm(self._limit)
                began = time.perf_counter()
                instance = owner and owner(*first, **first_named)
                result = function(*given, **named) if owner is None else getattr(instance, function)(*given, **named)
                if inspect.isgenerator(result):
                    result = list(itertools.islice(result, _ITEMS))
                reply["seconds"] = time.perf_counter() - began
                roots = {"result": result, "self": instance, "arguments": [*first, *given], "keywords": named}
                reply["values"] = {
                    root: as_tree(value, wanted) for root, value in roots.items() if wanted is None or root in wanted
                }
            finally:
                set_alarm(0)
        except BaseException as error:
            reply["seconds"] = time.perf_counter() - began if began else 0.0
            reply["error"], reply["kinds"] = error_text(error), [kind.__name__ for kind in type(error).__mro__]
            if began is None or type(error).__module__.startswith("numba."):
                reply["kinds"].append("TypeError")
        if OutOfTime.count != interruptions:  # whatever it made of that
            reply = {"error": "OutOfTime", "kinds": ["OutOfTime"]}
        if self._printed.tell():
            reply["printed"] = self._printed.take()[-400:]
        if self._warning:
            reply["warning"] = self._warning
        return reply

    @functools.lru_cache(maxsize=None)  # noqa: B019 (there is one driver, for the life of the process)
    def _resolve(self, name: str) -> tuple[Any, Any]:
        """A class and its method's name, or None and a function."""
        *path, last = name.split(".")
        owner = functools.reduce(getattr, path, self._module)
        return (owner, last) if signatures.needs_instance(owner, last) else (None, getattr(owner, last))

    def _template(self, text: str) -> Any:
        """Its names are the module's own, or else modules, which are imported."""
        if text not in self._templates:
            names = dict(vars(self._module))
            for node in ast.walk(ast.parse(text)):
                parts: list[str] = []
                while isinstance(node, ast.Attribute):
                    parts, node = [node.attr, *parts], node.value
                if parts and isinstance(node, ast.Name) and (node.id in sys.modules or node.id not in names):
                    with suppress(ImportError):
                        module = importlib.import_module(node.id)
                        if node.id not in names or node.id in ("numpy", "datetime", "types", "os"):
                            names[node.id] = module
                        importlib.import_module(".".join([node.id, *parts]))
            self._templates[text] = eval(f"lambda x: {text}", names)
        return self._templates[text]

    def _keep_warning(self, message: Any, category: type[Warning], *_place: Any, **_more: Any) -> None:
        self._warning = self._warning or f"{category.__name__}: {message}"

    def _listen_to_numba(self) -> None:
        """Compilation is no part of a call's time."""
        event: Any = sys.modules.get("numba.core.event")
        if event and not self._listening:
            methods = {"on_start": lambda *_: self._on_compiler(1), "on_end": lambda *_: self._on_compiler(-1)}
            event.register("numba:compiler_lock", type("Listener", (event.Listener,), methods)())
            self._listening = True

    def _on_compiler(self, step: int) -> None:
        self._compiling += step
        self._compilations += 1
        if self._compiling == max(step, 0):
            set_alarm(0 if self._compiling else self._limit)
            say(self._replies, {"untimed": self._compiling})


def error_text(error: BaseException) -> str:
    text = ""
    with suppress(Exception):
        text = " ".join(str(error).split())
    return f"{type(error).__name__}: {text}"[:400] if text else type(error).__name__


def say(replies: Any, reply: dict[str, Any]) -> None:
    replies.write(json.dumps(reply).encode() + b"\n")
    replies.flush()


def _answer(prompt: Any = "") -> str:
    """To a question from within a call. What that makes it do is learnt like the rest of its behaviour."""
    offered = re.search(r"(?i)\b(prograde|pro|short|1)\b", str(prompt))
    return offered[0] if offered else ""


def main(request: dict[str, Any]) -> None:
    # The pipes move to private descriptors, so that nothing the solver prints or reads can touch them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = printed = Printed()
    if hasattr(signal, "SIGALRM"):
        signal.signal(signal.SIGALRM, _ring)
    importer = loading.ScriptImporter(request, set_alarm, error_text)
    try:
        module = importer.load()
        contents = signatures.describe(module, request["name"])
    except BaseException as error:
        return say(replies, {"error": importer.explain(error), "notes": importer.skipped})
    say(replies, {**contents, "notes": importer.skipped, "borrowed": importer.borrowed, "asks": importer.may_ask})
    vars(builtins)["input"] = _answer
    driver = Driver(module, replies, printed)
    printed.take()
    while size := requests.read(10):
        block = requests.read(int(size)).decode()
        if block:
            driver.obey(block)
        else:
            say(replies, {"files": importer.files()})
    return None


if __name__ == "__main__":
    loading: Any = importlib.import_module("lambertbench_loading")
    signatures: Any = importlib.import_module("lambertbench_signatures")
    sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]  # noqa: PTH120
    main(json.loads(sys.argv.pop()))
    os._exit(0)  # a script's threads and exit handlers must not keep it alive
