"""Small made-up markets and liabilities for the tests of `immunize`."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import numpy as np

from actuarial.assets.bond import Bond, BondList
from actuarial.core.calendar import add_months
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.rates.curve import SpotCurve

DATE = dt.date(2025, 12, 31)
SAMPLES = Path(__file__).resolve().parents[1] / "workbooks" / "samples"
CURVE = SpotCurve([1, 5, 10, 30, 120], [0.02, 0.026, 0.03, 0.034, 0.035])


def priced(name, coupon, years, curve=CURVE, spread=0.0, **terms):
    """A bond priced exactly on the curve plus a spread."""
    bond = Bond(name, coupon, add_months(DATE, round(12 * years)), **terms)
    return replace(bond, price=bond.flows(DATE).present_value(curve.shifted(spread)) - bond.accrued(DATE))


def zeros(terms, curve=CURVE):
    return BondList(tuple(priced(f"Z{term:g}", 0.0, term, curve) for term in terms))


def payments(liabilities, premiums=None):
    """Flows from {time: amount}."""
    return Flows(
        *(CashFlows(list(leg), list(leg.values())) for leg in (liabilities, premiums or {})), date=DATE
    )


def generated(seed):
    """Fifteen years of monthly payments and some premiums; bonds near a curve that may be negative."""
    chance = np.random.default_rng(seed)
    curve = CURVE.shifted(chance.uniform(-0.035, 0.02))
    terms = [1 / 12, *(np.arange(1, 16) - chance.integers(0, 12, 15) / 12), 20, 30]
    bonds = tuple(
        priced(
            f"B{index}",
            chance.choice([0.0, 0.01, 0.03, 0.05]),
            term,
            curve,
            chance.uniform(0, 0.003),
            frequency=int(chance.choice([1, 2, 4])),
            issuer=f"Issuer {index % 4}",
            rating=("AAA", "Aa2", "A-", "BBB+", "Baa3")[index % 5],
            asset_class=("government", "corporate")[index % 2],
        )
        for index, term in enumerate(terms)
    )
    times, size = np.arange(1, 181) / 12, 10 ** chance.uniform(1, 9)
    paid = size * chance.uniform(0.5, 1.5, 180)
    premiums = CashFlows(times[:60], np.full(60, size * chance.uniform(0, 0.3)))
    return Flows(CashFlows(times, paid), premiums, date=DATE), BondList(bonds), curve


def paid_by(result, bonds):
    """The holdings' flows, added up afresh from the bonds."""
    by_id = {bond.id: bond for bond in bonds.bonds}
    parts = (by_id[row.id].certain_flows(DATE) * (row.nominal / 100) for row in result.holdings.itertuples())
    return sum(parts, CashFlows([], []))
