"""The input workbook of `run`: which sheets are filled in, and the settings and products that they hold."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from actuarial.errors import InputError, suggestion
from actuarial.input_template.cells import key_value, rates_by_year, table_keys
from actuarial.input_template.pages import (
    BENEFITS,
    CURVE,
    EXPENSES,
    GUIDE,
    PAGES,
    PRODUCT_KEYS,
    PRODUCTS,
    SETTINGS,
    Page,
)
from actuarial.products.keys import BadKey, Key
from actuarial.products.product import Product
from actuarial.rates.curve import Curve
from actuarial.readers.bases import BasisReader
from actuarial.readers.curves import read_curve
from actuarial.readers.files import is_workbook, locate, source_of
from actuarial.readers.products import build_product
from actuarial.readers.sheet import InputTable, ReadOptions, read_sheet
from actuarial.readers.sheet.cells import CellError, is_blank, shown
from actuarial.readers.sheet.columns import parse_heading
from actuarial.readers.sheet.grid import Origin
from actuarial.readers.sheet.workbook import Workbook, Worksheet
from actuarial.results import FilePath
from actuarial.text import Text, joined, message_of

_CURES = {
    "--issue-date": "issue_date",
    "--premium": "premium",
    "--issue-year": "issue_year",
    "--sex": "sex",
    "--extrapolate": "interest",
    "--close-table": "term",
}
_TWICE = Text("is also given in the table's cell. Clear one of them.")
_USE_THE_COLUMN = Text("In this workbook, use the column of that name, under Products or Settings.")


@dataclass(frozen=True)
class FilledRow:
    """The cells that are filled in, in one row."""

    sheet: InputTable
    index: int
    cells: dict[str, Any]

    def place(self, column: str | None = None) -> str:
        return self.sheet.place(self.index, column)


@dataclass(frozen=True)
class ProductRows:
    """The rows that describe one product."""

    product: FilledRow
    benefit: list[FilledRow]
    expense: list[FilledRow]

    @contextmanager
    def naming_cells(self) -> Iterator[None]:
        """Put the sheet and cell in front of a refusal, in place of a product file's key."""
        try:
            yield
        except InputError as error:
            cause = error if isinstance(error, BadKey) else error.__cause__ or error
            if isinstance(cause, BadKey):
                raise _error_at(self._place(cause.key), cause.problem) from None
            problem = message_of(cause)
            column = next((name for flag, name in _CURES.items() if flag in problem), "age")
            cure = _USE_THE_COLUMN if "--" in problem else None
            raise _error_at(self.product.place(column), problem, cure) from None

    def _place(self, key: Key) -> str:
        if key[0] in ("benefit", "expense") and len(key) > 1 and isinstance(key[1], int):
            return getattr(self, str(key[0]))[key[1]].place(str(key[2]) if key[2:] else None)
        for length in (3, 2):
            for column, own in PRODUCT_KEYS.items():
                if own[:length] == key[:length]:
                    return self.product.place(column.name)
        return self.product.place("product")


