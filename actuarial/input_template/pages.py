"""The sheets of the input workbook. Their names, headings and words are file format, in both languages."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from actuarial.input_template import settings
from actuarial.products.keys import Key, Keys
from actuarial.products.policy import SamplePolicy
from actuarial.products.schema import (
    BasisKeys,
    BestEstimateKeys,
    LapseKeys,
    ProductKeys,
    ReservingKeys,
    TableKeys,
)
from actuarial.products.terms import Account, Benefit, Expense, Premium
from actuarial.readers import bonds, curves, holdings, policy_columns
from actuarial.readers.key_columns import key_columns
from actuarial.readers.sheet import InputColumn
from actuarial.text import Language, Text, joined


@dataclass(frozen=True, eq=False)
class Page:
    """A sheet with a row of headings, and a row for each entry."""

    title: Text
    """For messages. Its English is the sheet's English name."""
    spanish: str
    purpose: Text
    declared: Collection[InputColumn] = ()

    def name(self, lang: Language) -> str:
        return self.spanish if lang == "es" else str(self.title)

    @property
    def columns(self) -> list[InputColumn]:
        return [column for column in self.declared if column.spanish]


_SECTIONS: dict[Key, type[Keys]] = {
    (): ProductKeys,
    ("policy",): SamplePolicy,
    ("basis",): BasisKeys,
    ("basis", "death"): TableKeys,
    ("premium",): Premium,
    ("reserving",): ReservingKeys,
    ("best_estimate",): BestEstimateKeys,
    ("lapses",): LapseKeys,
    ("account",): Account,
}
_FIRST_COLUMNS = """
    product age sex term amount issue_year death unisex interest premium_frequency premium_years premium_single
    premium_growth premium_waiver scale extra age_shift fractional disability disability_until disabled_death lives
    second_age second_sex reserving_death reserving_interest best_estimate_death best_estimate_interest
    risk_discount lapses
"""
_FIRST_BENEFIT_COLUMNS = """
    on share of timing frequency deferred years guaranteed growth increase decreasing loan_rate state accelerated
    reversion reversion_on
"""


def _released_first(columns: Iterable[InputColumn], released: str) -> list[InputColumn]:
    """A sheet's columns keep the order in which they were released. Later keys follow by themselves."""
    rank = {name: position for position, name in enumerate(released.split())}
    return sorted(columns, key=lambda column: rank.get(column.name, len(rank)))


def _product_columns() -> dict[InputColumn, Key]:
    """Each column of the Products sheet, with where it stands in a product file."""
    name = InputColumn("product", spanish="producto", help=Text("A short name of your own."))
    found: dict[InputColumn, Key] = {name: ("name",)}
    terms = {column.name: column for column in policy_columns.TERMS}
    for section, model in _SECTIONS.items():
        for key, column in key_columns(model).items():
            if model is SamplePolicy and key in terms:  # Read as on the Policies sheet.
                column = replace(column, kind=terms[key].kind, ambiguous_from=terms[key].ambiguous_from)
            path = (*section, key, "table") if column.holds == "table" else (*section, key)
            if model is TableKeys and key not in ("unisex", "generation"):
                column = replace(column, help=joined(column.help, Text("For the pricing mortality."), by=" "))
            # A key that another basis inherits gives an equal column, and stays that of [basis].
            if column.spanish:
                found.setdefault(replace(column, required=column.required and model is BasisKeys), path)
    return {column: found[column] for column in _released_first(found, _FIRST_COLUMNS)}


PRODUCT_KEYS = _product_columns()

GUIDE = Page(Text("Start"), "Inicio", Text("Input workbook"))
SETTINGS = Page(Text("Settings"), "Opciones", Text("One row of choices for the whole run."), settings.COLUMNS)
PRODUCTS = Page(
    Text("Products"),
    "Productos",
    Text(
        "A row for each product. Those with an age and an amount are priced; all can be used by the policies."
    ),
    PRODUCT_KEYS,
)
BENEFITS = Page(
    Text("Benefits", context="sheet"),
    "Garantías",
    Text("A row for each benefit of each product."),
    (policy_columns.PRODUCT, *_released_first(key_columns(Benefit).values(), _FIRST_BENEFIT_COLUMNS)),
)
EXPENSES = Page(
    Text("Expenses"),
    "Gastos",
    Text("A row for each expense of each product, if it has any."),
    (policy_columns.PRODUCT, *key_columns(Expense).values()),
)
POLICIES = Page(
    Text("Policies"), "Pólizas", Text("A row for each policy in the portfolio."), policy_columns.COLUMNS
)
CURVE = Page(Text("Curve"), "Curva", Text("The market's spot rates on the closing date."), curves.COLUMNS)
BONDS = Page(
    Text("Bonds"), "Bonos", Text("The bonds on offer, from which the portfolio is built."), bonds.COLUMNS
)
HOLDINGS = Page(
    Text("Holdings", context="sheet"),
    "Activos",
    Text(
        "The bonds already assigned, if any. The legal tests then apply to them, not to the portfolio built."
    ),
    holdings.COLUMNS,
)
PAGES = (SETTINGS, PRODUCTS, BENEFITS, EXPENSES, POLICIES, CURVE, BONDS, HOLDINGS)
