"""A numba value of WIDTH floats that stays in vector registers.

Left to itself, the compiler keeps a block of oscillators in memory and stores every state on
every step. With this type a kernel is written as scalar code, one oscillator in each lane, and
LLVM maps it to whatever vector instructions the processor has.
"""

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

# Three vectors hide the latency of a time step, and their state fits AVX2's sixteen registers.
_VECTORS, _VECTOR_WIDTH = 3, 4
WIDTH = _VECTORS * _VECTOR_WIDTH

_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), _VECTOR_WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{WIDTH}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.ArrayType(_VECTOR, _VECTORS))


def _pack(builder: Any, vectors: Iterable[Any]) -> Any:
    return cgutils.pack_array(builder, list(vectors))


def _intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """numba's annotation keeps the typing context as an argument, though callers do not pass it."""
    return intrinsic(function)


def _is_row(array: Any) -> bool:
    return isinstance(array, types.Array) and (array.dtype, array.layout) == (types.float64, "C")


def _addresses(context: Any, builder: Any, array_type: Any, array: Any) -> list[Any]:
    data = context.make_array(array_type)(context, builder, array).data
    first = builder.bitcast(data, _VECTOR.as_pointer())
    return [builder.gep(first, [_INDEX(vector)]) for vector in range(_VECTORS)]


@_intrinsic
def load(_typing: Any, row: Any) -> Any:
    """The first WIDTH values of a contiguous row. Its length is not checked."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, row, arguments[0])
        return _pack(builder, (builder.load(address, align=8) for address in addresses))

    return (_LANES(row), generate) if _is_row(row) else None


@_intrinsic
def store(_typing: Any, row: Any, _lanes: Any) -> Any:
    """Overwrite the first WIDTH values of a contiguous row. Its length is not checked."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        for vector, address in enumerate(_addresses(context, builder, row, arguments[0])):
            builder.store(builder.extract_value(arguments[1], vector), address, align=8)

    return (types.void(row, _LANES), generate) if _is_row(row) else None


@_intrinsic
def spread(_typing: Any, _number: Any) -> Any:
    """One number in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], _INDEX(0))
        everywhere = ir.VectorType(_INDEX, _VECTOR_WIDTH)(None)
        return _pack(builder, [builder.shuffle_vector(first, first, everywhere)] * _VECTORS)

    return _LANES(types.float64), generate


def _lane_by_lane(instruction: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that applies `instruction(builder, *vectors)` to each vector in turn."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        operands = (cgutils.unpack_tuple(builder, argument) for argument in arguments)
        return _pack(builder, (instruction(builder, *each) for each in zip(*operands, strict=True)))

    return generate


def _llvm(name: str) -> Callable[..., Any]:
    def instruction(builder: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
        full_name = f"llvm.{name}.v{_VECTOR_WIDTH}f64"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, full_name), operands
        )

    return instruction


@_intrinsic
def magnitude(_typing: Any, _lanes: Any) -> Any:
    """Absolute value of each lane."""
    return _LANES(_LANES), _lane_by_lane(_llvm("fabs"))


@_intrinsic
def multiply_add(_typing: Any, _a: Any, _b: Any, _c: Any) -> Any:
    """a × b + c, in one instruction where the processor has it."""
    return _LANES(_LANES, _LANES, _LANES), _lane_by_lane(_llvm("fmuladd"))


@_intrinsic
def where_negative(_typing: Any, _test: Any, _then: Any, _otherwise: Any) -> Any:
    """`then` in the lanes where `test` is below zero, and `otherwise` in the rest."""

    def choose(builder: Any, test: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(_negative(builder, test), then, otherwise)

    return _LANES(_LANES, _LANES, _LANES), _lane_by_lane(choose)


@_intrinsic
def any_negative(_typing: Any, _lanes: Any) -> Any:
    """Whether a lane is below zero. The compiler is told that this is rare."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        masks = (_negative(builder, each) for each in cgutils.unpack_tuple(builder, arguments[0]))
        bits = builder.bitcast(reduce(builder.or_, masks), ir.IntType(_VECTOR_WIDTH))
        found = builder.icmp_unsigned("!=", bits, bits.type(0))
        kind = ir.FunctionType(found.type, [found.type] * 2)
        expect = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
        return builder.call(expect, [found, found.type(0)])

    return types.boolean(_LANES), generate


@_intrinsic
def power_where_negative(
    _typing: Any, _test: Any, _base: Any, _exponent: Any, _otherwise: Any
) -> Any:
    """As `where_negative`, for a power. It is slow, so only the lanes that need it compute it."""

    def choose(builder: Any, test: Any, base: Any, exponent: Any, otherwise: Any) -> Any:
        power = builder.module.declare_intrinsic("llvm.pow", [ir.DoubleType()])
        result, needed = cgutils.alloca_once_value(builder, otherwise), _negative(builder, test)
        for lane in map(_INDEX, range(_VECTOR_WIDTH)):
            with builder.if_then(builder.extract_element(needed, lane), likely=False):
                operands = [builder.extract_element(each, lane) for each in (base, exponent)]
                value = builder.call(power, operands)
                builder.store(builder.insert_element(builder.load(result), value, lane), result)
        return builder.load(result)

    return _LANES(_LANES, _LANES, _LANES, _LANES), _lane_by_lane(choose)


def _negative(builder: Any, vector: Any) -> Any:
    return builder.fcmp_ordered("<", vector, _VECTOR(None))


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    """Give a Python function of two arguments its meaning for lanes."""

    @_intrinsic
    def apply(_typing: Any, _left: Any, _right: Any) -> Any:
        return _LANES(_LANES, _LANES), _lane_by_lane(instruction)

    @overload(function, strict=False)
    def _(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if left == right == _LANES else None


_define(operator.add, lambda builder, a, b: builder.fadd(a, b))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b))
_define(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
