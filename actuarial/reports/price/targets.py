"""The Targets sheet: open immunization, and the fund after a shift of rates."""

from __future__ import annotations

from typing import Any

from actuarial.core import quantities
from actuarial.products.keys import MAX_AMOUNT
from actuarial.projection.targets import ABOUT_ZERO, LONGEST_BOND, NEGATIVE, NO_ASSETS, NOTHING_LEFT, TOO_LONG
from actuarial.reports.price.algebra import Ref, minus, over, plus, times
from actuarial.reports.price.durations import Durations
from actuarial.reports.price.model import SIDES, PricingBook
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, PERCENT, SCIENTIFIC
from actuarial.text import Text

_PAID = ("benefits", "expenses")
_VALUES = Text("Value of the flows after t")
_MEASURES = Text("Modified duration and convexity")
_TARGETS = Text("Open immunization")
_SHIFTED = Text("Fund after the shift")
_NOTES = {
    "fund": Text("Payments less premiums still to come. The premium due at t has been received."),
    "target_duration": Text(
        "(L DL - I DI) / A: with the premiums to come, assets of this duration move like the payments."
    ),
    "target_convexity": Text("(L CL - I CI) / A, a minimum."),
    "fund_shifted_approx": Text("PV (1 - e D + e² C / 2), for payments and for premiums."),
}


def add_shift(model: PricingBook) -> None:
    """The input `shift`."""
    label = Text("Shift of the spot rates")
    note = Text("parallel; for the shifted fund only")
    model.inputs.number("shift", label, model.result.shift, PERCENT, (-0.2, 0.2), note=note)


class TargetsSheet:
    """The keys of its table are the engine's names for the columns."""

    def __init__(self, model: PricingBook, reserves: Reserves) -> None:
        inputs = model.inputs
        inputs.threshold(
            "about_zero", Text("Assets count as zero below this share of the payments"), ABOUT_ZERO
        )
        inputs.threshold("longest_bond", Text("Duration of the longest ordinary bond"), LONGEST_BOND, INTEGER)
        inputs.threshold("bump", Text("Move of rates in the checks of duration"), 1e-5)
        self.model, self.reserves, self.durations = model, reserves, Durations(model, reserves)
        purpose = Text(
            "What the assets must look like for them and the premiums to come to move like the payments."
        )
        self.grid = model.by_year(model.sheet(Text("Targets"), purpose), "targets")
        payments = self._add_values()
        sides = (("benefit", "L", _PAID, payments), ("premium", "I", ("premiums",), "[pv_premiums]"))
        for key, symbol, members, value in sides:
            for measure, letter in (("duration", "D"), ("convexity", "C")):
                formula = f'IF({value}>0,{over(self.durations.total(measure, *members), value)},"")'
                self._add(f"{key}_{measure}", formula, _MEASURES, format=DECIMAL, unit=letter + symbol)
        self._add_targets(payments)
        self._add("fund_shifted", f'IFERROR({self._net("shifted")},"")', _SHIFTED, Text("Exact"))
        approximate = "[fund]-shift*[money_duration]+shift^2*[money_convexity]/2"
        self._add("fund_shifted_approx", approximate, _SHIFTED, Text("Approximate"))
        self._check_reserve()
        self._add_warnings(payments)

    def _add(self, key: str, formula: str, group: str, label: str = "", **options: Any) -> Ref:
        """A column that must equal the engine's. It has the quantity's own label unless another is given."""
        options |= self.model.engine(key, money="format" not in options)
        if key.startswith("money_"):
            options["tolerance"] *= self.model.result.contract.term**2
        label = label or quantities.label(key)
        return self.grid.add(key, label, formula, group=group, note=_NOTES.get(key, ""), **options)

    def _net(self, measure: str) -> str:
        """That of the payments less that of the premiums."""
        return minus(self.durations.total(measure, *_PAID), self.durations.total(measure, "premiums"))

    def _add_values(self) -> str:
        """The present values and the fund. Returns the value of the payments, L."""
        durations, valuation = self.durations, self.reserves.valuation

        def value(side: str, unit: str) -> Ref:
            return self._add(f"pv_{side}", durations.total("value", side), _VALUES, SIDES[side], unit=unit)

        payments = plus(value("benefits", "L"), value("expenses", "L") if valuation.has_expenses else "0")
        self._add("fund", minus(payments, value("premiums", "I")), _VALUES, unit="L - I", strong=True)
        if "fund_inventory" in self.model.result.schedule:
            administration = "0"
            if streams := valuation.of(["administration"]):
                label = quantities.CAUSES["administration"]
                formula = durations.value(valuation.total(label, streams))
                administration = durations.grid.add("administration", label, formula, group=SIDES["expenses"])
            premium = self.reserves.pricing.premium("inventory")
            loaded = f"IF([pv_premiums]>0,[pv_premiums]*{premium}/gross_premium,0)"
            formula = minus(plus("[pv_benefits]", administration), loaded)
            self._add("fund_inventory", formula, _VALUES, Text("Fund at the inventory premium"))
        return payments

    def _add_targets(self, payments: str) -> None:
        label, bounds = Text("Assets held, if not the fund"), (-MAX_AMOUNT, MAX_AMOUNT)
        given = [self.model.result.assets.get(t) for t in range(self.grid.rows)]
        own = self.grid.bare("own_assets", label, given, group=_TARGETS, editable=True, between=bounds)
        self.model.inputs.column(label, own.all, bounds, blanks=True)
        self._add("assets", f"IF(ISNUMBER({own}),{own},[fund])", _TARGETS, Text("Assets"), unit="A")
        for measure in ("duration", "convexity"):
            self._add(f"money_{measure}", self._net(measure), _TARGETS)
        defined = f"AND({payments}+[pv_premiums]>0,[assets]>{times('about_zero', payments)})"
        formula = f'IF({defined},[money_duration]/[assets],"")'
        self._add("target_duration", formula, _TARGETS, format=DECIMAL, strong=True)
        formula = 'IF([target_duration]="","",[money_convexity]/[assets])'
        self._add("target_convexity", formula, _TARGETS, format=DECIMAL, strong=True)

    def _check_reserve(self) -> None:
        in_force, v = self.durations.in_force, self.durations.v
        gap = minus(plus("[fund]", self._net("due")), self.reserves.reserve)
        label = Text("Fund and what is due at t, less the reserve")
        formula = f"IF({in_force}>0,({gap})*{in_force}*{v},0)"
        gaps = self.grid.add("gap", label, formula, SCIENTIFIC, group=Text("Check"))
        self.model.check_gaps(Text("Summing the flows gives the reserve of the recursion: largest gap"), gaps)

    def _add_warnings(self, payments: str) -> None:
        none, empty, long, negative = map(
            self.model.book.quote, (NO_ASSETS, NOTHING_LEFT, TOO_LONG, NEGATIVE)
        )
        undefined = f"IF({payments}+[pv_premiums]>0,{none},{empty})"
        defined = f'IF([target_duration]>longest_bond,{long},IF([target_duration]<0,{negative},""))'
        formula = f'IF([target_duration]="",{undefined},{defined})'
        self.grid.add("warning", Text("Warning"), formula, GENERAL, group=" ", words=True)
