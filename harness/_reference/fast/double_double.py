"""Double-double numbers: a head and a tail, about 32 digits together, with operators in compiled code.

The algorithms follow Dekker, "A Floating-Point Technique for Extending the Available Precision". Each result has a
relative error of a few times 2⁻¹⁰⁶, sums that cancel included. A double may stand to the right of an operator.
"""

import math
import operator
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, make_attribute_wrapper, models, overload, register_model, type_callable

from lambertbench._compiler.callees import OPTIONS, callee
from lambertbench._compiler.fused import fma


@dataclass(frozen=True)
class DoubleDouble:
    head: float
    tail: float

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.head, -self.tail)

    def __add__(self, other: "DoubleDouble | float") -> "DoubleDouble":
        return _add(self, other) if isinstance(other, DoubleDouble) else _add_double(self, other)

    def __sub__(self, other: "DoubleDouble | float") -> "DoubleDouble":
        return self + -other

    def __mul__(self, other: "DoubleDouble | float") -> "DoubleDouble":
        return _multiply(self, other) if isinstance(other, DoubleDouble) else _multiply_double(self, other)

    def __truediv__(self, other: "DoubleDouble") -> "DoubleDouble":
        quotient = self.head / other.head
        remainder = fma(-quotient, other.head, self.head) + fma(-quotient, other.tail, self.tail)
        return _renormalised(quotient, remainder / other.head)


def _add(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
    heads, tails = exact_sum(a.head, b.head), exact_sum(a.tail, b.tail)
    partial = _renormalised(heads.head, heads.tail + tails.head)
    return _renormalised(partial.head, partial.tail + tails.tail)


def _add_double(a: DoubleDouble, b: float) -> DoubleDouble:
    heads = exact_sum(a.head, b)
    return _renormalised(heads.head, heads.tail + a.tail)


def _multiply(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
    heads = exact_product(a.head, b.head)
    return _renormalised(heads.head, heads.tail + fma(a.tail, b.head, a.head * b.tail))


def _multiply_double(a: DoubleDouble, b: float) -> DoubleDouble:
    heads = exact_product(a.head, b)
    return _renormalised(heads.head, fma(a.tail, b, heads.tail))


@callee
def exact_sum(a: float, b: float) -> DoubleDouble:
    total = a + b
    b_part = total - a
    return DoubleDouble(total, (a - (total - b_part)) + (b - b_part))


@callee
def exact_product(a: float, b: float) -> DoubleDouble:
    product = a * b
    return DoubleDouble(product, fma(a, b, -product))


@callee
def scaled(value: DoubleDouble, power_of_two: float) -> DoubleDouble:
    return DoubleDouble(value.head * power_of_two, value.tail * power_of_two)


@callee
def sqrt(value: DoubleDouble) -> DoubleDouble:
    if value.head == 0:
        return value
    root = math.sqrt(value.head)
    return _renormalised(root, (fma(-root, root, value.head) + value.tail) / (2 * root))


@callee
def _renormalised(large: float, small: float) -> DoubleDouble:
    total = large + small
    return DoubleDouble(total, small - (total - large))


def _teach_numba() -> None:
    """Make `DoubleDouble` a pair of registers, with the methods above as its operators."""

    class PairType(types.Type):  # type: ignore[misc]
        pass

    pair = PairType("DoubleDouble")
    members = [("head", types.float64), ("tail", types.float64)]
    register_model(PairType)(lambda manager, kind: models.StructModel(manager, kind, members))
    for name, _ in members:
        make_attribute_wrapper(PairType, name, name)

    def construct(context: Any, builder: Any, _signature: Any, parts: Any) -> Any:
        empty = ir.Constant(context.get_value_type(pair), ir.Undefined)
        return builder.insert_value(builder.insert_value(empty, parts[0], 0), parts[1], 1)

    type_callable(DoubleDouble)(lambda _: lambda head, tail: pair)
    lower_builtin(DoubleDouble, types.float64, types.float64)(construct)

    def define(symbol: Any, forms: dict[tuple[Any, ...], Any]) -> None:
        overload(symbol, jit_options=OPTIONS, strict=False)(lambda *operands: forms.get(operands))

    pairs, mixed = (pair, pair), (pair, types.float64)
    define(operator.add, {pairs: _add, mixed: _add_double})
    define(operator.sub, {pairs: DoubleDouble.__sub__, mixed: DoubleDouble.__sub__})
    define(operator.mul, {pairs: _multiply, mixed: _multiply_double})
    define(operator.truediv, {pairs: DoubleDouble.__truediv__})
    define(operator.neg, {(pair,): DoubleDouble.__neg__})


_teach_numba()
