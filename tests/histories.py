"""Made-up curve histories and bond lists for the back-test's tests."""

import numpy as np
import pandas as pd

from actuarial.backtesting.simulation import simulate_history

TERMS = {"3M": 0.25, "1Y": 1.0, "5Y": 5.0, "10Y": 10.0, "30Y": 30.0}


def level(rates, start="2010-12-31", end="2014-12-31", freq="ME", terms=TERMS):
    """Flat curves, at one rate or at a function of the dates."""
    dates = pd.date_range(start, end, freq=freq)
    values = rates(dates) if callable(rates) else np.full(len(dates), rates)
    return pd.DataFrame({"date": dates.date, **dict.fromkeys(terms, values)})


def moving(years=5, seed=3, freq="ME"):
    """Simulated curves from 2005-12-31, as a user's own table."""
    frame = simulate_history(years, seed).to_frame().drop(columns="curve")
    dates = pd.DatetimeIndex(frame["date"])
    return frame[dates.isin(pd.date_range(dates[0], dates[-1], freq=freq))].reset_index(drop=True)


def bonds(*rows):
    """A bonds table from (id, coupon, maturity, issue date, frequency)."""
    return pd.DataFrame(rows, columns=["id", "coupon", "maturity", "issue_date", "frequency"])


def odd_bonds():
    """Bonds on awkward dates, some issued during the moving history and some due just after a half-year."""
    return bonds(
        ("A", 0.04, "2007-01-20", "2001-01-20", 1),
        ("B", 0.0, "2007-09-03", "2004-09-03", 1),
        ("C", 0.055, "2008-01-31", "1998-01-31", 2),
        ("D", 0.03, "2009-04-11", "2006-04-11", 1),
        ("E", 0.02, "2011-02-28", "2003-02-28", 4),
        ("F", 0.045, "2013-10-15", "2003-10-15", 1),
        ("G", 0.05, "2017-05-07", "2007-05-07", 2),
        ("H", 0.035, "2025-08-29", "1995-08-29", 1),
    )
