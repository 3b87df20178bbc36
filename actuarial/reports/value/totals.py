"""Totals by product and by group, and each group's targets."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pandas as pd

from actuarial.core.quantities import QUANTITIES, Quantity
from actuarial.projection.portfolio.provisions import FLOOR_LEVELS, FLOORS
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.projection.targets import ABOUT_ZERO
from actuarial.reports.toolkit import SCIENTIFIC, WHOLE, Book, Column
from actuarial.reports.toolkit.blocks import ChartKind
from actuarial.text import Text

FIGURES = QUANTITIES | {
    "age": Quantity(Text("Age at issue"), "integer"),
    "amount": Quantity(Text("Amount at issue")),
    "count": Quantity(Text("Number of policies"), "text"),  # It may be a fraction, so it is shown as it is.
    "pv_premiums": Quantity(Text("PV of inventory premiums")),
    "flow_payments": Quantity(Text("PV of payments")),
    "flow_premiums": Quantity(Text("PV of premiums charged")),
    "target_note": Quantity(Text("Warning"), "text"),
}
"""The quantities, with those that only a closing has or that mean something narrower in it."""
_SHEETS = {
    "product": (Text("By product"), Text("Totals of each product.")),
    "group": (Text("By group"), Text("Totals of each group.")),
}


def present(result: Valuation, names: Iterable[str]) -> list[str]:
    """Those of the figures that this portfolio has."""
    absent = result.absent_figures
    return [name for name in names if name not in absent]


def subtotals(result: Valuation) -> dict[str, str]:
    """The formulas of the figures that add up others."""
    return {
        "provision_unfloored": "[pv_benefits]+[pv_administration]-[pv_premiums]",
        "provision": "+".join(f"[{name}]" for name in present(result, ("provision_unfloored", *FLOORS))),
    }


def bars(count: int) -> ChartKind:
    """Lying bars lose some of their names when there are many."""
    return "bar" if count <= 11 else "column"


def figure_column(name: str, content: str | Iterable[Any], **options: Any) -> Column:
    """A column with the label and the format of that figure."""
    return Column(name, FIGURES[name].label, content, FIGURES[name].format.cell, **options)


def add_totals(book: Book, result: Valuation) -> None:
    for key, frame in (("product", result.by_product), ("group", result.by_group)):
        columns = [
            figure_column(name, subtotals(result).get(name, frame[name]), total=f"{key}_{name}")
            for name in present(result, (*frame.loc[:, "policies":"best_estimate"], *FLOOR_LEVELS[1:]))
        ]
        book.sheet(*_SHEETS[key]).table(key, [_names(frame, key), *columns])
    book.check(Text("Groups add up to products"), "group_provision", "provision")
    book.check(
        Text("Every row valued is in a product"), "product_policies", "rows_valued", WHOLE, tolerance=0
    )
    _add_targets(book, result.by_group)


def _names(frame: pd.DataFrame, key: str) -> Column:
    return figure_column(key, [name or Text("(no group)") for name in frame[key]])


def _add_targets(book: Book, groups: pd.DataFrame) -> None:
    purpose = Text(
        "The modified duration and least convexity of assets equal to the fund, with the premiums still to come."
    )
    sheet = book.sheet(Text("Targets"), purpose)

    def summed(name: str, content: str | None = None) -> Column:
        return figure_column(name, content or groups[name], total=f"targets_{name}")

    columns = [_names(groups, "group"), summed("flow_payments"), summed("flow_premiums")]
    columns.append(summed("fund", "[flow_payments]-[flow_premiums]"))
    for measure in ("duration", "convexity"):
        payments, premiums, money, target = (
            f"{of}_{measure}" for of in ("benefit", "premium", "money", "target")
        )
        columns += [figure_column(name, groups[name]) for name in (payments, premiums)]
        columns.append(summed(money, f"[flow_payments]*[{payments}]-[flow_premiums]*[{premiums}]"))
        ratio = f'IF([fund]>about_zero*[flow_payments],[{money}]/[fund],"")'
        columns.append(figure_column(target, ratio, expect=groups[target], strong=True))
    if groups["target_note"].any():
        columns.append(figure_column("target_note", groups["target_note"]))
    sheet.table("targets", columns)
    label = Text("Least fund for a target, over payments")
    book.inputs.input("about_zero", label, ABOUT_ZERO, SCIENTIFIC, between=(0, 1))
