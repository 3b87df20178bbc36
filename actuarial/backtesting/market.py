"""The bonds on offer through a history, listed by the user or generated. All are priced on the curve."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.assets.bond import FACE, Bond
from actuarial.backtesting.history import CurveTimeline
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME

COUPON_STEP = 0.00125
HIGHEST_COUPON = 0.5


@dataclass(frozen=True, eq=False)
class HistoricalMarket:
    """A row for each bond: its payments for 1 of nominal on a timeline's clock, padded with zero amounts.

    A bond is on offer from `offered`, when it has been issued and the curve reaches its maturity.
    """

    ids: np.ndarray
    offered: Floats
    times: Floats
    amounts: Floats

    @classmethod
    def of(cls, bonds: Sequence[Bond], timeline: CurveTimeline) -> HistoricalMarket:
        """The bonds that mature after the start. One with no issue date has always been there."""
        bonds = [bond for bond in bonds if bond.maturity > timeline.start]
        payments = [bond.payments(max(timeline.start, bond.issue_date or timeline.start)) for bond in bonds]
        times = np.zeros((len(bonds), max(map(len, payments), default=1)))
        amounts = np.zeros_like(times)
        for row, paid in enumerate(payments):
            times[row, : len(paid)] = timeline.times_of([day for day, _ in paid])
            amounts[row, : len(paid)] = [amount / FACE for _, amount in paid]
        issued = timeline.times_of([bond.issue_date or timeline.start for bond in bonds])
        offered = np.maximum(issued, times.max(axis=1) - timeline.last_term)
        return cls(np.array([bond.id for bond in bonds], dtype=object), offered, times, amounts)

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: np.ndarray | list[int]) -> HistoricalMarket:
        return HistoricalMarket(self.ids[rows], self.offered[rows], self.times[rows], self.amounts[rows])

    def __add__(self, other: HistoricalMarket) -> HistoricalMarket:
        width = max(self.times.shape[1], other.times.shape[1])

        def stacked(*blocks: Floats) -> Floats:
            return np.vstack([np.pad(block, ((0, 0), (0, width - block.shape[1]))) for block in blocks])

        return HistoricalMarket(
            np.append(self.ids, other.ids),
            np.append(self.offered, other.offered),
            stacked(self.times, other.times),
            stacked(self.amounts, other.amounts),
        )

    @property
    def maturities(self) -> Floats:
        """The time of each bond's last payment."""
        return self.times.max(axis=1)

    def during(self, start: float, end: float) -> HistoricalMarket:
        """The bonds on offer at some time in that period."""
        return self[(self.offered < end) & (self.maturities > start + SAME_TIME)]

    def on_offer(self, time: float) -> np.ndarray:
        """The rows of the bonds that can be bought at that time."""
        return np.flatnonzero((self.offered <= time + SAME_TIME) & (self.maturities > time + SAME_TIME))

    def left(self, rows: np.ndarray, time: float) -> tuple[Floats, Floats]:
        """The terms and amounts of these bonds' payments after that time; zeros in place of the others."""
        terms = self.times[rows] - time
        later = terms > SAME_TIME
        return terms * later, self.amounts[rows] * later

    def paid(self, time: float) -> Floats:
        """What each bond pays at that time."""
        return (self.amounts * (np.abs(self.times - time) <= SAME_TIME)).sum(axis=1)


def generated_market(timeline: CurveTimeline, *, tenor: float, first: float, step: float) -> HistoricalMarket:
    """Bonds that mature at `first` and each `step` years after, each issued `tenor` years before it does."""
    tenor = min(tenor, timeline.last_term)
    maturities = np.arange(first, timeline.end + tenor + SAME_TIME, step)
    return HistoricalMarket.of(
        [par_bond(timeline, time - tenor, timeline.date(time)) for time in maturities], timeline
    )


def par_bond(timeline: CurveTimeline, issue: float, maturity: dt.date) -> Bond:
    """A bond whose yearly coupon is the par rate of its issue day, to an eighth of a point and at least 0.

    One issued before the start takes the start's curve.
    """
    term = min(timeline.time(maturity) - issue, timeline.last_term)
    terms = term - np.arange(math.ceil(term - SAME_TIME))
    discounts = timeline.curve(max(issue, 0.0)).discount(terms)
    par = (1 - discounts[0]) / (discounts @ np.minimum(terms, 1.0))
    coupon = float(np.clip(COUPON_STEP * np.round(par / COUPON_STEP), 0.0, HIGHEST_COUPON)) + 0.0
    return Bond(f"{coupon:.3%} {maturity}", coupon, maturity, issue_date=timeline.date(issue))


def invested(wealth: float, weights: Floats, held: Floats, dealing_cost: float) -> float:
    """What is left to invest once the dealing is paid for: the X that solves X = W - c sum |w X - held|.

    It is 0 where the dealing would take everything.
    """
    if not dealing_cost:
        return max(wealth, 0.0)
    left = wealth  # X + c sum |w X - held| is convex, so Newton's method falls to its largest root.
    for _ in range(len(weights) + 2):
        trades = weights * left - held
        excess = left + dealing_cost * np.abs(trades).sum() - wealth
        slope = 1 + dealing_cost * (np.sign(trades) @ weights)
        if excess <= 1e-14 * abs(wealth):
            break
        left = left - excess / slope if slope > 0 else 0.0
        if left <= 0:
            break
    return max(float(left), 0.0)
