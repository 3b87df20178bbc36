"""What every result offers to the reports and the command line."""

from __future__ import annotations

import math
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from actuarial.text import Text

if TYPE_CHECKING:
    import pandas as pd


FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Source:
    """A file that was read. Workbooks show its name and hash; its path only stops us overwriting it."""

    name: str
    sha256: str
    """Empty for an input that is no file but has notes, such as a DataFrame."""
    path: Path | None = None
    notes: tuple[Text, ...] = ()
    """What the reader left out or assumed, such as a totals row."""


class Result(ABC):
    """The answer of one command."""

    kind: ClassVar[str]
    """The module of `actuarial.reports` whose `build(book, result)` lays out the workbook. With no such module,
    the workbook holds the main table."""

    if TYPE_CHECKING:  # Each result has these as a field or as a property.

        @property
        def sources(self) -> tuple[Source, ...]:
            """Every file that went into it."""

        @property
        def notes(self) -> tuple[Text, ...]:
            """The calculation's own warnings."""

    @property
    def failed(self) -> bool:
        """Whether a legal test failed or no portfolio was feasible: exit code 1."""
        return False

    @property
    def warnings(self) -> tuple[Text, ...]:
        """One line each, for whoever signs for the numbers: its own `notes` and those of its files."""
        return tuple(
            dict.fromkeys((*self.notes, *(note for source in self.sources for note in source.notes)))
        )

    def to_dict(self) -> dict[str, Any]:
        """Exactly what `--json` prints: unrounded, in English, with ISO dates and None for what is undefined."""
        return _plain({**self.content(), "warnings": self.warnings})

    @abstractmethod
    def content(self) -> dict[str, Any]:
        """Internal: the keys of `to_dict` but for the warnings, with NaN, dates and numpy's numbers as they are."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The main table, which `-o` writes to CSV or Parquet."""


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if hasattr(value, "isoformat"):
        return value.isoformat()[:10]
    if isinstance(value, str):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
