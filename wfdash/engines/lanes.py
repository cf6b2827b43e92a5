"""`Lanes`: sixteen doubles that compiled code treats as one number.

The backward equation is a chain of dependent steps along x, which no compiler vectorises. Sixteen values of α do
not depend on each other, so each takes one lane of an LLVM vector, on any processor. Arithmetic operators mix
`Lanes` with scalars. In memory, lanes are the last axis of a C-ordered array.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike, NDArray

from wfdash.jit import inner

WIDTH = 16
Lanes: TypeAlias = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_MANTISSA_BITS = 52
_ROUNDER = 1.5 * 2**_MANTISSA_BITS  # adding it leaves a small number's nearest integer in the low bits


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


def empty(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """An array of lanes that starts on a cache line."""
    raw = np.empty(math.prod(shape) * WIDTH + 16, dtype)
    return np.ndarray((*shape, WIDTH), dtype, raw, -raw.ctypes.data % 64)


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    index = ir.IntType(32)
    first = builder.insert_element(_DOUBLES(ir.Undefined), context.cast(builder, value, kind, types.float64), index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)([0] * WIDTH))


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, *(_vector(context, builder, *pair) for pair in zip(args, signature.args, strict=True)))

        return _LANES(a, b), generate

    return operation


def _define(symbols: tuple[Any, ...], instruction: str) -> None:
    operation = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))

    def select(a, b):  # type: ignore[no-untyped-def]  # Numba wants the same annotations as on the lambda
        return (lambda a, b: operation(a, b)) if _LANES in (a, b) else None

    for symbol in symbols:
        overload(symbol, jit_options={"_nrt": False})(select)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
_define((operator.truediv,), "fdiv")

maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


def _bitwise(instruction: str, operand: int) -> Any:
    @intrinsic
    def operation(_: Any, a: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            bits = getattr(builder, instruction)(builder.bitcast(args[0], _INTEGERS), _INTEGERS([operand] * WIDTH))
            return builder.bitcast(bits, _DOUBLES)

        return _LANES(a), generate

    return operation


_exponent_to_low_bits = _bitwise("lshr", _MANTISSA_BITS)
_low_bits_to_exponent = _bitwise("shl", _MANTISSA_BITS)
_add_rounder = _bitwise("or_", int(np.float64(_ROUNDER).view(np.int64)))


def _pointer(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    start = builder.gep(data, [builder.mul(row, cgutils.intp_t(WIDTH))])
    return builder.bitcast(start, ir.VectorType(context.get_data_type(kind.dtype), WIDTH).as_pointer())


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """`array[row]`, where all axes before the lanes count as one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(_pointer(context, builder, array, *args), align=4)
        return value if array.dtype == types.float64 else builder.fpext(value, _DOUBLES)

    return (_LANES(array, types.intp), generate) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """`array[row] = value`, where all axes before the lanes count as one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _vector(context, builder, args[2], value)
        if array.dtype == types.float32:
            vector = builder.fptrunc(vector, ir.VectorType(ir.FloatType(), WIDTH))
        builder.store(vector, _pointer(context, builder, array, *args[:2]), align=4)

    return (types.none(array, types.intp, value), generate) if array.layout == "C" else None


@inner
def splat(value: float) -> Lanes:
    return maximum(value, value)


@inner
def log(a: Lanes) -> Lanes:
    """Good to 1e-10. Anything below 1e-300, zero included, counts as 1e-300."""
    a = maximum(a, 1e-300)
    power = _add_rounder(_exponent_to_low_bits(a * math.sqrt(2))) - (_ROUNDER + 1023)
    base = _low_bits_to_exponent(power + (_ROUNDER + 1023))
    t = (a - base) / (a + base)  # log(a/base) = 2·artanh t, and |t| < 0.172
    s = t * t
    return power * math.log(2) + t * (2 + s * (2 / 3 + s * (2 / 5 + s * (2 / 7 + s * (2 / 9 + s * (2 / 11))))))


@inner
def exp(a: Lanes) -> Lanes:
    """Good to one part in 1e9. The argument is kept within ±700."""
    a = minimum(maximum(a, -700.0), 700.0)
    shifted = a * (1 / math.log(2)) + (_ROUNDER + 1023)
    r = a - (shifted - (_ROUNDER + 1023)) * math.log(2)
    tail = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320))))
    return _low_bits_to_exponent(shifted) * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * tail))))
