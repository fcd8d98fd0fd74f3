"""solver.yaml: where a routine is and how it is called, for a person to read, correct or write."""

import re
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from lambertbench._adapters.location import Kind, Location, shown
from lambertbench._adapters.naming import as_routine, file_named, locate, locate_code, portable_spec, runnable
from lambertbench._adapters.routines.convention import Convention
from lambertbench._adapters.routines.result_paths import paths_of, steps
from lambertbench._adapters.routines.words import WORDS
from lambertbench._errors import Fault, FileError, Place
from lambertbench._suites.faults import Faults
from lambertbench._suites.text import decoded, read_bytes
from lambertbench._suites.tree import BOOLEANS, SOLVER_FILE, Items, Node, Pairs, compose, value_of
from lambertbench._suites.writing import on_one_line
from lambertbench.solvers._face import BadInputError

FORMAT_VERSION = 1
_MOST_BYTES = 2**20
_BOOLEANS = BOOLEANS | {"on": True, "off": False}
"""Stored solver files may use these two for a flag, while stored suites may use them as words."""
_Path = tuple[str | int, ...]


class _Head(BaseModel):
    model_config = ConfigDict(extra="ignore", populate_by_name=False)

    format_version: int = Field(FORMAT_VERSION, le=FORMAT_VERSION)
    name: str | None = None
    solver: str | None = None
    routine: str | None = None
    python: str | None = None
    program: str | None = None
    flags: str | None = None
    directory: str | None = None
    others: list[str] = Field([], alias="with")


_HEAD_KEYS = {field.alias or name for name, field in _Head.model_fields.items()}


def read_solver_file(path: Path) -> tuple[Location, str | None]:
    """Return the solver and its label, or raise FileError."""
    tree, content = _parsed(path)

    def refusal(faults: list[tuple[_Path, str]]) -> FileError:
        return FileError(Fault(Place(str(path), _line(tree, where)), cause) for where, cause in faults)

    rest = {key: value for key, value in content.items() if key not in _HEAD_KEYS}
    try:
        head = _Head.model_validate(content)
        if (head.solver is None) == (head.routine is None):
            hint = "; this looks like a suite" if "cases" in content else ""
            raise refusal([((), f"a solver file has either `routine` or `solver`{hint}")])
        if head.solver is not None and not rest:
            return _named_solver(head.solver, path), head.name
        convention = TypeAdapter(Convention).validate_python(rest) if rest else None
    except ValidationError as error:
        causes = {each["loc"][:3]: _explained(each) for each in error.errors()}
        raise refusal(list(causes.items())) from None
    try:
        location, others = locate_code(head.routine or "", path.parent), list[str | Path](head.others)
        if head.directory is not None:
            if location.kind is not Kind.COMMAND:
                raise refusal([(("directory",), "`directory` is only for a `command:` program")])
            location = replace(location, folder=file_named(head.directory, path.parent))
            if not location.folder.is_dir():
                raise refusal([(("directory",), f"there is no folder {head.directory}")])
            others = [file_named(each, path.parent.resolve()) for each in head.others]
        location = as_routine(location, others, head.python or head.program)
    except FileError:
        raise
    except BadInputError as error:
        raise refusal([(("routine",), str(error))]) from None
    if convention is None and not location.language.has_our_interface:
        raise refusal([((), "`arguments` and `results` are missing")])
    if convention and (faults := list(_faults(convention, location))):
        raise refusal(faults)
    return replace(location, text=location.spec(), flags=head.flags, convention=convention), head.name


def _named_solver(text: str, path: Path) -> Location:
    location = locate(text, path.parent)
    if location.kind is Kind.SOLVER_FILE:
        raise BadInputError(f"{path} names another solver file, {text}; use that one")
    return runnable(location)


def _parsed(path: Path) -> tuple[Node, dict[str, Any]]:
    faults = Faults(str(path))
    tree = compose(decoded(read_bytes(path, str(path), _MOST_BYTES), str(path)), faults, SOLVER_FILE)
    if not isinstance(tree, Pairs):
        faults.add(tree.line, "a solver file is a mapping with the key `routine`")
    faults.raise_any()
    return tree, value_of(tree, _BOOLEANS)


