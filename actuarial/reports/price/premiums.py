"""The Premium sheet: each cash flow's present value, and the premiums that equal them."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from actuarial.core import quantities
from actuarial.projection.projection import BENEFITS, EXPENSES, OUTGO
from actuarial.reports.price.algebra import Ref, minus, over, plus, times
from actuarial.reports.price.cash_flow_schedule import StreamColumn
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.model import BASES, PER_PREMIUM, ROUND, SIDES, PricingBook
from actuarial.reports.toolkit import FACTOR, INTEGER, MONEY, Sheet
from actuarial.text import Text, joined

NONE_ENOUGH = Text("Expenses and returned premiums would take the whole of any premium. Lower their shares.")
_NOTES = {
    "net": Text("pays for the benefits"),
    "inventory": Text("and administration"),
    "zillmer": Text("and acquisition"),
    "gross": Text("what the policyholder pays"),
}
_TAKEN_OFF = Text("pensions taken off")
_ROUNDS = 20
"""Each is a step of Newton's method on a broken line, which ends on the exact premium in a few."""


class _PresentValue(NamedTuple):
    name: str
    cause: str
    per_premium: bool


def present_value(valuation: FlowsSheet, stream: StreamColumn, amounts: Ref, *masks: str) -> str:
    """The value at issue of these amounts, paid as the stream is, in the steps that the masks keep."""
    columns = amounts, valuation.probabilities.probability(stream), valuation.discount(stream.timing)
    return f"SUMPRODUCT({','.join([*(column.all for column in columns), *masks])})"


def loaded(model: PricingBook) -> str:
    """The gross premium over that of the equivalence principle."""
    return "1" if model.product.premium.loading == 1 else "1+frequency_loading"


def add_premiums(model: PricingBook, sheet: Sheet, valuation: FlowsSheet) -> None:
    """Define `net_premium`, `gross_premium` and, with expenses, those between them."""
    prefix, contract = valuation.prefix, model.result.contract
    engine = contract.without_lapses[1] if prefix else contract.premiums
    basis = Text("without lapses, for surrender values") if prefix else None
    first_year = Text("first policy year") if model.product.premium.renewable else None
    sheet.heading(joined(Text("Present values at issue"), basis, first_year))
    values = _add_values(model, sheet, valuation)
    sheet.heading(joined(SIDES["premiums"], basis))
    formulas = _given(values) if model.product.account else _solved(model, sheet, valuation, values)
    for kind in _NOTES if valuation.has_expenses else ("net", "gross"):
        key, expect = f"{kind}_premium", getattr(engine, kind)
        label, live = quantities.label(key), f'IF(priced,{formulas[kind]},"")'
        sheet.formula(prefix + key, label, live, expect=expect, note=_NOTES[kind], strong=True)


def _add_values(model: PricingBook, sheet: Sheet, valuation: FlowsSheet) -> list[_PresentValue]:
    """A named line for the premium annuity, which is first, and for each part of the outgo."""
    outgo = valuation.of(EXPENSES) if model.product.account else valuation.outgo
    masks = [f"--({valuation.interest.time('start').all}<1)"] if model.product.premium.renewable else []
    falling, values = [stream for stream in outgo if stream.less], []
    # The rule that some premium is enough reads these values, unless they wait for the reserve, which needs a premium.
    gate = "covered" if falling and not _follows_reserve(valuation) else "priced"

    def add(key: str, label: str, formula: str, cause: str, per_premium: bool, gate: str) -> None:
        format, unit = (FACTOR, PER_PREMIUM) if per_premium else (MONEY, "")
        values.append(_PresentValue(f"{valuation.prefix}pv_{key}", cause, per_premium))
        sheet.formula(values[-1].name, label, f'IF({gate},{formula},"")', format, unit=unit)

    for s in (valuation.schedule.premium, *outgo):
        if not s.less:
            formula = present_value(valuation, s, s.amounts, *masks)
            add(s.key, s.label, formula, s.cause, s.per_premium, "covered" if s.per_premium else gate)
    if falling:
        trials = _add_trials(model, valuation, falling, values, gate)
        for s in falling:
            add(s.key, s.label, f"[{trials}.{s.key}@-1]", s.cause, True, gate)
            add(
                f"{s.key}_less",
                joined(s.label, _TAKEN_OFF),
                f"-[{trials}.{s.key}_less@-1]",
                s.cause,
                False,
                gate,
            )
    return values


def _follows_reserve(valuation: FlowsSheet) -> bool:
    return any("per_reserve" in stream.units for stream in valuation.outgo)


