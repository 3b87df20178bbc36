"""Where each block of a calculated sheet goes, and how wide its columns are."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from itertools import accumulate, groupby

import numpy as np

from actuarial.reports.toolkit import charts
from actuarial.reports.toolkit.blocks import (
    Banner,
    Chart,
    Column,
    Fact,
    Figure,
    HeadingBlock,
    Note,
    SheetBlock,
    TableBlock,
)
from actuarial.reports.toolkit.cells import CellRun
from actuarial.reports.toolkit.sheet import MOST_ROWS, Sheet, too_large
from actuarial.reports.toolkit.styles import shown_width
from actuarial.text import localize

FIRST_ROW = 3
ROW_PIXELS = 20
CHARACTER_PIXELS = 7
WIDEST_TEXT = 70
CHART_ROWS = charts.HEIGHT // ROW_PIXELS + 1

_PAGE = 110


@dataclass(frozen=True)
class SheetLayout:
    """`rows` is each block's first row. A figure's label runs over the columns before `value_column`."""

    rows: dict[int, int]
    charts: dict[int, tuple[int, int]]
    """Each chart's distance from the left and its width, in pixels."""
    height: int
    widths: list[float]
    value_column: int
    page_columns: int
    """How many columns a paragraph is wrapped to."""


def lay_out(sheet: Sheet) -> SheetLayout:
    """Give every run of the sheet its address."""
    across = _charts_across(sheet)
    widths, value_column = _widths(sheet, max(map(sum, across.values()), default=0) / CHARACTER_PIXELS)
    rows: dict[int, int] = {}
    row = FIRST_ROW
    previous: SheetBlock | None = None
    for block in sheet.blocks:
        if isinstance(block, Chart) and block.beside:
            continue
        if isinstance(block, Chart) and across[id(block)][0]:
            rows[id(block)] = rows[id(previous)]
            continue
        if isinstance(block, Banner) and previous is None:
            row -= 1
        row += _needs_gap(previous, block)
        rows[id(block)] = row
        row += _place(sheet, block, row, value_column)
        previous = block
    if row > MOST_ROWS:
        raise too_large(sheet.name, row, len(widths))
    page = next((n for n, width in enumerate(accumulate(widths), 1) if width >= _PAGE), len(widths))
    return SheetLayout(rows, across, row, widths, value_column, min(max(page, value_column + 2), len(widths)))


def header_rows(table: TableBlock) -> tuple[bool, bool]:
    """Whether the table has a row of groups above its labels, and a row of units below."""
    return any(column.group for column in table.columns), any(column.unit for column in table.columns)


def lines(text: str, width: float) -> int:
    """How many lines wrapped text takes in a cell of that width."""
    return sum(max(1, len(textwrap.wrap(part, max(1, int(width))))) for part in text.split("\n"))


def is_text(column: Column, run: CellRun) -> bool:
    """Whether the run holds words, and so is set flush left."""
    has_words = any(isinstance(value, str) and value for value in run.values)
    return column.words or (has_words and bool(np.isnan(run.numbers).all()))


def _charts_across(sheet: Sheet) -> dict[int, tuple[int, int]]:
    in_flow = [block for block in sheet.blocks if not (isinstance(block, Chart) and block.beside)]
    across = {}
    for kind, members in groupby(in_flow, type):
        together = list(members) if kind is Chart else []
        abreast, width = (3, charts.NARROW) if len(together) == 3 else (2, charts.WIDTH)
        for place, chart in enumerate(together):
            across[id(chart)] = (place % abreast * (width + charts.GAP), width)
    return across


def _needs_gap(previous: SheetBlock | None, block: SheetBlock) -> bool:
    if previous is None or isinstance(previous, Banner):
        return False
    if isinstance(previous, HeadingBlock):
        return isinstance(block, Chart)
    return isinstance(previous, TableBlock) or isinstance(block, HeadingBlock | TableBlock | Chart)


def _place(sheet: Sheet, block: SheetBlock, row: int, value_column: int) -> int:
    """Address the block's runs, and return its height."""
    if isinstance(block, TableBlock):
        top = row + 1 + sum(header_rows(block))
        for left, run in enumerate(block.runs):
            run.sheet, run.top, run.left = sheet.name, top, left
            if total := block.totals.get(run.key):
                total.sheet, total.top, total.left = sheet.name, top + len(run), left
        return top - row + len(block.runs[0]) + bool(block.totals)
    if isinstance(block, Figure | Banner):
        block.run.sheet, block.run.top = sheet.name, row
        block.run.left = value_column if isinstance(block, Figure) else 0
    return CHART_ROWS if isinstance(block, Chart) else 1


def _content_width(column: Column, run: CellRun) -> float:
    if not isinstance(column.format, str):
        return max(map(shown_width, run.values, column.format)) + 3
    numbers = run.numbers[~np.isnan(run.numbers)]
    extremes = [float(numbers.min()), float(numbers.max())] if numbers.size else []
    words = max((len(str(value)) for value in run.values if isinstance(value, str | bool)), default=0)
    # Formulas get room to grow, since changed inputs may give longer numbers.
    spare = 4 if run.templates[-1] or column.editable else 2
    return max([min(words, WIDEST_TEXT) + 3, *(shown_width(v, column.format) + spare for v in extremes)])


def _column_width(sheet: Sheet, column: Column, run: CellRun) -> float:
    label = localize(column.label, sheet.lang)
    longest_word = max(map(len, label.split()), default=0)
    unit = len(localize(column.unit, sheet.lang))
    return min(
        max(_content_width(column, run), longest_word + 2, len(label) / 3 + 4, unit + 1), WIDEST_TEXT + 3
    )


def _widths(sheet: Sheet, charts_width: float) -> tuple[list[float], int]:
    widths: list[float] = []

    def widen(place: int, width: float) -> None:
        widths.extend([0.0] * (place + 1 - len(widths)))
        widths[place] = max(widths[place], width)

    def length(text: str) -> int:
        return len(localize(text, sheet.lang))

    for table in sheet.blocks_of(TableBlock):
        for place, (column, run) in enumerate(zip(table.columns, table.runs, strict=True)):
            widen(place, _column_width(sheet, column, run))
            if total := table.totals.get(run.key):
                widen(place, _content_width(column, total) if isinstance(column.format, str) else 0)
                widen(0, 7)
    figures = sheet.blocks_of(Figure)
    labels = [f.column.label for f in figures] + [fact.label for fact in sheet.blocks_of(Fact)]
    value_column = 0
    if labels:
        needed = min(max(map(length, labels)), WIDEST_TEXT if figures else 44) + 2
        reach = next((n for n, width in enumerate(accumulate(widths), 1) if width >= needed), None)
        value_column = reach or len(widths) + 1
        widen(value_column - 1, needed - sum(widths[: value_column - 1]))
        widen(value_column, max([12, *(_content_width(f.column, f.run) for f in figures)]))
    asides = [length(f.column.unit) + length(f.column.note) + 4 for f in figures]
    wanted = sum(widths[: value_column + 1]) + min(max(asides, default=0), WIDEST_TEXT)
    if any(isinstance(block, Note | Fact | Banner) for block in sheet.blocks):
        wanted = max(wanted, _PAGE)
    wanted = max(wanted, charts_width, min(length(sheet.purpose), _PAGE))
    if sum(widths) < wanted or (labels and len(widths) == value_column + 1):
        widths.append(max(wanted - sum(widths), 4))
    return widths or [float(_PAGE)], value_column
