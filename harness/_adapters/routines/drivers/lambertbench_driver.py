"""Calls a Python routine with given values. It runs under any Python from 3.8 on, with the standard library alone."""

from __future__ import annotations

import ast
import builtins
import functools
import importlib
import inspect
import itertools
import json
import os
import re
import signal
import sys
from contextlib import suppress
from typing import Any, Callable

# Run as a script, it finds its neighbours by their bare names.
_PACKAGE = f"{__package__}." if __package__ else ""
loading: Any = importlib.import_module(f"{_PACKAGE}lambertbench_loading")
observer: Any = importlib.import_module(f"{_PACKAGE}lambertbench_observer")
signatures: Any = importlib.import_module(f"{_PACKAGE}lambertbench_signatures")
values: Any = importlib.import_module(f"{_PACKAGE}lambertbench_values")

_SECONDS_BETWEEN_RINGS = 0.05


class OutOfTime(BaseException):
    """It is no Exception, so that a solver's own handlers let it pass."""

    count = 0


def set_alarm(seconds: float) -> None:
    """The alarm goes on ringing, in case a bare `except` swallows it. Zero turns it off."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds, _SECONDS_BETWEEN_RINGS if seconds else 0)


def _ring(_signal: int, frame: Any) -> None:
    if frame.f_code.co_filename not in (__file__, observer.__file__):
        OutOfTime.count += 1
        raise OutOfTime


class Driver:
    def __init__(self, say: Callable[[dict[str, Any]], None]) -> None:
        self._say, self._observer = say, observer.Observer(self._on_compiling)
        self._module: Any = None
        self._templates: dict[str, Any] = {}
        self._limit = 0.0

    def load(self, load_module: Callable[[], Any], name: str | None) -> Any:
        """Load the module, and describe the routine of this name, or else all of them."""
        with self._observer.capturing():
            self._module = load_module()
            return signatures.describe(self._module, name)

    def obey(self, block: str) -> None:
        name, names, limit, count, *lines = block.split("\n")
        wanted, self._limit = None if names == "*" else set(names.split()), float(limit)
        with self._observer.watching():
            for row in lines[int(count) :]:
                index, *numbers = map(float, row.split())
                interruptions = OutOfTime.count
                report = self._observer.report(self._call, name, lines[int(index)], numbers, wanted)
                if OutOfTime.count != interruptions:  # whatever the solver made of that
                    self._say({"error": "OutOfTime", "kinds": ["OutOfTime"]})
                    return
                self._say(report)

    def _call(self, name: str, template: str, numbers: list[float], wanted: set[str] | None) -> dict[str, Any]:
        first, first_named, given, named, variables = self._template(template)(numbers)
        owner, function = self._resolve(name)
        vars(self._module).update(variables)
        if hasattr(function, "py_func"):  # numba's dispatch is 30 times slower if a default is left out
            bound = inspect.signature(function.py_func).bind(*given, **named)
            bound.apply_defaults()
            given, named = bound.args, bound.kwargs
        timed, instance = self._observer.timed, None
        try:
            set_alarm(self._limit)
            if owner is not None:
                instance = timed(owner, first, first_named)
                function = getattr(instance, function)
            result = timed(function, given, named)
            if inspect.isgenerator(result):
                result = timed(list, [itertools.islice(result, values.MOST_ITEMS)], {})
            roots = {"result": result, "self": instance, "arguments": [*first, *given], "keywords": named}
            return {root: values.as_tree(each, wanted) for root, each in roots.items() if not wanted or root in wanted}
        finally:
            set_alarm(0)

    @functools.lru_cache(maxsize=None)  # noqa: B019 (there is one driver, for the life of the process)
    def _resolve(self, name: str) -> tuple[Any, Any]:
        """Return a class and its method's name, or None and a function."""
        *path, last = name.split(".")
        owner = functools.reduce(getattr, path, self._module)
        return (owner, last) if signatures.needs_instance(owner, last) else (None, getattr(owner, last))

    def _template(self, text: str) -> Any:
        """Compile a template. Its names are the module's own, or else modules, which are imported."""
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

    def _on_compiling(self, is_compiling: bool) -> None:
        set_alarm(0 if is_compiling else self._limit)
        self._say({"untimed": int(is_compiling)})


def _answer(prompt: Any = "") -> str:
    """Answer a question from within a call. What that makes the solver do is learnt like the rest of its behaviour."""
    offered = re.search(r"(?i)\b(prograde|pro|short|1)\b", str(prompt))
    return offered[0] if offered else ""


def main(request: dict[str, Any]) -> None:
    # The pipes move to private descriptors, so that nothing the solver prints or reads can touch them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def say(reply: dict[str, Any]) -> None:
        replies.write(json.dumps(reply).encode() + b"\n")
        replies.flush()

    if hasattr(signal, "SIGALRM"):
        signal.signal(signal.SIGALRM, _ring)
    driver, importer = Driver(say), loading.ScriptImporter(request, set_alarm, observer.error_text)
    try:
        contents = driver.load(importer.load, request["name"])
    except BaseException as error:
        say({"error": importer.explain(error), "notes": importer.skipped})
        return
    say({**contents, "notes": importer.skipped, "borrowed": importer.borrowed, "asks": importer.may_ask})
    vars(builtins)["input"] = _answer
    while size := requests.read(10):
        if block := requests.read(int(size)).decode():
            driver.obey(block)
        else:
            say({"files": importer.files()})


if __name__ == "__main__":
    sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]  # noqa: PTH120
    main(json.loads(sys.argv.pop()))
    os._exit(0)  # a script's threads and exit handlers must not keep it alive
