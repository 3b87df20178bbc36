"""A sheet: blocks that stack downwards in the order in which they are added."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from actuarial.errors import InputError
from actuarial.reports.toolkit.blocks import (
    Banner,
    Chart,
    ChartKind,
    Column,
    Fact,
    Figure,
    HeadingBlock,
    Note,
    Plot,
    SheetBlock,
    TableBlock,
)
from actuarial.reports.toolkit.cells import CellRun, Scope
from actuarial.reports.toolkit.styles import DATE, MONEY
from actuarial.reports.toolkit.values import Value, WorkbookError, cell_value, encodable
from actuarial.text import Language, Text, localize

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384

_Kind = TypeVar("_Kind")
_NAME = re.compile(r"(?![a-z]{1,3}\d+$|(r\d*)?(c\d*)?$|r\d+_|c\d+_|true$|false$)[a-z][a-z0-9_]*")


class Sheet:
    """`title` names the tab, and `purpose` is a line under it and in About's list of sheets."""

    def __init__(self, title: str, purpose: str, scope: Scope, lang: Language) -> None:
        self.title, self.purpose, self.scope, self.lang = title, purpose, scope, lang
        self.blocks: list[SheetBlock] = []
        self.name = localize(title, lang)

    def heading(self, text: str) -> None:
        """Start a part of the sheet."""
        self.blocks.append(HeadingBlock(text))

    def note(self, text: str) -> None:
        """A paragraph."""
        self.blocks.append(Note(text))

    def fact(self, label: str, text: str) -> None:
        """A label with words beside it, wrapped to the page."""
        self.blocks.append(Fact(label, text))

    def banner(self, formula: str) -> None:
        """A warning in red, shown while the formula gives anything but ""."""
        self.blocks.append(Banner(self._run(Column("banner", "", formula), 1)))

    def input(
        self,
        name: str,
        label: str,
        value: Any,
        format: str = MONEY,
        *,
        whole: bool = False,
        choices: Sequence[Any] | None = None,
        **options: Any,
    ) -> None:
        """A named cell that the user may change. Options are a Column's: `unit`, `note`, `between`."""
        format = DATE if isinstance(value, dt.date) else format
        self._figure(name, Column(name, label, [value], format, editable=True, **options), whole, choices)

    def value(self, name: str | None, label: str, value: Any, format: str = MONEY, **options: Any) -> None:
        """A fixed figure, word or date. Options are a Column's: `unit`, `note`, `strong`, `good`, `bad`."""
        format = DATE if isinstance(value, dt.date) else format
        self._figure(name, Column(name or label, label, [value], format, **options))

    def formula(
        self,
        name: str | None,
        label: str,
        formula: str,
        format: str = MONEY,
        *,
        expect: Any = None,
        **options: Any,
    ) -> None:
        """One formula, which must give `expect` if that is given. Options as for `value`, and `tolerance`."""
        self._figure(name, Column(name or label, label, formula, format, expect=[expect], **options))

    def table(self, key: str, columns: Sequence[Column], *, rows: int | None = None, freeze: int = 1) -> None:
        """A table, with `rows` rows if no column has values. `freeze` columns stay in view."""
        given = {id(c): self._values(c) for c in columns if not isinstance(c.content, str)}
        lengths = {len(values) for values in given.values()} | ({rows} if rows is not None else set())
        if len(lengths) != 1 or key in self.scope.tables or len({c.key for c in columns}) < len(columns):
            raise WorkbookError("the table '{key}' repeats a key, or has no one length", key=key)
        length = lengths.pop()
        if length > MOST_ROWS or len(columns) > MOST_COLUMNS:
            raise too_large(self.name, length, len(columns))
        if not length:
            self.note(Text("None."))
            return
        runs = tuple(self._run(column, length, given.get(id(column))) for column in columns)
        totals = {
            column.key: self._define(self._run(Column(column.total, "", f"SUM([{key}.{column.key}:])"), 1))
            for column in columns
            if column.total
        }
        for run in runs:
            run.table, run.blank_below = key, not totals
        self.scope.tables[key] = {run.key: run for run in runs}
        self.blocks.append(TableBlock(tuple(columns), runs, totals, freeze))

    def chart(
        self,
        title: str,
        kind: ChartKind,
        x: str,
        series: Sequence[str | Plot],
        *,
        x_title: str | None = None,
        y_title: str | None = None,
        y_format: str | None = None,
        beside: bool = False,
    ) -> None:
        """A native chart of columns given as "table.column", from any sheet.

        Charts added together stand two abreast, or three if there are three; `beside` puts one on the right.
        """
        plots = tuple(Plot(item) if isinstance(item, str) else item for item in series)
        self.blocks.append(Chart(title, kind, x, plots, x_title, y_title, y_format, beside))

    def blocks_of(self, kind: type[_Kind]) -> list[_Kind]:
        """The blocks of one kind, from the top."""
        return [block for block in self.blocks if isinstance(block, kind)]

    def contents(self) -> Iterator[tuple[Column | None, CellRun]]:
        """Every run of cells, with the column that describes it."""
        for block in self.blocks:
            if isinstance(block, TableBlock):
                yield from zip(block.columns, block.runs, strict=True)
                yield from ((None, run) for run in block.totals.values())
            elif isinstance(block, Figure):
                yield block.column, block.run
            elif isinstance(block, Banner):
                yield None, block.run

    def _figure(
        self, name: str | None, column: Column, whole: bool = False, choices: Sequence[Any] | None = None
    ) -> None:
        run = self._run(column, 1, None if isinstance(column.content, str) else self._values(column))
        self.blocks.append(Figure(column, self._define(run) if name else run, whole, choices))

    def _define(self, run: CellRun) -> CellRun:
        if not _NAME.fullmatch(run.key) or run.key in self.scope.names:
            raise WorkbookError(
                "the name '{key}' is taken, is not in lower case, or looks like a cell", key=run.key
            )
        self.scope.names[run.key] = run
        return run

    def _values(self, column: Column) -> list[Value]:
        return [
            encodable(localize(v, self.lang)) if isinstance(v, str) else cell_value(v) for v in column.content
        ]

    def _run(self, column: Column, length: int, values: list[Value] | None = None) -> CellRun:
        templates = [column.content if isinstance(column.content, str) else None] * length
        if column.each is not None:
            templates = [own or common for own, common in zip(column.each, templates, strict=True)]
        templates[-1] = column.last or templates[-1]
        templates[0] = column.first or templates[0]
        spoken = {template: template and localize(template, self.lang) for template in set(templates)}
        values = values or [None] * length
        values = [None if template else value for value, template in zip(values, templates, strict=True)]
        return CellRun(column.key, values, [spoken[template] for template in templates], self.scope)


def too_large(sheet: str, rows: int, columns: int) -> InputError:
    """The refusal to cut a table down to Excel's size."""
    return InputError(
        "The sheet '{sheet}' needs {rows:,} rows and {columns:,} columns, but Excel holds {most_rows:,} "
        "and {most_columns:,}. Write a .csv or .parquet file instead.",
        sheet=sheet,
        rows=rows,
        columns=columns,
        most_rows=MOST_ROWS,
        most_columns=MOST_COLUMNS,
    )
