"""From one cell to its value, under each convention that can read it."""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.cells import Cell, CellError, Number1904, Percentage, Unusable, is_blank, shown
from actuarial.readers.sheet.columns import WITH_UNITS, Found, parse_heading
from actuarial.readers.sheet.dates import from_number, parse_date, within_range
from actuarial.readers.sheet.numbers import (
    NOT_A_NUMBER,
    WrittenNumber,
    list_items,
    parse_number,
    parse_term,
    shifted,
)
from actuarial.text import Text

ANY = "any"
"""The key of a reading that depends on no convention."""
CellReadings = dict[str, Any]
"""A cell's value under each convention that can read it. A CellFault in its place says why it will not do."""

BLANKS: dict[str, Any] = {"text": "", "numbers": "", "sex": "", "date": np.datetime64("NaT", "D")}
DTYPES: dict[str, Any] = {"text": object, "numbers": object, "sex": "U1", "date": "datetime64[D]"}

NOT_GIVEN = {"na", "n/a", "n.a.", "n/d", "n.d.", "null", "none"}
# Beside its own value, a word may show what M is: a file that writes H for men has M for mujer.
_SEXES = {
    "m": {"male": "M", "female": "F"},
    **{word: {ANY: "M"} for word in ("male", "man", "masculino", "masc")},
    **{word: {ANY: "F"} for word in ("woman", "mujer")},
    **{word: {ANY: "F", "male": "F"} for word in ("f", "female", "femenino", "fem")},
    **{word: {ANY: "M", "female": "M"} for word in ("h", "v", "hombre", "varon")},
}

# Written once, since a million cells may have the same fault, if only under the other decimal mark.
_EMPTY = Text("the cell is empty. Fill it in.")
_NO_VALUE = Text("gives no value. Fill it in.")
_NOT_A_SEX = Text("is not a sex. Write M or F, or hombre or mujer.")
_NOT_A_RATE = Text("is not a rate between -100% and 100%. Write 3.5% as 0.035.")
_NOT_A_PROBABILITY = Text("is not a probability from 0 to 1. Correct it.")
_PER_MILLE = Text(
    "is not a probability from 0 to 1. If the rates are per mille, say so in the heading or give --per-mille."
)
_HAS_UNIT = Text("is written as a rate, but a plain number is needed. Remove its unit.")
_TWO_MARKS = Text("has both a decimal point and a decimal comma. Use one of them.")
_AN_ADDITION = Text("reads as an addition, but this column multiplies. Write 1.5 or 150% for 50% more.")
_NOT_WHOLE = Text("is not a whole number. Correct it.")


class CellFault(NamedTuple):
    """Why a cell cannot be used."""

    reason: Text
    quoted: str = ""
    """The cell, if the reason goes on from it."""


def blanks(kind: str, count: int) -> np.ndarray:
    """An array of this kind with nothing in it."""
    return np.full(count, BLANKS.get(kind, math.nan), dtype=DTYPES.get(kind, np.float64))


