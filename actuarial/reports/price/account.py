"""An Account sheet: a savings account rolled forward month by month, for a policy in force."""

from __future__ import annotations

from typing import Any

from actuarial.core.quantities import CAUSES
from actuarial.products.keys import MAX_AMOUNT
from actuarial.reports.price.algebra import Ref, plus, times
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet, StreamColumn
from actuarial.reports.price.inputs import SHARE
from actuarial.reports.price.model import BASES, DECREMENTS, PROBABILITY, PricingBook
from actuarial.reports.price.probabilities import step_rate
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.toolkit import FINE_PERCENT, INTEGER, MONEY, PERCENT
from actuarial.text import Text, joined

_PAID_IN = Text("1. The premium")
_CHARGES = Text("2. The charges")
_INTEREST = Text("3. The month's interest")
_BENEFITS = Text("Paid on the closing balance")
_TERMS = {
    "premium_charge": (Text("Charge on the premium"), PERCENT, SHARE, ""),
    "fund_charge": (Text("Charge on the balance"), PERCENT, (0, 0.2), Text("a year")),
    "fixed_charge": (Text("Fixed charge"), MONEY, (0, MAX_AMOUNT), Text("a year")),
}
_NOTES = {
    "q": Text("The whole month's death rate on the pricing basis."),
    "running": Text("1 until the first month whose charges the account cannot meet. The policy then ends."),
    "credited": Text(
        "The guaranteed rate, or the share of the best estimate's forward rate if that is more."
    ),
}


def add_accounts(model: PricingBook, rates: RatesSheet, schedule: ScheduleSheet) -> dict[str, AccountSheet]:
    """By basis: the account at the guaranteed rate, or with its share of profits. Empty without an account."""
    if not (terms := model.product.account):
        return {}
    model.inputs.part(Text("Account"))
    for key, (label, format, bounds, unit) in _TERMS.items():
        model.inputs.number(key, label, getattr(terms, key), format, bounds, unit=unit)
    guaranteed = AccountSheet(model, "basis", rates, schedule)
    message = Text("The premium does not meet the first month's charges. Raise it.")
    model.inputs.rule("priced", message, guaranteed.running.first, (1, 1))
    accounts = dict.fromkeys(model.product.bases, guaranteed)
    if terms.profit_share:
        label = Text("Share of the forward rate that is credited")
        model.inputs.number("profit_share", label, terms.profit_share, PERCENT, SHARE)
        accounts["best_estimate"] = AccountSheet(model, "best_estimate", rates, schedule)
    return accounts


