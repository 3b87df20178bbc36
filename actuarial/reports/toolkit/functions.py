"""The worksheet functions that the reports use. Any that is added must be in Excel 2016, and not volatile."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.reports.toolkit.values import (
    COMPARISONS,
    EPOCH,
    ON_VALUES,
    CellRange,
    FormulaError,
    Value,
    number,
)

Function = Callable[..., Any]


def _numeric(function: Function) -> Function:
    return lambda *values: float(function(*map(number, values)))


def _round(value: float, digits: float) -> Decimal:
    """Halves go away from zero, as judged on the 15 digits that Excel keeps."""
    return Decimal(f"{value:.15g}").quantize(
        Decimal(1).scaleb(-int(digits)), ROUND_HALF_UP, Context(prec=400)
    )


def _numbers(*arguments: Any) -> list[float]:
    """The numbers among the arguments; a range's text and blanks are passed over."""
    found: list[float] = []
    for item in arguments:
        if isinstance(item, CellRange):
            found += item.numbers[~np.isnan(item.numbers)].tolist()
        else:
            found.append(number(item))
    return found


def _statistic(function: Function) -> Function:
    return lambda *arguments: float(function(_numbers(*arguments)))


def _truths(*arguments: Any) -> list[bool]:
    items = [value for item in arguments for value in (item.items if isinstance(item, CellRange) else [item])]
    if any(isinstance(item, str) for item in items):
        raise FormulaError("#VALUE! (text as a condition)")
    return [bool(item) for item in items if item is not None]


def _count(*arguments: Any) -> float:
    return float(len(_numbers(*(item for item in arguments if not isinstance(item, str)))))


def _quantile(values: list[float], share: float) -> float:
    if not values:
        raise FormulaError("#NUM! (no numbers)")
    return float(np.quantile(values, share))


def _smallest(cells: CellRange, place: Value, reverse: bool = False) -> float:
    if number(place) < 1:
        raise FormulaError("#NUM! (a place below 1)")
    return sorted(_numbers(cells), reverse=reverse)[int(number(place)) - 1]


def _factors(item: Any) -> Floats:
    if isinstance(item, CellRange):
        return np.nan_to_num(item.numbers).reshape(-1, item.width)
    if np.asarray(item).dtype.kind != "f":
        raise FormulaError("#VALUE! (SUMPRODUCT needs numbers: put -- before a comparison)")
    return np.atleast_2d(item)


def _sumproduct(*arguments: Any) -> float:
    factors = [_factors(item) for item in arguments]
    if len({item.shape for item in factors}) > 1:
        raise FormulaError("#VALUE! (ranges of different sizes)")
    return float(np.sum(math.prod(factors)))


def _equal_text(cells: CellRange, wanted: str) -> np.ndarray:
    if set(wanted) & set("*?~"):
        raise FormulaError(f"'{wanted}' would be read as a pattern: use SUMPRODUCT(--(range=value))")
    return np.array([ON_VALUES["="](item, wanted) for item in cells.items], dtype=bool)


def _meets(cells: CellRange, criterion: Value) -> np.ndarray:
    if not isinstance(criterion, str):
        if isinstance(criterion, bool):
            return np.array([item is criterion for item in cells.items], dtype=bool)
        return cells.numbers == number(criterion)
    sign = next((sign for sign in COMPARISONS if criterion.startswith(sign)), "")
    wanted = criterion.removeprefix(sign)
    try:
        return COMPARISONS[sign or "="](cells.numbers, float(wanted))
    except ValueError:
        return _equal_text(cells, wanted) ^ (sign == "<>")


def _chosen(*pairs: Any) -> np.ndarray:
    return np.logical_and.reduce([_meets(*pair) for pair in zip(pairs[::2], pairs[1::2], strict=True)])


def _sumifs(cells: CellRange, *pairs: Any) -> float:
    return float(np.nansum(cells.numbers[_chosen(*pairs)]))


