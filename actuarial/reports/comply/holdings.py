"""The assigned assets: what is held, each one's flows, and its value, duration and convexity."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from actuarial.core import quantities
from actuarial.core.calendar import date_after
from actuarial.core.cash_flows import CashFlows
from actuarial.rates.curve import Curve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.holdings import ISSUER_TYPES, KINDS, Position
from actuarial.regulation.reserving import CountedHolding
from actuarial.reports.blocks.checks import CheckFormulas
from actuarial.reports.blocks.discounted_flows import present_value
from actuarial.reports.blocks.labels import CONVEXITY, NUMBER, PRESENT_VALUE, TIME, YEARS
from actuarial.reports.comply.inputs import flow_rows
from actuarial.reports.comply.shared import DATE_LABEL, DURATION, HOLDING, MARKET_VALUE, PREFIXES
from actuarial.reports.toolkit import DATE, DECIMAL, FACTOR, INTEGER, MONEY, PERCENT, Book, Column
from actuarial.text import Text

_WEIGHTS = {"pv": "v", "money_duration": "duration_weight", "money_convexity": "convexity_weight"}


def counted_by_position(result: Compliance) -> dict[Position, CountedHolding]:
    """Each holding that counts under some method. Cash-flow matching goes last, as it knows what is left out."""
    tests = (result.proofs[method] for method in ("duration", "cash-flow") if method in result.proofs)
    return {item.position: item for test in tests for item in test.reserving.counted}


def has_flows(result: Compliance) -> bool:
    """Whether there is an Asset flows sheet."""
    return any(len(item.receipts) for item in counted_by_position(result).values())


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The Holdings, Asset flows and Asset values sheets, and the verdict on surrender values."""
    if not result.positions:
        return {}
    _holdings(book, result)
    if has_flows(result):
        _asset_flows(book, result)
    _values(book, result)
    return {
        "surrender": CheckFormulas("surrender_value", maximum="SUMPRODUCT([worth.counts:],[worth.market:])")
    }


def _holdings(book: Book, result: Compliance) -> None:
    held = [position.holding for position in result.positions]
    bonds = [holding.bond for holding in held]
    rating = Text("Rating")
    purpose = Text("The assets assigned to the operation.")
    book.sheet(Text("Holdings"), purpose, stage="inputs").table(
        "asset",
        [
            Column("n", NUMBER, range(1, len(held) + 1), INTEGER),
            Column("id", HOLDING, [holding.id for holding in held]),
            Column("kind", Text("Kind"), [KINDS[holding.kind] for holding in held]),
            Column("issuer", Text("Issuer"), [ISSUER_TYPES[holding.issuer_type] for holding in held]),
            Column("then", Text("At purchase"), [h.purchase_rating or h.rating for h in held], group=rating),
            Column("now", Text("Today"), [holding.rating for holding in held], group=rating),
            Column("coupon", Text("Coupon"), [bond and bond.coupon for bond in bonds], PERCENT),
            Column("maturity", Text("Maturity"), [bond and bond.maturity for bond in bonds], DATE),
            Column("call", Text("First call"), [bond and bond.call_date for bond in bonds], DATE),
            Column("bought", Text("Bought"), [holding.purchase_date for holding in held], DATE),
            Column("nominal", Text("Nominal"), [holding.nominal for holding in held], editable=True),
        ],
        freeze=2,
    )


