"""The figures, the conditions, the charts and the checks."""

from __future__ import annotations

from actuarial.core.checks import OUTCOMES
from actuarial.immunization.scenarios import standard_scenarios
from actuarial.immunization.selection import Immunization
from actuarial.reports.blocks.checks import CheckFormulas, check_columns
from actuarial.reports.blocks.discounted_flows import MeasuredFlows, measure_columns, per_value, present_value
from actuarial.reports.blocks.labels import PAYMENTS, RIA, SURPLUS, YEARS
from actuarial.reports.immunize.workings import BONDS, PREMIUMS
from actuarial.reports.toolkit import DECIMAL, GENERAL, PERCENT, WHOLE, Book, Column, Plot, Sheet
from actuarial.text import Text

NEAREST = Text("No portfolio is feasible. This is only the NEAREST portfolio, with the risk that remains.")
_CHANGED = Text("The nominals have been changed: this is no longer the solver's portfolio.")
_OUTCOMES: dict[bool | None, Text] = {**OUTCOMES, True: Text("met"), False: Text("NOT MET")}
_RECEIPTS, _PAYMENTS = "[flows.premiums:]+[flows.bonds:]", "[flows.paid:]"


def build(book: Book, result: Immunization) -> None:
    """The Results sheet, those of the conditions and of cost against RIA, and the checks."""
    sheet = book.results
    sheet.banner(f"IF(changed,{book.quote(_CHANGED)},{book.quote('' if result.feasible else NEAREST)})")
    for failure in result.failures:
        sheet.note(failure)
    _headlines(book, result)
    _measures(book, result)
    _scenarios(book, result)
    _conditions(book, result)
    _charts(book, result)
    _checks(book)


def _headlines(book: Book, result: Immunization) -> None:
    figures, noise = result.figures, 1e-9 * result.problem.size
    rows = (
        ("cost", Text("Cost of the bonds"), "bonds_cost"),
        ("outlay", Text("New money needed"), "value_dealt+dealing_costs"),
        ("pv_assets", Text("Value of bonds and premiums"), present_value(_RECEIPTS)),
        ("pv_liabilities", Text("Value of the payments"), present_value(_PAYMENTS)),
        ("surplus", SURPLUS, "pv_assets-pv_liabilities"),
    )
    for name, label, formula in rows:
        book.results.formula(
            name, label, formula, expect=figures[name], tolerance=noise, strong=name == "cost"
        )
    if result.problem.mandate.protect == "ratio":
        label = Text("Receipts over payments, in value")
        book.results.formula("liability_scale", label, "pv_assets/pv_liabilities", DECIMAL)
    ria = 'IF(pv_assets>0,ria_area/pv_assets,"")'
    book.results.formula(
        "ria", RIA, ria, DECIMAL, unit=YEARS, expect=figures["ria"], tolerance=1e-9, strong=True
    )


def _measures(book: Book, result: Immunization) -> None:
    flows = result.flows
    scale = "*liability_scale" if result.problem.mandate.protect == "ratio" else ""
    rows = [
        MeasuredFlows(PAYMENTS, _PAYMENTS, flows.liabilities),
        MeasuredFlows(PREMIUMS, "[flows.premiums:]", flows.premiums),
        MeasuredFlows(BONDS, "[flows.bonds:]", flows.assets),
        MeasuredFlows(Text("Bonds and premiums"), _RECEIPTS, flows.receipts),
        MeasuredFlows(
            Text("Target for these bonds"), f"{_PAYMENTS}{scale}-[flows.premiums:]", value="[pv-2]"
        ),
    ]
    book.results.heading(Text("Value, duration and convexity"))
    book.results.table("measures", measure_columns(rows, result.problem.curve, Text("Duration")))


def _scenarios(book: Book, result: Immunization) -> None:
    moves, sheet = standard_scenarios(result.flows), book.results
    sheet.heading(Text("Surplus under each scenario"))
    sheet.table(
        "outcome",
        [
            Column("name", Text("Scenario"), [move.name for move in moves], GENERAL),
            Column(
                "surplus",
                SURPLUS,
                "surplus",
                each=[f"surplus_after_{n}" for n in range(len(moves))],
                expect=result.scenarios["surplus"],
                tolerance=1e-9 * result.problem.size,
            ),
            Column("change", Text("Change"), "[surplus]-surplus"),
            Column("share", Text("Of the assets"), 'IF(pv_assets>0,[change]/pv_assets,"")', PERCENT),
        ],
    )


