"""`comply`: the Spanish legal tests of a match, and the reserving rate that they allow."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace

from actuarial.api.legal import legal_settings, spain_group
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.rates.curve import Curve, Extrapolation, FlatCurve
from actuarial.readers.curves import CurveLike, read_curve
from actuarial.readers.flows import read_flows
from actuarial.readers.holdings import read_holdings
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.regulation.assessment import assess
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.general_rate import rate_from_bond_rates
from actuarial.regulation.holdings import Holdings, holdings_date
from actuarial.regulation.key_terms import KeyTerms
from actuarial.regulation.rules import METHODS, Method, RuleSet, method_named
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.text import Text


def comply(
    flows: Location | Flows,
    *,
    curve: CurveLike,
    date: dt.date | str | None = None,
    test: str | None = None,
    rules: str = "2007",
    key_terms: KeyTerms | str | None = None,
    reinvest: CurveLike | None = None,
    mid_month: bool = False,
    interpret: Mapping[str, str] | None = None,
    ria_months: float | None = None,
    min_surplus: float | None = None,
    matched_years: float | None = None,
    holdings: Location | Holdings | None = None,
    spain_rating: str | None = None,
    general_rate: CurveLike | None = None,
    start_rate: float | None = None,
    bond_rates: Sequence[float] | None = None,
    premium_rate: float | None = None,
    with_profit: bool = False,
    deduct_final_balance: bool = False,
    leave_out: Sequence[str] = (),
    surrender_value: float | None = None,
    reserve: float | None = None,
    start: dt.date | str | None = None,
    start_reserve: float | None = None,
    extrapolate: Extrapolation | None = None,
    reading: ReadOptions | None = None,
) -> Compliance:
    """Test the flows by cash-flow matching, duration matching or, with no `test`, both.

    The options are the flags of `actuarial comply`. A test whose inputs are missing has `passed` None.
    """
    reading = reading or DETECT

    def rates(given: CurveLike) -> Curve:
        return read_curve(given, extrapolate=extrapolate, reading=reading)

    methods = list(METHODS) if test is None else [method_named(test)]
    settings = legal_settings(
        rules,
        reinvest=None if reinvest is None else rates(reinvest),
        mid_month=mid_month,
        key_terms=key_terms,
        interpret=interpret,
        ria_months=ria_months,
        min_surplus=min_surplus,
        matched_years=matched_years,
    )
    given, market = read_flows(flows, date=date, reading=reading), rates(curve)
    held = (
        Holdings(())
        if holdings is None
        else read_holdings(holdings, date=holdings_date(given.date), reading=reading)
    )
    general = None if general_rate is None else rates(general_rate)
    general, notes = _general_rate(general, bond_rates, settings.rules, given.date)
    business = Business(
        general,
        premium_rate,
        with_profit,
        surrender_value,
        reserve,
        _start(start, given.date),
        start_reserve,
        spain_group(spain_rating),
        deduct_final_balance,
        (leave_out,) if isinstance(leave_out, str) else tuple(leave_out),
        start_rate,
    )
    _require_a_use(business, settings, methods, held)
    result = assess(given, market, methods, settings, business, held.items)
    read = (given, market, settings.reinvest, general, held)
    sources = dict.fromkeys(item.source for item in read if item is not None and item.source)
    return replace(result, sources=tuple(sources), notes=(*notes, *result.notes))


def _start(start: dt.date | str | None, date: dt.date | None) -> dt.date | None:
    try:
        day = None if start is None else dt.date.fromisoformat(str(start).partition(" ")[0])
    except ValueError:
        raise InputError("--start '{start}' is not a date. Write it as 2020-01-31.", start=start) from None
    if day and date and day > date:
        raise InputError(
            "--start {day} is after the valuation on {date}. Give the operation's first day.",
            day=day,
            date=date,
        )
    return day


def _general_rate(
    given: Curve | None, bond_rates: Sequence[float] | None, rules: RuleSet, date: dt.date | None
) -> tuple[Curve | None, tuple[Text, ...]]:
    """As given; or, under the 1998 rules, from bond rates or as published for the valuation's year."""
    formula = rules.general_rate
    if bond_rates is not None:
        if formula is None or given:
            raise InputError(
                "--bond-rates gives the general rate under --rules 1998, in place of --general-rate."
            )
        return FlatCurve(rate_from_bond_rates(bond_rates, formula)), ()
    if given or not (formula and date and date.year in formula.published):
        return given, ()
    rate = formula.published[date.year]
    note = Text("The general rate is the {rate:.2%} published for {year}.", rate=rate, year=date.year)
    return FlatCurve(rate), (note,)


def _require_a_use(
    business: Business, settings: LegalSettings, methods: Sequence[Method], held: Holdings
) -> None:
    """Refuse an option that would seem to have shaped the rate when it had not."""
    if business.start_rate is not None and not settings.rules.undated_share:
        raise InputError("The 1998 rules have one general rate, that of the year. Leave out --start-rate.")
    deducts = business.deduct_final_balance or business.leave_out
    if deducts and settings.rules.assets.rate_is_mean_yield:
        raise InputError(
            "The 1998 rules allow no deduction. Leave out --deduct-final-balance and --leave-out."
        )
    if deducts and not (held.items and settings.reinvest and "cash-flow" in methods):
        raise InputError(
            "A deduction of art. 2.3 belongs to cash-flow matching. It needs --holdings and --reinvest."
        )