def _asset_flows(book: Book, result: Compliance) -> None:
    counted, date = counted_by_position(result), result.flows.date
    items = [(n, counted[position]) for n, position in enumerate(result.positions, 1) if position in counted]
    sizes = [len(item.receipts) for _, item in items]
    times = np.concatenate([item.receipts.times for _, item in items])
    amounts = np.concatenate([item.receipts.amounts / item.position.holding.nominal for _, item in items])
    fixed = np.repeat([not item.position.holding.is_equity for _, item in items], sizes)
    columns = [
        Column("n", NUMBER, np.repeat([n for n, _ in items], sizes), INTEGER),
        Column("id", HOLDING, "INDEX([asset.id:],[n])"),
        Column("date", DATE_LABEL, [date and date_after(date, time) for time in times], DATE),
        Column("t", TIME, times, DECIMAL, unit=YEARS),
        Column("row", Text("Row of the flows"), flow_rows(result, times) + 1, INTEGER),
        Column("unit", Text("For 1 of nominal"), amounts, FACTOR),
        Column("amount", Text("Amount"), "[unit]*INDEX([asset.nominal:],[n])"),
        Column(
            "cash",
            Text("Fixed receipt"),
            "[amount]",
            each=[None if certain else "0" for certain in fixed],
            note=Text("Equity's amounts are assumed, for the reserving rate only."),
        ),
    ]
    for key, weight in _WEIGHTS.items():
        columns.append(Column(key, quantities.label(key), f"[cash]*INDEX([values.{weight}:],[row])"))
    if any(len(item.left_out) for _, item in items):
        out = np.concatenate([np.isin(item.receipts.times, item.left_out.times) for _, item in items])
        columns.append(Column("out", Text("Left out"), out.astype(int), INTEGER))
    reduced = Text("Value at the reduced yield")
    for method, test in result.proofs.items():
        if not np.isnan(test.reserving.asset_value):
            name, amount = PREFIXES[method], "[cash]" if method == "cash-flow" else "[amount]"
            formula = f"{amount}*(1+N(INDEX([{name}.reduced:],[n])))^-[t]"
            label = Text("Art. 2") if method == "cash-flow" else Text("Art. 3")
            columns.append(Column(name, label, formula, group=reduced))
    purpose = Text("Each holding's receipts that count.")
    book.sheet(Text("Asset flows"), purpose).table("held", columns, freeze=2)
    label = Text("The holdings are worth the assets' flows")
    book.check(label, "SUM([held.pv:])", present_value("[flows.assets:]"))


def _values(book: Book, result: Compliance) -> None:
    positions, counted = result.positions, counted_by_position(result)
    unit = Text("Full price of 1 of nominal")
    purpose = Text("What each holding is worth, and its risk.")
    book.sheet(Text("Asset values"), purpose).table(
        "worth",
        [
            Column("n", NUMBER, "[asset.n]", INTEGER),
            Column("id", HOLDING, "[asset.id]"),
            Column("paid", Text("Paid"), [p.cost / p.holding.nominal for p in positions], FACTOR, group=unit),
            Column(
                "price",
                Text("Today"),
                [p.market_value / p.holding.nominal for p in positions],
                FACTOR,
                group=unit,
                editable=True,
                each=[
                    "[pv]/[asset.nominal]" if p in counted and _on_the_curve(p) else None for p in positions
                ],
            ),
            Column("cost", Text("Cost"), "[asset.nominal]*[paid]"),
            Column("market", MARKET_VALUE, "[asset.nominal]*[price]"),
            Column(
                "counts",
                Text("Counts"),
                [int(position in counted) for position in positions],
                INTEGER,
                note=Text("0 for a holding that is not eligible."),
            ),
            *(_measures(result) if has_flows(result) else []),
        ],
        freeze=2,
    )


def _on_the_curve(position: Position) -> bool:
    """Whether the holding, having no price, is worth just what its receipts that count are."""
    holding = position.holding
    return holding.price is None and holding.bond is not None and not holding.bond.is_callable


def _measures(result: Compliance) -> list[Column]:
    counted, group = counted_by_position(result), Text("Receipts that count, on the curve")

    def column(summed: str, label: Text, measure: Callable[[CashFlows, Curve], float]) -> Column:
        expect = [measure(p.receipts, result.curve) if p in counted else None for p in result.positions]
        total = f"SUMIF([held.n:],[n],[held.{summed}:])"
        key = summed.removeprefix("money_")
        if key == "pv":
            return Column(key, label, total, MONEY, expect=expect, group=group)
        return Column(key, label, f'IF([pv]>0,{total}/[pv],"")', DECIMAL, expect=expect, group=group)

    return [
        column("pv", PRESENT_VALUE, CashFlows.present_value),
        column("money_duration", DURATION, CashFlows.duration),
        column("money_convexity", CONVEXITY, CashFlows.convexity),
    ]
