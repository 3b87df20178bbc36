"""Every measure of interest-rate risk for one set of flows, gathered into tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from actuarial.conventions import Protection
from actuarial.core.calendar import SAME_TIME
from actuarial.core.flows import Flows
from actuarial.immunization import measures
from actuarial.immunization.bounds import loss_bounds
from actuarial.immunization.measures import MEASURES
from actuarial.immunization.scenarios import CurveMove, age, ageing_scale, revalue
from actuarial.projection.targets import has_target
from actuarial.rates.curve import Curve

PROTECTIONS: dict[str, Protection | None] = {"redington": None, "ratio": "ratio", "amount": "amount"}

_KEY_TERMS = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 75.0, 100.0)


@dataclass(frozen=True)
class RiskSettings:
    """The choices behind an assessment, with every default filled in. `risk` describes them."""

    protect: Protection | None
    horizon: float
    key_terms: tuple[float, ...]
    segments: tuple[float, ...]
    shock: float
    twist: float
    tolerance: float
    ria_months: float
    period: float | None
    floor: float
    floor_rate: float | None


def last_time(flows: Flows) -> float:
    """The time of the last flow of any kind."""
    return max(
        float(side.times.max(initial=0.0)) for side in (flows.liabilities, flows.premiums, flows.assets)
    )


def usual_key_terms(last: float) -> tuple[float, ...]:
    """The market's usual terms, up to the first that reaches the last flow."""
    return _KEY_TERMS[: int(np.searchsorted(_KEY_TERMS, last - SAME_TIME)) + 1]


def usual_segments(last: float) -> tuple[float, ...]:
    """The ends of equal segments, about ten at most, that cover the flows."""
    width = next((years for years in (1, 2, 5) if last <= 10 * years), 10)
    return tuple(float(width * count) for count in range(1, max(math.ceil(last / width - SAME_TIME), 1) + 1))


def measure_table(flows: Flows, curve: Curve) -> pd.DataFrame:
    """Value, yield, durations and convexities. `assets` include `premiums`; `net` is liabilities less them."""
    sides = {
        "assets": flows.receipts,
        "liabilities": flows.liabilities,
        "premiums": flows.premiums,
        "net": flows.liabilities - flows.premiums,
    }
    rows = {key: [measure(side, curve) for side in sides.values()] for key, measure in MEASURES.items()}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(sides))
    if not has_target(table["net"]["pv"], table["liabilities"]["pv"]):
        per_value = ["yield", "macaulay_duration", "fisher_weil_duration", "duration", "convexity"]
        table.loc[per_value, "net"] = math.nan
    return table.rename_axis("measure")


def key_rate_table(flows: Flows, curve: Curve, terms: Sequence[float]) -> pd.DataFrame:
    """Key-rate durations of each side, and the surplus's money duration at each key term."""
    net = measures.key_rate_money_durations(flows.receipts - flows.liabilities, curve, terms)
    return pd.DataFrame(
        {
            "term": terms,
            "assets": measures.key_rate_durations(flows.receipts, curve, terms),
            "liabilities": measures.key_rate_durations(flows.liabilities, curve, terms),
            "money_gap": net if len(flows.receipts) else math.nan,
        }
    )


def segment_table(flows: Flows, curve: Curve, settings: RiskSettings) -> pd.DataFrame:
    """RIA by segment."""
    parts = measures.ria_by_segment(
        flows.receipts, flows.liabilities, curve, settings.segments, settings.protect
    )
    return pd.DataFrame([asdict(part) for part in parts]).rename(columns={"start": "from", "end": "to"})


def bound_table(flows: Flows, curve: Curve, settings: RiskSettings) -> pd.DataFrame:
    """Each worst-case loss, as a share of the assets."""
    bounds = loss_bounds(
        flows.receipts, flows.liabilities, curve, settings.horizon, settings.shock, settings.twist
    )
    return pd.DataFrame(
        [{"bound": name, **asdict(bound), "loss": bound.loss} for name, bound in bounds.items()]
    )


def scenario_table(flows: Flows, curve: Curve, scenarios: Sequence[CurveMove]) -> pd.DataFrame:
    """The values under each scenario, and the change in the surplus."""
    table = pd.DataFrame([asdict(revalue(flows, curve, scenario)) for scenario in scenarios])
    table.insert(
        0, "scenario", pd.Series([scenario.name for scenario in scenarios], dtype=object)
    )  # Texts stay so.
    table["surplus_change"] = table["surplus"] - (flows.receipts - flows.liabilities).present_value(curve)
    return table


def ageing_table(flows: Flows, curve: Curve, later: Sequence[tuple[float, Curve]]) -> pd.DataFrame:
    """The values after each number of years, on the curve of that day."""
    rows = [
        {
            "years": years,
            "curve": then.name,
            "asset_scale": ageing_scale(flows, curve, years),
            **asdict(age(flows, curve, years, then)),
        }
        for years, then in later
    ]
    return pd.DataFrame(rows)
