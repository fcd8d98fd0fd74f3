"""A block of named tuples on the stack, stored a field at a time, so that a loop over them reads whole vectors."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar, get_args, get_type_hints

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 64
Kind = TypeVar("Kind")

_CACHE_LINE = 64
_WORD = ir.IntType(64)
_SCALARS = {float: types.float64, int: types.int64, bool: types.boolean}


def _numba_type(kind: Any) -> Any:
    if kind in _SCALARS:
        return _SCALARS[kind]
    if parts := get_args(kind):
        return types.BaseTuple.from_types([_numba_type(part) for part in parts])
    return types.BaseTuple.from_types([_numba_type(part) for part in get_type_hints(kind).values()], kind)


def _leaves(kind: Any, path: tuple[int, ...] = ()) -> Iterator[tuple[Any, list[int]]]:
    """The type of each number in a nested tuple, and the indices that lead to it."""
    if isinstance(kind, types.BaseTuple):
        for index, part in enumerate(kind):
            yield from _leaves(part, (*path, index))
    else:
        yield kind, list(path)


def _cells(builder: Any, kind: Any, block: Any, lane: Any) -> Iterator[tuple[Any, list[int], Any]]:
    """Each leaf with its address. A flag takes a whole word, like the numbers that it chooses between."""
    for field, (leaf, path) in enumerate(_leaves(kind)):
        words = builder.bitcast(block, (ir.DoubleType() if leaf == types.float64 else _WORD).as_pointer())
        yield leaf, path, builder.gep(words, [builder.add(lane, _WORD(field * LANES))], inbounds=True)


def _new_block(typing: Any, tuple_class: Any) -> Any:
    kind = _numba_type(tuple_class.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = cgutils.alloca_once(builder, _WORD, LANES * len(list(_leaves(kind))))
        words.align = 64
        return builder.bitcast(words, context.get_value_type(signature.return_type))

    return types.CPointer(kind)(tuple_class), generate


def _get(typing: Any, block: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.get_constant_undef(block.dtype)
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
        return context.get_dummy_value()

    return types.none(block, types.int64, block.dtype), generate


def _stay_scalar(typing: Any) -> Any:
    """Keeps the vectoriser out of a loop, by a fence that costs no instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.fence("acquire", "singlethread")
        return context.get_dummy_value()

    return types.none(), generate


def _prefetch(typing: Any, array: Any, first: Any) -> Any:
    """Starts a block's rows on their way into the cache. Rows beyond the array's end do no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = context.make_array(array)(context, builder, arguments[0])
        start = builder.mul(arguments[1], builder.extract_value(parts.strides, 0))
        address, flag = builder.add(builder.ptrtoint(parts.data, _WORD), start), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in range(0, LANES * 8 * (3 if array.ndim == 2 else 1), _CACHE_LINE):
            line = builder.inttoptr(builder.add(address, _WORD(offset)), cgutils.voidptr_t)
            builder.call(fetch, [line, flag(0), flag(3), flag(1)])
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


class Block(Generic[Kind]):
    """Only for annotations."""


if TYPE_CHECKING:

    def new_block(tuple_class: type[Kind]) -> Block[Kind]: ...
    def get(block: Block[Kind], lane: int) -> Kind: ...
    def put(block: Block[Kind], lane: int, value: Kind) -> None: ...
    def stay_scalar() -> None: ...
    def prefetch(array: Any, first: int) -> None: ...

else:
    new_block, get, put, stay_scalar, prefetch = map(intrinsic, (_new_block, _get, _put, _stay_scalar, _prefetch))
