"""Arrays of three doubles, read and made by a kernel that holds the GIL, in a third of the time that numba takes."""

from math import inf
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

OBJECT = types.Object(object)
"""Any object of Python's, passed on as it is."""

_Vector = tuple[float, float, float]
_VECTOR = types.UniTuple(types.float64, 3)
_WORD, _INT, _ADDRESS = cgutils.intp_t, cgutils.int32_t, cgutils.voidptr_t
_HEAD = ir.ArrayType(ir.IntType(8), object.__basicsize__ - np.dtype(np.intp).itemsize)
# The start of PyArrayObject, which numpy's binary interface fixes.
_ARRAY = ir.LiteralStructType([_HEAD, _ADDRESS, _ADDRESS, _INT, *[_WORD.as_pointer()] * 2, _ADDRESS, _ADDRESS])
_TYPE, _DATA, _DIMENSIONS, _SHAPE, _STRIDES, _, _DTYPE = range(1, 8)
# And of PyArray_Descr, up to its kind, letter and byte order. An unpickled array has a copy of its own.
_DESCRIPTION = ir.LiteralStructType([_HEAD, _ADDRESS, _ADDRESS, ir.IntType(24)])


def vector_in(given: Any, like: Any) -> _Vector:
    """Infinite unless `given` has the very type and the dtype of `like`, an array of doubles, and the shape (3,)."""
    if type(given) is type(like) and given.dtype == like.dtype and given.shape == (3,):
        return tuple(given.tolist())
    return inf, inf, inf


def array_of(vector: _Vector) -> Any:
    """A kernel must return the result, or it is never freed."""
    return np.array(vector, np.float64)


def _field(builder: Any, given: Any, index: int, layout: Any = _ARRAY) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, builder.bitcast(given, layout.as_pointer()), 0, index))


def _vector_in(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    given, like = arguments
    vector = cgutils.alloca_once_value(builder, context.get_constant_generic(builder, _VECTOR, (inf, inf, inf)))

    def alike(index: int) -> Any:
        return builder.icmp_unsigned("==", _field(builder, given, index), _field(builder, like, index))

    def letters(array: Any) -> Any:
        return _field(builder, _field(builder, array, _DTYPE), 3, _DESCRIPTION)

    with (
        builder.if_then(alike(_TYPE), likely=True),
        builder.if_then(builder.icmp_unsigned("==", letters(given), letters(like)), likely=True),
        builder.if_then(alike(_DIMENSIONS), likely=True),
        builder.if_then(builder.icmp_signed("==", builder.load(_field(builder, given, _SHAPE)), _WORD(3)), likely=True),
    ):
        data, stride = _field(builder, given, _DATA), builder.load(_field(builder, given, _STRIDES))
        for axis in range(3):
            cell = cgutils.pointer_add(builder, data, builder.mul(stride, _WORD(axis)), ir.DoubleType().as_pointer())
            builder.store(builder.load(cell, align=1), cgutils.gep_inbounds(builder, vector, 0, axis))
    return builder.load(vector)


def _array_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = ir.FunctionType(_ADDRESS, [_INT, _WORD.as_pointer(), _ADDRESS, _ADDRESS, _INT, _INT])
    new = cgutils.get_or_insert_function(builder.module, kind, "numba_ndarray_new")
    shape, double = cgutils.alloca_once_value(builder, _WORD(3)), np.dtype(np.float64)
    array = builder.call(new, [_INT(1), shape, _ADDRESS(None), _ADDRESS(None), _INT(double.num), _INT(double.itemsize)])
    with builder.if_then(cgutils.is_not_null(builder, array), likely=True):
        builder.store(arguments[0], builder.bitcast(_field(builder, array, _DATA), arguments[0].type.as_pointer()))
    return array


type_callable(vector_in)(lambda _context: lambda given, like: _VECTOR)
type_callable(array_of)(lambda _context: lambda vector: OBJECT)
lower_builtin(vector_in, OBJECT, OBJECT)(_vector_in)
lower_builtin(array_of, _VECTOR)(_array_of)
