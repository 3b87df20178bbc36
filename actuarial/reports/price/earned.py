"""The Earned sheet: the fund on the returns really earned, and each year's gain against the reserve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from actuarial.core import quantities
from actuarial.reports.price.algebra import Ref, minus, plus
from actuarial.reports.price.inputs import RATE, holding
from actuarial.reports.price.model import IN_FORCE, PROBABILITY, RESERVE, SIDES, TIME, PricingBook
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.toolkit import INTEGER, PERCENT
from actuarial.text import Text, joined

if TYPE_CHECKING:
    import pandas as pd

_RETURN = Text("Return earned")
_ISSUED = Text("Per policy issued, with interest to t")
_IN_FORCE = Text("Per policy in force")
_GAIN = Text("The surplus, less last year's with interest and survivorship.")


def add_earned(model: PricingBook, engine: pd.DataFrame, reserves: Reserves) -> None:
    """A row for t = 0 and for each year that has a return."""
    valuation, interest = reserves.valuation, reserves.valuation.interest
    purpose = Text("The expected flows, accumulated at each policy year's real return.")
    grid = model.grid(model.sheet(Text("Earned"), purpose, stage="results"), "earned", len(engine) + 1)
    grid.bare("t", TIME, f'IF(N({reserves.in_force})>0,{reserves.grid["t"]},"")', INTEGER)
    bounds = holding(RATE, engine["return"].tolist())
    returns = grid.bare("return", _RETURN, [0.0, *engine["return"]], PERCENT, editable=True, between=bounds)
    model.inputs.column(_RETURN, returns.all, bounds)

    def grown(key: str, label: str, flows: Ref, timing: str) -> Ref:
        in_year = f"--(INT({interest.time('start').all})=[t]-1)"
        formula = f"SUMPRODUCT({flows.all},{in_year},(1+[return])^([t]-{timing}))"
        return grid.add(key, label, formula, group=_ISSUED)

    received = grown("premiums", SIDES["premiums"], valuation.grid["premium"], interest.time("start").all)
    paid = []
    for timing in dict.fromkeys(stream.timing for stream in valuation.outgo):
        label = joined(Text("Outgo"), interest.when(timing), by=" ")
        flows = valuation.total(label, [stream for stream in valuation.outgo if stream.timing == timing])
        paid.append(grown(timing, label, flows, interest.time(timing).all))
    formula = minus(plus("[cash-1]*(1+[return])", received), *paid)
    grid.add("cash", Text("Accumulated"), formula, first="0", group=_ISSUED)
    held = grid.add("in_force", IN_FORCE, reserves.in_force, PROBABILITY, group=_ISSUED)

    def add(key: str, label: str, formula: str, **options: Any) -> None:
        tie: dict[str, Any] = {"expect": [None, *engine[key]], "tolerance": model.rounding}
        grid.add(key, label, formula, first="0", group=_IN_FORCE, **tie, **options)

    add(
        "earned_fund",
        Text("Fund earned"),
        f"({minus('[cash]', valuation.owed(valuation.probabilities))})/{held}",
    )
    add("reserve", RESERVE, reserves.reserve)
    add("surplus", quantities.label("surplus"), "[earned_fund]-[reserve]")
    gain = f"[surplus]-[surplus-1]*(1+[return])*{held.before}/{held}"
    add("gain", Text("Actuarial gain"), gain, strong=True, note=_GAIN)
