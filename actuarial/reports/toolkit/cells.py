"""Runs of cells, the references between them, and the order in which they are calculated."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from actuarial.errors import suggestion
from actuarial.reports.toolkit.values import CellRange, Value, WorkbookError

Formula = Callable[[int], Any]
"""A compiled template: it takes a row of its table, from 0."""

FAULTS = (ArithmeticError, ValueError, IndexError)
"""What Python raises where Excel shows an error value."""

_WAITING, _BUSY, _DONE = 0, 1, 2
_DEEPEST = 12
_REFERENCE = re.compile(
    r"\[(?:(?P<table>\w+)\.)?(?P<key>\w+)(?:~(?P<to>\w+))?"
    r"(?:(?P<step>[-+]\d+)|@(?P<fixed>-?\d+)|(?P<range>:)(?:(?P<start>[-+]?\d+)?\.\.(?P<end>[-+]?\d+)?)?)?\]"
)


class _TooDeep(Exception):
    """Unwinds a long chain of dependencies, so that its far end is calculated first."""


@dataclass
class Calculation:
    """Calculates each cell when it is first needed, with no limit on the length of a chain."""

    depth: int = 0

    def run(self, runs: Iterable[CellRun]) -> None:
        for run in runs:
            for row in range(len(run)):
                if run.states[row] != _DONE:
                    self._settle(run, row)

    def _settle(self, run: CellRun, row: int) -> None:
        stack = [(run, row)]
        while stack:
            run, row = stack[-1]
            run.states[row] = _WAITING
            try:
                run.value(row)
                stack.pop()
            except _TooDeep as deep:
                run.states[row] = _BUSY
                stack.append(deep.args)


class CellRun:
    """A table's column, or one named cell. `templates` has None for each cell that holds a constant."""

    def __init__(self, key: str, values: list[Value], templates: list[str | None], scope: Scope) -> None:
        self.key, self.values, self.templates, self.scope = key, values, templates, scope
        self.states = bytearray(_DONE if template is None else _WAITING for template in templates)
        self.numbers = np.array([item if isinstance(item, float) else math.nan for item in values])
        self.formulas: dict[str | None, Formula] = {}
        self.table: str | None = None
        self.blank_below = False
        self.sheet, self.top, self.left = "", 0, 0

    def __len__(self) -> int:
        return len(self.values)

    def where(self, row: int) -> str:
        """A cell's name in a message."""
        return f"[{self.table}.{self.key}@{row}]" if self.table else self.key

    def value(self, row: int) -> Value:
        """The cell's value, calculated if need be."""
        if not 0 <= row < len(self.values):
            if row == len(self.values) and self.blank_below:
                return None
            raise WorkbookError(
                "{where} is outside its table: give it first= or last=", where=self.where(row)
            )
        if self.states[row] != _DONE:
            self._calculate(row)
        return self.values[row]

    def _calculate(self, row: int) -> None:
        calculation = self.scope.calculation
        if self.states[row] == _BUSY:
            raise WorkbookError("{where} depends on itself", where=self.where(row))
        if calculation.depth > _DEEPEST:
            raise _TooDeep(self, row)
        calculation.depth += 1
        self.states[row] = _BUSY
        try:
            value = self.formulas[self.templates[row]](row)
            if isinstance(value, float) and not math.isfinite(value):
                raise OverflowError("#NUM!")
        except WorkbookError:
            raise
        except FAULTS as error:
            where, formula = self.where(row), self.templates[row]
            raise WorkbookError(
                "{where} gives {error}, from {formula}", where=where, error=error, formula=formula
            ) from None
        finally:
            calculation.depth -= 1
            self.states[row] = _WAITING
        self.values[row] = value = 0.0 if value is None else value
        if isinstance(value, float):
            self.numbers[row] = value
        self.states[row] = _DONE

    def cells(self, start: int, stop: int) -> CellRange:
        """Rows from `start` up to `stop`, calculated if need be."""
        if start < 0 or stop > len(self):
            self.value(start if start < 0 else stop - 1)
            return CellRange(
                [*self.cells(start, len(self)).items, None], np.append(self.numbers[start:], np.nan)
            )
        if self.states.count(_DONE, start, stop) < stop - start:
            for row in range(start, stop):
                self.value(row)
        return CellRange(self.values[start:stop], self.numbers[start:stop])


