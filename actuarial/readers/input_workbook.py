"""The input workbook of `run`: which sheets are filled in, and the settings and products that they hold."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from actuarial.errors import InputError, suggestion
from actuarial.input_template import GUIDE, PAGES
from actuarial.input_template.benefits import BENEFITS, EXPENSES
from actuarial.input_template.closing import CURVE, SETTINGS
from actuarial.input_template.fields import Field, Page
from actuarial.input_template.products import PRODUCTS
from actuarial.products.keys import BadKey, Key
from actuarial.products.product import Product
from actuarial.rates.curve import Curve
from actuarial.readers.bases import BasisReader
from actuarial.readers.curves import read_curve
from actuarial.readers.files import FilePath, first_bytes, locate, source_of
from actuarial.readers.products import build_product
from actuarial.readers.sheet import InputColumn, InputTable, ReadOptions, read_sheet
from actuarial.readers.sheet.cells import CellError, is_blank
from actuarial.readers.sheet.columns import parse_heading
from actuarial.readers.sheet.numbers import parse_number, shifted
from actuarial.readers.sheet.workbook import Workbook, Worksheet
from actuarial.text import Text, message_of

_TABLE_CHANGES = ("unisex", "scale", "extra", "age_shift")
_KEYS: dict[str, Key] = {
    **{
        name: ("policy", name)
        for name in ("age", "sex", "term", "amount", "issue_year", "second_age", "second_sex")
    },
    **{name: ("basis", name) for name in ("interest", "fractional", "disability_until")},
    **{name: ("basis", name, "table") for name in ("death", "disability", "disabled_death")},
    **{name: ("basis", "death", name) for name in _TABLE_CHANGES},
    **{f"premium_{name}": ("premium", name) for name in ("frequency", "years", "single", "growth", "waiver")},
    **{
        f"{basis}_{name}": (basis, name)
        for basis in ("reserving", "best_estimate")
        for name in ("death", "interest")
    },
    "risk_discount": ("best_estimate", "risk_discount"),
    "lapses": ("lapses", "rates"),
    "lives": ("lives",),
    "product": ("name",),
}
"""Where each column of the Products sheet stands in a product file."""

_CURES = {"--issue-year": "issue_year", "--sex": "sex", "--extrapolate": "interest", "--close-table": "term"}
_FLAGS = " In this workbook, use the column of that name, under Products or Settings."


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
                raise InputError(
                    "{place}: {problem}", place=self._place(cause.key), problem=cause.problem
                ) from None
            column = next((name for flag, name in _CURES.items() if flag in message_of(cause)), "age")
            raise InputError(
                "{place}: {cause}{flags}",
                place=self.product.place(column),
                cause=cause,
                flags=_FLAGS * ("--" in message_of(cause)),
            ) from None

    def _place(self, key: Key) -> str:
        if key[0] in ("benefit", "expense") and len(key) > 1 and isinstance(key[1], int):
            return getattr(self, str(key[0]))[key[1]].place(str(key[2]) if key[2:] else None)
        for length in (3, 2):
            for column, own in _KEYS.items():
                if own[:length] == key[:length]:
                    return self.product.place(column)
        return self.product.place("product")


class InputBook:
    """A workbook laid out as `init` writes it, in either language. Any sheet may be empty or missing."""

    def __init__(self, location: FilePath, reading: ReadOptions) -> None:
        self.path, self.reading = locate(location)[0], reading
        self.source = source_of(self.path)
        if not first_bytes(self.path).startswith(b"PK"):
            raise InputError(
                "{path} is not an .xlsx workbook. Start from the one that actuarial init writes.",
                path=self.path,
            )
        self.notes: list[Text] = []
        self._filled = self._filled_sheets()
        settings = self._entries(SETTINGS)
        if settings[1:]:
            raise InputError("{place}: the settings take one row. Clear this one.", place=settings[1].place())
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
        return (
            self._settings.place(column)
            if self._settings
            else f"{self.path}, sheet '{SETTINGS.title}', {column}"
        )

    @contextmanager
    def naming_settings(self) -> Iterator[None]:
        """Put the cell in front of a refusal that speaks of a setting by its flag."""
        try:
            yield
        except InputError as error:
            flags = (flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", error.message))
            for column in (flag for flag in flags if any(flag == field.key for field in SETTINGS.fields)):
                raise InputError(
                    "{setting_place}: {error}{flags}",
                    setting_place=self.setting_place(column),
                    error=error,
                    flags=_FLAGS,
                ) from None
            raise

    def products(self) -> dict[str, tuple[Product, ProductRows]]:
        """Each product by its name, with the rows that it came from."""
        rows: dict[str, ProductRows] = {}
        for entry in self._entries(PRODUCTS):
            if (name := entry.cells["product"]) in rows:
                raise InputError(
                    "{place}: '{name}' is there twice. Rename one.", place=entry.place("product"), name=name
                )
            rows[name] = ProductRows(entry, [], [])
        for page, section in ((BENEFITS, "benefit"), (EXPENSES, "expense")):
            for entry in self._entries(page):
                if (name := entry.cells.pop("product")) not in rows:
                    hint = suggestion(name, rows) if rows else "Add it there."
                    raise InputError(
                        "{place}: '{name}' is not among the products. {hint}",
                        place=entry.place("product"),
                        name=name,
                        hint=hint,
                    )
                getattr(rows[name], section).append(entry)
        return {name: (self._product(own), own) for name, own in rows.items()}

    def _product(self, rows: ProductRows) -> Product:
        if not rows.benefit:
            raise InputError(
                "{place}: it has no benefit. Add a row under {title}.",
                place=rows.product.place("product"),
                title=BENEFITS.title,
            )
        keys: dict[str | int, Any] = {"benefit": [row.cells for row in rows.benefit]}
        keys["expense"] = [row.cells for row in rows.expense]
        for column, value in rows.product.cells.items():
            *sections, key = _KEYS[column]
            table = keys
            for section in sections:
                table = table.setdefault(section, {})
            table[key] = (
                self._interest(value, rows.product, column) if key in ("interest", "risk_discount") else value
            )
        for name in ("disability", "disabled_death"):
            if name in keys["basis"] and "unisex" in rows.product.cells:
                keys["basis"][name]["unisex"] = rows.product.cells["unisex"]
        reader = BasisReader(
            self.path.parent,
            self.settings.get("extrapolate"),
            self.settings.get("close_table", False),
            self.reading,
        )
        with rows.naming_cells():
            return build_product({str(key): value for key, value in keys.items()}, reader, self.source)

    def _interest(self, text: str, entry: FilledRow, column: str) -> str | Curve:
        if not _is_word(text, CURVE.title):
            return text
        if self.curve is None:
            raise InputError(
                "{place}: the sheet {title} is empty. Fill it in, or give a rate.",
                place=entry.place(column),
                title=CURVE.title,
            )
        return self.curve

    def _filled_sheets(self) -> dict[Page, str]:
        filled: dict[Page, str] = {}
        with ExitStack() as stack:
            for grid in Workbook(self.path, stack).grids():
                page = next((page for page in PAGES if _is_word(grid.title, page.title)), None)
                if page is None and not _is_word(grid.title, GUIDE):
                    self.notes.append(
                        Text("The sheet '{title}' is not one of ours, and was not read.", title=grid.title)
                    )
                if page in filled:
                    raise InputError(
                        "{path}: '{filled}' and '{title}' are the same sheet. Keep one.",
                        path=self.path,
                        filled=filled[page],
                        title=grid.title,
                    )
                if page and _has_rows(grid, page):
                    filled[page] = grid.title
        return filled

    def _entries(self, page: Page) -> list[FilledRow]:
        location = self.location(page)
        if location is None:
            return []
        sheet = read_sheet(location, [_column(field) for field in page.fields], self.reading, check=False)
        for heading in sheet.ignored:
            hint = suggestion(
                heading, (word for field in page.fields for word in (field.key, field.heading.render("es")))
            )
            raise InputError(
                "{origin}: the heading '{heading}' is not known. {hint}",
                origin=sheet.origin,
                heading=heading,
                hint=hint,
            )
        entries = [FilledRow(sheet, index, {}) for index in range(len(sheet))]
        for field in page.fields:
            for entry, cell in zip(entries, sheet[field.key].tolist(), strict=True):
                try:
                    if cell == cell and cell not in ("", None):
                        entry.cells[field.key] = _value(field, cell)
                except CellError as error:
                    sheet.reject(entry.index, field.key, Text("'{cell}' {error}", cell=cell, error=error))
        sheet.check()
        self.notes += sheet.notes
        return entries


def _has_rows(grid: Worksheet, page: Page) -> bool:
    """Whether anything stands below the headings; or, if they are not found, anywhere.

    A value under no heading is refused, since its column would be passed over.
    """
    first = page.fields[0].heading
    found = (row for row in grid.head() if any(_is_word(str(cell), first) for cell in row[1]))
    row, headings = next(found, (0, ()))
    filled = False
    for block in grid.blocks(row, max(len(headings), len(page.fields))):
        for position, column in enumerate(block.columns):
            index = next((index for index, cell in enumerate(column) if not is_blank(cell)), None)
            filled |= index is not None
            if index is not None and row and all(map(is_blank, headings[position : position + 1])):
                place = grid.origin.place(int(block.rows[index]), position, "no heading")
                raise InputError(
                    "{place}: this value would not be read. Restore its heading, or clear it.", place=place
                )
    return filled


def _is_word(text: str, word: Text) -> bool:
    return parse_heading(text).key in (parse_heading(word).key, parse_heading(word.render("es")).key)


def _column(field: Field) -> InputColumn:
    kind: Any = "text" if field.kind in ("list", "interest", "table", "product") else field.kind
    return InputColumn(field.key, kind, (field.heading.render("es"),), required=field.required)


def _value(field: Field, cell: Any) -> Any:
    if field.kind == "integer":
        return int(cell)
    if field.kind == "list":
        numbers = [parse_number(item) for item in re.split(r";|,\s", cell.rstrip(";"))]
        if len({number.shift for number in numbers if any(number.readings.values())}) > 1:
            raise CellError(Text("mixes percentages and bare numbers. Put % after each."))
        # A share is never in the thousands, so any mark in it is a decimal mark.
        return [shifted(min(number.readings.values(), key=abs), number.shift) for number in numbers]
    if field.kind != "text" or not field.choices:
        return cell
    for word, value in field.choices.items():
        if _is_word(cell, word):
            return value
    raise CellError(
        Text(
            "is not on offer. {hint}",
            hint=suggestion(cell, (text for word in field.choices for text in (word, word.render("es")))),
        )
    )
