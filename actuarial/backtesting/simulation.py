"""Made-up histories: a level, a slope and a curvature that wander about their means."""

from __future__ import annotations

import datetime as dt
from itertools import accumulate

import numpy as np

from actuarial.backtesting.history import History
from actuarial.core.calendar import add_months
from actuarial.text import Text

FIRST_DAY = dt.date(2005, 12, 31)
TERMS = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30])
DECAY = 2.0
"""Nelson and Siegel's time constant, in years."""
MEANS = np.array([0.04, -0.015, 0.0])
REVERSIONS = np.array([0.12, 0.35, 0.8])
"""A year, for level, slope and curvature."""
VOLATILITIES = np.array([0.006, 0.008, 0.015])


def simulate_history(years: int = 20, seed: int = 1) -> History:
    """A curve for every day, from three independent Ornstein-Uhlenbeck factors with Nelson-Siegel loadings.

    The same seed gives the same history, and a longer one begins with the shorter.
    """
    days = (add_months(FIRST_DAY, 12 * years) - FIRST_DAY).days + 1
    kept = np.exp(-REVERSIONS / 365.25)
    # Of numpy's generators, only RandomState guarantees the same numbers in every version.
    shocks = np.random.RandomState(seed).standard_normal((days, 3))
    shocks *= VOLATILITIES * np.sqrt((1 - kept**2) / (2 * REVERSIONS))
    factors = MEANS + np.array(list(accumulate(shocks, lambda last, shock: kept * last + shock)))
    slope = -np.expm1(-TERMS / DECAY) * DECAY / TERMS
    loadings = np.array([np.ones_like(TERMS), slope, slope - np.exp(-TERMS / DECAY)])
    dates = tuple(FIRST_DAY + dt.timedelta(days=day) for day in range(days))
    name = Text("simulated (seed {seed})", seed=seed)
    return History(dates, TERMS, np.expm1(factors @ loadings), name, simulated=True)
