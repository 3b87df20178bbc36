"""`immunize`: the bonds to hold against a set of liabilities."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np

from actuarial.api import immunize_notes, legal
from actuarial.assets.bond import FACE, Bond, BondList
from actuarial.cashflows.flows import Flows
from actuarial.errors import InputError, suggestion
from actuarial.immunization.assessment import usual_key_terms
from actuarial.immunization.mandate import REDINGTON, Mandate, Problem, Strategy
from actuarial.immunization.market import Market
from actuarial.immunization.measures import Protection, rising_terms
from actuarial.immunization.optimiser import Answer, optimise
from actuarial.immunization.program import SolverError
from actuarial.immunization.recheck import Finding, recheck
from actuarial.immunization.selection import Immunization
from actuarial.immunization.shares import share_limits
from actuarial.rates.curve import SAME_TIME, Curve, Extrapolation
from actuarial.readers.bonds import read_bonds, read_nominals
from actuarial.readers.curves import read_curve
from actuarial.readers.flows import read_flows
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.regulation.cheapest import cheapest_lawful
from actuarial.regulation.rules import METHODS, Method
from actuarial.regulation.verdict import Verdict
from actuarial.regulation.wording import joined
from actuarial.text import Text

CurveLike = Curve | str | Path | float

_RANGES = {
    "horizon": (1 / 366, 1000, "years"),
    "period": (1, 120, "months"),
    "duration_band": (0, 100, "years"),
    "surplus": (0, 1e15, "an amount"),
    "budget": (-1e15, 1e15, "an amount"),
    "required_yield": (-0.25, 0.25, "a decimal, such as 0.03 for 3%"),
    "max_ria": (0, 100, "years, such as 0.25 for three months"),
    "segment_ria": (0, 100, "years, such as 0.25 for three months"),
    "lot": (0, 1e12, "a nominal amount"),
    "dealing_cost": (0, 0.05, "a decimal, such as 0.002 for 0.2%"),
}
_ONLY_FOR = {
    "horizon": ("horizon", "dynamic"),
    "period": ("dynamic",),
    "key_terms": ("key-rate",),
    "duration_band": (*REDINGTON, "key-rate", "min-ria"),
}
_REPLACED = Text(
    "The assets already in the flows were set aside. To rebalance them, give --holdings.",
    "No se han considerado los activos que ya figuran en los flujos. Para reajustarlos, indique --holdings.",
)
_UNMET = Text(
    "No portfolio of eligible bonds meets the legal test with these key terms and options.",
    "Ninguna cartera de bonos aptos cumple el contraste legal con estos plazos y opciones.",
)


def immunize(
    flows: Flows | Location,
    *,
    bonds: BondList | Location,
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
    named, own, method = _choose(strategy, rules, test, protect, {**law, "spain_rating": spain_rating})
    numbers = {"horizon": horizon, "period": period, "duration_band": duration_band}
    _refuse_idle(own, {**numbers, "key_terms": None if method == "duration" else key_terms})
    limits = {"surplus": surplus, "budget": budget, "required_yield": required_yield, "max_ria": max_ria}
    caps = [("segment_ria", cap) for cap in (segment_ria or {}).values()]
    _check_ranges([*numbers.items(), *limits.items(), *caps, ("lot", lot), ("dealing_cost", dealing_cost)])

    given = read_flows(flows, date=date, reading=reading)
    if given.date is None:
        raise InputError("Bonds have real dates, so give the valuation date, such as --date 2025-12-31.")
    rates = read_curve(curve, extrapolate=extrapolate, reading=reading)
    cash = read_curve(0.0 if reinvest is None else reinvest, extrapolate=extrapolate, reading=reading)
    offer = read_bonds(bonds, date=given.date, reading=reading)
    held, held_source = (None, None) if holdings is None else read_nominals(holdings, offer, reading=reading)
    _check_flows(given, rates, cash)
    market = _market(offer.bonds, given.date, rates, cash)
    ends = rising_terms(sorted(segment_ria), "--segment-ria ends") if segment_ria else ()
    mandate = Mandate(
        own,
        cash,
        horizon=horizon or Mandate.horizon,
        period=(period or 0) / 12,
        key_terms=_key_rate_terms(key_terms, given, market) if own == "key-rate" else (),
        duration_band=duration_band,
        protect=protect,
        segment_ria=tuple((end, (segment_ria or {})[end]) for end in ends),
        shares=share_limits(offer.bonds, given.date, min_share or {}, max_share or {}),
        lots=np.array([0.0 if lot == 0 else bond.lot or lot or 0.0 for bond in offer.bonds]),
        held=held,
        # Without its principal, a callable bond would pass for a short one, and be bought to tune a duration.
        not_bought=np.array([bond.is_callable and named != "cash-flow" for bond in offer.bonds]),
        dealing_cost=dealing_cost,
        **limits,  # type: ignore[arg-type]
    )
    problem = Problem(given.liabilities.merged(), given.premiums.merged(), rates, market, mandate)
    notes = [_REPLACED] if len(given.assets) else []

    verdicts: tuple[Verdict, ...] = ()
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
        lawful = cheapest_lawful(
            problem, offer.bonds, given.date, method, settings, legal.spain_group(spain_rating)
        )
        answer, verdicts, legal_test = (
            lawful.answer,
            lawful.verdicts,
            joined([settings.rules.title, METHODS[method]], ": "),
        )
        notes += lawful.notes

    findings = (*recheck(problem, answer.nominals), *map(_as_finding, verdicts))
    failures = _failures(problem, answer, findings, given.date)
    read = (given.source, rates.source, cash.source, offer.source, held_source)
    return Immunization(
        named,
        not failures,
        failures,
        given.date,
        replace(given, assets=market.flows(answer.nominals), source=None),
        offer.bonds,
        problem,
        answer,
        findings,
        legal_test,
        tuple(dict.fromkeys(filter(None, read))),
        (*notes, *immunize_notes.cautions(problem, offer.bonds, answer)),
    )


def _choose(
    strategy: Strategy | None, rules: object, test: Method | None, protect: str, law: Mapping[str, object]
) -> tuple[Strategy, Strategy | None, Method | None]:
    """The strategy to name, the one whose own conditions bind, and the legal method.

    A legal method takes the place of the strategy of the same name, and is added to any other.
    """
    for flag, value, kind in (
        ("strategy", strategy, Strategy),
        ("test", test, Method),
        ("protect", protect, Protection),
    ):
        if value is not None and value not in get_args(kind):
            raise InputError(f"--{flag} '{value}' is not known. {suggestion(str(value), get_args(kind))}")
    if rules is not None or test is not None:
        method: Method = test or ("cash-flow" if strategy == "cash-flow" else "duration")
        return strategy or method, None if strategy == method else strategy, method
    for name in (name for name, value in law.items() if value is not None and value is not False):
        raise InputError(f"{_flag(name)} belongs to a legal test. Give --rules too, or leave it out.")
    if strategy is None:
        raise InputError(
            f"Give --strategy, one of {', '.join(get_args(Strategy))}; or --rules for a legal test."
        )
    return strategy, strategy, None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _refuse_idle(strategy: Strategy | None, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if value is not None and strategy not in _ONLY_FOR[name]:
            raise InputError(
                f"{_flag(name)} has no effect {f'on {strategy}' if strategy else 'under --rules'}. "
                f"Leave it out; it is for --strategy {' or '.join(_ONLY_FOR[name])}."
            )


def _check_ranges(options: Sequence[tuple[str, float | None]]) -> None:
    for name, value in options:
        low, high, unit = _RANGES[name]
        if value is not None and not low <= value <= high:
            raise InputError(f"{_flag(name)} {value:g} is not between {low:.3g} and {high:g}. Give {unit}.")


def _check_flows(flows: Flows, *curves: Curve) -> None:
    for curve in curves:
        curve.require(float(np.concatenate(([0.0], flows.liabilities.times, flows.premiums.times)).max()))
    name = flows.source.name if flows.source else "flows"
    for column, leg in (("liabilities", flows.liabilities), ("premiums", flows.premiums)):
        value = leg.present_value(curves[0])
        if not 0 <= value < 1e18 or (column == "liabilities" and value < 1e-9):
            raise InputError(f"{name}: the {column} are worth {value:g}. Give them as positive amounts.")


def _key_rate_terms(given: Sequence[float | str] | None, flows: Flows, market: Market) -> tuple[float, ...]:
    """By default those of `risk`, as far as the bonds reach. The last one stands for all later times."""
    if given is None:
        usual = usual_key_terms(float(flows.liabilities.merged().times[-1]))
        return tuple(term for term in usual if term <= market.times.max() + 0.5) or usual[:1]
    try:
        terms = [float(term) for term in given]
    except ValueError:
        raise InputError(
            f"--key-terms '{','.join(map(str, given))}' is not a list of years, such as 1,5,10."
        ) from None
    return rising_terms(terms, "--key-terms")


def _market(bonds: Sequence[Bond], date: dt.date, *curves: Curve) -> Market:
    market = Market.of(
        [bond.certain_flows(date) for bond in bonds], [bond.dirty_price(date) for bond in bonds], FACE
    )
    if not market.times.size:
        raise InputError("Every bond can be called before it pays anything. Add bonds with certain flows.")
    last = int(market.times.argmax())
    for curve in curves:
        if market.times[last] > curve.last_term + SAME_TIME:
            raise InputError(
                f"{curve.name}: the curve ends at {curve.last_term:g} years, but bond "
                f"'{bonds[market.payers[last]].id}' pays until {market.times[last]:g}. Remove the longer bonds, "
                "or extend the curve with --extrapolate flat-forward."
            )
    return market


def _as_finding(verdict: Verdict) -> Finding:
    name = joined([verdict.article, verdict.name], ": ")
    figures = (verdict.figure, verdict.minimum, verdict.maximum, math.nan)
    return Finding(
        f"law.{verdict.key}", name, verdict.unit, *figures, verdict.passed is True, where=verdict.where
    )


def _failures(
    problem: Problem, answer: Answer, findings: Sequence[Finding], date: dt.date
) -> tuple[Text, ...]:
    """The recheck has the last word on what is met. An answer that the solver passed and it fails is refused."""
    failed = [finding for finding in findings if not finding.met]
    messages = tuple(immunize_notes.failure(finding, problem, answer.nominals, date) for finding in failed)
    if answer.feasible and any(not finding.key.startswith("law.") for finding in failed):
        raise SolverError(
            f"The solver's answer failed the recheck, so it is not given. {messages[0]} "
            "Look for amounts, prices or limits of an extreme size."
        )
    return messages or ((_UNMET,) if "law" in answer.relaxed else ())
