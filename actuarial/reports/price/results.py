"""The Results sheet with its charts, and the schedule and payments by year."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from actuarial.core import quantities
from actuarial.core.quantities import CAUSES
from actuarial.projection.projection import EXPENSES, OUTGO
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import Ref, plus
from actuarial.reports.price.model import POLICY_YEAR, RESERVE, SIDES, TIME, FormulaTable, PricingBook
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.price.term import AMOUNT, COVER
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, Plot, Sheet
from actuarial.text import Text, joined

_SHORT = 12
"""Up to this many years, the schedule fits under the charts."""
_FROM_RESERVES = ("age", "in_force")
_RESERVES = ("reserve", "retrospective", "surrender_value", "paid_up_amount")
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
    if product.premium.growth:
        unit = Text("in the first year")
    kinds = ("net", "inventory", "gross") if reserves.pricing.has_expenses else ("net",)
    for kind in kinds:
        show(quantities.label(f"{kind}_premium"), f"{kind}_premium", unit=unit, strong=True)
    if product.premium.frequency > 1:
        show(Text("Each instalment"), "gross_premium/premium_frequency")
    show(AMOUNT, "amount")
    show(Text("Age at issue"), "age", INTEGER, unit=YEARS)
    show(COVER, "years", INTEGER, unit=YEARS)
    model.book.show_checks(sheet)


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
    if model.span <= _SHORT:
        sheet.chart(title, "column", payments["t"].key, [payments[cause].key for cause in causes])
    else:
        year = data.add("year", POLICY_YEAR, "MAX([t],1)", INTEGER)
        series = [point(key, CAUSES[key], [payments[key]], year) for key in causes if key not in EXPENSES]
        if expenses := [payments[key] for key in causes if key in EXPENSES]:
            series.append(point("expenses", SIDES["expenses"], expenses, year))
        sheet.chart(title, "scatter", year.key, series)
    reserve = point("reserve", RESERVE, [schedule["reserve"]], "[t]+1")
    sheet.chart(RESERVE, "scatter", data["t"].key, [reserve])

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
