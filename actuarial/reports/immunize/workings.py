"""From the nominals to the flows, the balances and the scenarios."""

from __future__ import annotations

import math

import numpy as np

from actuarial.assets.bond import FACE
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME, date_after
from actuarial.immunization.model import by_period, instants
from actuarial.immunization.scenarios import standard_scenarios
from actuarial.immunization.selection import Immunization
from actuarial.rates.curve import FlatCurve
from actuarial.reports.blocks.balances import balance_area, cash_balance, running_balance, span_column
from actuarial.reports.blocks.curve import add_curve, spot_rates
from actuarial.reports.blocks.discounted_flows import add_values, period_total
from actuarial.reports.blocks.labels import PAYMENTS, PRESENT_VALUE, RECEIPTS, TIME, YEARS
from actuarial.reports.blocks.scenarios import add_moves, values_after
from actuarial.reports.toolkit import DATE, DECIMAL, GENERAL, INTEGER, PERCENT, Book, Column
from actuarial.text import Text

WHOLE_MARKET = 60
"""A market of no more bonds than this is listed whole, so that any may be added by hand."""
SHOCK = 0.01

BOND = Text("Bond")
NOMINAL = Text("Nominal")
PREMIUMS = Text("Premiums")
BONDS = Text("Bonds")
_DAY = Text("Date")
_PER_FACE = Text("per 100")


def build(book: Book, result: Immunization) -> None:
    """The inputs and the working sheets."""
    listed = _listed(result)
    market, problem = result.problem.market, result.problem
    paying = np.isin(market.payers, listed)
    times = instants(0.0, market.times[paying], problem.liabilities.times, problem.premiums.times)
    _inputs(book, result)
    _holdings(book, result, listed)
    _curve(book, result, times)
    _bond_flows(book, result, listed, times)
    _flows(book, result, times)
    _values(book, result, times)
    _scenarios(book, result, times)
    _years(book, times)


def _listed(result: Immunization) -> list[int]:
    """The bonds to show: those held, those sold, then any others."""
    held, sold = result.answer.nominals > 0, result.problem.held > 0
    order = np.lexsort((np.array([bond.maturity.toordinal() for bond in result.bonds]), ~sold & ~held, ~held))
    count = len(order) if len(order) <= WHOLE_MARKET else int((held | sold).sum()) or WHOLE_MARKET
    return order[:count].tolist()


def _inputs(book: Book, result: Immunization) -> None:
    mandate, sheet = result.problem.mandate, book.inputs
    if isinstance(mandate.reinvest, FlatCurve):
        label = Text("Rate earned on spare cash")
        sheet.input("reinvest", label, mandate.reinvest.rate, PERCENT, between=(-0.5, 0.99))
    sheet.input("fee", Text("Dealing cost"), mandate.dealing_cost, PERCENT, between=(0, 1))
    sheet.input("shock", Text("Size of the scenarios"), SHOCK, PERCENT, between=(0, 0.1))
    if mandate.strategy == "horizon":
        label = Text("Cash must meet the payments for")
        sheet.input("horizon", label, mandate.horizon + SAME_TIME, "0.00", unit=YEARS, between=(0, 1001))
    sheet.value("face", Text("Nominal that prices refer to"), FACE, INTEGER)
    sheet.note(Text("The nominals are on the next sheet."))


def _holdings(book: Book, result: Immunization, listed: list[int]) -> None:
    purpose = Text("The bonds and their nominals, which you may change.")
    sheet = book.sheet(Text("Holdings"), purpose, stage="inputs")
    bonds, nominals = [result.bonds[index] for index in listed], result.answer.nominals[listed]
    terms, trade = Text("Terms"), Text("Trades")
    accrued = [bond.accrued(result.date) for bond in bonds]
    sheet.table(
        "bond",
        [
            Column("id", BOND, [bond.id for bond in bonds], GENERAL),
            Column("nominal", NOMINAL, nominals, editable=True, between=(0, 1e18), total="nominal_held"),
            Column("cost", Text("Cost"), "[nominal]*([price]+[accrued])/face", total="bonds_cost"),
            Column("share", Text("Share"), 'IF(bonds_cost>0,[cost]/bonds_cost,"")', "0.0%"),
            Column("value", Text("Value on the curve"), "SUMIF([pay.bond:],[n],[pay.value:])"),
            Column("n", Text("No."), range(1, len(bonds) + 1), INTEGER, group=terms),
            Column("issuer", Text("Issuer"), [bond.issuer or None for bond in bonds], GENERAL, group=terms),
            Column("rating", Text("Rating"), [bond.rating or None for bond in bonds], GENERAL, group=terms),
            Column("coupon", Text("Coupon"), [bond.coupon for bond in bonds], PERCENT, group=terms),
            Column("maturity", Text("Maturity"), [bond.maturity for bond in bonds], DATE, group=terms),
            Column(
                "price", Text("Clean price"), [b.price for b in bonds], DECIMAL, unit=_PER_FACE, group=terms
            ),
            Column("accrued", Text("Accrued"), accrued, DECIMAL, unit=_PER_FACE, group=terms),
            Column("held", Text("Held before"), result.problem.held[listed], group=trade),
            Column("trade", Text("Buy or sell"), "[nominal]-[held]", group=trade),
            Column(
                "dealt",
                Text("Value dealt"),
                "[trade]*([price]+[accrued])/face",
                group=trade,
                total="value_dealt",
            ),
            Column("fee", Text("Dealing cost"), "ABS([dealt])*fee", group=trade, total="dealing_costs"),
            Column("solved", Text("Nominal as solved"), nominals),
        ],
    )


