"""The bonds on offer, as plain arrays. Amounts and prices are for one unit of nominal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actuarial.arrays import Floats
from actuarial.cashflows.amounts import CashFlows
from actuarial.immunization.program import Indices


@dataclass(frozen=True, eq=False)
class Market:
    """Bond `payers[k]` pays `amounts[k]` at `times[k]`. `prices` include accrued interest."""

    payers: Indices
    times: Floats
    amounts: Floats
    prices: Floats

    @classmethod
    def of(cls, flows: Sequence[CashFlows], prices: ArrayLike, per: float = 1.0) -> Market:
        """From each bond's flows and price, both for `per` of nominal."""
        return cls(
            np.repeat(np.arange(len(flows)), [len(bond) for bond in flows]),
            np.concatenate([bond.times for bond in flows]),
            np.concatenate([bond.amounts for bond in flows]) / per,
            np.asarray(prices, dtype=np.float64) / per,
        )

    def __len__(self) -> int:
        return len(self.prices)

    def by_bond(self, weights: ArrayLike) -> Floats:
        """Each bond's sum of amount x weight, given a weight for each of `times`."""
        return np.bincount(self.payers, self.amounts * np.asarray(weights), len(self)).astype(np.float64)

    def flows(self, nominals: Floats) -> CashFlows:
        """What a portfolio of these nominals pays."""
        held = nominals[self.payers] != 0
        return CashFlows(self.times[held], (self.amounts * nominals[self.payers])[held]).merged()
