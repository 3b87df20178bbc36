"""Writes the input workbook: a sheet for each page with drop-down lists and notes."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from actuarial.input_template.pages import CURVE, GUIDE, PAGES, POLICIES, PRODUCTS, SETTINGS, Page
from actuarial.readers import limits
from actuarial.readers.sheet import InputColumn
from actuarial.readers.sheet.columns import WITH_UNITS
from actuarial.reports.toolkit.renderer import put
from actuarial.reports.toolkit.styles import DATE, GENERAL, MONEY, NAVY, PERCENT, Styles
from actuarial.reports.toolkit.values import cell_value
from actuarial.reports.toolkit.writer import new_workbook
from actuarial.text import Language, Text, joined, localize

SampleRows = Sequence[Mapping[str, Any]]

_HEADINGS_ROW = 3
_SPARE_ROWS = 15
_GUIDE_WIDTH = 110
_COLUMNS_TO_A_PAGE = 18
_LONGEST_NOTE = 255  # Excel's limit. A longer note would cost the column its drop-down list.
_LAST_ROW = limits.SHEET_ROWS - 1
_FORMATS = {
    "text": "@",
    "product": "@",
    "rate": PERCENT,
    "interest": PERCENT,
    "probability": "0.0##%",
    "share": "0.0##%",
    "date": DATE,
}
"""By what a column holds, or else by its kind."""
_BOUNDS = {"rate": (-1, 1), "probability": (0, 1)}

_STEPS = (
    Text("1. Replace the made-up samples in the yellow cells with your own. Select a cell to see its note."),
    Text(
        "2. Add rows as you need them. Clear the rows of a sheet that you do not use: its step is left out."
    ),
    Text("3. Save, and type: actuarial run inputs.xlsx `--lang en`"),
)
_LISTS = {"en": "Lists", "es": "Listas"}


def input_template(
    samples: Mapping[Page, SampleRows], tables: Sequence[str], curves: Sequence[str], lang: Language
) -> bytes:
    """The workbook with these rows filled in. `tables` and `curves` are the names that its lists offer."""
    content = io.BytesIO()
    workbook = new_workbook(content, localize(GUIDE.purpose, lang))
    writer = _TemplateWriter(workbook, lang, {"table": tables, "interest": [CURVE.name(lang), *curves]})
    writer.guide()
    for page in PAGES:
        writer.page(page, samples.get(page, ()))
    writer.lists()
    workbook.close()
    return content.getvalue()


class _TemplateWriter:
    def __init__(self, workbook: Any, lang: Language, names: Mapping[str, Sequence[str]]) -> None:
        self.workbook, self.styles, self.lang, self.names = workbook, Styles(workbook), lang, names

    def say(self, text: str) -> str:
        return localize(text, self.lang)

    def guide(self) -> None:
        sheet = self._sheet(GUIDE, self.say(GUIDE.purpose), NAVY)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, _GUIDE_WIDTH)
        for row, step in enumerate(_STEPS, 2):
            put(sheet, row, 0, self.say(step), self.styles("plain"))
        row = len(_STEPS) + 2
        for page in PAGES:
            row += 1
            title = page.name(self.lang)
            sheet.write_url(row, 0, f"internal:'{title}'!A1", self.styles("heading"), title)
            put(sheet, row, 1, self.say(page.purpose), self.styles("heading", bold=False, font_size=10))
            for column in page.columns:
                row += 1
                put(sheet, row, 0, column.heading(self.lang), self.styles("cell"))
                note = self._note(column)
                put(sheet, row, 1, note, self.styles("cell", text_wrap=True))
                sheet.set_row(row, 15 * math.ceil(len(note) / _GUIDE_WIDTH))
            row += 1

    def page(self, page: Page, rows: SampleRows) -> None:
        sheet = self._sheet(page, page.name(self.lang), "#E8C547")
        put(sheet, 1, 0, self.say(page.purpose), self.styles("subtitle"))
        sheet.set_row(_HEADINGS_ROW, 30)
        sheet.freeze_panes(_HEADINGS_ROW + 1, 1)
        sheet.repeat_rows(_HEADINGS_ROW)
        spare = [None] * (0 if page is SETTINGS else _SPARE_ROWS)
        for position, column in enumerate(page.columns):
            self._column(
                sheet, position, column, [self._shown(column, row.get(column.name)) for row in rows] + spare
            )

    def _column(self, sheet: Any, position: int, column: InputColumn, values: Sequence[Any]) -> None:
        number_format = GENERAL if column.choices else _FORMATS.get(column.holds or column.kind, GENERAL)
        if column.unit == "money":
            number_format = MONEY
        elif column.kind == "share" and column.unit == "factor":
            number_format = GENERAL  # In a cell formatted as a percentage, Excel takes a typed 1.5 for 1.5%.
        style = self.styles(
            "input", num_format=number_format, align="left" if number_format == "@" else "center"
        )
        heading = column.heading(self.lang)
        put(sheet, _HEADINGS_ROW, position, heading, self.styles("header", align="center"))
        for row, value in enumerate(values, _HEADINGS_ROW + 1):
            put(sheet, row, position, cell_value(value), style)
        texts = [*heading.split(), *(value for value in values if isinstance(value, str))]
        texts += column.choices.words(self.lang) if column.choices else []
        width = max(11, len(heading) // 2 + 2, *map(len, texts))
        sheet.set_column(position, position, width + 3, self.styles("plain", num_format=number_format))
        note = {"input_title": heading[:32], "input_message": self._note(column)[:_LONGEST_NOTE]}
        sheet.data_validation(_HEADINGS_ROW + 1, position, _LAST_ROW, position, self._rule(column) | note)

    def lists(self) -> None:
        sheet = self.workbook.add_worksheet(_LISTS[self.lang])
        sheet.hide()
        for column, names in enumerate(self.names.values()):
            for row, name in enumerate(names):
                put(sheet, row, column, name)

    def _sheet(self, page: Page, title: str, colour: str) -> Any:
        sheet = self.workbook.add_worksheet(page.name(self.lang))
        sheet.set_tab_color(colour)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(math.ceil(len(page.columns) / _COLUMNS_TO_A_PAGE), 0)
        sheet.set_row(0, 26)
        put(sheet, 0, 0, title, self.styles("title"))
        return sheet

    def _note(self, column: InputColumn) -> str:
        parts = [column.help]
        if column.holds == "list" and column.unit == "integer":
            parts.append(Text("Write them as 6; 12."))
        elif column.kind == "numbers":
            parts.append(Text("One amount, or amounts by policy year, as 300; 50. The last goes on."))
        elif column.holds == "list":
            parts.append(Text("One value, or values by policy year, as 30%; 5%. The last goes on."))
        if column.holds == "table":
            parts.append(Text("A file goes beside this workbook."))
        if column.holds == "interest":
            parts.append(Text("Rates by policy year go as 4%; 1%."))
            parts.append(Text("Write {sheet} for the curve on that sheet.", sheet=CURVE.name(self.lang)))
        if column.unless:
            parts.append(Text("Or give {others}.", others=joined(*self._headings(column.unless))))
        elif not column.may_be_blank:
            parts.append(Text("Required."))
        elif column.default not in (None, ""):
            default = (
                column.choices.word(column.default, self.lang) if column.choices else f"{column.default:g}"
            )
            parts.append(Text("Blank for {default}.", default=default))
        return self.say(joined(*parts, by=" "))

    def _headings(self, names: Sequence[str]) -> list[str]:
        return [column.heading(self.lang) for column in POLICIES.columns if column.name in names]

    def _shown(self, column: InputColumn, value: Any) -> Any:
        if column.choices and isinstance(value, str | bool):
            return column.choices.word(value, self.lang)
        return value

    def _rule(self, column: InputColumn) -> dict[str, Any]:
        """Excel's check of what is typed. A list of names only suggests, since a file's name also serves."""
        if column.choices:
            return {"validate": "list", "source": column.choices.words(self.lang)}
        if column.holds == "product":
            cells = xl_range_abs(_HEADINGS_ROW + 1, 0, _HEADINGS_ROW + 200, 0)
            return {
                "validate": "list",
                "source": f"='{PRODUCTS.name(self.lang)}'!{cells}",
                "show_error": False,
            }
        if column.holds and column.holds in self.names:
            position = list(self.names).index(column.holds)
            cells = xl_range_abs(0, position, len(self.names[column.holds]) - 1, position)
            return {"validate": "list", "source": f"='{_LISTS[self.lang]}'!{cells}", "show_error": False}
        if column.kind not in ("number", "integer", *WITH_UNITS):
            return {"validate": "any"}
        low, high = _BOUNDS.get(column.kind, (column.low, column.high))
        return {
            "validate": "integer" if column.kind == "integer" else "decimal",
            "criteria": "between",
            "minimum": max(low, column.low),
            "maximum": min(high, column.high),
        }