def _add_trials(
    model: PricingBook,
    valuation: FlowsSheet,
    falling: list[StreamColumn],
    others: list[_PresentValue],
    gate: str,
) -> str:
    """The table that solves the premium where it is returned less the pensions paid. Returns its key."""
    purpose = Text(
        "A refund is paid only while it exceeds the pensions paid, so the steps that count depend on the premium. "
        "Each round counts them at the last round's premium, and solves again."
    )
    title = joined(Text("Trials"), BASES["unlapsed"] if valuation.prefix else None)
    grid = model.grid(model.sheet(title, purpose), f"{valuation.prefix}rounds", _ROUNDS)
    grid.bare("t", ROUND, f'IF({gate},[t-1]+1,"")', INTEGER, first=f'IF({gate},1,"")')
    grid.add("trial", Text("Trial premium"), "[solved-1]", first="0")
    for s in falling:
        assert s.less
        label, formula = joined(s.label, Text("premium that the pensions use up")), f"{s.less}/{s.amounts}"
        used_up = valuation.schedule.grid.add(
            f"{s.key}_used_up", label, f'IF({s.amounts}>0,{formula},"")', group=SIDES["benefits"]
        )
        mask = f"--({used_up.all}<[trial])"
        grid.add(s.key, s.label, present_value(valuation, s, s.amounts, mask), FACTOR, unit=PER_PREMIUM)
        grid.add(f"{s.key}_less", joined(s.label, _TAKEN_OFF), present_value(valuation, s, s.less, mask))
    kept = minus(others[0].name, _total(others, OUTGO, True), *(grid[s.key] for s in falling))
    cost = minus(_total(others, OUTGO, False), *(grid[f"{s.key}_less"] for s in falling))
    solved = grid.add(
        "solved", Text("Premium solved"), f"IF({kept}>0,{over(cost, kept)},[trial])", strong=True
    )
    label = joined(
        Text("The last round leaves the premium as it is"), BASES["unlapsed"] if valuation.prefix else None
    )
    model.book.check(label, f"[{solved.key}@-1]", f"[{grid.key}.trial@-1]", when="priced")
    return grid.key


def _total(values: list[_PresentValue], causes: Collection[str], per_premium: bool) -> str:
    return plus(*(v.name for v in values if v.cause in causes and v.per_premium == per_premium))


def _level_cost(values: list[_PresentValue], causes: Collection[str], premium: str) -> str:
    """The level premium that would pay for these causes."""
    cost = plus(_total(values, causes, False), times(premium, _total(values, causes, True)))
    return over(cost, values[0].name)


def _solved(
    model: PricingBook, sheet: Sheet, valuation: FlowsSheet, values: list[_PresentValue]
) -> dict[str, str]:
    prefix, annuity = valuation.prefix, values[0].name
    kept = minus(annuity, _total(values, OUTGO, True))
    waiting = [f"{prefix}pv_{s.key}" for s in valuation.outgo if s.less and _follows_reserve(valuation)]
    known = minus(annuity, _total([value for value in values if value.name not in waiting], OUTGO, True))
    if known != annuity:
        model.inputs.rule("priced", NONE_ENOUGH, over(known, annuity), (1e-9, 1))
    equivalent, premium = over(_total(values, OUTGO, False), kept), f"{prefix}gross_premium"
    if not valuation.has_expenses:
        return {"net": equivalent, "gross": times(loaded(model), f"{prefix}net_premium")}
    if loaded(model) != "1":
        premium, label = f"{prefix}unloaded_premium", Text("Gross premium before the loading for instalments")
        sheet.formula(premium, label, f'IF(priced,{equivalent},"")')
        equivalent = times(loaded(model), premium)
    return {
        "net": _level_cost(values, BENEFITS, premium),
        "inventory": plus(f"{prefix}net_premium", _level_cost(values, ["administration"], premium)),
        "zillmer": plus(f"{prefix}inventory_premium", _level_cost(values, ["acquisition"], premium)),
        "gross": equivalent,
    }


def _given(values: list[_PresentValue]) -> dict[str, str]:
    """An account's premiums: the gross one, less the level cost of the expenses that each leaves out."""
    selling = ["commission", "collection"]
    left_out = {"net": EXPENSES, "inventory": [*selling, "acquisition"], "zillmer": selling, "gross": []}
    net = {
        kind: minus("premium", _level_cost(values, causes, "premium")) for kind, causes in left_out.items()
    }
    return {kind: rest if rest == "premium" else f"IF(premium>0,{rest},0)" for kind, rest in net.items()}
