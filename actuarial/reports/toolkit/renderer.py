"""Writes one laid-out sheet through XlsxWriter."""

from __future__ import annotations

import math
from itertools import groupby
from typing import Any

from actuarial.errors import InputError
from actuarial.reports.toolkit import charts
from actuarial.reports.toolkit.blocks import (
    Banner,
    Chart,
    Column,
    Fact,
    Figure,
    HeadingBlock,
    Note,
    TableBlock,
)
from actuarial.reports.toolkit.cells import CellRun
from actuarial.reports.toolkit.formulas import written
from actuarial.reports.toolkit.layout import (
    CHARACTER_PIXELS,
    CHART_ROWS,
    FIRST_ROW,
    ROW_PIXELS,
    WIDEST_TEXT,
    SheetLayout,
    header_rows,
    is_text,
    lines,
)
from actuarial.reports.toolkit.sheet import Sheet
from actuarial.reports.toolkit.styles import BAD, GOOD, Styles, in_words
from actuarial.reports.toolkit.values import Value, WorkbookError, encodable, one_line, quoted
from actuarial.text import Text, localize

_LONGEST_TEXT = 32_767
_LONGEST_FORMULA = 8_192
_LINE_POINTS = 13.5
_LOWEST_FROZEN_ROW = 12
_PRINTED_WIDTH = 260
_UPRIGHT_WIDTH = 125
_PRINTED_ROWS = 70
_A4 = 9
_LEFT, _RIGHT = {"align": "left", "indent": 1}, {"align": "right", "indent": 0}


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0").upper()


