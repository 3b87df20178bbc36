"""Twelve months as one value of compiled code, which the processor adds or multiplies at once.

A policy's loops are too short to repay the checks that a compiler puts round those it vectorises by itself.
No index is checked, and none may be negative.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from actuarial.projection.portfolio.compiled import compiled

Year = Any
"""Twelve numbers. `+` and `*` take another year or one number on their right."""

_in_line: Callable[[Any], Callable[..., Any]] = intrinsic
"""numba supplies such a function's first argument, and pastes the code that it returns into the caller."""

_THIRD = ir.VectorType(ir.DoubleType(), 4)
_THIRDS = ir.ArrayType(_THIRD, 3)  # LLVM would break one vector of twelve into single numbers.
_MONTHS = [range(start, start + 4) for start in (0, 4, 8)]
_INDEX = ir.IntType(32)
_FLAGS = ("contract", "nsz")


class _YearType(types.Type):
    pass


_YEAR = _YearType("Year")


@register_model(_YearType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _THIRDS)


def _thirds(builder: Any, value: Any) -> Any:
    """The three vectors of a year, or of one number repeated."""
    if value.type == _THIRDS:
        return cgutils.unpack_tuple(builder, value)
    first = builder.insert_element(_THIRD(None), value, _INDEX(0))
    return [_pick(builder, first, 0, 0, 0, 0)] * 3


def _pick(builder: Any, vector: Any, *places: int) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(places))(list(places)))


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def typing(context: Any) -> Any:
        return lambda left, right: _YEAR if left == _YEAR and right in (_YEAR, types.float64) else None

    @lower_builtin(operation, _YEAR, _YEAR)
    @lower_builtin(operation, _YEAR, types.float64)
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(*(_thirds(builder, value) for value in values), strict=True)
        return cgutils.pack_array(builder, [getattr(builder, instruction)(*p, flags=_FLAGS) for p in pairs])


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.mul, "fmul")


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    if kind.dtype != types.float64 or kind.layout != "C":
        raise TypeError("A year's months must lie side by side.")
    index = cgutils.unpack_tuple(builder, values[1]) if kind.ndim > 1 else [values[1]]
    array = context.make_array(kind)(context, builder, values[0])
    first = cgutils.get_item_pointer(context, builder, kind, array, index)
    return [builder.bitcast(builder.gep(first, [_INDEX(m[0])]), _THIRD.as_pointer()) for m in _MONTHS]


def _index(array: Any) -> Any:
    return types.UniTuple(types.intp, array.ndim) if array.ndim > 1 else types.intp


@_in_line
def read(typing: Any, array: Any, index: Any) -> Any:
    """`array[index]` and the eleven entries after it."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        return cgutils.pack_array(builder, [builder.load(address, align=8) for address in addresses])

    return _YEAR(array, _index(array)), code


@_in_line
def write(typing: Any, array: Any, index: Any, year: Any) -> Any:
    """Set `array[index]` and the eleven entries after it."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> None:
        addresses = _addresses(context, builder, signature, values)
        for third, address in zip(_thirds(builder, values[2]), addresses, strict=True):
            builder.store(third, address, align=8)

    return types.none(array, _index(array), _YEAR), code


@_in_line
def zeros(typing: Any) -> Any:
    return _YEAR(), lambda *_: _THIRDS(None)


@_in_line
def counting(typing: Any) -> Any:
    """0, 1, ..., 11."""
    return _YEAR(), lambda *_: _THIRDS([_THIRD(list(map(float, months))) for months in _MONTHS])


@_in_line
def powers(typing: Any, base: Any) -> Any:
    """base^0, base^1, ..., base^11."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, power = _THIRD([1.0] * 4), _thirds(builder, values[0])[0]
        for bit in (1, 2):
            has_bit = ir.VectorType(ir.IntType(1), 4)([int(month & bit > 0) for month in range(4)])
            first = builder.fmul(first, builder.select(has_bit, power, _THIRD([1.0] * 4)))
            power = builder.fmul(power, power)
        second = builder.fmul(first, power)
        return cgutils.pack_array(builder, [first, second, builder.fmul(second, power)])

    return _YEAR(types.float64), code


@_in_line
def total(typing: Any, year: Any) -> Any:
    """The sum of the twelve."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        four = reduce(builder.fadd, _thirds(builder, values[0]))
        two = builder.fadd(_pick(builder, four, 0, 1), _pick(builder, four, 2, 3))
        return builder.fadd(*(builder.extract_element(two, _INDEX(half)) for half in (0, 1)))

    return types.float64(_YEAR), code


@compiled
def add(array: Any, index: Any, year: Year) -> None:
    """Add to `array[index]` and the eleven entries after it."""
    write(array, index, read(array, index) + year)
