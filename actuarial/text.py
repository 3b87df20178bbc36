"""Our own words, in both workbook languages."""

from __future__ import annotations

import string
from collections.abc import Sequence
from typing import Any, Literal

from actuarial.errors import InputError

Language = Literal["en", "es"]

_SPANISH_MARKS = str.maketrans(",.", ".,")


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


class _Filler(string.Formatter):
    def __init__(self, lang: Language) -> None:
        self.lang: Language = lang

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return localize(value, self.lang)
        shown = format(value, format_spec)
        return shown.translate(_SPANISH_MARKS).replace("%", " %") if self.lang == "es" else shown


def filled(pattern: str, /, *parts: Any, **named: Any) -> Text:
    """The pattern filled as by `str.format`, in each language; in Spanish, with decimal commas."""
    languages: tuple[Language, ...] = ("en", "es")
    return Text(*(_Filler(lang).format(localize(pattern, lang), *parts, **named) for lang in languages))


def sentence(en: str, es: str, /, **named: Any) -> Text:
    """A pattern that is written and filled on the spot."""
    return filled(Text(en, es), **named)


def joined(*parts: str | None, by: str = ", ") -> Text:
    """The parts that are not empty, in a row."""
    kept = [part for part in parts if part]
    return Text(by.join(kept), by.join(localize(part, "es") for part in kept))


def listed(names: Sequence[str], most: int = 10) -> Text:
    """The first few names, and how many more there are."""
    more = len(names) - most
    return joined(
        joined(*names[:most]), Text(f"and {more} more", f"y {more} más") if more > 0 else "", by=" "
    )
