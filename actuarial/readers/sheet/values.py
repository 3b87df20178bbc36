"""From one cell to its value, under each convention that can read it."""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.cells import Cell, CellError, Number1904, Percentage, Unusable, is_blank, shown
from actuarial.readers.sheet.columns import Found, parse_heading
from actuarial.readers.sheet.dates import from_number, parse_date, within_range
from actuarial.readers.sheet.numbers import Number, parse_number, parse_term, shifted
from actuarial.text import Text

ANY = "any"
"""The key of a reading that depends on no convention."""

BLANKS: dict[str, Any] = {"text": "", "sex": "", "date": np.datetime64("NaT", "D")}
DTYPES: dict[str, Any] = {"text": object, "sex": "U1", "date": "datetime64[D]"}

DOUBTFUL_RATE = 0.5
"""A bare interest rate from here on is far more likely a percentage than a decimal."""

_NOT_GIVEN = {"na", "n/a", "n.a.", "n/d", "n.d.", "null", "none"}
# Beside its own value, a word may show what M is: a file that writes H for men has M for mujer.
_SEXES = {
    "m": {"male": "M", "female": "F"},
    **{word: {ANY: "M"} for word in ("male", "man", "masculino", "masc")},
    **{word: {ANY: "F"} for word in ("woman", "mujer")},
    **{word: {ANY: "F", "male": "F"} for word in ("f", "female", "femenino", "fem")},
    **{word: {ANY: "M", "female": "M"} for word in ("h", "v", "hombre", "varon")},
}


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

    def readings(self, cell: Cell) -> dict[str, Any] | str:
        """The cell's value by convention; or what is wrong with it."""
        if isinstance(cell, Unusable):
            return cell.reason
        kind = self.column.kind
        if is_blank(cell) or (
            kind != "text" and isinstance(cell, str) and cell.strip().lower() in _NOT_GIVEN
        ):
            if self.column.may_be_blank:
                return {ANY: self.blank}
            return (
                f"{'the cell is empty' if is_blank(cell) else shown(cell) + ' gives no value'}. Fill it in."
            )
        try:
            if kind == "text":
                return {ANY: _text(cell)}
            if kind == "sex":
                return self._sex(cell)
            readings = _date(cell) if kind == "date" else self._number(cell)
        except CellError as error:
            return f"{shown(cell)} {error}"
        first, *others = readings.values()
        return {ANY: first} if others == [first] else readings

    def _sex(self, cell: Cell) -> dict[str, str]:
        word = str(cell).strip().lower().rstrip(".").replace("ó", "o")
        if word not in _SEXES:
            raise CellError(Text("is not a sex. Write M or F, or hombre or mujer."))
        if self._m_is_male and len(word) > 1:
            return {ANY: _SEXES[word][ANY]}
        return _SEXES[word]

    def _number(self, cell: Cell) -> dict[str, Any]:
        if isinstance(cell, str):
            number = parse_term(cell) if self.column.kind == "term" else parse_number(cell)
        elif isinstance(cell, Percentage):
            number = Number({ANY: shifted(cell.value, -2)}, 2)
        elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool) and -1e300 < float(cell) < 1e300:
            number = Number({ANY: float(cell)}, 0)
        else:
            raise CellError(Text("is not a number. Write one such as 1234.5."))
        is_rate = self.column.kind in ("rate", "probability")
        if number.shift and not is_rate:
            raise CellError(Text("is written as a rate, but a plain number is needed. Remove its unit."))
        shift = (number.shift or self.shift) if is_rate else 0
        values = {mark: shifted(value, shift) for mark, value in number.readings.items()}
        faults = {mark: self._fault(value, bool(shift)) for mark, value in values.items()}
        if all(faults.values()):
            raise CellError(faults[min(values, key=lambda mark: abs(values[mark]))])
        # Where only the smaller reading is possible, its mark is a decimal mark. The reverse proves nothing.
        smaller = min(values, key=lambda mark: abs(values[mark]))
        if not faults[smaller] and any(faults.values()):
            return {smaller: values[smaller]}
        return {
            mark: CellError(Text("{cell} {fault}", cell=shown(cell), fault=faults[mark]))
            if faults[mark]
            else values[mark]
            for mark in values
        }

    def _fault(self, value: float, has_unit: bool) -> str | None:
        column = self.column
        if column.kind == "rate" and not has_unit and DOUBTFUL_RATE <= abs(value) < 100:
            return (
                f"is ambiguous as a rate: as a decimal it is {100 * value:g}%. Write {value / 100:g} or "
                f"{value:g}%, put % in the heading, or give --percent."
            )
        if column.kind == "rate" and not abs(value) < 1:
            return "is not a rate between -100% and 100%. Write 3.5% as 0.035."
        if column.kind == "probability" and not 0 <= value <= 1:
            cure = "If the rates are per mille, say so in the heading or give --per-mille."
            return (
                f"is not a probability from 0 to 1. {cure if value > 1 and not has_unit else 'Correct it.'}"
            )
        if not value >= column.low:
            return f"is below {column.low:,.12g}, the least allowed. Correct it."
        if not value <= column.high:
            return f"is above {column.high:,.12g}, the most allowed. Correct it."
        if column.kind == "integer" and value != int(value):
            return "is not a whole number. Correct it."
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
