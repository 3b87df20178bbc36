"""What every result offers to the reports and the command line."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from actuarial.text import Text

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Source:
    """A file that was read. Workbooks show its name and hash; its path only stops us overwriting it."""

    name: str
    sha256: str
    """Empty for an input that is no file but has notes, such as a DataFrame."""
    path: Path | None = None
    notes: tuple[Text, ...] = ()
    """What the reader left out or assumed, such as a totals row."""


class Result(Protocol):
    """The answer of one command."""

    kind: ClassVar[str]
    """The module of `actuarial.reports` whose `build(book, result)` lays out the workbook."""

    @property
    def sources(self) -> tuple[Source, ...]:
        """Every file that went into it."""

    @property
    def notes(self) -> tuple[Text, ...]:
        """One-line warnings for whoever signs for the numbers."""

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. NaN stands for undefined."""

    def to_frame(self) -> pd.DataFrame:
        """The main table, which `-o` writes to CSV or Parquet."""


def warnings_of(result: Result) -> tuple[Text, ...]:
    """The result's own notes and those of its files, each once."""
    return tuple(
        dict.fromkeys((*result.notes, *(note for source in result.sources for note in source.notes)))
    )
