"""The Results sheet with its charts, and the schedule and payments by year."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from actuarial.core import quantities
from actuarial.core.quantities import CAUSES
from actuarial.projection.pricing import ENDS_AT_RENEWAL
from actuarial.projection.projection import EXPENSES, OUTGO
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import Ref, plus
from actuarial.reports.price.model import (
    BALANCE,
    POLICY_YEAR,
    RENEWAL,
    RESERVE,
    SIDES,
    TIME,
    FormulaTable,
    PricingBook,
)
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.price.term import AMOUNT, COVER, LUMP_SUM
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, Plot, Sheet
from actuarial.text import Text, joined

_SHORT = 12
"""Up to this many years, the schedule fits under the charts."""
_FROM_RESERVES = ("age", "in_force")
_RESERVES = ("reserve", "retrospective", "balance", "surrender_value", "paid_up_amount", "renewal_premium")
_VALUES = ("pv_benefits", "pv_expenses", "pv_premiums", "fund")
_TARGETS = ("target_duration", "target_convexity")
_SHIFTED = ("fund_shifted", "fund_shifted_approx", "warning")


def add_results(model: PricingBook, reserves: Reserves, targets: FormulaTable) -> None:
    """The premiums, three charts, the schedule and the probable payments."""
    sheet = model.book.results
    sheet.purpose = joined(model.product.name, Text("premium, reserve and targets"), by=": ")
    sheet.banner("warning")
    _add_figures(model, sheet, reserves)
    home = sheet
    if model.span > _SHORT:
        purpose = Text("Per policy in force at each anniversary.")
        home = model.sheet(Text("Schedule"), purpose, stage="results")
    schedule = model.by_year(home, "schedule")
    parts = (
        (reserves.grid, _FROM_RESERVES),
        (targets, _VALUES),
        (reserves.grid, _RESERVES),
        (targets, _TARGETS + _SHIFTED),
    )
    for source, keys in parts:
        for column in (source.columns[key] for key in keys if key in source.columns):
            group = Text("Just before t") if keys is _RESERVES else column.group
            schedule.columns[column.key] = replace(
                column, content=source[column.key], first=None, group=group, note=""
            )
    _add_charts(model, sheet, schedule, _add_payments(model, reserves))


def _add_figures(model: PricingBook, sheet: Sheet, reserves: Reserves) -> None:
    def show(label: str, name: str, format: str = MONEY, **options: Any) -> None:
        sheet.formula(None, label, f'IF(priced,{name},"")', format, **options)

    product = model.product
    unit = Text("single") if product.has_single_premium else Text("a year")
    if not product.has_level_premium:
        unit = Text("in the first year")
    for kind in model.result.premium_kinds:
        show(quantities.label(f"{kind}_premium"), f"{kind}_premium", unit=unit, strong=True)
    if product.premium.frequency > 1:
        show(Text("Each instalment"), "gross_premium/premium_frequency")
    if product.needs_amount:
        show(AMOUNT, "amount")
    if product.pays("lump_sum"):
        show(LUMP_SUM, "lump_sum")
    show(Text("Age at issue"), "age", INTEGER, unit=YEARS)
    show(COVER, model.term, DECIMAL if model.has_fixed_term else INTEGER, unit=YEARS)
    model.book.show_checks(sheet)
    if product.account:
        sheet.note(
            Text(
                "The time value of the account's guarantee is not measured. It is valued on one path of rates."
            )
        )
    if model.ends_at_renewal:
        sheet.note(ENDS_AT_RENEWAL)


def _add_payments(model: PricingBook, reserves: Reserves) -> FormulaTable:
    purpose = Text("Probable premiums and payments in each policy year, per policy issued, not discounted.")
    sheet = model.sheet(Text("Payments"), purpose, stage="results")
    grid, valuation = (model.by_year(sheet, "payments", POLICY_YEAR, start=1), reserves.valuation)
    for cause in ("premium", *OUTGO):
        if streams := valuation.of([cause]):
            flows = valuation.total(CAUSES[cause], streams)
            expect = model.result.payments["premiums" if cause == "premium" else cause]
            formula = f"SUMIF({valuation.schedule.year.all},[t],{flows.all})"
            grid.add(cause, CAUSES[cause], formula, expect=expect, tolerance=model.rounding)
    return grid


def _add_charts(model: PricingBook, sheet: Sheet, schedule: FormulaTable, payments: FormulaTable) -> None:
    """A chart would draw a blank as zero, so rows with no figure repeat the nearest point that has one."""
    purpose = Text(
        "The charts' points. A row with no figure repeats a neighbour, so that the charts follow the term."
    )
    data = model.grid(model.sheet(Text("Chart data"), purpose), "points", model.span + 1)
    data.bare("t", TIME, 'IF(priced,MIN([t-1]+1,years),"")', INTEGER, first='IF(priced,0,"")')

    def point(key: str, label: str, columns: list[Ref], row: str, format: str = MONEY) -> str:
        return data.add(
            key, label, plus(*(f"N(INDEX({column.all},{row}))" for column in columns)), format
        ).key

    causes = [key for key in payments.columns if key != "t"]
    title = Text("Probable flows")
    if model.span == model.timeline.years <= _SHORT:
        sheet.chart(title, "column", payments["t"].key, [payments[cause].key for cause in causes])
    else:
        year = data.add("year", POLICY_YEAR, "MAX([t],1)", INTEGER)
        series = [point(key, CAUSES[key], [payments[key]], year) for key in causes if key not in EXPENSES]
        if expenses := [payments[key] for key in causes if key in EXPENSES]:
            series.append(point("expenses", SIDES["expenses"], expenses, year))
        sheet.chart(title, "scatter", year.key, series)
    time = data["t"].key
    if model.has_fixed_term:
        time = point("time", TIME, [schedule["t"]], "[t]+1", model.time_format)
    if model.product.premium.renewable:
        # Its reserve at each renewal is nil.
        year = data.add("renewed", TIME, "MIN([t],years-1)", INTEGER)
        sheet.chart(
            RENEWAL,
            "scatter",
            year.key,
            [point("renewal", RENEWAL, [schedule["renewal_premium"]], f"{year}+1")],
        )
    else:
        lines = {"reserve": RESERVE, "balance": BALANCE} if model.product.account else {"reserve": RESERVE}
        sheet.chart(
            RESERVE,
            "scatter",
            time,
            [point(key, name, [schedule[key]], "[t]+1") for key, name in lines.items()],
        )

    target = schedule["target_duration"]
    having = data.add("having", Text("t, if it has a target"), f'IF(ISNUMBER({target}),[t],"")', INTEGER)
    when = data.add("when", TIME, f'IF({having}="",[when-1],{having})', INTEGER, first=f"MIN({having.all})")
    label = quantities.label("benefit_duration")
    series = [
        point("target", quantities.label("target_duration"), [target], f"{when}+1", DECIMAL),
        point("own", label, [Ref("[targets.benefit_duration]")], f"{when}+1", DECIMAL),
    ]
    sheet.chart(
        quantities.label("target_duration"),
        "scatter",
        when.key,
        [series[0], Plot(series[1], dashed=True)],
        y_format=GENERAL,
    )
