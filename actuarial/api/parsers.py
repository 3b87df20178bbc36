"""From an option's words on the command line to its argument. Each raises ValueError for what it cannot read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

from actuarial.errors import InputError


def numbers(text: str) -> list[float]:
    """`1,2.5,10`."""
    return [float(item) for item in text.split(",")]


def words(text: str) -> list[str]:
    """`first,3,last`."""
    return text.split(",")


def whole_numbers(text: str) -> list[int]:
    """`5,10,20`, or rising ranges such as `20-65`."""
    found: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,3})(?:\s*-\s*([0-9]{1,3}))?\s*", item)
        if not (match and (span := range(int(match[1]), int(match[2] or match[1]) + 1))):
            raise InputError(
                "'{item}' is not a number of years or a rising range. Write 20-65, or 5,10,20.", item=item
            )
        found += span
    return found


def amounts_by_year(text: str) -> dict[int, float]:
    """`0=2000,3=7500`, or one amount at issue."""
    return _pairs(text.split(","), int, float) if "=" in text else {0: float(text)}


def caps_by_term(texts: list[str]) -> dict[float, float]:
    """`5=0.1,10=0.25`, in one word or several."""
    return _pairs(",".join(texts).split(","), float, float)


def shares_by_group(texts: list[str]) -> dict[str, float]:
    """`issuer=0.2`, a word for each."""
    return _pairs(texts, str, float)


def choices_by_name(texts: list[str]) -> dict[str, str]:
    """`direction=up`, a word for each."""
    return _pairs(dict.fromkeys(re.sub(r"\s", "", text.lower()) for text in texts), str, str)


def later_curves(texts: list[str]) -> list[tuple[float, str]]:
    """`5=es-2009`, a word for each."""
    pairs = [text.partition("=") for text in texts]
    if not all(curve for _, _, curve in pairs):
        raise ValueError(texts)
    return [(float(years), curve) for years, _, curve in pairs]


def _pairs(items: Iterable[str], key: Callable[[str], Any], value: Callable[[str], Any]) -> dict[Any, Any]:
    pairs = {}
    for item in items:
        name, _, given = (part.strip() for part in item.rpartition("="))
        if not name:
            raise ValueError(item)
        if key(name) in pairs:
            raise InputError("'{name}' is given twice. Keep one.", name=name)
        pairs[key(name)] = value(given)
    return pairs
