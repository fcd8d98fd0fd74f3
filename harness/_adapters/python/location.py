"""How a worker process is to get hold of a plug-in."""

import hashlib
import sys
import sysconfig
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from lambertbench._adapters.projects.paths import CopyPaths
from lambertbench._adapters.python.declaration import Declaration, declaration_of
from lambertbench.solvers._face import BadInputError

ENTRY_POINT_GROUP = "lambertbench.solvers"


@dataclass(frozen=True)
class PluginLocation:
    """One of `file`, `module` and `pickled` says where the function is."""

    attribute: str
    file: Path | None = None
    module: str | None = None
    pickled: bytes | None = None
    declaration: Declaration | None = None
    """A callable's, since pickling a numba function drops its attributes."""
    search: tuple[str, ...] = ()
    """Folders that come before the import path."""

    def __str__(self) -> str:
        return f"function {self.attribute}" + ("" if self.pickled else f" of {self.file or self.module}")

    @property
    def name(self) -> str:
        return self.attribute

    def digest(self, code: "Code") -> str:
        return hashlib.sha256(repr((self.attribute, self.pickled, code)).encode()).hexdigest()

    def relocated(self, copy: CopyPaths) -> Self:
        """As it is found in a copy of its own files, where each has its path below the folder that it came from."""
        parts = self.file.parts[1:] if self.file else ()
        for file in (copy.root.joinpath(*parts[start:]) for start in range(len(parts))):
            if file.is_file():
                return replace(self, file=file, search=(str(file.parent), str(copy.root)))
        return replace(self, search=(str(copy.root),))


@dataclass(frozen=True)
class Code:
    """The code that a loaded plug-in brought in."""

    own_files: Mapping[str, bytes] = field(default_factory=dict)
    """What is not installed, by its path below the folder that it was imported from."""
    installed: str = ""
    """A digest of the rest, good for this machine only."""


def locate_spec(spec: str, folder: Path | None) -> PluginLocation:
    """`file.py:function` or `module:function`; a file or a loose module is looked for in `folder`."""
    home, _, attribute = (part.strip() for part in spec.rpartition(":"))
    if not home or not all(part.isidentifier() for part in attribute.split(".")):
        raise BadInputError(f"solver {spec!r} is not of the form file.py:function or module:function")
    if home.lower().endswith((".py", ".pickle")):
        file = file_named(home, folder).absolute()
        if not file.is_file():
            raise BadInputError(f"cannot load function {attribute} of {file}: there is no such file")
        if file.suffix == ".pickle":
            return PluginLocation(attribute, pickled=file.read_bytes())
        return PluginLocation(attribute, file=file, search=(str(file.parent),))
    folders = (Path.cwd(),) if folder is None else (folder.absolute(), Path.cwd())
    return PluginLocation(attribute, module=home, search=tuple(map(str, folders)))


def file_named(name: str, folder: Path | None) -> Path:
    file = Path(name)
    with suppress(RuntimeError):  # no such user
        file = file.expanduser()
    return (folder or Path()) / file


def locate_callable(function: Callable[..., Any]) -> PluginLocation:
    """The user's own code travels by value where it can, since a worker may be unable to import it."""
    import cloudpickle

    inner = getattr(function, "func", function)
    name = getattr(inner, "__name__", type(inner).__name__)
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    if module and module.__name__ != "__main__" and (file := getattr(module, "__file__", None)) and is_own(Path(file)):
        cloudpickle.register_pickle_by_value(module)
        try:
            return PluginLocation(name, pickled=cloudpickle.dumps(function), declaration=declaration_of(function))
        except Exception:  # it holds something such as a loaded library: importing the module afresh may still work
            pass
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return PluginLocation(name, pickled=cloudpickle.dumps(function), declaration=declaration_of(function))
    except Exception as error:
        raise BadInputError(
            f"cannot send function {name} to a worker process ({error}); put it in a file, and name it file.py:{name}"
        ) from None


def is_own(file: Path) -> bool:
    """Whether a file is the user's, and not Python's, an installed package's or lambertbench's."""
    if {"site-packages", "dist-packages"} & set(file.parts):
        return False
    packages = (
        module for name, module in tuple(sys.modules.items()) if name in ("lambertbench", "lambertbench.solvers")
    )
    homes = (sysconfig.get_path("stdlib"), *(package.__path__[0] for package in packages))
    return not any(file.is_relative_to(home) for home in homes)
