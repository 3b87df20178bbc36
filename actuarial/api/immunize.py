"""`immunize`: the bonds to hold against a set of liabilities."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from actuarial.api import common_options as common
from actuarial.api import parsers
from actuarial.conventions import Protection, Strategy
from actuarial.errors import InputError, flag
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.immunization.selection import Immunization
    from actuarial.readers.bonds import BondsLike
    from actuarial.readers.curves import CurveLike
    from actuarial.readers.sheet import Location

_REPLACED = Text("The assets already in the flows were set aside. To rebalance them, give --holdings.")
_IDLE_CASH = Text(
    "--reinvest sets only the cash balances shown: this strategy does not depend on what spare cash earns."
)


@command(
    Text(
        "Build the bond portfolio that immunizes a set of flows.\n"
        "Exits 1, with the nearest portfolio, if none is feasible."
    ),
    reading=("date_order", "percent"),
    writes_flows=True,
)
def immunize(
    flows: common.FlowsFile,
    *,
    bonds: Annotated[
        "BondsLike", Option(Text("The bonds on offer: id, coupon, maturity, price."), metavar="FILE")
    ],
    curve: common.MarketCurve,
    date: common.ValuationDate = None,
    strategy: Annotated[Strategy | None, Option(Text("How the bonds must match."))] = None,
    reinvest: Annotated[
        "CurveLike | None",
        Option(Text("The rate, or curve, that spare cash earns."), default="0", metavar="CURVE"),
    ] = None,
    horizon: Annotated[
        float | None,
        Option(
            Text("For horizon and dynamic: how long flows are matched."),
            "years",
            Range(0.0027, 1000),
            default=Text("5, or half a shorter run"),
        ),
    ] = None,
    period: Annotated[
        float | None,
        Option(
            Text("Dynamic immunization matches flows over this long, not on each date."),
            "months",
            Range(1, 120),
        ),
    ] = None,
    key_terms: Annotated[
        Sequence[float | str] | None,
        Option(
            Text("The key terms of key-rate, or of the legal test."),
            "years",
            parse=parsers.words,
            example="1,5,10",
        ),
    ] = None,
    duration_band: Annotated[
        float | None, Option(Text("How far apart durations may be."), "years", Range(0, 100))
    ] = None,
    surplus: Annotated[
        float | None, Option(Text("The surplus to hold over the payments' value."), "money", Range(0, 1e15))
    ] = None,
    protect: Annotated[Protection, Option(Text("What is protected of a surplus."))] = "ratio",
    budget: Annotated[
        float | None,
        Option(Text("The most new money to spend, with dealing costs."), "money", Range(-1e15, 1e15)),
    ] = None,
    required_yield: Annotated[
        float | None, Option(Text("The least yield on cost."), "rate", Range(-0.25, 0.25))
    ] = None,
    max_ria: Annotated[
        float | None, Option(Text("A cap on immunization risk, RIA."), "years", Range(0, 100))
    ] = None,
    segment_ria: Annotated[
        Mapping[float, float] | None,
        Option(
            Text("Caps on RIA, by the end of each segment."),
            "years",
            Range(0, 100),
            parse=parsers.caps_by_term,
            example="5=0.1,10=0.25",
            repeated=True,
            metavar="END=CAP",
        ),
    ] = None,
    min_share: Annotated[
        Mapping[str, float] | None,
        Option(
            Text("A least share of the bonds' value."),
            parse=parsers.shares_by_group,
            example="class:government=0.5",
            repeated=True,
            metavar="GROUP=SHARE",
        ),
    ] = None,
    max_share: Annotated[
        Mapping[str, float] | None,
        Option(
            Text(
                "A greatest share: of any bond or issuer, or of a group such as rating:BBB or maturity:30-."
            ),
            parse=parsers.shares_by_group,
            example="issuer=0.2",
            repeated=True,
            metavar="GROUP=SHARE",
        ),
    ] = None,
    lot: Annotated[
        float | None,
        Option(
            Text("Deal in lots of this nominal, where the bonds file gives none."), "money", Range(0, 1e12)
        ),
    ] = None,
    holdings: Annotated[
        "Location | Mapping[str, float] | None",
        Option(Text("The bonds already held: id, nominal."), metavar="FILE"),
    ] = None,
    dealing_cost: common.DealingCost = 0.0,
    rules: Annotated[
        str | int | None, Option(Text("Pass a legal test of this rule set: 2007, 1998 or review-2013."))
    ] = None,
    test: common.LegalMethod = None,
    mid_month: common.MidMonth = False,
    interpret: common.Interpret = None,
    ria_months: common.RiaMonths = None,
    min_surplus: common.MinSurplus = None,
    matched_years: common.MatchedYears = None,
    spain_rating: common.SpainRating = None,
    extrapolate: common.Extrapolate = None,
    reading: ReadOptions = DETECT,
) -> "Immunization":
    """The cheapest bonds that meet a strategy (for `min-ria`, the safest), rechecked from their flows.

    Where no portfolio is feasible the result is the nearest one, and its `feasible` is False.
    """
    import numpy as np

    from actuarial import read_bonds, read_curve, read_flows
    from actuarial.api import bond_selection, legal, strategies
    from actuarial.immunization.mandate import Mandate
    from actuarial.immunization.measures import rising_terms
    from actuarial.immunization.shares import share_limits
    from actuarial.readers.bonds import read_nominals

    law: dict[str, Any] = {"mid_month": mid_month, "interpret": interpret or None}
    law |= {"ria_months": ria_months, "min_surplus": min_surplus, "matched_years": matched_years}
    named, own, method = strategies.choose(strategy, rules, test, {**law, "spain_rating": spain_rating})
    numbers = {"horizon": horizon, "period": period, "duration_band": duration_band}
    strategies.refuse_idle(own, {**numbers, "key_terms": None if method == "duration" else key_terms})

    given = read_flows(flows, date=date, reading=reading)
    if (day := given.date) is None:
        raise InputError("Bonds have real dates, so give the valuation date, such as `--date 2025-12-31`.")
    rates = read_curve(curve, extrapolate=extrapolate, reading=reading)
    cash = read_curve(0.0 if reinvest is None else reinvest, extrapolate=extrapolate, reading=reading)
    offer = read_bonds(bonds, date=day, reading=reading)
    held, held_source = (None, None) if holdings is None else read_nominals(holdings, offer, reading=reading)
    bond_selection.check_flows(given, rates, cash)
    market = bond_selection.bond_market(offer.bonds, day, rates, cash)
    ends = rising_terms(sorted(segment_ria), flag("segment_ria")) if segment_ria else ()
    mandate = Mandate(
        own,
        cash,
        horizon=horizon or strategies.usual_horizon(given),
        period=(period or 0) / 12,
        key_terms=strategies.key_rate_terms(key_terms, given, market) if own == "key-rate" else (),
        duration_band=duration_band,
        surplus=surplus,
        protect=protect,
        budget=budget,
        required_yield=required_yield,
        max_ria=max_ria,
        segment_ria=tuple((end, (segment_ria or {})[end]) for end in ends),
        shares=share_limits(offer.bonds, day, min_share or {}, max_share or {}),
        lots=np.array([0.0 if lot == 0 else bond.lot or lot or 0.0 for bond in offer.bonds]),
        held=held,
        # Without its principal, a callable bond would pass for a short one, and be bought to tune a duration.
        not_bought=np.array([bond.is_callable and named != "cash-flow" for bond in offer.bonds]),
        dealing_cost=dealing_cost,
    )
    notes = [_REPLACED] if len(given.assets) else []
    if reinvest is not None and method is None and not mandate.cash_until:
        notes.append(_IDLE_CASH)
    legal_test = None
    if method is not None:
        settings = legal.legal_settings(
            "2007" if rules is None else rules,
            reinvest=None if reinvest is None else cash,
            key_terms=key_terms if method == "duration" else None,
            **law,
        )
        legal_test = bond_selection.LegalTest(method, settings, legal.spain_group(spain_rating))
    read = (given.source, rates.source, cash.source, offer.source, held_source)
    sources = tuple(dict.fromkeys(filter(None, read)))
    return bond_selection.select_bonds(
        given,
        rates,
        offer.bonds,
        market,
        mandate,
        strategy=named,
        legal_test=legal_test,
        sources=sources,
        notes=notes,
    )
