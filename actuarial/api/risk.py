"""`risk`: durations, immunization risk and scenarios of a set of flows."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence

from actuarial.core.calendar import SAME_TIME
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization import assessment, dynamic, measures
from actuarial.immunization.assessment import RiskSettings
from actuarial.immunization.measures import Protection
from actuarial.immunization.risk import Risk, assess
from actuarial.immunization.scenarios import standard_scenarios
from actuarial.rates.curve import Curve, Extrapolation
from actuarial.readers.curves import CurveLike, read_curve
from actuarial.readers.flows import read_flows
from actuarial.readers.scenarios import Moves, read_scenarios
from actuarial.readers.sheet import DETECT, Location, ReadOptions

_WIDEST_LOG_DISCOUNT = 100


def risk(
    flows: Flows | Location,
    *,
    curve: CurveLike,
    date: dt.date | str | None = None,
    protect: Protection | None = None,
    horizon: float | None = None,
    key_terms: Sequence[float] | None = None,
    segments: Sequence[float] | None = None,
    shock: float = 0.01,
    twist: float = 0.001,
    scenarios: Sequence[Moves] = (),
    after: Sequence[tuple[float, CurveLike]] = (),
    floor: float | None = None,
    floor_rate: float | None = None,
    ria_months: float = dynamic.RIA_MONTHS,
    period: float | None = None,
    tolerance: float = measures.TOLERANCE,
    extrapolate: Extrapolation | None = None,
    reading: ReadOptions = DETECT,
) -> Risk:
    """Measure how a move of interest rates would hurt these flows.

    `protect` says which RIA leads where there is a surplus. `horizon` is the centre of M-squared and
    M-absolute; `key_terms` and `segments` (their ends) are years. `shock` sizes the standard scenarios and,
    with `twist`, the loss bounds. `scenarios` adds your own; `after` pairs years with the curve of that day.
    The contingent floor is `floor` times the liabilities, or a return of `floor_rate` until the horizon.
    Dynamic immunization matches flows on each date, or over each `period` of so many months.
    """
    given = read_flows(flows, date=date, reading=reading)
    rates = read_curve(curve, extrapolate=extrapolate, reading=reading)
    legs = Flows(given.liabilities.merged(), given.premiums.merged(), given.assets.merged(), given.date)
    _check(legs, rates, given.source.name if given.source else "flows")
    if floor is not None and floor_rate is not None:
        raise InputError("--floor and --floor-rate each set the guaranteed floor. Give one of them.")
    if horizon is not None and not 0 < horizon <= 200:
        raise InputError("--horizon {horizon:g} must be years above 0 and at most 200.", horizon=horizon)
    last = assessment.last_time(legs)
    settings = RiskSettings(
        protect,
        legs.liabilities.fisher_weil_duration(rates) if horizon is None else horizon,
        measures.rising_terms(
            assessment.usual_key_terms(last) if key_terms is None else key_terms, "--key-terms"
        ),
        measures.rising_terms(
            assessment.usual_segments(last) if segments is None else segments, "--segments"
        ),
        shock,
        twist,
        tolerance,
        ria_months,
        period,
        1.0 if floor is None else floor,
        floor_rate,
    )
    own = [read_scenarios(item, reading=reading) for item in scenarios]
    moves = (*standard_scenarios(legs, shock), *(move for found, _ in own for move in found))
    later = tuple(
        (_years_on(years, last), read_curve(then, extrapolate=extrapolate, reading=reading))
        for years, then in after
    )
    read = [given.source, rates.source, *(source for _, source in own), *(then.source for _, then in later)]
    return assess(legs, rates, settings, moves, later, tuple(dict.fromkeys(filter(None, read))))


def _check(flows: Flows, curve: Curve, name: str) -> None:
    last = assessment.last_time(flows)
    if not last * abs(math.log1p(curve.spot(last))) < _WIDEST_LOG_DISCOUNT:
        raise InputError(
            "{name}: over {last:g} years its rates compound beyond use. Check both.",
            name=curve.name,
            last=last,
        )
    if not 0 < flows.liabilities.present_value(curve) < math.inf:
        raise InputError(
            "{name}: the liabilities are worth {present_value:g}. "
            "Give payments as positive amounts in the column 'liabilities'.",
            name=name,
            present_value=flows.liabilities.present_value(curve),
        )
    if (len(flows.assets) or len(flows.premiums)) and not 0 < flows.receipts.present_value(curve) < math.inf:
        raise InputError(
            "{name}: the assets and premiums are worth {present_value:g}. Give receipts as positive amounts.",
            name=name,
            present_value=flows.receipts.present_value(curve),
        )


def _years_on(years: float, last: float) -> float:
    if not 0 <= years < last - SAME_TIME:
        raise InputError(
            "--after {years:g}: give years from 0 to before the last flow, at {last:g}.",
            years=years,
            last=last,
        )
    return float(years)
