"""All that the harness knows of one language. No other code asks which language a solver is in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lambertbench._adapters.routines.convention import Value
from lambertbench._adapters.routines.routine import Routine
from lambertbench._adapters.routines.syntax import Syntax

if TYPE_CHECKING:
    from lambertbench._adapters.routines.native.toolchain import Toolchain


@dataclass(frozen=True, eq=False)
class Language:
    name: str
    """It is for messages alone."""
    suffixes: tuple[str, ...]
    routine: type[Routine]
    """This loads a file of the language in a worker, and calls its routines."""
    syntax: Syntax
    toolchain: Toolchain | None = None
    """A compiled language has one."""

    program_key: str = "program"
    """The key under which a solver file names the interpreter or compiler."""
    has_our_interface: bool = False
    """Whether a routine may keep an interface of ours, and so can be run before its call is learnt."""
    lists_its_routines: bool = True
    """Whether a file can be named without one of its routines."""

    least_timeout: float = 0.5
    """The fewest seconds that a check allows for a call. They are few, since many solvers hang on hard problems."""
    trial_timeout: float | None = None
    """The seconds allowed for a call while it is learnt. By default they follow the routine's own speed."""

    first_routine_is_main: bool = False
    """Whether a file stands for its first routine, and the others are that one's helpers."""
    flags_are_numbers: bool = False
    """Whether 0, 1 and -1 are likelier values for a flag than true and false."""
    log_files: tuple[Value, ...] = (6,)
    """What to try for a parameter that is a file to print to. Unit 6 is Fortran's standard output."""
    log_names: tuple[Value, ...] = ("log.txt",)
    """What to try where that parameter is declared as a text."""
    duration_form: str | None = None
    """How the language's own type for a span of time is made from seconds."""
    most_listed_revs: int | None = None
    """The most revolutions whose solutions can be read from a list of all of them."""
    cure_for_missing_code: str = "--with names its file"
