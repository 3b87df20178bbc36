"""Dates as people write them, in English and Spanish."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache

from actuarial.readers.sheet.cells import CellError
from actuarial.text import Text

FIRST_DATE, LAST_DATE = dt.date(1850, 1, 1), dt.date(2300, 12, 31)
ORDERS = ("day-first", "month-first")

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {
    form: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for form in (name, name[:3], name[:4])
}
_TIME = re.compile(
    r"[t ] ?\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
_FILLERS = re.compile(r"\b(?:de|del|of)\b|(?<=\d)(?:st|nd|rd|th)\b")
_ISO = re.compile("([0-9]{4})-([0-9]{2})-([0-9]{2})")
_NOT_A_DATE = Text("is not a date. Write it as year-month-day: 2025-12-31.")
_OUT_OF_RANGE = Text(
    "is outside the years {first} to {last}. Check the year.", first=FIRST_DATE.year, last=LAST_DATE.year
)


@lru_cache(maxsize=2**16)  # Every chunk of a policy file holds much the same dates.
def parse_date(text: str) -> dict[str, dt.date]:
    """The date under each order of day and month that can read it. A time of day is left out."""
    if (iso := _ISO.fullmatch(text)) and (date := _date(*map(int, iso.groups()))):
        return dict.fromkeys(ORDERS, within_range(date))
    body = _FILLERS.sub(" ", _TIME.sub("", text.strip()[:100].lower().removeprefix("'")))
    parts = re.split(r"[-/.,\s]+", body.strip())
    if re.fullmatch(r"[0-9]{5}(?:[.,]0+)?|[0-9]{8}", body):
        return dict.fromkeys(ORDERS, from_number(int(parts[0])))
    named = [part for part in parts if part in _MONTHS]
    digits = [part for part in parts if re.fullmatch("[0-9]{1,4}", part)]
    if len(parts) != 3 or len(named) + len(digits) != 3 or len(named) > 1:
        raise CellError(_NOT_A_DATE)
    if len(digits[0]) < 4 and len(digits[-1]) < 4:
        raise CellError(Text("does not show its century. Write the year in four digits."))
    year = int(digits.pop(0 if len(digits[0]) == 4 else -1))
    first, last = int(digits[0]), int(digits[-1])
    if named or len(parts[0]) == 4:
        candidates = dict.fromkeys(ORDERS, (_MONTHS[named[0]] if named else first, last))
    else:
        candidates = {"day-first": (last, first), "month-first": (first, last)}
    readings = {order: date for order, pair in candidates.items() if (date := _date(year, *pair))}
    if not readings:
        raise CellError(Text("is not in the calendar. Check its day and month."))
    return {order: within_range(date) for order, date in readings.items()}


def from_number(number: float) -> dt.date:
    """An Excel day number of five digits (1927 to 2173), or 20251231. A smaller number may be a year."""
    if 10_000 <= number < 100_000:
        return dt.date(1899, 12, 30) + dt.timedelta(days=int(number))
    if 1e7 <= number < 1e8 and number == int(number):
        date = _date(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
        if date:
            return within_range(date)
    raise CellError(_NOT_A_DATE)


def within_range(date: dt.date) -> dt.date:
    if not FIRST_DATE <= date <= LAST_DATE:
        raise CellError(_OUT_OF_RANGE)
    return date


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None
