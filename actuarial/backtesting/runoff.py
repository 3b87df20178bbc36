"""A contract run through a history: collect the premiums, pay the benefits and rebalance each quarter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.backtesting.backing import RULES, BalanceSheet, BondQuotes
from actuarial.backtesting.history import HALF_YEAR, QUARTER, CurveTimeline
from actuarial.backtesting.market import HistoricalMarket, generated_market, invested
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.errors import InputError

TENOR = 30.0


@dataclass(frozen=True, eq=False)
class _Quarter:
    """The market on a quarter's first day; and what 1 of nominal has paid by its last, with interest."""

    rows: np.ndarray
    quotes: BondQuotes
    income: Floats


@dataclass(frozen=True, eq=False)
class Runoff:
    """The contract's flows, to be started at each of `starts` and followed for `quarters`."""

    name: str
    timeline: CurveTimeline
    market: HistoricalMarket
    liabilities: CashFlows
    premiums: CashFlows
    starts: tuple[float, ...]
    quarters: int
    left_out: int
    """The starts whose run would cross a gap."""
    _quarters: dict[float, _Quarter] = field(default_factory=dict, repr=False)

    @property
    def term(self) -> float:
        """The time of the contract's last flow."""
        return _last_time(self.liabilities, self.premiums)

    @property
    def overdrawn(self) -> bool:
        """Whether the fund is below 0 at any start."""
        return any(self._fund(start) < 0 for start in self.starts)

    def run(self, start: float, strategy: str, dealing_cost: float) -> Iterator[dict[str, Any]]:
        """A row for each quarter, valued before dealing, with the nominals then bought under `holdings`.

        The first assets are the fund L - I on that day's curve, so the surplus A + I - L starts at 0.
        Assets of 0 or less are an overdraft at the quarter's rate, and miss every target.
        """
        net, held = self.premiums - self.liabilities, np.zeros(len(self.market))
        cash = self._fund(start)
        for step in range(self.quarters + 1):
            age = step * QUARTER
            quarter = self._quarter(start + age)
            quotes, prices = quarter.quotes, quarter.quotes.market.prices
            bonds = held[quarter.rows] * prices[:-1]
            position = BalanceSheet(cash + bonds.sum(), self.liabilities.after(age), self.premiums.after(age))
            row = {
                "strategy": strategy,
                "start": self.timeline.date(start),
                "t": age,
                "date": self.timeline.date(start + age),
                "assets": position.assets,
                "pv_benefits": position.liabilities.present_value(quotes.curve),
                "pv_premiums": position.premiums.present_value(quotes.curve),
            }
            if step == self.quarters:
                yield row | {"duration": math.nan, "missed": False, "holdings": {}}
                return
            amounts, met = _deal(strategy, position, quotes, bonds, dealing_cost)
            held = np.bincount(quarter.rows, amounts[:-1] / prices[:-1], len(held)).astype(np.float64)
            duration = amounts @ quotes.durations / amounts.sum() if amounts.sum() > 0 else math.nan
            holdings = dict(zip(self.market.ids[held > 0], held[held > 0].tolist(), strict=True))
            yield row | {"duration": duration, "missed": not met, "holdings": holdings}
            flows = self._rolled(start + age, net.times + start) @ net.amounts
            cash = amounts[-1] / prices[-1] + held @ quarter.income + flows

    def _fund(self, start: float) -> float:
        return (self.liabilities - self.premiums).present_value(self.timeline.curve(start))

    def _quarter(self, time: float) -> _Quarter:
        if time not in self._quarters:
            rows = self.market.on_offer(time)
            quotes = BondQuotes.of(*self.market.left(rows, time), self.timeline.curve(time))
            income = (self._rolled(time, self.market.times[rows]) * self.market.amounts[rows]).sum(axis=1)
            self._quarters[time] = _Quarter(
                rows, quotes, np.bincount(rows, income, len(self.market)).astype(np.float64)
            )
        return self._quarters[time]

    def _rolled(self, time: float, paid: Floats) -> Floats:
        """What 1 paid at each time in the quarter after `time` grows to by its end, on its own day's curve."""
        end = time + QUARTER
        within = (paid > time + SAME_TIME) & (paid <= end + SAME_TIME)
        days, which = np.unique(paid[within], return_inverse=True)
        discounts = np.array([self.timeline.curve(day).discount(max(end - day, 0.0)) for day in days])
        growth = np.zeros_like(paid)
        growth[within] = 1 / discounts[which]
        return growth


def prepare_runoff(timeline: CurveTimeline, name: str, flows: Flows, bonds: Sequence[Bond] | None) -> Runoff:
    """Start every half-year, and follow the contract to its end or as far as any stretch without a gap goes."""
    liabilities, premiums = flows.liabilities.after(0.0).merged(), flows.premiums.after(0.0).merged()
    term = _last_time(liabilities, premiums)
    timeline.curve(0.0).require(max(term, QUARTER))
    for quarters in range(math.ceil(min(max(term, QUARTER), timeline.end) / QUARTER - SAME_TIME), 0, -1):
        span = quarters * QUARTER
        every = timeline.starts(span).tolist()
        if starts := tuple(start for start in every if not timeline.crosses_gap(start, start + span)):
            break
    else:
        raise InputError(
            "{name} has no quarter without a gap. Give a longer history.", name=timeline.history.name
        )
    if not all(liabilities.present_value(timeline.curve(start)) > 0 for start in starts):
        raise InputError(
            "{name}: the liabilities have no value. Give payments as positive amounts.", name=name
        )
    if bonds is None:
        market = generated_market(timeline, tenor=TENOR, first=HALF_YEAR, step=HALF_YEAR)
    else:
        market = HistoricalMarket.of(bonds, timeline)
    return Runoff(name, timeline, market, liabilities, premiums, starts, quarters, len(every) - len(starts))


def _last_time(liabilities: CashFlows, premiums: CashFlows) -> float:
    return float(np.append(liabilities.times, premiums.times).max(initial=0.0))


def _deal(
    strategy: str, position: BalanceSheet, quotes: BondQuotes, bonds: Floats, dealing_cost: float
) -> tuple[Floats, bool]:
    """The amount then in each bond and on deposit, which bears no dealing cost; and whether the rule is met."""
    all_sold = position.assets - dealing_cost * bonds.sum()
    if all_sold <= 0:
        return all_sold * quotes.deposit(), False
    weights, met = RULES[strategy](position, quotes)
    return weights * invested(position.assets, weights[:-1], bonds, dealing_cost), met
