"""A history of spot curves, and the clock by which an experiment walks through it."""

from __future__ import annotations

import calendar
import datetime as dt
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from actuarial.conventions import Extrapolation
from actuarial.core.arrays import Floats, frozen
from actuarial.core.calendar import (
    MONTH_END,
    SAME_TIME,
    date_after,
    date_array,
    day_in_month,
    month_number,
    years_between,
)
from actuarial.errors import InputError
from actuarial.rates.curve import Curve, SpotCurve
from actuarial.results import Source

DAY = dt.timedelta(days=1)
QUARTER = 0.25
HALF_YEAR = 0.5
SHORTEST_GAP = 14
"""Days without a curve that holidays can explain."""
LONGEST_SPACING = 95
"""Days between curves beyond which a portfolio cannot be rebuilt each quarter."""


@dataclass(frozen=True, eq=False)
class History:
    """`rates[date, term]`: annual effective spot rates as decimals, with dates and terms rising."""

    dates: tuple[dt.date, ...]
    terms: Floats
    rates: Floats
    name: str = "history"
    simulated: bool = False
    source: Source | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "terms", frozen(self.terms))
        object.__setattr__(self, "rates", frozen(self.rates))
        if self.rates.shape != (len(self.dates), len(self.terms)):
            raise InputError("{name}: give one rate for each date and term.", name=self.name)
        if len(self.dates) < 2 or self.spacings.min() <= 0:
            raise InputError(
                "{name}: give curves for two dates or more, in rising order, each once.", name=self.name
            )

    @cached_property
    def spacings(self) -> np.ndarray:
        """The days from each curve to the next."""
        return np.diff([date.toordinal() for date in self.dates])

    @property
    def usual_spacing(self) -> int:
        """The median number of days between curves."""
        return statistics.median_low(self.spacings.tolist())

    def to_frame(self) -> pd.DataFrame:
        """The history as a file holds it: `date`, then a column for each term."""
        headings = [f"{term:g}Y" if term == round(term) else f"{12 * term:g}M" for term in self.terms]
        frame = pd.DataFrame(self.rates, columns=headings)
        frame.insert(0, "date", self.dates)
        if self.simulated:
            frame.insert(1, "curve", "simulated")
        return frame


class CurveTimeline:
    """A history seen on one clock: years since `start`, in calendar months, a month's end following another.

    At any time only the latest curve dated then or before can be had, so nothing can look ahead.
    A gap is a stretch of more than `max_gap` days between two curves.
    """

    def __init__(
        self,
        history: History,
        *,
        start: dt.date | None = None,
        max_gap: int | None = None,
        extrapolate: Extrapolation | None = None,
    ) -> None:
        self.history = history
        self.start = _checked_start(history, start)
        self.max_gap = _checked_gap(history, max_gap)
        self.extrapolate = extrapolate
        self._lead = DAY * ((self.start + DAY).day == 1)  # Counting from the 1st keeps month ends in step.
        self.times = frozen(self.times_of(history.dates))
        self.gaps = np.flatnonzero(history.spacings > self.max_gap)
        self._curves: dict[int, Curve] = {}
        self._dates: dict[float, dt.date] = {}

    @cached_property
    def end(self) -> float:
        """The time up to which curves are known: that of the last, or the Sunday after a Friday's."""
        last = self.history.dates[-1]
        return self.time(last + 2 * DAY * (last.weekday() == calendar.FRIDAY))

    @property
    def last_term(self) -> float:
        """The longest term that can be discounted."""
        return self.curve(0.0).last_term

    def time(self, date: dt.date) -> float:
        """The years from the start to a date."""
        return years_between(self.start + self._lead, date + self._lead)

    def times_of(self, dates: Sequence[dt.date]) -> Floats:
        """`time` for many dates at once."""
        return years_between(self.start + self._lead, date_array(dates) + self._lead.days)

    def date(self, time: float) -> dt.date:
        """The date of a time, to the nearest day."""
        if time not in self._dates:
            self._dates[time] = date_after(self.start + self._lead, time) - self._lead
        return self._dates[time]

    def curve(self, time: float) -> Curve:
        """The latest curve known at a time from the start on."""
        row = int(self.times.searchsorted(time + SAME_TIME)) - 1
        if row not in self._curves:
            history = self.history
            self._curves[row] = SpotCurve(
                history.terms, history.rates[row], self.extrapolate, name=history.name
            )
        return self._curves[row]

    def starts(self, length: float) -> Floats:
        """The half-years from which `length` years end within the history."""
        return np.arange(0.0, self.end - length + SAME_TIME, HALF_YEAR)

    def crosses_gap(self, start: float, end: float) -> bool:
        """Whether any part of the period lies in a gap."""
        opens, closes = self.times[self.gaps], self.times[self.gaps + 1]
        return bool(((opens < end - SAME_TIME) & (closes > start + SAME_TIME)).any())


def _checked_start(history: History, start: dt.date | None) -> dt.date:
    first, last = history.dates[0], history.dates[-1]
    if start is None:
        month_end = day_in_month(month_number(first), MONTH_END)
        return month_end if (month_end - first).days < 3 else first  # A month's last working day.
    if not first <= start < last:
        raise InputError(
            "`--start {start}` is outside {name}, which runs from {first} to {last}. Give a date within it.",
            start=start,
            name=history.name,
            first=first,
            last=last,
        )
    return start


def _checked_gap(history: History, max_gap: int | None) -> int:
    spacing = history.usual_spacing
    if spacing > LONGEST_SPACING:
        raise InputError(
            "{name}: the curves are usually {spacing} days apart, but portfolios are rebuilt each quarter. "
            "Give daily, weekly, monthly or quarterly curves.",
            name=history.name,
            spacing=spacing,
        )
    return max(SHORTEST_GAP, 3 * spacing // 2) if max_gap is None else max_gap
