"""Importing a script that was written to be run: its demonstrations, plots and questions must not keep its solver out.

The user's own files are run a statement at a time, and one that fails is skipped and reported. Installed packages are
imported as usual.
"""

from __future__ import annotations
import __future__

import ast
import builtins
import dis
import importlib
import io
import os
import pickle
import re
import sys
import sysconfig
import types
from contextlib import suppress
from importlib.machinery import PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any, Callable, Iterator

_DEMONSTRATION_SECONDS = 2.0
_DEFINITIONS = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)


class ScriptImporter:
    def __init__(
        self, request: dict[str, Any], set_alarm: Callable[[float], None], error_text: Callable[[BaseException], str]
    ) -> None:
        self._request, self._set_alarm, self._error_text = request, set_alarm, error_text
        self._homes = {Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib")}
        self.skipped: list[str] = []

    def load(self) -> Any:
        request = self._request
        sys.path[:0] = request["search"]
        sys.path += request["fallback"]
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
        if request["file"] is None:
            return importlib.import_module(request["module"])
        file = Path(request["file"])
        if file.suffix == ".pickle":
            return types.SimpleNamespace(**{request["name"]: pickle.loads(file.read_bytes())})
        self._divert_writes()
        return self._import_file(file)

    def explain(self, error: BaseException) -> str:
        text = self._error_text(error)
        return f"{text}; it may be written for Python 2" if "Missing parentheses" in text else text

    def files(self) -> list[str]:
        """Of every module and ctypes library in this process."""
        import gc

        modules = (module for module in tuple(sys.modules.values()) if type(module) is types.ModuleType)
        files = [vars(module).get("__file__") for module in modules]
        if ctypes := sys.modules.get("ctypes"):
            files += [item._name for item in gc.get_objects() if issubclass(type(item), ctypes.CDLL)]
        return sorted({str(Path(file).absolute()) for file in files if isinstance(file, str)})

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        spec = None if name.startswith("lambertbench.") else PathFinder.find_spec(name, path)  # ours is no script
        if spec and isinstance(spec.loader, SourceFileLoader) and self._is_own(Path(spec.loader.path)):
            spec.loader.exec_module = self._run  # type: ignore[method-assign, assignment]
        return spec

    def _is_own(self, file: Path) -> bool:
        return not ({"site-packages", "dist-packages"} & set(file.parts) or self._homes & set(file.parents))

    def _import_file(self, file: Path) -> types.ModuleType:
        """As part of its package if it has one, or if its imports are relative."""
        sys.argv[:] = [str(file)]
        imports = (node for node in ast.walk(ast.parse(file.read_bytes(), str(file))) if type(node) is ast.ImportFrom)
        levels = max((node.level for node in imports), default=0)
        names, root = [file.stem], file.parent
        while len(names) <= levels or ((root / "__init__.py").is_file() and root.name.isidentifier()):
            names, root = [root.name, *names], root.parent
        sys.path.append(str(root))
        name = ".".join(names)
        spec: Any = spec_from_file_location(f"_solver_{file.stem}" if name in sys.modules else name, file)
        if len(names) > 1 and all("." not in part for part in names):
            try:
                importlib.import_module(name.rpartition(".")[0])
            except ImportError as error:
                self.skipped.append(f"its package: {self._error_text(error)}")
            if getattr(sys.modules.get(name), "__file__", None) == str(file):
                return sys.modules[name]
        sys.modules[spec.name] = module = module_from_spec(spec)
        self._borrow(module, self._run(module))
        return module

    def _borrow(self, module: types.ModuleType, needed: set[str]) -> None:
        """Some scripts count on a neighbour having been run before them, as in a notebook, and import nothing."""
        for file in (each for folder in self._request["search"] for each in sorted(Path(folder).glob("*.py"))):
            if not (lacking := needed - vars(module).keys() - vars(builtins).keys()):
                return
            if offered := lacking & set(re.findall(r"(?m)^(?:def|class)\s+(\w+)", file.read_text("latin-1"))):
                neighbour = types.ModuleType(file.stem)
                vars(neighbour).update(vars(module), __file__=str(file), __name__=file.stem)
                with suppress(SyntaxError):
                    self._run(sys.modules.setdefault(f"_neighbour_{file.stem}", neighbour))
                vars(module).update({name: vars(neighbour)[name] for name in offered & vars(neighbour).keys()})

    def _run(self, module: types.ModuleType) -> set[str]:
        """Returns the global names that its functions read."""
        file = str(module.__file__)
        tree = ast.parse(Path(file).read_bytes(), file)
        whole = compile(tree, file, "exec", dont_inherit=True)
        flags, needed = whole.co_flags & __future__.annotations.compiler_flag, set(_globals_read(whole))
        is_neighbour, patient = file != self._request["file"], True
        for statement in _statements(tree, needed, module):
            nodes = list(ast.walk(statement))
            bound = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
            assigns = isinstance(statement, (ast.Assign, ast.AnnAssign)) and (is_neighbour or bound & needed)
            defines = any(isinstance(node, _DEFINITIONS) for node in nodes)
            if not (defines or assigns or patient):
                continue
            try:
                self._set_alarm(0 if defines else 15 * _DEMONSTRATION_SECONDS if assigns else _DEMONSTRATION_SECONDS)
                try:
                    exec(compile(ast.Module([statement], []), file, "exec", flags, dont_inherit=True), vars(module))
                finally:
                    self._set_alarm(0)
            except BaseException as error:
                too_slow = type(error).__name__ == "OutOfTime"
                patient = patient and not too_slow
                reason = "it took too long" if too_slow else self._error_text(error)
                self.skipped.append(f"{Path(file).name}:{statement.lineno}: {reason}")
        module.__doc__ = ast.get_docstring(tree)
        return needed

    def _divert_writes(self) -> None:
        """A script saves its plots and logs where it is run, over its author's. They go to the scratch folder."""
        real_open, scratch = builtins.open, Path(self._request["scratch"])
        homes = {Path.cwd(), *map(Path, self._request["search"])}
        written: dict[Path, Path] = {}

        def diverted_open(file: Any, mode: str = "r", *more: Any, **options: Any) -> Any:
            if isinstance(file, (str, os.PathLike)) and (written or set(mode) & set("wax")):
                path = Path(os.path.abspath(file))  # noqa: PTH100 (links are not to be followed)
                is_near = homes & set(path.parents) or not Path(file).is_absolute()
                is_cache = "__pycache__" in path.parts or any(part[0] == "." for part in path.parts[1:-1])
                if set(mode) & set("wax") and is_near and not is_cache and scratch not in path.parents:
                    written.setdefault(path, scratch / f"{len(written)}{path.suffix}")
                file = written.get(path, file)
            return real_open(file, mode, *more, **options)

        builtins.open = io.open = diverted_open


def _statements(tree: ast.Module, needed: set[str], module: types.ModuleType) -> Iterator[ast.stmt]:
    """The file's own; then, from the part that runs only as a script, what its functions would otherwise lack."""
    yield from tree.body
    for guard in tree.body:
        if isinstance(guard, ast.If) and "__main__" in ast.dump(guard.test):
            for statement in guard.body:
                targets = statement.targets if isinstance(statement, ast.Assign) else []
                lacking = {getattr(target, "id", "") for target in targets} & needed - vars(module).keys()
                if lacking or (
                    isinstance(statement, (ast.Import, ast.ImportFrom)) and _lacks(statement, needed, module)
                ):
                    yield statement


def _lacks(statement: ast.Import | ast.ImportFrom, needed: set[str], module: types.ModuleType) -> bool:
    return bool({alias.asname or alias.name for alias in statement.names} & needed - vars(module).keys())


def _globals_read(code: types.CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _globals_read(constant)
