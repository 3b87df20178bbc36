"""`risk`: durations, immunization risk and scenarios of a set of flows."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from actuarial.cashflows.dates import date_after
from actuarial.cashflows.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization import assessment, contingent, dynamic, measures
from actuarial.immunization.assessment import PROTECTIONS, Settings
from actuarial.immunization.measures import Protection
from actuarial.immunization.scenarios import Scenario, standard_scenarios
from actuarial.rates.curve import SAME_TIME, Curve, Extrapolation
from actuarial.readers.curves import read_curve
from actuarial.readers.flows import read_flows
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.scenarios import Moves, read_scenarios
from actuarial.results import Source
from actuarial.text import Text

CurveLike = Curve | str | Path | float

_WIDEST_LOG_DISCOUNT = 100


@dataclass(frozen=True, eq=False)
class Risk:
    """The interest-rate risk of some flows. Future premiums count with the assets throughout.

    What needs assets is NaN or None for liabilities alone.
    """

    kind: ClassVar[str] = "risk"

    flows: Flows = field(repr=False)
    curve: Curve = field(repr=False)
    settings: Settings = field(repr=False)
    moves: tuple[Scenario, ...] = field(repr=False)
    later_curves: tuple[tuple[float, Curve], ...] = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)

    measures: pd.DataFrame
    ria: float
    rias: Mapping[str, float]
    conditions: Mapping[str, measures.Redington] | None
    dispersion: measures.Dispersion
    key_rates: pd.DataFrame
    segments: pd.DataFrame
    bounds: pd.DataFrame
    scenarios: pd.DataFrame
    ageing: pd.DataFrame
    dynamic: dynamic.Outlook | None
    contingent: contingent.Cushion | None

    @property
    def notes(self) -> tuple[Text, ...]:
        """What a reader of the figures could otherwise misread."""
        return tuple(_notes(self))

    def date_at(self, time: float) -> dt.date | None:
        """The calendar date of a time in years, where the valuation date is known."""
        return None if self.flows.date is None or math.isnan(time) else date_after(self.flows.date, time)

    def to_frame(self) -> pd.DataFrame:
        """Value, yield, durations and convexities, with a column for each leg."""
        return self.measures.reset_index()

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        table, liabilities = self.measures, self.flows.liabilities
        value = table["assets"]["pv"]
        surplus = value - table["liabilities"]["pv"] if self.conditions else math.nan
        return {
            **{f"{name}_{leg}": table[leg][name] for name in table.index for leg in table.columns[:3]},
            "fund": table["net"]["pv"],
            **{f"target_{name}": table["net"][name] for name in ("duration", "convexity", "money_duration")},
            "surplus": surplus,
            "surplus_ratio": measures.share(surplus, value),
            "duration_gap": table["assets"]["duration"] - table["liabilities"]["duration"],
            "protect": self.settings.protect,
            "ria": self.ria,
            **{name: self._protection(name) for name in PROTECTIONS},
            **asdict(self.dispersion),
            "m_squared_liabilities": liabilities.dispersion(self.curve, self.settings.horizon),
            "m_absolute_liabilities": liabilities.dispersion(self.curve, self.settings.horizon, 1),
            **{
                name: getattr(self, name).to_dict("records")
                for name in ("key_rates", "segments", "bounds", "scenarios", "ageing")
            },
            "dynamic": self.dynamic
            and {**asdict(self.dynamic), "rebalance_date": self.date_at(self.dynamic.rebalance_time)},
            "contingent": self.contingent and asdict(self.contingent),
        }

    def _protection(self, name: str) -> dict[str, Any] | None:
        if self.conditions is None:
            return None
        return {"met": self.conditions[name].met, **asdict(self.conditions[name]), "ria": self.rias[name]}


def risk(
    flows: Flows | str | Path | pd.DataFrame,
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
        raise InputError(f"--horizon {horizon:g} must be years above 0 and at most 200.")
    last = assessment.last_time(legs)
    settings = Settings(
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
    return _assess(legs, rates, settings, moves, later, tuple(dict.fromkeys(filter(None, read))))


def _check(flows: Flows, curve: Curve, name: str) -> None:
    last = assessment.last_time(flows)
    if not last * abs(math.log1p(curve.spot(last))) < _WIDEST_LOG_DISCOUNT:
        raise InputError(f"{curve.name}: over {last:g} years its rates compound beyond use. Check both.")
    if not 0 < flows.liabilities.present_value(curve) < math.inf:
        raise InputError(
            f"{name}: the liabilities are worth {flows.liabilities.present_value(curve):g}. "
            "Give payments as positive amounts in the column 'liabilities'."
        )
    if (len(flows.assets) or len(flows.premiums)) and not 0 < flows.receipts.present_value(curve) < math.inf:
        raise InputError(
            f"{name}: the assets and premiums are worth {flows.receipts.present_value(curve):g}. "
            "Give receipts as positive amounts."
        )


def _years_on(years: float, last: float) -> float:
    if not 0 <= years < last - SAME_TIME:
        raise InputError(f"--after {years:g}: give years from 0 to before the last flow, at {last:g}.")
    return float(years)


def _assess(
    flows: Flows,
    curve: Curve,
    settings: Settings,
    moves: tuple[Scenario, ...],
    later: tuple[tuple[float, Curve], ...],
    sources: tuple[Source, ...],
) -> Risk:
    both = flows.receipts, flows.liabilities, curve
    rias = {name: measures.ria(*both, protect) for name, protect in PROTECTIONS.items()}
    conditions = outlook = cushion = None
    if len(flows.receipts):
        conditions = {
            name: measures.redington(*both, p, settings.tolerance) for name, p in PROTECTIONS.items()
        }
        outlook = dynamic.outlook(
            *both,
            settings.protect or "ratio",
            settings.ria_months / 12,
            settings.tolerance,
            (settings.period or 0) / 12,
        )
        floor = flows.liabilities * settings.floor
        if settings.floor_rate is not None:
            value = flows.receipts.present_value(curve)
            floor = contingent.guaranteed_return(value, settings.floor_rate, settings.horizon)
        cushion = contingent.cushion(flows.receipts, floor, curve)
    return Risk(
        flows,
        curve,
        settings,
        moves,
        later,
        sources,
        measures=assessment.leg_table(flows, curve),
        ria=rias[settings.protect or "redington"],
        rias=rias,
        conditions=conditions,
        dispersion=measures.dispersion(*both, settings.horizon),
        key_rates=assessment.key_rate_table(flows, curve, settings.key_terms),
        segments=assessment.segment_table(flows, curve, settings),
        bounds=assessment.bound_table(flows, curve, settings),
        scenarios=assessment.scenario_table(flows, curve, moves),
        ageing=assessment.ageing_table(flows, curve, later),
        dynamic=outlook,
        contingent=cushion,
    )


def _notes(result: Risk) -> Iterator[Text]:
    flows, table = result.flows, result.measures
    if result.conditions is None:
        yield Text(
            "The flows hold no assets or premiums, so RIA, the conditions and the cushion are not assessed.",
            "Los flujos no incluyen activos ni primas: no se evalúan el RIA, las condiciones ni el colchón.",
        )
    elif not len(flows.assets):
        yield Text(
            "The flows hold no assets: the future premiums alone stand on the asset side.",
            "Los flujos no incluyen activos: en el activo solo figuran las primas futuras.",
        )
    elif result.settings.protect is None and not result.conditions["redington"].value.met:
        yield Text(
            "Assets and liabilities differ in value, and plain RIA counts the difference as mismatch. "
            "Use --protect ratio or --protect amount to leave it out.",
            "El valor del activo difiere del valor del pasivo y el RIA simple cuenta la diferencia como "
            "descasamiento. Use --protect ratio o --protect amount para excluirla.",
        )
    if len(flows.assets) and table["assets"]["pv"] < table["liabilities"]["pv"] * (
        1 - result.settings.tolerance
    ):
        yield Text("The assets are worth less than the liabilities.", "El activo vale menos que el pasivo.")
    if math.isnan(table["net"]["duration"]):
        yield Text(
            "The premiums are worth as much as the liabilities, so there is no target duration; "
            "see the money duration.",
            "Las primas valen tanto como el pasivo, así que no hay duración objetivo; "
            "véase la duración monetaria.",
        )
    if len(flows.assets) and len(result.ageing) and result.ageing["asset_scale"].isna().any():
        yield Text(
            "An ageing scenario is undefined, because no assets are left by then.",
            "Un escenario de paso del tiempo no está definido, porque para entonces no quedan activos.",
        )