def _explained(error: Any) -> str:
    key = next((part for part in reversed(error["loc"]) if isinstance(part, str) and part.isidentifier()), "")
    if error["type"] == "unexpected_keyword_argument":
        return f"unknown key `{key}`"
    if key == "format_version":
        return "it was written by a later lambertbench; upgrade to read it"
    return (
        f"`{key}` is missing" if error["type"] == "missing" else f"`{key}`: {error['msg'][0].lower()}{error['msg'][1:]}"
    )


def _line(node: Node, where: _Path) -> int:
    for part in where:
        if isinstance(node, Pairs):
            node = node.get(str(part), node)
        elif isinstance(node, Items) and isinstance(part, int):
            node = node[part]
    return node.line


def _faults(convention: Convention, location: Location) -> Iterator[tuple[_Path, str]]:
    if not location.name:
        yield ("routine",), "it names no routine; write FILE:NAME"
    for needed in ("r1", "r2", "tof"):
        if not (convention.argument(needed) or convention.argument(f"{needed}x")):
            yield ("arguments",), f"no argument gets {needed}"
    if (convention.argument("mu") is None) == (convention.units.mu is None):
        yield ("arguments",), "either an argument gets mu, or `units` gives the `mu` that is fixed inside"
    for index, argument in enumerate(convention.arguments):
        keys = [*(argument.values or ()), *(argument.sign or ())]
        if unknown := [word for key in keys for word in key.split() if word not in WORDS]:
            yield ("arguments", index), f"{unknown[0]!r} is none of {', '.join(WORDS)}"
        if (argument.gets in ("direction", "path") and not argument.values) or {} in (argument.values, argument.sign):
            yield ("arguments", index), f"{argument.name} needs `values`, such as {{prograde: true, retrograde: false}}"
        forms = location.language.syntax.forms
        if argument.form and argument.form not in forms and not re.search(r"\{x?\}", argument.form):
            yield ("arguments", index), f"`form` is one of {', '.join(forms)}, or an expression round {{}}"
    if unknown := [word for word in convention.only if word not in WORDS]:
        yield ("only",), f"{unknown[0]!r} is none of {', '.join(WORDS)}"
    if convention.results is None:
        yield (), "`results` is missing"
    for key in ("results", "low", "high"):
        results = getattr(convention, key)
        if results and results.status and not convention.refusals.success:
            yield (key,), "a `status` needs its values for success, as in `refusals: {success: [0]}`"
        for path in paths_of(results):
            try:
                steps(path)
            except ValueError as error:
                yield (key,), str(error)
    for name, size in vars(convention.units).items():
        if size is not None and not (0 < size < float("inf") or (name == "time_step" and size == 0)):
            yield ("units", name), f"`{name}` must be a positive number"


def solver_file_text(solver: Location, label: str | None, folder: Path) -> str:
    """Write the text of a solver file that is to lie in `folder`."""
    head: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": label}
    if solver.is_plugin or solver.is_listed:
        return _flow(head | {"solver": portable_spec(solver, folder)})
    head |= {"routine": solver.spec(folder), solver.language.program_key: solver.program}
    if solver.command:  # it starts where it was named, and so its words stay as they are
        head |= {"routine": solver.spec(), "directory": shown(solver.folder, folder)}
    others = list(solver.others)
    if solver.module and _is_loose(solver):
        others.append(solver.folder)
    head |= {"flags": solver.flags, "with": [shown(other, folder) for other in dict.fromkeys(others)]}
    body = _plain(solver.convention) if solver.convention and not solver.command else {}
    arguments = "".join(f"  - {on_one_line(argument)}\n" for argument in body.pop("arguments", ()))
    return _flow(head) + (f"arguments:\n{arguments}" if arguments else "") + _flow(body)


def _is_loose(solver: Location) -> bool:
    top = str(solver.module).partition(".")[0]
    return (solver.folder / top).is_dir() or any(solver.folder.glob(f"{top}.*"))


def _flow(entries: dict[str, Any]) -> str:
    return "".join(f"{key}: {on_one_line(value)}\n" for key, value in entries.items() if value)


def _plain(value: Any) -> Any:
    """Turn it into lists and dicts, without the fields that have their defaults."""
    if is_dataclass(value):
        defaults = {f.name: f.default if f.default_factory is MISSING else f.default_factory() for f in fields(value)}
        return {name: _plain(getattr(value, name)) for name, usual in defaults.items() if getattr(value, name) != usual}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
