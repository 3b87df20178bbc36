"""Catching interest rates whose percentages were taken for decimals, or the reverse.

Levels cannot settle it, since rates have stood near zero for years, so they draw only a warning. In a history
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

_OVERRIDE = "If the rates really are so, give --trust-units."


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
    doubt = _too_large(history) or _mixed_dates(history) or _mixed_terms(history)
    doubt = doubt or (_too_small(history) if as_percentages else None)
    if doubt:
        raise InputError("{name}: {doubt} {override}", name=history.name, doubt=doubt, override=_OVERRIDE)


def _yearly_moves(history: History) -> Floats:
    """Moves over a month or so, since scaling up a day's noise would overstate them."""
    lag = min(max(30 // history.usual_spacing, 1), len(history.spacings))
    days = np.convolve(history.spacings, np.ones(lag), "valid")
    return np.abs(history.rates[lag:] - history.rates[:-lag]) / np.sqrt(days / 365.25)[:, None]


def _too_large(history: History) -> str | None:
    lowest, usual, moves = history.rates.min(), np.median(history.rates), np.median(_yearly_moves(history))
    if lowest < LOWEST_RATE:
        sign = f"a rate on {history.dates[history.rates.min(axis=1).argmin()]} is {100 * lowest:.4g}%"
    elif usual > HIGHEST_MEDIAN:
        sign = f"the median rate is {100 * usual:.4g}%"
    elif moves > WILDEST_MOVES:
        sign = f"rates move by about {100 * moves:.3g} points a year"
    else:
        return None
    return (
        f"as read, {sign}, so percentages seem to be taken for decimals. Give --percent, or correct the file."
    )


def _too_small(history: History) -> str | None:
    largest, moves = np.abs(history.rates).max(), np.sqrt(np.mean(_yearly_moves(history) ** 2))
    if not (0 < largest < NEAR_ZERO and moves < CALMEST_MOVES):
        return None
    return (
        f"as read, no rate is beyond {100 * largest:.3g}% and they move by {10_000 * moves:.2g} basis points a "
        "year, so decimals seem to be taken for percentages. Leave out --percent, and any % in the headings."
    )


def _mixed_dates(history: History) -> str | None:
    sizes = np.abs(history.rates).max(axis=1)
    for row in np.flatnonzero(_other_unit(history.rates))[:1]:
        return (
            f"the largest rate is {100 * sizes[row]:.4g}% on {history.dates[row]} and {100 * sizes[row + 1]:.4g}% "
            f"on {history.dates[row + 1]}. Write all the dates in one unit, decimals or percentages."
        )
    return None


def _mixed_terms(history: History) -> str | None:
    sizes, terms = np.abs(history.rates).max(axis=0), history.terms
    for column in np.flatnonzero(_other_unit(history.rates.T))[:1]:
        return (
            f"the largest rate is {100 * sizes[column]:.4g}% at {terms[column]:g} years and "
            f"{100 * sizes[column + 1]:.4g}% at {terms[column + 1]:g}. "
            "Write all the terms in one unit, decimals or percentages."
        )
    return None


def _other_unit(rates: Floats) -> np.ndarray:
    """For each row and the next, whether one is not near zero and is about a hundred times the other."""

    def hundredfold(larger: Floats, smaller: Floats) -> np.ndarray:
        size = np.abs(larger).max(axis=1)
        return (size > NEAR_ZERO) & (np.abs(larger - 100 * smaller).max(axis=1) < ABOUT * size)

    return hundredfold(rates[:-1], rates[1:]) | hundredfold(rates[1:], rates[:-1])
