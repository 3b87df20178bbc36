"""From a book to the bytes of an .xlsx file: calculate, compare with the engine, lay out, write."""

from __future__ import annotations

import datetime as dt
import io
import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from actuarial.reports.toolkit import front_sheets
from actuarial.reports.toolkit.blocks import Column
from actuarial.reports.toolkit.book import Book
from actuarial.reports.toolkit.cells import CellRun
from actuarial.reports.toolkit.formulas import compiled
from actuarial.reports.toolkit.layout import lay_out
from actuarial.reports.toolkit.renderer import SheetRenderer, put
from actuarial.reports.toolkit.sheet import MOST_COLUMNS, MOST_ROWS, Sheet, too_large
from actuarial.reports.toolkit.styles import DATE, FONT, GREY, NAVY, PALETTE, Styles
from actuarial.reports.toolkit.values import WorkbookError, cell_value, one_line
from actuarial.version import __version__

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_TAB = 31
_NOT_IN_TABS = re.compile(r"[\[\]:*?/\\'!\U00010000-\U0010ffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""Excel forbids these signs, counts an emoji as two characters, and reads _x0041_ as A."""
_TAB_COLOURS = {"inputs": "#E8C547", "workings": GREY, "results": PALETTE[2]}
_NO_CLOCK = dt.datetime(2000, 1, 1)


class _PlainFormulaSheet(Worksheet):
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Skip XlsxWriter's search for newer functions, which takes most of the time and finds none."""
        return formula.removeprefix("=")

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        """Store text as text. XlsxWriter leaves "" untyped, takes "#N/A" for an error, and lets controls in."""
        if isinstance(result, str):
            result = result and self._escape_control_characters(result)
            attributes = [*(item for item in attributes if item[0] != "t"), ("t", "str")]
        super()._xml_formula_element(formula, result, attributes)


def render(book: Book) -> bytes:
    """The workbook, unless a formula fails, a check fails or a figure differs from the engine's."""
    placed = [
        (part, sheet, _TAB_COLOURS[stage])
        for part in (book, *book.sections)
        for stage, sheets in part.stages.items()
        for sheet in sheets
        if sheet.blocks
    ]
    body = [sheet for _, sheet, _ in placed]
    checks = front_sheets.checks(book)
    _name_tabs(placed, [front_sheets.about(book, []).name, front_sheets.guide(book, []).name, checks.name])
    front = [sheet for sheet in [front_sheets.guide(book, body)] if sheet.blocks]
    back = [checks] if checks.blocks else []
    about = front_sheets.about(book, body + front + back)
    placed = [(book, about, NAVY), *placed, *((book, sheet, NAVY) for sheet in front + back)]
    sheets = [sheet for _, sheet, _ in placed]
    columns = _calculate(book, sheets)
    layouts = [lay_out(sheet) for sheet in sheets]

    content = io.BytesIO()
    workbook = new_workbook(content, book.say(book.title))
    styles = Styles(workbook)
    for _, sheet, colour in placed:
        workbook.add_worksheet(sheet.name, _PlainFormulaSheet).set_tab_color(colour)
    for (part, sheet, _), layout in zip(placed, layouts, strict=True):
        title = (book.title or sheet.title) if sheet is about else sheet.title
        if part is not book:
            title = f"{book.say(title)} · {book.say(part.title)}"
        SheetRenderer(workbook, styles, sheet, layout, columns).render(title, book.say(part.title))
    for scope in {id(run.scope): run.scope for run in columns}.values():
        for name in scope.names:
            workbook.define_name(scope.prefix + name, f"={scope.resolve(name, None).address(None)(0)}")
    workbook.close()
    return content.getvalue()


def render_frame(frame: pd.DataFrame, name: str) -> bytes:
    """A bare table with its headings in the first row, as our readers and other programs expect."""
    if len(frame) >= MOST_ROWS or frame.shape[1] > MOST_COLUMNS:
        raise too_large(name, len(frame) + 1, frame.shape[1])
    content = io.BytesIO()
    workbook = new_workbook(content, name)
    styles, page = Styles(workbook), workbook.add_worksheet(name)
    for place, (heading, values) in enumerate(frame.items()):
        put(page, 0, place, str(heading), styles("header", align="right"))
        for row, value in enumerate(values, 1):
            look = styles("plain", num_format=DATE) if isinstance(value, dt.date) else None
            put(page, row, place, cell_value(value), look)
    page.set_column(0, frame.shape[1] - 1, 18)
    page.freeze_panes(1, 0)
    workbook.close()
    return content.getvalue()


def new_workbook(content: io.BytesIO, title: str) -> Any:
    """An XlsxWriter workbook in memory, with our font and no trace of the clock."""
    workbook = Workbook(content, {"in_memory": True, "default_format_properties": {"font_name": FONT}})
    author = f"actuarial {__version__}"
    workbook.set_properties({"title": one_line(title)[:255], "author": author, "created": _NO_CLOCK})
    return workbook


def _name_tabs(placed: Sequence[tuple[Book, Sheet, str]], reserved: Sequence[str]) -> None:
    """Names that Excel accepts. A shortened one is still given in full at the top of its sheet."""
    taken = {name.lower() for name in (*reserved, "History")}
    for part, sheet, _ in placed:
        wanted = _NOT_IN_TABS.sub(" ", one_line(f"{part.tab} {part.say(sheet.title)}")).strip()
        name, copy = wanted[:_LONGEST_TAB].strip(), 1
        while not name or name.lower() in taken:
            copy += 1
            name = f"{wanted[: _LONGEST_TAB - 4]} {copy}".strip()
        taken.add(name.lower())
        sheet.name = name


def _calculate(book: Book, sheets: Sequence[Sheet]) -> dict[CellRun, Column]:
    contents = [item for sheet in sheets for item in sheet.contents()]
    for _, run in contents:
        run.formulas = {template: compiled(template, run) for template in set(run.templates) if template}
    book.scope.calculation.run(run for _, run in contents)
    columns = {run: column for column, run in contents if column}
    for run, column in columns.items():
        if column.expect is not None:
            _compare(book, run, list(column.expect), column.tolerance)
    front_sheets.require_checks(book)
    return columns


def _compare(book: Book, run: CellRun, expected: list[Any], tolerance: float) -> None:
    """To 1e-8 relative. Rounding in a column's large figures is forgiven in those that cancel to zero."""
    if len(expected) > len(run):
        raise WorkbookError("{key} has fewer rows than in the engine", key=run.key)
    figures = [book.say(item) if isinstance(item, str) else cell_value(item) for item in expected]
    scale = max((abs(item) for item in figures if isinstance(item, float)), default=0.0)
    allowed = tolerance + 1e-11 * max(scale, 1.0)
    for row, (given, figure, value) in enumerate(zip(expected, figures, run.values, strict=False)):
        if isinstance(figure, float) and isinstance(value, float):
            agrees = math.isclose(value, figure, rel_tol=1e-8, abs_tol=allowed)
        else:
            agrees = given is None or (not isinstance(value, float) if figure is None else value == figure)
        if not agrees:
            raise WorkbookError(
                "{where} is {value!r} by formula, but {given!r} in the engine",
                where=run.where(row),
                value=value,
                given=given,
            )