def _countifs(*pairs: Any) -> float:
    return float(_chosen(*pairs).sum())


def _index(cells: CellRange, row: Value, column: Value = None) -> Value:
    place = int(number(row)) - 1
    if column is not None:
        across = int(number(column)) - 1
        place = place * cells.width + across if 0 <= across < cells.width and place >= 0 else -1
    if not 0 <= place < len(cells.items):
        raise FormulaError(f"#REF! (INDEX at {row}, outside its range)")
    return cells.items[place]


def _match(value: Value, cells: CellRange, kind: Value = 1.0) -> float:
    if kind == 0:
        found = _equal_text(cells, value) if isinstance(value, str) else _meets(cells, value)
        places = np.flatnonzero(found)[:1]
    else:
        places = np.flatnonzero(number(kind) * (number(value) - cells.numbers) >= 0)[-1:]
    if not places.size:
        raise FormulaError(f"#N/A (MATCH does not find {value})")
    return float(places[0] + 1)


def _npv(rate: Value, *arguments: Any) -> float:
    return math.fsum(flow / (1 + number(rate)) ** year for year, flow in enumerate(_numbers(*arguments), 1))


def _irr(cells: CellRange, guess: Value = 0.1) -> float:
    """Newton's method from the guess, as in Excel."""
    flows, rate = _numbers(cells), number(guess)
    for _ in range(50):
        terms = [flow * math.pow(1 + rate, -year) for year, flow in enumerate(flows)]
        step = math.fsum(terms) * (1 + rate) / math.fsum(year * term for year, term in enumerate(terms))
        rate += step
        if abs(step) < 1e-12 and rate > -1:
            return rate
    raise FormulaError("#NUM! (IRR finds no rate)")


OF_VALUES: dict[str, Function] = {
    "ABS": _numeric(abs),
    "EXP": _numeric(math.exp),
    "INT": _numeric(math.floor),
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": lambda value: isinstance(value, float),
    "LN": _numeric(math.log),
    "MOD": _numeric(lambda value, divisor: value % divisor),
    "MONTH": _numeric(lambda serial: (EPOCH + dt.timedelta(days=int(serial))).month),
    "N": lambda value: 0.0 if isinstance(value, str) else number(value),
    "ROUND": _numeric(_round),
    "SQRT": _numeric(math.sqrt),
}
"""Functions of single values. Inside SUMPRODUCT they work cell by cell."""

OF_LISTS: dict[str, Function] = {
    "AND": lambda *arguments: all(_truths(*arguments)),
    "COUNT": _count,
    "COUNTA": lambda *ranges: float(sum(item is not None for cells in ranges for item in cells.items)),
    "MAX": _statistic(lambda values: max(values, default=0)),
    "MEDIAN": _statistic(lambda values: _quantile(values, 0.5)),
    "MIN": _statistic(lambda values: min(values, default=0)),
    "OR": lambda *arguments: any(_truths(*arguments)),
    "SUM": _statistic(math.fsum),
    "SUMPRODUCT": _sumproduct,
    "SUMSQ": _statistic(lambda values: math.fsum(value * value for value in values)),
}
"""Functions that take even a reference to one cell as a range, and so pass over its text."""

OF_RANGES: dict[str, Function] = {
    "COUNTIF": _countifs,
    "COUNTIFS": _countifs,
    "INDEX": _index,
    "IRR": _irr,
    "LARGE": lambda cells, place: _smallest(cells, place, reverse=True),
    "MATCH": _match,
    "NPV": _npv,
    "QUARTILE": lambda cells, quarter: _quantile(_numbers(cells), int(quarter) / 4),
    "ROWS": lambda cells: float(len(cells.items) // cells.width),
    "SMALL": _smallest,
    "SUMIF": lambda cells, criterion, values=None: _sumifs(values or cells, cells, criterion),
    "SUMIFS": _sumifs,
}

FUNCTIONS = frozenset({"IF", "IFERROR", *OF_VALUES, *OF_LISTS, *OF_RANGES})
