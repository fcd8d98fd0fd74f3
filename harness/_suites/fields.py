"""The kinds of value in a suite: how each is read from what was typed, and how the JSON Schema describes it."""

import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from lambertbench._core.problems import DIRECTIONS
from lambertbench._core.tolerance import Speed, Tolerance
from lambertbench._sources.bodies import BODIES
from lambertbench._suites import limits, numerals, units
from lambertbench._suites.checking import Validation, described
from lambertbench._suites.faults import quoted
from lambertbench._suites.model import Vector
from lambertbench._suites.text import UNREADABLE, UNREADABLE_CURE
from lambertbench._suites.tree import Node, Scalar
from lambertbench._suites.words import PATH_CODES, word_among

# A YAML 1.1 editor takes `1e-5` for a string, and a number may carry a unit.
_NUMERAL = {"type": ["number", "string"], "pattern": r"^\s*[-+−]?\.?[0-9]"}
NUMERIC, TEXT = WithJsonSchema(_NUMERAL), WithJsonSchema({"type": ["string", "number", "boolean"]})


def scalar(node: Node, wanted: str) -> Scalar:
    if not isinstance(node, Scalar):
        raise ValueError(f"must be {wanted}, not {described(node)}")
    if not node:
        raise ValueError("has no value")
    return node


def reads(wanted: str, parse: Callable[[Scalar], Any]) -> PlainValidator:
    return PlainValidator(lambda node: parse(scalar(node, wanted)))


def whole(least: int, most: int) -> PlainValidator:
    return reads("a whole number", lambda text: numerals.whole(text, least, most))


def between(least: float, most: float, advice: str = "") -> AfterValidator:
    def check(value: float) -> float:
        if not least <= value <= most:
            raise ValueError(f"must be from {least:g} to {most:g}, not {value:.15g}{advice}")
        return value

    return AfterValidator(check)


def one_of(words: Iterable[str]) -> tuple[PlainValidator, WithJsonSchema]:
    words = list(words)
    return reads("a word", lambda text: word_among(text, words)), WithJsonSchema({"enum": words})


def _measured(dimension: units.Dimension) -> PlainValidator:
    def parse(node: Node, info: "ValidationInfo[Validation]") -> float:
        text = scalar(node, dimension.name)
        value, has_unit = units.measure(text, dimension)
        (info.context.with_units if has_unit else info.context.bare).append(text)
        return value

    return PlainValidator(parse)


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError(f"must be positive, not {value:g}")
    return value


def tolerance_of(text: str) -> Tolerance:
    """Read a relative error, or a speed with its unit. A ValueError says what is wrong."""
    value, has_unit = units.measure(text, units.SPEED)
    _positive(value)
    if has_unit:
        return Speed(float(f"{min(1000 * value, 1e300):.15g}"))
    if value > 1:
        raise ValueError(f"must be from 0 to 1, not {value:.15g}; a speed needs its unit, as in `1 mm/s`")
    return value


def _name(text: Scalar) -> str:
    if len(text) > limits.NAME_CHARACTERS:
        raise ValueError(f"is longer than the limit of {limits.NAME_CHARACTERS} characters")
    if re.search(r"[\0-\x1f\x7f]", text):
        raise ValueError(f"{quoted(text)} holds a line break or another control character")
    if UNREADABLE in text:
        raise ValueError(UNREADABLE_CURE)
    return str(text)


def _listed(node: Node) -> Node:
    if not isinstance(node, list):
        raise ValueError(f"must be a list of two or three numbers, like [1, 0, 0], not {described(node)}")
    if len(node) not in (2, 3):
        raise ValueError(f"must have two or three components, not {len(node)}")
    return node


def _vector(components: list[float]) -> list[float]:
    if not any(components):
        raise ValueError("is the zero vector, which has no direction")
    return [*components, 0.0][:3]


def vector(components: list[float]) -> Vector:
    x, y, z = components
    return x, y, z


POSITIVE = AfterValidator(_positive)
_VECTOR = (
    BeforeValidator(_listed),
    AfterValidator(_vector),
    WithJsonSchema({"type": "array", "items": _NUMERAL, "minItems": 2, "maxItems": 3}),
)

Name = Annotated[str, reads("a name", _name), TEXT]
Text = Annotated[str, reads("text", str), TEXT]
Real = Annotated[float, reads("a number", numerals.real), NUMERIC]
RelativeError = Annotated[Real, POSITIVE, between(0, 1)]
ErrorOrSpeed = Annotated[Any, reads("a number or a speed", tolerance_of), NUMERIC]
Degrees = Annotated[
    float, reads("an angle", lambda text: numerals.real(re.sub(r"(?i) ?(°|deg|degrees)$", "", text))), NUMERIC
]
Revs = Annotated[int, whole(0, limits.REVOLUTIONS), NUMERIC]

Length = Annotated[float, _measured(units.LENGTH), NUMERIC]
Duration = Annotated[float, _measured(units.TIME), NUMERIC, POSITIVE]
Gravity = Annotated[float, _measured(units.GRAVITY), NUMERIC, POSITIVE]
Spin = Annotated[float, _measured(units.SPIN), NUMERIC]
Position = Annotated[list[Length], *_VECTOR]
Velocity = Annotated[list[Annotated[float, _measured(units.SPEED)]], *_VECTOR]
Pole = Annotated[list[Real], *_VECTOR]

Direction = Annotated[str, *one_of(DIRECTIONS)]
PathWord = Annotated[str, *one_of(PATH_CODES)]
BodyName = Annotated[str, *one_of(BODIES)]
