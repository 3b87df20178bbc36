"""Text files with commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.files import guarded
from actuarial.readers.sheet.cells import Cell
from actuarial.readers.sheet.grid import Block, Origin, blocks_of

CHUNK_CHARACTERS = 3 * limits.MEGABYTE
BULK_BYTES = limits.MEGABYTE
"""From this size on, pyarrow repays the time that importing it takes."""


@dataclass(frozen=True)
class DelimitedGrid:
    """Rows are numbered as Excel would show them: a line break inside quotes starts no new row."""

    path: Path
    encoding: str
    delimiter: str

    @property
    def origin(self) -> Origin:
        return Origin(str(self.path))

    def width(self, after: int) -> int:
        """0 where a row is longer than that of the headings, as an unquoted decimal comma would make it."""
        headings, *rows = (cells for number, cells in self.head() if number >= after)
        longest = max(map(len, rows), default=0)
        return longest if longest <= len(headings) else 0

    def head(self) -> Iterator[tuple[int, Sequence[Cell]]]:
        with guarded(self.path), self.path.open(encoding=self.encoding) as file, suppress(csv.Error):
            yield from enumerate(itertools.islice(self._split(self._lines(file)), limits.TITLE_ROWS), 1)

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        with guarded(self.path), self.path.open(encoding=self.encoding) as file:
            for _ in itertools.islice(self._split(self._lines(file)), after):
                pass
            is_large = self.path.stat().st_size >= BULK_BYTES
            if is_large:
                from actuarial.readers.sheet.bulk import split_text
            while text := self._chunk(file):
                if not re.search(f"[^ \n{self.delimiter}]", text):
                    after += text.count("\n")
                elif is_large and (split := split_text(text, self.delimiter, width)):
                    lines, filled, columns = split
                    yield from Block(after + 1 + filled, columns).pieces()
                    after += lines
                else:
                    numbers = itertools.count(after + 1)
                    yield from blocks_of(self._rows(text, file, numbers), width)
                    after = next(numbers) - 1

    def _split(self, lines: Iterable[str], strict: bool = False) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)

    def _lines(self, file: TextIO) -> Iterator[str]:
        while line := file.readline(limits.LINE_CHARACTERS):
            if len(line) == limits.LINE_CHARACTERS:
                raise InputError(
                    "{path} has a line over the limit of {most:,} characters. Check that it is a CSV file.",
                    path=self.path,
                    most=limits.LINE_CHARACTERS,
                )
            yield line.lstrip("\ufeff")

    def _chunk(self, file: TextIO) -> str:
        """The next stretch of whole lines."""
        text = (file.read(CHUNK_CHARACTERS) + next(self._lines(file), "")).rstrip("\x1a")
        return text if not text or text.endswith("\n") else text + "\n"

    def _rows(self, text: str, file: TextIO, numbers: Iterator[int]) -> Iterator[tuple[int, Sequence[Cell]]]:
        """The rows that start in the text. The last may go on into the file, inside quotes."""
        # Strictness stops an open quote from swallowing rows, but it would also refuse "a" ,"b".
        padded = re.compile(f'(?<!")" +(?=[{self.delimiter}\n])')
        lines = itertools.chain(io.StringIO(text), self._lines(file))
        rows = self._split((padded.sub('"', line) for line in lines), strict=True)
        last = text.count("\n")
        try:
            while rows.line_num < last:
                row = next(rows)
                yield next(numbers), row
        except csv.Error as error:
            raise InputError(
                "{place}: the row cannot be split ({error}). Look for a quotation mark that is not closed.",
                place=self.origin.place(next(numbers)),
                error=error,
            ) from None


def delimited_grids(path: Path, encoding: str) -> list[DelimitedGrid]:
    """The file under each delimiter. The one that shows the headings is the right one."""
    grids = [DelimitedGrid(path, encoding, delimiter) for delimiter in ",;\t|"]
    idle = [grid for grid in grids if all(len(cells) < 2 for _, cells in grid.head())]
    return [grid for grid in grids if grid not in idle[1:]]  # Those that split nothing all read alike.