class AccountSheet:
    """The columns follow the order of the month. The last row holds the balance at the term."""

    def __init__(self, model: PricingBook, key: str, rates: RatesSheet, schedule: ScheduleSheet) -> None:
        self.model, self.key, self.schedule = model, key, schedule
        purpose = Text("The balance of a policy in force, month by month, at the guaranteed rate.")
        if key != "basis":
            purpose = Text("The balance of a policy in force, month by month, with its share of profits.")
        sheet = model.sheet(joined(Text("Account"), None if key == "basis" else BASES[key]), purpose)
        self.grid = model.by_step(sheet, f"account_{key}", schedule.grid["t"])
        contract = model.result.contract
        engine = contract.project(model.product.bases[key]).account
        assert engine is not None
        tie = {"expect": engine.opening, "tolerance": model.rounding}
        self.opening = self._add(
            "opening", Text("Opening balance"), "[closing-1]", _PAID_IN, first="0", **tie
        )
        self._add("premium", CAUSES["premium"], schedule.premium.money("premium"), _PAID_IN)
        self._add("premium_charge", _TERMS["premium_charge"][0], "[premium]*premium_charge", _PAID_IN)
        label = Text("Balance with the premium")
        self._add("funded", label, "[opening]+[premium]-[premium_charge]", _PAID_IN, unit="B")
        self._add_charges(rates)
        self._add_interest()
        self._check()

    def paid(self, stream: StreamColumn) -> str:
        """What the stream pays, in money. Nothing is due once the account has run out."""
        formula = times(stream.money("premium", self.grid["closing"]), self.running)
        if "per_account" not in stream.units:
            return formula
        return self._add(stream.key, stream.label, formula, _BENEFITS)

    def _add(self, key: str, label: str, formula: str, group: str, **options: Any) -> Ref:
        note = _NOTES.get(key, "") if self.key == "basis" or key == "credited" else ""
        return self.grid.add(key, label, formula, group=group, note=note, **options)

    def _in_month(self, formula: str) -> str:
        return f"IF([t]<{self.model.term},{formula},0)"

    def _add_charges(self, rates: RatesSheet) -> None:
        pricing, schedule = self.model.product.pricing, self.schedule
        on_death = (s.money("premium", "[funded]") for s in schedule.benefits if s.cause == "death")
        self._add("benefit", Text("Death benefit on B"), plus(*on_death), _CHARGES)
        self._add("at_risk", Text("Sum at risk"), "MAX(0,[benefit]-[funded])", _CHARGES)
        rate, _ = step_rate(rates.of(pricing)["death"], schedule, pricing.fractional == "uniform")
        self._add("q", DECREMENTS["death"], self._in_month(rate), _CHARGES, format=PROBABILITY, unit="q'")
        self._add("cover", Text("Cost of cover"), "[q]*[at_risk]", _CHARGES)
        self._add(
            "fund_charge", _TERMS["fund_charge"][0], self._in_month("[funded]*fund_charge/steps"), _CHARGES
        )
        self._add("fixed_charge", _TERMS["fixed_charge"][0], self._in_month("fixed_charge/steps"), _CHARGES)
        left = "[funded]-[cover]-[fund_charge]-[fixed_charge]"
        first = left if self.model.policy.balance is None else "balance"
        self._add("left", Text("Balance after charges"), left, _CHARGES, first=first)
        self.running = self._add(
            "running",
            Text("Goes on"),
            "IF([left]<0,0,[running-1])",
            _CHARGES,
            format=INTEGER,
            first="IF([left]<0,0,1)",
        )

    def _add_interest(self) -> None:
        interest = self.schedule.interest
        years = f"({interest.time('end')}-[t])"

        def rate(key: str, label: Text, formula: str) -> Ref:
            return self._add(
                key, label, formula, _INTEREST, format=FINE_PERCENT, unit=Text("annual effective")
            )

        def forward(basis: str) -> str:
            growth = f"{interest.discount(basis)}/{interest.discount(basis, 'end')}"
            return self._in_month(interest.flat_rate(basis) or f"({growth})^(1/{years})-1")

        credited = rate("guaranteed", Text("Guaranteed rate"), forward("basis"))
        if self.key != "basis":
            rate("forward", Text("Forward rate"), forward(self.key))
            credited = rate("credited", Text("Rate credited"), "MAX([guaranteed],profit_share*[forward])")
        earned = f"[running]*[left]*((1+{credited})^{years}-1)"
        self._add("interest", Text("Interest", context="earned"), earned, _INTEREST)
        self._add("closing", Text("Closing balance"), "[running]*[left]+[interest]", _INTEREST, strong=True)

    def _check(self) -> None:
        """Over the months in which it goes on, all that came in less all that went out is the last balance."""
        grid, running = self.grid, self.running.all

        def total(key: str) -> str:
            return f"SUMPRODUCT({grid[key].all},{running})"

        charges = map(total, ("premium_charge", "cover", "fund_charge", "fixed_charge"))
        moved = "-".join([f"{total('premium')}+{total('interest')}", *charges])
        if self.model.policy.balance is not None:
            first = "-".join(grid[key].first for key in ("funded", "cover", "fund_charge", "fixed_charge"))
            moved += f"+balance-({first})"
        label = joined(Text("Premiums and interest, less charges, make the last balance"), BASES[self.key])
        last = f"INDEX({grid['closing'].all},SUM({running}))"
        self.model.book.check(label, moved, last, when="priced")
