"""From blocks of cells to arrays of values, by the conventions of the whole file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.cells import Cell, CellError, is_blank, shown
from actuarial.readers.sheet.conventions import conventions
from actuarial.readers.sheet.grid import Block, Cells, Ints
from actuarial.readers.sheet.rows import Problem, Sheet
from actuarial.readers.sheet.values import ANY, ColumnReader, blanks
from actuarial.text import Text

_TOTAL = r"(?:(?:sub|grand? |gran )-?)?total(?:s|es)?|sumas?|sum"
_OF = "general|total|cartera|portfolio|bonds|bonos|holdings|policies|p[oó]lizas|nominal|activos|assets"
_ONLY_TOTAL = rf"^\s*(?:{_TOTAL})(?: (?:de )?(?:la )?(?:{_OF})|[^:]*:)?\s*$"
_LABEL = re.compile(rf"\s*(?:{_TOTAL})\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*(?:(?:sources?|fuentes?|not[ae]s?)\s*[:.]|[#*] )", re.IGNORECASE)
_SAMPLE = 200


class _Parsed(NamedTuple):
    """A column of a block: what was read in bulk, and the readings of each different cell left."""

    values: NDArray[Any]
    indices: Ints
    codes: Ints
    cells: list[Cell]
    readings: list[dict[str, Any] | str]


class Converter:
    """Turns each block of one file into a sheet."""

    def __init__(self, empty: Sheet, options: ReadOptions, blocks: Callable[[], Iterator[Block]]) -> None:
        self._empty, self._blocks = empty, blocks
        self._readers = [ColumnReader(found, options) for found in empty.found.values()]
        self._conventions = conventions(options)
        self._read_through = False
        for reader in self._readers:
            convention = self._conventions.get(reader.column.kind)
            if convention and reader.hint and reader.hint in convention.meanings:
                convention.witnesses[reader.hint] = f"{empty.origin}: {shown(reader.found.heading)}"

    def __iter__(self) -> Iterator[Sheet]:
        for block in self._blocks():
            parsed = [self._parse(block, reader) for reader in self._readers]
            self._look_ahead()
            sheet = replace(self._empty, rows=block.rows, values={}, problems=[], notes=[])
            sheet.reject(block.overlong, None, _OVERLONG)
            for reader, column in zip(self._readers, parsed, strict=True):
                self._fill(sheet, reader, column)
            yield _without_extras(sheet, block)

    def _look_ahead(self) -> None:
        """Read on, if need be to the end, for a cell that settles what is in doubt."""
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

    def _parse(self, block: Block, reader: ColumnReader) -> _Parsed:
        cells = block.columns[reader.found.position]
        values = blanks(reader.column.kind, len(block.rows))
        if isinstance(cells, list):
            indices = np.arange(len(cells))
            different, codes = _distinct(cells)
        else:
            from actuarial.readers.sheet import bulk

            cells, left = bulk.plain(cells), np.ones(len(values), dtype=bool)
            decimal = self._conventions["number"]
            if reader.column.kind == "number" and not decimal.shown:
                different, codes = bulk.distinct(cells[:_SAMPLE], left[:_SAMPLE])
                self._readings(reader, different, codes, block.rows[:_SAMPLE])
            if taken := bulk.take(cells, reader.column, decimal.shown):
                values[taken[0]], left = taken[1], ~taken[0]
            indices = np.flatnonzero(left)
            different, codes = bulk.distinct(cells, left)
        readings = self._readings(reader, different, codes, block.rows[indices])
        return _Parsed(values, indices, codes, different, readings)

    def _readings(self, reader: ColumnReader, cells: list[Cell], codes: Ints, rows: Ints) -> list[Any]:
        """Read each different cell, and note what it shows of the file's convention."""

        def cited(code: int) -> str:
            row = int(rows[np.argmax(codes == code)])
            place = self._empty.origin.place(row, reader.found.position, reader.found.heading)
            return f"{place}: {shown(cells[code])}"

        readings = [reader.readings(cell) for cell in cells]
        convention = self._conventions.get(reader.column.kind)
        for code, reading in enumerate(readings):
            if convention is None or isinstance(reading, str):
                continue
            answers = [answer for answer in reading if answer != ANY]
            if len(answers) == 1 and answers[0] not in convention.witnesses:
                convention.witnesses[answers[0]] = cited(code)
            elif len(answers) > 1 and convention.doubt is None:
                convention.doubt = cited(code)
        return readings

    def _fill(self, sheet: Sheet, reader: ColumnReader, parsed: _Parsed) -> None:
        convention = self._conventions.get(reader.column.kind)
        answer = convention.answer() if convention else None
        different, reasons = [], {}
        for code, reading in enumerate(parsed.readings):
            value = (
                CellError(reading)
                if isinstance(reading, str)
                else reading.get(ANY, reading.get(answer or ANY))
            )
            if value is None and convention:
                meaning = convention.meanings[next(iter(reading))]
                value = CellError(
                    f"{shown(parsed.cells[code])} {meaning}, against {convention.flag} {answer}. Correct it."
                )
            if isinstance(value, CellError):
                reasons[code], value = str(value), reader.blank
            different.append(value)
        parsed.values[parsed.indices] = np.array(different, dtype=parsed.values.dtype)[parsed.codes]
        sheet.values[reader.column.name] = parsed.values
        failed = np.isin(parsed.codes, list(reasons))
        for index, code in zip(parsed.indices[failed].tolist(), parsed.codes[failed].tolist(), strict=True):
            place = sheet.place(index, reader.column.name)
            sheet.problems.append(Problem(int(sheet.rows[index]), place, reasons[code]))


