"""The worksheet functions that a formula may use. All are in Excel 2016, and none is volatile."""

from __future__ import annotations

import calendar
import datetime as dt
import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.reports.toolkit.values import (
    COMPARISONS,
    EPOCH,
    ON_VALUES,
    FormulaError,
    Range,
    Value,
    number,
    power,
)

Function = Callable[..., Any]


def _numeric(function: Function) -> Function:
    return lambda *values: float(function(*map(number, values)))


def _rounding(mode: str) -> Function:
    def rounded(value: float, digits: float) -> Decimal:
        return Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-int(digits)), mode, Context(prec=400))

    return _numeric(rounded)


def _day(serial: float) -> dt.date:
    return EPOCH + dt.timedelta(days=int(serial))


def _date(year: float, month: float, day: float) -> int:
    years, months = divmod(int(month) - 1, 12)
    return (dt.date(int(year) + years, months + 1, 1) - EPOCH).days + int(day) - 1


def _months_later(serial: float, months: float, day: int | None = None) -> int:
    start = _day(serial)
    first = _day(_date(start.year, start.month + int(months), 1))
    return _date(
        first.year, first.month, min(day or start.day, calendar.monthrange(first.year, first.month)[1])
    )


def _numbers(*arguments: Any) -> list[float]:
    """The numbers among the arguments; a range's text and blanks are passed over."""
    found: list[float] = []
    for item in arguments:
        if isinstance(item, Range):
            found += item.numbers[~np.isnan(item.numbers)].tolist()
        else:
            found.append(number(item))
    return found


def _statistic(function: Function) -> Function:
    return lambda *arguments: float(function(_numbers(*arguments)))


def _truths(*arguments: Any) -> list[bool]:
    items = [value for item in arguments for value in (item.items if isinstance(item, Range) else [item])]
    if any(isinstance(item, str) for item in items):
        raise FormulaError("#VALUE! (text as a condition)")
    return [bool(item) for item in items if item is not None]


def _count(*arguments: Any) -> float:
    return float(len(_numbers(*(item for item in arguments if not isinstance(item, str)))))


def _deviation(values: list[float]) -> float:
    mean = math.fsum(values) / len(values)
    return math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def _percentile(cells: Range | list[float], share: Value) -> float:
    values = cells if isinstance(cells, list) else _numbers(cells)
    if not values:
        raise FormulaError("#NUM! (no numbers)")
    return float(np.quantile(values, number(share)))


def _smallest(cells: Range, place: Value, reverse: bool = False) -> float:
    if number(place) < 1:
        raise FormulaError("#NUM! (a place below 1)")
    return sorted(_numbers(cells), reverse=reverse)[int(number(place)) - 1]


def _rank(value: Value, cells: Range, rising: Value = 0.0) -> float:
    return sorted(_numbers(cells), reverse=not rising).index(number(value)) + 1.0


def _factors(item: Any) -> Floats:
    if isinstance(item, Range):
        return np.nan_to_num(item.numbers).reshape(-1, item.width)
    if np.asarray(item).dtype.kind != "f":
        raise FormulaError("#VALUE! (SUMPRODUCT needs numbers: put -- before a comparison)")
    return np.atleast_2d(item)


def _sumproduct(*arguments: Any) -> float:
    factors = [_factors(item) for item in arguments]
    if len({item.shape for item in factors}) > 1:
        raise FormulaError("#VALUE! (ranges of different sizes)")
    return float(np.sum(math.prod(factors)))


def _equal_text(cells: Range, wanted: str) -> np.ndarray:
    if set(wanted) & set("*?~"):
        raise FormulaError(f"'{wanted}' would be read as a pattern: use SUMPRODUCT(--(range=value))")
    return np.array([ON_VALUES["="](item, wanted) for item in cells.items], dtype=bool)


def _meets(cells: Range, criterion: Value) -> np.ndarray:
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


def _sumifs(cells: Range, *pairs: Any) -> float:
    return float(np.nansum(cells.numbers[_chosen(*pairs)]))


