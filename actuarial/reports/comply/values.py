"""Present values, durations, convexities and RIA, flow by flow."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.calendar import HALF_DAY, SAME_TIME
from actuarial.core.quantities import LIABILITY_CAUSES
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.duration import convexity_range
from actuarial.reports.blocks.balances import balance_area, running_balance, span_column
from actuarial.reports.blocks.checks import MARGIN, CheckFormulas, none_fails, verdict_column, worst_row
from actuarial.reports.blocks.discounted_flows import (
    MeasuredFlows,
    add_values,
    key_term_columns,
    measure_columns,
    per_value,
    period_total,
    present_value,
)
from actuarial.reports.blocks.labels import CONVEXITY, PAYMENTS, PRESENT_VALUE, RECEIPTS, RIA, YEARS
from actuarial.reports.comply.inputs import ASSETS, BACKED, LIABILITIES, PREMIUMS, flow_times
from actuarial.reports.comply.shared import DURATION, check_tolerance, noise
from actuarial.reports.toolkit import DECIMAL, INTEGER, Book, Column, Sheet
from actuarial.text import Text


def sides(result: Compliance) -> tuple[str, str]:
    """A row's receipts and payments, as formulas over the Flows sheet."""
    if result.settings.interpretations["premiums"] == "netted":
        return "[flows.assets]", "[flows.owed]-[flows.premiums]"
    return "[flows.assets]+[flows.premiums]", "[flows.owed]"


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The Values sheet, and the verdicts on value, duration, convexity, surplus and RIA."""
    times = flow_times(result)
    add_values(book, _columns(result), rows=len(times), expect=result.curve.discount(times))
    ranged = not math.isnan(convexity_range(result.settings)[1])
    return {
        "value": CheckFormulas("pv_assets", "pv_liabilities"),
        "duration": CheckFormulas(
            "duration_assets/duration_liabilities", "1-duration_band", "1+duration_band"
        ),
        "convexity": CheckFormulas(
            "convexity_assets/convexity_liabilities",
            *(("1-convexity_band", "1+convexity_band") if ranged else ("1", None)),
        ),
        "surplus": CheckFormulas("1-pv_liabilities/pv_assets", "min_surplus", passes="[margin]>=-rounding"),
        "ria": CheckFormulas("ria_surplus_ratio", maximum="ria_months/months_a_year"),
        "surrender": CheckFormulas("surrender_value", maximum=present_value("[flows.assets:]")),
        **_initial_period(book, result),
    }


def _columns(result: Compliance) -> list[Column]:
    receipts, payments = sides(result)
    end = np.concatenate((result.receipts.times, result.payments.times)).max(initial=0.0)
    ended = ["0" if time >= end - SAME_TIME else None for time in flow_times(result)]
    columns = [
        Column("rec", RECEIPTS, receipts),
        Column("pay", PAYMENTS, payments + ("-[flows.backed]" if len(result.equity_backed) else "")),
        running_balance("net", Text("Net"), "[rec]*[v]", "[pay]*[v]", None),
        running_balance("scaled", Text("Net, scaled"), "[rec]*[v]", "[pay]*[v]", "ratio"),
        span_column(each=ended),
    ]
    if result.key_terms:
        group = Text("Key term before", context="law")
        columns += key_term_columns(group, step=result.settings.interpretations["shape"] == "step")
    return columns


def _initial_period(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    matching = result.duration_matching
    if not matching or matching.periods.empty:
        return {}
    periods = matching.periods
    ends = periods["end"].to_numpy()
    unit = Text("Year") if result.settings.interpretations["matched-period"] == "year" else Text("Month")
    scaled = "[pay]*pv_assets/pv_liabilities"
    purpose = Text("Receipts in proportion to payments.")
    sheet = book.sheet(Text("Initial period"), purpose)
    sheet.table(
        "period",
        [
            Column("n", unit, range(1, len(ends) + 1), INTEGER),
            Column("edge", Text("Until"), ends + HALF_DAY, DECIMAL, unit=YEARS),
            period_total("rec", RECEIPTS, "values", "t", expect=periods["receipts"]),
            period_total("pay", PAYMENTS, "values", "t", expect=periods["payments"]),
            Column("low", Text("Least"), f"{scaled}-duration_band*ABS({scaled})"),
            Column("high", Text("Most"), f"{scaled}+duration_band*ABS({scaled})"),
            Column("room", MARGIN, "MIN([rec]-[low],[high]-[rec])"),
            verdict_column(book, "verdict", "[room]>=-rounding*all_owed", periods["passed"]),
            Column("near", Text("Margin, if paying"), 'IF([pay]<>0,[room],"")'),
        ],
    )
    shown = f"IFERROR({worst_row(book, 'period.verdict', 'period.near')},1)"
    sheet.formula("period_shown", Text("Row shown in the results"), shown, INTEGER)
    figure, low, high = (f"INDEX([period.{key}:],period_shown)" for key in ("rec", "low", "high"))
    where = f'{book.quote(unit)}&" "&period_shown'
    return {"initial_period": CheckFormulas(figure, low, high, none_fails(book, "period.verdict"), where)}


def add_measures(sheet: Sheet, book: Book, result: Compliance) -> None:
    """Value, duration and convexity of each part and of the two sides; then RIA."""
    flows, curve = result.flows, result.curve
    parts = [MeasuredFlows(LIABILITY_CAUSES[key], f"[flows.{key}:]", f) for key, f in flows.causes.items()]
    parts.append(MeasuredFlows(LIABILITIES, "[flows.owed:]", flows.liabilities))
    if len(result.equity_backed):
        parts.append(MeasuredFlows(BACKED, "[flows.backed:]", result.equity_backed))
    parts.append(MeasuredFlows(PREMIUMS, "[flows.premiums:]", flows.premiums))
    parts.append(MeasuredFlows(ASSETS, "[flows.assets:]", flows.assets))
    sheet.heading(Text("Each part"))
    sheet.table("measures", measure_columns(parts, curve, DURATION), freeze=0)
    for title, side, amounts, tested in (
        (Text("Receipts as tested"), "assets", "[values.rec:]", result.receipts),
        (Text("Payments as tested"), "liabilities", "[values.pay:]", result.payments),
    ):
        value, expect = f"pv_{side}", tested.present_value(curve)
        duration, convexity = per_value("duration", amounts, value), per_value("convexity", amounts, value)
        sheet.heading(title)
        sheet.formula(value, PRESENT_VALUE, present_value(amounts), expect=expect, tolerance=noise(result))
        sheet.formula(f"duration_{side}", DURATION, duration, DECIMAL, expect=tested.duration(curve))
        sheet.formula(f"convexity_{side}", CONVEXITY, convexity, DECIMAL, expect=tested.convexity(curve))
    _add_ria(sheet, book, result)


def _add_ria(sheet: Sheet, book: Book, result: Compliance) -> None:
    sheet.heading(Text("Immunization risk"))

    def ria(name: str, label: Text, balance: str, needs: str, expect: float) -> None:
        formula = f'IF({needs}>0,{balance_area("values", balance)}/pv_assets,"")'
        sheet.formula(name, label, formula, DECIMAL, expect=expect, tolerance=1e-9, unit=YEARS)

    ria("ria_plain", RIA, "net", "pv_assets", result.ria)
    label = Text("RIA of the surplus ratio")
    ria("ria_surplus_ratio", label, "scaled", "MIN(pv_assets,pv_liabilities)", result.ria_surplus_ratio)
    surplus = (result.receipts - result.payments).present_value(result.curve)
    book.check(
        Text("The running balance ends at the surplus"),
        "[values.net@-1]",
        "pv_assets-pv_liabilities",
        tolerance=check_tolerance(result, surplus),
    )