class InputBook:
    """A workbook laid out as `init` writes it, in either language. Any sheet may be empty or missing."""

    def __init__(self, location: FilePath, reading: ReadOptions) -> None:
        self.path, self.reading = locate(location)[0], reading
        self.source = source_of(self.path)
        if not is_workbook(self.path):
            raise InputError(
                "{path} is not an .xlsx workbook. Start from the one that actuarial init writes.",
                path=self.path,
            )
        self.notes: list[Text] = []
        self._filled = self._filled_sheets()
        settings = self._entries(SETTINGS)
        if settings[1:]:
            raise _error_at(settings[1].place(), Text("the settings take one row. Clear this one."))
        self._settings = settings[0] if settings else None
        self.settings: dict[str, Any] = settings[0].cells if settings else {}
        curve, extrapolate = self.location(CURVE), self.settings.get("extrapolate")
        self.curve: Curve | None = (
            None if curve is None else read_curve(curve, extrapolate=extrapolate, reading=reading)
        )

    def location(self, page: Page) -> str | None:
        """What a reader opens the sheet by, if it has rows."""
        return f"{self.path}#{self._filled[page]}" if page in self._filled else None

    def setting_place(self, column: str) -> str:
        """The cell of a setting, for a message."""
        if self._settings:
            return self._settings.place(column)
        return joined(Origin(str(self.path), SETTINGS.title), column)

    @contextmanager
    def naming_settings(self) -> Iterator[None]:
        """Put the cell in front of a refusal that speaks of a setting by its flag."""
        try:
            yield
        except InputError as error:
            for flag in re.findall(r"--([a-z-]+)", error.message):
                if (name := flag.replace("-", "_")) in (column.name for column in SETTINGS.columns):
                    raise _error_at(self.setting_place(name), error.message, _USE_THE_COLUMN) from None
            raise

    def products(self) -> dict[str, tuple[Product, ProductRows]]:
        """Each product by its name, with the rows that it came from."""
        rows: dict[str, ProductRows] = {}
        for entry in self._entries(PRODUCTS):
            if (name := entry.cells["product"]) in rows:
                raise _error_at(
                    entry.place("product"), Text("'{name}' is there twice. Rename one.", name=name)
                )
            rows[name] = ProductRows(entry, [], [])
        for page, section in ((BENEFITS, "benefit"), (EXPENSES, "expense")):
            for entry in self._entries(page):
                if (name := entry.cells.pop("product")) not in rows:
                    problem = Text("'{name}' is not among the products.", name=name)
                    cure = suggestion(name, rows) if rows else Text("Add it there.")
                    raise _error_at(entry.place("product"), problem, cure)
                getattr(rows[name], section).append(entry)
        return {name: (self._product(own), own) for name, own in rows.items()}

    def _product(self, rows: ProductRows) -> Product:
        if not rows.benefit:
            problem = Text("it has no benefit. Add a row under {sheet}.", sheet=BENEFITS.title)
            raise _error_at(rows.product.place("product"), problem)
        keys: dict[Any, Any] = {"benefit": [row.cells for row in rows.benefit]}
        keys["expense"] = [row.cells for row in rows.expense]
        for column, (*sections, key) in PRODUCT_KEYS.items():
            if (value := rows.product.cells.get(column.name)) is None:
                continue
            table = keys
            for section in sections:
                table = table.setdefault(section, {})
            with _at_cell(rows.product, column.name):
                if column.holds == "table":
                    table |= table_keys(value)
                elif key in table:
                    raise CellError(_TWICE)
                else:
                    table[key] = (
                        self._interest(rows.product, column.name) if column.holds == "interest" else value
                    )
        if "unisex" in rows.product.cells:
            for table in keys["basis"].values():
                if isinstance(table, dict):
                    table.setdefault("unisex", rows.product.cells["unisex"])
        reader = BasisReader(
            self.path.parent,
            self.settings.get("extrapolate"),
            self.settings.get("close_table", False),
            self.reading,
        )
        with rows.naming_cells():
            if "generation" in rows.product.cells:
                _spread_generation(keys, reader)
            return build_product(keys, reader, self.source)

    def _interest(self, entry: FilledRow, column: str) -> str | list[float] | Curve:
        cell = entry.cells[column]
        if not _is_named(cell, CURVE):
            return rates_by_year(cell) or cell
        if self.curve is None:
            problem = Text("the sheet {sheet} is empty. Fill it in, or give a rate.", sheet=CURVE.title)
            raise _error_at(entry.place(column), problem)
        return self.curve

    def _filled_sheets(self) -> dict[Page, str]:
        filled: dict[Page, str] = {}
        with ExitStack() as stack:
            for grid in Workbook(self.path, stack).grids():
                page = next((page for page in PAGES if _is_named(grid.title, page)), None)
                if page is None and not _is_named(grid.title, GUIDE):
                    self.notes.append(
                        Text("The sheet '{sheet}' is not one of ours, and was not read.", sheet=grid.title)
                    )
                if page in filled:
                    raise InputError(
                        "{path}: '{first}' and '{second}' are the same sheet. Keep one.",
                        path=self.path,
                        first=filled[page],
                        second=grid.title,
                    )
                if page and _has_rows(grid, page):
                    filled[page] = grid.title
        return filled

    def _entries(self, page: Page) -> list[FilledRow]:
        location = self.location(page)
        if location is None:
            return []
        sheet = read_sheet(location, page.columns, self.reading, check=False)
        for heading in sheet.ignored:
            known = (name for column in page.columns for name in (column.name, column.heading("es")))
            problem = Text("the heading '{heading}' is not known.", heading=heading)
            raise _error_at(sheet.origin, problem, suggestion(heading, known))
        entries = [FilledRow(sheet, index, {}) for index in range(len(sheet))]
        for column in page.columns:
            for entry, cell in zip(entries, sheet[column.name].tolist(), strict=True):
                try:
                    if cell == cell and cell not in ("", None):
                        entry.cells[column.name] = key_value(column, cell)
                except CellError as error:
                    sheet.reject(entry.index, column.name, joined(shown(cell), message_of(error), by=" "))
        sheet.check()
        self.notes += sheet.notes
        return entries


@contextmanager
def _at_cell(entry: FilledRow, column: str) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        problem = joined(shown(entry.cells[column]), message_of(error), by=" ")
        raise _error_at(entry.place(column), problem) from None


def _spread_generation(keys: dict[str, Any], reader: BasisReader) -> None:
    """The sheet's one `generation` is for each generational table. With none, it stays to be refused."""
    death = keys["basis"]["death"]
    generation = death.pop("generation")
    tables = [
        table
        for section in ("basis", "reserving", "best_estimate")
        for name, table in keys.get(section, {}).items()
        if isinstance(table, dict) and reader.is_generational((section, name), table)
    ]
    for table in tables or [death]:
        table.setdefault("generation", generation)


def _has_rows(grid: Worksheet, page: Page) -> bool:
    """Whether anything stands below the headings; or, if they are not found, anywhere.

    A value under no heading is refused, since its column would be passed over.
    """
    first = page.columns[0]
    names = (first.name, first.heading("es"))
    found = (row for row in grid.head() if any(_is_among(str(cell), *names) for cell in row[1]))
    row, headings = next(found, (0, ()))
    filled = False
    for block in grid.blocks(row, max(len(headings), len(page.columns))):
        for position, column in enumerate(block.columns):
            index = next((index for index, cell in enumerate(column) if not is_blank(cell)), None)
            filled |= index is not None
            if index is not None and row and all(map(is_blank, headings[position : position + 1])):
                place = grid.origin.place(int(block.rows[index]), position, Text("no heading"))
                raise _error_at(
                    place, Text("this value would not be read. Restore its heading, or clear it.")
                )
    return filled


def _error_at(place: str, problem: str, cure: str | None = None) -> InputError:
    return InputError(joined(place, joined(problem, cure, by=" "), by=": "))


def _is_among(text: str, *words: str) -> bool:
    return parse_heading(text).key in (parse_heading(word).key for word in words)


def _is_named(text: str, page: Page) -> bool:
    return _is_among(text, page.name("en"), page.name("es"))
