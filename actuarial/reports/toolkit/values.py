"""Excel's values and operators. A cell holds a float, text, a truth value, or None if it is blank."""

from __future__ import annotations

import datetime as dt
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.text import Text, filled

Value = float | str | bool | None

EPOCH = dt.date(1899, 12, 30)
_FIRST_TRUE_DATE = dt.date(1900, 3, 1)


class WorkbookError(InputError):
    """A formula is not allowed, gives an error or disagrees with the engine, so nothing is written."""

    def __init__(self, fault: str, /, **values: object) -> None:
        message = Text(
            "The workbook was not written, because it would be wrong: {fault}. "
            "Write a .csv or ask for JSON instead, and please report this fault.",
            fault=filled(fault, **values),
        )
        super().__init__(message)


class FormulaError(ArithmeticError):
    """What Excel would show as #VALUE!, #N/A and the like."""


@dataclass(frozen=True)
class CellRange:
    """A rectangle of cells, row by row. `numbers` is NaN where a cell holds no number."""

    items: list[Value]
    numbers: Floats
    width: int = 1

    def array(self) -> np.ndarray:
        """The cells as an operand inside SUMPRODUCT."""
        mixed = np.isnan(self.numbers).any()
        return (np.array(self.items, dtype=object) if mixed else self.numbers).reshape(-1, self.width)


def cell_value(given: Any) -> Value:
    """A Python, numpy or pandas scalar as a cell's value: dates as serial numbers, NaN as a blank."""
    if isinstance(given, np.datetime64):
        given = given.astype("datetime64[D]")
    if isinstance(given, np.generic):
        given = given.item()
    if given is None or isinstance(given, str | bool):
        return given
    if type(given).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(given, dt.date):
        days = given.toordinal()
        # Excel has no earlier dates, so they are kept as text.
        early = days < _FIRST_TRUE_DATE.toordinal()
        return given.isoformat()[:10] if early else float(days - EPOCH.toordinal())
    if math.isinf(given):
        return "∞" if given > 0 else "-∞"
    return None if math.isnan(given) else float(given)


def number(value: Any) -> float:
    """An operand of arithmetic. Text is refused, since what Excel makes of it depends on the locale."""
    if isinstance(value, str):
        raise FormulaError(f"#VALUE! (arithmetic on the text '{value}')")
    return 0.0 if value is None else float(value)


def text(value: Value) -> str:
    """An operand of `&`."""
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}" if isinstance(value, float) else value or ""


def quoted(words: str) -> str:
    """The words as they are written inside a formula."""
    return '"{}"'.format(words.replace('"', '""'))


def encodable(words: str) -> str:
    """The words, with ? for each byte of a file's name that was not UTF-8."""
    return words if words.isascii() else words.encode(errors="replace").decode()


def one_line(words: str) -> str:
    """The words for a tab, a title or a footer, with a space for each character that cannot be shown."""
    return "".join(letter if letter.isprintable() else " " for letter in words)


def _power(base: float, exponent: float) -> float:
    """Excel refuses 0^0 and roots of negative numbers."""
    if base == 0 and exponent == 0:
        raise FormulaError("#NUM! (0^0)")
    return math.pow(base, exponent)


def _rank(value: Value, other: Value) -> tuple[int, Any]:
    """Numbers sort before text and text before truth values. A blank takes the other side's type."""
    if value is None:
        value = 0.0 if other is None else type(other)()
    if isinstance(value, str):
        return 1, value.lower()
    return (2 if isinstance(value, bool) else 0), value


def _comparison(test: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    return lambda left, right: test(_rank(left, right), _rank(right, left))


def _arithmetic(apply: Callable[[float, float], float]) -> Callable[[Any, Any], float]:
    return lambda left, right: apply(number(left), number(right))


COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
}
ON_FLOATS = _ARITHMETIC | COMPARISONS
ON_VALUES: dict[str, Callable[[Any, Any], Any]] = {
    **{sign: _arithmetic(apply) for sign, apply in _ARITHMETIC.items()},
    **{sign: _comparison(test) for sign, test in COMPARISONS.items()},
    "&": lambda left, right: text(left) + text(right),
}


def each(function: Callable[..., Any], *operands: Any) -> Any:
    """A function of single values, applied cell by cell."""
    arrays = [item.array() if isinstance(item, CellRange) else item for item in operands]
    result = np.frompyfunc(function, len(arrays), 1)(*arrays)
    return np.array(result.tolist()) if isinstance(result, np.ndarray) else result


def on_arrays(sign: str, left: Any, right: Any) -> Any:
    """An operator inside SUMPRODUCT, where either side may be a range."""
    sides = [side.array() if isinstance(side, CellRange) else side for side in (left, right)]
    shapes = {side.shape for side in sides if isinstance(side, np.ndarray)}
    kinds = {np.asarray(side).dtype.kind for side in sides}
    if not shapes or sign == "&" or not kinds <= ({"f"} if sign in COMPARISONS else {"f", "b"}):
        return each(ON_VALUES[sign], *sides)
    apply = np.power if sign == "^" else ON_FLOATS[sign]
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        return apply(*(np.asarray(side, dtype=np.float64) for side in sides))
