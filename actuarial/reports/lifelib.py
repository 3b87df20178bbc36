"""The workbook of a lifelib model: its monthly flows, discounted again in live formulas, and its points."""

from __future__ import annotations

from actuarial.projection.portfolio.lifelib.result import LifelibValuation
from actuarial.reports.blocks.curve import discount_factor
from actuarial.reports.blocks.labels import DISCOUNT, PRESENT_VALUE, SPOT
from actuarial.reports.long_tables import fits
from actuarial.reports.toolkit import FACTOR, INTEGER, PERCENT, Book, Column
from actuarial.text import Text

_FLOWS = {
    "premiums": Text("Premiums"),
    "claims": Text("Claims"),
    "expenses": Text("Expenses"),
    "commissions": Text("Commissions"),
    "account": Text("Investment income less change in accounts"),
    "net": Text("Net cash flow"),
}


def _flows(result: LifelibValuation) -> dict[str, Text]:
    return {flow: label for flow, label in _FLOWS.items() if f"pv_{flow}" in result.totals}


def build(book: Book, result: LifelibValuation) -> None:
    book.describe(Text("A lifelib model's value"), Text("Its probable flows and their present values."))
    book.fact(Text("Model"), result.model)
    book.fact(Text("Projected by"), result.engine)
    book.convention(
        Text(
            "The flows are results of the run. Each falls at the start of its month, and month 0 is included."
        )
    )
    is_live = result.curve is not None and len(result.monthly) > 0
    _add_months(book, result, is_live)
    book.results.heading(PRESENT_VALUE)
    for flow, label in _flows(result).items():
        name, total = f"pv_{flow}", result.totals[f"pv_{flow}"]
        if is_live:
            formula = f"SUMPRODUCT([months.{flow}:],[months.v:])"
            book.results.formula(name, label, formula, expect=total, tolerance=1e-4, strong=flow == "net")
        else:
            book.results.value(name, label, total, strong=flow == "net")
    if len(result.monthly):
        series = [f"months.{flow}" for flow in _flows(result)]
        book.results.chart(Text("Monthly flows"), "scatter", "months.month", series)
    book.check(
        Text("The net value is premiums less outgo"),
        "pv_net+pv_claims+pv_expenses+pv_commissions",
        "pv_premiums+pv_account" if "pv_account" in result.totals else "pv_premiums",
    )
    _add_points(book, result)


def _add_months(book: Book, result: LifelibValuation, is_live: bool) -> None:
    months = result.monthly
    contents = {
        "premiums": months["premiums"],
        "claims": months["death"] + months["surrender"] + months["maturity"],
        "expenses": months["administration"] + months["acquisition"],
        "commissions": months["commission"],
        "net": "[premiums]-[claims]-[expenses]-[commissions]",
    }
    if "account" in months:
        contents |= {"account": months["account"], "net": f"{contents['net']}+[account]"}
    columns = [Column("month", Text("Month"), months["month"], INTEGER)]
    columns += [Column(flow, label, contents[flow]) for flow, label in _flows(result).items()]
    if is_live and result.curve:
        rates = result.curve.rates[: months["month"].max() // 12 + 1]
        book.inputs.value("months_a_year", Text("Months in a year"), 12, INTEGER)
        book.inputs.table(
            "curve",
            [
                Column("year", Text("Year"), range(len(rates)), INTEGER),
                Column("rate", SPOT, rates, PERCENT, editable=True, between=(-0.99, 0.99)),
            ],
        )
        rate = "INDEX([curve.rate:],INT([month]/months_a_year)+1)"
        columns.append(Column("v", DISCOUNT, discount_factor(rate, "([month]/months_a_year)"), FACTOR))
    purpose = Text("Probable flows of all the points.")
    book.sheet(Text("Flows"), purpose).table("months", columns)


def _add_points(book: Book, result: LifelibValuation) -> None:
    purpose = Text("Each point's present values, as run.")
    sheet, points = book.sheet(Text("Model points"), purpose, stage="results"), result.points
    if fits(book, sheet, len(points), "-points.csv", [points]):
        columns = [
            Column(f"pv_{flow}", label, points[f"pv_{flow}"], group=PRESENT_VALUE)
            for flow, label in _flows(result).items()
        ]
        sheet.table("points", [Column("id", Text("Point"), points["point_id"], INTEGER), *columns])
