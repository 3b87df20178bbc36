"""The key terms of art. 3.1.c: which are lawful, and the change in rates at each."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import HALF_DAY, SAME_TIME
from actuarial.core.cash_flows import CashFlows
from actuarial.errors import InputError
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.rules import KeyTermRules
from actuarial.text import Text

KeyTerms = Sequence[float | str]
"""Years; the words `first` and `last` stand for the terms of the first and last flows."""

_AS_TYPED = 0.0051
"""An end may be typed to two decimals."""


def ends_of(*sides: CashFlows) -> tuple[float, float]:
    """The terms of the first and last flows. Cash in hand at time 0 has no term."""
    times = np.concatenate([side.merged().after(0.0).times for side in sides])
    return float(times.min()), float(times.max())


def asked_between(last: float, rules: KeyTermRules) -> int:
    """How many key terms the remaining term calls for between the ends."""
    (short, few), (long, more) = rules.between.value
    return more if last >= long - HALF_DAY else few if last > short + HALF_DAY else 0


def needed_between(first: float, last: float, rules: KeyTermRules) -> int:
    """As many of those as the spacing lets fit."""
    room = math.floor((last - first + HALF_DAY) / rules.spacing.value) - 1
    return min(asked_between(last, rules), max(room, 0))


def default_key_terms(first: float, last: float, rules: KeyTermRules) -> tuple[float, ...]:
    """The ends, and whole years between them as close together as the law allows.

    Where whole years give too few, the terms are evenly spaced.
    """
    if last - first <= SAME_TIME:
        return (first,)
    spacing = rules.spacing.value
    between = np.arange(math.ceil(first + spacing - HALF_DAY), last - spacing + HALF_DAY, spacing)
    needed = needed_between(first, last, rules)
    if len(between) < needed:
        between = np.linspace(first, last, needed + 2)[1:-1]
    return (first, *between.tolist(), last)


def fewest_between(first: float, last: float, rules: KeyTermRules) -> list[float]:
    """As few of the default terms between the ends as the law allows, evenly picked."""
    terms = default_key_terms(first, last, rules)
    picks = np.linspace(0, len(terms) - 1, needed_between(first, last, rules) + 2)[1:-1]
    return [terms[round(pick)] for pick in picks]


def lawful_key_terms(
    given: KeyTerms | None, first: float, last: float, rules: KeyTermRules
) -> tuple[float, ...]:
    """The given key terms, refused with the rule that they break; or the default ones."""
    default = default_key_terms(first, last, rules)
    if given is None:
        return default
    terms = _as_years(given, first, last)
    breach = _breach(terms, first, last, rules)
    if breach:
        raise InputError(
            "`--key-terms {terms}`: under {article}, {breach}. Leave the option out to use {default}.",
            terms=_listed(terms),
            article=rules.spacing.article,
            breach=breach,
            default=_listed(default),
        )
    return (first,) if len(default) == 1 else (first, *terms[1:-1], last)


def _as_years(given: KeyTerms, first: float, last: float) -> list[float]:
    words = {"first": first, "last": last}
    try:
        terms = [words.get(str(term).strip().lower()) or float(term) for term in given]
    except (TypeError, ValueError):
        terms = []
    if not terms or not all(map(math.isfinite, terms)):
        raise InputError(
            "--key-terms '{given}' is not a list of years. Write 1,3,5 or first,3,5,last.",
            given=",".join(map(str, given)),
        )
    return terms


def _breach(terms: list[float], first: float, last: float, rules: KeyTermRules) -> Text | None:
    if (np.diff(terms) <= 0).any():
        return Text("key terms must rise, with none repeated")
    if abs(terms[0] - first) > _AS_TYPED or abs(terms[-1] - last) > _AS_TYPED:
        return Text(
            "key terms must start at the first flow ({first:.6g} years) and end at the last ({last:.6g}); "
            "the words first and last may stand for them",
            first=first,
            last=last,
        )
    spacing = rules.spacing.value
    exact = [first, *terms[1:-1], last]
    for before, after in itertools.pairwise(exact):
        if after - before < spacing - HALF_DAY and len(terms) > 2:
            return Text(
                "key terms must be at least {spacing:g} years apart, and {before:g} and {after:g} are not",
                spacing=spacing,
                before=before,
                after=after,
            )
    needed, asked = needed_between(first, last, rules), asked_between(last, rules)
    if len(exact) - 2 >= needed:
        return None
    too_few = Text(
        "a remaining term of {last:g} years needs at least {count} between the first and the last",
        last=last,
        count=asked,
    )
    return Text("{rule}, of which {count} can fit", rule=too_few, count=needed) if needed < asked else too_few


def _listed(terms: Sequence[float]) -> str:
    return ",".join(f"{term:.6g}" for term in terms)


def years_affected(terms: Sequence[float], interpretations: Interpretations) -> Floats:
    """The years between each key term's neighbours. An end is its own outer neighbour."""
    padded = np.array([terms[0], *terms, terms[-1]])
    return (padded[2:] - padded[:-2]) * (0.5 if interpretations["years-affected"] == "half" else 1.0)