def _conditions(book: Book, result: Immunization) -> None:
    mandate = result.problem.mandate
    base = "pv_assets" if mandate.protect == "ratio" else "pv_liabilities"
    figures = {
        "value": "pv_assets",
        "cash": "MIN([flows.tested:])" if mandate.strategy == "horizon" else "MIN([flows.cash:])",
        "duration": per_value("duration", _RECEIPTS, base),
        "convexity": per_value("convexity", _RECEIPTS, base),
        "ria": "ria",
        "budget": "outlay",
    }
    formulas = {key: CheckFormulas(figure) for key, figure in figures.items()}
    columns = check_columns(
        book, result.findings, formulas, outcomes=_OUTCOMES, where=Text("Applies to"), stale="changed"
    )
    purpose = Text("What was asked of the portfolio, and whether it holds.")
    sheet = book.sheet(Text("Conditions"), purpose, stage="results")
    sheet.table("condition", columns)
    label = Text("Nominals changed by hand")
    sheet.formula("changed", label, "SUMPRODUCT(--([bond.nominal:]<>[bond.solved:]))", WHOLE)


def _charts(book: Book, result: Immunization) -> None:
    purpose = Text("The match and its risk at a glance.")
    sheet = book.sheet(Text("Charts"), purpose, stage="results")
    flows = ["year.bonds", *(["year.premiums"] if len(result.flows.premiums) else [])]
    title = Text("Receipts against payments, by year")
    sheet.chart(title, "stacked", "year.year", [*flows, Plot("year.paid", kind="line")], y_format=WHOLE)
    title = Text("Running balance, in present value")
    sheet.chart(title, "scatter", "values.t", ["values.balance"], x_title=Text("Years"), y_format=WHOLE)
    title = Text("Change in surplus by scenario")
    sheet.chart(title, "column", "outcome.name", ["outcome.change"], y_format=WHOLE)
    _frontier(book, result, sheet)


def _frontier(book: Book, result: Immunization, charts: Sheet) -> None:
    title, cost = Text("Cost against RIA"), Text("Cost")
    purpose = Text(
        "The cheapest portfolio under each cap on RIA, as solved: without lots, budget or legal tests."
    )
    sheet, points = book.sheet(title, purpose, stage="results"), result.frontier
    if points.empty:
        sheet.note(Text("No portfolio is feasible at any RIA."))
        return
    least = Text("Cheapest")
    sheet.table(
        "frontier",
        [
            Column("ria", RIA, points["ria"], DECIMAL, unit=YEARS),
            Column("cost", cost, points["cost"]),
            Column("extra", Text("Over the cheapest"), 'IF([cost@-1]>0,[cost]/[cost@-1]-1,"")', PERCENT),
        ],
    )
    ours = Text("This portfolio")
    sheet.heading(ours)
    sheet.table(
        "ours", [Column("ria", RIA, "ria", DECIMAL, unit=YEARS), Column("cost", cost, "cost")], rows=1
    )
    plots = [Plot("frontier.cost", least), Plot("ours.cost", ours, x="ours.ria", kind="points")]
    charts.chart(title, "scatter", "frontier.ria", plots, x_title=Text("RIA, years"), y_format=WHOLE)


def _checks(book: Book) -> None:
    label = Text("The bonds' values add up to that of their flows")
    book.check(label, "SUM([bond.value:])", present_value("[flows.bonds:]"))
    book.check(Text("Every bond payment is in the flows"), "SUM([pay.amount:])", "all_bond_receipts")
    label = Text("The years add up to the flows")
    book.check(
        label, "yearly_paid+yearly_premiums+yearly_bonds", "all_payments+all_premiums+all_bond_receipts"
    )
    label = Text("The running balance ends at zero")
    book.check(label, "pv_liabilities+[values.balance@-1]", "pv_liabilities")
