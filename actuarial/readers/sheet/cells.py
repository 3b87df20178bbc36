"""What a cell can hold before it is understood."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from actuarial.text import Text

Cell = Any
"""Text, a number, a date, None, `Percentage`, `Number1904` or `Unusable`."""


@dataclass(frozen=True)
class Percentage:
    """A workbook's number shown as a percentage, whose value is a decimal whatever the heading says."""

    value: float

    def __str__(self) -> str:
        return f"{100 * self.value:.12g}%"


@dataclass(frozen=True)
class Unusable:
    """A workbook's error value, or a formula that was never calculated."""

    reason: Text


class Number1904(float):
    """A number in a workbook whose days count from 1904, as old Macs' do."""


class CellError(ValueError):
    """A cell cannot be read. It is raised with a Text that goes on from the cell's value: "is not a date"."""


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def shown(cell: Cell) -> str:
    """The cell as a message quotes it."""
    text = str(cell).strip()
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"
