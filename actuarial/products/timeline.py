"""A policy's dates as policy months. Month j runs from the j-th monthly anniversary to the next.

Each function takes one policy's dates, or arrays with a date for each policy.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.calendar import add_months, month_and_day, months_and_days, whole_months
from actuarial.products.terms import Benefit


class AnnuityDates(NamedTuple):
    """Where a `start_date` puts the payments of a life annuity."""

    opens: Any
    """The month that opens the first period. In arrears that may be before issue."""
    position: Any
    """How far into its policy month each payment falls: 0 at the start and 1 at the end."""
    calendar: Any
    """A payment in policy month j falls in the calendar month (calendar + j) mod 12, January being 0."""
    deferment: Any
    """The months that start before the annuity does. Premiums and lapses fall only within them."""


@dataclass(frozen=True)
class Timeline:
    """One policy's term, and what else the calendar decides of its payments."""

    months: int
    """The policy months that start before the cover ends."""
    last_part: float = 1.0
    """The share of the last of them that is covered."""
    issue_month: int | None = None
    """January is 0."""
    annuity: AnnuityDates | None = None
    annuity_end: int | None = None
    """With `annuity` and a maturity date: the first month that has no payment."""

    @property
    def term(self) -> float:
        """In years."""
        return (self.months - 1 + self.last_part) / 12

    @property
    def years(self) -> int:
        """The policy years that start before the cover ends."""
        return -(-self.months // 12)

    @property
    def is_whole_years(self) -> bool:
        return self.months % 12 == 0 and self.last_part == 1


def end_of_cover(issue: Any, maturity: Any) -> tuple[Any, Any]:
    """`Timeline.months` and `last_part`."""
    months, days, length = months_and_days(issue, maturity)
    return months + (days > 0), np.where(days > 0, days / length, 1.0)


def annuity_dates(annuity: Benefit, issue: Any, start: Any) -> AnnuityDates:
    """For a first payment on the day `start`. The others keep its place in the policy month."""
    months, days, length = months_and_days(issue, start)
    arrears = annuity.timing == "arrears"
    ends_month = arrears & (days == 0) & (months > 0)
    first = months - ends_month
    opens = first - arrears * (12 // annuity.frequency - 1)
    return AnnuityDates(
        opens=opens,
        position=np.where(ends_month, 1.0, days / length),
        calendar=(month_and_day(start)[0] - first) % 12,
        deferment=np.maximum(opens + ((days > 0) & (not arrears)), 0),
    )


def first_payment_month(annuity: Benefit, dates: AnnuityDates) -> Any:
    return dates.opens + (annuity.timing == "arrears") * (12 // annuity.frequency - 1)


def payments_end(annuity: Benefit, dates: AnnuityDates, start: Any, maturity: Any) -> Any:
    """`Timeline.annuity_end`. The day of maturity has a payment in arrears, but none in advance."""
    months = whole_months(start, maturity)
    too_late = (add_months(start, months) == maturity) & (annuity.timing != "arrears")
    return first_payment_month(annuity, dates) + months + 1 - too_late


def first_rise(annuity: Benefit, opens: Any, calendar: Any, issue_month: Any, is_dated: Any) -> Any:
    """The first policy month whose payment has grown: a year after the annuity opens, or in its `growth_month`.

    That is the first such calendar month after the one in which it opens, and after that of issue. With a
    start date it is after that of the first payment, which is the amount itself.
    """
    if not annuity.growth_month:
        return opens + 12
    lead = (
        calendar - issue_month
    ) % 12  # 1 where a payment falls in the calendar month after its policy month's.
    before = (annuity.timing == "arrears") * np.where(is_dated, 12 // annuity.frequency - 1, -1)
    earliest = np.maximum(opens + before + 1, 1 - lead)
    return earliest + (annuity.growth_month - 1 - calendar - earliest) % 12
