"""A built library that exports our C interface. It is called through a few lines of C of our own."""

import ctypes
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lambertbench._adapters.languages import c
from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.routines.native.build import HERE
from lambertbench._adapters.routines.native.routine import NativeRoutine
from lambertbench._adapters.routines.signature import Contents
from lambertbench._adapters.workers.shared_buffer import SharedBuffer
from lambertbench.solvers._face import BadInputError


class LibraryRoutine(NativeRoutine):
    def __init__(self, location: Location, buffer: SharedBuffer) -> None:
        caller = Location(Kind.FILE, name="lambertbench_entry", file=HERE / "library.c")
        super().__init__(location, buffer, caller)
        try:
            self._target = getattr(ctypes.CDLL(str(location.file)), location.name or "")
        except (OSError, AttributeError) as error:
            raise BadInputError(str(error)) from None
        address = ctypes.cast(self._target, ctypes.c_void_p).value
        ctypes.c_void_p.in_dll(self.library, "lambertbench_target").value = address
        self.contents = Contents(self.contents.signatures)  # our compiler is not its version

    @classmethod
    def sources(cls, location: Location) -> Iterable[Path]:
        return filter(None, [location.file])


LANGUAGE = replace(
    c.LANGUAGE,
    name="a library",
    suffixes=(".so", ".dylib"),
    routine=LibraryRoutine,
    toolchain=None,
    lists_its_routines=False,
)
