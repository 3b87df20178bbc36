"""Calendar dates as years, counted in months so that anniversaries are whole years."""

from __future__ import annotations

import calendar
import datetime as dt
import math

from actuarial.errors import InputError

HALF_DAY = 0.0013
"""In years. A flow belongs to its nearest day, so that a time typed as 0.1667 is the second month's end."""


def as_date(day: dt.date | str) -> dt.date:
    """A plain date, from a date, a timestamp or text such as 2025-12-31."""
    try:
        given = dt.date.fromisoformat(day) if isinstance(day, str) else day
        return given if type(given) is dt.date else dt.date(given.year, given.month, given.day)
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"'{day}' is not a date. Write it as 2025-12-31.") from None


def add_months(start: dt.date, months: int) -> dt.date:
    """The same day of the month, or the month's last day where it has no such day."""
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    if not dt.MINYEAR <= year <= dt.MAXYEAR:
        raise InputError(f"{months} months from {start} is outside the years 1 to 9999. Check the dates.")
    return dt.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def years_between(start: dt.date, end: dt.date) -> float:
    """(Whole calendar months + the leftover days' share of the next month) / 12. Negative before `start`."""
    months = 12 * (end.year - start.year) + end.month - start.month
    if add_months(start, months) > end:
        months -= 1
    before, after = add_months(start, months), add_months(start, months + 1)
    return (months + (end - before).days / (after - before).days) / 12


def date_after(start: dt.date, years: float) -> dt.date:
    """The inverse of `years_between`, to the nearest day."""
    months = math.floor(12 * years + 1e-9)
    before, after = add_months(start, months), add_months(start, months + 1)
    return before + dt.timedelta(days=round((12 * years - months) * (after - before).days))
