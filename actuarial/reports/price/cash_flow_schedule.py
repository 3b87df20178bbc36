"""The Cash-flow schedule sheet: `products.amounts` written out as formulas, with its terms as inputs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from actuarial.core import quantities
from actuarial.core.quantities import CAUSES
from actuarial.products.amounts import (
    AmountUnit,
    ByStep,
    Cause,
    Cover,
    PaymentRule,
    ProductAmounts,
    Timing,
    Trigger,
)
from actuarial.products.basis import Basis
from actuarial.products.keys import MAX_AMOUNT, About, KeyRange, declared, type_parts
from actuarial.products.terms import LARGEST_SHARE, Benefit, Expense, Premium
from actuarial.reports.price.algebra import Expression, Ref, pick, plus, times, written
from actuarial.reports.price.inputs import RATE, SHARE, Bounds
from actuarial.reports.price.interest import DiscountSheet
from actuarial.reports.price.model import (
    PER_PREMIUM,
    POLICY_YEAR,
    PROBABILITY,
    SIDES,
    FormulaTable,
    PricingBook,
)
from actuarial.reports.toolkit import DECIMAL, FACTOR, INTEGER, MONEY, PERCENT
from actuarial.text import Text, joined

_InputLayout = tuple[str, str, Bounds | None]
"""A label, a number format and the range allowed. An input with no range shapes the workbook, and is fixed."""

_SHORT_LABELS = {
    "deferred": Text("Years deferred"),
    "years": Text("Most years of cover"),
    "guaranteed": Text("Years guaranteed"),
    "frequency": Text("Payments a year"),
    "growth": Text("Yearly growth"),
    "increase": Text("Yearly increase"),
    "loan_rate": Text("Rate of the loan"),
    "reversion": Text("Share that reverts to the survivor"),
    "inflation": Text("Inflation"),
}
"""A key that is not here is labelled with its help."""
_LAPSES: _InputLayout = (Text("Lapse rate"), PERCENT, SHARE)
_WORKINGS = {
    "premium": (CAUSES["premium"], FACTOR, PER_PREMIUM),
    "paid": (Text("Premiums paid so far"), DECIMAL, PER_PREMIUM),
    "loan": (Text("Loan outstanding"), FACTOR, Text("per 1 lent")),
}
_SHARE_OF = {
    "amount": Text("share of the amount"),
    "premiums": Text("share of the premiums paid"),
    "reserve": Text("share of the reserve"),
}


@dataclass(frozen=True)
class StreamColumn:
    """A column of amounts, in money or per unit of gross premium, and what brings them about."""

    key: str
    cause: Cause
    label: str
    amounts: Ref
    shares: tuple[str, ...]
    """The part paid in each state."""
    units: tuple[AmountUnit, ...]
    trigger: Trigger = "start"
    timing: Timing = "start"
    guaranteed_from: str | None = None
    """Paid whoever lives, if the contract is in force at this anniversary."""

    @property
    def per_premium(self) -> bool:
        return "per_premium" in self.units


def _declared_layout(key: str) -> _InputLayout:
    """From the key's own declaration. A whole number, or a key with no range, is fixed."""
    field = next(
        model.model_fields[key] for model in (Benefit, Premium, Expense) if key in model.model_fields
    )
    about, allowed = declared(field, About), declared(field, KeyRange)
    label = _SHORT_LABELS.get(key, about.help if about else key)
    if int in type_parts(field.annotation):
        return label, INTEGER, None
    if allowed is None:
        return label, DECIMAL, None
    if allowed.unit in ("rate", "share"):
        return label, PERCENT, (max(allowed.low, RATE[0]), RATE[1] if allowed.below else allowed.high)
    return label, quantities.FORMATS[allowed.unit].cell, (allowed.low, allowed.high)


