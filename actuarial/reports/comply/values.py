"""Present values, durations, convexities and RIA, flow by flow."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from actuarial.core.calendar import HALF_DAY
from actuarial.core.cash_flows import CashFlows
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.duration import convexity_range
from actuarial.reports.comply.inputs import ASSETS, BACKED, CAUSES, LIABILITIES, PREMIUMS, flow_times
from actuarial.reports.comply.live import (
    CONVEXITY,
    DISCOUNT,
    DURATION,
    FINE,
    MARGIN,
    NUMBER,
    PAYMENTS,
    RECEIPTS,
    TERM,
    TIME,
    VALUE,
    VERDICT,
    YEARS,
    Live,
    check_tolerance,
    noise,
    none_fails,
    row_to_show,
    verdict_column,
)
from actuarial.reports.toolkit import DECIMAL, FACTOR, INTEGER, MONEY, Book, Column, Sheet
from actuarial.text import Text


def sides(result: Compliance) -> tuple[str, str]:
    """A row's receipts and payments, as formulas over the Flows sheet."""
    if result.settings.readings["premiums"] == "netted":
        return "[flow.assets]", "[flow.owed]-[flow.premiums]"
    return "[flow.assets]+[flow.premiums]", "[flow.owed]"


def add(book: Book, result: Compliance) -> dict[str, Live]:
    """The Values sheet, and the verdicts on value, duration, convexity, surplus and RIA."""
    purpose = Text("Each flow on the market curve.")
    columns = [*_discounting(result), *_running_balances(result), *_key_term_weights(result)]
    book.sheet(Text("Values"), purpose).table("val", columns, rows=len(flow_times(result)))
    ranged = not math.isnan(convexity_range(result.settings)[1])
    return {
        "value": Live("pv_assets", "pv_liabilities"),
        "duration": Live("duration_assets/duration_liabilities", "1-duration_band", "1+duration_band"),
        "convexity": Live(
            "convexity_assets/convexity_liabilities",
            *(("1-convexity_band", "1+convexity_band") if ranged else ("1", None)),
        ),
        "surplus": Live("1-pv_liabilities/pv_assets", "min_surplus", passes="[margin]>=-rounding"),
        "ria": Live("ria_surplus_ratio", maximum="ria_months/months_a_year"),
        "surrender": Live("surrender_value", maximum="SUMPRODUCT([flow.assets:],[val.v:])"),
        **_initial_period(book, result),
    }


def _discounting(result: Compliance) -> list[Column]:
    receipts, payments = sides(result)
    weights = Text("Weights")
    return [
        Column("t", TIME, "[flow.t]", TERM, unit=YEARS),
        Column("k", Text("Row of the curve"), "MATCH([t],[curve.from:],1)", INTEGER),
        Column(
            "v",
            DISCOUNT,
            "INDEX([curve.v:],[k])*(1+INDEX([curve.forward:],[k]))^(INDEX([curve.t:],[k])-[t])",
            FACTOR,
            expect=result.curve.discount(flow_times(result)),
        ),
        Column("spot", Text("Spot rate"), "IF([t]>0,[v]^(-1/[t])-1,0)", FINE),
        Column(
            "dw",
            Text("For duration"),
            "[v]*[t]/(1+[spot])",
            DECIMAL,
            group=weights,
            note=Text("v t / (1 + i), with i the spot rate."),
        ),
        Column(
            "cw",
            Text("For convexity"),
            "[dw]*([t]+1)/(1+[spot])",
            DECIMAL,
            group=weights,
            note="v t (t + 1) / (1 + i)^2",
        ),
        Column("rec", RECEIPTS, receipts),
        Column("pay", PAYMENTS, payments + ("-[flow.backed]" if len(result.equity_backed) else "")),
    ]


def _running_balances(result: Compliance) -> list[Column]:
    group = Text("Cumulative present value")
    scaled = "([rec]-[pay]*IF(pv_liabilities>0,pv_assets/pv_liabilities,0))*[v]"
    end = np.concatenate((result.receipts.times, result.payments.times)).max(initial=0.0)
    ended = ["0" if time >= end - 1e-9 else None for time in flow_times(result)]
    return [
        Column("net", Text("Net"), "[net-1]+([rec]-[pay])*[v]", first="([rec]-[pay])*[v]", group=group),
        Column(
            "scaled",
            Text("Net, scaled"),
            f"[scaled-1]+{scaled}",
            first=scaled,
            group=group,
            note=Text("With the payments scaled to the value of the receipts."),
        ),
        Column("span", Text("Until the next"), "[t+1]-[t]", TERM, each=ended, last="0", unit=YEARS),
    ]


def _key_term_weights(result: Compliance) -> list[Column]:
    if not result.key_terms:
        return []
    fade = "MIN(1,(INDEX([key.next:],[j])-[t])/(INDEX([key.next:],[j])-INDEX([key.t:],[j])))"
    if result.settings.readings["shape"] == "step":
        fade = "IF([t]-INDEX([key.t:],[j])<=INDEX([key.next:],[j])-[t]+rounding,1,0)"
    group = Text("Key term before")
    note = Text(
        "The share of a change at that key term that reaches this flow. The next key term has the rest."
    )
    return [
        Column("j", NUMBER, "IFERROR(MATCH([t],[key.t:],1),1)", INTEGER, group=group),
        Column("w", Text("Weight"), f"IF([j]<ROWS([key.t:]),{fade},1)", DECIMAL, group=group, note=note),
    ]