def _averageifs(cells: Range, *pairs: Any) -> float:
    return _sumifs(cells, *pairs) / int((~np.isnan(cells.numbers[_chosen(*pairs)])).sum())


def _countifs(*pairs: Any) -> float:
    return float(_chosen(*pairs).sum())


def _index(cells: Range, row: Value, column: Value = None) -> Value:
    place = int(number(row)) - 1
    if column is not None:
        across = int(number(column)) - 1
        place = place * cells.width + across if 0 <= across < cells.width and place >= 0 else -1
    if not 0 <= place < len(cells.items):
        raise FormulaError(f"#REF! (INDEX at {row}, outside its range)")
    return cells.items[place]


def _match(value: Value, cells: Range, kind: Value = 1.0) -> float:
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


def _irr(cells: Range, guess: Value = 0.1) -> float:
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
    "DATE": _numeric(_date),
    "DAY": _numeric(lambda serial: _day(serial).day),
    "EDATE": _numeric(_months_later),
    "EOMONTH": _numeric(lambda serial, months: _months_later(serial, months, 31)),
    "EXP": _numeric(math.exp),
    "INT": _numeric(math.floor),
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": lambda value: isinstance(value, float),
    "ISTEXT": lambda value: isinstance(value, str),
    "LN": _numeric(math.log),
    "MOD": _numeric(lambda value, divisor: value % divisor),
    "MONTH": _numeric(lambda serial: _day(serial).month),
    "N": lambda value: 0.0 if isinstance(value, str) else number(value),
    "NOT": lambda value: not number(value),
    "POWER": _numeric(power),
    "ROUND": _rounding(ROUND_HALF_UP),
    "ROUNDDOWN": _rounding(ROUND_DOWN),
    "ROUNDUP": _rounding(ROUND_UP),
    "SIGN": _numeric(np.sign),
    "SQRT": _numeric(math.sqrt),
    "YEAR": _numeric(lambda serial: _day(serial).year),
}
"""Functions of single values. Inside SUMPRODUCT they work cell by cell."""

OF_LISTS: dict[str, Function] = {
    "AND": lambda *arguments: all(_truths(*arguments)),
    "AVERAGE": _statistic(lambda values: math.fsum(values) / len(values)),
    "COUNT": _count,
    "COUNTA": lambda *ranges: float(sum(item is not None for cells in ranges for item in cells.items)),
    "MAX": _statistic(lambda values: max(values, default=0)),
    "MEDIAN": _statistic(lambda values: _percentile(values, 0.5)),
    "MIN": _statistic(lambda values: min(values, default=0)),
    "OR": lambda *arguments: any(_truths(*arguments)),
    "PRODUCT": _statistic(lambda values: math.prod(values or [0])),
    "STDEV": _statistic(_deviation),
    "SUM": _statistic(math.fsum),
    "SUMPRODUCT": _sumproduct,
    "SUMSQ": _statistic(lambda values: math.fsum(value * value for value in values)),
}
"""Functions that take even a reference to one cell as a range, and so pass over its text."""

OF_RANGES: dict[str, Function] = {
    "AVERAGEIF": lambda cells, criterion, values=None: _averageifs(values or cells, cells, criterion),
    "AVERAGEIFS": _averageifs,
    "COUNTIF": _countifs,
    "COUNTIFS": _countifs,
    "INDEX": _index,
    "IRR": _irr,
    "LARGE": lambda cells, place: _smallest(cells, place, reverse=True),
    "MATCH": _match,
    "NPV": _npv,
    "PERCENTILE": _percentile,
    "QUARTILE": lambda cells, quarter: _percentile(cells, int(quarter) / 4),
    "RANK": _rank,
    "ROWS": lambda cells: float(len(cells.items) // cells.width),
    "SMALL": _smallest,
    "SUMIF": lambda cells, criterion, values=None: _sumifs(values or cells, cells, criterion),
    "SUMIFS": _sumifs,
}

FUNCTIONS = frozenset({"IF", "IFERROR", "CHOOSE", *OF_VALUES, *OF_LISTS, *OF_RANGES})
