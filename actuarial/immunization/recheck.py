"""Each condition of a mandate, measured afresh from a portfolio's flows. The solver has no part in it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.immunization import measures
from actuarial.immunization.mandate import REDINGTON, ImmunizationProblem
from actuarial.immunization.model import by_period, period_ends
from actuarial.rates.curve import SAME_TIME, Curve, FlatCurve
from actuarial.text import Text

ROUNDING = 1e-8
"""A limit may be passed by this share of the problem's size."""

NAMES = {
    "value": Text("Value of bonds and premiums", "Valor de bonos y primas"),
    "cash": Text("Lowest cash balance", "Saldo mínimo de tesorería"),
    "duration": Text("Duration of bonds and premiums", "Duración de bonos y primas"),
    "key-rate": Text("Key-rate duration", "Duración por plazo clave"),
    "convexity": Text("Convexity of bonds and premiums", "Convexidad de bonos y primas"),
    "match": Text("Widest gap of receipts over payments", "Mayor desfase de cobros sobre pagos"),
    "ria": Text("RIA", "RIA"),
    "segment": Text("RIA of a segment", "RIA de un tramo"),
    "share": Text("Share of market value", "Peso en el valor de mercado"),
    "yield": Text("Yield on cost", "Rentabilidad sobre el coste"),
    "budget": Text("New money needed", "Desembolso necesario"),
}


@dataclass(frozen=True)
class Finding:
    """A figure against its limits. NaN stands for no limit, or for a figure that is undefined.

    `allowance` is for rounding. `time` and `where` say which date, key term or group it is about.
    """

    key: str
    name: Text
    unit: str
    figure: float
    minimum: float
    maximum: float
    allowance: float
    met: bool
    time: float = math.nan
    where: str = ""

    @property
    def miss(self) -> float:
        """How far the figure lies outside its limits; 0 if the condition is met."""
        return 0.0 if self.met else float(np.fmax(self.minimum - self.figure, self.figure - self.maximum))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        shown = ("name", "figure", "minimum", "maximum", "met", "miss", "time")
        return {
            "condition": self.key,
            **{key: getattr(self, key) for key in shown},
            "where": self.where or None,
        }


def _finding(
    key: str,
    unit: str,
    figure: float,
    low: float = math.nan,
    high: float = math.nan,
    *,
    allowance: float,
    **place: Any,
) -> Finding:
    met = not (math.isnan(figure) or figure < low - allowance or figure > high + allowance)
    return Finding(key, NAMES[key], unit, float(figure), float(low), float(high), allowance, met, **place)


def cash_balances(net: CashFlows, reinvest: Curve) -> Floats:
    """The cash in hand after each net flow, with interest at the reinvestment curve's forward rates."""
    return np.cumsum(net.present_values(reinvest)) / reinvest.discount(net.times)


def portfolio_yield(flows: CashFlows, cost: float) -> float:
    """The annual effective rate at which the flows are worth their cost; NaN beyond -50% to 99%."""
    from scipy.optimize import brentq

    def excess(rate: float) -> float:
        return flows.present_value(FlatCurve(rate)) - cost

    return float(brentq(excess, -0.5, 0.99, xtol=1e-15)) if excess(-0.5) > 0 > excess(0.99) else math.nan


def outlay(problem: ImmunizationProblem, nominals: Floats) -> float:
    """Purchases less sales, plus the dealing costs of both."""
    values = (nominals - problem.held) * problem.market.prices
    return float(values.sum() + problem.mandate.dealing_cost * np.abs(values).sum())


def recheck(problem: ImmunizationProblem, nominals: Floats) -> tuple[Finding, ...]:
    """A finding for every condition that the mandate sets."""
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


def _value(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Finding]:
    mandate = problem.mandate
    if mandate.fixes_value or mandate.surplus is not None:
        least = problem.liabilities.present_value(problem.curve) + (mandate.surplus or 0.0)
        most = least + mandate.largest_lot if mandate.fixes_value else math.nan
        value = receipts.present_value(problem.curve)
        yield _finding("value", "money", value, least, most, allowance=ROUNDING * problem.size)


