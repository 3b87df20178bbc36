"""Least and greatest shares, by bond, issuer, rating, asset class and maturity band.

A key is `kind`, for each of that kind, or `kind:name`. A named limit takes the place of its kind's.
"""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.assets.ratings import GRADES, SAME_GRADE, UNRATED, grade
from actuarial.core.arrays import Mask
from actuarial.core.calendar import years_between
from actuarial.errors import InputError, flag, suggestion
from actuarial.immunization.mandate import ShareLimit
from actuarial.text import Text, joined, listed

_KINDS = {
    "bond": ("id", Text("bond", context="limit")),
    "issuer": ("issuer", Text("issuer")),
    "rating": ("rating", Text("rating")),
    "class": ("asset_class", Text("class")),
    "maturity": ("maturity", Text("maturity", context="band")),
}
"""Each kind's field of `Bond`, and its label."""
_SYNONYMS = {"id": "bond", "asset_class": "class", "asset-class": "class"}
_LONGEST_HINT = 300


def share_limits(
    bonds: Sequence[Bond], date: dt.date, least: Mapping[str, float], greatest: Mapping[str, float]
) -> tuple[ShareLimit, ...]:
    """One limit for each group that a key names."""
    floors = _groups(bonds, date, least, flag("min_share"))
    caps = _groups(bonds, date, greatest, flag("max_share"))
    shares = []
    for label, (members, _) in (floors | caps).items():
        low, high = floors[label][1] if label in floors else 0.0, caps[label][1] if label in caps else 1.0
        if low > high:
            raise InputError(
                "{label}: --min-share {low:g} is above --max-share {high:g}. Correct one.",
                label=label,
                low=low,
                high=high,
            )
        shares.append(ShareLimit(label, members, low, high))
    return tuple(shares)


def _groups(
    bonds: Sequence[Bond], date: dt.date, limits: Mapping[str, float], option: Text
) -> dict[Text, tuple[Mask, float]]:
    groups: dict[Text, tuple[Mask, float]] = {}
    for key, limit in sorted(limits.items(), key=lambda item: ":" in item[0]):
        kind, _, name = (part.strip() for part in key.partition(":"))
        kind = _SYNONYMS.get(kind.lower(), kind.lower())
        try:
            if kind not in _KINDS:
                raise InputError(
                    "'{kind}' is not a kind of limit. {hint}", kind=kind, hint=suggestion(kind, _KINDS)
                )
            if not 0 <= limit <= 1:
                raise InputError("{limit:g} is not a share from 0 to 1. Write 0.25 for 25%.", limit=limit)
            found = _band(bonds, date, name) if kind == "maturity" else _named(bonds, kind, name)
            for shown, members in found:
                groups[joined(_KINDS[kind][1], shown, by=" ")] = members, float(limit)
        except InputError as error:
            raise InputError("{option} {key}: {error}", option=option, key=key, error=error) from None
    return groups


def _key(name: str) -> str:
    """So that a second spelling of an issuer, in case or spacing, does not get a limit of its own."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _named(bonds: Sequence[Bond], kind: str, name: str) -> Iterator[tuple[str, Mask]]:
    """Several names, with commas between, make one group."""
    field = _KINDS[kind][0]
    texts = [grade(bond.rating) if kind == "rating" else getattr(bond, field) for bond in bonds]
    blank = [bond.id for bond in bonds if not getattr(bond, field)]
    if blank and (kind != "rating" or len(blank) == len(bonds)):
        raise InputError(
            "bond '{id}' has no {column}, so the limit cannot be applied. Fill in that column.",
            id=blank[0],
            column=field,
        )
    keys = np.array([_key(text) for text in texts])
    known = {_key(text): text for text in texts}
    if not name:
        yield from ((text, keys == key) for key, text in known.items())
        return
    if kind == "rating":
        known = {_key(word): grade(word) for word in (*GRADES, *SAME_GRADE, UNRATED)}
    names = [name] if _key(name) in known else [part.strip() for part in name.split(",")]
    for unknown in (part for part in names if _key(part) not in known):
        if kind == "rating":
            raise InputError(
                "'{name}' is not a letter grade. Write such as AA or BBB, with no notch; or NR.", name=unknown
            )
        hint = suggestion(unknown, known.values())
        if len(hint) > _LONGEST_HINT:
            hint = Text("Choose from: {names}.", names=listed(list(known.values())))
        raise InputError("no bond has the {column} '{name}'. {hint}", column=field, name=unknown, hint=hint)
    shown = [known[_key(part)] for part in names]
    yield ", ".join(shown), np.isin(keys, [_key(text) for text in shown])


def _band(bonds: Sequence[Bond], date: dt.date, band: str) -> Iterator[tuple[str, Mask]]:
    """Years to maturity above the first figure, up to and including the second."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) *(?:- *(\d+(?:\.\d+)?)?|\+)", band)
    low, high = (float(match[1]), float(match[2] or math.inf)) if match else (0.0, 0.0)
    if not low < high:
        raise InputError("give a band of years, such as maturity:5-10, or maturity:30- for all beyond 30.")
    years = np.array([years_between(date, bond.maturity) for bond in bonds])
    yield f"{low:g}-{high:g}".replace("-inf", "+"), (years > low) & (years <= high)
