"""What a sheet of the input workbook is made of."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from actuarial.text import Text, filled

Kind = Literal[
    "text", "number", "integer", "rate", "probability", "date", "sex", "list", "interest", "table", "product"
]
"""A list is one value, or values by policy year. The last three are names, offered in a drop-down list."""


@dataclass(frozen=True)
class Field:
    """A column. Its English heading is its key, which is also the key in product files and CSV files."""

    heading: Text
    kind: Kind
    note: Text
    choices: Mapping[Text, object] = field(default_factory=dict)
    """The words on offer, and what each stands for."""
    required: bool = False

    @property
    def key(self) -> str:
        return str(self.heading)


@dataclass(frozen=True, eq=False)
class Page:
    """A sheet with a row of headings, and a row for each entry."""

    title: Text
    purpose: Text
    fields: tuple[Field, ...]


def ask(
    heading: Text,
    kind: Kind,
    note: Text,
    choices: Mapping[Text, object] | None = None,
    required: bool = False,
) -> Field:
    return Field(heading, kind, note, choices or {}, required)


def words(*choices: Text) -> dict[Text, object]:
    """Choices that stand for their English word."""
    return {word: str(word) for word in choices}


def codes(*values: object) -> dict[Text, object]:
    """Choices that are the same in both languages."""
    return {filled("{}", str(value)): value for value in values}


YES_NO: dict[Text, object] = {Text("yes"): True, Text("no"): False}
SEXES: dict[Text, object] = {Text("M"): "M", Text("F"): "F"}
FREQUENCIES = codes(1, 2, 4, 12)
STATES = words(
    Text("active", context="choice"),
    Text("disabled", context="choice"),
    Text("both", context="choice"),
    Text("first-only", context="choice"),
    Text("second-only", context="choice"),
)
