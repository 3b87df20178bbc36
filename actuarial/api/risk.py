"""`risk`: durations, immunization risk and scenarios of a set of flows."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from actuarial.api import parsers
from actuarial.api.common_options import Extrapolate, FlowsFile, MarketCurve, RiaMonths, ValuationDate
from actuarial.conventions import RIA_MONTHS, TOLERANCE, Protection
from actuarial.errors import InputError, flag
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.core.flows import Flows
    from actuarial.immunization.risk import Risk
    from actuarial.rates.curve import Curve
    from actuarial.readers.curves import CurveLike
    from actuarial.readers.scenarios import Moves

_WIDEST_LOG_DISCOUNT = 100


@command(Text("Measure durations, immunization risk and scenarios."), reading=("date_order", "percent"))
def risk(
    flows: FlowsFile,
    *,
    curve: MarketCurve,
    date: ValuationDate = None,
    protect: Annotated[Protection | None, Option(Text("What the leading RIA protects of a surplus."))] = None,
    horizon: Annotated[
        float | None,
        Option(
            Text("The centre of M-squared and M-absolute."),
            "years",
            Range(0, 200, above=True),
            default=Text("the liabilities' duration"),
        ),
    ] = None,
    key_terms: Annotated[
        Sequence[float] | None,
        Option(Text("The terms of the key rates."), "years", parse=parsers.numbers, example="1,5,10"),
    ] = None,
    segments: Annotated[
        Sequence[float] | None,
        Option(Text("The ends of RIA's segments."), "years", parse=parsers.numbers, example="5,10,20"),
    ] = None,
    shock: Annotated[
        float,
        Option(
            Text("The size of the standard scenarios and the loss bounds."), "rate", Range(0, 0.1, above=True)
        ),
    ] = 0.01,
    twist: Annotated[
        float,
        Option(
            Text("The steepest move of forward rates in the bounds, a year."),
            "rate",
            Range(0, 0.1, above=True),
        ),
    ] = 0.001,
    scenarios: Annotated[
        "Sequence[Moves]",
        Option(
            Text("Your own scenario: a parallel shift, shifts by term, or a file."),
            example="Twist=1:-0.01,30:0.01",
            repeated=True,
            flag="--scenario",
        ),
    ] = (),
    after: Annotated[
        "Sequence[tuple[float, CurveLike]]",
        Option(
            Text("Age the flows by so many years, onto the curve of that day."),
            parse=parsers.later_curves,
            example="5=es-2009",
            repeated=True,
            metavar="YEARS=CURVE",
        ),
    ] = (),
    floor: Annotated[
        float | None,
        Option(
            Text("The contingent floor, as a share of the liabilities."),
            "rate",
            Range(0, 2, above=True),
            default="1",
        ),
    ] = None,
    floor_rate: Annotated[
        float | None,
        Option(
            Text("Or the floor as a return guaranteed until the horizon."),
            "rate",
            Range(-0.25, 0.25, above=True),
        ),
    ] = None,
    ria_months: RiaMonths = None,
    period: Annotated[
        float | None,
        Option(
            Text("Dynamic immunization matches flows over this long, not on each date."),
            "months",
            Range(0, 120, above=True),
        ),
    ] = None,
    tolerance: Annotated[
        float,
        Option(
            Text("The relative difference that still counts as equal."), "rate", Range(0, 0.2, above=True)
        ),
    ] = TOLERANCE,
    extrapolate: Extrapolate = None,
    reading: ReadOptions = DETECT,
) -> "Risk":
    """Measure how a move of interest rates would hurt these flows."""
    from actuarial import Flows, read_curve, read_flows
    from actuarial.core.calendar import SAME_TIME
    from actuarial.immunization.assessment import RiskSettings, last_time, usual_key_terms, usual_segments
    from actuarial.immunization.measures import rising_terms
    from actuarial.immunization.risk import assess
    from actuarial.immunization.scenarios import standard_scenarios
    from actuarial.readers.scenarios import read_scenarios

    if floor is not None and floor_rate is not None:
        raise InputError("--floor and --floor-rate each set the guaranteed floor. Give one of them.")
    given = read_flows(flows, date=date, reading=reading)
    rates = read_curve(curve, extrapolate=extrapolate, reading=reading)
    merged = Flows(given.liabilities.merged(), given.premiums.merged(), given.assets.merged(), given.date)
    last = last_time(merged)
    _check_values(merged, rates, last, given.source.name if given.source else "flows")
    settings = RiskSettings(
        protect=protect,
        horizon=merged.liabilities.fisher_weil_duration(rates) if horizon is None else horizon,
        key_terms=rising_terms(usual_key_terms(last) if key_terms is None else key_terms, flag("key_terms")),
        segments=rising_terms(usual_segments(last) if segments is None else segments, flag("segments")),
        shock=shock,
        twist=twist,
        tolerance=tolerance,
        ria_months=RIA_MONTHS if ria_months is None else ria_months,
        period=period,
        floor=1.0 if floor is None else floor,
        floor_rate=floor_rate,
    )
    own = [read_scenarios(item, reading=reading) for item in scenarios]
    moves = (*standard_scenarios(merged, shock), *(move for found, _ in own for move in found))
    later = tuple(
        (float(years), read_curve(then, extrapolate=extrapolate, reading=reading)) for years, then in after
    )
    for years, _ in later:
        if not 0 <= years < last - SAME_TIME:
            raise InputError(
                "--after {years:g}: give years from 0 to before the last flow, at {last:g}.",
                years=years,
                last=last,
            )
    read = [given.source, rates.source, *(source for _, source in own), *(then.source for _, then in later)]
    return assess(merged, rates, settings, moves, later, tuple(dict.fromkeys(filter(None, read))))


def _check_values(flows: "Flows", curve: "Curve", last: float, name: str) -> None:
    if not last * abs(math.log1p(curve.spot(last))) < _WIDEST_LOG_DISCOUNT:
        raise InputError(
            "{name}: over {last:g} years its rates compound beyond use. Check both.",
            name=curve.name,
            last=last,
        )
    owed, received = flows.liabilities.present_value(curve), flows.receipts.present_value(curve)
    if not 0 < owed < math.inf:
        raise InputError(
            "{name}: the liabilities are worth {value:g}. "
            "Give payments as positive amounts in the column 'liabilities'.",
            name=name,
            value=owed,
        )
    if (len(flows.assets) or len(flows.premiums)) and not 0 < received < math.inf:
        raise InputError(
            "{name}: the assets and premiums are worth {value:g}. Give receipts as positive amounts.",
            name=name,
            value=received,
        )
