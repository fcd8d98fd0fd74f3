"""Getting a plug-in into a worker, and finding which code came with it."""

import ctypes
import gc
import importlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from lambertbench._adapters.code import Code, code_in, is_own
from lambertbench._adapters.location import Location
from lambertbench.solvers._face import BadInputError


def pickled(function: Callable[..., Any]) -> tuple[str, bytes]:
    """Return its name and its pickle. The user's own code goes by value, since a worker may be unable to import it."""
    import cloudpickle

    inner = getattr(function, "func", function)
    name = getattr(inner, "__name__", type(inner).__name__)
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    if module and module.__name__ != "__main__" and (file := getattr(module, "__file__", None)) and is_own(Path(file)):
        cloudpickle.register_pickle_by_value(module)
        try:
            # If it holds something such as a loaded library, importing the module afresh may still work.
            with suppress(Exception):
                return name, cloudpickle.dumps(function)
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return name, cloudpickle.dumps(function)
    except Exception as error:
        raise BadInputError(
            f"cannot send function {name} to a worker process ({error}); put it in a file, and name it file.py:{name}"
        ) from None


def load(location: Location) -> Callable[..., Any]:
    sys.path[:0] = map(str, location.others)
    # Python trusts a .pyc by its source's size and second, so one would hide an edit made right after a run.
    sys.dont_write_bytecode = True
    if location.pickled is not None:
        function = pickle.loads(location.pickled)
    else:
        module = _run_file(location.file) if location.file else importlib.import_module(location.module or "")
        function = reduce(getattr, str(location.name).split("."), module)
    if not callable(function):
        raise TypeError(f"it is a {type(function).__name__}, not a function")
    loaded: Callable[..., Any] = function
    return loaded


def _run_file(file: Path) -> ModuleType:
    """Import a file, as part of its package if it has one, so that relative imports work."""
    names, root = [file.stem], file.parent
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        names, root = [root.name, *names], root.parent
    sys.path.append(str(root))
    name = ".".join(names)
    spec = spec_from_file_location(f"_plugin_{file.stem}" if name in sys.modules else name, file)
    if spec is None:
        raise ImportError("it is not a Python file")
    sys.modules[spec.name] = module = module_from_spec(spec)
    exec(compile(file.read_bytes(), file, "exec"), vars(module))
    return module


def loaded_code() -> Code:
    """Read every module and ctypes library in this process."""
    depths = {}
    for name, module in tuple(sys.modules.items()):
        if type(module) is ModuleType and isinstance(file := vars(module).get("__file__"), str):
            depths[file] = name.count(".") + 1 + Path(file).name.startswith("__init__.")
    roots = {Path(*Path(file).absolute().parts[:-depth]) for file, depth in depths.items()}
    roots = {root.resolve() for root in roots}
    for library in gc.get_objects():
        if issubclass(type(library), ctypes.CDLL):  # it keeps its place below the modules, which look for it there
            path = Path(str(library._name))
            path = path.parent.resolve() / path.name
            below = (len(path.parts) - len(root.parts) for root in roots if root in path.parents)
            depths.setdefault(str(path), min(below, default=1))
    paths = {Path(file).absolute(): depth for file, depth in depths.items()}
    return code_in({path: "/".join(path.parts[1:][-depth:]) for path, depth in paths.items()}, is_own)


def version_of(function: Callable[..., Any]) -> str | None:
    package = sys.modules.get((getattr(function, "__module__", None) or "").partition(".")[0])
    version = getattr(package, "__version__", None)
    return version if isinstance(version, str) else None
