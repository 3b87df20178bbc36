"""Sheets of an Excel workbook."""

from __future__ import annotations

import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from actuarial.errors import InputError, suggestion
from actuarial.readers import limits
from actuarial.readers.files import guarded
from actuarial.readers.sheet.cells import Cell, Number1904, Percentage, Unusable, is_blank
from actuarial.readers.sheet.columns import parse_heading
from actuarial.readers.sheet.grid import Block, Origin, blocks_of
from actuarial.text import Text

_UNCALCULATED = Unusable(
    Text("the formula has no stored value. Open the workbook in Excel, recalculate and save it.")
)
_FORMULA = re.compile(rb"[<:]f[ >/]")
_CALCULATED = re.compile(rb"(?:f>|<f [^<>]{0,200}/>)<v>(?:[^0<]|0[^<])")
_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


@contextmanager
def _understood(path: Path) -> Iterator[None]:
    with guarded(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of features that only matter to writers.
        try:
            yield
        except (InputError, PermissionError):
            raise
        except Exception as error:  # A damaged part can raise almost anything inside openpyxl.
            raise InputError(
                "{path} is not a readable .xlsx workbook ({error}). "
                "Open it in Excel and save it as .xlsx or CSV.",
                path=path,
                error=str(error)[:80] or type(error).__name__,
            ) from None


class Workbook:
    """A workbook within our limits, open for reading until the stack closes."""

    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.path, self._stack = path, stack
        with _understood(path), zipfile.ZipFile(path) as archive:
            _check_sizes(path, archive.infolist())
            marks = _scan(path, archive)
        self.has_formulas = _FORMULA in marks
        # Programs that cannot calculate store 0 with every formula, and ask Excel to calculate on opening.
        self.zeros_are_placeholders = _TO_CALCULATE in marks and _CALCULATED not in marks
        self.values = self._load(data_only=True)

    @cached_property
    def formulas(self) -> Any:
        return self._load(data_only=False)

    def _load(self, data_only: bool) -> Any:
        import openpyxl

        with _understood(self.path):
            file = self._stack.enter_context(self.path.open("rb"))
            book = openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)
            return self._stack.enter_context(closing(book))

    def grids(self, name: str | None = None) -> list[Worksheet]:
        """The sheet of that name, or else every visible one."""
        sheets = self.values.worksheets
        if name is None:
            return [Worksheet(self, sheet.title) for sheet in sheets if sheet.sheet_state == "visible"]
        titles = [sheet.title for sheet in sheets]
        alike = [title for title in titles if parse_heading(title) == parse_heading(name)]
        if name not in titles and len(alike) != 1:
            raise InputError(
                "{path} has no sheet '{name}'. {hint}",
                path=self.path,
                name=name,
                hint=suggestion(name, titles),
            )
        return [Worksheet(self, name if name in titles else alike[0])]


@dataclass(frozen=True)
class Worksheet:
    book: Workbook
    title: str
    delimiter = None

    @property
    def origin(self) -> Origin:
        return Origin(str(self.book.path), self.title)

    def width(self, after: int) -> int:
        rows = (cells for number, cells in self.head() if number > after)
        return max((at for row in rows for at, cell in enumerate(row, 1) if not is_blank(cell)), default=0)

    def head(self) -> list[tuple[int, Sequence[Cell]]]:
        with _understood(self.book.path):
            return list(self._rows(1, limits.TITLE_ROWS, None))

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        blocks = blocks_of(self._rows(after + 1, None, width), width)
        while True:
            with _understood(self.book.path):
                block = next(blocks, None)
            if block is None:
                return
            yield block

    def _rows(self, first: int, last: int | None, width: int | None) -> Iterator[tuple[int, Sequence[Cell]]]:
        def rows_of(book: Any, values_only: bool) -> Any:
            book[self.title].reset_dimensions()  # Some programs declare too small a range.
            return book[self.title].iter_rows(first, last, 1, width, values_only)

        formulas = rows_of(self.book.formulas, True) if self.book.has_formulas else itertools.repeat(())
        for number, (cells, typed) in enumerate(
            zip(rows_of(self.book.values, False), formulas, strict=False), first
        ):
            if number > limits.SHEET_ROWS:
                raise InputError(
                    "{origin} goes beyond Excel's last row. Save it again from Excel.", origin=self.origin
                )
            yield number, [self._cell(*pair) for pair in itertools.zip_longest(cells, typed)]

    def _cell(self, cell: Any, typed: Any) -> Cell:
        """What a cell holds, given what was typed in it."""
        value = cell.value
        if cell.data_type == "e":
            return Unusable(Text("the cell shows the error {error}. Correct it in Excel.", error=value))
        if typed is not None and typed != value:
            if value is None:
                return None if cell.data_type == "str" else _UNCALCULATED
            if value == 0 and self.book.zeros_are_placeholders:
                return _UNCALCULATED
        if type(value) in (int, float) and (style := cell.number_format) != "General":
            if "%" in re.sub(r'"[^"]*"|[\\_*].', "", style):
                return Percentage(float(value))
            if isinstance(value, int) and re.fullmatch("00+", style):
                return str(value).zfill(len(style))
        if type(value) in (int, float) and self.book.values.epoch.year == 1904:
            return Number1904(value)
        return value


def _check_sizes(path: Path, parts: Sequence[zipfile.ZipInfo]) -> None:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted."""
    total = sum(part.file_size for part in parts)
    largest = max((part.file_size for part in parts if "worksheets/" not in part.filename), default=0)
    allowed = min(
        limits.UNPACKED_BYTES, max(limits.PACKING_RATIO * path.stat().st_size, 10 * limits.MEGABYTE)
    )
    for size, limit in ((total, allowed), (largest, limits.PART_BYTES)):
        if size > limit:
            raise InputError(
                "{path} unpacks to {size:,.0f} MB, over the limit of {limit:,.0f} MB for such a workbook. "
                "Save the sheet as CSV.",
                path=path,
                size=size / limits.MEGABYTE,
                limit=limit / limits.MEGABYTE,
            )


def _scan(path: Path, archive: zipfile.ZipFile) -> set[re.Pattern[bytes]]:
    """Which of the marks of formulas the workbook has. One that declares XML entities is refused."""
    marks = set()
    for part in archive.infolist():
        with archive.open(part) as file:
            text = b""
            while part.filename.endswith((".xml", ".rels")) and (more := file.read(limits.MEGABYTE)):
                text = text[-256:] + more
                if b"<!ENTITY" in text:
                    raise InputError(
                        "{path} declares XML entities, which are never expanded. Save it from Excel.",
                        path=path,
                    )
                wanted = (_FORMULA, _CALCULATED) if "worksheets/" in part.filename else (_TO_CALCULATE,)
                marks |= {mark for mark in wanted if mark not in marks and mark.search(text)}
    return marks