class _FormulaGrid:
    """The `StepGrid` on which amounts come out as formulas."""

    def __init__(self, model: PricingBook, table: FormulaTable, interest: DiscountSheet) -> None:
        self.inputs, self.table, self.interest = model.inputs, table, interest
        self.m, self.step = Expression("steps"), Expression(interest.step)
        self.t, self.year = Expression("[t]"), Expression("[year]")
        self.term, self.paying_years = Expression("years"), Expression("paying_years")
        self.years = self.end = self.term
        self.begin("premium", CAUSES["premium"])

    def begin(self, owner: str, heading: str, **own_inputs: _InputLayout) -> None:
        """The next inputs belong to one benefit, expense or the like, and their names start with its key."""
        self.inputs.part(heading)
        self._owner, self._layouts = owner, {"lapses": _LAPSES, **own_inputs}

    def time(self, timing: Timing) -> ByStep:
        return Expression(self.interest.time(timing))

    def given(self, key: str, value: Any, neutral: Any = None) -> ByStep:
        if value == neutral:
            return value[0] if isinstance(value, tuple) else value
        name = self._owner if key == "lapses" else f"{self._owner}_{key}"
        label, format, bounds = self._layouts.get(key) or _declared_layout(key)
        if bounds is None:
            return Expression(self.inputs.fixed(name, label, value, format))
        if isinstance(value, tuple):
            return Expression(self.inputs.by_year(name, label, value, bounds))
        return Expression(self.inputs.number(name, label, value, format, bounds))

    def dated(self, key: str, months: int) -> ByStep:
        return months

    def shown(self, key: str, value: ByStep) -> ByStep:
        label, format, unit = _WORKINGS[key]
        key, group = (key, "") if key == self._owner else (f"{self._owner}_{key}", SIDES["benefits"])
        return Expression(self.table.add(key, label, written(value), format, unit=unit, group=group))

    def running_total(self, key: str, value: ByStep) -> ByStep:
        label, format, unit = _WORKINGS[key]
        return Expression(
            self.table.add(key, label, f"[{key}-1]+{value}", format, first=str(value), unit=unit)
        )

    def only_if(self, conditions: Sequence[ByStep], value: ByStep) -> ByStep:
        return Expression(f"IF({pick('AND', *conditions)},{written(value)},0)")

    def least(self, *values: ByStep) -> ByStep:
        return Expression(pick("MIN", *values))

    def greatest(self, *values: ByStep) -> ByStep:
        return Expression(pick("MAX", *values))

    def annuity_certain(self, rate: ByStep, years: ByStep) -> ByStep:
        return Expression(f"IF({rate}=0,{years},{(1 - 1 / (1 + rate) ** years) / rate})")


