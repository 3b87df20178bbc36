"""The Premium sheet: each promise's present value, and the premiums that equal them."""

from __future__ import annotations

from collections.abc import Collection

from actuarial.projection.projection import BENEFITS, OUTGO
from actuarial.reports.price import words
from actuarial.reports.price.algebra import minus, over, plus, times
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.inputs import Inputs
from actuarial.reports.price.model import PricingBook
from actuarial.reports.toolkit import FACTOR, MONEY, Sheet
from actuarial.text import Text, joined

_NONE_ENOUGH = Text("Expenses and returned premiums would take the whole of any premium. Lower their shares.")
_NOTES = {
    "net": Text("pays for the benefits"),
    "inventory": Text("and administration"),
    "zillmer": Text("and acquisition"),
    "gross": Text("what the policyholder pays"),
}


def add_premiums(model: PricingBook, inputs: Inputs, sheet: Sheet, valuation: FlowsSheet) -> None:
    """Define `net_premium`, `gross_premium` and, with expenses, those between them."""
    prefix, contract = valuation.prefix, model.result.contract
    engine = contract.without_lapses[1] if prefix else contract.premiums
    basis = Text("without lapses, for surrender values") if prefix else None
    if not prefix:
        sheet.banner("warning")
    sheet.heading(joined(Text("Present values at issue"), basis))
    for promise in (valuation.promises.premium, *valuation.outgo):
        columns = (
            promise.amounts,
            valuation.chances.probability(promise),
            valuation.discount(promise.timing),
        )
        gate, format, unit = (
            ("covered", FACTOR, words.PER_PREMIUM) if promise.per_premium else ("priced", MONEY, "")
        )
        formula = f'IF({gate},SUMPRODUCT({",".join(column.all for column in columns)}),"")'
        sheet.formula(f"{prefix}pv_{promise.key}", promise.label, formula, format, unit=unit)

    def value(causes: Collection[str], per_premium: bool) -> str:
        return plus(*(f"{prefix}pv_{p.key}" for p in valuation.of(causes) if p.per_premium == per_premium))

    def loading(causes: Collection[str]) -> str:
        return over(plus(value(causes, False), times(f"{prefix}gross_premium", value(causes, True))), annuity)

    annuity = f"{prefix}pv_premium"
    kept = minus(annuity, value(OUTGO, True))
    if kept != annuity:
        inputs.rule("priced", _NONE_ENOUGH, over(kept, annuity), (1e-9, 1))
    formulas = {"net": over(value(OUTGO, False), kept), "gross": f"{prefix}net_premium"}
    if len(valuation.groups) > 2:
        formulas = {
            "net": loading(BENEFITS),
            "inventory": plus(f"{prefix}net_premium", loading(["administration"])),
            "zillmer": plus(f"{prefix}inventory_premium", loading(["acquisition"])),
            "gross": formulas["net"],
        }
    sheet.heading(joined(words.PREMIUMS, basis))
    for kind, formula in formulas.items():
        label, live = words.PREMIUM_KINDS[kind], f'IF(priced,{formula},"")'
        sheet.formula(
            f"{prefix}{kind}_premium",
            label,
            live,
            expect=getattr(engine, kind),
            note=_NOTES[kind],
            strong=True,
        )
