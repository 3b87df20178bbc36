"""The limits on equity, and its run-in (art. 3.2)."""

from __future__ import annotations

import math

from actuarial.regulation.compliance import Compliance
from actuarial.regulation.equity import RunIn, first_backed_time
from actuarial.regulation.rules import Limit
from actuarial.reports.blocks.checks import MARGIN, CheckFormulas, tightest_row
from actuarial.reports.blocks.labels import NUMBER, PRESENT_VALUE, YEARS
from actuarial.reports.comply.holdings import counted_by_position
from actuarial.reports.comply.inputs import limit_input
from actuarial.reports.comply.shared import HOLDING, MARKET_VALUE
from actuarial.reports.toolkit import DATE, DECIMAL, FINE_PERCENT, INTEGER, PERCENT, Book, Column, Sheet
from actuarial.text import Text


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The Equity sheet, and its verdicts."""
    verdicts = {verdict.key: verdict for _, verdict in result.verdicts}
    if "equity_share" not in verdicts:
        return {}
    rules, business = result.settings.rules.equity, result.business
    sheet = book.sheet(Text("Equity"), Text("Art. 3.2: its limits."))
    _shares(sheet, result)
    sheet.heading(Text("Reserve"))
    label = Text("Today")
    if business.reserve is not None:
        sheet.input("reserve", label, business.reserve)
    elif verdicts["equity_share"].passed is not None:
        sheet.formula("reserve", label, "MAX(duration_provision,0)")
    if verdicts["equity_at_start"].passed is not None:
        sheet.input("start_date", Text("Start of the operation"), business.start)
        label = Text("At the start")
        if business.start_reserve is None:
            sheet.formula("start_reserve", label, "reserve")
        else:
            sheet.input("start_reserve", label, business.start_reserve)
    limit_input(book, "equity_at_start", Text("Equity at the start"), rules.share_at_start)
    limit_input(book, "equity_ever", Text("Equity at any time"), rules.share_ever)

    def tightest(figure: str, limit: str, room: str) -> CheckFormulas:
        row = tightest_row(f"share.{room}")
        shown, most, name = (f"INDEX([share.{key}:],{row})" for key in (figure, limit, "id"))
        return CheckFormulas(shown, maximum=most, where=name)

    formulas = {
        "equity_at_start": CheckFormulas(
            "SUMPRODUCT([share.cost:],--([share.bought:]<=start_date))",
            maximum="equity_at_start*start_reserve",
        ),
        "equity_share": CheckFormulas("SUM([share.market:])", maximum="equity_ever*reserve"),
        "equity_late_payments": tightest("since", "late", "room"),
        "equity_return": tightest("assumed", "government", "spread"),
    }
    if result.run_in and rules.run_in and not math.isnan(result.run_in.reserve):
        formulas["equity_run_in"] = _run_in(sheet, result.run_in, rules.run_in)
    return formulas


def _shares(sheet: Sheet, result: Compliance) -> None:
    counted, date = counted_by_position(result), result.flows.date
    assert date is not None
    rows = {
        n: held for n, held in enumerate(result.positions, 1) if held.holding.is_equity and held in counted
    }
    holdings = [position.holding for position in rows.values()]
    late, returns = Text("Late payments"), Text("Return")
    starts = [first_backed_time(position, date, result.settings.rules.equity) for position in rows.values()]
    sheet.table(
        "share",
        [
            Column("n", NUMBER, rows, INTEGER),
            Column("id", HOLDING, "INDEX([asset.id:],[n])"),
            Column("bought", Text("Bought"), "INDEX([asset.bought:],[n])", DATE),
            Column("cost", Text("Cost"), "INDEX([worth.cost:],[n])"),
            Column("market", MARKET_VALUE, "INDEX([worth.market:],[n])"),
            Column("since", Text("With later purchases"), "SUMPRODUCT([market:],--([bought:]>=[bought]))"),
            Column("after", Text("Due after"), starts, DECIMAL, unit=YEARS, group=late),
            Column(
                "late",
                PRESENT_VALUE,
                "SUMPRODUCT([flows.owed:],[values.v:],--([flows.t:]>[after]+rounding))",
                group=late,
            ),
            Column("room", MARGIN, "[late]-[since]", group=late),
            Column(
                "assumed", Text("Assumed"), [h.assumed_return for h in holdings], FINE_PERCENT, group=returns
            ),
            Column(
                "government",
                Text("Government bonds"),
                [h.government_yield for h in holdings],
                FINE_PERCENT,
                group=returns,
            ),
            Column(
                "spread",
                MARGIN,
                'IF(COUNT([assumed],[government])=2,[government]-[assumed],"")',
                FINE_PERCENT,
                group=returns,
            ),
        ],
        freeze=0,
    )


def _run_in(sheet: Sheet, step: RunIn, shares: Limit[tuple[float, ...]]) -> CheckFormulas:
    sheet.heading(Text("Run-in"))
    sheet.value("years_left", Text("Years left"), step.years_left, INTEGER)
    sheet.input("book_value", Text("Fixed income at book value"), step.fixed_income)
    formula = "MAX(reserve-book_value-SUM([share.market:]),0)"
    sheet.formula(
        "run_in_gap", Text("Gap to the reserve"), formula, expect=step.gap, tolerance=1e-9 * step.reserve
    )
    sheet.input("run_in_assigned", Text("Further assets assigned"), step.assigned)
    sheet.table(
        "run",
        [
            Column("years", Text("Years left"), range(len(shares.value), 0, -1), INTEGER),
            Column("part", Text("Share of the gap"), shares.value[::-1], PERCENT),
            Column("due", Text("On today's gap"), "[part]*run_in_gap"),
        ],
        freeze=0,
    )
    return CheckFormulas("run_in_assigned", "SUMIF([run.years:],years_left,[run.due:])")
