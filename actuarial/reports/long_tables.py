"""Results by policy: on a sheet while they fit comfortably, and else whole in a file beside the workbook."""

from __future__ import annotations

from collections.abc import Iterable

from actuarial.reports.toolkit import Book, Sheet
from actuarial.text import Text, filled

SHEET_ROWS = 20_000

_BESIDE = Text("All {rows} rows are in the file beside this workbook whose name ends in {ending}.")


def fits(book: Book, sheet: Sheet, rows: int, ending: str, pieces: Iterable[object]) -> bool:
    """Whether the rows go on the sheet. If not, they go to the CSV file with that ending, and the sheet says so."""
    if rows <= SHEET_ROWS:
        return True
    book.annexes[ending] = pieces
    sheet.note(filled(_BESIDE, rows=rows, ending=ending))
    return False
