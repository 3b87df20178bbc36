"""Why a portfolio fails a condition of its mandate."""

from __future__ import annotations

import datetime as dt
import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import date_after
from actuarial.core.checks import Check
from actuarial.core.quantities import FORMATS
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.measures import key_rate_money_durations
from actuarial.immunization.periods import by_period
from actuarial.immunization.recheck import ROUNDING
from actuarial.text import Text, filled, joined


def failure(check: Check, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> Text:
    """Which condition fails, by how much and, where it can be told, why."""
    spec = FORMATS["rate" if check.unit == "share" else check.unit].text
    figure, low, high, miss = (
        Text("undefined") if math.isnan(x) else filled(f"{{:z{spec}}}", x)
        for x in (check.figure, check.minimum, check.maximum, check.miss)
    )
    if low == high:
        needed = low
    elif math.isnan(check.minimum) or check.figure > check.maximum:
        needed = Text("at most {limit}", limit=high)
    else:
        needed = Text("at least {limit}", limit=low)
    place = check.where
    if check.key in ("key-rate", "segment"):
        place = Text("year {time:g}", time=check.time)
    stated = Text(
        "{name}: {figure}, but it must be {needed}; it misses by {miss}.",
        name=joined(check.title, place),
        figure=figure,
        needed=needed,
        miss=miss,
    )
    return joined(_cause(check, problem, nominals, date), stated, by=" ")


def _cause(check: Check, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> str:
    if check.key == "value" and problem.pv_premiums > check.maximum:
        return Text("The premiums alone are worth more than the payments, so there is no fund to invest.")
    if check.key in ("duration", "convexity"):
        return _out_of_reach(check.key, problem, nominals)
    if check.key == "key-rate" and _premiums_too_long(problem, check):
        return Text("The premiums alone exceed this key-rate duration, and no bond can take it away.")
    if check.key == "cash":
        return _short_of_cash(problem, check.time, date)
    if check.key == "match":
        return _unmatched(problem, date_after(date, check.time))
    return ""


def _premiums_too_long(problem: ImmunizationProblem, check: Check) -> bool:
    curve, mandate = problem.curve, problem.mandate
    money = key_rate_money_durations(problem.premiums, curve, mandate.key_terms)
    value = problem.least_value if mandate.protect == "ratio" else problem.pv_liabilities
    return bool(money[mandate.key_terms.index(check.time)] > check.maximum * value)


def _short_of_cash(problem: ImmunizationProblem, time: float, date: dt.date) -> Text:
    first, why = problem.market.times.min(), ""
    if first > time:
        why = Text("No bond pays before {day}.", day=date_after(date, first))
    elif problem.mandate.fixes_value:
        why = Text(
            "The bonds may be worth only the fund and any --surplus; raise that or --reinvest, or shorten --horizon."
        )
    when = Text("Cash first runs out on {day}.", day=date_after(date, time))
    return joined(when, why, by=" ")


def _out_of_reach(key: str, problem: ImmunizationProblem, nominals: Floats) -> str:
    market, curve = problem.market, problem.curve
    target = problem.bond_targets(problem.least_value)[f"target_{key}"]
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
    durations = market.durations(curve)
    if problem.mandate.not_bought is not None:
        durations[problem.mandate.not_bought & (problem.held == 0)] = math.nan
    longest, shortest = np.fmax.reduce(durations), np.fmin.reduce(durations)
    if target > longest:
        message, ours = Text("The target duration is {target}; the longest bond gives {ours}."), longest
    elif target < shortest:
        message, ours = Text("The target duration is {target}; the shortest bond gives {ours}."), shortest
    else:
        message = Text("The target duration is {target}; the nearest portfolio gives {ours}.")
        ours = held.duration(curve)
    figure = "{:.1f}" if abs(target - ours) >= 0.5 else "{:.4f}"
    return filled(message, target=filled(figure, target), ours=filled(figure, ours))


def _unmatched(problem: ImmunizationProblem, day: dt.date) -> Text:
    net = problem.premiums - problem.liabilities
    if (by_period(net.times, net.amounts, problem.period_ends) > ROUNDING * problem.size).any():
        return Text(
            "Premiums exceed payments within the horizon, and no bond can take up the excess; the horizon "
            "strategy carries it as cash. The gap is widest on {day}.",
            day=day,
        )
    return Text(
        "The bonds cannot match the payments exactly; the gap is widest on {day}. "
        "Shorten --horizon, or match over longer periods, as with `--period 12`.",
        day=day,
    )
