"""EIOPA's monthly workbook of risk-free rates (EIOPA_RFR_..._Term_Structures.xlsx), as published."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from actuarial.conventions import Extrapolation
from actuarial.errors import InputError, suggestion
from actuarial.rates.curve import SpotCurve
from actuarial.readers.files import is_workbook, source_of
from actuarial.readers.sheet.cells import Cell, Percentage, Unusable, is_blank, shown
from actuarial.readers.sheet.grid import at_place
from actuarial.readers.sheet.workbook import Workbook, Worksheet
from actuarial.text import Text

_BASIC, _ADJUSTED = "RFR_spot_no_VA", "RFR_spot_with_VA"
_SELECTOR = re.compile(r"(?P<country>.*?)(?P<va>\s*\+\s*VA)?", re.IGNORECASE | re.DOTALL)
_CODE = re.compile(r"([A-Z]{2,3})_(\d{1,2})_(\d{1,2})_(\d{4})_")
_NAME_ROW, _CODE_ROW, _LAST_PARAMETER_ROW = 2, 3, 10
_TERM_COLUMN = 1


def is_eiopa(path: Path) -> bool:
    """Whether the file is a workbook with EIOPA's sheet of basic spot rates."""
    if not is_workbook(path):
        return False
    with ExitStack() as stack:
        return _BASIC in Workbook(path, stack).values.sheetnames


def read_eiopa(path: Path, selector: str | None, *, extrapolate: Extrapolation | None = None) -> SpotCurve:
    """One country's annual spot rates: `Spain` or `ES`, and `Spain+VA` with the volatility adjustment."""
    choice = _SELECTOR.fullmatch((selector or "").strip())
    assert choice is not None
    source = source_of(path)
    with ExitStack() as stack:
        (sheet,) = Workbook(path, stack).grids(_ADJUSTED if choice["va"] else _BASIC)
        column, title = _find_country(sheet, choice["country"])
        rates = np.array(list(_rates(sheet, column)))
    name = f"EIOPA {title}{' +VA' if choice['va'] else ''}"
    return SpotCurve(np.arange(1.0, len(rates) + 1), rates, extrapolate, name=name, source=source)


def _find_country(sheet: Worksheet, wanted: str) -> tuple[int, str]:
    """The country's column, and its name with the date of the rates."""
    head = dict(sheet.head())
    headings = zip(head.get(_NAME_ROW, ()), head.get(_CODE_ROW, ()), strict=False)
    countries = []
    for column, (name, code) in enumerate(headings):
        if not is_blank(name) and (parts := _CODE.match(str(code))):
            country = str(name).strip()
            if wanted.casefold() in (country.casefold(), parts[1].casefold()):
                return column, f"{country} {parts[4]}-{parts[3]:0>2}-{parts[2]:0>2}"
            countries.append(country)
    if not countries:
        raise InputError(
            "{origin}: rows 2 and 3 do not hold EIOPA's country names and curve codes. "
            "Use the workbook as published, or copy the rates to a term,rate file.",
            origin=sheet.origin,
        )
    if wanted:
        raise InputError(
            "{origin} has no country {country}. {hint}",
            origin=sheet.origin,
            country=shown(wanted),
            hint=suggestion(wanted, countries),
        )
    raise InputError(
        "{file} holds a curve for each of: {countries}. "
        "Name one, as in '{file}#{first}'; add +VA for the volatility adjustment.",
        file=sheet.origin.file,
        countries=", ".join(countries),
        first=countries[0],
    )


def _rates(sheet: Worksheet, column: int) -> Iterator[float]:
    """The rates for years 1, 2, 3 and so on."""
    year = 0
    for block in sheet.blocks(_LAST_PARAMETER_ROW, column + 1):
        for index, row in enumerate(block.rows.tolist()):
            year += 1
            if block.cell(index, _TERM_COLUMN) != year:
                raise InputError(
                    "{place}: year {year} should be here. Use the workbook as published.",
                    place=sheet.origin.place(row, _TERM_COLUMN, Text("term", context="curve")),
                    year=year,
                )
            cell = block.cell(index, column)
            rate = cell.value if isinstance(cell, Percentage) else cell
            if type(rate) not in (int, float) or not -1 < rate < 1:
                place = sheet.origin.place(row, column, Text("rate", context="curve"))
                raise InputError(at_place(place, _not_a_rate(cell)))
            yield float(rate)


def _not_a_rate(cell: Cell) -> Text:
    if isinstance(cell, Unusable):
        return cell.reason
    if is_blank(cell):
        return Text("an empty cell is not a rate. Use the workbook as published.")
    return Text("{cell} is not a rate. Use the workbook as published.", cell=shown(cell))
