"""The Cash-flow schedule sheet: `products.amounts` written out as formulas, with its terms as inputs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
from actuarial.reports.price.algebra import Expression, Ref, minus, pick, plus, times, written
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
    "payments": (Text("Payments in the month"), INTEGER, ""),
    "rises": (Text("Rises so far"), INTEGER, ""),
    "loan": (Text("Loan outstanding"), FACTOR, Text("per 1 lent")),
}
_SHARE_OF = {
    "amount": Text("share of the amount"),
    "premiums": Text("share of the premiums paid"),
    "reserve": Text("share of the reserve"),
    "lump_sum": Text("share of the lump sum"),
    "account": Text("share of the account"),
}
_DATED = {
    "opens": Text("Policy month, from 0, that opens the annuity's first period"),
    "deferment": Text("Policy months before the annuity starts"),
    "annuity_end": Text("First policy month with no payment left"),
    "calendar": Text("Calendar month of a payment in policy month 0, January being 0"),
    "first_rise": Text("First policy month whose payment has grown"),
}
_OF_ONE_ANNUITY = ("calendar", "first_rise")
_PREMIUM_SHARE: _InputLayout = (Text("Premium as a share of the first year's"), PERCENT, (0, 1000))
_PER_UNIT = {"per_premium": PER_PREMIUM, "per_account": Text("per 1 of balance")}
LESS_PENSIONS = Text("less the pensions paid")


@dataclass(frozen=True)
class StreamColumn:
    """A column of amounts, in money or per unit of gross premium or of the account, and what brings them about."""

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
    """Paid whoever lives, if the contract is in force at this policy time and is not surrendered later."""
    less: Ref | None = None
    """The pensions paid, which come off a share of the premiums."""
    least: Ref | None = None
    """The sum below which a share of the account does not fall."""

    @property
    def per_premium(self) -> bool:
        return "per_premium" in self.units

    def money(self, premium: str, balance: str = "0") -> str:
        """What is paid, given the gross premium and the account's balance."""
        if "per_account" in self.units:
            return pick("MAX", times(self.amounts, balance), *filter(None, [self.least]))
        paid = times(premium if self.per_premium else "1", self.amounts)
        return f"MAX(0,{paid}-{self.less})" if self.less else paid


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
        self.term, self.paying_years = Expression(model.term), Expression("paying_years")
        self.years = Expression("years")
        self.end = Expression("cover_months/steps") if model.has_fixed_term else self.years
        self._named: dict[str, ByStep] = {}
        self.begin("premium", CAUSES["premium"], share=_PREMIUM_SHARE)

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
        return self._input(name, value, self._layouts.get(key) or _declared_layout(key))

    def dated(self, key: str, months: int) -> ByStep:
        name = f"{self._owner if key in _OF_ONE_ANNUITY else 'month'}_{key}"
        return self._input(name, months, (_DATED[key], INTEGER, None))

    def _input(self, name: str, value: Any, layout: _InputLayout) -> ByStep:
        """It is added when first asked for."""
        label, format, bounds = layout
        if name not in self._named:
            if bounds is None:
                formula = self.inputs.fixed(name, label, value, format)
            elif isinstance(value, tuple):
                formula = self.inputs.by_year(name, label, value, format, bounds)
            else:
                formula = self.inputs.number(name, label, value, format, bounds)
            self._named[name] = Expression(formula)
        return self._named[name]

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
        self.grid = model.by_step(self.sheet, "amounts", f'IF(AND(covered,{start}<={model.term}),{start},"")')
        self.year = self.grid.add("year", POLICY_YEAR, "MIN(INT([t])+1,years)", INTEGER)
        is_apart = product.has_surrender_value and product.pricing.lapses and not product.account
        self.surrender_basis = "unlapsed" if is_apart else "basis"
        """The key of the pricing basis without lapses, where surrender values need it."""
        self._steps = _FormulaGrid(model, self.grid, interest)
        if model.steps > 1:
            model.inputs.fixed("steps", Text("Steps in a year"), model.steps)
        if product.premium.years:
            model.inputs.fixed("premium_years", Text("Years of premiums"), product.premium.years)
        self._amounts = ProductAmounts(product, self._steps, model.steps, model.timeline)
        if product.premium.loading != 1:
            label, loading = Text("Loading for paying by instalments"), product.premium.frequency_loading
            model.inputs.number("frequency_loading", label, loading, PERCENT, (0, 0.5))
        payers = tuple(map(written, self._amounts.payers))
        self.premium = StreamColumn(
            "premium", "premium", CAUSES["premium"], self.grid["premium"], payers, ("per_premium",)
        )

        self.covers: dict[Cover, Text] = {}
        """With the label of each one's benefit."""
        self.benefits: list[StreamColumn] = []
        self._falling: list[StreamColumn] = []
        self._on_reserve: dict[str, PaymentRule] = {}
        causes = Counter(benefit.on for benefit in product.benefits)
        for place, benefit in enumerate(product.benefits, 1):
            label = joined(CAUSES[benefit.on], str(place) if causes[benefit.on] > 1 else None, by=" ")
            self._add_benefit(f"{benefit.on}_{place}", label, benefit)
        for stream in self._falling:
            self.benefits[self.benefits.index(stream)] = self._less_pensions(stream)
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

    def surrenders(self, state: int) -> list[StreamColumn]:
        """The surrender values of a policy in that state, which follow its own reserve."""
        paid = [s for s in self.benefits if s.cause == "surrender" and s.shares[state] != "0"]
        return [
            self._add(f"{s.key}_{state}", self.model.of_state(s.label, state), rule, *s.units, state=state)
            if state and (rule := self._on_reserve.get(s.key))
            else s
            for s in paid
        ]

    def deferment(self) -> str:
        """The policy time at which the first life annuity starts."""
        return written(self._amounts.deferment())

    def _add_benefit(self, key: str, label: Text, benefit: Benefit) -> None:
        share = joined(label, _SHARE_OF[benefit.of]), PERCENT, (0, LARGEST_SHARE[benefit.of])
        self._steps.begin(key, joined(Text("Benefit"), label, by=": "), share=share)
        cover = self._amounts.cover(benefit)
        self.covers[cover] = label
        rules = self._amounts.benefit(cover)
        streams = [
            self._add(key, label, rule, *rule.amounts)
            if rule.guaranteed_from is None
            else self._add(f"{key}_certain", joined(label, Text("guaranteed")), rule, *rule.amounts)
            for rule in rules
        ]
        if benefit.of == "reserve":
            self._on_reserve[key] = rules[0]
        if benefit.at_least:
            formula = written(self._steps.only_if(rules[0].conditions, "amount"))
            least = self.grid.add(
                f"{key}_least", joined(label, Text("at least")), formula, group=SIDES["benefits"]
            )
            streams = [replace(streams[0], least=least)]
        self.benefits += streams
        self._falling += streams if benefit.less_paid else []
        if benefit.increase:
            message = Text(
                "{benefit}: the yearly fall takes this benefit below zero. Raise the amount, or shorten the term.",
                benefit=label,
            )
            lowest = f"MIN(0,{','.join(stream.amounts.all for stream in streams)})/amount"
            self.model.inputs.rule("priced", message, lowest, (-1e-9, 0))

    def _less_pensions(self, stream: StreamColumn) -> StreamColumn:
        """The sum less the pensions paid by the step's start, that day's included; on surrender, by its end."""
        group, pensions = SIDES["benefits"], [s for s in self.benefits if s.cause == "survival"]
        in_step = plus(*(pension.amounts for pension in pensions))
        label = Text("Pensions paid by the step's end")
        paid = self.grid.add("pensions", label, f"[pensions-1]+{in_step}", first=in_step, group=group)
        later = [pension.amounts for pension in pensions if pension.trigger != "start"]
        if later and stream.trigger != "lapse":
            label = Text("Pensions paid by t")
            paid = self.grid.add("pensions_before", label, minus(paid, *later), group=group)
        if stream.per_premium:
            return replace(stream, less=paid)
        label, formula = joined(stream.label, LESS_PENSIONS), f"MAX(0,{stream.amounts}-{paid})"
        return replace(stream, amounts=self.grid.add(f"{stream.key}_left", label, formula, group=group))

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

    def _add(
        self, key: str, label: str, rule: PaymentRule, *units: AmountUnit, state: int = 0
    ) -> StreamColumn:
        """The column of the rule's amounts in these units. The premium is solved from them, so it is left out."""
        reserve = f"MAX(0,N([flows_{self.surrender_basis}.zillmer_{state}+1]))"
        factors = {"per_amount": "amount", "per_lump_sum": "lump_sum", "per_reserve": reserve}
        amount = plus(*(times(factors.get(unit, "1"), written(rule.amounts[unit])) for unit in units))
        formula = written(self._steps.only_if(rule.conditions, amount))
        unit = _PER_UNIT.get(units[0], "")
        format = DECIMAL if unit else MONEY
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
