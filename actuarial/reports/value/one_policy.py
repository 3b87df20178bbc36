"""One policy of the portfolio: its pricing workbook, and its provision on the closing date payment by payment."""

from __future__ import annotations

from typing import Any

from actuarial.core.quantities import CAUSES
from actuarial.projection.portfolio.one_policy import PolicyWorkings
from actuarial.projection.portfolio.policies import is_given
from actuarial.projection.portfolio.provisions import FLOOR_LEVELS
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.projection.reserves import COVERED
from actuarial.reports import price
from actuarial.reports.blocks.labels import DISCOUNT, PRESENT_VALUE, TIME, YEARS
from actuarial.reports.toolkit import DECIMAL, FACTOR, GENERAL, INTEGER, Book, Column, Sheet
from actuarial.reports.value.about import CLOSING_DATE, add_facts
from actuarial.reports.value.details import add_stresses
from actuarial.reports.value.totals import FIGURES, present
from actuarial.text import Text

_STATES = {
    "active": Text("active"),
    "disabled": Text("disabled"),
    "both": Text("both alive"),
    "first-only": Text("only the first alive"),
    "second-only": Text("only the second alive"),
    "dead": Text("dead"),
}
_LEVELS = {
    "surrender_value": "closing_surrender",
    "balance": "closing_balance",
    "unearned_premium_provision": "closing_unearned",
}
_AMOUNT = Text("Amount due")
_AS_RUN = Text(
    "This sheet and the remaining payments are the policy as it was valued. They follow its amount and premiums here, "
    "not the inputs of the pricing sheets."
)


def build(book: Book, result: Valuation, policy: PolicyWorkings) -> None:
    price.build(book, policy.pricing)
    book.fact(FIGURES["policy_id"].label, policy.id)
    add_facts(book, result.settings)
    purpose = Text("The policy's provision on the closing date.")
    sheet = book.sheet(Text("Closing"), purpose, stage="results")
    row = result.policies.iloc[0]
    sheet.note(_AS_RUN)
    _add_particulars(sheet, result, policy, row)
    due = _add_payments(book, policy)
    sheet.heading(FIGURES["provision"].label)
    levels = present(result, FLOOR_LEVELS)
    # Accounts and short cover, which alone have the later floors, are exact under either method.
    is_exact = result.settings.method == "exact" or len(levels) > 1
    slack = 1e-10 * max(row["count"] * policy.pricing.amount, row["pv_benefits"])
    causes = {
        "pv_benefits": COVERED["net"],
        "pv_administration": ["administration"],
        "pv_premiums": ["premium"],
    }
    for name, some in causes.items():
        parts = [f"SUMIF([left.cause:],{book.quote(CAUSES[c])},[left.value:])" for c in some if c in due]
        formula = f"closing_count*({'+'.join(parts)})" if parts else "0"
        sheet.formula(
            f"closing_{name}",
            FIGURES[name].label,
            formula,
            expect=row[name] if is_exact else None,
            tolerance=slack,
        )
    exact, name = "closing_pv_benefits+closing_pv_administration-closing_pv_premiums", "provision_unfloored"
    if is_exact:
        sheet.formula("closing_unfloored", FIGURES[name].label, exact, expect=row[name], tolerance=slack)
    else:
        sheet.formula(None, Text("Exact value"), exact)
        sheet.value("closing_unfloored", Text("Interpolated value, as run"), row[name])
    for level in levels:
        sheet.formula(_LEVELS[level], FIGURES[level].label, f"closing_count*{_LEVELS[level]}_each")
    floored = f"MAX(closing_unfloored,{','.join(_LEVELS[level] for level in levels)},0)"
    sheet.formula(
        "provision",
        FIGURES["provision"].label,
        floored,
        expect=row["provision"],
        tolerance=slack,
        strong=True,
    )
    add_stresses(book, result)


def _add_particulars(sheet: Sheet, result: Valuation, policy: PolicyWorkings, row: Any) -> None:
    sheet.value(None, FIGURES["policy_id"].label, policy.id)
    if is_given(policy.row.birth)[0]:
        sheet.value(None, Text("Birth date"), policy.row.birth[0].item())
    sheet.value(None, FIGURES["age"].label, int(row["age"]), INTEGER)
    sheet.value(None, Text("Issue date"), policy.row.issue[0].item())
    sheet.value("closing_date", CLOSING_DATE, result.settings.date)
    sheet.value(None, Text("Years since issue"), policy.elapsed, DECIMAL)
    sheet.value(None, Text("State"), _STATES[policy.state])
    sheet.input("closing_count", FIGURES["count"].label, row["count"], GENERAL)
    sheet.input("closing_amount", FIGURES["amount"].label, policy.pricing.amount)
    sheet.input("closing_gross", FIGURES["gross_premium"].label, row["gross_premium"])
    sheet.input("closing_charged", Text("Premium charged"), policy.charged)
    sheet.input("closing_inventory", FIGURES["inventory_premium"].label, row["inventory_premium"])
    for level in present(result, FLOOR_LEVELS):
        label = Text("{figure} of one policy, as run", figure=FIGURES[level].label)
        sheet.value(f"{_LEVELS[level]}_each", label, row[level] / (row["count"] or 1))


def _add_payments(book: Book, policy: PolicyWorkings) -> set[str]:
    """The payments that the provision counts, and which causes they have."""
    left = policy.payments[policy.payments["cause"].isin(("premium", *COVERED["inventory"]))]
    purpose = Text(
        "What may still fall due, given that the policy is in force in its state on the closing date."
    )
    # The premiums returned are those charged, but the provision's costs follow the tariff.
    other = f"IF([cause]={book.quote(CAUSES['administration'])},closing_gross,closing_charged)"
    premium = f"IF([cause]={book.quote(CAUSES['premium'])},closing_inventory,{other})"
    book.sheet(Text("Remaining payments"), purpose).table(
        "left",
        [
            Column("t", TIME, left["time"], DECIMAL, unit=YEARS),
            Column("cause", Text("Cause"), [CAUSES[cause] for cause in left["cause"]]),
            Column("fixed", Text("Fixed"), left["fixed"], group=_AMOUNT),
            Column("per_amount", Text("Per amount"), left["per_amount"], FACTOR, group=_AMOUNT),
            Column("per_premium", Text("Per premium"), left["per_premium"], FACTOR, group=_AMOUNT),
            Column("due", _AMOUNT, f"[fixed]+[per_amount]*closing_amount+[per_premium]*{premium}"),
            Column("probability", Text("Probability"), left["probability"], FACTOR),
            Column("v", DISCOUNT, left["discount"], FACTOR),
            Column("value", PRESENT_VALUE, "[due]*[probability]*[v]"),
        ],
    )
    return set(left["cause"])
