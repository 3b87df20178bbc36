"""What stands among the data and is not data: totals, footnotes and columns with no heading."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from actuarial.readers.sheet.cells import Cell, is_blank, shown
from actuarial.readers.sheet.columns import InputColumn
from actuarial.readers.sheet.grid import Block, Cells
from actuarial.readers.sheet.rows import InputTable
from actuarial.text import Text

_TOTAL = r"(?:(?:sub|grand? |gran )-?)?total(?:s|es)?|sumas?|sum"
_OF = "general|total|cartera|portfolio|bonds|bonos|holdings|policies|p[oó]lizas|nominal|activos|assets"
_ONLY_TOTAL = rf"^\s*(?:{_TOTAL})(?: (?:de )?(?:la )?(?:{_OF})|[^:]*:)?\s*$"
_LABEL = re.compile(rf"\s*(?:{_TOTAL})\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*(?:(?:sources?|fuentes?|not[ae]s?)\s*[:.]|[#*] )", re.IGNORECASE)


def without_extras(sheet: InputTable, block: Block, headings: Sequence[str]) -> InputTable:
    """Leave out empty rows, totals and footnotes. A labelled total that could pass for data is refused."""
    keep = np.ones(len(sheet), dtype=bool)
    for index in np.flatnonzero(sheet.bad).tolist():
        row = [block.cell(index, position) for position in range(len(headings))]
        first = _first_cell(row, headings)
        if all(map(is_blank, row)):
            keep[index] = index in block.overlong
        elif isinstance(first, str) and _is_extra(first, block, index, sheet):
            keep[index] = False
            sheet.note(
                Text(
                    "row {row} ({label}) is a total or a note, and was left out.",
                    row=sheet.rows[index],
                    label=shown(first),
                )
            )
    for number in _unheaded(block, headings, keep):
        sheet.note(Text("column {number} has values but no heading, and was not read.", number=number))
    _reject_totals(sheet, block)
    return sheet if keep.all() else sheet.take(keep)


def _first_cell(row: Sequence[Cell], headings: Sequence[str]) -> Cell:
    """The first that holds anything, but for a row number under no heading, such as pandas writes."""
    filled = ((cell, heading) for cell, heading in zip(row, headings, strict=True) if not is_blank(cell))
    return next((cell for cell, heading in filled if heading or not str(cell).isdigit()), None)


def _unheaded(block: Block, headings: Sequence[str], keep: NDArray[np.bool_]) -> Iterator[int]:
    """The columns, counted from 1, that have no heading but hold something in a row of data."""
    for position, cells in enumerate(block.columns):
        if not any(headings[position : position + 1]) and _filled(cells)[keep].any():
            yield position + 1


def _filled(cells: Cells) -> NDArray[np.bool_]:
    if isinstance(cells, list):
        return np.array([not is_blank(cell) for cell in cells], dtype=bool)
    from actuarial.readers.sheet import bulk

    return cells.is_valid().to_numpy(zero_copy_only=False) & ~bulk.matching(bulk.plain(cells), r"^\s*$")


def _reject_totals(sheet: InputTable, block: Block) -> None:
    required = [found.position for found in sheet.found.values() if found.column.required]
    # An optional column, such as the issuer, may well say Total.
    optional = {found.position for found in sheet.found.values()} - set(required)
    for position in {0, *required[:1]} - optional:
        sheet.reject(
            _totals(block.columns[position]), None, Text("this looks like a totals row. Remove or rename it.")
        )


def _is_extra(label: str, block: Block, index: int, sheet: InputTable) -> bool:
    """Whether a row that cannot be read is a total or a footnote, and not a bad record of Total SA."""
    filled = [found for found in sheet.found.values() if not is_blank(block.cell(index, found.position))]
    if _FOOTNOTE.match(label):
        return not any(
            _is_read(sheet, found.column.name, index) for found in filled if found.column.kind != "text"
        )
    texts = [f for f in filled if _is_never_summed(f.column) and block.cell(index, f.position) != label]
    return bool(_LABEL.match(label)) and not any(_is_read(sheet, f.column.name, index) for f in texts)


def _is_never_summed(column: InputColumn) -> bool:
    """A frequency or a flag is read as a word, but may be written as a number."""
    counts = column.choices and all(isinstance(value, int) for value in column.choices.spellings)
    return column.kind in ("text", "date", "sex") and not counts


def _is_read(sheet: InputTable, name: str, index: int) -> bool:
    value = sheet[name][index]
    return bool(value == value and (not isinstance(value, str) or value))


def _totals(cells: Cells) -> NDArray[np.bool_]:
    if isinstance(cells, list):
        pattern = re.compile(_ONLY_TOTAL, re.IGNORECASE)
        return np.array(
            [isinstance(cell, str) and bool(pattern.match(cell[:100])) for cell in cells], dtype=bool
        )
    from actuarial.readers.sheet import bulk

    cells = bulk.plain(cells)
    return bulk.matching(cells, _ONLY_TOTAL) if bulk.mentions(cells, _TOTAL) else np.zeros(len(cells), bool)
