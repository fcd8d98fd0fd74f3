"""C, and the glue that C++ shares with it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lambertbench._adapters.routines.language import Language
from lambertbench._adapters.routines.native.declarations import Variable
from lambertbench._adapters.routines.native.layout import MOST_LISTED_REVS, ROOM, Layout, Slots, entry_name
from lambertbench._adapters.routines.native.routine import NativeRoutine
from lambertbench._adapters.routines.native.toolchain import Toolchain
from lambertbench._adapters.routines.syntax import COMPONENTS, Syntax


def _glue(source: Path, layouts: Sequence[Layout]) -> str:
    bodies = (call_statements(each, "; memset(&{name}, 0, sizeof {name})", "__auto_type") for each in layouts)
    return glue_file(source, ["string.h"], "", bodies)


def glue_file(source: Path, headers: Iterable[str], linkage: str, bodies: Iterable[Iterable[str]]) -> str:
    """It includes the source, so that static and inline functions are within reach."""
    lines = [
        "#define main lambertbench_main",
        f'#include "{source}"',
        *(f"#include <{header}>" for header in headers),
        f"{linkage}void lambertbench_start(void);",
        f"{linkage}void lambertbench_stop(void);",
        # The compiler must not move the work out from between the two readings of the clock.
        '#define LAMBERTBENCH_PIN(x) __asm__ volatile("" : : "r"(&(x)) : "memory")',
    ]
    for index, body in enumerate(bodies):
        lines += [f"{linkage}void {entry_name(index)}(double *lb_row, char *lb_message) {{", *body, "}"]
    return "\n".join(lines) + "\n"


def call_statements(layout: Layout, zeroed: str, inferred: str) -> Iterator[str]:
    """`zeroed` ends the declaration of the variable `{name}`, and `inferred` is the keyword for an inferred type."""
    declaration, passed, stores = layout.declaration, [], list[str]()
    for index, variable in enumerate(declaration.parameters):
        name, shape, slots = f"lb_{index}", variable.shape, layout.variables[variable.name]
        is_row = shape.kind == "array" or (shape.kind == "text" and variable.by_pointer)
        if shape.kind == "pointer":
            yield f"static {variable.spelling} {name}_room[64]; {variable.spelling} *{name} = {name}_room;"
            passed.append(f"&{name}")
            continue
        if is_row and variable.by_pointer:
            yield f"static {variable.spelling} {name}[{ROOM}];"
            passed.append(
                f"{name}" if shape.element is None or shape.element.kind != "array" else _as_rows(name, variable)
            )
        else:
            bounds = f"[{shape.count}]" if is_row else ""
            yield f"{variable.spelling} {name}{bounds}{zeroed.format(name=name)};"
            passed.append(f"&{name}" if variable.by_pointer else name)
        yield from _moves(slots, f"(char *)&{name}", store=False)
        stores += _moves(slots, f"(char *)&{name}", store=True)
    pins = "".join(f"LAMBERTBENCH_PIN(lb_{index}); " for index in range(len(passed)))
    call = f"{declaration.name}({', '.join(passed)})"
    if result := declaration.result:
        call = f"{inferred} lb_result = {call}; LAMBERTBENCH_PIN(lb_result)"
        slots = layout.variables["result"]
        if result.by_pointer:
            stores += ["if (lb_result) {", *_moves(slots, "(char *)lb_result", store=True), "}"]
        else:
            stores += _moves(slots, "(char *)&lb_result", store=True)
    yield f"lambertbench_start(); {pins}{call}; {pins}lambertbench_stop();"
    yield from stores


def _as_rows(name: str, variable: Variable) -> str:
    assert variable.shape.element
    return f"({variable.spelling} (*)[{variable.shape.element.count}]){name}"


def _moves(slots: Slots, address: str, store: bool) -> Iterator[str]:
    """Copy a value to or from its slots. It goes by address, which reaches private members too."""
    shape, slot = slots.shape, f"lb_row[{slots.first}]"
    if shape.kind == "record":
        for (_, offset, _), part in zip(shape.members, slots.parts, strict=True):
            yield from _moves(part, f"{address} + {offset}", store)
    elif shape.kind == "array":
        for index, part in enumerate(slots.parts):
            yield from _moves(part, f"{address} + {index * part.shape.size}", store)
    elif shape.kind == "vector":
        vector = f"(*({shape.spelling} *)({address}))"
        yield f"{slot} = {vector}.size();" if store else f"{vector}.resize({slot});"
        for index, part in enumerate(slots.parts):
            yield from (
                f"if ({vector}.size() > {index}) {{",
                *_moves(part, f"(char *)&{vector}[{index}]", store),
                "}",
            )
    elif shape.spelling == "std::string":
        text, each = f"(*(std::string *)({address}))", f"(&{slot})[lb_k]"
        move = f"{each} = lb_k < {text}.size() ? {text}[lb_k] : 0" if store else f"if ({each}) {text} += (char){each}"
        yield f"for (size_t lb_k = 0; lb_k < {slots.text_length}; lb_k++) {move};"
    elif shape.kind == "text":
        letter, each = f"((char *)({address}))[lb_k]", f"(&{slot})[lb_k]"
        move = f"{each} = {letter}" if store else f"{letter} = {each}"
        yield f"for (int lb_k = 0; lb_k < {slots.text_length}; lb_k++) {move};"
    else:
        place = f"*({shape.spelling} *)({address})"
        yield f"{slot} = {place};" if store else f"{place} = ({shape.spelling}){slot};"


def _definition(symbol: str) -> str | None:
    if symbol.endswith("_"):  # it is Fortran's
        return None
    name = re.escape(symbol.strip().rpartition("::")[2])
    function = rf"^[^\n;=(]*[\w*&>:]\s*\b{name}\s*\([^;{{}}]*\)[^;{{}}]*\{{"
    variable = rf"^(?!extern|return)\w[^\n;(=]*\b{name}\b[^\n;(]*[=;]"
    return f"(?m){function}|{variable}"


TOOLCHAIN = Toolchain(
    variable="CC",
    flags_variable="CFLAGS",
    compilers=("cc", "clang", "gcc"),
    link_rank=0,
    glue_file="glue.c",
    glue=_glue,
    definition=_definition,
    comment=r"(?s:/\*.*?\*/)|//.*",
    comment_lines_below=2,
    shim_file="shim.c",
    shim_preamble='#include "{source}"\n\n',
)
LANGUAGE = Language(
    name="C",
    suffixes=(".c",),
    routine=NativeRoutine,
    syntax=Syntax(
        constants=("true", "false", "NULL"), forms={"array": f"{{{COMPONENTS}}}"}, gap="0", passes_outputs_by_name=True
    ),
    toolchain=TOOLCHAIN,
    has_our_interface=True,
    most_listed_revs=MOST_LISTED_REVS,
)
