"""A savings account, rolled forward month by month."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats, Mask
from actuarial.core.calendar import SAME_TIME
from actuarial.products.cash_flow_schedule import CashFlowSchedule
from actuarial.rates.curve import Curve


class Opening(NamedTuple):
    """Where a roll starts: the years since issue, and the balance then, after that day's premium and charges.

    With no balance it starts empty, at issue. `curve` runs from that day, in place of the basis's own interest.
    """

    elapsed: float = 0.0
    balance: float | None = None
    curve: Curve | None = None


class Balances(NamedTuple):
    """By policy month, for a policy in force. They are 0 before the roll starts, and once the account has run out."""

    opening: Floats
    """At the month's start, before the premium."""
    invested: Floats
    """After the premium and the charges."""
    running: Mask

    @property
    def closing(self) -> Floats:
        """At the month's end. The last entry is the balance at the term."""
        return np.append(self.opening[1:], self.opening[-1])


def credited_growth(times: Floats, guarantee: Curve, market: Curve, share: float, elapsed: float) -> Floats:
    """What 1 grows to in each month, or in what is left of it after `elapsed`. `market` runs from then.

    The yearly rate is the guaranteed forward rate, or `share` of the market's if that is more.
    """
    times = np.maximum(times, elapsed)
    growth = guarantee.discount(times[:-1]) / guarantee.discount(times[1:])
    if share:
        years = np.diff(times)
        earned = market.discount(times[:-1] - elapsed) / market.discount(times[1:] - elapsed)
        forward = earned ** (1 / np.where(years > 0, years, 1.0)) - 1
        growth = np.maximum(growth, (1 + share * forward) ** years)
    return growth


def roll_account(
    schedule: CashFlowSchedule, amount: float, premium: float, deaths: Floats, growth: Floats, start: Opening
) -> Balances:
    """B = opening + premium (1 - premium_charge); invested = B (1 - fund_charge / 12) - fixed_charge / 12 - q' x the
    sum at risk on B; closing = invested x growth. `deaths` has q', each month's rate on the pricing basis.

    The account runs out at the start of the first month whose charges it cannot meet.
    """
    terms, quantities = schedule.product.account, np.array([1.0, amount, premium])
    assert terms is not None
    months, first = len(growth), int(12 * start.elapsed + SAME_TIME)
    paid = quantities @ schedule.streams[0].amounts
    on_death = [stream for stream in schedule.streams if stream.cause == "death"]
    sums = sum((quantities @ stream.amounts for stream in on_death), np.zeros(months + 1))
    opening, invested, running = np.zeros(months + 1), np.zeros(months + 1), np.ones(months + 1, dtype=bool)
    for j in range(first, months):
        funded = opening[j] + paid[j] * (1 - terms.premium_charge)
        benefit = sums[j] + sum(schedule.on_account(stream, funded, amount, j) for stream in on_death)
        left = (
            funded * (1 - terms.fund_charge / 12)
            - terms.fixed_charge / 12
            - deaths[j] * max(benefit - funded, 0)
        )
        if j == first and start.balance is not None:
            left = start.balance
        if left < 0:
            running[j:] = False
            break
        invested[j], opening[j + 1] = left, left * growth[j]
    return Balances(opening, invested, running)
