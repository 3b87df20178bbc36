"""The profit test, and the gains on the returns really earned."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.yields import internal_rate
from actuarial.errors import InputError
from actuarial.products.amounts import Cause
from actuarial.products.basis import Basis
from actuarial.projection.contract import Contract
from actuarial.projection.projection import BENEFITS, OUTGO, PREMIUMS, Projection
from actuarial.projection.reserves import prospective, surrender_values
from actuarial.projection.schedule import into_last_year
from actuarial.rates.curve import Curve, SpotCurve

_AT_ISSUE: tuple[Cause, ...] = ("acquisition",)
_RUNNING: tuple[Cause, ...] = ("commission", "collection", "administration")

_RETURNS = (-0.9, 10.0)
"""The range in which an internal rate of return is looked for."""


@dataclass(frozen=True, eq=False)
class ProfitTest:
    """Profit per policy issued. Year 0 holds the acquisition cost; year k's profit emerges at time k."""

    years: pd.DataFrame
    present_value: float
    margin: float
    """The present value over that of the premiums, both at the risk discount rate."""
    internal_rate: float
    """NaN unless exactly one rate from -90% to 1,000% makes the present value zero."""


def profit_test(contract: Contract, reserving: Projection, basis: Basis) -> ProfitTest:
    """profit = opening provision + premiums - expenses - benefits + interest - closing provision.

    The provision is the booked one.
    """
    real = contract.project(basis)
    booked = _booked(contract, reserving, real)
    provision = real.yearly(
        (booked * real.transitions.in_force).sum(axis=0) + reserving.owed(real.transitions)
    )
    provision[[0, -1]] = 0.0

    premiums, expenses, benefits = (_yearly(real, causes) for causes in (PREMIUMS, _RUNNING, BENEFITS))
    discount = real.yearly(real.discount)
    net = _yearly(real, PREMIUMS, real.curve) - _yearly(real, (*_RUNNING, *BENEFITS), real.curve)
    closing = (provision[:-1] * discount[:-1] + into_last_year(net)) / discount[1:]
    acquisition = _yearly(real, _AT_ISSUE)[0]
    profit = np.append(-acquisition, closing - provision[1:]) + 0.0

    risk = contract.product.risk_discount or real.curve
    times = real.yearly(real.schedule.times)
    frame = pd.DataFrame(
        {
            "year": np.arange(contract.term + 1),
            "in_force": real.yearly(real.in_force),
            "premiums": np.append(0.0, into_last_year(premiums)),
            "expenses": np.append(acquisition, into_last_year(expenses)),
            "benefits": np.append(0.0, into_last_year(benefits)),
            "interest": np.append(
                0.0, closing - provision[:-1] - into_last_year(premiums - expenses - benefits)
            ),
            "provision": provision,
            "profit": profit,
            "present_value": profit * risk.discount(times),
        }
    )
    value, income = float(frame["present_value"].sum()), float(_yearly(real, PREMIUMS, risk).sum())
    material = np.where(np.abs(profit) > 1e-9 * income, profit, 0.0)
    rate = internal_rate(times, material, between=_RETURNS)
    return ProfitTest(frame, value, value / income if income else math.nan, rate)


def _booked(contract: Contract, reserving: Projection, real: Projection) -> Floats:
    """By state and step: the inventory reserve, not below zero or the surrender value.

    An account books its balance with the profits shared so far, plus any excess of the reserve over the guaranteed
    balance. Renewable cover has nothing unearned just before a renewal.
    """
    product, reserve = contract.product, prospective(reserving, contract.premiums, "inventory")
    if product.premium.renewable:
        return np.zeros_like(reserve)
    if real.account and reserving.account:
        held = real.account.opening + np.maximum(reserve - reserving.account.opening, 0.0)
        return np.maximum(held, surrender_values(real))
    floors = [
        surrender_values(
            contract.project(product.reserving, surrendering=state) if state else reserving, state
        )
        for state in range(len(reserve))
    ]
    return np.maximum(reserve, floors)


def experience(contract: Contract, projection: Projection, returns: Sequence[float]) -> pd.DataFrame:
    """The fund on the returns earned in policy years 1, 2, ..., with decrements as expected.

    Per policy in force at t, just before the premium: `earned_fund`, `reserve`, their difference `surplus`, and the
    year's `gain`: what the opening reserve and the year's flows grew to, less the closing reserve.
    """
    rates, years = np.asarray(returns, dtype=np.float64), len(returns)
    in_force = projection.yearly(projection.in_force)[1:]
    if years > (lasts := min(int(np.count_nonzero(in_force)), int(contract.timeline.term))):
        raise InputError(
            "{years} returns are given, but the policy lasts {term} years. Give fewer --returns.",
            years=years,
            term=lasts,
        )
    t = np.arange(1, years + 1)
    growth = np.cumprod(1 + rates)
    earned = SpotCurve(t.astype(np.float64), growth ** (1 / t) - 1, "flat-forward")
    net = (_yearly(projection, PREMIUMS, earned) - _yearly(projection, OUTGO, earned))[:years]
    fund = np.cumsum(net) * growth - projection.yearly(projection.owed())[t]
    reserve = projection.yearly(projection.mean(prospective(projection, contract.premiums, "gross")))[t]
    surplus = fund - reserve * in_force[:years]
    gain = surplus - np.append(0.0, surplus[:-1]) * (1 + rates)
    fund, surplus, gain = (column / in_force[:years] for column in (fund, surplus, gain))
    return pd.DataFrame(
        {"t": t, "return": rates, "earned_fund": fund, "reserve": reserve, "surplus": surplus, "gain": gain}
    )


def _yearly(projection: Projection, causes: Collection[Cause], curve: Curve | None = None) -> Floats:
    """Each policy year's probable flows, then those due at the term; valued at issue if a curve is given."""
    total = np.zeros(projection.schedule.term + 1)
    for stream in projection.streams(causes):
        total += projection.by_year(
            projection.probable(stream) * (curve.discount(stream.times) if curve else 1.0)
        )
    return total
