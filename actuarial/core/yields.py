"""The one flat rate at which dated amounts have a given value.

The search is written out because importing scipy's would add half to the time that `price` takes to start.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows

_ANY_FORCE = (-500.0, 500.0)
_FORCES_TRIED = 2000
_MOST_STEPS = 200


def value_at(flows: CashFlows, rate: float) -> float:
    """sum F (1 + rate)^-t."""
    return float(flows.amounts @ (1 + rate) ** -flows.times)


def internal_rate(
    times: Floats, amounts: Floats, value: float = 0.0, *, between: tuple[float, float] | None = None
) -> float:
    """The annual effective i with sum F (1 + i)^-t = value. NaN where there is none, or more than one.

    Only rates `between` those limits count. Give them for amounts of mixed sign, whose far roots mean nothing.
    """
    forces = _ANY_FORCE if between is None else (math.log1p(between[0]), math.log1p(between[1]))
    return math.expm1(force_of_interest(times, amounts, value, forces))


def force_of_interest(
    times: Floats, amounts: Floats, value: float, between: tuple[float, float] = _ANY_FORCE
) -> float:
    """`internal_rate` as a force, ln(1 + i): by Newton's method on ln(PV of receipts / PV of payments)."""
    times, amounts = np.append(0.0, times), np.append(-value, amounts)
    receipts, payments = amounts > 0, amounts < 0
    if not (receipts.any() and payments.any() and np.isfinite(amounts).all()):
        return math.nan

    def excess_and_slope(force: Any) -> tuple[Any, Any]:
        received, receipt_time = _log_value(times[receipts], amounts[receipts], force)
        paid, payment_time = _log_value(times[payments], -amounts[payments], force)
        return received - paid, payment_time - receipt_time

    # Where one side is all paid before the other begins, there is at most one root (Descartes' rule of signs).
    apart = times[payments].max() <= times[receipts].min() or times[receipts].max() <= times[payments].min()
    forces = np.linspace(*between, 2 if apart else _FORCES_TRIED)
    above = excess_and_slope(forces)[0] > 0
    crossings = np.flatnonzero(above[1:] != above[:-1])
    if len(crossings) != 1:
        return math.nan
    (low, high), starts_above = forces[crossings[0] : crossings[0] + 2], above[crossings[0]]
    force = (low + high) / 2
    for _ in range(_MOST_STEPS):
        excess, slope = excess_and_slope(force)
        low, high = (force, high) if (excess > 0) == starts_above else (low, force)
        step = -excess / slope if slope else math.inf
        if abs(step) < 1e-12:
            return float(force + step)
        force = force + step if low < force + step < high else (low + high) / 2
    return float(force)


def _log_value(times: Floats, amounts: Floats, force: Any) -> tuple[Any, Any]:
    """ln PV of positive amounts, and their mean time, at each force. In logs, so that nothing overflows."""
    exponents = np.log(amounts) - np.multiply.outer(force, times)
    largest = exponents.max(axis=-1, keepdims=True)
    values = np.exp(exponents - largest)
    total = values.sum(axis=-1)
    return largest[..., 0] + np.log(total), values @ times / total
