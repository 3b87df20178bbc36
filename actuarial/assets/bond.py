"""Fixed-coupon and zero-coupon bonds. Prices and payments are per 100 of nominal."""

from __future__ import annotations

import bisect
import datetime as dt
import itertools
import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from actuarial.assets.day_counts import DAY_COUNTS, ICMA, YEAR_FRACTIONS
from actuarial.core.arrays import Floats
from actuarial.core.calendar import MONTH_END, as_date, date_array, day_in_month, month_number, years_between
from actuarial.core.cash_flows import CashFlows
from actuarial.core.yields import force_of_interest
from actuarial.errors import InputError, suggestion
from actuarial.results import Source
from actuarial.text import Text

FACE = 100.0
FREQUENCIES = (1, 2, 3, 4, 6, 12)
YEARS = range(1900, 2301)
"""The calendar years that a bond's dates may lie in."""

IssuerType = Literal["private", "public", "spain"]

_DATES = ("issue_date", "maturity", "first_coupon", "call_date")

# A market's bonds share most of their dates.
_coupon_date = lru_cache(maxsize=1 << 16)(day_in_month)


class BadTerm(InputError):
    """A term of a bond that cannot be. `field` lets a reader point at the cell."""

    def __init__(self, bond: str, field: str, problem: str) -> None:
        super().__init__(Text("Bond '{bond}', {field}: {problem}", bond=bond, field=field, problem=problem))
        self.field, self.problem = field, problem


