"""Short ways to write the cases of the legal tests."""

import datetime as dt

from actuarial.assets.bond import Bond
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.rates.curve import FlatCurve
from actuarial.regulation.assessment import assess
from actuarial.regulation.holdings import Holding
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.rules import rule_set
from actuarial.regulation.settings import Business, LegalSettings

DATE = dt.date(2025, 12, 31)
EDGE = [(-1, True), (1, False)]
"""A step just inside a limit and one just outside, and whether each passes."""


def leg(amounts, per_year=1):
    return CashFlows([time / per_year for time in amounts], list(amounts.values()))


def flows(liabilities, assets=None, premiums=None, date=None, per_year=1):
    """Each leg is {time: amount}; with per_year=12 the times are months."""
    return Flows(*(leg(amounts or {}, per_year) for amounts in (liabilities, premiums, assets)), date)


def settings(rules="2007", interpret=None, reinvest=None, **others):
    rate = FlatCurve(reinvest) if isinstance(reinvest, int | float) else reinvest
    return LegalSettings(rule_set(rules), Interpretations(interpret or {}), rate, **others)


def run(case, method, holdings=(), curve=0.03, business=None, **options):
    curve = FlatCurve(curve) if isinstance(curve, int | float) else curve
    return assess(case, curve, [method], settings(**options), Business(**(business or {})), holdings)


def check(result, key):
    (found,) = [check for _, check in result.verdicts if check.key == key]
    return found


def bond(name="B", nominal=1000, years=5, coupon=0.04, price=100, call=None, bought=DATE, **facts):
    """A holding with yearly coupons on 31 December."""
    call_date = call and dt.date(DATE.year + call, 12, 31)
    terms = Bond(name, coupon, dt.date(DATE.year + years, 12, 31), call_date=call_date)
    return Holding(name, nominal, price, bought, terms, **{"rating": "AA", **facts})


def undated(kind, nominal, name=None, bought=DATE, **facts):
    return Holding(name or kind, nominal, 100, bought, kind=kind, **facts)


def equity(nominal, **facts):
    usual = {"rating": "A", "traded_share": 1.0, "assumed_return": 0.03, "government_yield": 0.03}
    return undated("equity", nominal, **{**usual, **facts})
