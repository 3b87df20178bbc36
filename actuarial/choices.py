"""The values that a key or a column may take, and the words for them in a file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from actuarial.text import Language


class Choices:
    """Each value with its Spanish word, or with several words of which the first is the Spanish one.

    A value is its own English word. The words are file format, so they never come from the catalogue.
    """

    def __init__(self, words: Mapping[Any, str | tuple[str, ...]]) -> None:
        self.spellings: dict[Any, tuple[str, ...]] = {}
        for value, others in words.items():
            english = ("yes" if value else "no") if isinstance(value, bool) else str(value)
            self.spellings[value] = (english, others) if isinstance(others, str) else (english, *others)

    @classmethod
    def codes(cls, *values: Any) -> Choices:
        """Values that are written alike in both languages."""
        return cls({value: str(value) for value in values})

    def word(self, value: Any, lang: Language) -> str:
        english, spanish, *_ = self.spellings[value]
        return spanish if lang == "es" else english

    def words(self, lang: Language) -> list[str]:
        """The words on offer. A value of "" is written by leaving the cell blank."""
        return [self.word(value, lang) for value in self.spellings if value != ""]


YES_NO = Choices(
    {True: ("sí", "y", "s", "true", "verdadero", "1"), False: ("no", "n", "false", "falso", "0")}
)
SEXES = Choices({"M": "hombre", "F": "mujer"})
