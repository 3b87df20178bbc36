"""What a pricing workbook's sheets share: its inputs, size and labels, and tables that are blank beyond the term."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from actuarial.core import quantities
from actuarial.core.calendar import SAME_TIME
from actuarial.products.keys import MAX_YEARS
from actuarial.products.product import Product
from actuarial.projection.pricing import Pricing
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import Ref, times
from actuarial.reports.price.inputs import Inputs
from actuarial.reports.toolkit import INTEGER, MONEY, SCIENTIFIC, Book, Column, Sheet
from actuarial.text import Text, joined

PROBABILITY = "0.00000000"

TIME = Text("Time t")
AGE = quantities.label("age")
POLICY_YEAR = quantities.label("policy_year")
IN_FORCE = quantities.label("in_force")
RESERVE = quantities.label("reserve")
RENEWAL = quantities.label("renewal_premium")
BALANCE = quantities.label("balance")
ROUND = Text("Iteration")
PER_PREMIUM = Text("per 1 of premium")
SIDES = {"benefits": Text("Benefits"), "expenses": Text("Expenses"), "premiums": Text("Premiums")}
BASES = {
    "basis": Text("pricing"),
    "reserving": Text("reserving"),
    "best_estimate": Text("best estimate"),
    "unlapsed": Text("no lapses"),
    "risk": Text("profit discount"),
}
DECREMENTS = {
    "death": Text("Mortality"),
    "disability": Text("Disability"),
    "disabled_death": Text("Mortality of the disabled"),
    "second_death": Text("Mortality of the second life"),
}
STATES = {
    "active": Text("active"),
    "disabled": Text("disabled"),
    "both": Text("both alive"),
    "first-only": Text("first life only"),
    "second-only": Text("second life only"),
}


class FormulaTable:
    """A table that grows column by column. Its formulas show nothing in a row whose `t` is blank."""

    def __init__(self, sheet: Sheet, key: str, rows: int) -> None:
        self.sheet, self.key, self.rows = sheet, key, rows
        self.columns: dict[str, Column] = {}

    def __getitem__(self, key: str) -> Ref:
        return Ref(f"[{self.key}.{key}]")

    def add(self, key: str, label: str, formula: str, format: str = MONEY, **options: Any) -> Ref:
        """A column of formulas. A key that is already there keeps its column."""
        if "first" in options:
            options["first"] = self._guarded(options["first"])
        return self.bare(key, label, self._guarded(formula), format, **options)

    def bare(self, key: str, label: str, content: Iterable[Any], format: str = MONEY, **options: Any) -> Ref:
        """A column of values, or of formulas that need no guard."""
        self.columns.setdefault(key, Column(key, label, content, format, **options))
        return self[key]

    def finish(self) -> None:
        """Put the table on its sheet, with each group's columns together."""
        groups = list(dict.fromkeys(column.group for column in self.columns.values()))
        columns = sorted(self.columns.values(), key=lambda column: groups.index(column.group))
        self.sheet.table(self.key, columns, rows=self.rows)

    @staticmethod
    def _guarded(formula: str) -> str:
        return f'IF([t]="","",{formula})'