def _cash(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Finding]:
    """The time given is that of the first shortfall, or else of the lowest balance."""
    mandate, net = problem.mandate, receipts - problem.liabilities
    if not mandate.cash_until:
        return
    balances = cash_balances(net, mandate.reinvest)[net.times <= mandate.cash_until + SAME_TIME]
    allowance = ROUNDING * problem.size
    short = np.flatnonzero(balances < -allowance)
    if not balances.size:
        yield _finding("cash", "money", 0.0, 0.0, allowance=allowance)
        return
    time = float(net.times[short[0] if short.size else balances.argmin()])
    yield _finding("cash", "money", balances.min(), 0.0, allowance=allowance, time=time)


def _durations(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Finding]:
    """Where the amount is protected, the receipts' money measures are taken over the payments' value."""
    mandate, curve, owed, band = problem.mandate, problem.curve, problem.liabilities, problem.band
    base = (receipts if mandate.protect == "ratio" else owed).present_value(curve)
    allowance = 10 * ROUNDING * problem.size / owed.present_value(curve)

    def near(key: str, money: float, theirs: float, **place: Any) -> Finding:
        ours = measures.share(money, base)
        return _finding(key, "years", ours, theirs - band, theirs + band, allowance=allowance, **place)

    if mandate.matches_duration:
        yield near("duration", receipts.money_duration(curve), owed.duration(curve))
    if mandate.strategy in REDINGTON:
        ours, least = measures.share(receipts.money_convexity(curve), base), owed.convexity(curve)
        yield _finding("convexity", "ratio", ours, least, allowance=allowance * max(least / 10, 1.0))
    if mandate.strategy == "key-rate":
        moneys = measures.key_rate_money_durations(receipts, curve, mandate.key_terms)
        targets = measures.key_rate_durations(owed, curve, mandate.key_terms)
        for term, money, target in zip(mandate.key_terms, moneys, targets, strict=True):
            yield near("key-rate", money, target, time=term)


def _match(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Finding]:
    """In present value. The time given is the end of the period with the widest gap."""
    if problem.mandate.strategy != "dynamic":
        return
    scale = measures.liability_scale(receipts, problem.liabilities, problem.curve, problem.mandate.protect)
    net, ends = receipts - problem.liabilities * scale, period_ends(problem)
    gaps = by_period(net.times, net.present_values(problem.curve), ends)
    worst, slack = int(np.abs(gaps).argmax()), problem.mandate.largest_lot / 2
    allowance = ROUNDING * problem.size
    yield _finding(
        "match", "money", gaps[worst], 0 - slack, slack, allowance=allowance, time=float(ends[worst])
    )


def _ria(problem: ImmunizationProblem, receipts: CashFlows) -> Iterator[Finding]:
    mandate, legs = problem.mandate, (receipts, problem.liabilities, problem.curve)
    allowance = 100 * ROUNDING
    if mandate.max_ria is not None:
        yield _finding(
            "ria", "years", measures.ria(*legs, mandate.protect), high=mandate.max_ria, allowance=allowance
        )
    if not mandate.segment_ria:
        return
    segments = measures.ria_by_segment(*legs, [end for end, _ in mandate.segment_ria], mandate.protect)
    for segment, (end, cap) in zip(segments, mandate.segment_ria, strict=False):
        # A segment with no receipts has no RIA, and meets a cap only if it adds nothing to the total.
        figure = 0.0 if math.isnan(segment.ria) and segment.contribution <= allowance else segment.ria
        wider = allowance / segment.weight if segment.weight > 0 else allowance
        yield _finding("segment", "years", figure, high=cap, allowance=wider, time=end)


def _limits(problem: ImmunizationProblem, nominals: Floats, assets: CashFlows) -> Iterator[Finding]:
    """Limits on shares and yield bind only a portfolio that holds something."""
    mandate, values = problem.mandate, nominals * problem.market.prices
    cost = float(values.sum())
    for share in mandate.shares if cost else ():
        part = float(values[share.members].sum())
        if part or share.least:
            low, high = share.least or math.nan, share.greatest if share.greatest < 1 else math.nan
            allowance = ROUNDING * problem.size / cost
            yield _finding("share", "share", part / cost, low, high, allowance=allowance, where=share.label)
    if mandate.required_yield is not None and cost:
        yield _finding(
            "yield", "share", portfolio_yield(assets, cost), mandate.required_yield, allowance=ROUNDING
        )
    if mandate.budget is not None:
        needed = outlay(problem, nominals)
        yield _finding("budget", "money", needed, high=mandate.budget, allowance=ROUNDING * problem.size)
