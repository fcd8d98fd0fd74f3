"""Importing a script that was written to be run: its demonstrations, plots and questions must not keep its solver out.

The user's own files are run a statement at a time, and one that fails is skipped and reported. They are taken from the
private copy, wherever the import path leads. Installed packages are imported as usual.
"""

from __future__ import annotations
import __future__

import ast
import builtins
import dis
import functools
import importlib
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
        self._root = request["root"] and Path(request["root"])
        self.skipped: list[str] = []
        self.borrowed: list[str] = []
        """Where names came from that the file's functions read, and that importing it does not define."""
        self.may_ask = False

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
        if name.partition(".")[0] == "lambertbench":  # ours is no script
            return None
        folders = [each for folder in (sys.path if path is None else path) for each in self._copy_first(str(folder))]
        spec = PathFinder.find_spec(name, folders)
        if spec and isinstance(spec.loader, SourceFileLoader) and self._is_own(Path(spec.loader.path)):
            self._check_copied(Path(spec.loader.path))
            spec.loader.exec_module = self._run  # type: ignore[method-assign, assignment]
        return spec

    def _copy_first(self, entry: str) -> tuple[str, ...]:
        """A folder of the import path as it is in the private copy, and then as it is on the user's disk."""
        return self._both_places(os.path.abspath(entry)) if self._root else (entry,)  # noqa: PTH100 (follows no link)

    @functools.lru_cache(maxsize=None)  # noqa: B019 (there is one importer, for the life of the process)
    def _both_places(self, entry: str) -> tuple[str, ...]:
        folder = Path(entry)
        if folder == self._root or self._root in folder.parents:
            return entry, str(Path(folder.anchor, folder.relative_to(self._root)))
        return (str(self._root.joinpath(*folder.parts[1:])), entry) if self._is_own(folder / "module") else (entry,)

    def _check_copied(self, file: Path) -> None:
        """A module of the user's that is run where it lies could write there. So it is copied, and we start again."""
        if self._root and self._root not in file.parents:
            with Path(self._request["missed"]).open("a", encoding="utf-8") as missed:
                missed.write(f'cannot find "{self._root.joinpath(*file.parts[1:])}"\n')
            raise ImportError(f"{file} is not in the private copy")

    def _is_own(self, file: Path) -> bool:
        if {"site-packages", "dist-packages"} & set(file.parts) or self._homes & set(file.parents):
            return False
        return not any(Path(folder) in file.parents for folder in self._request["installed"])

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
                for name in sorted(offered & vars(neighbour).keys()):
                    vars(module)[name] = vars(neighbour)[name]
                    self.borrowed.append(f"`{name}` from {file.name}")

    def _run(self, module: types.ModuleType) -> set[str]:
        """Returns the global names that its functions read."""
        file = str(module.__file__)
        tree = ast.parse(Path(file).read_bytes(), file)
        whole = compile(tree, file, "exec", dont_inherit=True)
        flags, needed = whole.co_flags & __future__.annotations.compiler_flag, set(_globals_read(whole))
        is_neighbour, patient = file != self._request["file"], True
        self.may_ask = self.may_ask or "input" in needed
        for statement in _statements(tree, needed, module):
            place = f"{Path(file).name}:{statement.lineno}"
            nodes = list(ast.walk(statement))
            bound = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
            assigns = isinstance(statement, (ast.Assign, ast.AnnAssign)) and (is_neighbour or bound & needed)
            defines = any(isinstance(node, _DEFINITIONS) for node in nodes)
            if not (defines or assigns or patient):
                if not _is_main_guard(statement):
                    self.skipped.append(f"{place}: an earlier statement took too long")
                continue
            if statement not in tree.body:
                self.borrowed += [f"`{name}` from the main block at {place}" for name in sorted(bound & needed)]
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
                self.skipped.append(f"{place}: {reason}")
        module.__doc__ = ast.get_docstring(tree)
        return needed


def _statements(tree: ast.Module, needed: set[str], module: types.ModuleType) -> Iterator[ast.stmt]:
    """The file's own; then, from the part that runs only as a script, what its functions would otherwise lack."""
    yield from tree.body
    for guard in tree.body:
        if isinstance(guard, ast.If) and _is_main_guard(guard):
            for statement in guard.body:
                targets = statement.targets if isinstance(statement, ast.Assign) else []
                lacking = {getattr(target, "id", "") for target in targets} & needed - vars(module).keys()
                if lacking or (
                    isinstance(statement, (ast.Import, ast.ImportFrom)) and _lacks(statement, needed, module)
                ):
                    yield statement


def _is_main_guard(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and "__main__" in ast.dump(statement.test)


def _lacks(statement: ast.Import | ast.ImportFrom, needed: set[str], module: types.ModuleType) -> bool:
    return bool({alias.asname or alias.name for alias in statement.names} & needed - vars(module).keys())


def _globals_read(code: types.CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _globals_read(constant)