def _curve(book: Book, result: Immunization, times: Floats) -> None:
    """It is not an input, since the limits of the conditions were worked out on it."""
    sheet = book.sheet(Text("Curve"), Text("Annual effective spot rates."))
    add_curve(sheet, "curve", *spot_rates(result.problem.curve, times), editable=False)


def _bond_flows(book: Book, result: Immunization, listed: list[int], times: Floats) -> None:
    market = result.problem.market
    entries = [np.flatnonzero(market.payers == index) for index in listed]
    numbers = np.repeat(np.arange(1, len(listed) + 1), [len(found) for found in entries])
    order = np.concatenate(entries)
    purpose = Text("Each coupon and redemption that can be counted on.")
    book.sheet(Text("Bond flows"), purpose).table(
        "pay",
        [
            Column("id", BOND, "INDEX([bond.id:],[bond])", GENERAL),
            Column("bond", Text("Bond no."), numbers, INTEGER),
            Column(
                "row", Text("Flow no."), np.searchsorted(times + SAME_TIME, market.times[order]) + 1, INTEGER
            ),
            Column("date", _DAY, "INDEX([flows.date:],[row])", DATE),
            Column("rate", Text("Payment"), FACE * market.amounts[order], DECIMAL, unit=_PER_FACE),
            Column("amount", Text("Receipt"), "[rate]*INDEX([bond.nominal:],[bond])/face"),
            Column("value", PRESENT_VALUE, "[amount]*INDEX([values.v:],[row])"),
        ],
    )


def _flows(book: Book, result: Immunization, times: Floats) -> None:
    problem, reinvest = result.problem, result.problem.mandate.reinvest
    paid, premiums, bonds = (
        by_period(stream.times, stream.amounts, times)
        for stream in (problem.liabilities, problem.premiums, result.flows.assets)
    )
    flows, cash = Text("Flows"), Text("Cash")
    earned = (
        "reinvest"
        if isinstance(reinvest, FlatCurve)
        else [math.nan, *reinvest.forward(times[:-1], times[1:])]
    )
    tested = Column("tested", Text("Within the horizon"), 'IF([t]<=horizon,[cash],"")', group=cash)
    purpose = Text("Receipts against payments, date by date.")
    book.sheet(flows, purpose).table(
        "flows",
        [
            Column("n", Text("No."), range(1, len(times) + 1), INTEGER),
            Column("date", _DAY, [date_after(result.date, time) for time in times], DATE),
            Column("t", TIME, times, DECIMAL, unit=YEARS),
            Column("paid", PAYMENTS, paid, group=flows, total="all_payments"),
            Column("premiums", PREMIUMS, premiums, group=flows, total="all_premiums"),
            Column(
                "bonds",
                BONDS,
                "SUMIF([pay.row:],[n],[pay.amount:])",
                group=flows,
                total="all_bond_receipts",
                expect=bonds,
                tolerance=1e-10 * problem.size,
            ),
            Column("net", Text("Net receipt"), "[premiums]+[bonds]-[paid]", group=flows),
            Column("earned", Text("Rate earned"), earned, PERCENT, group=cash),
            cash_balance("cash", Text("Cash balance"), "[earned]", "([t]-[t-1])", group=cash),
            *([tested] if problem.mandate.strategy == "horizon" else []),
        ],
        freeze=2,
    )


def _values(book: Book, result: Immunization, times: Floats) -> None:
    columns = [
        Column("receipts", RECEIPTS, "([flows.premiums]+[flows.bonds])*[v]", group=PRESENT_VALUE),
        Column("payments", PAYMENTS, "[flows.paid]*[v]", group=PRESENT_VALUE),
        running_balance("balance", Text("Net"), "[receipts]", "[payments]", result.problem.mandate.protect),
        span_column(),
    ]
    sheet = add_values(book, columns, rows=len(times), expect=result.problem.curve.discount(times))
    note = Text("Over the receipts' value, it is the RIA.")
    sheet.formula("ria_area", Text("Balance x years"), balance_area("values", "balance"), note=note)


def _scenarios(book: Book, result: Immunization, times: Floats) -> None:
    moves = standard_scenarios(result.flows, SHOCK)
    sheet = add_moves(book, moves, times, SHOCK)
    sheet.heading(Text("Surplus under each scenario"))
    for n, formula in enumerate(values_after(moves, "[flows.net:]")):
        sheet.formula(f"surplus_after_{n}", moves[n].name, formula)


def _years(book: Book, times: Floats) -> None:
    years = np.arange(1, math.ceil(times[-1] - SAME_TIME) + 1)
    labels = {"paid": PAYMENTS, "premiums": PREMIUMS, "bonds": BONDS}
    columns = [
        Column("year", Text("Year"), years, INTEGER),
        Column("edge", Text("Before flow no."), np.searchsorted(times, years + SAME_TIME) + 1, INTEGER),
        *(period_total(key, label, "flows", "n", total=f"yearly_{key}") for key, label in labels.items()),
    ]
    book.sheet(Text("By year"), Text("The flows of each year from the valuation.")).table("year", columns)
