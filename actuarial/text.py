"""Our own words. They are written in English, and `locale/es.po` holds their Spanish."""

from __future__ import annotations

import gettext
import os
import re
import string
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from numbers import Number
from pathlib import Path
from typing import Any, Literal, Self

Language = Literal["en", "es"]
Spelling = Callable[[str, str | None], str]
"""Writes an option for one kind of reader, from its flag and any value that the message suggests."""

LANGUAGE_VARIABLE = "ACTUARIAL_LANG"
OPTION = re.compile(r"`(--[a-z-]+|-o)(?: ([^`]+))?`|(?<![\w-])(--[a-z]+(?:-[a-z]+)*)")
"""An option in a message: --date alone or, with a value, in backticks: `--decimal comma`."""

_SPANISH_MARKS = str.maketrans(",.", ".,")


def as_flag(flag: str, value: str | None) -> str:
    """An option as it is typed on the command line."""
    return f"{flag} {value}" if value else flag


class Text(str):
    """An English string that can be said again in Spanish. A plain `str` is the user's text, never translated.

    The message is a literal, so that it can be extracted: `Text("{file} has {rows:,} rows.", file=name, rows=n)`.
    Values go in as by `str.format`; with none, the message is left as it is, to be `filled` later. A value may be
    another Text, or an error that holds one. `context` tells apart two meanings of one English word.
    """

    _message: str
    _context: str | None
    _values: Mapping[str, Any]
    _parts: Sequence[Any]

    def __new__(cls, message: str, /, *, context: str | None = None, **values: Any) -> Self:
        return cls._of(message, context, values, ())

    @classmethod
    def _of(cls, message: str, context: str | None, values: Mapping[str, Any], parts: Sequence[Any]) -> Self:
        text = super().__new__(cls, _Filler("en", as_flag).fill(message, context, values, parts))
        text._message, text._context, text._values, text._parts = message, context, values, parts
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._message, self._context, self._values, self._parts)

    def render(self, lang: Language, spelling: Spelling = as_flag) -> str:
        """The text in that language, with our options spelled that way. The user's own words are left alone."""
        if lang == "en" and spelling is as_flag:
            return str(self)
        return _Filler(lang, spelling).fill(self._message, self._context, self._values, self._parts)


class _Filler(string.Formatter):
    def __init__(self, lang: Language, spelling: Spelling) -> None:
        self.lang: Language = lang
        self.spelling = spelling

    def fill(self, message: str, context: str | None, values: Mapping[str, Any], parts: Sequence[Any]) -> str:
        if isinstance(message, Text):
            pattern = message.render(self.lang, self.spelling)
        else:
            pattern = _spanish(message, context) if self.lang == "es" and message else message
            if "--" in pattern or "`" in pattern:
                pattern = OPTION.sub(lambda found: self.spelling(found[1] or found[3], found[2]), pattern)
        if not (values or parts):
            return pattern
        if (
            self.lang == "en"
            and self.spelling is as_flag
            and not any(isinstance(v, Exception) for v in (*parts, *values.values()))
        ):
            return pattern.format(
                *parts, **values
            )  # The same, five times as fast: a file may have a million bad rows.
        return self.vformat(pattern, parts, values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Exception):
            value = message_of(value)
        if isinstance(value, Text):
            value = value.render(self.lang, self.spelling)
        shown = format(value, format_spec)
        if self.lang == "es" and isinstance(value, Number):
            return shown.translate(_SPANISH_MARKS).replace("%", " %")
        return shown


@cache
def _catalogue() -> gettext.GNUTranslations:
    with (Path(__file__).parent / "locale" / "es.mo").open("rb") as file:
        return gettext.GNUTranslations(file)


def _spanish(message: str, context: str | None) -> str:
    look_up = partial(_catalogue().pgettext, context) if context else _catalogue().gettext
    return look_up(message)


def default_language() -> Language:
    """Spanish if ACTUARIAL_LANG is es, or a variety such as es_ES; else English."""
    return "es" if os.environ.get(LANGUAGE_VARIABLE, "").strip().lower().startswith("es") else "en"


def localize(text: str, lang: Language) -> str:
    """The text in that language, as a plain string."""
    return text.render(lang) if isinstance(text, Text) else str(text)


def message_of(error: BaseException) -> str:
    """An error's own Text, which `str(error)` would flatten to one language."""
    message = getattr(error, "message", error.args[0] if error.args else None)
    return message if isinstance(message, Text) else str(error)


def filled(pattern: str, /, *parts: Any, **values: Any) -> Text:
    """A pattern that is not written on the spot, filled as by `str.format`; in Spanish, with decimal commas."""
    return Text._of(pattern, None, values, parts)


def joined(*parts: str | None, by: str = ", ") -> Text:
    """The parts that are not empty, in a row."""
    kept = [piece for part in parts if part for piece in (by, part)][1:]
    return filled("{}" * len(kept), *kept)


def listed(names: Sequence[str], most: int = 10) -> Text:
    """The first few names, and how many more there are."""
    more = len(names) - most
    return joined(joined(*names[:most]), Text("and {more} more", more=more) if more > 0 else "", by=" ")


def alternatives(names: Sequence[str]) -> Text:
    """The names with "or" before the last."""
    if len(names) < 2:
        return joined(*names)
    return Text("{first} or {last}", first=joined(*names[:-1]), last=names[-1])
