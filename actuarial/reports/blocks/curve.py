"""A curve as a table of spot rates, and the formulas that read it at any time.

    add_curve(sheet, "curve", *spot_rates(curve, times))
    other_sheet.table("values", [Column("t", TIME, times), *discount_columns("curve")])

A `time` is a formula's term, such as "[t]", in years. A book may hold several curves, each under its own key.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.reports.blocks.labels import DISCOUNT, SPOT, TERM, YEARS
from actuarial.reports.toolkit import DECIMAL, FACTOR, FINE_PERCENT, GENERAL, INTEGER, Column, Sheet
from actuarial.text import Text

INTERPOLATION = Text("Rates are annual effective. Discount factors are log-linear between the curve's terms.")
CURVE_ROW = Text("Row of the curve")


def term_format(terms: ArrayLike) -> str:
    """Round terms show as they are, and a bond's odd ones to four decimals."""
    return GENERAL if np.array_equal(terms, np.round(np.asarray(terms), 2)) else DECIMAL


def spot_rates(curve: Curve, times: ArrayLike = ()) -> tuple[Floats, Floats]:
    """The terms and rates that stand for a curve. One with no terms of its own is exact at `times` only."""
    if isinstance(curve, SpotCurve):
        return curve.terms, curve.rates
    if isinstance(curve, FlatCurve):
        return np.ones(1), np.full(1, curve.rate)
    terms = np.unique(np.asarray(times, dtype=np.float64))
    terms = terms[terms > SAME_TIME]
    if not terms.size:
        terms = np.full(1, min(1.0, curve.last_term))
    return terms, curve.spot(terms)


def add_curve(
    sheet: Sheet,
    key: str,
    terms: Floats,
    rates: Floats | str,
    *,
    editable: bool = True,
    between: tuple[float, float] | None = (-0.99, 0.99),
    when: str | None = None,
) -> None:
    """The table `key`, with the columns term, from, rate, v and forward.

    `rates` may be the name of an input that holds a flat rate. Unless the condition `when` holds, v and
    forward are blank.
    """

    def guarded(formula: str) -> str:
        return f'IF({when},{formula},"")' if when else formula

    editable, format = editable and not isinstance(rates, str), term_format(terms)
    sheet.table(
        key,
        [
            Column("term", TERM, terms, format, unit=YEARS),
            Column("from", Text("From"), "[term-1]", format, first="0", unit=YEARS),
            Column("rate", SPOT, rates, FINE_PERCENT, editable=editable, between=between),
            Column("v", DISCOUNT, guarded(discount_factor("[rate]", "[term]")), FACTOR),
            Column(
                "forward",
                Text("Forward rate"),
                guarded("([v-1]/[v])^(1/([term]-[from]))-1"),
                FINE_PERCENT,
                first=guarded("[rate]"),
                note=Text("The constant rate from the previous term to this one."),
            ),
        ],
    )


def discount_factor(rate: str, time: str = "[t]") -> str:
    """v = (1 + i)^-t, at an annual effective rate."""
    return f"(1+{rate})^-{time}"


def curve_row(key: str, time: str = "[t]") -> str:
    """The row of the curve whose forward rate is in force at that time. The last one goes on for ever."""
    return f"MATCH({time},[{key}.from:],1)"


def curve_discount(key: str, row: str, time: str = "[t]") -> str:
    """v at that time, from the cell that holds its `curve_row`: log-linear between the curve's terms."""
    v, forward, term = (f"INDEX([{key}.{column}:],{row})" for column in ("v", "forward", "term"))
    return f"{v}*(1+{forward})^({term}-{time})"


def discount_columns(
    key: str, time: str = "[t]", *, prefix: str = "", expect: Iterable[float] | None = None
) -> list[Column]:
    """Each row's curve_row, v and spot on the curve `key`, with `prefix` before those three keys.

    `expect` is the engine's discount factors.
    """
    row, v = f"{prefix}curve_row", f"{prefix}v"
    spot = f"IF({time}>0,[{v}]^(-1/{time})-1,[{key}.rate@0])"
    return [
        Column(row, CURVE_ROW, curve_row(key, time), INTEGER),
        Column(v, DISCOUNT, curve_discount(key, f"[{row}]", time), FACTOR, expect=expect),
        Column(f"{prefix}spot", SPOT, spot, FINE_PERCENT),
    ]
