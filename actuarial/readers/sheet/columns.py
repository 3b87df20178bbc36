"""The columns that a reader asks for, and how headings are matched to them."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from actuarial.choices import Choices
from actuarial.core.quantities import Unit
from actuarial.errors import suggestion
from actuarial.readers import limits
from actuarial.readers.sheet.cells import Cell, Unusable, is_blank, shown
from actuarial.text import Language, Text

Kind = Literal["text", "number", "numbers", "integer", "term", "rate", "probability", "share", "date", "sex"]
AMBIGUOUS_RATE = 0.5
"""A bare interest rate from here on is far more likely a percentage than a decimal."""
WITH_UNITS = ("rate", "probability", "share")
"""The kinds that may be written as percentages, and come as decimals."""


@dataclass(frozen=True)
class InputColumn:
    """One column of a file. Headings match whatever their case, accents, spacing, units and "de" or "of".

    Kinds and their arrays: text (objects; "" where blank), sex ("M", "F" or ""), date (datetime64[D]; NaT),
    and number, integer, term, rate, probability and share (floats; NaN). A term comes in years, from a number or
    from 3M or 10Y. The last three come as decimals, and no option changes what a bare share is.
    The kind numbers is a list such as `1.500; 30`, which comes as text with decimal points: "1500.0;30.0".

    The reader's checks, the input workbook's column and the docs' table all come from this declaration.
    """

    name: str
    kind: Kind = "text"
    aliases: tuple[str, ...] = ()
    _: KW_ONLY
    spanish: str | None = None
    """Its heading in the Spanish input workbook, which is file format. With none, that workbook leaves it out."""
    help: str = ""
    required: bool = True
    """The heading must be there."""
    unless: tuple[str, ...] = ()
    """The columns that may stand in its place. With one of them, the heading may be missing and a cell empty."""
    last_resort: str | None = None
    """Another column's name, which stands for this one in a file that has no other heading for it."""
    alike: tuple[str, ...] = ()
    """Headings that may mean it. They are near misses, but are read where it stands in for a missing column."""
    near_miss: Literal["refuse", "warn"] = "refuse"
    """What to do about a heading that looks like this one's, if the column is missing."""
    blank: bool | None = None
    """Whether a cell may be empty. By default it may if the column is not required."""
    low: float = -limits.AMOUNT
    high: float = limits.AMOUNT
    """Values outside are refused. A `high` below 101,125 also settles what 101.125 is."""
    above: bool = False
    """`low` itself is refused too."""
    ambiguous_from: float = AMBIGUOUS_RATE
    unit: Unit | None = None
    choices: Choices | None = None
    default: Any = None
    """What a blank stands for."""
    holds: Literal["table", "interest", "product", "list"] | None = None
    """What a text names; or that it lists values: by policy year, or whole numbers if that is its unit."""

    @property
    def may_be_blank(self) -> bool:
        return not self.required if self.blank is None else self.blank

    @property
    def other_names(self) -> tuple[str, ...]:
        return (self.spanish, *self.aliases) if self.spanish else self.aliases

    def heading(self, lang: Language) -> str:
        return (self.spanish or self.name) if lang == "es" else self.name

    def meaning(self, text: str) -> Any:
        """The choice that a cell stands for, matched as headings are; None if it is no choice."""
        return _meanings(self.choices).get(parse_heading(text).key) if text else self.default

    def choice_hint(self, text: str) -> Text:
        """The word nearest to a cell that is no choice, or else the words on offer."""
        return suggestion(
            text, [*self.choices.words("en"), *self.choices.words("es")] if self.choices else []
        )


Others = Callable[[str], InputColumn | None]
"""Gives the column for a heading that no declared column claims, or None to pass it over."""

_UNITS = (
    (3, re.compile(r"‰|%o\b|\b0/00\b|\b(?:tanto )?(?:per|por|x) ?(?:mille|mil|thousand|1[.,]?000)\b")),
    (2, re.compile(r"%|\b(?:pct|percent|percentage|per cent|porcentaje|(?:tanto )?por ciento)\b")),
    (4, re.compile(r"\b(?:bps?|pb|basis points|puntos basicos)\b")),
)
_HINTS = {
    "day-first": re.compile(r"\bdd?\W?mm?\W?(?:yyyy|aaaa)\b"),
    "month-first": re.compile(r"\bmm?\W?dd?\W?(?:yyyy|aaaa)\b"),
    "female": re.compile(r"\b(?:[hv]/m|m/[hv])\b"),
    "male": re.compile(r"\b(?:f/m|m/f)\b"),
}
_FILLER_WORDS = re.compile(
    r"[(\[] *(?:en |in )?(?:years?|yrs|anos?|decimal|tanto por uno|x|(?:yyyy|aaaa)\Wmm\Wdd) *[)\]]"
    r"|\b(?:de|del|la|el|of|the|en|euros?|eur|usd|gbp)\b|\bin\W*$"
)


