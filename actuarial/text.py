"""Our own words, in both workbook languages."""

from __future__ import annotations

from typing import Literal

Language = Literal["en", "es"]


class Text(str):
    """An English string that carries its Spanish. A plain `str` is the user's text, never translated."""

    es: str

    def __new__(cls, en: str, es: str) -> Text:
        text = super().__new__(cls, en)
        text.es = es
        return text

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return str(self), self.es


def localize(text: str, lang: Language) -> str:
    """The text in that language, as a plain string."""
    return text.es if lang == "es" and isinstance(text, Text) else str(text)
