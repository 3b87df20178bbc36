"""What every kind of file offers: a grid of cells."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol, Self

import numpy as np

from actuarial.core.arrays import Ints
from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.sheet.cells import Cell, is_blank
from actuarial.text import Text, joined

Cells = Any
"""One column of a block: a list of cells, or a pyarrow array in a large file."""

BLOCK_ROWS = 131_072
BLOCK_CELLS = 1_500_000


class Origin(Text):
    """Where rows come from, as a message names it: the file, and a workbook's sheet."""

    file: str
    sheet: str | None

    def __new__(cls, file: str, sheet: str | None = None) -> Self:
        name = file if sheet is None else Text("{file}, sheet '{sheet}'", file=file, sheet=sheet)
        origin = super().__new__(cls, "{name}", name=name)
        origin.file, origin.sheet = file, sheet
        return origin

    def __reduce__(self) -> tuple[Any, ...]:
        return Origin, (self.file, self.sheet)

    def place(self, row: int, position: int | None = None, heading: str = "") -> Text:
        """The file and the row, with the column at that position if one is given."""
        if position is None or self.sheet is None:
            return joined(self, Text("row {row}", row=row), heading)
        return joined(self, self.field(row, position, heading))

    def field(self, row: int, position: int, heading: str) -> str:
        """One field of a row: its heading, and in a workbook its cell."""
        if self.sheet is None:
            return heading
        from openpyxl.utils import get_column_letter

        return Text(
            "cell {cell} ({heading})", cell=f"{get_column_letter(position + 1)}{row}", heading=heading
        )


@lru_cache(maxsize=1024, typed=True)  # Many rows tend to have the same fault.
def at_place(place: str, words: str, quoted: str = "") -> Text:
    """The words after the place that they concern, and after the cell that they go on from, if any."""
    if quoted:
        return Text("{place}: {cell} {words}", place=place, cell=quoted, words=words)
    return Text("{place}: {words}", place=place, words=words)


@dataclass(frozen=True)
class Block:
    """Rows by column, with their numbers in the file."""

    rows: Ints
    columns: Sequence[Cells]
    overlong: Sequence[int] = ()
    """The indices of rows with values to the right of the last heading."""

    def pieces(self) -> Iterator[Block]:
        """The block cut to a bounded size, since each bad cell takes far more memory than its text."""
        step = block_rows(len(self.columns))
        for start in range(0, len(self.rows), step):
            yield Block(
                self.rows[start : start + step], [cells[start : start + step] for cells in self.columns]
            )

    def cell(self, index: int, position: int) -> Cell:
        cells = self.columns[position]
        return cells[index] if isinstance(cells, list) else cells[index].as_py()


class Grid(Protocol):
    """A sheet, or a text file split by one delimiter."""

    @property
    def origin(self) -> Origin: ...

    @property
    def delimiter(self) -> str | None:
        """What separates the cells of a text file."""

    def width(self, after: int) -> int:
        """How many columns there are below that row, as far as the first rows show."""

    def head(self) -> Iterable[tuple[int, Sequence[Cell]]]:
        """The numbered rows among which the headings may be."""

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        """The rows after that one, in `width` columns."""


def check_row_count(origin: Origin, rows: int) -> None:
    if rows > limits.ROWS:
        raise InputError(
            "{origin} is over the limit of {most:,} rows. Split it.", origin=origin, most=limits.ROWS
        )


def block_rows(width: int) -> int:
    return min(BLOCK_ROWS, BLOCK_CELLS // width)


def blocks_of(rows: Iterable[tuple[int, Sequence[Cell]]], width: int) -> Iterator[Block]:
    """Numbered rows of any length as blocks, without those that are empty."""
    filled = ((number, row) for number, row in rows if not all(map(is_blank, row)))
    while batch := list(itertools.islice(filled, block_rows(width))):
        even = (
            row if len(row) == width else [*row[:width], *[None] * (width - len(row))] for _, row in batch
        )
        yield Block(
            np.array([number for number, _ in batch], dtype=np.int64),
            [list(cells) for cells in zip(*even, strict=True)],
            [
                at
                for at, (_, row) in enumerate(batch)
                if len(row) > width and not all(map(is_blank, row[width:]))
            ],
        )
