"""The bonds on offer, as plain arrays. Amounts and prices are for one unit of nominal."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actuarial.assets.bond import FACE, Bond
from actuarial.assets.payments import certain_payments
from actuarial.core.arrays import Floats
from actuarial.core.calendar import HALF_DAY
from actuarial.core.cash_flows import CashFlows, duration_weights
from actuarial.immunization.program import Indices
from actuarial.rates.curve import Curve


@dataclass(frozen=True, eq=False)
class BondMarket:
    """Bond `payers[k]` pays `amounts[k]` at `times[k]`. `prices` include accrued interest."""

    payers: Indices
    times: Floats
    amounts: Floats
    prices: Floats

    @classmethod
    def of(cls, bonds: Sequence[Bond], date: dt.date) -> BondMarket:
        """The bonds' certain flows after `date`, at their market prices."""
        payers, times, amounts, accrued = certain_payments(bonds, date)
        prices = np.array([bond.price for bond in bonds], dtype=np.float64) + accrued
        return cls(payers, times, amounts / FACE, prices / FACE)

    def __len__(self) -> int:
        return len(self.prices)

    def by_bond(self, weights: ArrayLike) -> Floats:
        """Each bond's sum of amount x weight, given a weight for each of `times`."""
        return np.bincount(self.payers, self.amounts * np.asarray(weights), len(self)).astype(np.float64)

    def values(self, curve: Curve) -> Floats:
        """Each bond's present value."""
        return self.by_bond(curve.discount(self.times))

    def durations(self, curve: Curve) -> Floats:
        """Each bond's modified duration; NaN for one with no certain flows."""
        values = self.values(curve)
        return self.by_bond(duration_weights(self.times, curve)) / np.where(values == 0, np.nan, values)

    def spans(self) -> tuple[Floats, Floats]:
        """The times of each bond's first and last flows."""
        firsts, lasts = np.full(len(self), np.inf), np.full(len(self), -np.inf)
        np.minimum.at(firsts, self.payers, self.times)
        np.maximum.at(lasts, self.payers, self.times)
        return firsts, lasts

    def flows(self, nominals: Floats) -> CashFlows:
        """What a portfolio of these nominals pays."""
        held = nominals[self.payers] != 0
        return CashFlows(self.times[held], (self.amounts * nominals[self.payers])[held]).merged()

    def on_paydays(self, flows: CashFlows) -> CashFlows:
        """The flows, with any that lies within half a day of a bond's payment moved to that very time.

        Otherwise a payment typed at 0.0833 years would fall due just before the bond that repays in a month.
        """
        paydays = np.unique(self.times)
        nearest = paydays[np.searchsorted((paydays[:-1] + paydays[1:]) / 2, flows.times)]
        return CashFlows(
            np.where(np.abs(nearest - flows.times) < HALF_DAY, nearest, flows.times), flows.amounts
        )
