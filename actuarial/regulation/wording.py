"""Sentences that hold figures, in both languages."""

from __future__ import annotations

import string
from collections.abc import Iterable, Sequence
from typing import Any

from actuarial.text import Language, Text, localize

_SPANISH_MARKS = str.maketrans(",.", ".,")


class _Filler(string.Formatter):
    def __init__(self, lang: Language) -> None:
        self.lang: Language = lang

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return localize(value, self.lang)
        shown = format(value, format_spec)
        return shown.translate(_SPANISH_MARKS).replace("%", " %") if self.lang == "es" else shown


def sentence(en: str, es: str, /, **values: Any) -> Text:
    """Both templates filled as by `str.format`; in Spanish, with decimal commas."""
    return Text(_Filler("en").format(en, **values), _Filler("es").format(es, **values))


def joined(parts: Iterable[str], separator: str = " ") -> Text:
    """The parts that are not empty, in a row."""
    parts = [part for part in parts if part]
    return Text(separator.join(parts), separator.join(localize(part, "es") for part in parts))


def listed(names: Sequence[str], most: int = 10) -> Text:
    """The first few names, and how many more there are."""
    more = len(names) - most
    rest = Text(f"and {more} more", f"y {more} más") if more > 0 else ""
    return joined([joined(names[:most], ", "), rest])
