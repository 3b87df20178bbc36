"""From a cell of the input workbook to the value that a product file would give."""

from __future__ import annotations

import re
import tomllib
from typing import Any

from actuarial.readers.sheet import InputColumn
from actuarial.readers.sheet.cells import CellError
from actuarial.readers.sheet.numbers import list_items, parse_number, shifted
from actuarial.text import Text

_ONLY_NUMBERS = re.compile(r"[-+\N{MINUS SIGN}\d\s.,;/%‰]+")


def key_value(column: InputColumn, cell: Any) -> Any:
    """A filled cell as a product file or an option would give it."""
    if column.kind == "integer":
        return int(cell)
    if column.kind == "numbers":
        return [float(item) for item in cell.split(";")]
    if column.holds == "list":
        return _whole_numbers(cell) if column.unit == "integer" else _shares(cell)
    if column.kind != "text" or not column.choices:
        return cell
    if (value := column.meaning(cell)) is None:
        raise CellError(Text("is not on offer. {hint}", hint=column.choice_hint(cell)))
    return value


def rates_by_year(cell: str) -> list[float] | None:
    """Interest written as 4%; 4%; 1%. None for one rate, or a curve's name or file."""
    return _shares(cell) if _ONLY_NUMBERS.fullmatch(cell) and len(list_items(cell)) > 1 else None


def table_keys(cell: str) -> dict[str, Any]:
    """A table's name or file, or its group of keys in braces."""
    if not cell.startswith("{"):
        return {"table": cell}
    try:
        (keys,) = tomllib.loads(f"keys = {cell}").values()
    except (ValueError, RecursionError):
        problem = Text(
            "is not a group of keys. Write it as in a product file, with straight quotes and decimal points: "
            "{example}.",
            example='{ M = "GRM-95", F = "GRF-95", scale = 0.9 }',
        )
        raise CellError(problem) from None
    return dict(keys)


def _whole_numbers(cell: str) -> list[int]:
    items = re.split(r"[;,\s]+", cell.rstrip(";"))
    if not all(re.fullmatch("[0-9]{1,9}", item) for item in items):
        raise CellError(Text("is not a list of whole numbers. Write them as 6; 12."))
    return [int(item) for item in items]


def _shares(cell: str) -> list[float]:
    numbers = [parse_number(item) for item in list_items(cell)]
    if len({number.shift for number in numbers if any(number.readings.values())}) > 1:
        raise CellError(Text("mixes percentages and bare numbers. Put % after each."))
    # A share is never in the thousands, so any mark in it is a decimal mark.
    return [shifted(min(number.readings.values(), key=abs), number.shift) for number in numbers]
