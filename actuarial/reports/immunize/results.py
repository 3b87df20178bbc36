"""The figures, the conditions, the charts and the checks."""

from __future__ import annotations

import math

from actuarial.core.checks import Check
from actuarial.core.quantities import FORMATS
from actuarial.immunization.scenarios import standard_scenarios
from actuarial.immunization.selection import Immunization
from actuarial.reports.immunize.workings import BONDS, PAYMENTS, PREMIUMS, YEARS
from actuarial.reports.toolkit import DECIMAL, GENERAL, PERCENT, WHOLE, Book, Column, Plot, Sheet
from actuarial.text import Text

NEAREST = Text("No portfolio is feasible. This is only the NEAREST portfolio, with the risk that remains.")
_CHANGED = Text("The nominals have been changed: this is no longer the solver's portfolio.")
_MET, _FAILED = Text("met"), Text("NOT MET")
_STALE = Text("not rechecked")
_RECEIPTS = "[flow.premiums:]+[flow.bonds:]"
_LEGS = {"liabilities": "[flow.paid:]", "premiums": "[flow.premiums:]", "bonds": "[flow.bonds:]"}


def build(book: Book, result: Immunization) -> None:
    """The Results sheet, those of the conditions and of cost against RIA, and the checks."""
    sheet = book.results
    sheet.banner(f"IF(changed,{book.quote(_CHANGED)},{book.quote('' if result.feasible else NEAREST)})")
    for failure in result.failures:
        sheet.note(failure)
    _headlines(book, result)
    _legs(book, result)
    _scenarios(book, result)
    _conditions(book, result)
    _charts(book, result)
    _checks(book)


def _headlines(book: Book, result: Immunization) -> None:
    figures, noise = result.figures, 1e-9 * result.problem.size
    rows = (
        ("cost", Text("Cost of the bonds"), "bonds_cost"),
        ("outlay", Text("New money needed"), "value_dealt+dealing_costs"),
        (
            "pv_assets",
            Text("Value of bonds and premiums"),
            f"SUMPRODUCT({_RECEIPTS},[flow.v:])",
        ),
        (
            "pv_liabilities",
            Text("Value of the payments"),
            "SUMPRODUCT([flow.paid:],[flow.v:])",
        ),
        ("surplus", Text("Surplus"), "pv_assets-pv_liabilities"),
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
        "ria", Text("RIA"), ria, DECIMAL, unit=YEARS, expect=figures["ria"], tolerance=1e-9, strong=True
    )


def _legs(book: Book, result: Immunization) -> None:
    flows, curve, sheet = result.flows, result.problem.curve, book.results
    legs = (flows.liabilities, flows.premiums, flows.assets, flows.receipts)
    amounts = (*_LEGS.values(), _RECEIPTS)
    scale = "*liability_scale" if result.problem.mandate.protect == "ratio" else ""

    def per_value(key: str, label: Text, weight: str, expect: list[float]) -> Column:
        each = [f'IF([pv]>0,SUMPRODUCT({amount},[flow.{weight}:])/[pv],"")' for amount in amounts]
        target = f'IF([pv]>0,SUMPRODUCT([flow.paid:]{scale}-[flow.premiums:],[flow.{weight}:])/[pv],"")'
        return Column(key, label, target, DECIMAL, each=[*each, None], expect=expect)

    sheet.heading(Text("Value, duration and convexity"))
    names = (
        PAYMENTS,
        PREMIUMS,
        BONDS,
        Text("Bonds and premiums"),
        Text("Target for these bonds"),
    )
    values = [*(f"SUMPRODUCT({amount},[flow.v:])" for amount in amounts), None]
    sheet.table(
        "leg",
        [
            Column("name", Text("Flows"), names, GENERAL),
            Column("pv", Text("Present value"), "[pv-2]", each=values),
            per_value("duration", Text("Duration"), "dv", [leg.duration(curve) for leg in legs]),
            per_value("convexity", Text("Convexity"), "cv", [leg.convexity(curve) for leg in legs]),
        ],
    )


def _scenarios(book: Book, result: Immunization) -> None:
    moves, sheet = standard_scenarios(result.flows), book.results
    sheet.heading(Text("Surplus under each scenario"))
    sheet.table(
        "outcome",
        [
            Column("name", Text("Scenario"), [move.name for move in moves], GENERAL),
            Column(
                "surplus",
                Text("Surplus"),
                "surplus",
                each=[f"surplus_after_{n}" for n in range(len(moves))],
                expect=result.scenarios["surplus"],
                tolerance=1e-9 * result.problem.size,
            ),
            Column("change", Text("Change"), "[surplus]-surplus"),
            Column("share", Text("Of the assets"), 'IF(pv_assets>0,[change]/pv_assets,"")', PERCENT),
        ],
    )


