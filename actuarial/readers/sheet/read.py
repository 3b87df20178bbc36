"""Opening a file of any kind, finding its headings and reading its rows."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.files import decoded, first_bytes, is_workbook, locate, source_of
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.sheet.cells import is_blank, shown
from actuarial.readers.sheet.columnar import FrameGrid, ParquetGrid
from actuarial.readers.sheet.columns import InputColumn, Match, Others, match_headings
from actuarial.readers.sheet.convert import BlockConverter
from actuarial.readers.sheet.delimited import delimited_grids
from actuarial.readers.sheet.grid import Grid, at_place, check_row_count
from actuarial.readers.sheet.rows import InputTable, concatenated
from actuarial.readers.sheet.titles import note_other_units, scale_fault
from actuarial.results import FilePath, Source
from actuarial.text import Text, joined

if TYPE_CHECKING:
    import pandas as pd

Location: TypeAlias = "FilePath | pd.DataFrame"
"""A path, `book.xlsx#Sheet`, `sample:name` or a DataFrame."""

_MOST_PROBLEMS = 10_000
_TINY_RATE = 0.002


def read_sheet(
    location: Location,
    columns: Sequence[InputColumn],
    options: ReadOptions = DETECT,
    *,
    folder: Path | None = None,
    others: Others | None = None,
    check: bool = True,
    tiny_rates: bool = False,
) -> InputTable:
    """All the rows of a file. Bad cells raise one error that lists them.

    With `check=False` they are left blank and recorded in `problems`, for the caller to add its own with
    `reject`, and then to call `check`. With `tiny_rates`, the caller judges whether --percent fits.
    """
    chunks, rows, problems = [], 0, 0
    for chunk in stream_sheet(
        location, columns, options, folder=folder, others=others, most_bytes=limits.WHOLE_FILE_BYTES
    ):
        chunks.append(chunk)
        rows, problems = rows + len(chunk), problems + len(chunk.problems)
        most = min(limits.WHOLE_ROWS, limits.WHOLE_CELLS // len(chunk.found))
        if rows > most:
            raise InputError(
                "{origin} is over the limit of {most:,} rows. Check that it is the right file.",
                origin=chunk.origin,
                most=most,
            )
        if problems > _MOST_PROBLEMS:
            concatenated(chunks).check()
    sheet = concatenated(chunks)
    if check:
        sheet.check()
    if options.percent and not tiny_rates:
        _refuse_decimals(sheet)
    return sheet


def stream_sheet(
    location: Location,
    columns: Sequence[InputColumn],
    options: ReadOptions = DETECT,
    *,
    folder: Path | None = None,
    others: Others | None = None,
    most_bytes: int = limits.FILE_BYTES,
) -> Iterator[InputTable]:
    """A file of any length, in chunks of bounded size, each with its bad cells in `problems`.

    What concerns the whole file, such as dates in both orders, raises from the chunk that shows it, so keep
    no output until the last chunk has come.
    """
    with ExitStack() as stack:
        grids, source = _open(location, folder, options, most_bytes, stack)
        grid, row, match, titles = _find_headings(grids, columns, others)
        positions = {found.position for found in match.found}
        empty = InputTable(
            origin=grid.origin,
            file=source,
            declared={column.name: column for column in columns},
            found={found.column.name: found for found in match.found},
            rows=np.empty(0, dtype=np.int64),
            values={},
            notes=list(source.notes if source else ()),
            titles=titles,
            ignored=tuple(text for at, text in enumerate(match.headings) if text and at not in positions),
        )
        for doubt in match.doubts:
            empty.note(doubt)
        note_other_units(empty, options)
        rows = 0
        for chunk in BlockConverter(empty, options, grid, row, match.headings):
            rows += len(chunk)
            check_row_count(grid.origin, rows)
            yield chunk
        if not rows:
            raise InputError("{origin} has headings but no rows. Fill it in.", origin=grid.origin)


def _open(
    location: Location, folder: Path | None, options: ReadOptions, most_bytes: int, stack: ExitStack
) -> tuple[Sequence[Grid], Source | None]:
    """The grids that may hold the rows. A file is known by its content, not its extension."""
    if not isinstance(location, str | os.PathLike):
        if not hasattr(location, "iloc") or not hasattr(location, "columns"):
            raise InputError(
                "A {type} cannot be read. Give a file's path or a DataFrame.", type=type(location).__name__
            )
        return [FrameGrid(location)], None
    path, part = locate(location, folder)
    source, start = source_of(path, most_bytes), first_bytes(path)
    if is_workbook(path):
        from actuarial.readers.sheet.workbook import Workbook

        return Workbook(path, stack).grids(part), source
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "{path} is an old .xls workbook, or has a password. Save it as a plain .xlsx or CSV.", path=path
        )
    if start.startswith((b"\x1f\x8b", b"%PDF")):
        raise InputError("{path} is compressed or a PDF. Give a CSV, .xlsx or Parquet file.", path=path)
    if part is not None:
        raise InputError(
            "{path} is not a workbook, so it has no sheet '{part}'. Leave out #{part}.", path=path, part=part
        )
    if start.startswith(b"PAR1"):
        return [ParquetGrid(path)], source
    encoding, source = decoded(path, source, options)
    return delimited_grids(path, encoding), source


class _HeadingRow(NamedTuple):
    grid: Grid
    row: int
    match: Match
    titles: tuple[str, ...]


def _find_headings(
    grids: Sequence[Grid], columns: Sequence[InputColumn], others: Others | None
) -> _HeadingRow:
    """The row, and the sheet or delimiter, that shows the most of the columns."""
    candidates: list[_HeadingRow] = []
    for grid in grids:
        # Once two columns have been found, a row of one cell cannot be the headings.
        least = 2 if any(_is_complete(found.match) for found in candidates) else 1
        candidates += filter(None, [_best_row(grid, columns, others, least)])
    if not grids:
        raise InputError("The workbook is empty. {cure}", cure=_needed(columns))
    if not candidates:
        raise InputError("{file} is empty. {cure}", file=grids[0].origin.file, cure=_needed(columns))
    best = max(candidates, key=lambda found: (found.match.score, sum(map(bool, found.match.headings))))
    origin, match = best.grid.origin, best.match
    if match.missing or not match.found:
        headings = [shown(text) for text in match.headings if text]
        raise InputError(
            "{origin}: there is no column {missing} among {headings}. {cure}",
            origin=origin,
            missing=", ".join(c.name for c in match.missing or columns[:1]),
            headings=joined(*headings[:12], "..." if headings[12:] else None),
            cure=_needed(columns),
        )
    fitting = [
        f.grid.origin.sheet
        for f in candidates
        if not f.match.missing and len(f.match.found) >= min(2, len(match.found))
    ]
    if origin.sheet is not None and len(fitting) > 1:
        choices = ", ".join(f"'{origin.file}#{sheet}'" for sheet in fitting)
        raise InputError(
            "{file} has several sheets with these columns. Choose one: {choices}.",
            file=origin.file,
            choices=choices,
        )
    if fault := match.fault or scale_fault(best.titles, match.found):
        raise InputError(at_place(origin, fault))
    return best


def _is_complete(match: Match) -> bool:
    return not match.missing and len(match.found) > 1


def _best_row(
    grid: Grid, columns: Sequence[InputColumn], others: Others | None, least: int
) -> _HeadingRow | None:
    best = None
    titles: list[str] = []
    for number, cells in grid.head():
        filled = [cell for cell in cells if not is_blank(cell)]
        if not all(map(is_blank, cells[limits.COLUMNS :])):
            raise InputError(
                "{origin} is over the limit of {most:,} columns. Remove the others.",
                origin=grid.origin,
                most=limits.COLUMNS,
            )
        if len(filled) >= least:
            match = match_headings(cells[: limits.COLUMNS], columns, others)
            if best is None or match.score > best.match.score:
                best = _HeadingRow(grid, number, match, tuple(titles))
            if _is_complete(match):
                break
        if filled:
            titles.append(" ".join(str(cell).strip() for cell in filled))
    return best


def _needed(columns: Sequence[InputColumn]) -> Text:
    names = [column.name for column in columns if column.required] or [column.name for column in columns]
    return Text("Put a row of headings above the data, with: {names}.", names=joined(*names))


def _refuse_decimals(sheet: InputTable) -> None:
    """--percent reaches every file of a command, and must not divide one that is in decimals already."""
    bare = [
        name
        for name, found in sheet.found.items()
        if found.column.kind == "rate" and not sheet.has_unit(name)
    ]
    largest = max((np.nanmax(np.abs(sheet[name]), initial=0.0) for name in bare), default=0.0)
    refuse_tiny_percentages(sheet.origin, largest)


def refuse_tiny_percentages(place: object, largest: float) -> None:
    """Refuse bare rates that --percent has made too small to be meant."""
    if 0 < largest < _TINY_RATE:
        raise InputError(
            "{origin}: with --percent its highest rate would be {largest:g}%, so it seems to hold "
            "decimals. Leave out --percent, and put % in the headings that are in percent.",
            origin=place,
            largest=100 * largest,
        )
