"""What the catalogue says of a shipped table or curve."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from actuarial.conventions import Sex
from actuarial.decrements.table import Purpose
from actuarial.text import Text


@dataclass(frozen=True)
class CatalogueEntry:
    """A shipped table or curve. `family` is the name that stands for the tables of both sexes."""

    name: str
    path: Path
    title: Text
    publisher: Text
    status: Text
    admitted: bool | None
    family: str = ""
    sex: Sex | None = None
    purpose: Purpose | None = None
    order: Literal[1, 2] | None = None
    base_year: int | None = None
    caution: Text | None = None