def _live_figure(result: Immunization, finding: Check) -> str | None:
    """The formula of a condition's figure, where the workbook can recompute it."""
    mandate = result.problem.mandate
    base = "pv_assets" if mandate.protect == "ratio" else "pv_liabilities"
    return {
        "value": "pv_assets",
        "cash": "MIN([flow.tested:])" if mandate.strategy == "horizon" else "MIN([flow.cash:])",
        "duration": f'IF({base}>0,SUMPRODUCT({_RECEIPTS},[flow.dv:])/{base},"")',
        "convexity": f'IF({base}>0,SUMPRODUCT({_RECEIPTS},[flow.cv:])/{base},"")',
        "ria": "ria",
        "budget": "outlay",
    }.get(finding.key)


def _conditions(book: Book, result: Immunization) -> None:
    findings = result.findings
    purpose = Text("What was asked of the portfolio, and whether it holds.")
    sheet = book.sheet(Text("Conditions"), purpose, stage="results")
    live = [_live_figure(result, finding) for finding in findings]
    formats = [FORMATS[finding.unit].cell for finding in findings]
    met, failed = book.quote(_MET), book.quote(_FAILED)
    within = (
        'AND(IF([low]="",TRUE,[figure]>=[low]-[allowance]),IF([high]="",TRUE,[figure]<=[high]+[allowance]))'
    )
    fixed = [
        None if formula else f"IF(changed,{book.quote(_STALE)},{met if finding.passed else failed})"
        for finding, formula in zip(findings, live, strict=True)
    ]
    terms = [finding.time if finding.key != "cash" else math.nan for finding in findings]
    sheet.table(
        "condition",
        [
            Column("name", Text("Condition"), [finding.title for finding in findings], GENERAL),
            Column(
                "where",
                Text("For"),
                [f.where or term for f, term in zip(findings, terms, strict=True)],
                "0.##",
            ),
            Column("figure", Text("Figure"), [finding.figure for finding in findings], formats, each=live),
            Column("low", Text("Least"), [finding.minimum for finding in findings], formats),
            Column("high", Text("Greatest"), [finding.maximum for finding in findings], formats),
            Column("allowance", Text("For rounding"), [f.allowance for f in findings], "0.0E+00"),
            Column(
                "verdict",
                Text("Verdict"),
                f'IF([figure]="",{failed},IF({within},{met},{failed}))',
                GENERAL,
                each=fixed,
                good=_MET,
                bad=_FAILED,
                expect=[book.say(_MET if f.passed else _FAILED) for f in findings],
            ),
        ],
    )
    label = Text("Nominals changed by hand")
    sheet.formula("changed", label, "SUMPRODUCT(--([bond.nominal:]<>[bond.solved:]))", WHOLE)


def _charts(book: Book, result: Immunization) -> None:
    purpose = Text("The match and its risk at a glance.")
    sheet = book.sheet(Text("Charts"), purpose, stage="results")
    flows = ["year.bonds", *(["year.premiums"] if len(result.flows.premiums) else [])]
    title = Text("Receipts against payments, by year")
    sheet.chart(title, "stacked", "year.year", [*flows, Plot("year.paid", kind="line")], y_format=WHOLE)
    title = Text("Running balance, in present value")
    sheet.chart(title, "scatter", "flow.t", ["flow.balance"], x_title=Text("Years"), y_format=WHOLE)
    title = Text("Change in surplus by scenario")
    sheet.chart(title, "column", "outcome.name", ["outcome.change"], y_format=WHOLE)
    _frontier(book, result, sheet)


def _frontier(book: Book, result: Immunization, charts: Sheet) -> None:
    title, cost, ria = (
        Text("Cost against RIA"),
        Text("Cost"),
        Text("RIA"),
    )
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
            Column("ria", ria, points["ria"], DECIMAL, unit=YEARS),
            Column("cost", cost, points["cost"]),
            Column("extra", Text("Over the cheapest"), 'IF([cost@-1]>0,[cost]/[cost@-1]-1,"")', PERCENT),
        ],
    )
    ours = Text("This portfolio")
    sheet.heading(ours)
    sheet.table(
        "ours", [Column("ria", ria, "ria", DECIMAL, unit=YEARS), Column("cost", cost, "cost")], rows=1
    )
    plots = [Plot("frontier.cost", least), Plot("ours.cost", ours, x="ours.ria", kind="points")]
    charts.chart(title, "scatter", "frontier.ria", plots, x_title=Text("RIA, years"), y_format=WHOLE)


def _checks(book: Book) -> None:
    checks = (
        (
            Text("The bonds' values add up to that of their flows"),
            "SUM([bond.value:])",
            "SUMPRODUCT([flow.bonds:],[flow.v:])",
        ),
        (
            Text("Every bond payment is in the flows"),
            "SUM([pay.amount:])",
            "all_bond_receipts",
        ),
        (
            Text("The years add up to the flows"),
            "yearly_paid+yearly_premiums+yearly_bonds",
            "all_payments+all_premiums+all_bond_receipts",
        ),
        (
            Text("The running balance ends at zero"),
            "pv_liabilities+[flow.balance@-1]",
            "pv_liabilities",
        ),
    )
    for label, left, right in checks:
        book.check(label, left, right)
