"""A block of named tuples on the stack, stored a field at a time, so that a loop over them reads whole vectors."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar, get_args, get_type_hints

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.extending import intrinsic

from lambertbench.solvers._machinery.kernel import inlined

LANES = 64
"""The problems in a block: enough to fill many vectors, and few enough for all stages to stay in the first cache."""
Kind = TypeVar("Kind")

_CACHE_LINE = 64
_WORD = ir.IntType(64)


def _example_of(kind: Any) -> Any:
    """Make a value of an annotated type: a number, a tuple or a named tuple."""
    if kind in (float, int, bool):
        return kind()
    if parts := get_args(kind):
        return tuple(map(_example_of, parts))
    return kind(*map(_example_of, get_type_hints(kind).values()))


def _leaves(kind: Any, path: tuple[int, ...] = ()) -> Iterator[tuple[Any, list[int]]]:
    """Yield the type of each number in a nested tuple, and the indices that lead to it."""
    if isinstance(kind, types.BaseTuple):
        for index, part in enumerate(kind):
            yield from _leaves(part, (*path, index))
    else:
        yield kind, list(path)


def _cells(builder: Any, kind: Any, block: Any, lane: Any) -> Iterator[tuple[Any, list[int], Any]]:
    """Yield each leaf with its address. A flag takes a whole word, like the numbers that it chooses between."""
    for field, (leaf, path) in enumerate(_leaves(kind)):
        words = builder.bitcast(block, (ir.DoubleType() if leaf == types.float64 else _WORD).as_pointer())
        yield leaf, path, builder.gep(words, [builder.add(lane, _WORD(field * LANES))], inbounds=True)


def _new_block(typing: Any, tuple_class: Any) -> Any:
    kind = typeof(_example_of(tuple_class.instance_class))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():  # anywhere else, each pass of a loop would take more of the stack
            words = builder.alloca(_WORD, LANES * len(list(_leaves(kind))))
        words.align = _CACHE_LINE
        return builder.bitcast(words, context.get_value_type(signature.return_type))

    return types.CPointer(kind)(tuple_class), generate


def _get(typing: Any, block: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = ir.Constant(context.get_value_type(block.dtype), ir.Undefined)
        for leaf, path, cell in _cells(builder, block.dtype, *arguments):
            word = builder.load(cell)
            number = builder.icmp_signed("!=", word, _WORD(0)) if leaf == types.boolean else word
            value = builder.insert_value(value, number, path)
        return value

    return block.dtype(block, types.int64), generate


def _put(typing: Any, block: Any, lane: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for leaf, path, cell in _cells(builder, block.dtype, *arguments[:2]):
            number = builder.extract_value(arguments[2], path)
            builder.store(builder.zext(number, _WORD) if leaf == types.boolean else number, cell)

    return types.none(block, types.int64, block.dtype), generate


def _stay_scalar(typing: Any) -> Any:
    """Keep the vectoriser out of a loop, by a fence that costs no instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.fence("acquire", "singlethread")

    return types.none(), generate


def _fetch(typing: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        fetch = builder.module.globals.get("llvm.prefetch.p0") or ir.Function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, every_cache, of_data = flag(0), flag(3), flag(1)
        builder.call(fetch, [builder.inttoptr(arguments[0], pointer), for_reading, every_cache, of_data])

    return types.none(types.int64), generate


class Block(Generic[Kind]):
    """This class serves only in annotations."""


if TYPE_CHECKING:

    def new_block(tuple_class: type[Kind]) -> Block[Kind]: ...
    def get(block: Block[Kind], lane: int) -> Kind: ...
    def put(block: Block[Kind], lane: int, value: Kind) -> None: ...
    def stay_scalar() -> None: ...
    def _fetch_line(address: int) -> None: ...

else:
    new_block, get, put, stay_scalar, _fetch_line = map(intrinsic, (_new_block, _get, _put, _stay_scalar, _fetch))


@inlined
def prefetch(array: Any, first: int, width: int) -> None:
    """Start a block's rows, of `width` words each, on their way into the cache. Rows beyond the end do no harm."""
    start = np.int64(array.ctypes.data) + first * array.strides[0]
    for offset in range(0, LANES * 8 * width, _CACHE_LINE):
        _fetch_line(start + offset)
