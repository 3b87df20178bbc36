"""Each condition of a mandate, measured afresh from a portfolio's flows. The solver has no part in it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import Check
from actuarial.core.quantities import Unit, label
from actuarial.core.yields import internal_rate
from actuarial.immunization import measures
from actuarial.immunization.mandate import REDINGTON, ImmunizationProblem
from actuarial.immunization.periods import by_period
from actuarial.rates.curve import Curve
from actuarial.text import Text

ROUNDING = 1e-8
"""A limit may be passed by this share of the problem's size."""

NAMES = {
    "value": Text("Value of bonds and premiums"),
    "cash": Text("Lowest cash balance"),
    "duration": Text("Duration of bonds and premiums"),
    "key-rate": Text("Key-rate duration"),
    "convexity": Text("Convexity of bonds and premiums"),
    "match": Text("Widest gap of receipts over payments"),
    "ria": label("ria"),
    "segment": Text("RIA of a segment"),
    "share": Text("Share of market value"),
    "yield": Text("Yield on cost"),
    "budget": Text("New money needed"),
}


def _check(
    key: str,
    unit: Unit,
    figure: float,
    low: float = math.nan,
    high: float = math.nan,
    *,
    allowance: float,
    **place: Any,
) -> Check:
    check = Check(key, NAMES[key], unit=unit, allowance=allowance, **place)
    return check.judged(float(figure), float(low), float(high))


def cash_balances(net: CashFlows, reinvest: Curve, times: Floats) -> Floats:
    """The cash in hand just after each time, with interest at the reinvestment curve's forward rates."""
    values = np.append(0.0, np.cumsum(net.present_values(reinvest)))
    return values[np.searchsorted(net.times, times + SAME_TIME, side="right")] / reinvest.discount(times)


def portfolio_yield(flows: CashFlows, cost: float) -> float:
    """The annual effective rate at which the flows are worth their cost; NaN beyond -50% to 99%."""
    return internal_rate(flows.times, flows.amounts, cost, between=(-0.5, 0.99))


def outlay(problem: ImmunizationProblem, nominals: Floats) -> float:
    """Purchases less sales, plus the dealing costs of both."""
    values = (nominals - problem.held) * problem.market.prices
    return float(values.sum() + problem.mandate.dealing_cost * np.abs(values).sum())


def recheck(problem: ImmunizationProblem, nominals: Floats) -> tuple[Check, ...]:
    """A check of every condition that the mandate sets."""
    assets = problem.market.flows(nominals)
    receipts = assets + problem.premiums
    return (
        *_value(problem, receipts),
        *_cash(problem, receipts),
        *_durations(problem, receipts),
        *_match(problem, receipts),
        *_ria(problem, receipts),
        *_limits(problem, nominals, assets),
    )


def _value(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Check]:
    mandate = problem.mandate
    if mandate.fixes_value or mandate.surplus is not None:
        least = problem.least_value
        most = least + mandate.largest_lot if mandate.fixes_value else math.nan
        value = receipts.present_value(problem.curve)
        yield _check("value", "money", value, least, most, allowance=ROUNDING * problem.size)


def _cash(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Check]:
    """The time given is that of the first shortfall, or else of the lowest balance."""
    mandate, net = problem.mandate, receipts - problem.liabilities
    if not mandate.cash_until:
        return
    times = net.times[net.times <= mandate.cash_until + SAME_TIME]
    balances, allowance = cash_balances(net, mandate.reinvest, times), ROUNDING * problem.size
    if not balances.size:
        yield _check("cash", "money", 0.0, 0.0, allowance=allowance)
        return
    short = np.flatnonzero(balances < -allowance)
    time = float(times[short[0] if short.size else balances.argmin()])
    yield _check("cash", "money", balances.min(), 0.0, allowance=allowance, time=time)


def _durations(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Check]:
    """Where the amount is protected, the receipts' money measures are taken over the payments' value."""
    mandate, curve, owed, band = problem.mandate, problem.curve, problem.liabilities, problem.band
    base = (receipts if mandate.protect == "ratio" else owed).present_value(curve)
    allowance = 10 * ROUNDING * problem.size / problem.pv_liabilities

    def near(key: str, money: float, theirs: float, **place: Any) -> Check:
        ours = measures.share(money, base)
        return _check(key, "years", ours, theirs - band, theirs + band, allowance=allowance, **place)

    if mandate.matches_duration:
        yield near("duration", receipts.money_duration(curve), owed.duration(curve))
    if mandate.strategy in REDINGTON:
        ours, least = measures.share(receipts.money_convexity(curve), base), owed.convexity(curve)
        yield _check("convexity", "ratio", ours, least, allowance=allowance * max(least / 10, 1.0))
    if mandate.strategy == "key-rate":
        moneys = measures.key_rate_money_durations(receipts, curve, mandate.key_terms)
        targets = measures.key_rate_durations(owed, curve, mandate.key_terms)
        for term, money, target in zip(mandate.key_terms, moneys, targets, strict=True):
            yield near("key-rate", money, target, time=term)


def _match(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Check]:
    """In present value. The time given is the end of the period with the widest gap."""
    if problem.mandate.strategy != "dynamic":
        return
    scale = measures.liability_scale(receipts, problem.liabilities, problem.curve, problem.mandate.protect)
    net, ends = receipts - problem.liabilities * scale, problem.period_ends
    gaps = by_period(net.times, net.present_values(problem.curve), ends)
    worst, slack = int(np.abs(gaps).argmax()), problem.mandate.largest_lot / 2
    allowance = ROUNDING * problem.size
    yield _check(
        "match", "money", gaps[worst], 0 - slack, slack, allowance=allowance, time=float(ends[worst])
    )


def _ria(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Check]:
    mandate, both = problem.mandate, (receipts, problem.liabilities, problem.curve)
    allowance = 100 * ROUNDING
    if mandate.max_ria is not None:
        yield _check(
            "ria", "years", measures.ria(*both, mandate.protect), high=mandate.max_ria, allowance=allowance
        )
    if not mandate.segment_ria:
        return
    segments = measures.ria_by_segment(*both, [end for end, _ in mandate.segment_ria], mandate.protect)
    for segment, (end, cap) in zip(segments, mandate.segment_ria, strict=False):
        # A segment with no receipts has no RIA, and meets a cap only if it adds nothing to the total.
        figure = 0.0 if math.isnan(segment.ria) and segment.contribution <= allowance else segment.ria
        wider = allowance / segment.weight if segment.weight > 0 else allowance
        yield _check("segment", "years", figure, high=cap, allowance=wider, time=end)


def _limits(problem: ImmunizationProblem, nominals: Floats, assets: CashFlows) -> Iterator[Check]:
    """Limits on shares and yield bind only a portfolio that holds something."""
    mandate, values = problem.mandate, nominals * problem.market.prices
    cost = float(values.sum())
    for share in mandate.shares if cost else ():
        part = float(values[share.members].sum())
        if part or share.least:
            low, high = share.least or math.nan, share.greatest if share.greatest < 1 else math.nan
            allowance = ROUNDING * problem.size / cost
            yield _check("share", "share", part / cost, low, high, allowance=allowance, where=share.label)
    if mandate.required_yield is not None and cost:
        yield _check(
            "yield", "share", portfolio_yield(assets, cost), mandate.required_yield, allowance=ROUNDING
        )
    if mandate.budget is not None:
        needed = outlay(problem, nominals)
        yield _check("budget", "money", needed, high=mandate.budget, allowance=ROUNDING * problem.size)
