"""The Premium sheet: each cash flow's present value, and the premiums that equal them."""

from __future__ import annotations

from collections.abc import Collection

from actuarial.core import quantities
from actuarial.projection.projection import BENEFITS, OUTGO
from actuarial.reports.price.algebra import minus, over, plus, times
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.model import PER_PREMIUM, SIDES, PricingBook
from actuarial.reports.toolkit import FACTOR, MONEY, Sheet
from actuarial.text import Text, joined

_NONE_ENOUGH = Text("Expenses and returned premiums would take the whole of any premium. Lower their shares.")
_NOTES = {
    "net": Text("pays for the benefits"),
    "inventory": Text("and administration"),
    "zillmer": Text("and acquisition"),
    "gross": Text("what the policyholder pays"),
}


def add_premiums(model: PricingBook, sheet: Sheet, valuation: FlowsSheet) -> None:
    """Define `net_premium`, `gross_premium` and, with expenses, those between them."""
    prefix, contract = valuation.prefix, model.result.contract
    engine = contract.without_lapses[1] if prefix else contract.premiums
    basis = Text("without lapses, for surrender values") if prefix else None
    sheet.heading(joined(Text("Present values at issue"), basis))
    for stream in (valuation.schedule.premium, *valuation.outgo):
        columns = (
            stream.amounts,
            valuation.probabilities.probability(stream),
            valuation.discount(stream.timing),
        )
        gate, format, unit = ("covered", FACTOR, PER_PREMIUM) if stream.per_premium else ("priced", MONEY, "")
        formula = f'IF({gate},SUMPRODUCT({",".join(column.all for column in columns)}),"")'
        sheet.formula(f"{prefix}pv_{stream.key}", stream.label, formula, format, unit=unit)

    def value(causes: Collection[str], per_premium: bool) -> str:
        return plus(*(f"{prefix}pv_{s.key}" for s in valuation.of(causes) if s.per_premium == per_premium))

    def loading(causes: Collection[str]) -> str:
        return over(plus(value(causes, False), times(f"{prefix}gross_premium", value(causes, True))), annuity)

    annuity = f"{prefix}pv_premium"
    kept = minus(annuity, value(OUTGO, True))
    if kept != annuity:
        model.inputs.rule("priced", _NONE_ENOUGH, over(kept, annuity), (1e-9, 1))
    formulas = {"net": over(value(OUTGO, False), kept), "gross": f"{prefix}net_premium"}
    if valuation.has_expenses:
        formulas = {
            "net": loading(BENEFITS),
            "inventory": plus(f"{prefix}net_premium", loading(["administration"])),
            "zillmer": plus(f"{prefix}inventory_premium", loading(["acquisition"])),
            "gross": formulas["net"],
        }
    sheet.heading(joined(SIDES["premiums"], basis))
    for kind, formula in formulas.items():
        key, expect = f"{kind}_premium", getattr(engine, kind)
        label, live = quantities.label(key), f'IF(priced,{formula},"")'
        sheet.formula(prefix + key, label, live, expect=expect, note=_NOTES[kind], strong=True)
