"""The most that can be lost when the instantaneous forward rates move within stated limits."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from actuarial.core.cash_flows import CashFlows
from actuarial.immunization.measures import dispersion, ria, share
from actuarial.rates.curve import Curve


@dataclass(frozen=True)
class LossBound:
    """A worst loss, as a share of the assets' value: `dispersion_loss` + `gap_loss`. NaN where none holds.

    The classical bounds assume that durations are matched. `gap_loss` is what the actual mismatch adds.
    """

    measure: float
    dispersion_loss: float
    gap_loss: float

    @property
    def loss(self) -> float:
        """The whole bound."""
        return self.dispersion_loss + self.gap_loss


def loss_bounds(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, horizon: float, shock: float, twist: float
) -> dict[str, LossBound]:
    """Bounds for moves of the forward rates of at most `shock`, whose slope is at most `twist` a year.

    The first three are exact bounds on the assets' value at the horizon, and need receipts of one sign:
    twist M^2 / 2 (Fong and Vasicek), shock M^A (Nawalkha and Chambers), and shock M^A / 2 for moves that
    also stay in a band as wide as `shock` (Balbas and Ibanez).

    The others bound the surplus to first order: twist M^2 / 2 on |F - L|; the same on F - L where the
    assets straddle every date at least as widely as the liabilities; and shock x the amount's RIA.
    """
    spread = dispersion(receipts, liabilities, curve, horizon)
    value = receipts.present_value(curve)
    net = receipts - liabilities

    def gap_loss(flows: CashFlows) -> float:
        return shock * abs(share(float(flows.present_values(curve) @ (flows.times - horizon)), value))

    def bound(measure: float, factor: float, gap: float, holds: bool = True) -> LossBound:
        if not (holds and value > 0):
            return LossBound(measure, math.nan, math.nan)
        return LossBound(measure, factor * measure, gap)

    long_only = bool((receipts.merged().amounts > 0).all())
    straddled = _straddles(net, curve, horizon, value)
    return {
        "m_squared": bound(spread.m_squared_assets, twist / 2, gap_loss(receipts), long_only),
        "m_absolute": bound(spread.m_absolute_assets, shock, 0.0, long_only),
        "n": bound(spread.m_absolute_assets, shock / 2, gap_loss(receipts), long_only),
        "m_squared_gaps": bound(spread.m_squared_gaps, twist / 2, gap_loss(net)),
        "m_squared_net": bound(spread.m_squared_net, twist / 2, gap_loss(net), straddled),
        "ria": bound(ria(receipts, liabilities, curve, "amount"), shock, 0.0),
    }


def _straddles(net: CashFlows, curve: Curve, horizon: float, value: float) -> bool:
    """Whether sum |t - s| (F - L) v, over the flows beyond s as seen from the horizon, is never negative."""
    for side in (-1, 1):
        distances = side * (net.times - horizon)
        order = np.argsort(-distances)[: np.count_nonzero(distances > 0)]
        steps = -np.diff(distances[order], append=0.0)
        moments = np.cumsum(np.cumsum(net.present_values(curve)[order]) * steps)
        if (moments < -1e-5 * value).any():  # Amounts are printed to the cent, so allow for rounding.
            return False
    return True
