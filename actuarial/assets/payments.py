"""The certain payments and accrued interest of a whole list of bonds at once.

`Bond` works one bond at a time, and is the reference. Here the usual ones are dated together as arrays.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from actuarial.assets.bond import FACE, Bond
from actuarial.assets.day_counts import ICMA
from actuarial.core.arrays import Floats, Ints
from actuarial.core.calendar import (
    MONTH_END,
    date_array,
    day_in_month,
    month_and_day,
    month_number,
    years_between,
)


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
    last, day = month_and_day(date_array([bond.maturity for bond in bonds]))
    step = np.array([12 // bond.frequency for bond in bonds], dtype=np.int64)
    coupon = np.array([FACE * bond.coupon / bond.frequency for bond in bonds])
    today, now = np.datetime64(date), month_number(date)

    day[day_in_month(last, day) == day_in_month(last, MONTH_END)] = MONTH_END
    first = now + (last - now) % step
    first += step * (day_in_month(first, day) <= today)
    start, end = day_in_month(first - step, day), day_in_month(first, day)

    counts = np.where(coupon > 0, (last - first) // step + 1, 1)
    payers = np.repeat(np.arange(len(bonds)), counts)
    to_come = np.cumsum(counts)[payers] - 1 - np.arange(len(payers))
    times = years_between(date, day_in_month(last[payers] - to_come * step[payers], day[payers]))
    accrued = coupon * ((today - start) / (end - start))
    return Payments(payers, times, coupon[payers] + FACE * (to_come == 0), accrued)
