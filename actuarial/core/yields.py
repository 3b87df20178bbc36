"""The one flat rate at which dated amounts have a given value.

The search is written out because importing scipy's would add half to the time that `price` takes to start.
"""

from __future__ import annotations

import math
from typing import NamedTuple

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
    times, amounts = np.concatenate(([0.0], times)), np.concatenate(([-value], amounts))
    receipts, payments = amounts > 0, amounts < 0
    if not (receipts.any() and payments.any() and np.isfinite(amounts).all()):
        return math.nan

    received, paid = (_Side(times[side], np.log(np.abs(amounts[side]))) for side in (receipts, payments))

    # Where one side is all paid before the other begins, there is at most one root (Descartes' rule of signs).
    apart = paid.times.max() <= received.times.min() or received.times.max() <= paid.times.min()
    forces = np.array(between) if apart else np.linspace(*between, _FORCES_TRIED)
    above = received.log_value(forces[:, None]) > paid.log_value(forces[:, None])
    crossings = np.flatnonzero(above[1:] != above[:-1])
    if len(crossings) != 1:
        return math.nan
    (low, high), starts_above = forces[crossings[0] : crossings[0] + 2].tolist(), above[crossings[0]]
    force = (low + high) / 2
    for _ in range(_MOST_STEPS):
        (value_in, time_in), (value_out, time_out) = (
            received.log_value_and_time(force),
            paid.log_value_and_time(force),
        )
        low, high = (force, high) if (value_in > value_out) == starts_above else (low, force)
        step = (value_in - value_out) / (time_in - time_out) if time_in != time_out else math.inf
        if abs(step) < 1e-12:
            return force + step
        force = force + step if low < force + step < high else (low + high) / 2
    return force


class _Side(NamedTuple):
    """The receipts, or the payments. They are held as logarithms, so that nothing overflows."""

    times: Floats
    log_amounts: Floats

    def log_value(self, force: float | Floats) -> Floats:
        return np.logaddexp.reduce(self.log_amounts - force * self.times, axis=-1)

    def log_value_and_time(self, force: float) -> tuple[float, float]:
        """ln PV, and the mean time, which is minus its slope."""
        exponents = self.log_amounts - force * self.times
        log_value = float(np.logaddexp.reduce(exponents))
        return log_value, float(np.exp(exponents - log_value) @ self.times)
