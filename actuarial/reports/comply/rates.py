"""One method's reserving rate: each holding's reduced yield, the rate's equation, and the two provisions."""

from __future__ import annotations

import math

from actuarial.conventions import Method
from actuarial.core.checks import OUTCOMES
from actuarial.regulation.compliance import Compliance, MethodResult
from actuarial.regulation.eligibility import yield_share
from actuarial.regulation.rules import METHODS
from actuarial.reports.blocks.checks import CheckFormulas
from actuarial.reports.blocks.labels import NUMBER
from actuarial.reports.comply.general_rate import GENERAL_PROVISION
from actuarial.reports.comply.holdings import has_flows
from actuarial.reports.comply.shared import HOLDING, NO, OWED, PREFIXES, YES, check_tolerance, noise, value_at
from actuarial.reports.toolkit import DECIMAL, FINE_PERCENT, GENERAL, INTEGER, Book, Column, Sheet
from actuarial.text import Text, joined

_TITLES = {
    "cash-flow": Text("Rate by cash flows"),
    "duration": Text("Rate by durations"),
}
_STEPS = 6
"""Newton's method starts at the program's answer, so few steps serve for changed inputs."""


def add(book: Book, result: Compliance, method: Method) -> dict[str, CheckFormulas]:
    """The method's sheet, and its verdict on eligibility."""
    if not result.positions:
        return {}
    test, name = result.proofs[method], PREFIXES[method]
    purpose = Text("{method}: the yield that counts, and the maximum reserving rate.", method=METHODS[method])
    sheet = book.sheet(_TITLES[method], purpose)
    valued = has_flows(result) and not math.isnan(test.reserving.asset_value)
    _yields(book, sheet, result, method, valued)
    if math.isnan(test.reserving.solved):
        sheet.note(test.reserving.detail)
    elif result.settings.rules.assets.rate_is_mean_yield:
        weights = f"[worth.cost:],--([{name}.eligible:]<>{book.quote(NO)})"
        mean = f"SUMPRODUCT({weights},[{name}.reduced:])/SUMPRODUCT({weights})"
        label = Text("Mean reduced yield, weighted by cost")
        sheet.formula(f"{name}_solved", label, mean, FINE_PERCENT, expect=test.reserving.solved)
    else:
        _equation(book, sheet, result, method)
    return {"eligibility": CheckFormulas(f"COUNTIF([{name}.eligible:],{book.quote(NO)})", maximum="0")}


def _yields(book: Book, sheet: Sheet, result: Compliance, method: Method, valued: bool) -> None:
    test, name, positions = result.proofs[method], PREFIXES[method], result.positions
    counted = {item.position: item for item in test.reserving.counted}
    shares = [yield_share(p.holding, result.settings, method) if p in counted else None for p in positions]
    answers = {True: YES, False: NO, None: OUTCOMES[None]}
    columns = [
        Column("n", NUMBER, "[asset.n]", INTEGER),
        Column("id", HOLDING, "[asset.id]"),
        Column("rating", Text("Rating"), [position.holding.rating for position in positions]),
        Column(
            "eligible",
            Text("Eligible"),
            [answers[f.eligible] for f in test.findings],
            GENERAL,
            good=YES,
            bad=NO,
        ),
        Column(
            "yield",
            Text("Purchase yield"),
            [position.purchase_yield for position in positions],
            FINE_PERCENT,
            editable=True,
            note=Text("The annual effective rate that equates the cost with the flows to maturity."),
        ),
        Column(
            "share",
            Text("Share that counts"),
            shares,
            "0.0%",
            editable=True,
            note=result.settings.rules.assets.shares[method].article,
        ),
        Column(
            "reduced", Text("Reduced yield"), 'IF(COUNT([yield],[share])=2,[yield]*[share],"")', FINE_PERCENT
        ),
    ]
    if valued:
        columns.append(
            Column(
                "value",
                Text("Value at the reduced yield"),
                f"SUMIF([held.n:],[n],[held.{name}:])",
                expect=[counted[position].value if position in counted else 0.0 for position in positions],
                total=f"{name}_asset_value",
            )
        )
    if any(finding.reason for finding in test.findings):
        columns.append(Column("reason", Text("Reason"), [finding.reason for finding in test.findings]))
    sheet.table(name, columns, freeze=2)


