"""The verdicts, and the measures and charts behind them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from actuarial.core.checks import OUTCOMES, Check
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.general_rate import START_RATE
from actuarial.regulation.rules import METHODS, Method
from actuarial.reports.comply import rates, values
from actuarial.reports.comply.live import (
    FINE,
    MARGIN,
    PREFIXES,
    VERDICT,
    WITH_CONDITIONS,
    Live,
    noise,
    verdict_word,
)
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, Book, Column, Sheet
from actuarial.text import Text, filled

_FORMATS = {"money": MONEY, "ratio": DECIMAL, "share": FINE, "count": INTEGER, "years": DECIMAL}
_COLOURS = {"good": OUTCOMES[True], "bad": OUTCOMES[False]}
_FIXED = ("eligibility", "left_out", "surrender")
_RISKY = Text(
    "The portfolio passes, but its RIA is above the limit: the tests let this much interest-rate risk through."
)


def add(book: Book, result: Compliance, live: Mapping[Method, Mapping[str, Live]]) -> None:
    """The Results, Measures and Charts sheets. `live` has each method's verdicts as formulas."""
    sheet = book.results
    passes = ",".join(f"{PREFIXES[method]}_matching={book.quote(OUTCOMES[True])}" for method in result.proofs)
    sheet.banner(f'IF(AND(OR({passes}),N(ria_in_months)>ria_months),{book.quote(_RISKY)},"")')
    _headlines(book, sheet, result)
    for method, proof in result.proofs.items():
        name = PREFIXES[method]
        sheet.heading(METHODS[method])
        verdicts = (*proof.matching.verdicts, *proof.conditions, result.surrender)
        _verdicts(book, sheet, f"{name}_tests", verdicts, live[method], result)
        rates.add_provisions(sheet, result, method, proof)
    if result.business.start_rate is not None:
        own = book.sheet(Text("Start-year rate"), START_RATE, stage="results")
        _verdicts(book, own, "general_tests", result.general.verdicts, next(iter(live.values())), result)
    _reasons(sheet, result)
    purpose = Text("Values, durations, convexities and risk.")
    values.add_measures(book.sheet(Text("Measures"), purpose, stage="results"), book, result)
    _charts(book, result, live.get("duration", {}))


def _charts(book: Book, result: Compliance, live: Mapping[str, Live]) -> None:
    purpose = Text("How closely receipts follow payments.")
    sheet = book.sheet(Text("Charts"), purpose, stage="results")
    title = Text("Cumulative present value of receipts less payments")
    sheet.chart(title, "scatter", "val.t", ["val.net", "val.scaled"])
    if result.cash_flow_matching and result.cash_flow_matching.accrual:
        sheet.chart(Text("Month-end balance"), "scatter", "month.n", ["month.s"])
    if "sensitivity" in live:
        title = Text("Sensitivity at each key term")
        sheet.heading(METHODS["duration"])
        sheet.chart(title, "column", "trial.t", ["trial.a", "trial.l"])


def _overall(book: Book, verdicts: Sequence[str]) -> str:
    """Failed if any fails; else not assessed if any is; else passed."""
    failed, unknown, passed = (book.quote(OUTCOMES[outcome]) for outcome in (False, None, True))

    def any_is(word: str) -> str:
        return "OR({})".format(",".join(f"{verdict}={word}" for verdict in verdicts))

    return f"IF({any_is(failed)},{failed},IF({any_is(unknown)},{unknown},{passed}))"


def _headlines(book: Book, sheet: Sheet, result: Compliance) -> None:
    for method, proof in result.proofs.items():
        name, count = PREFIXES[method], len(proof.matching.verdicts)
        rows = [f"[{name}_tests.verdict@{row}]" for row in range(count + len(proof.conditions) + 1)]
        for key, label, verdicts, outcome in (
            ("matching", METHODS[method], rows[:count], proof.matching.passed),
            (
                "conditions",
                filled("   {}", WITH_CONDITIONS),
                [f"{name}_matching", *rows[count:]],
                result.conditions_met(method),
            ),
        ):
            word = book.say(OUTCOMES[outcome])
            sheet.formula(
                f"{name}_{key}",
                label,
                _overall(book, verdicts),
                GENERAL,
                expect=word,
                strong=key == "matching",
                **_COLOURS,
            )
    sheet.formula(
        "ria_in_months",
        Text("RIA of the surplus ratio"),
        'IFERROR(ria_surplus_ratio*months_a_year,"")',
        "0.0",
        unit=Text("months"),
    )


def _verdicts(
    book: Book,
    sheet: Sheet,
    key: str,
    verdicts: Sequence[Check],
    live: Mapping[str, Live],
    result: Compliance,
) -> None:
    """A verdict with no formulas, or one not assessed, stands as the program gave it."""
    formulas = [live.get(verdict.key) if verdict.passed is not None else None for verdict in verdicts]
    formats = [_FORMATS[verdict.unit] for verdict in verdicts]

    def column(name: str, label: Text) -> Column:
        fixed = [
            None if formula else getattr(verdict, name)
            for verdict, formula in zip(verdicts, formulas, strict=True)
        ]
        return Column(
            name,
            label,
            fixed,
            formats,
            each=[getattr(formula, name) if formula else None for formula in formulas],
        )

    def margin(formula: Live) -> str:
        gaps = ["[figure]-[minimum]"] * bool(formula.minimum) + ["[maximum]-[figure]"] * bool(formula.maximum)
        return f"MIN({','.join(gaps)})" if gaps[1:] else gaps[0]

    words = [OUTCOMES[verdict.passed] for verdict in verdicts]
    within = "[margin]>=-rounding*ABS([figure])"
    sheet.table(
        key,
        [
            Column("name", Text("Test"), [verdict.name for verdict in verdicts]),
            Column("rule", Text("Rule"), [verdict.article for verdict in verdicts]),
            Column(
                "verdict",
                VERDICT,
                words,
                GENERAL,
                each=[
                    verdict_word(book, formula.passes or within) if formula else None for formula in formulas
                ],
                expect=[book.say(word) for word in words],
                good=OUTCOMES[True],
                bad=OUTCOMES[False],
            ),
            column("figure", Text("Figure", context="value")),
            column("minimum", Text("Least")),
            column("maximum", Text("Most")),
            Column(
                "margin",
                MARGIN,
                [verdict.margin for verdict in verdicts],
                formats,
                each=[margin(formula) if formula else None for formula in formulas],
                expect=[verdict.margin for verdict in verdicts],
                tolerance=max(noise(result), 1e-9),
            ),
            column("where", Text("First failure, or tightest case")),
        ],
        freeze=0,
    )


def _reasons(sheet: Sheet, result: Compliance) -> None:
    """Only what no input of the workbook can change."""
    fixed = [
        verdict
        for _, verdict in result.verdicts
        if verdict.detail and (verdict.passed is None or math.isnan(verdict.figure) or verdict.key in _FIXED)
    ]
    if fixed:
        sheet.heading(Text("Remarks"))
    for name, detail in dict.fromkeys((verdict.name, verdict.detail) for verdict in fixed):
        sheet.fact(name, detail)
