"""The certain payments and accrued interest of a whole list of bonds at once.

`Bond` works one bond at a time, and is the reference. Here the usual ones are dated together as arrays.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actuarial.assets.bond import FACE, Bond, month_number
from actuarial.assets.day_counts import ICMA
from actuarial.core.arrays import Floats

Ints = NDArray[np.intp]


class Payments(NamedTuple):
    """Bond `payers[k]` pays `amounts[k]` at `times[k]`, in years. Amounts are per 100 of nominal."""

    payers: Ints
    times: Floats
    amounts: Floats
    accrued: Floats
    """One figure for each bond."""


def certain_payments(bonds: Sequence[Bond], date: dt.date) -> Payments:
    """What `Bond.certain_flows` and `Bond.accrued` give, for bonds that have not matured by `date`."""
    regular = np.array([_is_regular(bond, date) for bond in bonds], dtype=bool)
    places, others = np.flatnonzero(regular), np.flatnonzero(~regular).tolist()
    bulk = _regular_payments([bonds[place] for place in places.tolist()], date)
    flows = [bonds[place].certain_flows(date) for place in others]
    accrued = np.empty(len(bonds))
    accrued[places], accrued[others] = bulk.accrued, [bonds[place].accrued(date) for place in others]
    other_payers = np.repeat(np.array(others, dtype=np.intp), [len(bond) for bond in flows])
    return Payments(
        np.concatenate((places[bulk.payers], other_payers)),
        np.concatenate((bulk.times, *(bond.times for bond in flows))),
        np.concatenate((bulk.amounts, *(bond.amounts for bond in flows))),
        accrued,
    )


def _is_regular(bond: Bond, date: dt.date) -> bool:
    """Whether it pays equal coupons to a certain maturity. An odd first coupon is paid within a year."""
    if bond.is_callable or bond.first_coupon is not None:
        return False
    seasoned = bond.issue_date is None or (date - bond.issue_date).days > 366
    return not bond.coupon or (bond.day_count == ICMA and seasoned)


def _regular_payments(bonds: Sequence[Bond], date: dt.date) -> Payments:
    """Months are counted from that of `date`."""
    last = np.array([month_number(bond.maturity) for bond in bonds], dtype=np.intp) - month_number(date)
    day = np.array([bond.maturity.day for bond in bonds], dtype=np.intp)
    step = np.array([12 // bond.frequency for bond in bonds], dtype=np.intp)
    coupon = np.array([FACE * bond.coupon / bond.frequency for bond in bonds])
    months = _Months(date, int(last.max(initial=0)))

    day[months.days_to(last, day) == months.days_to(last, 31)] = 31
    first = last % step
    first += step * (months.days_to(first, day) <= 0)
    start, end = months.days_to(first - step, day), months.days_to(first, day)

    counts = np.where(coupon > 0, (last - first) // step + 1, 1)
    payers = np.repeat(np.arange(len(bonds)), counts)
    to_come = np.cumsum(counts)[payers] - 1 - np.arange(len(payers))
    times = months.years_to(months.days_to(last[payers] - to_come * step[payers], day[payers]))
    return Payments(payers, times, coupon[payers] + FACE * (to_come == 0), coupon * start / (start - end))


class _Months:
    """The calendar from a year before `date` to just after month `last`. Month 0 is that of `date`."""

    _BEFORE = 12

    def __init__(self, date: dt.date, last: int) -> None:
        months = np.datetime64(date, "M") + np.arange(-self._BEFORE, last + 3)
        self._starts = (months.astype("datetime64[D]") - np.datetime64(date, "D")).astype(np.intp)
        self._lengths = np.diff(self._starts)
        self._anniversaries = self.days_to(np.arange(last + 2), date.day)

    def days_to(self, month: Ints, day: Ints | int) -> Ints:
        """The days from `date` to that day of each month, or to its last day where it has no such day."""
        place = month + self._BEFORE
        return self._starts[place] + np.minimum(day, self._lengths[place]) - 1

    def years_to(self, days: Ints) -> Floats:
        """`years_between` of `date` and so many days after it."""
        return np.interp(days, self._anniversaries, np.arange(len(self._anniversaries))) / 12
