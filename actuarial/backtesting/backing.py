"""Four ways to invest the assets of a contract that still collects premiums. All are long only."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actuarial.backtesting.history import QUARTER
from actuarial.backtesting.structures import Allocation
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import NO_FLOWS, CashFlows, convexity_weights, duration_weights
from actuarial.immunization.mandate import ImmunizationProblem, Mandate
from actuarial.immunization.market import BondMarket
from actuarial.immunization.optimiser import optimise
from actuarial.rates.curve import Curve

CLOSE = 1e-7
"""A target counts as reached within this many years, or this share of an amount."""


@dataclass(frozen=True, eq=False)
class BondQuotes:
    """One day's bonds, and last a deposit for the quarter, with their modified durations and convexities."""

    curve: Curve
    market: BondMarket
    durations: Floats
    convexities: Floats

    @classmethod
    def of(cls, terms: Floats, amounts: Floats, curve: Curve) -> BondQuotes:
        """From the bonds' payments, a row for each."""
        payers, columns = np.nonzero(amounts)
        times = np.append(terms[payers, columns], QUARTER)
        paid, payers = np.append(amounts[payers, columns], 1.0), np.append(payers, len(terms))
        prices = np.bincount(payers, paid * curve.discount(times)).astype(np.float64)
        market = BondMarket(payers, times, paid, prices)
        durations = market.by_bond(duration_weights(times, curve)) / prices
        return cls(curve, market, durations, market.by_bond(convexity_weights(times, curve)) / prices)

    def deposit(self) -> Floats:
        """The weights of the deposit alone."""
        return np.append(np.zeros(len(self.durations) - 1), 1.0)


@dataclass(frozen=True, eq=False)
class BalanceSheet:
    """The assets' market value, and the payments and premiums still to come."""

    assets: float
    liabilities: CashFlows
    premiums: CashFlows


def open_immunization(position: BalanceSheet, quotes: BondQuotes) -> Allocation:
    """Duration (L D_L - I D_I) / A and at least the convexity (L C_L - I C_I) / A."""
    net, curve = position.liabilities - position.premiums, quotes.curve
    return _redington(
        quotes, net.money_duration(curve) / position.assets, net.money_convexity(curve) / position.assets
    )


def benefit_duration(position: BalanceSheet, quotes: BondQuotes) -> Allocation:
    """Duration D_L and at least the convexity C_L, as if no premium were to come."""
    if not position.liabilities.present_value(quotes.curve) > 0:
        return quotes.deposit(), False
    return _redington(
        quotes, position.liabilities.duration(quotes.curve), position.liabilities.convexity(quotes.curve)
    )


def min_ria(position: BalanceSheet, quotes: BondQuotes) -> Allocation:
    """The least RIA of assets and premiums against payments, with the amount of the surplus protected."""
    surplus = position.assets + (position.premiums - position.liabilities).present_value(quotes.curve)
    mandate = Mandate("min-ria", surplus=surplus, protect="amount")
    costs, met = _optimal(position.liabilities, position.premiums, quotes, mandate)
    return (costs / costs.sum(), met) if costs.sum() > 0 else (quotes.deposit(), False)


def cash_flow(position: BalanceSheet, quotes: BondQuotes) -> Allocation:
    """The cheapest bonds that, with the premiums, meet the payments by each quarter's end, cash earning 0.

    What is left goes on deposit. Assets that fall short buy the same share of each of those bonds.
    """
    net = position.liabilities - position.premiums
    due = CashFlows(np.ceil(net.times / QUARTER - SAME_TIME) * QUARTER, net.amounts).merged()
    if not (np.cumsum(due.amounts) > 0).any():
        return quotes.deposit(), True
    costs, met = _optimal(due, NO_FLOWS, quotes, Mandate("cash-flow"))
    costs[-1] += max(position.assets - costs.sum(), 0.0)
    return costs / costs.sum(), met and costs.sum() <= position.assets * (1 + CLOSE)


RULES: dict[str, Callable[[BalanceSheet, BondQuotes], Allocation]] = {
    "open": open_immunization,
    "benefit-duration": benefit_duration,
    "min-ria": min_ria,
    "cash-flow": cash_flow,
}


def _optimal(liabilities: CashFlows, premiums: CashFlows, quotes: BondQuotes, mandate: Mandate) -> Allocation:
    """What `immunize` would spend on each bond."""
    answer = optimise(ImmunizationProblem(liabilities, premiums, quotes.curve, quotes.market, mandate))
    return answer.nominals * quotes.market.prices, answer.feasible


def _redington(quotes: BondQuotes, duration: float, convexity: float) -> Allocation:
    """The two bonds next to the duration, spread outwards just as far as the convexity needs.

    Out of reach, the nearest is the longest or the shortest bond, or else the most convex of these pairs.
    """
    durations, order = quotes.durations, quotes.durations.argsort(kind="stable")
    count, shorter = len(order), int((durations < duration - CLOSE).sum())
    if shorter in (0, count):
        nearest = order[-1] if shorter else order[0]
        met = abs(durations[nearest] - duration) <= CLOSE and quotes.convexities[nearest] >= convexity - CLOSE
        return (np.arange(count) == nearest).astype(np.float64), met
    steps = np.arange(max(shorter, count - shorter))
    low, high = order[np.maximum(shorter - 1 - steps, 0)], order[np.minimum(shorter + steps, count - 1)]
    pairs = np.zeros((len(steps), count))
    pairs[steps, low] = np.maximum(durations[high] - duration, 0.0) / (durations[high] - durations[low])
    pairs[steps, high] = 1 - pairs[steps, low]
    excess = pairs @ quotes.convexities - convexity
    enough = np.flatnonzero(excess >= -CLOSE)
    if not enough.size:
        return pairs[excess.argmax()], False
    step = enough[0]
    if step == 0 or excess[step] <= 0:
        return pairs[step], True
    inner = excess[step] / (excess[step] - excess[step - 1])
    return inner * pairs[step - 1] + (1 - inner) * pairs[step], True
