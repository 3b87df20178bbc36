"""`comply`: the Spanish legal tests of a match, and the reserving rate that they allow."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from actuarial.api import common_options as common
from actuarial.api import parsers
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.readers.curves import CurveLike
    from actuarial.readers.sheet import Location
    from actuarial.regulation.compliance import Compliance
    from actuarial.regulation.holdings import Holdings

_RATE = Range(-0.2, 0.5, below=True)


@command(
    Text(
        "The Spanish legal tests of a match, and the financial technical basis.\n"
        "Exits 1 if any assessed test fails, and 2 if no method could be assessed."
    ),
    reading=("date_order", "percent"),
)
def comply(
    flows: common.FlowsFile,
    *,
    curve: common.MarketCurve,
    date: common.ValuationDate = None,
    test: common.LegalMethod = None,
    rules: Annotated[str | int, Option(Text("The rule set: 2007, 1998 or review-2013."))] = "2007",
    key_terms: Annotated[
        Sequence[float | str] | str | None,
        Option(
            Text("The key terms of duration matching."),
            "years",
            parse=parsers.words,
            example="first,3,5,last",
        ),
    ] = None,
    reinvest: Annotated[
        "CurveLike | None",
        Option(
            Text("The reinvestment rate. Without it, cash-flow matching is not assessed."),
            metavar="RATE|CURVE",
        ),
    ] = None,
    mid_month: common.MidMonth = False,
    interpret: common.Interpret = None,
    ria_months: common.RiaMonths = None,
    min_surplus: common.MinSurplus = None,
    matched_years: common.MatchedYears = None,
    holdings: Annotated[
        "Location | Holdings | None",
        Option(Text("The assigned assets, a row for each purchase."), metavar="FILE"),
    ] = None,
    spain_rating: common.SpainRating = None,
    general_rate: Annotated[
        "CurveLike | None",
        Option(Text("The reserving rate after a breach, to show its cost."), metavar="RATE|CURVE"),
    ] = None,
    start_rate: Annotated[
        float | None,
        Option(Text("The general rate of the policies' first year (ROSSP art. 33.1.a.2)."), "rate", _RATE),
    ] = None,
    bond_rates: Annotated[
        Sequence[float] | None,
        Option(
            Text("1998: three years' bond rates, the latest first."),
            "rate",
            _RATE,
            parse=parsers.numbers,
            example="0.045,0.05,0.052",
        ),
    ] = None,
    premium_rate: Annotated[
        float | None,
        Option(
            Text("The rate of the premiums' basis, which caps the reserving rate under duration matching."),
            "rate",
            _RATE,
        ),
    ] = None,
    with_profit: Annotated[bool, Option(Text("Cap both methods at the premium rate."))] = False,
    deduct_final_balance: Annotated[bool, Option(Text("The deduction of art. 2.3.b."))] = False,
    leave_out: Annotated[
        Sequence[str],
        Option(
            Text("Art. 2.3.a: a holding to leave out, or one of its receipts."),
            repeated=True,
            metavar="ID[@DATE]",
        ),
    ] = (),
    surrender_value: Annotated[
        float | None, Option(Text("All the policies' surrender value."), "money", Range(0))
    ] = None,
    reserve: Annotated[
        float | None, Option(Text("Equity: the booked mathematical reserve."), "money", Range(0))
    ] = None,
    start: Annotated[
        dt.date | str | None, Option(Text("Equity: the operation's first day."), metavar="DATE")
    ] = None,
    start_reserve: Annotated[
        float | None, Option(Text("Equity: the reserve on that day."), "money", Range(0))
    ] = None,
    extrapolate: common.Extrapolate = None,
    reading: ReadOptions | None = None,
) -> "Compliance":
    """Test the flows by cash-flow matching, duration matching or, with no `test`, both.

    A test whose inputs are missing has `passed` None.
    """
    from actuarial import read_curve, read_flows
    from actuarial.api import legal
    from actuarial.readers.holdings import read_holdings
    from actuarial.regulation.assessment import assess
    from actuarial.regulation.holdings import Holdings, holdings_date
    from actuarial.regulation.rules import METHODS
    from actuarial.regulation.settings import Business

    reading = reading or DETECT
    given = read_flows(flows, date=date, reading=reading)
    market = read_curve(curve, extrapolate=extrapolate, reading=reading)
    cash, general = (
        None if rates is None else read_curve(rates, extrapolate=extrapolate, reading=reading)
        for rates in (reinvest, general_rate)
    )
    methods = list(METHODS) if test is None else [test]
    settings = legal.legal_settings(
        rules,
        reinvest=cash,
        mid_month=mid_month,
        key_terms=key_terms,
        interpret=interpret,
        ria_months=ria_months,
        min_surplus=min_surplus,
        matched_years=matched_years,
    )
    held = (
        Holdings(())
        if holdings is None
        else read_holdings(holdings, date=holdings_date(given.date), reading=reading)
    )
    general, notes = legal.general_rate(general, bond_rates, settings.rules, given.date)
    business = Business(
        general_rate=general,
        premium_rate=premium_rate,
        with_profit=with_profit,
        surrender_value=surrender_value,
        reserve=reserve,
        start=legal.first_day(start, given.date),
        start_reserve=start_reserve,
        spain_group=legal.spain_group(spain_rating),
        deduct_final_balance=deduct_final_balance,
        leave_out=(leave_out,) if isinstance(leave_out, str) else tuple(leave_out),
        start_rate=start_rate,
    )
    legal.require_a_use(business, settings, methods, held)
    result = assess(given, market, methods, settings, business, held.items)
    sources = dict.fromkeys(
        item.source for item in (given, market, cash, general, held) if item is not None and item.source
    )
    return replace(result, sources=tuple(sources), notes=(*notes, *result.notes))
