"""Catching interest rates whose percentages were taken for decimals, or the reverse.

Levels cannot settle it, since rates have stood near zero for years, so they give only a warning. In a history
the size of the moves can.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.readers.sheet import InputTable
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.backtesting.history import History

USUAL_RATES = (-0.02, 0.1)
TINY_RATE = 0.001
LOWEST_RATE = -0.05
HIGHEST_MEDIAN = 0.2
WILDEST_MOVES = 0.04
"""A median move, scaled to a year. Euro rates have about 0.005."""
NEAR_ZERO = 0.0025
CALMEST_MOVES = 0.0005
"""A root-mean-square move, scaled to a year."""
ABOUT = 0.75
"""Neighbouring dates or terms in one unit differ by less than this share."""


def note_unusual_rates(sheet: InputTable, rates: Floats) -> None:
    """Warn of rates that would be more ordinary if they were a hundred times smaller, or larger."""
    lowest, highest = float(rates.min()), float(rates.max())
    if lowest < USUAL_RATES[0] or highest > USUAL_RATES[1]:
        cure = Text("If they are percentages, put % in the heading.")
    elif 0 < max(-lowest, highest) < TINY_RATE:
        cure = Text("If that is a hundred times too small, remove the %.")
    else:
        return
    sheet.note(
        Text(
            "its rates were read as {low:.3g}% to {high:.3g}%. {cure}",
            low=100 * lowest,
            high=100 * highest,
            cure=cure,
        )
    )


def check_units(history: History, as_percentages: bool) -> None:
    """Refuse rates that look a hundred times too large or too small, in all the history or a part of it."""
    evidence = _too_large(history) or _mixed_dates(history) or _mixed_terms(history)
    evidence = evidence or (_too_small(history) if as_percentages else None)
    if evidence:
        raise InputError(
            "{name}: {evidence} If the rates really are so, give --trust-units.",
            name=history.name,
            evidence=evidence,
        )


def _yearly_moves(history: History) -> Floats:
    """Moves over a month or so, since scaling up a day's noise would overstate them."""
    lag = min(max(30 // history.usual_spacing, 1), len(history.spacings))
    days = np.convolve(history.spacings, np.ones(lag), "valid")
    return np.abs(history.rates[lag:] - history.rates[:-lag]) / np.sqrt(days / 365.25)[:, None]


def _too_large(history: History) -> Text | None:
    lowest, median, moves = history.rates.min(), np.median(history.rates), np.median(_yearly_moves(history))
    if lowest < LOWEST_RATE:
        date = history.dates[history.rates.min(axis=1).argmin()]
        sign = Text("a rate on {date} is {percent:.4g}%", date=date, percent=100 * lowest)
    elif median > HIGHEST_MEDIAN:
        sign = Text("the median rate is {percent:.4g}%", percent=100 * median)
    elif moves > WILDEST_MOVES:
        sign = Text("rates move by about {points:.3g} points a year", points=100 * moves)
    else:
        return None
    return Text(
        "as read, {sign}, so percentages seem to be taken for decimals. Give --percent, or correct the file.",
        sign=sign,
    )


def _too_small(history: History) -> Text | None:
    largest, moves = np.abs(history.rates).max(), np.sqrt(np.mean(_yearly_moves(history) ** 2))
    if not (0 < largest < NEAR_ZERO and moves < CALMEST_MOVES):
        return None
    return Text(
        "as read, no rate is beyond {percent:.3g}% and they move by {points:.2g} basis points a "
        "year, so decimals seem to be taken for percentages. Leave out --percent, and any % in the headings.",
        percent=100 * largest,
        points=10_000 * moves,
    )


def _mixed_dates(history: History) -> Text | None:
    if (at := _change_of_unit(history.rates)) is None:
        return None
    return Text(
        "the largest rate is {percents[0]:.4g}% on {dates[0]} and {percents[1]:.4g}% on {dates[1]}. "
        "Write all the dates in one unit, decimals or percentages.",
        percents=100 * np.abs(history.rates[at]).max(axis=1),
        dates=history.dates[at],
    )


def _mixed_terms(history: History) -> Text | None:
    if (at := _change_of_unit(history.rates.T)) is None:
        return None
    return Text(
        "the largest rate is {percents[0]:.4g}% at {terms[0]:g} years and {percents[1]:.4g}% at {terms[1]:g}. "
        "Write all the terms in one unit, decimals or percentages.",
        percents=100 * np.abs(history.rates.T[at]).max(axis=1),
        terms=history.terms[at],
    )


def _change_of_unit(rates: Floats) -> slice | None:
    """The first two rows together of which one is not near zero and is about a hundred times the other."""

    def hundredfold(larger: Floats, smaller: Floats) -> np.ndarray:
        size = np.abs(larger).max(axis=1)
        return (size > NEAR_ZERO) & (np.abs(larger - 100 * smaller).max(axis=1) < ABOUT * size)

    rows = np.flatnonzero(hundredfold(rates[:-1], rates[1:]) | hundredfold(rates[1:], rates[:-1]))
    return slice(rows[0], rows[0] + 2) if rows.size else None
