"""The prose of the technical basis: what it rests on, its definitions, and its readings of the law."""

from __future__ import annotations

from collections.abc import Iterator

from actuarial.core.checks import OUTCOMES
from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import METHODS
from actuarial.reports.blocks.labels import CONVEXITY, PRESENT_VALUE, TIME
from actuarial.reports.comply.shared import DURATION, WITH_CONDITIONS
from actuarial.reports.toolkit import Book
from actuarial.text import Text, joined

_DEFINITIONS = (
    (
        TIME,
        Text(
            "Years from the valuation: whole calendar months over 12, plus the leftover days' share of a month."
        ),
    ),
    (
        PRESENT_VALUE,
        Text(
            "The sum of F v, with v = (1 + i)^-t and i the annual effective spot rate for the flow's own term t."
        ),
    ),
    (
        DURATION,
        Text("The sum of t F v / (1 + i), over the present value. For payments, F is the probable amount."),
    ),
    (CONVEXITY, Text("The sum of t (t + 1) F v / (1 + i)^2, over the present value.")),
    (
        Text("Sensitivity"),
        Text("(Value before - value after a change) / value before: a for the receipts, l for the payments."),
    ),
    (
        Text("Absolute immunization risk (RIA)"),
        Text(
            "The integral over time of the absolute cumulative present value of receipts less payments, over the "
            "receipts' value: the mean time between them. For the surplus ratio, the payments are first scaled "
            "to the receipts' value."
        ),
    ),
)
_BALANCE = Text(
    "The opening balance accrues at the rate for its sign, and the month's flows at the reinvestment rate. The "
    "operation ends in the month of its last flow. Flows before the valuation count as zero in the limits."
)
_HOLDINGS = Text(
    "Only eligible holdings count, and of a callable bond only the coupons up to its first call. Cash and money "
    "funds are a receipt at time 0. The provision is the value of payments less premiums, before any floor."
)
_UNTESTED = Text(
    "The insurer answers for what no figure here shows: that the assets are traded and of the kind stated; the "
    "conditions on structured assets; that equity is listed and diversified and its returns stay in the "
    "operation; the yearly surrender analysis; and that the tests hold between reviews."
)


def describe(book: Book, result: Compliance) -> None:
    """The title, and the basis on About."""
    rules, settings = result.settings.rules, result.settings
    book.describe(
        Text("Financial technical basis"),
        Text("The proof that the assigned assets match the liabilities, under art. 33.2 of the ROSSP."),
    )
    book.fact(Text("Rules"), rules.title)
    book.fact(Text("Legal texts used"), rules.texts)
    undated = Text("Not given. Time 0 is taken as a 31 December.")
    book.fact(Text("Valuation date"), result.flows.date or undated)
    book.fact(Text("Market curve"), _origin(result.curve))
    if result.cash_flow_matching and settings.reinvest:
        book.fact(Text("Reinvestment"), _origin(settings.reinvest))
    if result.business.general_rate:
        book.fact(Text("General rate"), _origin(result.business.general_rate))
    for method, test in result.proofs.items():
        book.fact(
            METHODS[method],
            Text(
                "On the original inputs: {matching}; {with_conditions}: {conditions}.",
                matching=OUTCOMES[test.matching.passed],
                with_conditions=WITH_CONDITIONS,
                conditions=OUTCOMES[result.conditions_met(method)],
            ),
        )
    book.convention(
        Text(
            "Amounts, rates and limits are live. Dates, key terms, eligibility, purchase yields and the payments "
            "that equity backs are fixed: run the program again to change them."
        )
    )


def _origin(curve: Curve) -> Text:
    if isinstance(curve, FlatCurve):
        return Text("A flat rate of {rate:.4%}.", rate=curve.rate)
    if not isinstance(curve, SpotCurve):
        return Text("{name}: a fitted or shifted curve.", name=curve.name)
    origin = Text(
        "{name}: {count} spot rates up to {last:g} years, with log-linear discount factors between them.",
        name=curve.name,
        count=len(curve.terms),
        last=curve.terms[-1],
    )
    return joined(origin, Text("The last forward rate is carried on.") if curve.extrapolate else "", by=" ")


def define(book: Book, result: Compliance) -> None:
    """The Definitions sheet."""
    purpose = Text("The definitions used, and the readings taken of the law.")
    sheet = book.sheet(Text("Definitions"), purpose, stage="results")
    sheet.heading(Text("Definitions"))
    for label, text in (*_DEFINITIONS, *_particulars(result)):
        sheet.fact(label, text)
    sheet.heading(Text("Readings, where the text is silent or unclear"))
    interpretations = result.settings.interpretations
    for name in result.readings:
        label = Text("By default") if interpretations.is_default(name) else Text("Chosen")
        sheet.fact(label, joined(interpretations.text(name), f"[{name}={interpretations[name]}]", by=" "))
    sheet.heading(Text("Not tested"))
    sheet.note(_UNTESTED)


def _particulars(result: Compliance) -> Iterator[tuple[Text, Text]]:
    rules = result.settings.rules.duration.key_terms
    chooser = Text("The insurer chose the others.")
    if result.settings.key_terms is None:
        chooser = Text(
            "The others lie as close together as that allows, so that every part of the curve is tested."
        )
    yield (
        Text("Key terms, and why"),
        Text(
            "Under {rule} they include the terms of the first and last flows, and any between are at "
            "least {gap:g} years from the next. {why}",
            rule=rules.spacing.article,
            gap=rules.spacing.value,
            why=chooser,
        ),
    )
    if result.cash_flow_matching:
        yield Text("Balance", context="law"), _BALANCE
        simplified = Text("Simplified: payments on the 15th, receipts on the month's last day.")
        exact = Text("Each flow accrues from its own date.")
        yield Text("Timing in the month"), simplified if result.settings.mid_month else exact
    if result.positions:
        yield Text("Holdings and provision"), _HOLDINGS
    if not result.flows.causes:
        yield (
            Text("Contingencies"),
            Text("The flows file does not split the payments by contingency; only their total is shown."),
        )
