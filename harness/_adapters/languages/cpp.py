"""C++, which differs from C in its compiler and its exceptions. A header is taken for C++."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lambertbench._adapters.languages import c
from lambertbench._adapters.routines.native.layout import MESSAGE_BYTES, THREW, Layout


def _glue(source: Path, layouts: Sequence[Layout]) -> str:
    return c.glue_file(source, ["string.h", "exception", "string"], 'extern "C" ', map(_guarded_call, layouts))


def _guarded_call(layout: Layout) -> Iterator[str]:
    threw, most = f"lambertbench_stop(); lb_row[{THREW}] = 1;", MESSAGE_BYTES - 1
    yield "try {"
    yield from c.call_statements(layout, "{{}}", "auto")
    yield f"}} catch (const std::exception &lb_e) {{ {threw} strncpy(lb_message, lb_e.what(), {most});"
    yield f"}} catch (const char *lb_e) {{ {threw} strncpy(lb_message, lb_e, {most});"
    yield f"}} catch (...) {{ {threw} }}"


LANGUAGE = replace(
    c.LANGUAGE,
    name="C++",
    suffixes=(".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".h"),
    toolchain=replace(
        c.TOOLCHAIN,
        variable="CXX",
        flags_variable="CXXFLAGS",
        compilers=("c++", "clang++", "g++"),
        link_rank=1,
        glue_file="glue.cpp",
        glue=_glue,
        shim_file="shim.cpp",
        shim_preamble='#include "{source}"\n\nextern "C" ',
        flags=("-x", "c++"),
        gnu_debugging_flags=("-femit-class-debug-always",),
        libraries=("-lstdc++",),
    ),
)
