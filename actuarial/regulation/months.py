"""The calendar months of an operation, and interest within them."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from actuarial.core.arrays import Floats, Mask
from actuarial.core.calendar import HALF_DAY, MONTH_END, add_months, day_in_month, month_number, years_between
from actuarial.core.cash_flows import CashFlows
from actuarial.errors import InputError
from actuarial.immunization.periods import by_period, period_of
from actuarial.rates.curve import Curve, FlatCurve
from actuarial.regulation.rules import LONGEST
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, filled

_DAYS_A_YEAR = {"act/365": 365, "act/360": 360}

Side = Literal["receipts", "payments"]


@dataclass(frozen=True, eq=False)
class Months:
    """The times of each month's end. With no `date`, time 0 is taken as a 31 December."""

    date: dt.date | None
    ends: Floats
    last_days: tuple[dt.date, ...] = ()

    @classmethod
    def until(cls, time: float, date: dt.date | None) -> Months:
        """From the month of the day after time 0 to the month that holds `time`."""
        if time > LONGEST or (date and date.year + time > dt.MAXYEAR - 2):
            raise InputError(
                "A flow at {time:g} years is too far off to test. The limit is {longest} years.",
                time=time,
                longest=LONGEST,
            )
        steps = np.arange(int(12 * time) + 3)
        if date is None:
            ends, last_days = (steps + 1) / 12, []
        else:
            days = day_in_month(month_number(date + dt.timedelta(days=1)) + steps, MONTH_END)
            ends, last_days = years_between(date, days), days.tolist()
        count = int(period_of(time, ends, HALF_DAY)) + 1
        return cls(date, ends[:count], tuple(last_days[:count]))

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def starts(self) -> Floats:
        """The time at which each month opens; the first opens at 0."""
        return np.concatenate(([0.0], self.ends[:-1]))

    @property
    def years(self) -> NDArray[np.int_]:
        """Each month's calendar year; with no date, 1 for the first twelve, and so on."""
        return np.array([day.year for day in self.last_days]) if self.date else np.arange(len(self)) // 12 + 1

    @property
    def decembers(self) -> Mask:
        """Whether each month ends on a 31 December."""
        if self.date:
            return np.array([day.month == 12 for day in self.last_days])
        return np.arange(len(self)) % 12 == 11

    def on_day(self, day: int) -> Floats:
        """The time of that day of each month, but not before time 0. With no date, a month has 30 days."""
        if self.date is None:
            return self.starts + day / 360
        days = day_in_month(month_number(self.last_days[0]) + np.arange(len(self)), day)
        return np.maximum(years_between(self.date, days), 0.0)

    def index(self, times: Floats) -> NDArray[np.intp]:
        """The month, from 0, in which each time falls."""
        return period_of(times, self.ends, HALF_DAY)

    def totals(self, flows: CashFlows, factors: Floats | float = 1.0) -> Floats:
        """Each month's sum of amounts times factors."""
        return by_period(flows.times, flows.amounts * factors, self.ends, HALF_DAY)

    def label(self, index: int) -> Text:
        """A month's name in a test: its number from 1 and, where known, its year and month."""
        month = Text("month {number}", number=index + 1)
        return filled("{} ({:%Y-%m})", month, self.last_days[index]) if self.date else month

    def clock(self, times: Floats, day_count: str) -> Floats:
        """The years of interest from time 0 under that day count."""
        if day_count == "months":
            return times
        if self.date is None:
            raise InputError(
                "The day count {day_count} counts real days. Give the valuation's --date.",
                day_count=day_count,
            )
        steps = np.arange(len(self) + 2)
        days = (add_months(self.date, steps) - np.datetime64(self.date)).astype(np.int64)
        return np.interp(times, steps / 12, days) / _DAYS_A_YEAR[day_count]


@dataclass(frozen=True, eq=False)
class Accrual:
    """Interest on the balance, at annual effective rates: one pair for each month.

    A month's opening balance earns `rates` or, if negative, costs `overdraft_rates`.
    The month's own flows accrue at `rates` to its end; simplified, payments do so from the `payday`.
    """

    months: Months
    rates: Floats
    overdraft_rates: Floats
    day_count: str
    payday: int | None

    @classmethod
    def of(cls, last_flow: float, date: dt.date | None, reinvest: Curve, settings: LegalSettings) -> Accrual:
        """Each month's rate is the forward rate of `reinvest` over it."""
        months, rules = Months.until(last_flow, date), settings.rules.cash_flow
        reinvest.require(last_flow)
        if isinstance(reinvest, FlatCurve):
            rates = np.full(len(months), reinvest.rate)
        else:
            rates = reinvest.forward(months.starts, np.minimum(months.ends, reinvest.last_term))
        bases = {"multiple": rates, "dearer": np.abs(rates), "points": 1.0}
        overdraft_rates = (
            rates + rules.overdraft_increase.value * bases[settings.interpretations["overdraft"]]
        )
        if not (overdraft_rates.min() > -1 and rates.max() < 1):
            raise InputError(
                "--reinvest {name}: a month's rate, or its overdraft rate, is beyond 100% either way. "
                "Write decimals: 0.025 for 2.5%.",
                name=reinvest.name,
            )
        payday = rules.payday.value if settings.mid_month else None
        return cls(months, rates, overdraft_rates, settings.interpretations["day-count"], payday)

    @property
    def lengths(self) -> Floats:
        """The years of interest in each month."""
        return np.diff(self.months.clock(self.months.ends, self.day_count), prepend=0.0)

    @property
    def growth(self) -> tuple[Floats, Floats]:
        """Each month's factor on a positive opening balance, and on a negative one."""
        lengths = self.lengths
        return (1 + self.rates) ** lengths, (1 + self.overdraft_rates) ** lengths

    def years_to_month_end(self, times: Floats, side: Side) -> Floats:
        """The years of interest on each flow. Simplified, payments fall on the 15th and receipts last."""
        index = self.months.index(times)
        ends = self.months.ends[index]
        if self.payday:
            times = self.months.on_day(self.payday)[index] if side == "payments" else ends
        clock = self.months.clock
        return clock(ends, self.day_count) - clock(np.minimum(times, ends), self.day_count)

    def factors(self, times: Floats, side: Side) -> Floats:
        """What 1 at each time has become by its month's end."""
        return (1 + self.rates[self.months.index(times)]) ** self.years_to_month_end(times, side)

    def accrued(self, flows: CashFlows, side: Side) -> Floats:
        """Each month's flows with interest to its end."""
        return self.months.totals(flows, self.factors(flows.times, side))
