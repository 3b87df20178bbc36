"""Where the shipped tables, products and samples are."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_CHECKOUT = {"tables": "tables", "products": "products", "samples": "workbooks/samples"}


def shipped(folder: Literal["tables", "products", "samples"]) -> Path:
    """The folder inside the installed package, or at the top of a checkout."""
    installed = _PACKAGE / "data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / _IN_CHECKOUT[folder]
