"""Fortran, in fixed or free form."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.native.declarations import Shape
from lambertbench._adapters.routines.native.layout import MOST_LISTED_REVS, ROOM, Layout, Slots, entry_name
from lambertbench._adapters.routines.native.routine import NativeRoutine
from lambertbench._adapters.routines.native.toolchain import Toolchain
from lambertbench._adapters.routines.syntax import Syntax, real_text

_USE = re.compile(r"(?im)^\s*use\b\s*(?:,\s*non_intrinsic\s*)?(?:::)?\s*(\w+)")
_DECLARATIONS = """\
implicit none
real(8) :: lb_row(0:*)
character :: lb_message(*)
integer :: lb_k
interface
subroutine lambertbench_start() bind(c)
end subroutine
subroutine lambertbench_stop() bind(c)
end subroutine
end interface"""


def _glue(_source: Path, layouts: Sequence[Layout]) -> str:
    return "".join(f"{line}\n" for index, layout in enumerate(layouts) for line in _entry(index, layout))


def _entry(index: int, layout: Layout) -> Iterator[str]:
    declaration, result = layout.declaration, layout.declaration.result
    passed = {f"lb_{k}": each for k, each in enumerate(declaration.parameters)}
    every = passed | ({"lb_result": result} if result else {})
    yield f"subroutine {entry_name(index)}(lb_row, lb_message) bind(c)"
    if declaration.module:
        yield f"use {declaration.module}"
    yield _DECLARATIONS
    if result and not declaration.module:
        yield f"{_type(result.shape)}, external :: {declaration.name}"
    for name, each in every.items():
        bounds = f"({each.shape.count or ROOM})" if each.shape.kind == "array" else ""
        if each.shape.kind == "vector" and each.shape.element:
            bounds = "(:, :)" if each.shape.element.element else "(:)"
        yield f"{_type(each.shape)}, {'allocatable' if ':' in bounds else 'save'}, target :: {name}{bounds}"
    for name, each in passed.items():
        yield from _moves(layout.variables[each.name], name, store=False)
    call = f"{declaration.name}({', '.join(passed)})"
    if result and result.shape.kind == "array":
        call = f"reshape([real({call}, 8)], [{result.shape.count}], [0d0])"
    yield "call lambertbench_start()"
    yield f"lb_result = {call}" if result else f"call {call}"
    yield "call lambertbench_stop()"
    for name, each in every.items():
        yield from _moves(layout.variables[each.name], name, store=True)
    yield "end subroutine"


def _type(shape: Shape) -> str:
    if shape.element:
        return _type(shape.element)
    if shape.kind in ("text", "character"):
        return f"character(len={shape.count or (1 if shape.kind == 'character' else 64)})"
    return f"type({shape.spelling})" if shape.kind == "record" else shape.spelling


def _moves(slots: Slots, name: str, store: bool) -> Iterator[str]:
    shape, slot = slots.shape, f"lb_row({slots.first})"
    if shape.kind == "vector":  # an allocatable result, of numbers or of columns of three
        numbers, width = list(slots.numbers()), len(list(slots.parts[0].numbers()))
        if store:
            yield from (f"{slot} = 0", f"if (allocated({name})) then", f"{slot} = size({name}) / {width}")
            span = f"lb_row({numbers[0].first}:{numbers[-1].first})"
            yield f"{span} = reshape([real({name}, 8)], [{len(numbers)}], [0d0])"
            yield "end if"
    elif slots.parts:
        suffixes = [f"%{member}" for member, _, _ in shape.members] or [f"({k + 1})" for k in range(len(slots.parts))]
        for suffix, part in zip(suffixes, slots.parts, strict=True):
            yield from _moves(part, name + suffix, store)
    elif shape.kind in ("text", "character"):
        letter, slot = f"{name}(lb_k:lb_k)", f"lb_row({slots.first - 1} + lb_k)"
        if not store:
            yield f"{name} = ''"
        yield f"do lb_k = 1, {slots.text_length if shape.kind == 'text' else 1}"
        yield f"{slot} = iachar({letter})" if store else f"{letter} = achar(max(int({slot}), 32))"
        yield "end do"
    elif shape.kind == "boolean":
        yield f"{slot} = merge(1, 0, {name})" if store else f"{name} = {slot} /= 0"
    else:
        yield f"{slot} = {name}" if store else f"{name} = {slot}"


def _definition(symbol: str) -> str | None:
    if not symbol.endswith("_"):
        return None
    return rf"(?im)^(?![c*]\s|\s*(!|end))[^!\n]*\b(subroutine|function|entry)\s+{re.escape(symbol[:-1])}\b"


def _modules_used(source: str) -> list[str]:
    return [rf"(?im)^\s*module\s+{module}\s*(!.*)?$" for module in dict.fromkeys(_USE.findall(source))]


def _real(number: float) -> str:
    """Without a `d`, a constant would be of single precision."""
    text = real_text(number)
    if text.endswith(")"):
        return text
    return text.replace("e", "d") if "e" in text else f"{text}d0"


LANGUAGE = Language(
    name="Fortran",
    suffixes=(".f", ".for", ".ftn", ".f77", ".f90", ".f95", ".f03", ".f08"),
    routine=NativeRoutine,
    syntax=Syntax(
        constants=(".true.", ".false.", "0"),
        forms={"array": "{}"},
        text=repr,
        real=_real,
        gap="0",
        statement="call {}",
        passes_outputs_by_name=True,
    ),
    toolchain=Toolchain(
        variable="FC",
        flags_variable="FFLAGS",
        compilers=("gfortran",),
        link_rank=2,
        glue_file="glue.f90",
        glue=_glue,
        definition=_definition,
        comment=r"(?im)!.*|^[c*].*",
        comment_lines_below=40,
        shim_file="shim.c",
        shim_preamble="/* Declare here a routine of yours that has bind(c). */\n\n",
        is_included=False,
        ignores_case=True,
        modules_used=_modules_used,
        flags=("-ffree-line-length-none", "-std=legacy"),
    ),
    has_our_interface=True,
    most_listed_revs=MOST_LISTED_REVS,
)
