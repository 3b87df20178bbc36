"""Flows discounted on a curve: their weights, as in `core.cash_flows`, and the measures summed from them.

`add_values` gives each row of the table `flows` a row of the table `values`. Below, `amounts` is a range with
as many rows, or a sum of such ranges. Durations and convexities are for a parallel move of the spot rates i.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from actuarial.core.cash_flows import CashFlows
from actuarial.core.quantities import QUANTITIES
from actuarial.rates.curve import Curve
from actuarial.reports.blocks.curve import discount_columns, discount_factor
from actuarial.reports.blocks.labels import CONVEXITY, DISCOUNT, NUMBER, PRESENT_VALUE, SPOT, TIME, YEARS
from actuarial.reports.toolkit import DECIMAL, FACTOR, FINE_PERCENT, INTEGER, Book, Column, Sheet
from actuarial.text import Text


def duration_factor(time: str, growth: str) -> str:
    """t / (1 + i): a flow's money duration over its present value. `growth` is 1 + i.

    Both are single terms, cells or ranges, in brackets if need be.
    """
    return f"{time}/{growth}"


def convexity_factor(time: str, growth: str) -> str:
    """t (t + 1) / (1 + i)^2: a flow's money convexity over its present value."""
    return f"{time}*({time}+1)/{growth}^2"


def weight_columns(time: str = "[t]") -> list[Column]:
    """duration_weight and convexity_weight, for a table that has the columns v and spot."""
    return [
        Column(
            "duration_weight",
            Text("Duration weight"),
            f"[v]*{duration_factor(time, '(1+[spot])')}",
            FACTOR,
            note=Text("v t / (1 + i): what 1 on this date adds to the money duration."),
        ),
        Column(
            "convexity_weight",
            Text("Convexity weight"),
            f"[v]*{convexity_factor(time, '(1+[spot])')}",
            FACTOR,
            note=Text("v t (t + 1) / (1 + i)^2: what 1 on this date adds to the money convexity."),
        ),
    ]


def add_values(
    book: Book,
    columns: Sequence[Column],
    *,
    rows: int,
    shift: str | None = None,
    expect: Iterable[float] | None = None,
) -> Sheet:
    """The Values sheet: each flow's t, v, spot and weights on the table `curve`, and then the report's `columns`.

    `shift` names an input that is added to every spot rate. `expect` is the engine's discount factors.
    """
    discounting = discount_columns("curve", prefix="base_" if shift else "", expect=expect)
    if shift:
        before, after = Text("On the curve"), Text("With the shift")
        discounting = [
            *(replace(column, group=before) for column in discounting),
            Column("spot", SPOT, f"[base_spot]+{shift}", FINE_PERCENT, group=after),
            Column("v", DISCOUNT, discount_factor("[spot]"), FACTOR, group=after),
        ]
    time = Column("t", TIME, "[flows.t]", DECIMAL, unit=YEARS)
    sheet = book.sheet(Text("Values"), Text("Each flow discounted on the curve."))
    sheet.table("values", [time, *discounting, *weight_columns(), *columns], rows=rows)
    return sheet


def present_value(amounts: str) -> str:
    """The sum of F v."""
    return f"SUMPRODUCT({amounts},[values.v:])"


def money_measure(measure: Literal["duration", "convexity"], amounts: str) -> str:
    """The money duration or money convexity."""
    return f"SUMPRODUCT({amounts},[values.{measure}_weight:])"


def per_value(measure: Literal["duration", "convexity"], amounts: str, value: str) -> str:
    """The modified duration or the convexity: the money measure over `value`, and blank if that is zero."""
    return f'IF({value}=0,"",{money_measure(measure, amounts)}/{value})'


class MeasuredFlows(NamedTuple):
    """A row of a table of measures. Its figures must be those of the engine's `flows`, if these are given."""

    label: Text
    amounts: str
    flows: CashFlows | None = None
    value: str | None = None
    """A formula that stands in for the present value of the amounts."""


def measure_columns(rows: Sequence[MeasuredFlows], curve: Curve, duration: Text) -> list[Column]:
    """Each row's present value, modified duration (labelled `duration`) and convexity."""

    def column(
        key: str, label: Text, each: list[str], measure: Callable[[CashFlows, Curve], float]
    ) -> Column:
        expect = [None if row.flows is None else measure(row.flows, curve) for row in rows]
        return Column(key, label, "0", QUANTITIES[key].format.cell, each=each, expect=expect)

    values = [row.value or present_value(row.amounts) for row in rows]
    durations = [per_value("duration", row.amounts, "[pv]") for row in rows]
    convexities = [per_value("convexity", row.amounts, "[pv]") for row in rows]
    return [
        Column("name", Text("Flows"), [row.label for row in rows]),
        column("pv", PRESENT_VALUE, values, CashFlows.present_value),
        column("duration", duration, durations, CashFlows.duration),
        column("convexity", CONVEXITY, convexities, CashFlows.convexity),
    ]


def period_total(key: str, label: Text, table: str, by: str, **options: Any) -> Column:
    """For a table of periods: the sum of `table.key` where `table.by` is from the [edge] above to before this one."""
    amounts, place = f"[{table}.{key}:]", f"[{table}.{by}:]"
    formula = f'SUMIFS({amounts},{place},">="&[edge-1],{place},"<"&[edge])'
    return Column(key, label, formula, first=f'SUMIFS({amounts},{place},"<"&[edge])', **options)


def key_term_columns(group: Text, *, step: bool = False) -> list[Column]:
    """For the table `values`: how each flow is shared between two rows of the table `keys`, by their [t].

    The share falls in a straight line from one key term to the next or, with `step`, goes to the nearer.
    """
    below, above = "INDEX([keys.t:],[key])", "INDEX([keys.t:],[key]+1)"
    share = f"MIN(1,({above}-[t])/({above}-{below}))"
    if step:
        share = f"IF([t]-{below}<={above}-[t]+rounding,1,0)"
    note = Text(
        "The share of a change at that key term that reaches this flow. The next key term has the rest."
    )
    return [
        Column("key", NUMBER, "IFERROR(MATCH([t],[keys.t:],1),1)", INTEGER, group=group),
        Column(
            "key_share",
            Text("Weight"),
            f"IF([key]<ROWS([keys.t:]),{share},1)",
            DECIMAL,
            group=group,
            note=note,
        ),
    ]


KEY_TERM_SHARES = "(([values.key:]=[n])*[values.key_share:]+([values.key:]=[n]-1)*(1-[values.key_share:]))"
"""The share that reaches each flow of a change at the key term whose number is this row's [n]."""
