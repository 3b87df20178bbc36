"""The inputs of the technical basis: the limits, the curve and the flows."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME, date_after
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING
from actuarial.core.quantities import LIABILITY_CAUSES
from actuarial.rates.curve import FlatCurve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import GENERAL_RATE, PREMIUM_RATE, RIA_MONTHS, SURRENDER, Limit
from actuarial.reports.blocks.curve import add_curve, spot_rates
from actuarial.reports.blocks.labels import TIME, YEARS
from actuarial.reports.comply.shared import DATE_LABEL
from actuarial.reports.toolkit import (
    DATE,
    DECIMAL,
    FACTOR,
    GENERAL,
    INTEGER,
    MONEY,
    PERCENT,
    SCIENTIFIC,
    Book,
    Column,
)
from actuarial.text import Text

LIABILITIES = Text("Benefits and expenses")
PREMIUMS = Text("Future premiums")
ASSETS = Text("Assets", context="plural")
BACKED = Text("Backed by equity")
_RATES = (-0.5, 0.99)


def add(book: Book, result: Compliance) -> None:
    """The Inputs, Curve and Flows sheets."""
    _given(book, result)
    _limits(book, result)
    _curve(book, result)
    _flows(book, result)


def flow_times(result: Compliance) -> Floats:
    """The time of each row of the Flows sheet."""
    return result.flows.to_frame()["time"].to_numpy()


def flow_rows(result: Compliance, times: Floats) -> np.ndarray:
    """The row of the Flows sheet, from 0, that holds each time."""
    return np.searchsorted(flow_times(result), times + SAME_TIME, side="right") - 1


def on_flow_rows(result: Compliance, flows: CashFlows) -> Floats:
    """The amounts, with a row for each row of the Flows sheet."""
    amounts = np.bincount(flow_rows(result, flows.times), flows.amounts, len(flow_times(result)))
    return amounts.astype(np.float64)


def limit_input(book: Book, name: str, label: Text, limit: Limit, format: str = PERCENT) -> None:
    """A figure of the law, with its source."""
    book.inputs.input(name, label, limit.value, format, note=limit.source)


def _given(book: Book, result: Compliance) -> None:
    sheet, settings, business = book.inputs, result.settings, result.business
    sheet.heading(Text("The operation"))
    if result.flows.date:
        sheet.value("valuation_date", Text("Valuation date"), result.flows.date)
    matching = result.cash_flow_matching
    rates = {
        "market_rate": (Text("Market rate"), result.curve, ""),
        "reinvest_rate": (
            Text("Reinvestment rate"),
            settings.reinvest if matching else None,
            settings.rules.cash_flow.final_balance.article,
        ),
        "general_rate": (Text("General maximum rate"), business.general_rate, GENERAL_RATE),
    }
    for name, (label, curve, note) in rates.items():
        if isinstance(curve, FlatCurve):
            sheet.input(name, label, curve.rate, PERCENT, between=_RATES, note=note)
    if business.premium_rate is not None:
        label = Text("Premium rate")
        sheet.input("premium_rate", label, business.premium_rate, PERCENT, between=_RATES, note=PREMIUM_RATE)
    if business.surrender_value is not None:
        label = Text("Total surrender value")
        sheet.input("surrender_value", label, business.surrender_value, note=SURRENDER)
    if settings.min_surplus is not None and settings.rules.duration.dynamic:
        label = Text("Minimum surplus over assets")
        sheet.input("min_surplus", label, settings.min_surplus, PERCENT, between=(0, 1))
    label = Text("Most RIA accepted")
    note = Text("Not law: {rule}", rule=RIA_MONTHS.source)
    sheet.input("ria_months", label, settings.ria_months, "0.0", unit=Text("months"), note=note)


def _limits(book: Book, result: Compliance) -> None:
    sheet, rules = book.inputs, result.settings.rules
    sheet.heading(Text("Limits"))
    if result.cash_flow_matching and result.cash_flow_matching.accrual:
        label = Text("Overdraft on 31 December, of the year's payments")
        limit_input(book, "december_share", label, rules.cash_flow.december_share)
        label = Text("Increase of the rate on an overdraft")
        limit_input(book, "overdraft_increase", label, rules.cash_flow.overdraft_increase)
    if result.duration_matching:
        duration = rules.duration
        limit_input(book, "duration_band", Text("Band for the durations"), duration.duration_band)
        limit_input(book, "key_shift", Text("Change at a key term"), duration.key_terms.shift)
        if duration.convexity_band and duration.convexity_band.value:
            label = Text("Band for the convexities")
            limit_input(book, "convexity_band", label, duration.convexity_band)
        if duration.sensitivity:
            limit_input(book, "ratio_band", Text("Band for a / l"), duration.sensitivity.band)
    note = Text("A figure may pass its limit by this share of its size.")
    sheet.value("rounding", Text("Allowance for rounding"), ROUNDING, SCIENTIFIC, note=note)
    sheet.value("months_a_year", Text("Months in a year"), 12, INTEGER)
    if result.duration_matching and rules.duration.sensitivity:
        table = rules.duration.sensitivity.parameters
        years, limits = zip(*table.value, strict=True)
        sheet.heading(Text("Limit on a - l, {rule}", rule=table.source))
        sheet.table(
            "limit",
            [
                Column("years", Text("Years affected"), years, GENERAL),
                Column("size", Text("Parameter"), limits, DECIMAL, editable=True),
                Column(
                    "slope",
                    Text("Rise for each further year"),
                    "([size+1]-[size])/([years+1]-[years])",
                    DECIMAL,
                    last="0",
                ),
            ],
            freeze=0,
        )


def _curve(book: Book, result: Compliance) -> None:
    """The curve is shown as far as the last flow."""
    curve, times = result.curve, flow_times(result)
    sheet = book.sheet(Text("Curve"), Text("The market rates: annual effective, by term."), stage="inputs")
    if isinstance(curve, FlatCurve):
        add_curve(sheet, "curve", np.arange(1.0, math.ceil(times[-1]) + 1), "market_rate")
    else:
        terms, rates = spot_rates(curve, times)
        needed = np.searchsorted(terms, times[-1]) + 1
        add_curve(sheet, "curve", terms[:needed], rates[:needed])
    title = Text("Spot and forward rates")
    sheet.chart(title, "scatter", "curve.term", ["curve.rate", "curve.forward"], beside=True)


def _flows(book: Book, result: Compliance) -> None:
    flows, times = result.flows, flow_times(result)
    columns = [Column("t", TIME, times, DECIMAL, unit=YEARS)]
    if flows.date:
        columns.append(Column("date", DATE_LABEL, [date_after(flows.date, time) for time in times], DATE))
    by_cause = Text("Probable payments by contingency")
    columns += [
        Column(
            cause,
            LIABILITY_CAUSES[cause],
            on_flow_rows(result, amounts),
            group=by_cause,
            total=f"all_{cause}",
        )
        for cause, amounts in flows.causes.items()
    ]
    for key, label, stream in (
        ("owed", LIABILITIES, flows.liabilities),
        ("premiums", PREMIUMS, flows.premiums),
    ):
        columns.append(Column(key, label, on_flow_rows(result, stream), editable=True, total=f"all_{key}"))
    assets = on_flow_rows(result, flows.assets)
    if result.positions and len(flows.assets):
        columns.insert(0, Column("row", Text("Row"), range(1, len(times) + 1), INTEGER))
        formula = "SUMIF([held.row:],[row],[held.cash:])"
        columns.append(Column("assets", ASSETS, formula, MONEY, expect=assets, total="all_assets"))
    else:
        columns.append(Column("assets", ASSETS, assets, editable=True, total="all_assets"))
    if len(result.equity_backed):
        columns.append(
            Column("backed", BACKED, on_flow_rows(result, result.equity_backed), total="all_backed")
        )
    general = result.business.general_rate
    if general and not isinstance(general, FlatCurve):
        label = Text("Discount at the general rate")
        columns.append(Column("general", label, general.discount(times.clip(max=general.last_term)), FACTOR))
    purpose = Text("Probable payments and receipts after the valuation.")
    book.sheet(Text("Flows"), purpose, stage="inputs").table("flows", columns)