def _solve(sheet: Sheet, name: str, label: Text, flows: tuple[str, str], target: str, answer: float) -> None:
    """The rate at which the flows, given as amounts and times, are worth the target."""
    amounts, times = flows
    sheet.table(
        f"{name}_steps",
        [
            Column("n", Text("Step"), range(_STEPS), INTEGER),
            Column(
                "i",
                Text("Rate"),
                [answer] * _STEPS,
                FINE_PERCENT,
                each=[None] + ["[i-1]+[gap-1]/[slope-1]"] * (_STEPS - 1),
            ),
            Column("gap", Text("Excess value"), f"{value_at('[i]', flows)}-({target})"),
            Column("slope", Text("Slope"), f"SUMPRODUCT({amounts}*{times}*(1+[i])^(-{times}-1))"),
        ],
        freeze=0,
    )
    sheet.formula(
        name, label, f"[{name}_steps.i@-1]", FINE_PERCENT, expect=answer, tolerance=1e-11, strong=True
    )


def _equation(book: Book, sheet: Sheet, result: Compliance, method: Method) -> None:
    rate, name = result.proofs[method].reserving, PREFIXES[method]
    target = f"{name}_asset_value"
    if method == "cash-flow" and rate.deduction:
        sheet.heading(Text("Deduction (art. 2.3)"))
        formula = f"SUMPRODUCT([held.out:],[held.{name}:])"
        if result.business.deduct_final_balance:
            label = Text("Mean reduced yield")
            receipts = "[held.cash:]", "[held.t:]"
            _solve(sheet, "mean_reduced_yield", label, receipts, target, rate.mean_reduced_yield)
            assert result.cash_flow_matching is not None
            end = float(result.cash_flow_matching.ledger["time"].iloc[-1])
            sheet.value("final_time", Text("Time of the final balance"), end, DECIMAL)
            formula = "MAX([month.s@-1],0)*(1+mean_reduced_yield)^-final_time"
        sheet.formula("deduction", Text("Deduction"), formula, expect=rate.deduction, tolerance=noise(result))
        target += "-deduction"
    if rate.from_payments:
        sheet.heading(Text("The rate that gives payments less premiums that value"))
    else:
        sheet.heading(Text("The rate that gives the assets' receipts that value"))
    flows = OWED if rate.from_payments else ("[held.amount:]", "[held.t:]")
    _solve(sheet, f"{name}_solved", Text("Rate"), flows, target, rate.solved)
    book.check(
        Text("{method}: the rate solves its equation", method=METHODS[method]),
        value_at(f"{name}_solved", flows),
        target,
        tolerance=check_tolerance(result, rate.asset_value - rate.deduction),
    )


def add_provisions(sheet: Sheet, result: Compliance, method: Method, test: MethodResult) -> None:
    """The maximum rate, the provision at it and at the general rate, and the cost of a breach."""
    rate, name, general = test.reserving, PREFIXES[method], result.business.general_rate
    slack = noise(result)
    label = Text("Maximum reserving rate")
    if math.isnan(rate.rate):
        sheet.fact(label, joined(OUTCOMES[None], rate.detail, by=": "))
    else:
        formula = f"{name}_solved" if math.isnan(rate.cap) else f"MIN({name}_solved,premium_rate)"
        sheet.formula(
            f"{name}_rate", label, formula, FINE_PERCENT, expect=rate.rate, tolerance=1e-11, strong=True
        )
        formula = value_at(f"{name}_rate", OWED)
        label = Text("Provision at that rate")
        sheet.formula(f"{name}_provision", label, formula, expect=rate.provision, tolerance=slack)
    if general is None:
        return
    sheet.formula(f"{name}_general", GENERAL_PROVISION, "general_provision")
    if not math.isnan(rate.rate):
        label = Text("Cost of a breach")
        sheet.formula(
            f"{name}_breach_cost",
            label,
            f"{name}_general-{name}_provision",
            expect=rate.breach_cost,
            tolerance=slack,
        )
