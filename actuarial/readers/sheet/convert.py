"""From blocks of cells to arrays of values, by the conventions of the whole file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Ints
from actuarial.readers import limits
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.cells import Cell, shown
from actuarial.readers.sheet.columns import Found
from actuarial.readers.sheet.conventions import conventions
from actuarial.readers.sheet.extras import without_extras
from actuarial.readers.sheet.grid import Block, Grid, at_place
from actuarial.readers.sheet.rows import InputTable, RowProblem
from actuarial.readers.sheet.values import ANY, CellFault, CellReadings, ColumnReader, blanks
from actuarial.text import Text

_SAMPLE = 200
_AS_PROGRAMS_WRITE = re.compile(r"-?[0-9]+\.[0-9]*[1-9]")
_OVERLONG = Text(
    "the row has more values than there are headings. "
    "Put quotes round a value that holds the separator, such as a decimal comma."
)
_POINT_PRESUMED = Text(
    "a point before three digits was read as a decimal point. "
    "If it stands between thousands, give `--decimal comma`."
)


class _ParsedColumn(NamedTuple):
    """A column of a block: what was read in bulk, and the readings of each different cell left."""

    values: Any
    indices: Ints
    codes: Ints
    cells: list[Cell]
    readings: list[CellReadings]


class BlockConverter:
    """Turns each block of one file into a sheet."""

    def __init__(
        self, empty: InputTable, options: ReadOptions, grid: Grid, heading_row: int, headings: Sequence[str]
    ) -> None:
        headed = max(position for position, text in enumerate(headings) if text) + 1
        width = max(headed, min(grid.width(heading_row), limits.COLUMNS))
        self._empty, self._headings = empty, headings[:headed]
        self._blocks = partial(grid.blocks, heading_row, width)
        self._readers = [ColumnReader(found, options) for found in empty.found.values()]
        self._conventions = conventions(options)
        self._read_through = False
        if grid.delimiter == ",":
            self._conventions["number"].presumed = "point"
        for reader in self._readers:
            convention = self._conventions.get(reader.column.kind)
            if convention and reader.hint and reader.hint in convention.meanings:
                convention.evidence[reader.hint] = at_place(empty.origin, shown(reader.found.heading))

    def __iter__(self) -> Iterator[InputTable]:
        for block in self._blocks():
            parsed = [self._parse(block, reader) for reader in self._readers]
            self._look_ahead()
            sheet = replace(self._empty, rows=block.rows, values={}, problems=[], notes=[*self._empty.notes])
            sheet.reject(block.overlong, None, _OVERLONG)
            for reader, column in zip(self._readers, parsed, strict=True):
                self._fill(sheet, reader, column)
            if self._conventions["number"].is_presumed:
                sheet.note(_POINT_PRESUMED)
            yield without_extras(sheet, block, self._headings)

    def _look_ahead(self) -> None:
        """Read on, if need be to the end, for a cell that settles what is ambiguous."""
        if self._read_through or not self._unsettled():
            return
        for block in self._blocks():
            for reader in self._unsettled():
                self._parse(block, reader)
            if not self._unsettled():
                return
        self._read_through = True

    def _unsettled(self) -> list[ColumnReader]:
        kinds = [kind for kind, convention in self._conventions.items() if convention.needs_more]
        return [reader for reader in self._readers if reader.column.kind in kinds]

    def _parse(self, block: Block, reader: ColumnReader) -> _ParsedColumn:
        cells, values = block.columns[reader.found.position], None
        if isinstance(cells, list):
            indices = np.arange(len(cells))
            different, codes = _distinct(cells)
        else:
            from actuarial.readers.sheet import bulk

            cells, left = bulk.plain(cells), np.ones(len(cells), dtype=bool)
            decimal = self._conventions["number"]
            if reader.column.kind == "number" and not decimal.shown and not bulk.all_digits(cells[:_SAMPLE]):
                different, codes = bulk.distinct(cells[:_SAMPLE], left[:_SAMPLE])
                self._readings(reader, different, codes, block.rows[:_SAMPLE])
            if taken := bulk.take(cells, reader.column, decimal.shown):
                values, left = taken[1], ~taken[0]
            indices = np.flatnonzero(left)
            different, codes = bulk.distinct(cells, left)
        readings = self._readings(reader, different, codes, block.rows[indices])
        values = blanks(reader.column.kind, len(cells)) if values is None else values
        return _ParsedColumn(values, indices, codes, different, readings)

    def _readings(
        self, reader: ColumnReader, cells: list[Cell], codes: Ints, rows: Ints
    ) -> list[CellReadings]:
        """Read each different cell, and note what it shows of the file's convention."""

        def cited(code: int) -> Text:
            row = int(rows[np.argmax(codes == code)])
            place = self._empty.origin.place(row, reader.found.position, reader.found.heading)
            return at_place(place, shown(cells[code]))

        readings = [reader.readings(cell) for cell in cells]
        convention = self._conventions.get(reader.column.kind)
        if convention is None:
            return readings
        for code, reading in enumerate(readings):
            answers = [answer for answer in reading if answer != ANY]
            if len(answers) == 1 and answers[0] not in convention.evidence:
                convention.evidence[answers[0]] = cited(code)
            elif len(answers) > 1:
                if convention.presumed and not _written_by_a_program(cells[code], reader.found):
                    convention.presumed = convention.ambiguous_cell = None
                convention.ambiguous_cell = convention.ambiguous_cell or cited(code)
        return readings

    def _fill(self, sheet: InputTable, reader: ColumnReader, parsed: _ParsedColumn) -> None:
        """Give the sheet a column's values under the file's convention, and a problem for each bad cell."""
        convention = self._conventions.get(reader.column.kind)
        answer = convention.answer() if convention else None
        different, faults = [], {}
        for code, reading in enumerate(parsed.readings):
            value = reading.get(ANY, reading.get(answer or ANY))
            if value is None and convention:
                value = CellFault(convention.against_option, shown(parsed.cells[code]))
            if isinstance(value, CellFault):
                faults[code], value = value, reader.blank
            different.append(value)
        sheet.values[reader.column.name] = parsed.values
        if isinstance(parsed.values, np.ndarray) or different != parsed.cells:
            values = sheet[reader.column.name]
            everywhere = slice(None) if len(parsed.indices) == len(values) else parsed.indices
            values[everywhere] = np.array(different, dtype=values.dtype)[parsed.codes]
        failed = np.isin(parsed.codes, list(faults))
        for row, code in zip(
            sheet.rows[parsed.indices[failed]].tolist(), parsed.codes[failed].tolist(), strict=True
        ):
            sheet.problems.append(RowProblem(row, sheet.origin, reader.found, *faults[code]))


def _written_by_a_program(cell: Cell, found: Found) -> bool:
    """250.125 under a column's own name. One who groups thousands would sooner or later write 1.500."""
    return found.heading == found.column.name and bool(_AS_PROGRAMS_WRITE.fullmatch(cell))


def _distinct(cells: list[Cell]) -> tuple[list[Cell], Ints]:
    """Equal texts are read once. Other cells are not compared, since True equals 1."""
    codes: dict[str | int, int] = {}
    found = [
        codes.setdefault(cell if isinstance(cell, str) else at, len(codes)) for at, cell in enumerate(cells)
    ]
    return [key if isinstance(key, str) else cells[key] for key in codes], np.array(found, dtype=np.int64)