@dataclass(frozen=True)
class Bond:
    """A bond that repays 100 at maturity and pays `coupon`, a yearly decimal, `frequency` times a year.

    Coupon dates run back from maturity, on month ends if it is one, and are not moved for holidays.
    Interest runs from `issue_date` to `first_coupon` (by default the next coupon date), which makes a short
    or long first coupon. With no issue date every period is regular.

    `price` is the clean market price, where there is one. `lot` is the nominal that it is dealt in.
    A date may be written as "2025-12-31". Where a method's yield is left out, it is that of `price`.
    """

    id: str
    coupon: float
    maturity: dt.date
    price: float | None = None
    _: KW_ONLY
    frequency: int = 1
    day_count: str = ICMA
    issue_date: dt.date | None = None
    first_coupon: dt.date | None = None
    call_date: dt.date | None = None
    rating: str = ""
    issuer: str = ""
    issuer_type: IssuerType = "private"
    asset_class: str = ""
    lot: float | None = None

    if TYPE_CHECKING:  # The dates may be given as text, and are held as dates.

        def __init__(
            self,
            id: str,
            coupon: float,
            maturity: dt.date | str,
            price: float | None = None,
            *,
            frequency: int = 1,
            day_count: str = ICMA,
            issue_date: dt.date | str | None = None,
            first_coupon: dt.date | str | None = None,
            call_date: dt.date | str | None = None,
            rating: str = "",
            issuer: str = "",
            issuer_type: IssuerType = "private",
            asset_class: str = "",
            lot: float | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        for name in _DATES:
            if (day := getattr(self, name)) is not None or name == "maturity":
                object.__setattr__(self, name, as_date(day))
        for name, problem in itertools.chain(self._number_faults(), self._date_faults()):
            raise BadTerm(self.id, name, problem)

    @property
    def is_callable(self) -> bool:
        """Whether the issuer may repay before maturity."""
        return self.call_date is not None and self.call_date < self.maturity

    def payments(self, date: dt.date | str) -> list[tuple[dt.date, float]]:
        """Each date strictly after `date` and what is paid on it, if the bond runs to maturity."""
        date = as_date(date)
        if date >= self.maturity:
            return []
        if not self.coupon:
            return [(self.maturity, FACE)]
        days, fractions = self._periods(date)
        amounts = [FACE * self.coupon * fraction for fraction in fractions]
        amounts[-1] += FACE
        return list(zip(days[1:], amounts, strict=True))

    def flows(self, date: dt.date | str) -> CashFlows:
        """`payments`, timed in years from `date`."""
        return _timed(self.payments(date), as_date(date))

    def certain_flows(self, date: dt.date | str) -> CashFlows:
        """The flows that the issuer cannot avoid: if callable, only the coupons up to the first call."""
        last = self.call_date or self.maturity
        return _timed([payment for payment in self.payments(date) if payment[0] <= last], as_date(date))

    def accrued(self, date: dt.date | str) -> float:
        """100 x coupon x the year fraction since the last coupon date. It is 0 on a coupon date."""
        date = as_date(date)
        if date >= self.maturity or not self.coupon:
            return 0.0
        start = self._period_start(date)
        return FACE * self.coupon * self._fraction(start, date) if start < date else 0.0

    def dirty_price(self, date: dt.date | str, rate: float | None = None) -> float:
        """The market price plus accrued interest; or, at a yield y, sum F (1 + y / m)^(-m t).

        m is the frequency and t the time by the bond's own day count.
        """
        if rate is not None:
            return float(self._values(date, rate)[1].sum())
        if self.price is None:
            raise BadTerm(self.id, "price", Text("it has none. Give the clean price per 100 of nominal."))
        return self.price + self.accrued(date)

    def clean_price(self, date: dt.date | str, rate: float) -> float:
        """The dirty price at that yield, less accrued interest."""
        return self.dirty_price(date, rate) - self.accrued(date)

    def yield_to_maturity(self, date: dt.date | str, price: float | None = None) -> float:
        """The yield at a clean price (by default the market's), compounded `frequency` times a year."""
        dirty = self.dirty_price(date) if price is None else price + self.accrued(date)
        force = force_of_interest(*self._values(date, 0.0), dirty)
        if math.isnan(force):
            problem = Text(
                "a full price of {price:g} on {date} gives no yield. Check both.", price=dirty, date=date
            )
            raise BadTerm(self.id, "price", problem)
        return self.frequency * math.expm1(force / self.frequency)

    def macaulay_duration(self, date: dt.date | str, rate: float | None = None) -> float:
        """sum t F v / P in years, at that yield."""
        times, values = self._values(date, self._yield(date, rate))
        return float(values @ times / values.sum())

    def duration(self, date: dt.date | str, rate: float | None = None) -> float:
        """The modified duration -P'(y) / P: Macaulay's over 1 + y / m."""
        rate = self._yield(date, rate)
        return self.macaulay_duration(date, rate) / (1 + rate / self.frequency)

    def convexity(self, date: dt.date | str, rate: float | None = None) -> float:
        """P''(y) / P = sum t (t + 1 / m) F v / (P (1 + y / m)^2)."""
        rate = self._yield(date, rate)
        times, values = self._values(date, rate)
        moment = float(values @ (times * (times + 1 / self.frequency)) / values.sum())
        return moment / (1 + rate / self.frequency) ** 2

    def _yield(self, date: dt.date | str, rate: float | None) -> float:
        return self.yield_to_maturity(date) if rate is None else rate

    def _values(self, date: dt.date | str, rate: float) -> tuple[Floats, Floats]:
        """Each payment's time by the day count, and its value at that yield."""
        date = as_date(date)
        if date >= self.maturity:
            problem = Text(
                "it matured on {maturity}, so has no yield on {date}.", maturity=self.maturity, date=date
            )
            raise BadTerm(self.id, "maturity", problem)
        if not -self.frequency < rate < math.inf:
            raise InputError(
                "Bond '{id}': cannot discount at {rate:g}. Write a decimal: 0.035 for 3.5%.",
                id=self.id,
                rate=rate,
            )
        amounts = np.array([amount for _, amount in self.payments(date)])
        if self.coupon:
            days, fractions = self._periods(date)
            gone = self._fraction(days[0], date) if days[0] <= date else -self._fraction(date, days[0])
            times = np.cumsum(fractions) - gone
        else:
            times = np.array([self._fraction(date, self.maturity)])
        return times, amounts * (1 + rate / self.frequency) ** (-self.frequency * times)

    def _regular_dates(self, since: dt.date) -> list[dt.date]:
        """The regular coupon dates, from the last one on or before `since` up to maturity."""
        months = np.arange(self._regular_month(since), month_number(self.maturity) + 1, 12 // self.frequency)
        return day_in_month(months, self._coupon_day).tolist()

    @cached_property
    def _coupon_day(self) -> int:
        """The day of the month: its end for a bond due on one, unless the first coupon shows a fixed day."""
        known = (self.maturity, self.first_coupon or self.maturity)
        on_month_ends = all(day == _coupon_date(month_number(day), MONTH_END) for day in known)
        return MONTH_END if on_month_ends else self.maturity.day

    def _regular_month(self, date: dt.date) -> int:
        """The month of the last regular coupon date on or before `date`."""
        step, month = 12 // self.frequency, month_number(date)
        month -= (month - month_number(self.maturity)) % step
        return month if _coupon_date(month, self._coupon_day) <= date else month - step

    def _period_start(self, date: dt.date) -> dt.date:
        """When the interest that is running on `date` began."""
        regular = _coupon_date(self._regular_month(date), self._coupon_day)
        if self.issue_date is None:
            return regular
        in_first = self.first_coupon is not None and date < self.first_coupon
        return self.issue_date if in_first else max(regular, self.issue_date)

    def _periods(self, date: dt.date) -> tuple[list[dt.date], list[float]]:
        """The start of the current period and each later coupon date; and each period's year fraction."""
        start = self._period_start(date)
        regular = self._regular_dates(start)[1:]
        days = [start, *regular[bisect.bisect_left(regular, self.first_coupon or start) :]]
        if self.day_count == ICMA:
            return days, [self._fraction(start, days[1]), *[1 / self.frequency] * (len(days) - 2)]
        return days, list(itertools.starmap(YEAR_FRACTIONS[self.day_count], itertools.pairwise(days)))

    def _fraction(self, start: dt.date, end: dt.date) -> float:
        if self.day_count != ICMA:
            return YEAR_FRACTIONS[self.day_count](start, end)
        (first, into_first), (last, into_last) = self._place(start), self._place(end)
        return (last - first) / 12 + (into_last - into_first) / self.frequency

    def _place(self, date: dt.date) -> tuple[int, float]:
        """The month in which the date's regular period starts, and the share of its days that have gone."""
        month, day = self._regular_month(date), self._coupon_day
        start, end = _coupon_date(month, day), _coupon_date(month + 12 // self.frequency, day)
        return month, (date - start).days / (end - start).days

    def _number_faults(self) -> Iterator[tuple[str, Text]]:
        """Each field that cannot be, and why."""
        if not 0 <= self.coupon < 1:
            yield (
                "coupon",
                Text("{coupon:g} is not a decimal from 0 to 1: 3.5% is 0.035.", coupon=self.coupon),
            )
        if self.frequency not in FREQUENCIES:
            yield (
                "frequency",
                Text("{given} is not 1, 2, 3, 4, 6 or 12 coupons a year.", given=self.frequency),
            )
        if self.day_count not in DAY_COUNTS:
            hint = suggestion(self.day_count, DAY_COUNTS)
            yield "day_count", Text("'{given}' is not a day count. {hint}", given=self.day_count, hint=hint)
        for name, amount in (("price", self.price), ("lot", self.lot)):
            if amount is not None and not 0 < amount < math.inf:
                yield name, Text("{amount:g} is impossible. Give an amount above 0.", amount=amount)

    def _date_faults(self) -> Iterator[tuple[str, Text]]:
        for name in _DATES:
            if (day := getattr(self, name)) is not None and (problem := self._date_fault(name, day)):
                yield name, problem
        if self.first_coupon is None:
            return
        if self.issue_date is None:
            yield "first_coupon", Text("it needs the issue_date, from which its interest runs.")
        before, *later = self._regular_dates(self.first_coupon)
        if before != self.first_coupon:
            problem = Text(
                "{date} is not a whole number of coupon periods before maturity. "
                "The nearest such dates are {before} and {after}; odd last coupons are not supported.",
                date=self.first_coupon,
                before=before,
                after=later[0],
            )
            yield "first_coupon", problem

    def _date_fault(self, name: str, date: dt.date) -> Text | None:
        if date.year not in YEARS:
            first, last = YEARS[0], YEARS[-1]
            return Text(
                "{date} is outside the years {first} to {last}. Correct it.",
                date=date,
                first=first,
                last=last,
            )
        if date > self.maturity:
            return Text(
                "{date} is after the maturity, {maturity}. Correct one.", date=date, maturity=self.maturity
            )
        if name != "issue_date" and self.issue_date and date <= self.issue_date:
            return Text(
                "{date} is not after the issue on {issue}. Correct one.", date=date, issue=self.issue_date
            )
        return None


@dataclass(frozen=True, eq=False)
class BondList:
    """The content of a bonds file: the bonds on offer, each with its price."""

    bonds: tuple[Bond, ...]
    source: Source | None = None
    checked_on: dt.date | None = None
    """The date on which `read_bonds` found each bond in issue and its price possible."""

    def __iter__(self) -> Iterator[Bond]:
        return iter(self.bonds)

    def __len__(self) -> int:
        return len(self.bonds)

    def __getitem__(self, index: int) -> Bond:
        return self.bonds[index]


def _timed(payments: list[tuple[dt.date, float]], date: dt.date) -> CashFlows:
    times = years_between(date, date_array([day for day, _ in payments]))
    return CashFlows(times, np.array([amount for _, amount in payments]))
