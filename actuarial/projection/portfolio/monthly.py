"""The kernel's monthly totals as a table and as dated flows."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.projection.portfolio.arrays import CAUSES
from actuarial.projection.projection import BENEFITS, EXPENSES, OUTGO


def monthly_frame(monthly: Floats, early: Floats, first: int = 1) -> pd.DataFrame:
    """A row for each month from `first` to the last with a flow, timed at its flows' mean, weighted by amount."""
    total = monthly.sum(axis=0)
    month = np.arange(first, len(np.trim_zeros(total, "b")))
    before_end = np.divide(early[month], total[month], out=np.zeros(len(month)), where=total[month] != 0)
    columns: dict[str, Floats] = {cause: monthly[CAUSES.index(cause), month] for cause in OUTGO}
    return pd.DataFrame(
        {"month": month, "time": (month - before_end) / 12, "premiums": monthly[0, month], **columns}
    )


def as_flows(monthly: pd.DataFrame, date: dt.date | None = None) -> Flows:
    """The months after the valuation. Liabilities include every expense."""
    later = {name: column.to_numpy()[monthly["month"].to_numpy() > 0] for name, column in monthly.items()}

    def leg(*causes: str) -> CashFlows:
        return CashFlows(later["time"], np.sum([later[cause] for cause in causes], axis=0))

    causes = {str(cause): leg(cause) for cause in BENEFITS} | {"expenses": leg(*EXPENSES)}
    paid = {cause: flows for cause, flows in causes.items() if flows.amounts.any()}
    return Flows(leg(*OUTGO), leg("premiums"), date=date, causes=paid)
