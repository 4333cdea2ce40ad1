"""A numba value of WIDTH floats that stays in vector registers.

Left to itself, the compiler keeps a block of oscillators in memory and stores every state on
every step. With this type a kernel is written as scalar code, one oscillator in each lane, and
LLVM maps it to whatever vector instructions the processor has.

numba's cache does not notice an edit to this file: delete `__pycache__` beside it after one.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

# Four AVX2 registers: enough independent work to hide the latency of one time step.
WIDTH = 16

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{WIDTH}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _is_row(array: Any) -> bool:
    return isinstance(array, types.Array) and (array.dtype, array.layout) == (types.float64, "C")


def _address(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(data, _VECTOR.as_pointer())


@intrinsic
def load(_typing: Any, row: Any) -> Any:
    """The first WIDTH values of a contiguous row. Its length is not checked."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, row, arguments[0]), align=8)

    return (_LANES(row), generate) if _is_row(row) else None


@intrinsic
def store(_typing: Any, row: Any, lanes: Any) -> Any:
    """Overwrite the first WIDTH values of a contiguous row. Its length is not checked."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], _address(context, builder, row, arguments[0]), align=8)

    return (types.void(row, _LANES), generate) if _is_row(row) else None


@intrinsic
def spread(_typing: Any, _number: Any) -> Any:
    """One number in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))

    return _LANES(types.float64), generate


def _call(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, operands)


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    """Give a Python function of two arguments its lane-by-lane meaning."""

    @intrinsic
    def apply(_typing: Any, _left: Any, _right: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda _, builder, __, pair: instruction(builder, *pair)

    @overload(function, strict=False)
    def _(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if left == right == _LANES else None


@intrinsic
def magnitude(_typing: Any, _lanes: Any) -> Any:
    """Absolute value of each lane."""
    return _LANES(_LANES), lambda _, builder, __, operands: _call(builder, "fabs", *operands)


@intrinsic
def multiply_add(_typing: Any, _a: Any, _b: Any, _c: Any) -> Any:
    """a × b + c, in one instruction where the processor has it."""
    signature = _LANES(_LANES, _LANES, _LANES)
    return signature, lambda _, builder, __, operands: _call(builder, "fmuladd", *operands)


_define(operator.add, lambda builder, a, b: builder.fadd(a, b))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b))
_define(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
