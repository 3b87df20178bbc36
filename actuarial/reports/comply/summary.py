"""The verdicts, and the measures and charts behind them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from actuarial.conventions import Method
from actuarial.core.checks import OUTCOMES
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.general_rate import START_RATE
from actuarial.regulation.rules import METHODS
from actuarial.reports.blocks.checks import COLOURS, CheckFormulas, check_columns
from actuarial.reports.comply import rates, values
from actuarial.reports.comply.shared import PREFIXES, WITH_CONDITIONS, noise
from actuarial.reports.toolkit import GENERAL, Book, Sheet
from actuarial.text import Text, filled

_FIXED = ("eligibility", "left_out", "surrender")
_RISKY = Text(
    "The portfolio passes, but its RIA is above the limit: the tests let this much interest-rate risk through."
)


def add(book: Book, result: Compliance, formulas: Mapping[Method, Mapping[str, CheckFormulas]]) -> None:
    """The Results, Measures and Charts sheets. `formulas` has those of each method's checks."""
    sheet, tolerance = book.results, max(noise(result), 1e-9)
    passes = ",".join(f"{PREFIXES[method]}_matching={book.quote(OUTCOMES[True])}" for method in result.proofs)
    sheet.banner(f'IF(AND(OR({passes}),N(ria_in_months)>ria_months),{book.quote(_RISKY)},"")')
    _headlines(book, sheet, result)
    for method, test in result.proofs.items():
        name = PREFIXES[method]
        sheet.heading(METHODS[method])
        verdicts = (*test.matching.verdicts, *test.conditions, result.surrender)
        columns = check_columns(book, verdicts, formulas[method], tolerance=tolerance)
        sheet.table(f"{name}_tests", columns, freeze=0)
        rates.add_provisions(sheet, result, method, test)
    if result.business.start_rate is not None:
        own = book.sheet(Text("Start-year rate"), START_RATE, stage="results")
        columns = check_columns(
            book, result.general.verdicts, next(iter(formulas.values())), tolerance=tolerance
        )
        own.table("general_tests", columns, freeze=0)
    _reasons(sheet, result)
    purpose = Text("Values, durations, convexities and risk.")
    values.add_measures(book.sheet(Text("Measures"), purpose, stage="results"), book, result)
    _charts(book, result, formulas.get("duration", {}))


def _charts(book: Book, result: Compliance, formulas: Mapping[str, CheckFormulas]) -> None:
    purpose = Text("How closely receipts follow payments.")
    sheet = book.sheet(Text("Charts"), purpose, stage="results")
    title = Text("Cumulative present value of receipts less payments")
    sheet.chart(title, "scatter", "values.t", ["values.net", "values.scaled"])
    if result.cash_flow_matching and result.cash_flow_matching.accrual:
        sheet.chart(Text("Month-end balance"), "scatter", "month.n", ["month.s"])
    if "sensitivity" in formulas:
        title = Text("Sensitivity at each key term")
        sheet.heading(METHODS["duration"])
        sheet.chart(title, "column", "trial.t", ["trial.a", "trial.l"])


def _all_of(book: Book, verdicts: Sequence[str]) -> str:
    """Failed if any fails; else not assessed if any is; else passed."""
    failed, unknown, passed = (book.quote(OUTCOMES[outcome]) for outcome in (False, None, True))

    def any_is(word: str) -> str:
        return "OR({})".format(",".join(f"{verdict}={word}" for verdict in verdicts))

    return f"IF({any_is(failed)},{failed},IF({any_is(unknown)},{unknown},{passed}))"


def _headlines(book: Book, sheet: Sheet, result: Compliance) -> None:
    def overall(name: str, label: Text, verdicts: Sequence[str], passed: bool | None, strong: bool) -> None:
        formula, word = _all_of(book, verdicts), book.say(OUTCOMES[passed])
        sheet.formula(name, label, formula, GENERAL, expect=word, strong=strong, **COLOURS)

    for method, test in result.proofs.items():
        name, count = PREFIXES[method], len(test.matching.verdicts)
        rows = [f"[{name}_tests.verdict@{row}]" for row in range(count + len(test.conditions) + 1)]
        overall(f"{name}_matching", METHODS[method], rows[:count], test.matching.passed, strong=True)
        label, verdicts = filled("   {}", WITH_CONDITIONS), [f"{name}_matching", *rows[count:]]
        overall(f"{name}_conditions", label, verdicts, result.conditions_met(method), strong=False)
    label, months = Text("RIA of the surplus ratio"), 'IFERROR(ria_surplus_ratio*months_a_year,"")'
    sheet.formula("ria_in_months", label, months, "0.0", unit=Text("months"))


def _reasons(sheet: Sheet, result: Compliance) -> None:
    """Only what no input of the workbook can change."""
    fixed = [
        verdict
        for _, verdict in result.verdicts
        if verdict.detail and (verdict.passed is None or math.isnan(verdict.figure) or verdict.key in _FIXED)
    ]
    if fixed:
        sheet.heading(Text("Reasons"))
    for name, detail in dict.fromkeys((verdict.name, verdict.detail) for verdict in fixed):
        sheet.fact(name, detail)
