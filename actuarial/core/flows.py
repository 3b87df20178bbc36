"""The content of a flows file: what `price` and `value` hand to the asset side."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import NO_FLOWS, CashFlows
from actuarial.results import Source

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Flows:
    """Probable payments (expenses included), probable premiums and asset receipts, all after time 0.

    `date` is the calendar date of time 0, where it is known. `causes` splits the liabilities by the names in
    `LIABILITY_CAUSES`, where the split is known.
    """

    liabilities: CashFlows
    premiums: CashFlows = NO_FLOWS
    assets: CashFlows = NO_FLOWS
    date: dt.date | None = None
    source: Source | None = None
    causes: Mapping[str, CashFlows] = field(default_factory=dict)

    @property
    def receipts(self) -> CashFlows:
        """Asset receipts and future premiums together: the open-immunization view."""
        return self.assets + self.premiums

    def to_frame(self) -> pd.DataFrame:
        """A row for each instant: `time`, `liabilities`, `premiums` and any `assets` and causes."""
        import pandas as pd

        columns = {"liabilities": self.liabilities, "premiums": self.premiums}
        if len(self.assets):
            columns["assets"] = self.assets
        columns.update(self.causes)
        times = np.sort(np.concatenate([flows.times for flows in columns.values()]))
        times = times[np.diff(times, prepend=-np.inf) > SAME_TIME]
        frame = pd.DataFrame({"time": times})
        for name, flows in columns.items():
            rows = np.searchsorted(times, flows.times, side="right") - 1
            frame[name] = np.bincount(rows, flows.amounts, len(times)).astype(np.float64)
        return frame
