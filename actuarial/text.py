"""Our own words, in both workbook languages."""

from __future__ import annotations

from typing import Literal

from actuarial.errors import InputError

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


def check_language(lang: str) -> None:
    """Refuse a language that the labels do not come in."""
    if lang not in ("en", "es"):
        raise InputError(f"Unknown language '{lang}'. Use en or es.")


def localize(text: str, lang: Language) -> str:
    """The text in that language, as a plain string."""
    return text.es if lang == "es" and isinstance(text, Text) else str(text)
