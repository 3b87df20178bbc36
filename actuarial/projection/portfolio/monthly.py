"""The kernel's monthly totals as a table and as dated flows."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.core.quantities import BENEFIT_CAUSES, EXPENSE_CAUSES
from actuarial.projection.portfolio.kernel.records import CAUSES


def monthly_frame(monthly: Floats, early: Floats, first: int = 1) -> pd.DataFrame:
    """A row for each month from `first` to the last with a flow, timed at its flows' mean, weighted by amount."""
    total = monthly.sum(axis=0)
    month = np.arange(first, np.flatnonzero(total).max(initial=-1) + 1)
    before_end = np.divide(early[month], total[month], out=np.zeros(len(month)), where=total[month] != 0)
    by_cause = dict(zip(("premiums", *CAUSES[1:]), monthly[:, month], strict=True))
    return pd.DataFrame({"month": month, "time": (month - before_end) / 12, **by_cause})


def as_flows(monthly: pd.DataFrame, date: dt.date | None = None) -> Flows:
    """The months after the valuation. Liabilities include every expense."""
    later = {name: column.to_numpy()[monthly["month"].to_numpy() > 0] for name, column in monthly.items()}

    def summed(*causes: str) -> CashFlows:
        return CashFlows(later["time"], np.sum([later[cause] for cause in causes], axis=0))

    causes = {cause: summed(cause) for cause in BENEFIT_CAUSES} | {"expenses": summed(*EXPENSE_CAUSES)}
    paid = {cause: flows for cause, flows in causes.items() if flows.amounts.any()}
    return Flows(summed(*CAUSES[1:]), summed("premiums"), date=date, causes=paid)