class ColumnReader:
    """Reads the cells under one heading."""

    def __init__(self, found: Found, options: ReadOptions) -> None:
        self.found, self.column, self.heading = found, found.column, parse_heading(found.heading)
        self.blank = BLANKS.get(self.column.kind, math.nan)
        by_option = {"rate": 2 * options.percent, "probability": 3 * options.per_mille}
        self.shift = self.heading.shift or by_option.get(self.column.kind, 0)
        in_english = self.column.kind == "sex" and not re.search("sexo|genero", self.heading.key)
        self._m_is_male = in_english and not self.heading.hint and options.m_means is None
        self.hint = "male" if self._m_is_male else self.heading.hint
        """The convention that the heading shows."""
        self._too_low = Text("is below {low:,.12g}, the least allowed. Correct it.", low=self.column.low)
        self._too_high = Text("is above {high:,.12g}, the most allowed. Correct it.", high=self.column.high)

    def readings(self, cell: Cell) -> CellReadings:
        if isinstance(cell, Unusable):
            return {ANY: CellFault(cell.reason)}
        if is_blank(cell):
            return {ANY: self.blank if self.column.may_be_blank else CellFault(_EMPTY)}
        try:
            return self._read(cell)
        except CellError as error:
            return {ANY: CellFault(error.args[0], shown(cell))}

    def _read(self, cell: Cell) -> CellReadings:
        kind = self.column.kind
        if kind == "text":
            return {ANY: _text(cell)}
        if isinstance(cell, str) and cell.strip().lower() in NOT_GIVEN:
            if not self.column.may_be_blank:
                raise CellError(_NO_VALUE)
            return {ANY: self.blank}
        if kind == "sex":
            return self._sex(cell)
        read = self._numbers if kind == "numbers" else self._number
        readings = _date(cell) if kind == "date" else read(cell)
        first, *others = readings.values()
        return {ANY: first} if others == [first] else readings

    def _sex(self, cell: Cell) -> dict[str, str]:
        word = str(cell).strip().lower().rstrip(".").replace("ó", "o")
        if word not in _SEXES:
            raise CellError(_NOT_A_SEX)
        if self._m_is_male and len(word) > 1:
            return {ANY: _SEXES[word][ANY]}
        return _SEXES[word]

    def _numbers(self, cell: Cell) -> CellReadings:
        """The list under each decimal mark that can read all of it."""
        items = [self._number(item) for item in (list_items(cell) if isinstance(cell, str) else [cell])]
        readings: CellReadings = {}
        for mark in items[0]:
            if all(mark in item for item in items):
                values = [item[mark] for item in items]
                faults = (value for value in values if isinstance(value, CellFault))
                readings[mark] = next(faults, None) or ";".join(map(repr, values))
        if not readings:
            raise CellError(_TWO_MARKS)
        return readings

    def _number(self, cell: Cell) -> CellReadings:
        if isinstance(cell, str):
            if self.column.kind == "share" and self.column.unit == "factor" and cell.lstrip().startswith("+"):
                raise CellError(_AN_ADDITION)
            number = parse_term(cell) if self.column.kind == "term" else parse_number(cell)
        elif isinstance(cell, Percentage):
            number = WrittenNumber({ANY: shifted(cell.value, -2)}, 2)
        elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool) and -1e300 < float(cell) < 1e300:
            number = WrittenNumber({ANY: float(cell)}, 0)
        else:
            raise CellError(NOT_A_NUMBER)
        is_rate = self.column.kind in WITH_UNITS
        if number.shift and not is_rate:
            raise CellError(_HAS_UNIT)
        shift = (number.shift or self.shift) if is_rate else 0
        values = {mark: shifted(value, shift) for mark, value in number.readings.items()}
        faults = {mark: self._fault(value, bool(shift)) for mark, value in values.items()}
        smaller = min(values, key=lambda mark: abs(values[mark]))
        if all(faults.values()):
            raise CellError(faults[smaller])
        # Where only the smaller reading is possible, its mark is a decimal mark. The reverse proves nothing.
        if not faults[smaller] and any(faults.values()):
            return {smaller: values[smaller]}
        return values | {mark: CellFault(fault, shown(cell)) for mark, fault in faults.items() if fault}

    def _fault(self, value: float, has_unit: bool) -> Text | None:
        column = self.column
        if column.kind == "rate" and not has_unit and column.ambiguous_from <= abs(value) < 100:
            return Text(
                "is ambiguous as a rate: as a decimal it is {as_read:g}%. Write {decimal} or "
                "{percent}%, put % in the heading, or give --percent.",
                as_read=100 * value,
                decimal=f"{value / 100:g}",
                percent=f"{value:g}",
            )
        if column.kind == "rate" and not abs(value) < 1:
            return _NOT_A_RATE
        if column.kind == "probability" and not 0 <= value <= 1:
            return _PER_MILLE if value > 1 and not has_unit else _NOT_A_PROBABILITY
        if column.kind == "share" and not has_unit and column.high < value <= 100 * column.high:
            return Text(
                "is above {high:g}, the most allowed. Write {decimal} or {percent}%, or put % in the heading.",
                high=column.high,
                decimal=f"{value / 100:g}",
                percent=f"{value:g}",
            )
        if column.above and not value > column.low:
            return Text("is not above {low:,.12g}. Correct it.", low=column.low)
        if not value >= column.low:
            return self._too_low
        if not value <= column.high:
            return self._too_high
        if column.kind == "integer" and value != int(value):
            return _NOT_WHOLE
        return None


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        text = unicodedata.normalize("NFC", cell.strip())  # macOS may store an accent apart from its letter.
        if text[0] not in "'=":
            return text
        guarded = re.fullmatch(r"""'('*[-=+@\t\r\n].*)|="([^"]+)\"""", text, re.DOTALL)
        return (guarded[1] or guarded[2]).strip() if guarded else text
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    return str(cell)


def _date(cell: Cell) -> dict[str, dt.date]:
    if isinstance(cell, dt.date):
        return {ANY: within_range(dt.date(cell.year, cell.month, cell.day))}
    if isinstance(cell, int | float):
        return {ANY: from_number(cell + 1462 if isinstance(cell, Number1904) and cell < 1e5 else cell)}
    return parse_date(str(cell))
