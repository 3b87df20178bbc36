"""A curve's spot rates on a sheet of their own, and the formulas that discount with them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.reports.toolkit import DECIMAL, FACTOR, GENERAL, INTEGER, PERCENT, Column, Sheet
from actuarial.text import Text

YEARS = Text("years")
TERM = Text("Term")
SPOT = Text("Spot rate")
DISCOUNT = Text("Discount factor")
LOG_DISCOUNT = Text("Log of discount")

INTERPOLATION = Text("Rates are annual effective. Discount factors are log-linear between the curve's terms.")


def term_format(terms: ArrayLike) -> str:
    """Round terms show as they are, and a bond's odd ones to four decimals."""
    return GENERAL if np.array_equal(terms, np.round(np.asarray(terms), 2)) else DECIMAL


def add_spot_rates(
    sheet: Sheet, key: str, curve: Curve, times: ArrayLike = (), *, editable: bool = True
) -> None:
    """The table `key`. A curve that has no terms of its own is read off at `times`."""
    if isinstance(curve, SpotCurve):
        terms, rates = curve.terms, curve.rates
    elif isinstance(curve, FlatCurve):
        terms, rates = np.ones(1), np.full(1, curve.rate)
    else:
        terms = np.unique(np.asarray(times, dtype=np.float64))
        rates = curve.spot(terms)
    sheet.table(
        key,
        [
            Column("term", TERM, terms, term_format(terms), unit=YEARS),
            Column("rate", SPOT, rates, PERCENT, editable=editable, between=(-0.99, 0.99)),
            Column("log", LOG_DISCOUNT, "-[term]*LN(1+[rate])", FACTOR),
            Column(
                "force",
                Text("Forward force up to this term"),
                "([log-1]-[log])/([term]-[term-1])",
                PERCENT,
                first="-[log]/[term]",
            ),
        ],
    )


def spot_columns(key: str, name: str = "spot") -> list[Column]:
    """Columns that end with `name`, the spot rate for a row's time [t] on the table `key`.

    Beyond the last term, the last forward rate goes on.
    """
    row, log = f"[{name}_row]", f"[{name}_log]"
    return [
        Column(
            f"{name}_row",
            Text("Row of the curve"),
            f"IF([t]<[{key}.term@0],1,MIN(MATCH([t],[{key}.term:],1)+1,ROWS([{key}.term:])))",
            INTEGER,
        ),
        Column(
            f"{name}_log",
            LOG_DISCOUNT,
            f"INDEX([{key}.log:],{row})+(INDEX([{key}.term:],{row})-[t])*INDEX([{key}.force:],{row})",
            FACTOR,
        ),
        Column(name, SPOT, f"IF([t]>0,EXP(-{log}/[t])-1,[{key}.rate@0])", PERCENT),
    ]
