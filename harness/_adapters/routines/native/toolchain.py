"""How the sources of one compiled language are found, joined to our glue, and built."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lambertbench._adapters.routines.native.layout import Layout


@dataclass(frozen=True)
class Toolchain:
    variable: str
    """The environment variable that names the compiler, such as CC."""
    flags_variable: str
    compilers: tuple[str, ...]
    """They are looked for in this order. The last is the one that we ask the user to install."""
    link_rank: int
    """Of the languages in a build, that of the highest rank links it, since its compiler knows its own runtime."""

    glue_file: str
    glue: Callable[[Path, Sequence[Layout]], str]
    """This writes the glue for some routines of a source file."""
    definition: Callable[[str], str | None]
    """Given a symbol that the linker missed, this gives a pattern for its definition, if it can be of this language."""
    comment: str
    """A pattern that matches one comment."""
    comment_lines_below: int
    """How far below a routine's first line its description may reach."""
    shim_file: str
    shim_preamble: str
    """The lines by which a shim reaches `{source}`, and whatever goes before the shim's own function."""

    is_included: bool = True
    """Whether the glue includes the source, through C's preprocessor. Otherwise the source is compiled by itself."""
    ignores_case: bool = False
    modules_used: Callable[[str], Iterable[str]] | None = None
    """Given a source, this gives a pattern for the definition of each module that must be built before it."""
    flags: tuple[str, ...] = ()
    """They come before the user's, which may therefore undo them."""
    gnu_debugging_flags: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()
