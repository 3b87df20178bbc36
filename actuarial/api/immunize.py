"""`immunize`: the bonds to hold against a set of liabilities."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from actuarial.api import immunize_options as options
from actuarial.api import legal
from actuarial.assets.bond import Bond
from actuarial.core.calendar import SAME_TIME
from actuarial.core.checks import Check
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.failures import failure
from actuarial.immunization.mandate import ImmunizationProblem, Mandate, Strategy
from actuarial.immunization.market import BondMarket
from actuarial.immunization.measures import Protection, rising_terms
from actuarial.immunization.optimiser import OptimalPortfolio, optimise
from actuarial.immunization.program import SolverError
from actuarial.immunization.recheck import recheck
from actuarial.immunization.selection import Immunization
from actuarial.immunization.shares import share_limits
from actuarial.immunization.warnings import portfolio_warnings
from actuarial.rates.curve import Curve, Extrapolation
from actuarial.readers.bonds import BondsLike, read_bonds, read_nominals
from actuarial.readers.curves import CurveLike, read_curve
from actuarial.readers.flows import read_flows
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.regulation.compliant_portfolio import compliant_portfolio
from actuarial.regulation.rules import METHODS, Method
from actuarial.text import Text, joined

_REPLACED = Text("The assets already in the flows were set aside. To rebalance them, give --holdings.")
_IDLE_CASH = Text(
    "--reinvest sets only the cash balances shown: this strategy does not depend on what spare cash earns."
)
_UNMET = Text("No portfolio of eligible bonds meets the legal test with these key terms and options.")


def immunize(
    flows: Flows | Location,
    *,
    bonds: BondsLike,
    curve: CurveLike,
    date: dt.date | str | None = None,
    strategy: Strategy | None = None,
    reinvest: CurveLike | None = None,
    horizon: float | None = None,
    period: int | None = None,
    key_terms: Sequence[float | str] | None = None,
    duration_band: float | None = None,
    surplus: float | None = None,
    protect: Protection = "ratio",
    budget: float | None = None,
    required_yield: float | None = None,
    max_ria: float | None = None,
    segment_ria: Mapping[float, float] | None = None,
    min_share: Mapping[str, float] | None = None,
    max_share: Mapping[str, float] | None = None,
    lot: float | None = None,
    holdings: Location | Mapping[str, float] | None = None,
    dealing_cost: float = 0.0,
    rules: str | int | None = None,
    test: Method | None = None,
    mid_month: bool = False,
    interpret: Mapping[str, str] | None = None,
    ria_months: float | None = None,
    min_surplus: float | None = None,
    matched_years: float | None = None,
    spain_rating: str | None = None,
    extrapolate: Extrapolation | None = None,
    reading: ReadOptions = DETECT,
) -> Immunization:
    """The cheapest bonds that meet a strategy (for `min-ria`, the safest), rechecked from their flows.

    Where no portfolio is feasible the result is the nearest one, and its `feasible` is False.
    The options are the command's flags. `segment_ria` maps each segment's end to its cap, and the shares map
    keys such as "issuer" or "rating:BBB" to decimals. From `rules` on, they are those of `comply`.
    """
    law: dict[str, Any] = {"mid_month": mid_month, "interpret": interpret or None}
    law |= {"ria_months": ria_months, "min_surplus": min_surplus, "matched_years": matched_years}
    named, own, method = options.choose(strategy, rules, test, protect, {**law, "spain_rating": spain_rating})
    numbers = {"horizon": horizon, "period": period, "duration_band": duration_band}
    options.refuse_idle(own, {**numbers, "key_terms": None if method == "duration" else key_terms})
    limits = {"surplus": surplus, "budget": budget, "required_yield": required_yield, "max_ria": max_ria}
    caps = [("segment_ria", cap) for cap in (segment_ria or {}).values()]
    options.check_ranges(
        [*numbers.items(), *limits.items(), *caps, ("lot", lot), ("dealing_cost", dealing_cost)]
    )

    given = read_flows(flows, date=date, reading=reading)
    if (day := given.date) is None:
        raise InputError("Bonds have real dates, so give the valuation date, such as --date 2025-12-31.")
    rates = read_curve(curve, extrapolate=extrapolate, reading=reading)
    cash = read_curve(0.0 if reinvest is None else reinvest, extrapolate=extrapolate, reading=reading)
    offer = read_bonds(bonds, date=day, reading=reading)
    held, held_source = (None, None) if holdings is None else read_nominals(holdings, offer, reading=reading)
    _check_flows(given, rates, cash)
    market = _market(offer.bonds, day, rates, cash)
    ends = rising_terms(sorted(segment_ria), "--segment-ria ends") if segment_ria else ()
    mandate = Mandate(
        own,
        cash,
        horizon=horizon or options.usual_horizon(given),
        period=(period or 0) / 12,
        key_terms=options.key_rate_terms(key_terms, given, market) if own == "key-rate" else (),
        duration_band=duration_band,
        protect=protect,
        segment_ria=tuple((end, (segment_ria or {})[end]) for end in ends),
        shares=share_limits(offer.bonds, day, min_share or {}, max_share or {}),
        lots=np.array([0.0 if lot == 0 else bond.lot or lot or 0.0 for bond in offer.bonds]),
        held=held,
        # Without its principal, a callable bond would pass for a short one, and be bought to tune a duration.
        not_bought=np.array([bond.is_callable and named != "cash-flow" for bond in offer.bonds]),
        dealing_cost=dealing_cost,
        **limits,  # type: ignore[arg-type]
    )
    notes = [_REPLACED] if len(given.assets) else []
    if reinvest is not None and method is None and not mandate.cash_until:
        notes.append(_IDLE_CASH)
    if mandate.cash_until or own == "dynamic":
        given = _on_paydays(given, market)
    problem = ImmunizationProblem(given.liabilities.merged(), given.premiums.merged(), rates, market, mandate)

    verdicts: tuple[Check, ...] = ()
    legal_test = None
    if method is None:
        answer = optimise(problem)
    else:
        settings = legal.legal_settings(
            "2007" if rules is None else rules,
            reinvest=None if reinvest is None else cash,
            key_terms=key_terms if method == "duration" else None,
            **law,
        )
        lawful = compliant_portfolio(
            problem, offer.bonds, day, method, settings, legal.spain_group(spain_rating)
        )
        answer, verdicts, legal_test = (
            lawful.answer,
            lawful.verdicts,
            joined(settings.rules.title, METHODS[method], by=": "),
        )
        notes += lawful.notes

    findings = (
        *recheck(problem, answer.nominals),
        *(replace(test, key=f"law.{test.key}") for test in verdicts),
    )
    failures = _failures(problem, answer, findings, day)
    read = (given.source, rates.source, cash.source, offer.source, held_source)
    return Immunization(
        named,
        not failures,
        failures,
        day,
        replace(given, assets=market.flows(answer.nominals), source=None),
        offer.bonds,
        problem,
        answer,
        findings,
        legal_test,
        tuple(dict.fromkeys(filter(None, read))),
        (*notes, *portfolio_warnings(problem, offer.bonds, answer)),
    )


def _check_flows(flows: Flows, *curves: Curve) -> None:
    for curve in curves:
        curve.require(float(np.concatenate(([0.0], flows.liabilities.times, flows.premiums.times)).max()))
    name = flows.source.name if flows.source else "flows"
    for column, leg in (("liabilities", flows.liabilities), ("premiums", flows.premiums)):
        value = leg.present_value(curves[0])
        if not 0 <= value < 1e18 or (column == "liabilities" and value < 1e-9):
            raise InputError(
                "{name}: the {column} are worth {value:g}. Give them as positive amounts.",
                name=name,
                column=column,
                value=value,
            )


def _market(bonds: Sequence[Bond], date: dt.date, *curves: Curve) -> BondMarket:
    market = BondMarket.of(bonds, date)
    if not market.times.size:
        raise InputError("Every bond can be called before it pays anything. Add bonds with certain flows.")
    last = int(market.times.argmax())
    for curve in curves:
        if market.times[last] > curve.last_term + SAME_TIME:
            raise InputError(
                "{name}: the curve ends at {last_term:g} years, but bond '{id}' pays until {time:g}. "
                "Remove the longer bonds, or extend the curve with --extrapolate flat-forward.",
                name=curve.name,
                last_term=curve.last_term,
                id=bonds[market.payers[last]].id,
                time=market.times[last],
            )
    return market


def _on_paydays(flows: Flows, market: BondMarket) -> Flows:
    return replace(
        flows,
        liabilities=market.on_paydays(flows.liabilities),
        premiums=market.on_paydays(flows.premiums),
        causes={name: market.on_paydays(leg) for name, leg in flows.causes.items()},
    )


def _failures(
    problem: ImmunizationProblem, answer: OptimalPortfolio, findings: Sequence[Check], date: dt.date
) -> tuple[Text, ...]:
    """The recheck has the last word on what is met. An answer that the solver passed and it fails is refused."""
    failed = [finding for finding in findings if not finding.passed]
    messages = tuple(failure(finding, problem, answer.nominals, date) for finding in failed)
    if answer.feasible and any(not finding.key.startswith("law.") for finding in failed):
        raise SolverError(
            "The solver's answer failed the recheck, so it is not given. "
            "{message} Look for amounts, prices or limits of an extreme size.",
            message=messages[0],
        )
    return messages or ((_UNMET,) if "law" in answer.relaxed else ())
