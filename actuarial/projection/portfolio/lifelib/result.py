"""What the valuation of a lifelib model returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.flows import Flows
from actuarial.projection.portfolio.lifelib.assumptions import StepCurve
from actuarial.projection.portfolio.monthly import as_flows, monthly_frame
from actuarial.results import Result, Source
from actuarial.text import Text

PRESENT_VALUES = ("pv_premiums", "pv_claims", "pv_expenses", "pv_commissions", "pv_net")
SAVINGS_VALUES = (*PRESENT_VALUES[:-1], "pv_account", "pv_net")
"""`pv_account` is that of the accounts' investment income less their change, and adds to the net value."""


@dataclass(frozen=True, eq=False)
class LifelibValuation(Result):
    """A lifelib model's present values by point, and its flows by month from 0."""

    kind: ClassVar[str] = "lifelib"

    model: str
    engine: str
    """Ours, "actuarial"; or "lifelib", where the model's own formulas were run."""
    points: pd.DataFrame = field(repr=False)
    monthly: pd.DataFrame = field(repr=False)
    curve: StepCurve | None = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    notes: tuple[Text, ...] = field(repr=False)

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: float(self.points[name].sum()) for name in SAVINGS_VALUES if name in self.points}

    @cached_property
    def flows(self) -> Flows:
        """The months after 0. Liabilities are claims, expenses and commissions; the `account` flow is no payment."""
        return as_flows(self.monthly)

    def to_frame(self) -> pd.DataFrame:
        return self.points

    def content(self) -> dict[str, Any]:
        return {"model": self.model, "engine": self.engine, "points": len(self.points), **self.totals}


def result_tables(
    ids: pd.Index, values: Floats, monthly: Floats, account: Floats | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A result's `points` and `monthly`, from `PRESENT_VALUES` by point and the flows by cause and month from 0.

    A savings model has `SAVINGS_VALUES`, and the `account` flow by month.
    """
    names = PRESENT_VALUES if account is None else SAVINGS_VALUES
    points = pd.DataFrame({"point_id": ids, **dict(zip(names, values, strict=True))}, copy=False)
    months = monthly_frame(monthly, np.zeros(monthly.shape[1]), first=0)
    return points, months if account is None else months.assign(account=account[: len(months)])