def _initial_period(book: Book, result: Compliance) -> dict[str, Live]:
    matching = result.duration_matching
    if not matching or matching.periods.empty:
        return {}
    periods = matching.periods
    ends = periods["end"].to_numpy()
    unit = Text("Year") if result.settings.readings["matched-period"] == "year" else Text("Month")

    def within(key: str, label: Text, expect: pd.Series) -> Column:
        formula = f'SUMIFS([val.{key}:],[val.t:],">="&[edge-1],[val.t:],"<"&[edge])'
        return Column(key, label, formula, first=f'SUMIF([val.t:],"<"&[edge],[val.{key}:])', expect=expect)

    scaled = "[pay]*pv_assets/pv_liabilities"
    purpose = Text("Receipts in proportion to payments.")
    sheet = book.sheet(Text("Initial period"), purpose)
    sheet.table(
        "period",
        [
            Column("n", unit, range(1, len(ends) + 1), INTEGER),
            Column("edge", Text("Until"), ends + HALF_DAY, TERM, unit=YEARS),
            within("rec", RECEIPTS, periods["receipts"]),
            within("pay", PAYMENTS, periods["payments"]),
            Column("low", Text("Least"), f"{scaled}-duration_band*ABS({scaled})"),
            Column("high", Text("Most"), f"{scaled}+duration_band*ABS({scaled})"),
            Column("room", MARGIN, "MIN([rec]-[low],[high]-[rec])"),
            verdict_column(book, "verdict", VERDICT, "[room]>=-rounding*all_owed", periods["passed"]),
            Column("near", Text("Margin, if paying"), 'IF([pay]<>0,[room],"")'),
        ],
    )
    shown = f"IFERROR({row_to_show(book, 'period.verdict', 'period.near')},1)"
    sheet.formula("period_shown", Text("Row shown in the results"), shown, INTEGER)
    figure, low, high = (f"INDEX([period.{key}:],period_shown)" for key in ("rec", "low", "high"))
    where = f'{book.quote(unit)}&" "&period_shown'
    return {"initial_period": Live(figure, low, high, none_fails(book, "period.verdict"), where)}


def add_measures(sheet: Sheet, book: Book, result: Compliance) -> None:
    """Value, duration and convexity of each leg and of the two sides; then RIA."""
    flows, curve = result.flows, result.curve
    legs: list[tuple[str, str, CashFlows]] = [
        *((CAUSES[cause], f"flow.{cause}", leg) for cause, leg in flows.causes.items()),
        (LIABILITIES, "flow.owed", flows.liabilities),
        *([(BACKED, "flow.backed", result.equity_backed)] if len(result.equity_backed) else []),
        (PREMIUMS, "flow.premiums", flows.premiums),
        (ASSETS, "flow.assets", flows.assets),
    ]
    measures = (
        ("pv", VALUE, "SUMPRODUCT([{}:],[val.v:])", CashFlows.present_value),
        ("duration", DURATION, 'IFERROR(SUMPRODUCT([{}:],[val.dw:])/{},"")', CashFlows.duration),
        ("convexity", CONVEXITY, 'IFERROR(SUMPRODUCT([{}:],[val.cw:])/{},"")', CashFlows.convexity),
    )
    sheet.heading(Text("Each part"))
    sheet.table(
        "leg",
        [
            Column("name", Text("Flows"), [label for label, _, _ in legs]),
            *(
                Column(
                    key,
                    label,
                    "0",
                    MONEY if key == "pv" else DECIMAL,
                    each=[formula.format(column, "[pv]") for _, column, _ in legs],
                    expect=[measure(leg, curve) for _, _, leg in legs],
                )
                for key, label, formula, measure in measures
            ),
        ],
        freeze=0,
    )
    for title, side, column, leg in (
        (Text("Receipts as tested"), "assets", "val.rec", result.receipts),
        (Text("Payments as tested"), "liabilities", "val.pay", result.payments),
    ):
        sheet.heading(title)
        for key, label, formula, measure in measures:
            sheet.formula(
                f"{key}_{side}",
                label,
                formula.format(column, f"pv_{side}"),
                MONEY if key == "pv" else DECIMAL,
                expect=measure(leg, curve),
                tolerance=noise(result) if key == "pv" else 0.0,
            )
    _add_ria(sheet, book, result)


def _add_ria(sheet: Sheet, book: Book, result: Compliance) -> None:
    sheet.heading(Text("Immunization risk"))
    for name, label, column, figure, needs in (
        ("ria_plain", Text("RIA"), "net", result.ria, "pv_assets"),
        (
            "ria_surplus_ratio",
            Text("RIA of the surplus ratio"),
            "scaled",
            result.ria_surplus_ratio,
            "MIN(pv_assets,pv_liabilities)",
        ),
    ):
        formula = f'IF({needs}>0,SUMPRODUCT(ABS([val.{column}:]),[val.span:])/pv_assets,"")'
        sheet.formula(name, label, formula, DECIMAL, expect=figure, tolerance=1e-9, unit=YEARS)
    surplus = (result.receipts - result.payments).present_value(result.curve)
    book.check(
        Text("The running balance ends at the surplus"),
        "[val.net@-1]",
        "pv_assets-pv_liabilities",
        tolerance=check_tolerance(result, surplus),
    )
