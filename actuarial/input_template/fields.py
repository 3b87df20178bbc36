"""What a sheet of the input workbook is made of."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from actuarial.text import Text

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
    key: str,
    spanish: str,
    kind: Kind,
    note: str,
    nota: str,
    choices: Mapping[Text, object] | None = None,
    required: bool = False,
) -> Field:
    """A field from its words in both languages."""
    return Field(Text(key, spanish), kind, Text(note, nota), choices or {}, required)


def words(**spanish: str) -> dict[Text, object]:
    """Choices that stand for their English word, written with underscores for hyphens."""
    return {Text(key.replace("_", "-"), word): key.replace("_", "-") for key, word in spanish.items()}


def codes(*values: object) -> dict[Text, object]:
    """Choices that are the same in both languages."""
    return {Text(str(value), str(value)): value for value in values}


YES_NO: dict[Text, object] = {Text("yes", "sí"): True, Text("no", "no"): False}
SEXES: dict[Text, object] = {Text("M", "hombre"): "M", Text("F", "mujer"): "F"}
FREQUENCIES = codes(1, 2, 4, 12)
STATES = words(
    active="activo",
    disabled="inválido",
    both="ambos",
    first_only="solo el primero",
    second_only="solo el segundo",
)
