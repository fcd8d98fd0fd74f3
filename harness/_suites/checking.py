"""Checking a part of the tree against its keys, with pydantic's errors turned into faults on lines."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator
from pydantic_core import ErrorDetails

from lambertbench._suites.faults import Faults, advice, nearest, quoted
from lambertbench._suites.tree import Items, Node, Pairs, Scalar
from lambertbench._suites.words import SYNONYMS


@dataclass
class Validation:
    """What the validators learn on the way."""

    faults: Faults
    bare: list[Scalar] = field(default_factory=list)
    with_units: list[Scalar] = field(default_factory=list)
    slips: dict[tuple[int, int | str], str] = field(default_factory=dict)
    """A misspelt key, by the identity of its mapping and the key that it was read as."""


class Keys(BaseModel):
    """A mapping of a suite. Its docstring and its fields' are what an editor shows."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    noun: ClassVar[str] = "this mapping"

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, node: Node, info: "ValidationInfo[Validation]") -> dict[str, Node]:
        fields = {details.alias or name: details for name, details in cls.model_fields.items()}
        if not isinstance(node, Pairs):
            raise ValueError(f"must be a mapping with the keys {', '.join(fields)}, not {described(node)}")
        known = {key: value for key, value in node.items() if key in fields}
        for key in [key for key in node if key not in fields and not cls.ignores(key, node[key])]:
            meant = SYNONYMS[key] if SYNONYMS.get(key) in fields else nearest(key, fields)
            cause = f"unknown key {quoted(node.typed[key])} in {cls.noun}; {advice(meant or key, fields)}"
            if ":" in key:
                cause = f"unknown key {quoted(node.typed[key])} in {cls.noun}; put a space after the colon"
            info.context.faults.add(node.typed[key].line, cause)
            if meant and meant not in known and fields[meant].is_required():
                known[meant] = node[key]  # so that one slip is one fault
                info.context.slips[id(node), meant] = key
        return {key: value for key, value in known.items() if not (is_null(value) and fields[key].default is None)}

    @classmethod
    def ignores(cls, key: str, value: Node) -> bool:
        return False


K = TypeVar("K", bound=Keys)


def checked(keys: type[K], node: Node, validation: Validation) -> K | None:
    """Give None if the node cannot be read, and then the faults say why."""
    try:
        return keys.model_validate(node, context=validation)
    except ValidationError as error:
        for details in error.errors(include_url=False):
            validation.faults.add(*_explained(details, node, keys.noun, validation))
        return None


def _explained(details: ErrorDetails, node: Node, noun: str, validation: Validation) -> tuple[int, str]:
    line, names = node.line, []
    for step in details["loc"]:
        step = validation.slips.get((id(node), step), step)
        if isinstance(node, Pairs) and isinstance(step, str) and step in node:
            key, node = node.typed[step], node[step]
            line = key.line
            names.append(step)
        elif isinstance(node, Items) and isinstance(step, int):
            node = node[step]
            line = max(line, node.line)
    subject = ".".join(names)
    if details["type"] == "missing":
        return line, f"{f'`{subject}`' if subject else noun} needs the key `{details['loc'][-1]}`"
    if details["type"] == "list_type":
        cause = f"must be a list, not {described(node)}"
    else:
        cause = str(details.get("ctx", {}).get("error", details["msg"]))
    return line, f"{subject or noun}{' ' if cause.startswith(('must', 'has', 'needs', 'is ')) else ': '}{cause}"


def is_null(node: Any) -> bool:
    return isinstance(node, Scalar) and node.is_null


def described(node: Node) -> str:
    if isinstance(node, Scalar):
        return quoted(node) if node else "nothing"
    return "a list" if isinstance(node, Items) else "a mapping"
