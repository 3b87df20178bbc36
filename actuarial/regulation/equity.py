"""Equity under duration matching (art. 3.2): the payments it backs, its limits, and the five-year run-in."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from actuarial.core.calendar import HALF_DAY, SAME_TIME, add_months, years_between
from actuarial.core.cash_flows import NO_FLOWS, CashFlows
from actuarial.core.checks import Check
from actuarial.core.yields import value_at
from actuarial.rates.curve import Curve
from actuarial.regulation.holdings import Position
from actuarial.regulation.rules import EquityRules, Limit
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.text import Text

_NO_RESERVE = Text("The mathematical reserve is not known (--reserve).")


@dataclass(frozen=True)
class RunIn:
    """The gap between the reserve and the assets, and the share of it to fill with `years_left`."""

    years_left: int
    reserve: float
    fixed_income: float
    equity: float
    share: float
    assigned: float

    @property
    def gap(self) -> float:
        """The reserve less fixed income at book value and equity at market value; never negative."""
        return float(np.maximum(self.reserve - self.fixed_income - self.equity, 0.0))


def first_backed_time(position: Position, date: dt.date, rules: EquityRules) -> float:
    """The time after which this equity may back payments: ten years from its purchase."""
    return years_between(date, add_months(position.holding.purchase_date, 12 * rules.years_ahead.value))


def _later_than(payments: CashFlows, time: float) -> CashFlows:
    later = payments.times > time + SAME_TIME
    return CashFlows(payments.times[later], payments.amounts[later])


def backed_payments(
    equities: Sequence[Position], payments: CashFlows, curve: Curve, date: dt.date, settings: LegalSettings
) -> list[CashFlows]:
    """The payments that each equity backs, worth at most its market value. The latest purchase picks first."""
    starts = [first_backed_time(position, date, settings.rules.equity) for position in equities]
    backed, left = [NO_FLOWS] * len(equities), payments.merged()
    for index in np.argsort(starts, kind="stable")[::-1]:
        open_to_it = _later_than(left, starts[index])
        values = np.maximum(open_to_it.present_values(curve), 0.0)
        worth = equities[index].market_value
        if settings.interpretations["equity-backs"] == "pro-rata":
            taken = values * min(worth / values.sum(), 1.0) if values.any() else values
        else:
            taken = np.clip(worth - (np.cumsum(values[::-1])[::-1] - values), 0.0, values)
        shares = np.divide(taken, values, out=np.zeros_like(values), where=values > 0)
        backed[index] = CashFlows(open_to_it.times, open_to_it.amounts * shares).merged()
        left = left - backed[index]
    return backed


def assumed_receipts(position: Position, backed: CashFlows) -> CashFlows:
    """Equity as flows: its market value, grown at the assumed return and paid out as the backed payments are."""
    if not len(backed) or math.isnan(position.purchase_yield):
        return NO_FLOWS
    return backed * (position.market_value / value_at(backed, position.purchase_yield))


def run_in(
    positions: Sequence[Position], payments: CashFlows, reserve: float, shares: Sequence[float]
) -> RunIn:
    """Part of a year counts as a year left. Holdings marked `run_in` are what was assigned for this step."""
    years_left = max(math.ceil(payments.times[-1] - HALF_DAY), 1)
    fixed = [position for position in positions if not position.holding.is_equity]
    return RunIn(
        years_left,
        reserve,
        sum(position.book_value for position in fixed if not position.holding.run_in),
        sum(position.market_value for position in positions if position.holding.is_equity),
        shares[years_left - 1] if years_left <= len(shares) else 0.0,
        sum(position.book_value for position in fixed if position.holding.run_in),
    )


def run_in_check(step: RunIn, limit: Limit[tuple[float, ...]]) -> Check:
    """Whether the further assets assigned fill this year's share of the gap."""
    test = Check("equity_run_in", Text("Run-in of equity"), limit.article)
    if step.share and math.isnan(step.reserve):
        return test.lacking(_NO_RESERVE)
    detail = Text(
        "Years left: {years}. Share of the gap to fill with further assets: {share:.1%}.",
        years=step.years_left,
        share=step.share,
    )
    return replace(test.judged(step.assigned, step.share * step.gap if step.share else 0.0), detail=detail)


def equity_checks(
    equities: Sequence[Position],
    payments: CashFlows,
    curve: Curve,
    date: dt.date,
    reserve: float,
    business: Business,
    rules: EquityRules,
) -> tuple[Check, ...]:
    """The limits on the amount of equity, and on the return assumed for it."""
    ever = Check("equity_share", Text("Equity against the reserve"), rules.share_ever.article)
    worth = sum(position.market_value for position in equities)
    return (
        _at_start(equities, date, reserve, business, rules),
        ever.lacking(_NO_RESERVE)
        if math.isnan(reserve)
        else ever.judged(worth, maximum=rules.share_ever.value * reserve),
        _against_late_payments(equities, payments, curve, date, rules),
        _assumed_return(equities, rules),
    )


def _at_start(
    equities: Sequence[Position], date: dt.date, reserve: float, business: Business, rules: EquityRules
) -> Check:
    name = Text("Equity against the reserve at the start")
    test, start = Check("equity_at_start", name, rules.share_at_start.article), business.start
    initial = business.start_reserve
    if initial is None and start == date and not math.isnan(reserve):
        initial = reserve
    if start is None or initial is None:
        return test.lacking(
            Text(
                "The operation's first day and its reserve then are not both given (--start, --start-reserve)."
            )
        )
    cost = sum(position.cost for position in equities if position.holding.purchase_date <= start)
    return test.judged(cost, maximum=rules.share_at_start.value * initial)


def _against_late_payments(
    equities: Sequence[Position], payments: CashFlows, curve: Curve, date: dt.date, rules: EquityRules
) -> Check:
    """Equity bought on or after each purchase date, against the payments due over ten years after it."""
    name = Text("Equity against the late payments")
    test = Check("equity_late_payments", name, rules.years_ahead.article)
    cases = []
    for position in equities:
        since = position.holding.purchase_date
        worth = sum(other.market_value for other in equities if other.holding.purchase_date >= since)
        late = _later_than(payments, first_backed_time(position, date, rules)).present_value(curve)
        cases.append(replace(test.judged(worth, maximum=late), where=position.holding.id))
    return min(cases, key=lambda case: case.margin)


def _assumed_return(equities: Sequence[Position], rules: EquityRules) -> Check:
    name = Text("Return assumed for equity")
    test = Check("equity_return", name, rules.share_ever.article, "share")
    cases = [
        replace(test.judged(holding.assumed_return, maximum=holding.government_yield), where=holding.id)
        for holding in (position.holding for position in equities)
        if holding.assumed_return is not None and holding.government_yield is not None
    ]
    if len(cases) < len(equities) and all(case.passed for case in cases):
        return test.lacking(Text("Each equity needs its assumed_return and its government_yield."))
    return min(cases, key=lambda case: case.margin)
