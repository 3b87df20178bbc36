"""The assets assigned to an operation: what was bought, and how it stands at the valuation date."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from actuarial.assets.bond import Bond, IssuerType
from actuarial.assets.ratings import rating_groups
from actuarial.core.cash_flows import NO_FLOWS, CashFlows
from actuarial.core.yields import internal_rate, value_at
from actuarial.errors import InputError
from actuarial.rates.curve import Curve
from actuarial.results import Source
from actuarial.text import Text

ISSUER_TYPES: dict[IssuerType, Text] = {
    "private": Text("private"),
    "public": Text("public"),
    "spain": Text("Spanish public"),
}
KINDS = {
    "bond": Text("bond"),
    "deposit": Text("deposit"),
    "structured": Text("structured"),
    "fund": Text("guaranteed fund"),
    "money-fund": Text("money fund"),
    "cash": Text("cash"),
    "equity": Text("equity"),
    "equity-fund": Text("equity fund"),
    "other": Text("other"),
}
DATED_KINDS = ("bond", "deposit", "structured", "fund")
EQUITY_KINDS = ("equity", "equity-fund")


@dataclass(frozen=True, eq=False)
class Holding:
    """One purchase. Prices are clean, per 100 of `nominal`; `bond` holds the terms of a dated asset.

    `rating` is today's: empty if not known, NR if there is none. `purchase_rating` is the same unless given.
    """

    id: str
    nominal: float
    purchase_price: float
    purchase_date: dt.date
    bond: Bond | None = None
    kind: str = "bond"
    rating: str = ""
    purchase_rating: str = ""
    issuer_type: IssuerType = "private"
    price: float | None = None
    related: bool = False
    redemption_days: float | None = None
    traded_share: float | None = None
    assumed_return: float | None = None
    government_yield: float | None = None
    run_in: bool = False

    @classmethod
    def bought(cls, bond: Bond, nominal: float, date: dt.date) -> Holding:
        """A bond bought at its market price on that date."""
        price = bond.dirty_price(date) - bond.accrued(date)
        return cls(
            bond.id, nominal, price, date, bond, rating=bond.rating, issuer_type=bond.issuer_type, price=price
        )

    @property
    def is_equity(self) -> bool:
        """Whether art. 3.2 governs it."""
        return self.kind in EQUITY_KINDS

    @property
    def groups(self) -> tuple[int, ...]:
        """The group of each of today's ratings."""
        return rating_groups(self.rating)

    @property
    def purchase_groups(self) -> tuple[int, ...]:
        """The group of each rating at purchase."""
        return rating_groups(self.purchase_rating or self.rating)


@dataclass(frozen=True, eq=False)
class Holdings:
    """The content of a holdings file."""

    items: tuple[Holding, ...]
    source: Source | None = None


@dataclass(frozen=True, eq=False)
class Position:
    """A holding at the valuation date, in money.

    `receipts` are the flows that count. `cost` includes accrued interest, and `purchase_yield` is the annual
    effective rate that equates it with `purchased`, the flows to maturity timed from the purchase.
    `book_value` is amortised cost. `market_value` is on the curve where the holding has no price.
    """

    holding: Holding
    receipts: CashFlows
    purchased: CashFlows
    cost: float
    purchase_yield: float
    book_value: float
    market_value: float


def total(flows: Iterable[CashFlows]) -> CashFlows:
    """All the flows together."""
    parts = [NO_FLOWS, *flows]
    times = np.concatenate([part.times for part in parts])
    return CashFlows(times, np.concatenate([part.amounts for part in parts])).merged()


def holdings_date(date: dt.date | None) -> dt.date:
    """The valuation date, without which holdings mean nothing."""
    if date is None:
        raise InputError("Holdings have real dates. Give the valuation's --date, such as 2025-12-31.")
    return date


def position_of(holding: Holding, date: dt.date, curve: Curve) -> Position:
    """Cash and money funds are a receipt at time 0, with no yield. Equity has no flows of its own."""
    if holding.purchase_date > date:
        raise InputError(
            "Holding '{id}' was bought on {purchase_date}, after the valuation on {date}. "
            "Remove it, or correct the date.",
            id=holding.id,
            purchase_date=holding.purchase_date,
            date=date,
        )
    hundreds, bond = holding.nominal / 100, holding.bond
    if bond is None:
        cost = holding.nominal * (holding.purchase_price / 100)
        worth = cost if holding.price is None else holding.nominal * (holding.price / 100)
        if holding.kind in ("cash", "money-fund"):
            return Position(
                holding, CashFlows(np.zeros(1), np.array([worth])), NO_FLOWS, cost, 0.0, worth, worth
            )
        assumed = math.nan if holding.assumed_return is None else holding.assumed_return
        return Position(holding, NO_FLOWS, NO_FLOWS, cost, assumed, cost, worth)
    if bond.maturity <= date:
        raise InputError(
            "Holding '{id}' matured on {maturity}. Remove it, or check --date.",
            id=holding.id,
            maturity=bond.maturity,
        )
    cost = hundreds * (holding.purchase_price + bond.accrued(holding.purchase_date))
    purchased, remaining = bond.flows(holding.purchase_date) * hundreds, bond.flows(date) * hundreds
    rate = legal_yield(purchased, cost)
    if math.isnan(rate):
        raise InputError(
            "Holding '{id}': a purchase price of {purchase_price:g} gives no yield between -80% and 99%. "
            "Give the clean price per 100 of nominal.",
            id=holding.id,
            purchase_price=holding.purchase_price,
        )
    worth = (
        remaining.present_value(curve)
        if holding.price is None
        else hundreds * (holding.price + bond.accrued(date))
    )
    return Position(
        holding, bond.certain_flows(date) * hundreds, purchased, cost, rate, value_at(remaining, rate), worth
    )


def legal_yield(flows: CashFlows, value: float) -> float:
    """The flat rate at which the flows have that value; NaN where there is none, or more than one.

    Rates from -20% to 50% are tried first: far outside them, flows of mixed sign have roots that mean nothing.
    """
    rate = internal_rate(flows.times, flows.amounts, value, between=(-0.2, 0.5))
    if math.isnan(rate):
        rate = internal_rate(flows.times, flows.amounts, value, between=(-0.8, 0.99))
    return rate
