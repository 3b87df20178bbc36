"""The whole interest-rate risk of some flows, as one result."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar

import pandas as pd

from actuarial.core.calendar import date_after
from actuarial.core.flows import Flows
from actuarial.immunization import assessment, contingent, dynamic, measures
from actuarial.immunization.assessment import PROTECTIONS, RiskSettings
from actuarial.immunization.contingent import Cushion
from actuarial.immunization.dynamic import Rebalancing
from actuarial.immunization.scenarios import CurveMove
from actuarial.rates.curve import Curve
from actuarial.results import Result, Source
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class Risk(Result):
    """The interest-rate risk of some flows. Future premiums count with the assets throughout.

    What needs assets is NaN or None for liabilities alone.
    """

    kind: ClassVar[str] = "risk"

    flows: Flows = field(repr=False)
    curve: Curve = field(repr=False)
    settings: RiskSettings = field(repr=False)
    moves: tuple[CurveMove, ...] = field(repr=False)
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
    dynamic: Rebalancing | None
    contingent: Cushion | None

    @property
    def notes(self) -> tuple[Text, ...]:
        """What a reader of the figures could otherwise misread."""
        return tuple(_warnings(self))

    def date_at(self, time: float) -> dt.date | None:
        """The calendar date of a time in years, where the valuation date is known."""
        return None if self.flows.date is None or math.isnan(time) else date_after(self.flows.date, time)

    def to_frame(self) -> pd.DataFrame:
        """Value, yield, durations and convexities, with a column for each side."""
        return self.measures.reset_index()

    def content(self) -> dict[str, Any]:
        """What `--json` prints."""
        table, liabilities = self.measures, self.flows.liabilities
        value = table["assets"]["pv"]
        surplus = value - table["liabilities"]["pv"] if self.conditions else math.nan
        return {
            **{f"{name}_{side}": table[side][name] for name in table.index for side in table.columns[:3]},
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
        conditions = self.conditions[name]
        checks = {
            key: {"assets": check.figure, "liabilities": check.minimum, "met": check.passed}
            for key, check in vars(conditions).items()
        }
        return {"met": conditions.met, **checks, "ria": self.rias[name]}


def assess(
    flows: Flows,
    curve: Curve,
    settings: RiskSettings,
    moves: tuple[CurveMove, ...],
    later: tuple[tuple[float, Curve], ...],
    sources: tuple[Source, ...],
) -> Risk:
    """Take every measure, under the `moves` of today's curve and on the `later` curves."""
    both = flows.receipts, flows.liabilities, curve
    rias = {name: measures.ria(*both, protect) for name, protect in PROTECTIONS.items()}
    scenarios = assessment.scenario_table(flows, curve, moves)
    conditions = rebalancing = cushion = None
    if len(flows.receipts):
        conditions = {
            name: measures.redington(*both, p, settings.tolerance) for name, p in PROTECTIONS.items()
        }
        rebalancing = dynamic.rebalancing(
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
    else:
        scenarios[["surplus", "surplus_change"]] = math.nan
    return Risk(
        flows,
        curve,
        settings,
        moves,
        sources,
        measures=assessment.measure_table(flows, curve),
        ria=rias[settings.protect or "redington"],
        rias=rias,
        conditions=conditions,
        dispersion=measures.dispersion(*both, settings.horizon),
        key_rates=assessment.key_rate_table(flows, curve, settings.key_terms),
        segments=assessment.segment_table(flows, curve, settings),
        bounds=assessment.bound_table(flows, curve, settings),
        scenarios=scenarios,
        ageing=assessment.ageing_table(flows, curve, later),
        dynamic=rebalancing,
        contingent=cushion,
    )


def _warnings(result: Risk) -> Iterator[Text]:
    flows = result.flows
    if result.conditions is None:
        yield Text(
            "The flows hold no assets or premiums, so RIA, the conditions and the cushion are not assessed."
        )
    elif not len(flows.assets):
        yield Text("The flows hold no assets: the future premiums alone stand on the asset side.")
    elif result.settings.protect is None and not result.conditions["redington"].value.passed:
        yield Text(
            "Assets and liabilities differ in value, and plain RIA counts the difference as mismatch. "
            "Use `--protect ratio` or `--protect amount` to leave it out."
        )
    if len(flows.assets) and result.conditions and not result.conditions["ratio"].value.passed:
        yield Text("The assets are worth less than the liabilities.")
    if math.isnan(result.measures["net"]["duration"]):
        yield Text(
            "The premiums are worth as much as the liabilities, so there is no target duration; "
            "see the money duration."
        )
    if len(flows.assets) and len(result.ageing) and result.ageing["asset_scale"].isna().any():
        yield Text("An ageing scenario is undefined, because no assets are left by then.")
