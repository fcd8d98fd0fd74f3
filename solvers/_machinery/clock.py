"""The system's monotonic clock, as compiled code reads it: `nanoseconds(clock_address())`. It needs no GIL."""

import ctypes
import sys
import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from lambertbench.solvers._machinery.native import call_address

_INT, _WORD = ir.IntType(32), ir.IntType(64)

if sys.platform == "win32":
    _FUNCTION = ctypes.windll.kernel32.QueryPerformanceCounter

    def _read(builder: Any, address: Any, words: Any) -> Any:
        call_address(builder, address, _INT, [words])
        tick = ir.DoubleType()(1e9 * time.get_clock_info("perf_counter").resolution)
        return builder.fptosi(builder.fmul(builder.sitofp(builder.load(words), tick.type), tick), _WORD)

else:
    _FUNCTION = ctypes.CDLL(None).clock_gettime
    # On macOS the plain monotonic clock counts whole microseconds.
    _CLOCK = time.CLOCK_MONOTONIC_RAW if sys.platform == "darwin" else time.CLOCK_MONOTONIC

    def _read(builder: Any, address: Any, words: Any) -> Any:
        call_address(builder, address, _INT, [_INT(_CLOCK), words])
        seconds, fraction = builder.load(words), builder.load(builder.gep(words, [_WORD(1)]))
        return builder.add(builder.mul(seconds, _WORD(10**9)), fraction)


def clock_address() -> int:
    return ctypes.cast(_FUNCTION, ctypes.c_void_p).value or 0


def _nanoseconds(typing: Any, clock: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():  # anywhere else, each pass of a loop would take more of the stack
            words = builder.alloca(_WORD, 2)
        return _read(builder, arguments[0], words)

    return types.int64(types.intp), generate


nanoseconds = intrinsic(_nanoseconds)
