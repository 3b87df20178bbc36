"""What every kind of file offers: a grid of cells."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from actuarial.core.arrays import Ints
from actuarial.readers.sheet.cells import Cell, is_blank

Cells = Any
"""One column of a block: a list of cells, or a pyarrow array in a large file."""

BLOCK_ROWS = 131_072
BLOCK_CELLS = 1_500_000


@dataclass(frozen=True)
class Origin:
    """Where rows come from, as a message names it."""

    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet '{self.sheet}'"

    def place(self, row: int, position: int | None = None, heading: str = "") -> str:
        if position is None:
            return f"{self}, row {row}"
        if self.sheet is None:
            return f"{self}, row {row}, {heading}"
        from openpyxl.utils import get_column_letter

        return f"{self}, cell {get_column_letter(position + 1)}{row} ({heading})"


@dataclass(frozen=True)
class Block:
    """Rows by column, with their numbers in the file."""

    rows: Ints
    columns: Sequence[Cells]
    overlong: Sequence[int] = field(default=())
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
