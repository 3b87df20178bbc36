"""The Profit test sheet: each year's profit on the best-estimate basis, per policy issued."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from actuarial.core import quantities
from actuarial.projection.profit import ProfitTest
from actuarial.projection.projection import BENEFITS
from actuarial.reports.blocks.labels import DISCOUNT
from actuarial.reports.price.algebra import Ref, minus, plus, times
from actuarial.reports.price.flows import PROVIDED, FlowsSheet
from actuarial.reports.price.model import (
    BASES,
    IN_FORCE,
    POLICY_YEAR,
    PROBABILITY,
    SIDES,
    FormulaTable,
    PricingBook,
)
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.toolkit import INTEGER, MONEY, PERCENT, Column
from actuarial.text import Text, joined

_TRIAL_RATES = np.geomspace(0.1, 11, 200) - 1
_PROFIT = Text("Profit")
_NOTES = {
    "provision": Text(
        "Each state's inventory reserve on the reserving basis, not below zero or the surrender value."
    ),
    "profit": Text(
        "Opening provision + premiums - expenses - benefits + interest - closing provision. Year 0 holds acquisition."
    ),
}


def add_profit(model: PricingBook, engine: ProfitTest, reserves: Reserves, real: FlowsSheet) -> None:
    """The yearly profits, their present value, the margin and the internal rate of return."""
    purpose = Text("On the best-estimate basis, per policy issued.")
    sheet = model.sheet(Text("Profit test"), purpose, stage="results")
    grid = model.by_year(sheet, "profit", POLICY_YEAR)

    def add(key: str, label: str, formula: str, format: str = MONEY, **options: object) -> Ref:
        tie = {"expect": engine.years[key], "tolerance": model.rounding if format == MONEY else 0.0}
        return grid.add(key, label, formula, format, note=_NOTES.get(key, ""), **tie, **options)

    def in_year(column: Ref) -> str:
        return f"SUMIF({real.schedule.year.all},[t],{column.all})"

    running = real.of(["commission", "collection", "administration"])
    acquisition = plus(*(real.grid[stream.key].first for stream in real.of(["acquisition"])))
    add("in_force", IN_FORCE, model.at(real.probabilities.in_force), PROBABILITY)
    add("premiums", SIDES["premiums"], in_year(real.grid["premium"]))
    label = Text("Running expenses")
    add(
        "expenses",
        SIDES["expenses"],
        in_year(real.total(label, running)) if running else "0",
        first=acquisition,
    )
    add("benefits", SIDES["benefits"], in_year(real.total(SIDES["benefits"], real.of(BENEFITS))))
    v = grid.add("v", joined(DISCOUNT, BASES["best_estimate"]), model.at(real.discount()), PROBABILITY)
    net = real.net_value([*running, *real.of(BENEFITS)])
    interest = (
        f"([provision-1]*{v.before}+{in_year(net)})/{v}-([provision-1]+[premiums]-[expenses]-[benefits])"
    )
    add("interest", Text("Interest", context="earned"), interest, first="0")
    provision = f"IF([t]<years,{_provision(model, grid, reserves, real)},0)"
    add("provision", Text("Closing provision"), provision, first="0")
    formula = "[provision-1]+[premiums]-[expenses]-[benefits]+[interest]-[provision]"
    profit = add("profit", _PROFIT, formula, first="-[expenses]", strong=True)
    risk = real.interest.discount("risk")
    values = add("present_value", quantities.label("pv"), f"[profit]*{model.at(risk)}")

    tie: dict[str, Any] = {"expect": engine.present_value, "tolerance": model.rounding}
    label = Text("Present value of profit")
    sheet.formula("profit_value", label, f'IF(priced,SUM({values.all}),"")', strong=True, **tie)
    income = f'IF(priced,SUMPRODUCT({real.grid["premium"].all},{risk.all}),"")'
    sheet.formula("premiums_value", Text("Present value of premiums"), income)
    margin = 'IF(N(premiums_value)>0,profit_value/premiums_value,"")'
    sheet.formula(
        "margin", Text("Margin"), margin, PERCENT, expect=engine.margin, tolerance=1e-10, strong=True
    )
    _add_internal_rate(model, grid, engine.internal_rate)
    label = Text("At the rate earned, profits are worth the net flows")
    flows = minus(f"SUM({net.all})", acquisition)
    model.book.check(
        label, f"SUMPRODUCT({profit.all},{v.all})/amount", f"({flows})/amount", PROBABILITY, when="priced"
    )


def _provision(model: PricingBook, grid: FormulaTable, reserves: Reserves, real: FlowsSheet) -> str:
    reserving, held = reserves.valuation, []
    for state in range(len(model.product.states)):
        floors = ["0", *([reserves.surrender_value] if reserves.surrender_value and not state else [])]
        formula = f"MAX({reserving.reserve(state, PROVIDED, reserves.pricing.premium('inventory'))},{','.join(floors)})"
        label = model.of_state(Text("Provision per policy"), state)
        held.append(
            times(grid.add(f"booked_{state}", label, formula), model.at(real.probabilities.by_state[state]))
        )
    return plus(*held, reserving.owed(real.probabilities))


def _add_internal_rate(model: PricingBook, grid: FormulaTable, engine: float) -> None:
    """Excel's IRR returns whichever root it meets, so the roots are first counted on a range of rates."""
    label = Text("Profits count as zero below this share of the premiums")
    least = model.inputs.threshold("least_profit", label, 1e-9)
    label = Text("Profit, less rounding")
    profits = grid.add("material", label, f"IF(ABS([profit])>{least}*premiums_value,[profit],0)")
    purpose = Text("The internal rate is given only if the profits' value changes sign once.")
    trials = [
        Column("rate", Text("Trial rate"), _TRIAL_RATES, "0.0%"),
        Column(
            "sign", Text("Value is positive"), f'IF(priced,IF(NPV([rate],{profits.all})>0,1,0),"")', INTEGER
        ),
        Column("change", Text("Sign changes"), 'IF(priced,ABS([sign]-[sign-1]),"")', INTEGER, first='""'),
    ]
    model.sheet(Text("Internal rate"), purpose).table("trials", trials)
    guess = "SUMPRODUCT([trials.rate:],[trials.change:])"
    grid.sheet.formula(
        "internal_rate",
        Text("Internal rate of return"),
        f'IF(SUM([trials.change:])=1,IFERROR(IRR({profits.all},{guess}),""),"")',
        PERCENT,
        expect=None if math.isnan(engine) else engine,
        tolerance=1e-7,
        strong=True,
    )