class Heading(NamedTuple):
    """A heading taken apart."""

    words: tuple[str, ...]
    shift: int
    """The power of ten that its unit divides by: 2 for percent, 3 for per mille."""
    hint: str | None
    """The convention that it spells out, as dd/mm/yyyy or H/M do."""

    @property
    def key(self) -> str:
        return "".join(self.words)


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    letters = unicodedata.normalize("NFKD", text[:200].replace("_", " ")).casefold()
    rest = "".join(letter for letter in letters if not unicodedata.combining(letter))
    shift, hint = 0, None
    for places, unit in _UNITS:
        if not shift and unit.search(rest):
            shift, rest = places, unit.sub(" ", rest)
    for answer, pattern in _HINTS.items():
        if pattern.search(rest):
            hint, rest = answer, pattern.sub(" ", rest)
    return Heading(tuple(re.findall(r"[^\W_]+", _FILLER_WORDS.sub(" ", rest))), shift, hint)


class Found(NamedTuple):
    """A column and where it stands in the file."""

    column: InputColumn
    position: int
    heading: str


@dataclass(frozen=True)
class Match:
    """How well a row serves as the headings."""

    headings: tuple[str, ...]
    found: tuple[Found, ...]
    missing: tuple[InputColumn, ...]
    fault: Text | None
    """What makes the headings unsafe to use, although none is missing."""
    doubts: tuple[Text, ...] = ()

    @property
    def score(self) -> tuple[int, int]:
        return -len(self.missing), len(self.found)


def match_headings(row: Sequence[Cell], columns: Sequence[InputColumn], others: Others | None) -> Match:
    """Match a row's cells to the columns. A column's own name goes before its aliases."""
    headings = tuple(
        "" if is_blank(cell) or isinstance(cell, Unusable) else str(cell).strip() for cell in row
    )
    free = {position: parse_heading(text).key for position, text in enumerate(headings) if text}
    claims: dict[InputColumn, list[int]] = {}
    turns: list[tuple[InputColumn, tuple[str, ...]]] = [
        (column, (column.last_resort,))
        for column in columns
        if column.last_resort and _keys((column.name, *column.other_names)).isdisjoint(free.values())
    ]
    turns += [(column, (column.name,)) for column in columns]
    turns += [(column, column.other_names) for column in columns]
    _claim(turns, free, claims)
    wanted = {name for column in columns if column not in claims for name in column.unless}
    _claim([(column, column.alike) for column in columns if column.name in wanted], free, claims)
    for position in list(free):
        if others and (other := others(headings[position])):
            claims.setdefault(other, []).append(position)
            del free[position]
    claimed = {column.name for column in claims}
    stood_in = {column for column in columns if claimed.intersection(column.unless)}
    absent = [column for column in columns if column not in claims]
    missing = tuple(column for column in absent if column.required and column not in stood_in)
    found = tuple(
        Found(replace(column, blank=True) if column in stood_in else column, at[0], headings[at[0]])
        for column, at in sorted(claims.items(), key=lambda claim: claim[1])
    )
    if missing:
        return Match(headings, found, missing, None)
    unclaimed = [headings[at] for at in free]
    refused = _near_misses([column for column in absent if column.near_miss == "refuse"], unclaimed)
    doubts = _near_misses([column for column in absent if column.near_miss == "warn"], unclaimed)
    return Match(headings, found, missing, _repeat(claims, headings) or next(refused, None), tuple(doubts))


def _claim(
    turns: Sequence[tuple[InputColumn, tuple[str, ...]]],
    free: dict[int, str],
    claims: dict[InputColumn, list[int]],
) -> None:
    """Give each column in its turn the free positions that have one of these names, unless it has some."""
    for column, names in turns:
        keys = _keys(names)
        if column not in claims and (positions := [at for at, key in free.items() if key in keys]):
            claims[column] = positions
            for position in positions:
                del free[position]


@lru_cache(maxsize=1024)
def _keys(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(parse_heading(name).key for name in names)


@lru_cache(maxsize=64)
def _meanings(choices: Choices) -> dict[str, Any]:
    spellings = choices.spellings.items()
    return {parse_heading(word).key: value for value, words in spellings for word in words if word}


def _repeat(claims: dict[InputColumn, list[int]], headings: Sequence[str]) -> Text | None:
    for column, positions in claims.items():
        if len(positions) > 1:
            first, second = (shown(headings[position]) for position in positions[:2])
            return Text(
                "the headings {first} and {second} both stand for {column}. Remove or rename one.",
                first=first,
                second=second,
                column=column.name,
            )
    return None


def _near_misses(absent: Sequence[InputColumn], unclaimed: Sequence[str]) -> Iterator[Text]:
    """A mistyped optional heading would quietly give its column's default."""
    names = {parse_heading(name).key: c.name for c in absent for name in (c.name, *c.other_names, *c.alike)}
    for heading in unclaimed:
        key = parse_heading(re.sub(r"[(\[].*", "", heading[:200])).key
        for near in difflib.get_close_matches(key, names, 1, 0.85):
            if re.sub(r"\D", "", near) == re.sub(r"\D", "", key):
                yield Text(
                    "the heading {heading} looks like '{column}' but is not understood. "
                    "Rename it '{column}', or something unlike it if the column is not to be read.",
                    heading=shown(heading),
                    column=names[near],
                )
