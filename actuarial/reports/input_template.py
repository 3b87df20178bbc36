"""Writes the input workbook: a sheet for each page of the form, with drop-down lists and notes."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from actuarial.input_template import GUIDE, PAGES
from actuarial.input_template.closing import CURVE
from actuarial.input_template.fields import Field, Page
from actuarial.input_template.products import PRODUCTS
from actuarial.reports.toolkit.renderer import put
from actuarial.reports.toolkit.styles import DATE, GENERAL, MONEY, NAVY, PERCENT, Styles
from actuarial.reports.toolkit.values import cell_value
from actuarial.reports.toolkit.writer import new_workbook
from actuarial.text import Language, Text, localize

SampleRows = Sequence[Mapping[str, Any]]

_HEADINGS_ROW = 3
_SPARE_ROWS = 15
_LAST_ROW = 1_048_575
_FORMATS = {
    "text": "@",
    "product": "@",
    "rate": PERCENT,
    "probability": "0.0##%",
    "date": DATE,
    "interest": PERCENT,
}
_MONEY = ("amount", "premium", "nominal", "fixed", "increase")

_TITLE = Text("Input workbook")
_STEPS = (
    Text("1. Replace the made-up samples in the yellow cells with your own. Select a cell to see its note."),
    Text(
        "2. Add rows as you need them. Clear the rows of a sheet that you do not use: its step is left out."
    ),
    Text("3. Save, and type: actuarial run inputs.xlsx"),
)
_REQUIRED = Text("Required.")
_LISTS = Text("Lists")


def render_form(
    samples: Mapping[Page, SampleRows], tables: Sequence[str], curves: Sequence[str], lang: Language
) -> bytes:
    """The workbook with these rows filled in. `tables` and `curves` are the names that its lists offer."""
    content = io.BytesIO()
    workbook = new_workbook(content, localize(_TITLE, lang))
    form = _Form(workbook, lang, {"table": tables, "interest": [localize(CURVE.title, lang), *curves]})
    form.guide()
    for page in PAGES:
        form.page(page, samples.get(page, ()))
    form.lists()
    workbook.close()
    return content.getvalue()


class _Form:
    def __init__(self, workbook: Any, lang: Language, names: Mapping[str, Sequence[str]]) -> None:
        self.workbook, self.styles, self.lang, self.names = workbook, Styles(workbook), lang, names

    def say(self, text: str) -> str:
        return localize(text, self.lang)

    def guide(self) -> None:
        sheet = self._sheet(GUIDE, _TITLE, NAVY)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 110)
        for row, step in enumerate(_STEPS, 2):
            put(sheet, row, 0, self.say(step), self.styles("plain"))
        row = len(_STEPS) + 2
        for page in PAGES:
            row += 1
            title = self.say(page.title)
            sheet.write_url(row, 0, f"internal:'{title}'!A1", self.styles("heading"), title)
            put(sheet, row, 1, self.say(page.purpose), self.styles("heading", bold=False, font_size=10))
            for field in page.fields:
                row += 1
                put(sheet, row, 0, self.say(field.heading), self.styles("cell"))
                put(sheet, row, 1, self._note(field), self.styles("cell"))
            row += 1

    def page(self, page: Page, rows: SampleRows) -> None:
        sheet = self._sheet(page.title, page.title, "#E8C547")
        put(sheet, 1, 0, self.say(page.purpose), self.styles("subtitle"))
        sheet.set_row(_HEADINGS_ROW, 30)
        sheet.freeze_panes(_HEADINGS_ROW + 1, 1)
        sheet.repeat_rows(_HEADINGS_ROW)
        spare = 0 if page is PAGES[0] else _SPARE_ROWS
        for column, field in enumerate(page.fields):
            number_format = (
                MONEY
                if field.key in _MONEY
                else GENERAL
                if field.choices
                else _FORMATS.get(field.kind, GENERAL)
            )
            style = self.styles(
                "input", num_format=number_format, align="left" if number_format == "@" else "center"
            )
            values = [self._shown(field, row.get(field.key)) for row in rows] + [None] * spare
            heading = self.say(field.heading)
            put(sheet, _HEADINGS_ROW, column, heading, self.styles("header", align="center"))
            for row, value in enumerate(values, _HEADINGS_ROW + 1):
                put(sheet, row, column, cell_value(value), style)
            texts = [*heading.split(), *(value for value in values if isinstance(value, str))]
            width = max(
                11, len(heading) // 2 + 2, *map(len, texts), *(len(self.say(word)) for word in field.choices)
            )
            sheet.set_column(column, column, width + 3, self.styles("plain", num_format=number_format))
            note = {"input_title": heading[:32], "input_message": self._note(field)}
            sheet.data_validation(_HEADINGS_ROW + 1, column, _LAST_ROW, column, self._rule(field) | note)

    def lists(self) -> None:
        sheet = self.workbook.add_worksheet(self.say(_LISTS))
        sheet.hide()
        for column, names in enumerate(self.names.values()):
            for row, name in enumerate(names):
                put(sheet, row, column, name)

    def _sheet(self, name: Text, title: Text, colour: str) -> Any:
        sheet = self.workbook.add_worksheet(self.say(name))
        sheet.set_tab_color(colour)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(3 if name is PRODUCTS.title else 1, 0)
        sheet.set_row(0, 26)
        put(sheet, 0, 0, self.say(title), self.styles("title"))
        return sheet

    def _note(self, field: Field) -> str:
        return self.say(field.note) + (f" {self.say(_REQUIRED)}" if field.required else "")

    def _shown(self, field: Field, value: Any) -> Any:
        words = (word for word, meaning in field.choices.items() if meaning == value)
        return self.say(next(words, value)) if isinstance(value, str) else value

    def _rule(self, field: Field) -> dict[str, Any]:
        if field.choices:
            return {"validate": "list", "source": [self.say(word) for word in field.choices]}
        if field.kind == "product":
            cells = xl_range_abs(_HEADINGS_ROW + 1, 0, _HEADINGS_ROW + 200, 0)
            return {
                "validate": "list",
                "source": f"='{self.say(PRODUCTS.title)}'!{cells}",
                "show_error": False,
            }
        if field.kind in self.names:
            column = list(self.names).index(field.kind)
            cells = xl_range_abs(0, column, len(self.names[field.kind]) - 1, column)
            return {"validate": "list", "source": f"='{self.say(_LISTS)}'!{cells}", "show_error": False}
        if field.kind in ("rate", "probability"):
            return {
                "validate": "decimal",
                "criteria": "between",
                "minimum": -(field.kind == "rate"),
                "maximum": 1,
            }
        return {"validate": "any"}
