"""What `immunize` says about its answer: why a condition fails, and what to be wary of."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.core.arrays import Floats
from actuarial.core.calendar import date_after
from actuarial.core.cash_flows import CashFlows
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.measures import key_rate_money_durations
from actuarial.immunization.optimiser import OptimalPortfolio
from actuarial.immunization.recheck import ROUNDING, Finding
from actuarial.immunization.selection import bond_targets
from actuarial.text import Text, joined, listed, sentence

ODD_SPREAD = 0.03
"""A price this far from the curve, in yield, more likely shows a typing error or default risk than a bargain."""
NOTED_GAP = 1e-4

_FORMATS = {"money": ",.2f", "share": ".3%"}


def failure(finding: Finding, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> Text:
    """Which condition fails, by how much and, where it can be told, why."""
    spec = _FORMATS.get(finding.unit, ".4f")
    figure, low, high, miss = (
        Text("undefined", "indefinido")
        if math.isnan(x)
        else sentence(f"{{x:z{spec}}}", f"{{x:z{spec}}}", x=x)
        for x in (finding.figure, finding.minimum, finding.maximum, finding.miss)
    )
    if low == high:
        needed = low
    elif math.isnan(finding.minimum) or finding.figure > finding.maximum:
        needed = sentence("at most {x}", "como máximo {x}", x=high)
    else:
        needed = sentence("at least {x}", "al menos {x}", x=low)
    place = finding.where
    if finding.key in ("key-rate", "segment"):
        place = sentence("year {time:g}", "año {time:g}", time=finding.time)
    stated = sentence(
        "{name}: {figure}, but it must be {needed}; it misses by {miss}.",
        "{name}: {figure}, pero debe ser {needed}; la diferencia es {miss}.",
        name=joined(finding.name, place),
        figure=figure,
        needed=needed,
        miss=miss,
    )
    return joined(_cause(finding, problem, nominals, date), stated, by=" ")


def _cause(finding: Finding, problem: ImmunizationProblem, nominals: Floats, date: dt.date) -> str:
    if finding.key == "value" and problem.premiums.present_value(problem.curve) > finding.maximum:
        return Text(
            "The premiums alone are worth more than the payments, so there is no fund to invest.",
            "Las primas valen por sí solas más que los pagos, así que no hay fondo que invertir.",
        )
    if finding.key in ("duration", "convexity"):
        return _out_of_reach(finding.key, problem, nominals)
    if finding.key == "key-rate" and _premiums_too_long(problem, finding):
        return Text(
            "The premiums alone exceed this key-rate duration, and no bond can take it away.",
            "Las primas superan por sí solas esta duración por plazo clave, y ningún bono puede restarla.",
        )
    if finding.key == "cash":
        return _short_of_cash(problem, finding.time, date)
    if finding.key == "match":
        return _unmatched(problem, _day(date, finding.time))
    return ""


def _day(date: dt.date, time: float) -> str:
    return date_after(date, time).isoformat()


def _premiums_too_long(problem: ImmunizationProblem, finding: Finding) -> bool:
    curve, mandate = problem.curve, problem.mandate
    money = key_rate_money_durations(problem.premiums, curve, mandate.key_terms)
    value = problem.liabilities.present_value(curve) + (mandate.surplus or 0.0) * (mandate.protect == "ratio")
    return bool(money[mandate.key_terms.index(finding.time)] > finding.maximum * value)


def _short_of_cash(problem: ImmunizationProblem, time: float, date: dt.date) -> Text:
    first, why = problem.market.times.min(), ""
    if first > time:
        why = sentence(
            "No bond pays before {day}.", "Ningún bono paga antes del {day}.", day=_day(date, first)
        )
    elif problem.mandate.fixes_value:
        why = Text(
            "The bonds may be worth only the fund and any --surplus; raise that or --reinvest, or shorten --horizon.",
            "Los bonos solo pueden valer el fondo más --surplus; aumente este o --reinvest, o acorte --horizon.",
        )
    when = sentence("Cash first runs out on {day}.", "Falta tesorería desde el {day}.", day=_day(date, time))
    return joined(when, why, by=" ")


def _out_of_reach(key: str, problem: ImmunizationProblem, nominals: Floats) -> str:
    market, curve, target = problem.market, problem.curve, bond_targets(problem)[f"target_{key}"]
    if math.isnan(target):
        return Text(
            "The fund is about zero or negative, so no holding of bonds can offset the premiums' timing.",
            "El fondo es casi nulo o negativo: ninguna cartera de bonos compensa el calendario de las primas.",
        )
    held = market.flows(nominals)
    if key == "convexity":
        return sentence(
            "The target convexity is {target:.2f}; the nearest portfolio gives {ours:.2f}.",
            "La convexidad objetivo es {target:.2f}; la cartera más próxima da {ours:.2f}.",
            target=target,
            ours=held.convexity(curve),
        )
    _, durations = _values_and_durations(problem)
    if problem.mandate.not_bought is not None:
        durations[problem.mandate.not_bought & (problem.held == 0)] = math.nan
    longest, shortest = np.fmax.reduce(durations), np.fmin.reduce(durations)
    if target > longest:
        which, ours = Text("longest bond", "el bono más largo"), longest
    elif target < shortest:
        which, ours = Text("shortest bond", "el bono más corto"), shortest
    else:
        which, ours = Text("nearest portfolio", "la cartera más próxima"), held.duration(curve)
    places = 1 if abs(target - ours) >= 0.5 else 4
    return sentence(
        f"The target duration is {{target:.{places}f}}; the {{which}} gives {{ours:.{places}f}}.",
        f"La duración objetivo es {{target:.{places}f}}; {{which}} da {{ours:.{places}f}}.",
        target=target,
        which=which,
        ours=ours,
    )


def _unmatched(problem: ImmunizationProblem, day: str) -> Text:
    mandate = problem.mandate
    net: CashFlows = problem.premiums - problem.liabilities
    periods = (
        np.ceil(net.times / mandate.period - 1e-9).astype(int) if mandate.period else np.arange(len(net))
    )
    if (np.bincount(periods, net.amounts * (net.times <= mandate.horizon)) > ROUNDING * problem.size).any():
        return sentence(
            "Premiums exceed payments within the horizon, and no bond can take up the excess; the horizon "
            "strategy carries it as cash. The gap is widest on {day}.",
            "Las primas superan a los pagos dentro del horizonte y ningún bono absorbe el exceso; la estrategia "
            "horizon lo mantiene en tesorería. El mayor desfase se da el {day}.",
            day=day,
        )
    return sentence(
        "The bonds cannot match the payments exactly; the gap is widest on {day}. "
        "Shorten --horizon, or match over longer periods, as with --period 12.",
        "Los bonos no casan exactamente los pagos; el mayor desfase se da el {day}. "
        "Acorte --horizon o case periodos más largos, por ejemplo con --period 12.",
        day=day,
    )


def _values_and_durations(problem: ImmunizationProblem) -> tuple[Floats, Floats]:
    """Each bond's value on the curve and its modified duration; NaN for one with no certain flows."""
    market, curve = problem.market, problem.curve
    discounts = curve.discount(market.times)
    values = market.by_bond(discounts)
    values[values == 0] = math.nan
    return values, market.by_bond(discounts * market.times / (1 + curve.spot(market.times))) / values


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
        yield sentence(
            "Callable, so only the coupons up to the first call are counted: {ids}.",
            "Con amortización anticipada; solo cuentan los cupones hasta la primera fecha de ejercicio: {ids}.",
            ids=ids(calls & held),
        )
    if (calls & ~held).any():
        yield sentence(
            "Callable, and left out because the principal has no certain date: {ids}.",
            "Excluidos por su amortización anticipada, que deja el principal sin fecha cierta: {ids}.",
            ids=ids(calls & ~held),
        )
    if (odd & held & ~calls).any():
        yield sentence(
            "Held bonds yield over {points:g} points more or less than the curve: {ids}. "
            "Check their coupons and prices; default risk is not allowed for.",
            "Hay bonos en cartera cuya rentabilidad dista más de {points:g} puntos de la curva: {ids}. "
            "Revise cupones y precios; no se considera el riesgo de impago.",
            points=100 * ODD_SPREAD,
            ids=ids(odd & held & ~calls),
        )
    if answer.gap > NOTED_GAP:
        yield sentence(
            "The search for whole lots stopped early; a portfolio up to {gap:.3%} better may exist.",
            "La búsqueda de lotes enteros se detuvo antes del final; puede haber una cartera hasta un {gap:.3%} mejor.",
            gap=answer.gap,
        )
    if mandate.period:
        yield sentence(
            "Receipts match payments in value over each {months:g} months, not on each date, so cash may run short.",
            "Los cobros casan con los pagos en valor cada {months:g} meses, no en cada fecha: puede faltar tesorería.",
            months=12 * mandate.period,
        )
    if (held & (problem.held > 0)).any():
        yield Text(
            "In the holdings table, bonds that are kept show as bought today. Restore their purchase prices and "
            "dates before using it for the reserving rate.",
            "En la tabla de cartera, los bonos conservados figuran como comprados hoy. Restituya su precio y fecha "
            "de compra antes de usarla para el tipo de interés de la provisión.",
        )
