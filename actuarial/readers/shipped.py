"""Where the shipped tables, products and samples are."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from actuarial.errors import InputError, suggestion

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_CHECKOUT = {"tables": "tables", "products": "products", "samples": "workbooks/samples"}


def shipped(folder: Literal["tables", "products", "samples"]) -> Path:
    """The folder inside the installed package, or at the top of a checkout."""
    installed = _PACKAGE / "data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / _IN_CHECKOUT[folder]


def sample(name: str) -> Path:
    """The shipped sample file of this name, whose extension may be left out."""
    files = sorted(path for path in shipped("samples").glob("*.*"))
    for path in files:
        if name.lower() in (path.name.lower(), path.stem.lower()):
            return path
    raise InputError(
        "There is no sample '{name}'. {hint}", name=name, hint=suggestion(name, (path.stem for path in files))
    )
