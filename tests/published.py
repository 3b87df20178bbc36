"""The curves and portfolios printed in the papers; tests/data/published/README.md credits them."""

from pathlib import Path

import pandas as pd

from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.rates.curve import SpotCurve

FOLDER = Path(__file__).parent / "data" / "published"
REVIEW = ("max_duration", "min_duration", "limited_ria", "max_ria")


def curve(name):
    """`curve("es-2004")`."""
    frame = pd.read_csv(FOLDER / f"curve-{name}.csv")
    return SpotCurve(frame["term"].to_numpy(), frame["rate"].to_numpy(), name=name)


def portfolio(name):
    """One of `REVIEW`, valued on es-2004; or portfolio_1 to portfolio_6, valued on es-2010-06."""
    frame = pd.read_csv(FOLDER / ("review-portfolios.csv" if name in REVIEW else "risk-portfolios.csv"))
    return Flows(CashFlows(frame["time"], frame["liabilities"]), assets=CashFlows(frame["time"], frame[name]))