_OVERLONG = (
    "the row has more values than there are headings. "
    "Put quotes round a value that holds the separator, such as a decimal comma."
)


def _distinct(cells: list[Cell]) -> tuple[list[Cell], Ints]:
    """Equal texts are read once. Other cells are not compared, since True equals 1."""
    codes: dict[str | int, int] = {}
    found = [
        codes.setdefault(cell if isinstance(cell, str) else at, len(codes)) for at, cell in enumerate(cells)
    ]
    return [key if isinstance(key, str) else cells[key] for key in codes], np.array(found, dtype=np.int64)


def _without_extras(sheet: Sheet, block: Block) -> Sheet:
    """Leave out empty rows, totals and footnotes. A labelled total that could pass for data is refused."""
    keep = np.ones(len(sheet), dtype=bool)
    for index in np.flatnonzero(sheet.bad).tolist():
        row = (block.cell(index, position) for position in range(len(block.columns)))
        first = next((cell for cell in row if not is_blank(cell)), None)
        if first is None:
            keep[index] = index in block.overlong
        elif isinstance(first, str) and _is_extra(first, block, index, sheet):
            keep[index] = False
            number, file, label = sheet.rows[index], sheet.name, shown(first)
            sheet.notes.append(
                Text(
                    f"{file}: row {number} ({label}) is a total or a note, and was left out.",
                    f"{file}: la fila {number} ({label}) es un total o una nota, y se ha omitido.",
                )
            )
    required = [found.position for found in sheet.found.values() if found.column.required]
    # An optional column, such as the issuer, may well say Total.
    optional = {found.position for found in sheet.found.values()} - set(required)
    for position in {0, *required[:1]} - optional:
        sheet.reject(
            _totals(block.columns[position]), None, "this looks like a totals row. Remove or rename it."
        )
    return sheet if keep.all() else sheet.take(keep)


def _is_extra(label: str, block: Block, index: int, sheet: Sheet) -> bool:
    """Whether a row that cannot be read is a total or a footnote, and not a bad record of Total SA."""
    filled = [found for found in sheet.found.values() if not is_blank(block.cell(index, found.position))]
    if _FOOTNOTE.match(label):
        return not any(
            _is_read(sheet, found.column.name, index) for found in filled if found.column.kind != "text"
        )
    texts = [
        f
        for f in filled
        if f.column.kind in ("text", "date", "sex") and block.cell(index, f.position) != label
    ]
    return bool(_LABEL.match(label)) and not any(_is_read(sheet, f.column.name, index) for f in texts)


def _is_read(sheet: Sheet, name: str, index: int) -> bool:
    value = sheet[name][index]
    return bool(value == value and (not isinstance(value, str) or value))


def _totals(cells: Cells) -> NDArray[np.bool_]:
    if isinstance(cells, list):
        pattern = re.compile(_ONLY_TOTAL, re.IGNORECASE)
        return np.array(
            [isinstance(cell, str) and bool(pattern.match(cell[:100])) for cell in cells], dtype=bool
        )
    from actuarial.readers.sheet import bulk

    return bulk.matching(bulk.plain(cells), _ONLY_TOTAL)
