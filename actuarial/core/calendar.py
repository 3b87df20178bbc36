"""The calendar: time counted in months, so that anniversaries are whole years.

Each function takes single dates, or arrays of `datetime64[D]`, and works both out by the same arithmetic.
"""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from actuarial.core.arrays import Dates, Floats, Ints
from actuarial.errors import InputError
from actuarial.text import Text, joined

SAME_TIME = 1e-9
"""Times closer than this, in years, are one instant."""
HALF_DAY = 0.0013
"""In years. A flow belongs to its nearest day, so that a time typed as 0.1667 is the second month's end."""
MONTH_END = 31
"""As a day of the month, it gives every month's last."""

_EPOCH = dt.date(1970, 1, 1).toordinal()
# By table, since numpy's conversions between units are slow. Days count from 1970, and months from the year 0.
_FIRST_DAYS = np.arange("0000-01", "10002-01", dtype="datetime64[M]").astype("datetime64[D]").view(np.int64)
_LENGTHS = np.diff(_FIRST_DAYS)
_MONTHS_IN_400_YEARS, _DAYS_IN_400_YEARS = 4800, 146_097


def as_date(day: dt.date | str, option: str = "") -> dt.date:
    """A plain date, from a date, a timestamp or text such as 2025-12-31. A refusal names any `option`."""
    try:
        given = dt.date.fromisoformat(day) if isinstance(day, str) else day
        return given if type(given) is dt.date else dt.date(given.year, given.month, given.day)
    except (ValueError, TypeError, AttributeError):
        problem = Text("'{day}' is not a date. Write it as 2025-12-31.", day=day)
        raise InputError(joined(option, problem, by=" ")) from None


def date_array(dates: Sequence[dt.date]) -> Dates:
    """By their ordinals, since numpy is slow to convert dates."""
    return np.array([date.toordinal() - _EPOCH for date in dates], dtype=np.int64).view("datetime64[D]")


def month_and_day(dates: dt.date | Dates) -> tuple[Any, Any]:
    """The months since the start of the year 0, and the day of the month, from 1."""
    if isinstance(dates, dt.date):
        return 12 * dates.year + dates.month - 1, dates.day
    days = _day_numbers(dates)
    # No month starts four days away from where months of the mean length would put it.
    month = (days - (_FIRST_DAYS[0] + 4)) * _MONTHS_IN_400_YEARS // _DAYS_IN_400_YEARS
    month += days >= _FIRST_DAYS[1:][month]
    return month, days - _FIRST_DAYS[month] + 1


def month_number(date: dt.date) -> int:
    """The months since the start of the year 0."""
    return month_and_day(date)[0]


@overload
def day_in_month(month: int, day: int) -> dt.date: ...
@overload
def day_in_month(month: Ints, day: int | Ints) -> Dates: ...
def day_in_month(month: Any, day: Any) -> Any:
    """That day of the month of that number, or the month's last where it has no such day."""
    days = _day_number_in(month, day)
    return days.view("datetime64[D]") if np.ndim(days) else dt.date.fromordinal(int(days) + _EPOCH)


@overload
def add_months(start: dt.date, months: int) -> dt.date: ...
@overload
def add_months(start: dt.date | Dates, months: Ints) -> Dates: ...
def add_months(start: Any, months: Any) -> Any:
    """The same day of the month, or the month's last day where it has no such day."""
    first, day = month_and_day(start)
    month = first + months
    if np.any((month < 12 * dt.MINYEAR) | (month >= 12 * (dt.MAXYEAR + 1))):
        raise InputError(
            "{months} months from {start} is outside the years 1 to 9999. Check the dates.",
            months=np.max(months),
            start=start,
        )
    return day_in_month(month, day)


def whole_months(start: dt.date | Dates, end: dt.date | Dates) -> Any:
    """The monthly anniversaries of `start` up to `end`. A month's last day completes a month begun on a later day."""
    (first, start_day), (last, end_day) = month_and_day(start), month_and_day(end)
    return last - first - (end_day < np.minimum(start_day, _LENGTHS[last]))


def months_and_days(start: dt.date | Dates, end: dt.date | Dates) -> tuple[Any, Any, Any]:
    """The whole months to `end`, the days left over, and the days in the month that they are part of."""
    months, (first, day) = whole_months(start, end), month_and_day(start)
    before, after = _day_number_in(first + months, day), _day_number_in(first + months + 1, day)
    return months, _day_numbers(end) - before, after - before


@overload
def years_between(start: dt.date, end: dt.date) -> float: ...
@overload
def years_between(start: dt.date | Dates, end: Dates) -> Floats: ...
def years_between(start: Any, end: Any) -> Any:
    """(Whole calendar months + the leftover days' share of the next month) / 12. Negative before `start`."""
    months, days, length = months_and_days(start, end)
    years = (months + days / length) / 12
    return years if np.ndim(years) else float(years)


def date_after(start: dt.date, years: float) -> dt.date:
    """The inverse of `years_between`, to the nearest day."""
    months = math.floor(12 * years + 1e-9)
    before, after = add_months(start, months), add_months(start, months + 1)
    return before + dt.timedelta(days=round((12 * years - months) * (after - before).days))


def _day_numbers(dates: dt.date | Dates) -> Any:
    return dates.toordinal() - _EPOCH if isinstance(dates, dt.date) else dates.view(np.int64)


def _day_number_in(month: Any, day: Any) -> Any:
    return _FIRST_DAYS[month] + np.minimum(day, _LENGTHS[month]) - 1
