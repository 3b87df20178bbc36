"""The user's own moves of the curve: typed as an option, or listed in a file."""

from __future__ import annotations

import re
import unicodedata
from numbers import Real
from typing import TypeAlias

import numpy as np

from actuarial.errors import InputError
from actuarial.immunization.scenarios import WIDEST_SHIFT, CurveMove
from actuarial.readers import limits
from actuarial.readers.sheet import DETECT, InputColumn, Location, ReadOptions, read_sheet
from actuarial.results import Source
from actuarial.text import Text

Moves: TypeAlias = "float | Location"
"""A parallel shift; `1:-0.01,30:0.01` (years:shift), after `Name=` if you like; or a table of scenarios."""

MOST_SCENARIOS = 200

_NUMBER = r"\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*"
_TYPED = re.compile(
    rf"(?:(?P<name>[^=]+)=)?(?P<moves>{_NUMBER}|{_NUMBER}:{_NUMBER}(?:,{_NUMBER}:{_NUMBER})*)"
)
_MISTYPED = re.compile(r"(?:[^=]+=)?[-+\d\s.,:;%]*(?:bps?|nan|inf)?")
_COLUMNS = (
    InputColumn("scenario", "text", ("name", "escenario", "nombre"), required=False, blank=False),
    InputColumn("term", "term", ("plazo", "years", "maturity"), low=0, high=limits.TERM_YEARS),
    InputColumn("shift", "rate", ("shock", "desplazamiento", "variación", "perturbación")),
)


def read_scenarios(moves: Moves, *, reading: ReadOptions = DETECT) -> tuple[list[CurveMove], Source | None]:
    """The scenarios, and the file that they came from. A file has `term`, `shift` and maybe `scenario`."""
    text = repr(float(moves)) if isinstance(moves, Real) else moves
    if isinstance(text, str) and (typed := _TYPED.fullmatch(text)):
        pairs = [["0", *pair.split(":")][-2:] for pair in typed["moves"].split(",")]
        terms, shifts = (tuple(map(float, values)) for values in zip(*pairs, strict=True))
        return [CurveMove((typed["name"] or text).strip(), terms, shifts)], None
    if isinstance(text, str) and _MISTYPED.fullmatch(text):
        raise InputError(
            "'{text}' is not a shift. Write a decimal such as 0.01, years and shifts such as "
            "1:-0.01,30:0.01, or a file's name.",
            text=text,
        )
    return _read_file(text, reading)


def name_key(name: str) -> str:
    """What the spellings of a name share, so that one typed another way does not split its scenario in two."""
    words = unicodedata.normalize("NFKC", name).replace("\0", " ").split()
    return " ".join(words).casefold().rstrip(".")


def _read_file(location: Location, reading: ReadOptions) -> tuple[list[CurveMove], Source | None]:
    sheet = read_sheet(location, _COLUMNS, reading, check=False)
    sheet.reject(
        np.abs(sheet["shift"]) >= WIDEST_SHIFT,
        "shift",
        lambda row: Text(
            "{shift:g} is too large a shift. Write 0.01, or 1%, for one point.", shift=sheet["shift"][row]
        ),
    )
    sheet.check()
    points: dict[str, dict[float, float]] = {}
    spellings: dict[str, str] = {}
    for row, (name, term, shift) in enumerate(
        zip(sheet["scenario"], sheet["term"], sheet["shift"], strict=True)
    ):
        name = spellings.setdefault(name_key(name), name)
        shifts = points.setdefault(name or sheet.name, {})
        if term in shifts:
            raise InputError(
                "{place}: {term:g} comes twice in one scenario. Keep one.",
                place=sheet.place(row, "term"),
                term=term,
            )
        shifts[float(term)] = float(shift)
    if len(points) > MOST_SCENARIOS:
        raise InputError(
            "{origin} has {count:,} scenarios; the limit is {most}. Split it.",
            origin=sheet.origin,
            count=len(points),
            most=MOST_SCENARIOS,
        )
    return [
        CurveMove(name, *zip(*sorted(shifts.items()), strict=True)) for name, shifts in points.items()
    ], sheet.source
