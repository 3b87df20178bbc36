"""The one flat rate at which flows have a given value."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq

from actuarial.core.cash_flows import CashFlows

_SEARCHES = (np.linspace(-0.2, 0.5, 701), np.linspace(-0.8, 0.99, 180))


def value_at(flows: CashFlows, rate: float) -> float:
    """sum F (1 + rate)^-t."""
    return float(flows.amounts @ (1 + rate) ** -flows.times)


def internal_rate(flows: CashFlows, value: float) -> float:
    """The annual effective i with sum F (1 + i)^-t = value; NaN where there is none, or more than one.

    Rates from -20% to 50% are tried first: far outside them, flows of mixed sign have roots that mean nothing.
    """
    if not len(flows.after(0.0)):
        return math.nan
    for rates in _SEARCHES:
        above = np.array([value_at(flows, rate) > value for rate in rates])
        crossings = np.flatnonzero(above[1:] != above[:-1])
        if crossings.size == 1:
            low, high = rates[crossings[0]], rates[crossings[0] + 1]
            return float(brentq(lambda rate: value_at(flows, rate) - value, low, high, xtol=1e-15))
        if crossings.size:
            break
    return math.nan
