"""The columns in which a policy differs from its product: their words and their units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actuarial.core.arrays import Floats
from actuarial.readers.options import ReadOptions
from actuarial.readers.policy_columns import TERMS
from actuarial.readers.policy_pairs import IN_PLACE_OF, give_way
from actuarial.readers.rate_units import TINY_RATE, USUAL_RATES
from actuarial.readers.sheet import InputColumn, InputTable
from actuarial.readers.sheet.bulk import arrow_texts
from actuarial.readers.sheet.cells import shown
from actuarial.readers.sheet.grid import at_place
from actuarial.readers.sheet.read import refuse_tiny_percentages
from actuarial.readers.sheet.values import NOT_GIVEN
from actuarial.text import Text, joined

_SMALLEST_SHARE = 0.02
"""A reversion or a rating up to this is a decimal that a % has divided again."""
_LOW_RATING = 0.5
"""A `mortality_scale` up to this is more likely the extra mortality than the multiple."""
_WORD_OR_WHOLE = re.compile(r"(\D+)|([0-9]+)(?:[.,]0{1,2})?")


class TermsReader:
    """Reads each chunk of one file, and then judges the units of the whole."""

    def __init__(self, reading: ReadOptions) -> None:
        self._percent = reading.percent
        self._largest: dict[InputColumn, float] = {}
        self._overruled: Counter[str] = Counter()
        self._low_ratings = 0
        self._last: InputTable | None = None

    def read(self, sheet: InputTable) -> dict[str, NDArray[Any]]:
        """The terms that the file has, as `Policies.terms` holds them. A bad cell is recorded in the sheet."""
        terms, self._last = {}, sheet
        for name, usual in IN_PLACE_OF.items():
            if name in sheet and usual in sheet:
                self._overruled[name] += give_way(sheet, name)
        for column in TERMS:
            if column.name not in sheet:
                continue
            values = terms[column.name] = _chosen(sheet, column) if column.choices else sheet[column.name]
            if column.kind in ("rate", "share"):
                self._largest[column] = np.nanmax(np.abs(values), initial=self._largest.get(column, 0.0))
        if "mortality_scale" in terms:
            self._low_ratings += int(np.count_nonzero(terms["mortality_scale"] <= _LOW_RATING))
        return terms

    def notes(self) -> Iterator[Text]:
        """The warnings on the whole file, once it has been read."""
        if (sheet := self._last) is None:
            return
        for note in (*self._on_headings(sheet), *self._on_units(sheet)):
            yield at_place(sheet.name, note)

    def _on_headings(self, sheet: InputTable) -> Iterator[Text]:
        for name, rows in (+self._overruled).items():
            yield Text(
                "rows that have {usual}, so that their {heading} is not used: {rows:,}. To use it, clear the other.",
                usual=shown(sheet.found[IN_PLACE_OF[name]].heading),
                heading=shown(sheet.found[name].heading),
                rows=rows,
            )
        if "start_date" in sheet and re.match(
            r"(?i)start[ -]?date", heading := sheet.found["start_date"].heading
        ):
            yield Text(
                "{heading} is read as the day of an annuity's first payment. If it is, rename it start_date; "
                "if not, something unlike it.",
                heading=shown(heading),
            )

    def _on_units(self, sheet: InputTable) -> Iterator[Text]:
        """Refuse decimals that --percent has divided, and warn of figures that may be in another unit."""
        for column, largest in self._largest.items():
            heading, is_rate = shown(sheet.found[column.name].heading), column.kind == "rate"
            if is_rate and self._percent and not sheet.has_unit(column.name):
                refuse_tiny_percentages(joined(sheet.origin, heading), largest)
            if largest > 0 and (largest < TINY_RATE if is_rate else largest <= _SMALLEST_SHARE):
                yield Text(
                    "nothing under {heading} is above {percent:.3g}%. "
                    "If that is a hundred times too small, remove the %.",
                    heading=heading,
                    percent=100 * largest,
                )
            is_bare = is_rate and not (self._percent or sheet.has_unit(column.name))
            if is_bare and USUAL_RATES[1] <= largest < column.ambiguous_from:
                yield Text(
                    "the highest rate under {heading} was read as {percent:.3g}%. "
                    "If it is {rate:.3g}%, put % in the heading.",
                    heading=heading,
                    percent=100 * largest,
                    rate=largest,
                )
        if self._low_ratings:
            yield Text(
                "rows whose {heading} takes away half the deaths or more: {rows:,}. "
                "For 50% more deaths, write 1.5 or 150%.",
                heading=shown(sheet.found["mortality_scale"].heading),
                rows=self._low_ratings,
            )


def _chosen(sheet: InputTable, column: InputColumn) -> Floats:
    """The number that each word stands for: yes is 1, and monthly 12."""
    texts = arrow_texts(sheet.values[column.name]).dictionary_encode()
    words, which = texts.dictionary.to_pylist(), texts.indices.to_numpy()
    values = np.array([_meaning(column, word) for word in words])[which]

    @cache
    def not_on_offer(word: str) -> Text:
        return joined(shown(word), Text("is not on offer. {hint}", hint=column.choice_hint(word)), by=" ")

    sheet.reject(values < 0, column.name, lambda row: not_on_offer(words[which[row]]))
    return values


def _meaning(column: InputColumn, text: str) -> float:
    """NaN for a blank, and -1 for no choice. Words match without their marks, but 1.2 is not 12."""
    if not text or text.lower() in NOT_GIVEN:
        return np.nan
    written = _WORD_OR_WHOLE.fullmatch(text)
    value = column.meaning(written[1] or written[2]) if written else None
    return -1.0 if value is None else float(value)
