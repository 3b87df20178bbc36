"""Dated amounts and their value, duration, convexity and dispersion on a curve."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.arrays import Floats, frozen
from actuarial.core.calendar import SAME_TIME
from actuarial.errors import InputError

if TYPE_CHECKING:
    from actuarial.rates.curve import Curve


def duration_weights(times: Floats, curve: Curve) -> Floats:
    """t v / (1 + i): the money duration of 1 paid at t, for a parallel move of the annual spot rates i."""
    return curve.discount(times) * times / (1 + curve.spot(times))


def convexity_weights(times: Floats, curve: Curve) -> Floats:
    """t (t + 1) v / (1 + i)^2: its money convexity."""
    return duration_weights(times, curve) * (times + 1) / (1 + curve.spot(times))


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Amounts F at times t, in years from the valuation, held in order of time. Signs are kept.

    Below, v is the discount factor, i the annual spot rate for t, and PV = sum F v.
    A measure that divides by PV is NaN where PV is zero.
    """

    times: Floats
    amounts: Floats

    if TYPE_CHECKING:  # Lists may be given, and are held as arrays.

        def __init__(self, times: ArrayLike, amounts: ArrayLike) -> None: ...

    def __post_init__(self) -> None:
        times, amounts = frozen(self.times), frozen(self.amounts)
        if times.ndim != 1 or times.shape != amounts.shape:
            raise InputError(
                "Cash flows have {size} times and {amounts_size} amounts. Give one of each.",
                size=times.size,
                amounts_size=amounts.size,
            )
        if not (np.isfinite(times).all() and np.isfinite(amounts).all()):
            raise InputError(
                "Cash flows hold a time or an amount that is not a number. Fill it in or remove it."
            )
        order = np.argsort(times, kind="stable")
        object.__setattr__(self, "times", frozen(times[order]))
        object.__setattr__(self, "amounts", frozen(amounts[order]))

    def __len__(self) -> int:
        return len(self.times)

    def __add__(self, other: CashFlows) -> CashFlows:
        times = np.concatenate((self.times, other.times))
        return CashFlows(times, np.concatenate((self.amounts, other.amounts))).merged()

    def __sub__(self, other: CashFlows) -> CashFlows:
        return self + other * -1.0

    def __mul__(self, factor: float) -> CashFlows:
        return CashFlows(self.times, self.amounts * factor)

    __rmul__ = __mul__

    def merged(self) -> CashFlows:
        """One amount for each instant, and none that is zero."""
        first = np.flatnonzero(np.diff(self.times, prepend=-np.inf) > SAME_TIME)
        amounts = np.add.reduceat(self.amounts, first) if len(self) else self.amounts
        return CashFlows(self.times[first][amounts != 0], amounts[amounts != 0])

    def after(self, time: float) -> CashFlows:
        """The flows strictly after `time`, with their times counted from it."""
        later = self.times > time + SAME_TIME
        return CashFlows(self.times[later] - time, self.amounts[later])

    def present_values(self, curve: Curve) -> Floats:
        """F v for each flow."""
        return self.amounts * curve.discount(self.times)

    def present_value(self, curve: Curve) -> float:
        """sum F v."""
        return float(self.present_values(curve).sum())

    def money_duration(self, curve: Curve) -> float:
        """sum t F v / (1 + i): -dPV for a parallel move of the annual spot rates."""
        return float(self.amounts @ duration_weights(self.times, curve))

    def money_convexity(self, curve: Curve) -> float:
        """sum t (t + 1) F v / (1 + i)^2: the second derivative of PV for that move."""
        return float(self.amounts @ convexity_weights(self.times, curve))

    def duration(self, curve: Curve) -> float:
        """The modified duration: money duration / PV."""
        return self._per_value(self.money_duration(curve), curve)

    def convexity(self, curve: Curve) -> float:
        """Money convexity / PV."""
        return self._per_value(self.money_convexity(curve), curve)

    def fisher_weil_duration(self, curve: Curve) -> float:
        """sum t F v / PV, in years."""
        return self._per_value(float(self.present_values(curve) @ self.times), curve)

    def dispersion(self, curve: Curve, horizon: float, power: float = 2) -> float:
        """sum |t - horizon|^power F v / PV: M-squared for power 2, M-absolute for power 1."""
        distances = np.abs(self.times - horizon) ** power
        return self._per_value(float(self.present_values(curve) @ distances), curve)

    def _per_value(self, amount: float, curve: Curve) -> float:
        values = self.present_values(curve)
        total = float(values.sum())
        return amount / total if abs(total) > 1e-12 * np.abs(values).sum() else math.nan


NO_FLOWS = CashFlows(np.empty(0), np.empty(0))