class PricingBook:
    """`span` is the years for which there are rows, and `steps` the rows in a year.

    A maturity date fixes the term, so the rows then stop at it.
    """

    def __init__(self, book: Book, result: Pricing) -> None:
        self.book, self.result, self.inputs = book, result, Inputs(book)
        self.product, self.policy = result.contract.product, result.contract.policy
        self.steps = self.product.steps_per_year
        self.timeline, self.has_fixed_term = result.contract.timeline, bool(self.policy.maturity_date)
        self.span = max(0 if self.has_fixed_term else _longest_term(self.product), self.timeline.years)
        self.step_rows = (self.timeline.months if self.has_fixed_term else self.span * self.steps) + 1
        self.term = "exact_term" if self.has_fixed_term else "years"
        """The name of the policy time at which the cover ends. `years` is that, rounded up."""
        self.ends_at_renewal = self.product.premium.guaranteed_renewal is False
        self.is_balanced = not self.product.account and self.product.premium.loading == 1
        """Whether the gross premium is just what the equivalence principle gives."""
        self.time_format = INTEGER if self.steps == 1 else "0.000"
        self._grids: list[FormulaTable] = []
        money = result.schedule[["pv_benefits", "pv_expenses", "pv_premiums"]].to_numpy()
        self.rounding = 1e-10 * (result.amount + result.gross_premium + float(money.max()))
        """What may be left where amounts cancel."""

    def grid(self, sheet: Sheet, key: str, rows: int) -> FormulaTable:
        """A table that `finish` will place."""
        self._grids.append(grid := FormulaTable(sheet, key, rows))
        return grid

    def sheet(self, title: str, purpose: str, **options: Any) -> Sheet:
        """A sheet that opens with the warning, if there is one."""
        sheet = self.book.sheet(title, purpose, **options)
        sheet.banner("warning")
        return sheet

    def by_step(self, sheet: Sheet, key: str, t: str) -> FormulaTable:
        """A table with a row for each step."""
        grid = self.grid(sheet, key, self.step_rows)
        grid.bare("t", TIME, t, self.time_format, unit=YEARS)
        return grid

    def by_year(self, sheet: Sheet, key: str, label: str = TIME, start: int = 0) -> FormulaTable:
        """A table with a row for each anniversary and for the term; under another label, for each policy year."""
        grid = self.grid(sheet, key, self.span + 1 - start)
        t, format = "[t-1]+1", INTEGER
        if label is TIME and self.has_fixed_term:
            t, format = f"MIN({t},{self.term})", self.time_format
        grid.bare("t", label, f'IF([t-1]<years,{t},"")', format, first=f'IF(priced,{start},"")')
        return grid

    def steps_to(self, time: str) -> str:
        """The steps before a policy time that starts one, or before the term."""
        steps = times(time, "steps" if self.steps > 1 else "1")
        if self.timeline.annuity and time != "[t]":
            steps = f"ROUND({steps},0)"
        return f"IF({time}<{self.term},{steps},cover_months)" if self.has_fixed_term else steps

    def at(self, column: str) -> str:
        """In a table by anniversary: that anniversary's cell of a column by step."""
        if self.steps == 1 or not isinstance(column, Ref):
            return column
        return f"INDEX({column.all},{self.steps_to('[t]')}+1)"

    def just_before(self, column: Ref) -> str:
        """The same, for the step that ends at the anniversary."""
        return column.before if self.steps == 1 else f"INDEX({column.all},{self.steps_to('[t]')})"

    def engine(self, column: str, money: bool = True) -> dict[str, Any]:
        """The options that tie a column to the engine's schedule."""
        figures = self.result.schedule.get(column)
        return {"expect": figures, "tolerance": self.rounding if money else 1e-9}

    def check_gaps(self, label: str, gaps: Ref) -> None:
        """A check that a column of differences is zero, relative to the policy's size."""
        size = "(amount+gross_premium)" if self.product.needs_amount else "MAX(1,gross_premium)"
        largest = f"MAX(MAX({gaps.all}),-MIN({gaps.all}))/{size}"
        self.book.check(label, largest, "0", SCIENTIFIC, when="priced")

    def of_basis(self, label: str, keys: Sequence[str]) -> str:
        """The label with the bases that it belongs to, unless it belongs to them all."""
        if set(keys) >= set(self.product.bases):
            return label
        return joined(label, *(BASES[key] for key in dict.fromkeys(keys)))

    def of_state(self, label: str, state: int) -> Text:
        """The label with the name of the state in that place, unless there is only one."""
        states = self.product.states
        return joined(label, STATES[states[state]] if len(states) > 1 else None)

    def finish(self) -> None:
        self.inputs.finish()
        for grid in self._grids:
            grid.finish()


def _longest_term(product: Product) -> int:
    """The longest term that the tables and curves cover at any age."""
    lifetimes, limits = [], [float(MAX_YEARS)]
    for basis in product.bases.values():
        limits.append(basis.interest.last_term)
        for name, decrement in basis.decrements.items():
            last = max(table.last_age for table in decrement.tables) - decrement.age_shift
            first = max(min(table.first_age for table in decrement.tables) - decrement.age_shift, 0)
            if name == "disability" and (basis.disability_until or MAX_YEARS) <= last + 1:
                continue
            if decrement.close or any(table.is_closed for table in decrement.tables):
                lifetimes.append(last + 1 + decrement.close - first)
            else:
                limits.append(last + 1 - first)
    return int(min(max(lifetimes, default=MAX_YEARS), *limits) + SAME_TIME)