class ScheduleSheet:
    """Benefits are common to all bases; expenses are listed once for the bases that share them."""

    def __init__(self, model: PricingBook, interest: DiscountSheet) -> None:
        self.model, self.interest, product = model, interest, model.product
        purpose = Text("What is paid in each step if its event happens, before probability and interest.")
        self.sheet = model.sheet(Text("Cash-flow schedule"), purpose)
        start = interest.time("start")
        self.grid = model.by_step(self.sheet, "amounts", f'IF(AND(covered,{start}<=years),{start},"")')
        self.year = self.grid.add("year", POLICY_YEAR, "MIN(INT([t])+1,years)", INTEGER)
        self.surrender_basis = (
            "unlapsed" if product.has_surrender_value and product.pricing.lapses else "basis"
        )
        """The key of the pricing basis without lapses, where surrender values need it."""
        self._steps = _FormulaGrid(model, self.grid, interest)
        if model.steps > 1:
            model.inputs.fixed("steps", Text("Steps in a year"), model.steps)
        if product.premium.years:
            model.inputs.fixed("premium_years", Text("Years of premiums"), product.premium.years)
        self._amounts = ProductAmounts(product, self._steps, model.steps, model.result.contract.timeline)
        payers = tuple(map(written, self._amounts.payers))
        self.premium = StreamColumn(
            "premium", "premium", CAUSES["premium"], self.grid["premium"], payers, ("per_premium",)
        )

        self.covers: dict[Cover, Text] = {}
        """With the label of each one's benefit."""
        self.benefits: list[StreamColumn] = []
        causes = Counter(benefit.on for benefit in product.benefits)
        for place, benefit in enumerate(product.benefits, 1):
            label = joined(CAUSES[benefit.on], str(place) if causes[benefit.on] > 1 else None, by=" ")
            self._add_benefit(f"{benefit.on}_{place}", label, benefit)
        users: dict[tuple[Expense, int], list[str]] = {}
        for key, basis in product.bases.items():
            for expense in _counted(basis):
                users.setdefault(expense, []).append(key)
        self._expenses = {
            counted: self._expense(f"{counted[0].kind}_{place}", counted[0], keys)
            for place, (counted, keys) in enumerate(users.items(), 1)
        }
        lapses = dict.fromkeys(basis.lapses for basis in product.bases.values() if basis.lapses)
        self.lapses = {rates: self._lapses(f"lapses_{place}", rates) for place, rates in enumerate(lapses, 1)}

    def outgo(self, basis: Basis) -> list[StreamColumn]:
        """The benefits and the basis's expenses. Nobody surrenders on a basis without lapses."""
        benefits = [stream for stream in self.benefits if basis.lapses or stream.cause != "surrender"]
        return benefits + [stream for counted in _counted(basis) for stream in self._expenses[counted]]

    def _add_benefit(self, key: str, label: Text, benefit: Benefit) -> None:
        share = joined(label, _SHARE_OF[benefit.of]), PERCENT, (0, LARGEST_SHARE[benefit.of])
        self._steps.begin(key, joined(Text("Benefit"), label, by=": "), share=share)
        cover = self._amounts.cover(benefit)
        self.covers[cover] = label
        streams = [
            self._add(key, label, rule, *rule.amounts)
            if rule.guaranteed_from is None
            else self._add(f"{key}_certain", joined(label, Text("guaranteed")), rule, *rule.amounts)
            for rule in self._amounts.benefit(cover)
        ]
        self.benefits += streams
        if benefit.increase:
            message = Text(
                "{benefit}: the yearly fall takes this benefit below zero. Raise the amount, or shorten the term.",
                benefit=label,
            )
            lowest = f"MIN(0,{','.join(stream.amounts.all for stream in streams)})/amount"
            self.model.inputs.rule("priced", message, lowest, (-1e-9, 0))

    def _expense(self, key: str, expense: Expense, bases: list[str]) -> list[StreamColumn]:
        """A column for each unit in which the expense has a size."""
        name = self.model.of_basis(CAUSES[expense.kind], bases)
        sizes: dict[str, _InputLayout] = {
            "fixed": (joined(name, Text("fixed", context="amount")), MONEY, (0, MAX_AMOUNT)),
            "per_amount": (joined(name, Text("on the amount")), PERCENT, SHARE),
            "per_premium": (joined(name, Text("on the premium")), PERCENT, (0, 1.5)),
        }
        self._steps.begin(key, joined(Text("Expense"), name, by=": "), **sizes)
        return [
            self._add(f"{key}_{unit}", sizes[unit][0], rule, unit)
            for rule in self._amounts.expense(expense)
            for unit, amount in rule.amounts.items()
            if written(amount) != "0"
        ]

    def _add(self, key: str, label: str, rule: PaymentRule, *units: AmountUnit) -> StreamColumn:
        """The column of the rule's amounts in these units. The premium is solved from them, so it is left out."""
        reserve = f"MAX(0,N([flows_{self.surrender_basis}.zillmer+1]))"
        factors = {"fixed": "1", "per_amount": "amount", "per_premium": "1", "per_reserve": reserve}
        amount = plus(*(times(factors[unit], written(rule.amounts[unit])) for unit in units))
        formula = written(self._steps.only_if(rule.conditions, amount))
        unit, format = (PER_PREMIUM, DECIMAL) if "per_premium" in units else ("", MONEY)
        group = SIDES["benefits" if rule.cause in quantities.BENEFIT_CAUSES else "expenses"]
        return StreamColumn(
            key=key,
            cause=rule.cause,
            label=label,
            amounts=self.grid.add(key, label, formula, format, unit=unit, group=group),
            shares=tuple(map(written, rule.shares)),
            units=units,
            trigger=rule.trigger,
            timing=self.interest.timing(rule.timing),
            guaranteed_from=None if rule.guaranteed_from is None else written(rule.guaranteed_from),
        )

    def _lapses(self, key: str, rates: tuple[float, ...]) -> Ref:
        self._steps.begin(key, Text("Lapses"))
        formula = written(self._amounts.lapses(rates))
        note = Text("The share that lapses at the end of a premium period, after deaths.")
        return self.grid.add(key, Text("Lapse rate"), formula, PROBABILITY, note=note)


def _counted(basis: Basis) -> list[tuple[Expense, int]]:
    """Each expense with the number of its twins before it, so that one given twice is paid twice."""
    return [(expense, basis.expenses[:place].count(expense)) for place, expense in enumerate(basis.expenses)]