@dataclass
class Reference:
    """Cells of adjacent columns. Each end is a row and whether it is fixed or counts from the formula's."""

    runs: list[CellRun]
    start: tuple[int, bool]
    end: tuple[int, bool]
    is_range: bool = False

    def rows(self, row: int) -> tuple[int, int]:
        """The first and last row meant by a formula in that row. A window stops at its table's edges."""
        first = self.start[0] if self.start[1] else row + self.start[0]
        last = self.end[0] if self.end[1] else row + self.end[0]
        if self.start != self.end:
            size = len(self.runs[0])
            first, last = max(first, 0), max(min(last, size - 1), first)
        return first, last

    def cells(self, row: int) -> CellRange:
        """The cells meant by a formula in that row."""
        return self._fixed if self.start[1] and self.end[1] else self._read(row)

    @cached_property
    def _fixed(self) -> CellRange:
        return self._read(0)

    def _read(self, row: int) -> CellRange:
        first, last = self.rows(row)
        columns = [run.cells(first, last + 1) for run in self.runs]
        if len(columns) == 1:
            return columns[0]
        items = [item for line in zip(*(column.items for column in columns), strict=True) for item in line]
        return CellRange(items, np.column_stack([column.numbers for column in columns]).ravel(), len(columns))

    def address(self, sheet: str | None) -> Callable[[int], str]:
        """How a formula on that sheet writes the reference, for each of its rows."""
        run = self.runs[0]
        prefix = "" if run.sheet == sheet else f"{quote_sheetname(run.sheet)}!"
        left, right = (
            f"${xl_col_to_name(side.left)}$" if fixed else xl_col_to_name(side.left)
            for side, (_, fixed) in ((run, self.start), (self.runs[-1], self.end))
        )

        def written(row: int) -> str:
            first, last = self.rows(row)
            corner = f"{prefix}{left}{run.top + first + 1}"
            return f"{corner}:{right}{run.top + last + 1}" if self.is_range else corner

        return written


@dataclass
class Scope:
    """The names and tables of one report. `prefix` keeps its defined names apart from other reports'."""

    prefix: str
    calculation: Calculation
    names: dict[str, CellRun] = field(default_factory=dict)
    tables: dict[str, dict[str, CellRun]] = field(default_factory=dict)

    def column(self, table: str | None, key: str) -> CellRun:
        """A table's column."""
        if table not in self.tables:
            raise _undefined(table or f"[{key}]", self.tables)
        if key not in self.tables[table]:
            raise _undefined(f"{table}.{key}", (f"{table}.{other}" for other in self.tables[table]))
        return self.tables[table][key]

    def resolve(self, written: str, table: str | None) -> Reference:
        """What a name or a bracket means in a formula of that table, or of none."""
        if written in self.names:
            return Reference([self.names[written]], (0, True), (0, True))
        match = _REFERENCE.fullmatch(written)
        if not match:
            raise _undefined(written, self.names)
        home = match["table"] or table
        first, last = (self.column(home, key) for key in (match["key"], match["to"] or match["key"]))
        columns = list(self.tables[str(home)].values())
        runs = columns[columns.index(first) : columns.index(last) + 1]
        if match["range"]:
            start = (int(match["start"]), False) if match["start"] else (0, True)
            end = (int(match["end"]), False) if match["end"] else (len(first) - 1, True)
        elif match["fixed"]:
            row = int(match["fixed"])
            start = end = (row + len(first) if row < 0 else row, True)
        else:
            start = end = (int(match["step"] or 0), False)
        if table is None and not (start[1] and end[1]):
            raise WorkbookError("{reference} has no row outside a table: add @0 or :", reference=written)
        return Reference(runs, start, end, bool(match["range"] or match["to"]))


def _undefined(name: str, known: Iterable[str]) -> WorkbookError:
    return WorkbookError("'{name}' is not defined. {hint}", name=name, hint=suggestion(name, known))