def put(page: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    """Write a constant. Text is never taken for a formula, a number or a link, and is never cut."""
    if isinstance(value, bool):
        page.write_boolean(row, column, value, style)
    elif isinstance(value, float):
        page.write_number(row, column, _Exact(value), style)
    elif not value:
        page.write_blank(row, column, None, style)
    elif len(value) > _LONGEST_TEXT:
        raise InputError(
            "The text '{start}...' has {length:,} characters, but a cell holds {most:,}. "
            "Shorten it, or write a .csv or .parquet file instead.",
            start=value[:30],
            length=len(value),
            most=_LONGEST_TEXT,
        )
    elif value.startswith("<r>"):
        # XlsxWriter would pass this on as markup; in pieces it is escaped.
        page.write_rich_string(row, column, "<", "r", encodable(value[2:]), *filter(None, [style]))
    else:
        page.write_string(row, column, encodable(value), style)


class SheetRenderer:
    """`columns` describes the runs of every sheet, since a chart may draw on any."""

    def __init__(
        self, workbook: Any, styles: Styles, sheet: Sheet, layout: SheetLayout, columns: dict[CellRun, Column]
    ) -> None:
        self.workbook, self.styles = workbook, styles
        self.sheet, self.layout, self.columns = sheet, layout, columns
        self.page = workbook.get_worksheet_by_name(sheet.name)
        self.heights: dict[int, float] = {}

    def render(self, title: str, footer: str) -> None:
        """The title, each block, the charts and the print set-up."""
        for place, width in enumerate(self.layout.widths):
            self.page.set_column(place, place, width)
        self.heights[0] = 28
        self._words(0, 0, title, "title")
        self._paragraph(1, 0, self.sheet.purpose, "subtitle")
        writers: dict[type, Any] = {
            HeadingBlock: self._heading,
            Note: lambda block, row: self._paragraph(row, 0, block.text, "note"),
            Fact: self._fact,
            Banner: self._banner,
            Figure: self._figure,
            TableBlock: self._table,
        }
        for block in self.sheet.blocks:
            if not isinstance(block, Chart):
                writers[type(block)](block, self.layout.rows[id(block)])
        for row, height in self.heights.items():
            self.page.set_row(row, height)
        self._charts()
        self._set_up(footer)

    def _say(self, text: str) -> str:
        return localize(text, self.sheet.lang)

    def _words(self, row: int, column: int, text: str, style: str, **changes: Any) -> None:
        put(self.page, row, column, self._say(text), self.styles(style, **changes))

    def _fill(self, row: int, start: int, stop: int, style: str) -> None:
        for column in range(start, stop):
            self.page.write_blank(row, column, None, self.styles(style))

    def _make_room(self, row: int, text: str, width: float, least: int = 1) -> None:
        count = max(lines(text, width), least)
        if count > 1:
            self.heights[row] = min(max(self.heights.get(row, 0), count * _LINE_POINTS + 3), 409)

    def _paragraph(self, row: int, start: int, text: str, style: str, stop: int | None = None) -> None:
        stop = stop or self.layout.page_columns
        look = self.styles(style, text_wrap=True)
        if stop - start > 1:
            self.page.merge_range(row, start, row, stop - 1, "", look)
        put(self.page, row, start, self._say(text), look)
        self._make_room(row, self._say(text), 1.15 * sum(self.layout.widths[start:stop]))

    def _heading(self, heading: HeadingBlock, row: int) -> None:
        self._fill(row, 0, self.layout.page_columns, "heading")
        self._words(row, 0, heading.text, "heading")
        self.heights[row] = 19

    def _fact(self, fact: Fact, row: int) -> None:
        if fact.link:
            target = "internal:'{}'!A1".format(fact.label.replace("'", "''"))
            self.page.write_url(row, 0, target, self.styles("link"), fact.label)
        self._paragraph(row, 0, fact.label, "link" if fact.link else "cell", self.layout.value_column)
        self._paragraph(row, self.layout.value_column, fact.text, "cell")

    def _banner(self, banner: Banner, row: int) -> None:
        self._run(banner.run, [self.styles("warning")])

    def _figure(self, figure: Figure, row: int) -> None:
        column, place = figure.column, self.layout.value_column
        style = "strong" if column.strong else "cell"
        self._paragraph(row, 0, column.label, style, place)
        self._cells(column, figure.run, _RIGHT)
        aside = " · ".join(self._say(text) for text in (column.unit, column.note) if text)
        self._paragraph(row, place + 1, aside, "aside")
        self._validate(column, figure.run, figure.whole, figure.choices)

    def _table(self, table: TableBlock, row: int) -> None:
        grouped, has_units = header_rows(table)
        if grouped:
            self._groups(table, row)
        row += grouped
        for column, run in zip(table.columns, table.runs, strict=True):
            alignment = _LEFT if is_text(column, run) else _RIGHT
            self._words(row, run.left, column.label, "header", **alignment)
            self._make_room(row, self._say(column.label), self.layout.widths[run.left] - 1)
            if has_units:
                self._words(row + 1, run.left, column.unit, "unit", **alignment)
            self._cells(column, run, alignment)
            self._validate(column, run)
            if run.key in table.totals:
                self._run(table.totals[run.key], [self.styles("total", num_format=column.format)])
            elif table.totals:
                self._words(run.top + len(run), run.left, "" if run.left else Text("Total"), "total")

    def _groups(self, table: TableBlock, row: int) -> None:
        start = 0
        for group, members in groupby(column.group for column in table.columns):
            stop = start + len(list(members))
            self._paragraph(row, start, group, "group", stop)
            start = stop

    def _cells(self, column: Column, run: CellRun, alignment: dict[str, Any]) -> None:
        style = "input" if column.editable else "strong" if column.strong else "cell"
        changes = dict(alignment)
        for row, value in enumerate(run.values):
            if isinstance(value, str) and len(value) > WIDEST_TEXT:
                changes["text_wrap"] = True
                self._make_room(run.top + row, value, self.layout.widths[run.left])
        # The prefix keeps a user's text as text even if the cell is edited.
        if not any(run.templates) and is_text(column, run) and not column.editable:
            changes["quote_prefix"] = True
        self._run(run, [self.styles(style, num_format=item, **changes) for item in column.formats])
        for word, colours in ((column.good, GOOD), (column.bad, BAD)):
            if word:
                look = self.workbook.add_format(colours)
                rule = {"type": "cell", "criteria": "==", "value": quoted(self._say(word)), "format": look}
                self.page.conditional_format(*_corners(run), rule)

    def _run(self, run: CellRun, looks: list[Any]) -> None:
        formulas = {template: written(template, run) for template in set(run.templates) if template}
        for row, (template, value) in enumerate(zip(run.templates, run.values, strict=True)):
            look = looks[row % len(looks)]
            if template is None:
                put(self.page, run.top + row, run.left, value, look)
                continue
            formula = formulas[template](row)
            if len(formula) > _LONGEST_FORMULA:
                raise WorkbookError("the formula of {where} is too long", where=run.where(row))
            self.page.write_formula(run.top + row, run.left, formula, look, value)

    def _validate(self, column: Column, run: CellRun, whole: bool = False, choices: Any = None) -> None:
        rule: dict[str, Any]
        if choices is not None:
            source = [self._say(item) if isinstance(item, str) else item for item in choices]
            rule = {"validate": "list", "source": source}
            message = Text("Choose a value from the list.")
        elif column.between:
            low, high = column.between
            rule = {"validate": "integer" if whole else "decimal", "criteria": "between"}
            rule |= {"minimum": max(low, -1e300), "maximum": min(high, 1e300)}
            least, most = (in_words(limit, column.formats[0]) for limit in column.between)
            kind = Text("a whole number") if whole else Text("a number")
            message = Text("Type {kind} from {least} to {most}.", kind=kind, least=least, most=most)
            if math.isinf(high):
                message = Text("Type {kind} from {least}.", kind=kind, least=least)
        else:
            return
        self.page.data_validation(*_corners(run), rule | {"error_message": self._say(message)})

    def _charts(self) -> None:
        beside = FIRST_ROW + self._frozen_rows()[1]
        for chart in self.sheet.blocks_of(Chart):
            options = {"object_position": 2, "description": one_line(self._say(chart.title))}
            if chart.beside:
                row, column, offset = beside, len(self.layout.widths), 3 * CHARACTER_PIXELS
                width = charts.WIDTH
                beside += CHART_ROWS
            else:
                row, column = self.layout.rows[id(chart)], 0
                offset, width = self.layout.charts[id(chart)]
            drawn = charts.draw(self.workbook, self.sheet, chart, self.columns, width)
            self.page.insert_chart(row, column, drawn, options | {"x_offset": offset})

    def _frozen_rows(self) -> tuple[TableBlock | None, int]:
        """The sheet's only table, if it starts near the top, and the rows from FIRST_ROW to its data."""
        tables = self.sheet.blocks_of(TableBlock)
        if len(tables) == 1 and tables[0].runs[0].top <= _LOWEST_FROZEN_ROW:
            return tables[0], tables[0].runs[0].top - FIRST_ROW
        return None, 0

    def _set_up(self, footer: str) -> None:
        page, width = self.page, sum(self.layout.widths)
        table, rows = self._frozen_rows()
        drawn = self.sheet.blocks_of(Chart)
        if table:
            # Frozen columns would cut through a chart.
            charted = any(not chart.beside for chart in drawn)
            page.freeze_panes(FIRST_ROW + rows, 0 if charted else table.freeze)
            page.repeat_rows(self.layout.rows[id(table)], FIRST_ROW + rows - 1)
            if table.freeze and width > _PRINTED_WIDTH:
                page.repeat_columns(0, table.freeze - 1)
        else:
            page.freeze_panes(1, 0)
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.set_paper(_A4)
        # A page break would cut through a chart.
        one_page = bool(drawn) and self.layout.height <= _PRINTED_ROWS
        beside = any(chart.beside for chart in drawn)
        tall = one_page and not beside and self.layout.height * ROW_PIXELS > width * CHARACTER_PIXELS
        if (width > _UPRIGHT_WIDTH or drawn) and not tall:
            page.set_landscape()
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.fit_to_pages(math.ceil(width / _PRINTED_WIDTH), int(one_page))
        page.set_footer(f"&L&8 {one_line(footer)[:100].replace('&', '&&')}&C&8&A&R&8&P / &N")


def _corners(run: CellRun) -> tuple[int, int, int, int]:
    return run.top, run.left, run.top + len(run) - 1, run.left
