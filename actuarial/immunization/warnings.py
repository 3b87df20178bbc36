"""What `immunize` says about its answer: why a condition fails, and what to be wary of."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.core.arrays import Floats
from actuarial.core.calendar import date_after
from actuarial.core.cash_flows import CashFlows, duration_weights
from actuarial.core.checks import Check
from actuarial.core.quantities import FORMATS
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.measures import key_rate_money_durations
from actuarial.immunization.optimiser import OptimalPortfolio
from actuarial.immunization.recheck import ROUNDING
from actuarial.immunization.selection import bond_targets
from actuarial.text import Text, filled, joined, listed

ODD_SPREAD = 0.03
"""A price this far from the curve, in yield, more likely shows a typing error or default risk than a bargain."""
NOTED_GAP = 1e-4


def failure(finding: Check, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> Text:
    """Which condition fails, by how much and, where it can be told, why."""
    spec = FORMATS["rate" if finding.unit == "share" else finding.unit].text
    figure, low, high, miss = (
        Text("undefined") if math.isnan(x) else filled(f"{{:z{spec}}}", x)
        for x in (finding.figure, finding.minimum, finding.maximum, finding.miss)
    )
    if low == high:
        needed = low
    elif math.isnan(finding.minimum) or finding.figure > finding.maximum:
        needed = Text("at most {x}", x=high)
    else:
        needed = Text("at least {x}", x=low)
    place = finding.where
    if finding.key in ("key-rate", "segment"):
        place = Text("year {time:g}", time=finding.time)
    stated = Text(
        "{name}: {figure}, but it must be {needed}; it misses by {miss}.",
        name=joined(finding.title, place),
        figure=figure,
        needed=needed,
        miss=miss,
    )
    return joined(_cause(finding, problem, nominals, date), stated, by=" ")


def _cause(finding: Check, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> str:
    if finding.key == "value" and problem.premiums.present_value(problem.curve) > finding.maximum:
        return Text("The premiums alone are worth more than the payments, so there is no fund to invest.")
    if finding.key in ("duration", "convexity"):
        return _out_of_reach(finding.key, problem, nominals)
    if finding.key == "key-rate" and _premiums_too_long(problem, finding):
        return Text("The premiums alone exceed this key-rate duration, and no bond can take it away.")
    if finding.key == "cash":
        return _short_of_cash(problem, finding.time, date)
    if finding.key == "match":
        return _unmatched(problem, _day(date, finding.time))
    return ""


def _day(date: dt.date, time: float) -> str:
    return date_after(date, time).isoformat()


def _premiums_too_long(problem: ImmunizationProblem, finding: Check) -> bool:
    curve, mandate = problem.curve, problem.mandate
    money = key_rate_money_durations(problem.premiums, curve, mandate.key_terms)
    value = problem.liabilities.present_value(curve) + (mandate.surplus or 0.0) * (mandate.protect == "ratio")
    return bool(money[mandate.key_terms.index(finding.time)] > finding.maximum * value)


def _short_of_cash(problem: ImmunizationProblem, time: float, date: dt.date) -> Text:
    first, why = problem.market.times.min(), ""
    if first > time:
        why = Text("No bond pays before {day}.", day=_day(date, first))
    elif problem.mandate.fixes_value:
        why = Text(
            "The bonds may be worth only the fund and any --surplus; raise that or --reinvest, or shorten --horizon."
        )
    when = Text("Cash first runs out on {day}.", day=_day(date, time))
    return joined(when, why, by=" ")


def _out_of_reach(key: str, problem: ImmunizationProblem, nominals: Floats) -> str:
    market, curve, target = problem.market, problem.curve, bond_targets(problem)[f"target_{key}"]
    if math.isnan(target):
        return Text(
            "The fund is about zero or negative, so no holding of bonds can offset the premiums' timing."
        )
    held = market.flows(nominals)
    if key == "convexity":
        return Text(
            "The target convexity is {target:.2f}; the nearest portfolio gives {ours:.2f}.",
            target=target,
            ours=held.convexity(curve),
        )
    _, durations = _values_and_durations(problem)
    if problem.mandate.not_bought is not None:
        durations[problem.mandate.not_bought & (problem.held == 0)] = math.nan
    longest, shortest = np.fmax.reduce(durations), np.fmin.reduce(durations)
    if target > longest:
        which, ours = Text("longest bond"), longest
    elif target < shortest:
        which, ours = Text("shortest bond"), shortest
    else:
        which, ours = Text("nearest portfolio"), held.duration(curve)
    figure = "{:.1f}" if abs(target - ours) >= 0.5 else "{:.4f}"
    return Text(
        "The target duration is {target}; the {which} gives {ours}.",
        target=filled(figure, target),
        which=which,
        ours=filled(figure, ours),
    )


def _unmatched(problem: ImmunizationProblem, day: str) -> Text:
    mandate = problem.mandate
    net: CashFlows = problem.premiums - problem.liabilities
    periods = (
        np.ceil(net.times / mandate.period - 1e-9).astype(int) if mandate.period else np.arange(len(net))
    )
    if (np.bincount(periods, net.amounts * (net.times <= mandate.horizon)) > ROUNDING * problem.size).any():
        return Text(
            "Premiums exceed payments within the horizon, and no bond can take up the excess; the horizon "
            "strategy carries it as cash. The gap is widest on {day}.",
            day=day,
        )
    return Text(
        "The bonds cannot match the payments exactly; the gap is widest on {day}. "
        "Shorten --horizon, or match over longer periods, as with --period 12.",
        day=day,
    )


def _values_and_durations(problem: ImmunizationProblem) -> tuple[Floats, Floats]:
    """Each bond's value on the curve and its modified duration; NaN for one with no certain flows."""
    market, curve = problem.market, problem.curve
    values = market.by_bond(curve.discount(market.times))
    values[values == 0] = math.nan
    return values, market.by_bond(duration_weights(market.times, curve)) / values


def portfolio_warnings(
    problem: ImmunizationProblem, bonds: Sequence[Bond], answer: OptimalPortfolio
) -> Iterator[Text]:
    """What could make the answer other than it seems."""
    mandate, held = problem.mandate, answer.nominals > 0
    calls = np.array([bond.is_callable for bond in bonds])
    values, durations = _values_and_durations(problem)
    odd = np.abs(np.log(values / problem.market.prices)) > ODD_SPREAD * np.maximum(durations, 0.25)

    def ids(which: np.ndarray) -> Text:
        return listed([bonds[index].id for index in np.flatnonzero(which).tolist()])

    if (calls & held).any():
        yield Text(
            "Callable, so only the coupons up to the first call are counted: {ids}.", ids=ids(calls & held)
        )
    if (calls & ~held).any():
        yield Text(
            "Callable, and left out because the principal has no certain date: {ids}.", ids=ids(calls & ~held)
        )
    if (odd & held & ~calls).any():
        yield Text(
            "Held bonds yield over {points:g} points more or less than the curve: {ids}. "
            "Check their coupons and prices; default risk is not allowed for.",
            points=100 * ODD_SPREAD,
            ids=ids(odd & held & ~calls),
        )
    if answer.gap > NOTED_GAP:
        yield Text(
            "The search for whole lots stopped early; a portfolio up to {gap:.3%} better may exist.",
            gap=answer.gap,
        )
    if mandate.period:
        yield Text(
            "Receipts match payments in value over each {months:g} months, not on each date, so cash may run short.",
            months=12 * mandate.period,
        )
    if (held & (problem.held > 0)).any():
        yield Text(
            "In the holdings table, bonds that are kept show as bought today. Restore their purchase prices and "
            "dates before using it for the reserving rate."
        )
