"""When each policy's annuities pay, as the kernel's `ANNUITY` records."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats, Ints, Mask
from actuarial.core.calendar import add_months, month_and_day, months_and_days, whole_months
from actuarial.products.product import Product
from actuarial.products.terms import Benefit
from actuarial.products.timeline import Timeline, first_payment_month, first_rise
from actuarial.projection.portfolio.kernel.records import ANNUITY, Records
from actuarial.projection.portfolio.layout import annuities_of
from actuarial.projection.portfolio.policies import Policies, is_given


def annuity_records(product: Product, policies: Policies, timeline: Timeline) -> Records:
    """By policy and annuity. The timeline holds arrays, and its `annuity` counts only in rows with a start date."""
    annuities = annuities_of(product)
    records = np.zeros((len(policies), len(annuities)) if annuities else (1, 1), ANNUITY)
    for index, annuity in enumerate(annuities):
        reversion = 1.0 if annuity.reversion is None else annuity.reversion
        fields = _days(annuity, is_given(policies.given("start_date")), timeline)
        fields["growth"] = np.nan_to_num(policies.given("growth"), nan=annuity.growth)
        fields["reversion"] = np.nan_to_num(policies.given("reversion"), nan=reversion)
        for name, column in fields.items():
            records[name][:, index] = column
    return records


def _days(annuity: Benefit, is_dated: Mask, timeline: Timeline) -> dict[str, Any]:
    arrears, period = annuity.timing == "arrears", 12 // annuity.frequency
    issue_month: Any = timeline.issue_month
    last = timeline.months - arrears * (timeline.last_part < 1)
    days: Any = 12 * annuity.deferred, float(arrears), (issue_month + arrears) % 12, last
    if (dates := timeline.annuity) and annuity.is_life_annuity:
        own: Any = dates.opens, dates.position, dates.calendar, timeline.annuity_end
        days = [np.where(is_dated, dated, usual) for dated, usual in zip(own, days, strict=True)]
    opens, position, calendar, end = days
    if annuity.years:
        end = np.minimum(end, opens + 12 * annuity.years)
    return {
        "first": opens + arrears * (period - 1),
        "end": np.minimum(end, timeline.months + 1),
        "position": position,
        "certain_from": np.maximum(opens, 0),
        "certain_end": (opens + 12 * annuity.guaranteed) * bool(annuity.guaranteed),
        "first_rise": first_rise(annuity, opens, calendar, issue_month, is_dated & annuity.is_life_annuity),
        "calendar": calendar,
    }


def by_the_calendar(
    annuity: Benefit, policies: Policies, timeline: Timeline, date: dt.date
) -> tuple[Ints, Floats]:
    """A life annuity's first month that is still to be paid after that day, and its position.

    Months differ in length, so a payment's place in its policy month may put it a day or two on the wrong side of the
    closing. The calendar decides: a payment that is still to come gives the later ones its own place.
    """
    assert timeline.annuity is not None
    start, day = policies.given("start_date"), np.datetime64(date, "D")
    is_dated = is_given(start)
    start = np.where(is_dated, start, policies.issue)
    paid = np.maximum(whole_months(start, date) + 1, 0)
    unpaid = np.where(is_dated, first_payment_month(annuity, timeline.annuity) + paid, 0)
    month, days, length = months_and_days(np.minimum(policies.issue, day), date)
    is_late = is_dated & (unpaid == month) & (timeline.annuity.position <= days / length)
    its_own = np.minimum((days + (add_months(start, paid) - day).astype(np.int64)) / length, 1.0)
    return unpaid, np.where(is_late, its_own, timeline.annuity.position)


def issue_months(policies: Policies) -> Ints:
    """January is 0."""
    return month_and_day(policies.issue)[0] % 12
