"""Totals by product and by group, and each group's targets."""

from __future__ import annotations

import pandas as pd

from actuarial.projection.portfolio.valuation import Valuation
from actuarial.projection.targets import ABOUT_ZERO
from actuarial.reports.toolkit import DECIMAL, GENERAL, MONEY, SCIENTIFIC, WHOLE, Book, Column
from actuarial.reports.value.words import LABELS, NO_GROUP
from actuarial.text import Text

FORMULAS = {
    "provision_unfloored": "[pv_benefits]+[pv_administration]-[pv_premiums]",
    "provision": "[provision_unfloored]+[zero_floor]+[surrender_floor]",
}
_FORMATS = {"policies": WHOLE, "count": GENERAL}
_SHEETS = {
    "product": (
        Text("By product"),
        Text("Totals of each product."),
    ),
    "group": (Text("By group"), Text("Totals of each group.")),
}


def add_totals(book: Book, result: Valuation) -> None:
    for key, frame in (("product", result.by_product), ("group", result.by_group)):
        names = frame.loc[:, "policies":"best_estimate"].columns
        columns = [
            Column(
                name,
                LABELS[name],
                FORMULAS.get(name, frame[name]),
                _FORMATS.get(name, MONEY),
                total=f"{key}_{name}",
            )
            for name in names
        ]
        book.sheet(*_SHEETS[key]).table(key, [_names(frame, key), *columns])
    book.check(Text("Groups add up to products"), "group_provision", "provision")
    book.check(
        Text("Every row valued is in a product"), "product_policies", "rows_valued", WHOLE, tolerance=0
    )
    _add_targets(book, result.by_group)


def _names(frame: pd.DataFrame, key: str) -> Column:
    return Column(key, LABELS[key], [name or NO_GROUP for name in frame[key]])


def _add_targets(book: Book, groups: pd.DataFrame) -> None:
    purpose = Text(
        "The modified duration and least convexity of assets equal to the fund, with the premiums still to come."
    )
    sheet = book.sheet(Text("Targets"), purpose)

    def summed(name: str, content: str | None = None) -> Column:
        return Column(name, LABELS[name], content or groups[name], total=f"targets_{name}")

    columns = [_names(groups, "group"), summed("flow_payments"), summed("flow_premiums")]
    columns.append(summed("fund", "[flow_payments]-[flow_premiums]"))
    for measure in ("duration", "convexity"):
        legs, money, target = (
            (f"benefit_{measure}", f"premium_{measure}"),
            f"money_{measure}",
            f"target_{measure}",
        )
        columns += [Column(name, LABELS[name], groups[name], DECIMAL) for name in legs]
        columns.append(summed(money, f"[flow_payments]*[{legs[0]}]-[flow_premiums]*[{legs[1]}]"))
        ratio = f'IF([fund]>about_zero*[flow_payments],[{money}]/[fund],"")'
        columns.append(Column(target, LABELS[target], ratio, DECIMAL, expect=groups[target], strong=True))
    if groups["target_note"].any():
        columns.append(Column("note", LABELS["target_note"], groups["target_note"]))
    sheet.table("targets", columns)
    label = Text("Least fund for a target, over payments")
    book.inputs.input("about_zero", label, ABOUT_ZERO, SCIENTIFIC, between=(0, 1))
