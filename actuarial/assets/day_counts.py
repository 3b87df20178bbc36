"""The share of a year between two dates, by each market's way of counting days."""

from __future__ import annotations

import calendar
import datetime as dt
from collections.abc import Callable

ICMA = "ACT/ACT"
"""Actual days over the actual days of the coupon period. It needs the bond's schedule, so `Bond` works it."""


def _thirty_day_months(start: dt.date, end: dt.date, end_day: int) -> float:
    months = 12 * (end.year - start.year) + end.month - start.month
    return (30 * months + end_day - min(start.day, 30)) / 360


def _bond_basis(start: dt.date, end: dt.date) -> float:
    return _thirty_day_months(start, end, min(end.day, 30) if start.day >= 30 else end.day)


def _eurobond_basis(start: dt.date, end: dt.date) -> float:
    return _thirty_day_months(start, end, min(end.day, 30))


def _isda(start: dt.date, end: dt.date) -> float:
    def part_of_year(day: dt.date) -> float:
        return (day - dt.date(day.year, 1, 1)).days / (365 + calendar.isleap(day.year))

    return end.year - start.year + part_of_year(end) - part_of_year(start)


YEAR_FRACTIONS: dict[str, Callable[[dt.date, dt.date], float]] = {
    "ACT/ACT-ISDA": _isda,
    "ACT/365": lambda start, end: (end - start).days / 365,
    "ACT/360": lambda start, end: (end - start).days / 360,
    "30/360": _bond_basis,
    "30E/360": _eurobond_basis,
}

DAY_COUNTS = (ICMA, *YEAR_FRACTIONS)
