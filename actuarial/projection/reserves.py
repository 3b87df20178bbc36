"""Reserves, just before the premiums and the payments in advance that are then due."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import Literal

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.amounts import Cause
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED, PREMIUM
from actuarial.projection.premiums import Premiums
from actuarial.projection.projection import BENEFITS, OUTGO, PREMIUMS, Projection, probability

ReserveKind = Literal["net", "inventory", "zillmer", "gross"]

COVERED: dict[ReserveKind, tuple[Cause, ...]] = {
    "net": BENEFITS,
    "inventory": (*BENEFITS, "administration"),
    "zillmer": (*BENEFITS, "administration"),
    "gross": OUTGO,
}
"""What each reserve provides for. Zillmer's leaves acquisition out, and so starts at minus that cost."""


def premium_share(premiums: Premiums, kind: ReserveKind) -> float:
    """That premium as a share of the gross one."""
    return getattr(premiums, kind) / premiums.gross if premiums.gross else 0.0


def prospective(projection: Projection, premiums: Premiums, kind: ReserveKind) -> Floats:
    """By state and step: PV(future outgo) - PV(future premiums of that kind)."""
    return projection.values(COVERED[kind]) - premium_share(premiums, kind) * projection.values(PREMIUMS)


def retrospective(projection: Projection) -> Floats:
    """At t = 0, 1, ...: past gross premiums less past outgo, with interest and survivorship, on the pricing basis.

    Guaranteed payments owed on those who died count as past outgo. The sums are exact fractions, premium included:
    at ages that one life in a billion reaches, survivorship would blow rounding errors up into the result.
    """
    years = projection.schedule.term + 1
    income, outgo = np.zeros(years), np.zeros(years)
    for stream in projection.schedule.streams:
        weights = probability(stream, projection.transitions) * projection.curve.discount(stream.times)
        sign = 1 if stream.cause == "premium" else -1
        income += sign * projection.by_year(stream.amounts[PREMIUM] * weights)
        outgo += projection.by_year(
            (stream.amounts[FIXED] + projection.amount * stream.amounts[AMOUNT]) * weights
        )
    received, paid = (
        list(accumulate(map(Fraction, side.tolist()), initial=Fraction())) for side in (income, outgo)
    )
    product = projection.schedule.product
    is_solved = not product.account and product.premium.loading == 1
    premium = paid[-1] / received[-1] if is_solved else Fraction(projection.premium)
    held = np.array([float(premium * received[t] - paid[t]) for t in range(years)])
    held = held / projection.yearly(projection.discount) - projection.yearly(projection.owed())
    in_force = projection.yearly(projection.in_force)
    return np.divide(held, in_force, out=np.zeros(years), where=in_force > 0)


def surrender_values(projection: Projection, state: int = 0) -> Floats:
    """By step: what a policy in that state is paid if it is surrendered at the step's start."""
    values = np.zeros_like(projection.discount)
    for stream in projection.streams(["surrender"]):
        values[1:] += stream.shares[state] * projection.amounts(stream)[:-1]
    return values


def paid_up_amounts(projection: Projection, premiums: Premiums) -> Floats:
    """By step, for the first state: the amount that stays insured if premiums stop. `projection` has no lapses.

    amount x (Zillmer reserve - PV(fixed administration)) / PV(benefits and administration per amount), at least 0.
    Every remaining benefit is reduced in that proportion.
    """

    def administration(amount: float) -> Floats:
        return replace(projection, amount=amount, premium=0.0).values(["administration"])[0]

    fixed = administration(0.0)
    cost = projection.values(BENEFITS)[0] + administration(projection.amount) - fixed
    available = np.maximum(prospective(projection, premiums, "zillmer")[0] - fixed, 0.0)
    return projection.amount * np.divide(available, cost, out=np.zeros_like(cost), where=cost > 0)
