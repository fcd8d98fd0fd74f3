"""Where each number of a routine's parameters and result stands in a row of doubles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from lambertbench._adapters.routines.native.declarations import Prototype, Shape

SECONDS, PRINTED, THREW = range(3)
"""The first slots, which the loop and the glue fill."""
MOST_LISTED_REVS = 5
"""The solutions for this many revolutions fit in the slots of a list. More would make every row longer."""
VECTOR_SLOTS = 2 * MOST_LISTED_REVS + 1
ARRAY_SLOTS = 3 * VECTOR_SLOTS
TEXT_SLOTS = 16
"""This holds any word for a direction or a path."""
ROOM = 65_536
"""An array of unknown length gets this many elements, since a solver may write every solution into it."""
MESSAGE_BYTES = 200
"""The glue may write this much about an exception. The loop has the same figure."""


def entry_name(index: int) -> str:
    return f"lambertbench_call_{index}"


@dataclass(frozen=True)
class Slots:
    """The slots of one value. A number has `first` alone. A text starts there, and a vector has its size there."""

    shape: Shape
    first: int
    parts: tuple["Slots", ...] = ()

    def numbers(self) -> Iterator["Slots"]:
        if self.shape.kind in ("real", "integer", "boolean", "character"):
            yield self
        for part in self.parts:
            yield from part.numbers()

    @property
    def text_length(self) -> int:
        return min(self.shape.count or TEXT_SLOTS, TEXT_SLOTS)

    def value(self, row: Sequence[float]) -> Any:
        """Read it from a row, as lists, dicts and plain values."""
        kind, number = self.shape.kind, row[self.first] if self.first < len(row) else 0
        if kind in ("text", "character"):
            codes = row[self.first : self.first + (self.text_length if kind == "text" else 1)]
            return bytes(int(code) % 256 for code in codes).partition(b"\0")[0].decode("latin-1").strip()
        if kind == "pointer":
            return None
        if kind in ("integer", "boolean"):
            return int(number) if kind == "integer" else bool(number)
        if kind == "real":
            return number
        parts = self.parts[: int(number)] if kind == "vector" else self.parts
        return self._composed([part.value(row) for part in parts])

    def places(self) -> Any:
        """Return the same make as its value, with each number's slot in its place."""
        return self._composed([part.places() for part in self.parts]) if self.parts else self.first

    def _composed(self, values: list[Any]) -> Any:
        if self.shape.kind != "record":
            return values
        names = [name for name, _, _ in self.shape.members]
        return values[0] if len(values) == 1 else dict(zip(names, values, strict=True))  # such as std::array


@dataclass(frozen=True)
class Layout:
    declaration: Prototype
    variables: dict[str, Slots]
    width: int

    @classmethod
    def of(cls, declaration: Prototype) -> "Layout":
        free = count(THREW + 1)

        def allotted(shape: Shape, most: int) -> Slots:
            if shape.kind == "record":
                return Slots(shape, -1, tuple(allotted(member, ARRAY_SLOTS) for _, _, member in shape.members))
            if shape.element is None:
                slots = Slots(shape, next(free))
                for _ in range(slots.text_length - 1 if shape.kind == "text" else 0):
                    next(free)
                return slots
            first = next(free) if shape.kind == "vector" else -1
            usual = most if shape.kind == "array" and shape.element.element is None else VECTOR_SLOTS
            return Slots(
                shape, first, tuple(allotted(shape.element, 3) for _ in range(min(shape.count or usual, ARRAY_SLOTS)))
            )

        every = [*declaration.parameters, *filter(None, [declaration.result])]
        variables = {each.name: allotted(each.shape, 3 if each.is_constant else ARRAY_SLOTS) for each in every}
        return cls(declaration, variables, next(free))
